"""Cuts the segmenter's examples out of labelled images."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, chance, draw, scatter, varies
from synthplants.inference.models.flips import Flip
from synthplants.inference.models.instances import Instances
from synthplants.inference.models.instances.layers import white_level
from synthplants.inference.models.instances.regions import Region
from synthplants.inference.models.windows import Strip, Window
from synthplants.inference.results import Box
from synthplants.train.tasks.augmentation import random_close_crop, with_color_patches
from synthplants.train.tasks.base import Row
from synthplants.train.tasks.instances.codes import code_targets
from synthplants.train.tasks.instances.finder_examples import finder_example, plant_regions
from synthplants.train.tasks.instances.organ_targets import organ_targets
from synthplants.train.tasks.labelled import LabelledImage

_LEAST_PIXELS = 5  # people do not label an organ with fewer
_GREENNESS, _BRIGHTNESS = np.array([-1, 2, -1]), np.array([1, 1, 1])  # of red, green and blue
_SPOTS_TRIED = 16
_SMALLEST_SPOT = 0.12  # the span of the smallest spot with no plant, as a share of the largest's


@dataclass(frozen=True)
class Crop:
    loose: bool = chance(0.2, "As when a detection is checked, before the plant's outline is known")
    margin: float = between(1, 1.25, "The view's side over the plant's span")
    loose_margin: float = between(0.9, 1.7, "The same if it is loose")
    right: float = scatter(0.025, "Its shift, as a share of that span; twice as far if it is loose")
    down: float = scatter(0.025, "The same downwards")
    tilt: float = scatter(0.03, "Radians between a strip and its ear")
    beside: bool = chance(0.07, "Of a spot with no plant, as when the finder errs")


@dataclass(frozen=True)
class Tile:
    scale: float = varies("loguniform(0.8, 1.3)", "The image's pixels for one of the tile's")
    on_organ: bool = chance(0.75, "Placed to hold an organ, since most of a picture may have none")
    across: float = between(0.1, 0.9, "Where in the tile that organ is")
    down: float = between(0.1, 0.9, "The same from the top")


CROP, TILE = Crop(), Tile()


@dataclass(frozen=True, eq=False)
class _Cut:
    """view: of the image's part `within`. ids: the organs to learn; others in the view are background."""

    view: Window | Strip
    within: Box | None
    ids: np.ndarray


def example(settings: Instances, labelled: LabelledImage, rng: np.random.Generator) -> Row:
    cut = _tile(settings, labelled, rng) if settings.view == "tiles" else _plant(settings, labelled, rng)
    image = with_color_patches(cut.view.image(labelled.image, settings.size, cut.within), rng)
    instances, body = np.zeros(image.shape[:2], np.uint16), np.ones(image.shape[:2], bool)
    counted, extents = np.zeros(1, bool), np.zeros((1, 4))
    if labelled.instances is not None:
        areas = np.zeros(len(labelled.measured), int)
        areas[cut.ids] = labelled.measured[cut.ids, 0]
        counted = areas >= max(settings.least_share * areas.max(), _LEAST_PIXELS)
        if settings.view == "tiles":
            extents = _extents_in_tile(labelled, cut.view, settings.size)
            areas *= (extents[:, 2:] - extents[:, :2]).max(axis=1) >= settings.least_side
            counted &= areas > 0
        instances = cut.view.labels(labelled.instances, settings.size)
        instances *= areas.take(instances) > 0
        if labelled.body is not None:
            body = cut.view.labels(labelled.body, settings.size)
            if not settings.stalks:
                instances *= body
    flip, unflipped = _random_flip(settings.view, rng), instances
    image, instances, body = (np.ascontiguousarray(flip.apply(array)) for array in (image, instances, body))
    extents = flip.apply_to_boxes(extents, settings.size, settings.size)
    row = organ_targets(instances, body, counted, extents if settings.boxes == "whole" else None, rng)
    key_ids = row.pop("key_ids")
    if settings.code_list:
        row |= code_targets(settings.code_list, labelled.codes, unflipped, key_ids, cut.view, rng)
    row["image"], row["level"] = image, white_level(labelled.image if settings.view == "tiles" else image)
    row["has_mask"] = np.array(labelled.instances is not None, np.float32)
    row["count"] = np.array(labelled.count if labelled.instances is None else row["density"].sum(), np.float32)
    if settings.view != "tiles":
        row |= finder_example(labelled, settings.view == "strip", cut.within, rng)
    return row


