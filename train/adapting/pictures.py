"""The user's photographs at a size to work with, and what a model finds in them."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from PIL import Image

from synthplants.errors import SynthplantsError
from synthplants.inference.folders import each_photo
from synthplants.inference.model import Model
from synthplants.inference.models.instances import Instances
from synthplants.inference.models.instances.scales import scale_for
from synthplants.inference.results import Box, Segmentation, enclosing, inside
from synthplants.train.adapting.inputs import FEWEST_PHOTOS

WEAK_SCORE = 0.1  # a model of tiles is asked for organs down to this score
_LONGEST_SIDE = 640
_WIDEST_FRAME = 5  # spans of its plant; a photograph is cropped to this
_LEAST_OTHER_PLANTS_IN_A_TRAY = 3
_PLANTS_TAKEN_FROM_A_TRAY = 8
_CELL_FRAME = 1.5  # spans of a tray's plant; it is cut out with this
_MOST_PICTURES = 200
_TILE_SIDE = 384
# For tiles, the organs' size is taken from the middles of a few photographs.
_SIZING_PHOTOS = 12
_SIZING_SIDE = 1600
_GREATEST_ENLARGEMENT = 1.5
_LEAST_SHARE_WITH_ORGANS = 0.25


@dataclass(frozen=True, eq=False)
class Picture:
    """image: uint8 (H, W, 3), all or a part of a photograph. found: in that image."""

    photo: Path
    image: np.ndarray
    found: Segmentation


def settings_of(model: Model) -> Instances:
    assert isinstance(model.architecture, Instances)
    return model.architecture


def find(model: Model, image: np.ndarray) -> Segmentation:
    return model.segment(image, min_score=WEAK_SCORE if model.takes_tiles else None)


def sure_labels(model: Model, found: Segmentation, margin: float = 0.0) -> np.ndarray:
    """(H, W): its labels without the weak organs that `find` adds, or that pass the threshold by less than a margin."""
    least = settings_of(model).least_score + margin if model.takes_tiles else 0
    return found.labels * np.array([False, *(organ.score >= least for organ in found.organs)])[found.labels]


def training_scale(pictures: Sequence[Picture], model: Model) -> float:
    """For a model of tiles: the factor at which it sees these pictures' organs best."""
    settings = settings_of(model)
    widths = [max(o.box[2:]) for picture in pictures for o in picture.found.organs if o.score >= settings.least_score]
    if settings.wanted_organ_px is None or not widths:
        return settings.photo_scale
    return min(scale_for(float(np.median(widths)), settings.wanted_organ_px), _GREATEST_ENLARGEMENT)


def look_at(photos: Sequence[Path], model: Model) -> list[Picture]:
    """Raises if too few can be read, or show what the model finds."""
    work = partial(_tile, model, _tile_scale(photos, model)) if model.takes_tiles else partial(_plants, model)
    pictures, read = [], 0
    for photo, _, parts in each_photo(work, photos, "Looking at the photographs"):
        pictures += [Picture(photo, image, found) for image, found in parts]
        read += 1
        if len(pictures) >= _MOST_PICTURES and read >= FEWEST_PHOTOS:
            break
    if read < FEWEST_PHOTOS:
        raise SynthplantsError(f"adapt needs at least {FEWEST_PHOTOS} photographs, and could read {read}.")
    with_organs = len({picture.photo for picture in pictures if sure_labels(model, picture.found).any()})
    if with_organs < (2 if model.takes_tiles else _LEAST_SHARE_WITH_ORGANS * read):
        raise SynthplantsError(
            f"The model finds no {model.target if model.takes_tiles else 'plant'} in {read - with_organs} of {read} "
            "photographs, so there is nothing to fit. For other plants than rosettes, give --weights: wheat, apple "
            "or soybean."
        )
    return pictures


def _plants(model: Model, image: np.ndarray) -> list[tuple[np.ndarray, Segmentation]]:
    found = model.segment(image)
    if found.other_plants < _LEAST_OTHER_PLANTS_IN_A_TRAY:
        box = enclosing([plant.box for plant in found.plants])
        part = _shrunk(image if box is None else _around(image, box, _WIDEST_FRAME))
        return [(part, found if part.shape == image.shape else model.segment(part))]
    plants = model.segment(image, each_plant=True).plants
    chosen = plants[:: max(len(plants) // _PLANTS_TAKEN_FROM_A_TRAY, 1)][:_PLANTS_TAKEN_FROM_A_TRAY]
    parts = [_shrunk(_around(image, plant.box, _CELL_FRAME)) for plant in chosen]
    return [(part, model.segment(part)) for part in parts]


def _around(image: np.ndarray, box: Box, spans: float) -> np.ndarray:
    """A square of so many of the box's spans, or as much of that as the image has."""
    x, y, width, height = box
    sides = np.minimum(round(spans * max(width, height)), image.shape[1::-1])
    corner = np.clip((x + width // 2, y + height // 2) - sides // 2, 0, image.shape[1::-1] - sides)
    return image[inside((*corner, *sides))]


def _shrunk(image: np.ndarray) -> np.ndarray:
    return rescaled(image, min(_LONGEST_SIDE / max(image.shape[:2]), 1))


def rescaled(image: np.ndarray, scale: float) -> np.ndarray:
    """A copy of a picture (H, W, 3), or of labels (H, W)."""
    size = max(round(image.shape[1] * scale), 1), max(round(image.shape[0] * scale), 1)
    if image.ndim == 2:
        return np.array(Image.fromarray(image.astype(np.int32)).resize(size, Image.Resampling.NEAREST), np.uint16)
    return np.array(Image.fromarray(image).resize(size, Image.Resampling.BILINEAR))


def _middle(image: np.ndarray, side: float) -> np.ndarray:
    return _around(image, (image.shape[1] // 2, image.shape[0] // 2, 1, 1), side)


def _tile_scale(photos: Sequence[Path], model: Model) -> float:
    """The factor, at most 1, that brings the usual organ down to the model's own size."""
    organ_px = settings_of(model).wanted_organ_px
    if organ_px is None:
        return 1.0

    def widths(image: np.ndarray) -> Iterator[float]:
        return (max(organ.box[2:]) for organ in model.segment(_middle(image, _SIZING_SIDE)).organs)

    found = [width for _, _, own in each_photo(widths, photos[:_SIZING_PHOTOS], None) for width in own]
    return min(organ_px / float(np.median(found)), 1) if found else 1.0


def _tile(model: Model, scale: float, image: np.ndarray) -> list[tuple[np.ndarray, Segmentation]]:
    part = rescaled(_middle(image, _TILE_SIDE / (scale * model.photo_scale)), scale)
    return [(part, find(model, part))]
