"""Cuts the finder's examples out of labelled images."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import chance, draw, varies
from synthplants.inference.models.instances.detection import DETECTED_SPANS
from synthplants.inference.models.instances.layers import FINDER_CELL, TYPICAL_SPAN, white_level
from synthplants.inference.models.instances.regions import Region, region_around
from synthplants.inference.models.windows import Window
from synthplants.inference.results import Box, inside
from synthplants.train.tasks.base import Row
from synthplants.train.tasks.labelled import LabelledImage

_SIZE = 80  # pixels
_CELLS = _SIZE // FINDER_CELL
# A plant between these spans and DETECTED_SPANS is left out of the loss: detecting it is neither right nor wrong.
_IGNORED_SPANS = (0.5 * DETECTED_SPANS[0], 1.5 * DETECTED_SPANS[1])
_OVERHANG = 16  # pixels by which a crop may pass the picture's edge
_SIGMA = 0.12  # of the Gaussian on a plant's centre, as a share of its span


@dataclass(frozen=True)
class FinderCrop:
    span: float = varies("loguniform(15, 58)", "Pixels that the chosen plant spans")
    too_close: bool = chance(0.12, "So close that a leaf or a plant's heart could pass for a plant")
    close_span: float = varies("loguniform(80, 320)", "Pixels that it then spans")
    at_ground: bool = chance(0.2, "Of the ground beside the plants, whose crumbs could pass for seedlings")
    ground_step: float = varies("loguniform(0.5, 2.5)", "The picture's pixels for one pixel of such a crop")


FINDER_CROP = FinderCrop()


def plant_regions(labelled: LabelledImage, along_axis: bool) -> list[Region]:
    """One for each of its plants."""
    assert labelled.instances is not None
    regions = []
    for ids, box in labelled.plants:
        x, y, width, height = box
        if along_axis:
            rows, columns = np.nonzero(np.isin(labelled.instances[inside(box)], ids, kind="table"))
            regions.append(region_around(columns + x + 0.5, rows + y + 0.5, True))
        else:
            regions.append(Region(x + width / 2, y + height / 2, max(width, height)))
    return regions


def finder_example(labelled: LabelledImage, along_axis: bool, within: Box | None, rng: np.random.Generator) -> Row:
    """finder_image: uint8 (80, 80, 3), and its white level. heat, loss_mask: (20, 20).

    shapes: (5, 20, 20), the targets of the finder's other maps, which count only near a plant's centre.
    """
    whole = (0, 0, labelled.image.shape[1], labelled.image.shape[0])
    left, top, width, height = within = within or whole
    regions = [] if labelled.instances is None else plant_regions(labelled, along_axis)
    crop = draw(FINDER_CROP, rng)
    if regions and not crop.at_ground:
        chosen = regions[int(rng.integers(len(regions)))]
        step = chosen.span / (crop.close_span if crop.too_close else crop.span)
        x, y = chosen.x, chosen.y
    else:
        left, top, width, height = within = whole
        step = crop.ground_step
        x, y = width * rng.beta(0.5, 0.5), height * rng.beta(0.5, 0.5)  # mostly near the edges, where the ground is
    side = _SIZE * step
    window = Window(_middle(x, left, width, side, rng), _middle(y, top, height, side, rng), side)
    return {
        "finder_image": window.image(labelled.image, _SIZE, within),
        "finder_level": white_level(labelled.image[inside(within)]),
        **_targets(regions, window),
    }


def _middle(plant: float, start: int, length: int, side: float, rng: np.random.Generator) -> float:
    """Along one axis, of a crop that holds the plant and as much of the picture as it can."""
    overhang = _OVERHANG / _SIZE * side
    low, high = sorted((start + side / 2 - overhang, start + length - side / 2 + overhang))
    if length + 2 * overhang < side:
        return rng.uniform(low, high)
    return min(max(plant + side * rng.uniform(-0.35, 0.35), low), high)


def _targets(regions: list[Region], window: Window) -> Row:
    heat, loss_mask = np.zeros((_CELLS, _CELLS), np.float32), np.ones((_CELLS, _CELLS), bool)
    shapes = np.zeros((5, _CELLS, _CELLS), np.float32)
    cell, middles = window.side / _CELLS, np.arange(_CELLS) + 0.5
    for region in regions:
        x, y = (region.x - window.x) / cell + _CELLS / 2, (region.y - window.y) / cell + _CELLS / 2
        span = region.span / cell * FINDER_CELL
        if not _IGNORED_SPANS[0] < span < _IGNORED_SPANS[1] or max(abs(x - _CELLS / 2), abs(y - _CELLS / 2)) > _CELLS:
            continue
        right, down = np.broadcast_arrays(x - middles, y - middles[:, None])
        gaussian = np.exp(-(right**2 + down**2) / (2 * (_SIGMA * span / FINDER_CELL) ** 2))
        in_view = 0 <= x < _CELLS and 0 <= y < _CELLS
        if not (in_view and DETECTED_SPANS[0] <= span <= DETECTED_SPANS[1]):
            loss_mask &= gaussian < 0.02
        if in_view:
            gaussian /= gaussian.max()
            own = gaussian > np.maximum(heat, 0.01)
            shapes[0][own], shapes[1][own] = right[own], down[own]
            shapes[2:, own] = [
                [math.log(span / TYPICAL_SPAN)],
                [math.cos(2 * region.angle)],
                [math.sin(2 * region.angle)],
            ]
            heat[own] = gaussian[own]
    return {"heat": heat, "loss_mask": loss_mask, "shapes": shapes}
