"""Labelled photographs as images to learn from."""

from collections.abc import Sequence

import numpy as np
import torch
from PIL import Image, ImageDraw

from synthplants.datasets.photos import LabelledPhoto, read_boxes, read_instances, read_photo
from synthplants.errors import ConfigError
from synthplants.inference.model import Model
from synthplants.inference.models import Architecture
from synthplants.inference.models.instances import Instances
from synthplants.inference.results import mask_box
from synthplants.train.tasks.labelled import LabelledImage

_LONGEST_SIDE = 640  # all are kept in memory
_LONGEST_SIDE_OF_EARS = 1024  # which are thin
_OUTLINE = np.linspace(0, 2 * np.pi, 32, endpoint=False)[:, None]


def load_photos(
    photos: Sequence[LabelledPhoto], architecture: Architecture, finder: Model | None = None
) -> list[LabelledImage]:
    """Masks or boxes are used when they agree with the count. Without them, `finder` places the plant."""
    return [_load(photo, architecture, finder) for photo in photos]


def _load(photo: LabelledPhoto, architecture: Architecture, finder: Model | None) -> LabelledImage:
    picture = Image.fromarray(read_photo(photo.path))
    full_size = picture.size
    view = architecture.view if isinstance(architecture, Instances) else "square"
    if isinstance(architecture, Instances) and view == "tiles":
        scale = architecture.photo_scale
    else:
        scale = min((_LONGEST_SIDE_OF_EARS if view == "strip" else _LONGEST_SIDE) / max(full_size), 1)
    size = max(round(scale * picture.width), 1), max(round(scale * picture.height), 1)
    image = np.array(picture.resize(size, Image.Resampling.BILINEAR, reducing_gap=2))
    instances = _instances(photo, full_size, size)
    if instances is not None:
        return LabelledImage(image, photo.count, instances, None, mask_box(instances))
    if view == "tiles":
        raise ConfigError(f"real: {photo.name} has only a count, and a model of tiles learns from masks or boxes.")
    with torch.inference_mode():
        return LabelledImage(image, photo.count, box=finder.network.eval().locate(image) if finder else None)


def _instances(photo: LabelledPhoto, full_size: tuple[int, int], size: tuple[int, int]) -> np.ndarray | None:
    """uint16, of `size`."""
    mask = read_instances(photo)
    if mask is not None:
        if mask.shape[::-1] != full_size or np.count_nonzero(np.unique(mask)) != photo.count:
            return None
        return np.array(Image.fromarray(mask.astype(np.int32)).resize(size, Image.Resampling.NEAREST)).astype(np.uint16)
    corners = read_boxes(photo)
    if corners is None or len(corners) != photo.count:
        return None
    return _ellipses(corners * np.divide(size, full_size), size)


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
