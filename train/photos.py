"""Labelled photographs as images to learn from."""

import logging
from collections.abc import Sequence

import numpy as np
import torch
from PIL import Image, ImageDraw

from synthplants.datasets.photos import LabelledPhoto, read_boxes, read_instances, read_photo
from synthplants.datasets.photos.masks.truth import has_shape_of
from synthplants.errors import ConfigError
from synthplants.inference.architectures import Architecture
from synthplants.inference.model import Model
from synthplants.inference.models.instances import Instances
from synthplants.inference.models.instances.scales import scale_for
from synthplants.inference.results import mask_box
from synthplants.runtime.progress import with_progress
from synthplants.train.tasks.labelled import LabelledImage

_LONGEST_SIDE = 640  # all are kept in memory
_LONGEST_SIDE_OF_EARS = 1024  # which are thin
_OUTLINE = np.linspace(0, 2 * np.pi, 32, endpoint=False)[:, None]
_PHOTOS_NAMED = 10
_log = logging.getLogger("synthplants")


def load_photos(
    photos: Sequence[LabelledPhoto], architecture: Architecture, finder: Model | None = None, *, warn: bool = True
) -> list[LabelledImage]:
    """Masks or boxes are used when they agree with the count, and a warning names those that are not.

    Without them, `finder` places the plant. warn: False for photographs that were loaded before.
    """
    loaded = [_load(photo, architecture, finder) for photo in with_progress("Reading the photographs", photos)]
    unused = [f"{photo.name}: {why}" for photo, (_, why) in zip(photos, loaded, strict=True) if why]
    if unused and warn:
        more = [f"... and {len(unused) - _PHOTOS_NAMED} more."] if len(unused) > _PHOTOS_NAMED else []
        lines = "\n  ".join([*unused[:_PHOTOS_NAMED], *more])
        _log.warning("The masks or boxes of %d of %d photographs are not used:\n  %s", len(unused), len(photos), lines)
    return [image for image, _ in loaded]


def _load(photo: LabelledPhoto, architecture: Architecture, finder: Model | None) -> tuple[LabelledImage, str]:
    """The image, and why any of its labels are not used."""
    picture = Image.fromarray(read_photo(photo.path))
    full_size = picture.size
    view = architecture.view if isinstance(architecture, Instances) else "square"
    if isinstance(architecture, Instances) and view == "tiles":
        scale = _tile_scale(photo, architecture, max(full_size))
    else:
        scale = min((_LONGEST_SIDE_OF_EARS if view == "strip" else _LONGEST_SIDE) / max(full_size), 1)
    size = max(round(scale * picture.width), 1), max(round(scale * picture.height), 1)
    image = np.array(picture.resize(size, Image.Resampling.BILINEAR, reducing_gap=2))
    instances, why = _instances(photo, full_size, size)
    if instances is not None:
        return LabelledImage(image, photo.count, instances, None, mask_box(instances)), why
    if view == "tiles":
        lack = f"{photo.name}: {why} A" if why else f"{photo.name} has only a count, and a"
        raise ConfigError(f"real: {lack} model of tiles learns from masks or boxes.")
    with torch.inference_mode():
        return LabelledImage(image, photo.count, box=finder.network.eval().locate(image) if finder else None), why


def _tile_scale(photo: LabelledPhoto, settings: Instances, longest_side: int) -> float:
    """The scale at which a model of tiles would look at it. A model that chooses its own is told by the labels."""
    if settings.wanted_organ_px is None:
        return settings.photo_scale
    corners = read_boxes(photo)
    if corners is None or not len(corners):
        return min(_LONGEST_SIDE / longest_side, 1)
    return scale_for(float(np.median(np.ptp(corners, axis=1).max(axis=1))), settings.wanted_organ_px)


def _instances(
    photo: LabelledPhoto, full_size: tuple[int, int], size: tuple[int, int]
) -> tuple[np.ndarray | None, str]:
    """uint16, of `size`, from the mask or else the boxes; and why the better of those is not used, if it is not."""
    why = ""
    mask = read_instances(photo)
    if mask is not None and not (why := _why_unusable(mask, photo, full_size)):
        return np.array(Image.fromarray(mask.astype(np.int32)).resize(size, Image.Resampling.NEAREST), np.uint16), ""
    corners = None if photo.marks is None or photo.marks.corners is None else read_boxes(photo)
    if corners is None:
        return None, why
    if len(corners) != photo.count:
        return None, why or f"it has {len(corners)} boxes, but its count is {photo.count}."
    return _ellipses(corners * np.divide(size, full_size), size), why and f"{why} Its boxes are used."


def _why_unusable(mask: np.ndarray, photo: LabelledPhoto, full_size: tuple[int, int]) -> str:
    """Empty if it can be learnt from. A mask that was painted on a smaller or larger copy can."""
    has_outlines = photo.marks is not None and photo.marks.outlines is not None
    name = "its mask" if photo.mask_path is None or has_outlines else photo.mask_path.name
    (height, width), shown = mask.shape, np.count_nonzero(np.unique(mask))
    if not has_shape_of((width, height), full_size):
        return f"{name} is {width}x{height}, which is not the shape of the photograph's {full_size[0]}x{full_size[1]}."
    if shown == 1 < photo.count:
        return f"{name} does not tell its {photo.count} organs apart."
    return "" if shown == photo.count else f"{name} shows {shown} organs, but its count is {photo.count}."


def _ellipses(corners: np.ndarray, size: tuple[int, int]) -> np.ndarray:
    """Each box (n, 4, 2) as the ellipse within it, which is nearer an organ's shape. Small ones lie on top."""
    middles = corners.mean(axis=1)
    first, second = (corners[:, 1] - corners[:, 0]) / 2, (corners[:, 3] - corners[:, 0]) / 2
    mask = Image.new("I", size)
    pen = ImageDraw.Draw(mask)
    for k in np.argsort(-np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1)).tolist():
        pen.polygon(
            (middles[k] + np.cos(_OUTLINE) * first[k] + np.sin(_OUTLINE) * second[k] - 0.5).ravel().tolist(), k + 1
        )
    return np.array(mask).astype(np.uint16)