def _tile(settings: Instances, labelled: LabelledImage, rng: np.random.Generator) -> _Cut:
    height, width = labelled.image.shape[:2]
    tile, ids = draw(TILE, rng), np.flatnonzero(labelled.measured[:, 0])
    side = settings.size * tile.scale
    x, y = rng.uniform(0, width), rng.uniform(0, height)
    if tile.on_organ and len(ids):
        _, left, top, right, bottom = labelled.measured[rng.choice(ids)].tolist()
        x, y = (left + right) / 2 + (0.5 - tile.across) * side, (top + bottom) / 2 + (0.5 - tile.down) * side
    x, y = max(min(x, width - side / 2), side / 2), max(min(y, height - side / 2), side / 2)
    return _Cut(Window(x, y, side), None, ids)


def _extents_in_tile(labelled: LabelledImage, view: Window | Strip, size: int) -> np.ndarray:
    """(ids, 4): the left, top, right and bottom of whole organs, in the tile's pixels."""
    whole = np.where(np.isfinite(labelled.whole), labelled.whole, 0)
    across, down = view.from_picture(whole[:, ::2], whole[:, 1::2])
    return size * np.stack([across, down], axis=2).reshape(-1, 4)


def _plant(settings: Instances, labelled: LabelledImage, rng: np.random.Generator) -> _Cut:
    height, width = labelled.image.shape[:2]
    crop, plants = draw(CROP, rng), [] if labelled.instances is None else labelled.plants
    ids, box = np.zeros(0, int), labelled.box or (0, 0, width, height)
    region = Region(box[0] + box[2] / 2, box[1] + box[3] / 2, max(box[2:]), np.pi / 2 * (box[3] > box[2]))
    within = None
    if labelled.instances is not None:
        regions = plant_regions(labelled, settings.view == "strip")
        spot = _empty_spot(labelled.image, regions, rng) if crop.beside or not plants else None
        if spot is not None:
            region = spot
        elif plants:
            spans = np.array([region.span for region in regions])  # a speck of a plant has little to teach
            chosen = int(rng.choice(len(plants), p=spans / spans.sum()))
            (ids, box), region = plants[chosen], regions[chosen]
            within = random_close_crop(labelled.image, box, rng) if len(plants) == 1 else None
    shift = region.span * (2 if crop.loose else 1)
    x, y = region.x + crop.right * shift, region.y + crop.down * shift
    # Before its outline is known, a detection has no breadth, so the first view may cut a bent ear.
    breadth = 0.0 if crop.loose else region.breadth
    region = Region(x, y, region.span, region.angle + crop.tilt, breadth)
    return _Cut(region.view(settings, crop.loose_margin if crop.loose else crop.margin), within, ids)


def _empty_spot(image: np.ndarray, plants: list[Region], rng: np.random.Generator) -> Region | None:
    """A hard negative: of several regions with no plant, the greenest or the brightest, where the finder errs most."""
    height, width = image.shape[:2]
    spots = []
    for _ in range(_SPOTS_TRIED):
        span = max(height, width) * (0.08 if len(plants) > 1 else 0.9) * _SMALLEST_SPOT ** rng.random()
        spot = Region(width * rng.uniform(0.1, 0.9), height * rng.uniform(0.1, 0.9), span, rng.uniform(0, np.pi))
        if all(spot.distance(plant) > 0.6 * (plant.span + span) for plant in plants):
            spots.append(spot)

    weights = _GREENNESS if rng.random() < 0.6 else _BRIGHTNESS
    return max(spots, key=lambda spot: float(weights @ image[int(spot.y), int(spot.x)]), default=None)


def _random_flip(view: str, rng: np.random.Generator) -> Flip:
    """One of the flips that such a view gets at test time. Trees stay upright, and a strip stays level."""
    flip = Flip.random(rng)
    return Flip(flip.horizontal, flip.vertical and view != "tiles", flip.transposed and view == "square")
