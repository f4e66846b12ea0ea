"""The training task of `model=centres`."""

from dataclasses import dataclass, replace

import numpy as np
import torch
from torch.nn import functional

from synthplants.config.drawing import between, draw
from synthplants.core.plant import SpeciesFacts
from synthplants.inference.models.centres import CENTRE, DENSITY, EDGE, MASK, Centres, CentresNetwork, finder
from synthplants.inference.models.instances.regions import LEAST_SPAN
from synthplants.inference.models.windows import Window
from synthplants.inference.results import Box
from synthplants.train.tasks.augmentation import random_close_crop, with_color_patches
from synthplants.train.tasks.base import ROSETTE_ZOOM, Batch, Row
from synthplants.train.tasks.density import density_loss
from synthplants.train.tasks.labelled import LabelledImage
from synthplants.train.tasks.targets import gaussian_maps, meeting_edges, organ_centres

_LEAST_PIXELS = 6  # people do not label an organ with fewer
_LEAST_ROSETTE_LEAF = 0.04  # of the plant's span
_MAP_WEIGHTS = {CENTRE: 60, MASK: 5, EDGE: 20}
_FINDER_WEIGHT = 10
_CLOSE_CROP_CHANCE, _EMPTY_CROP_CHANCE = 0.3, 0.12
_NARROWEST_EMPTY_CROP = 0.15  # of the image's width


@dataclass(frozen=True)
class Crop:
    margin: float = between(1, 1.25, "The crop's side over the plant's span")
    right: float = between(-0.05, 0.05, "Its shift, as a share of that span")
    down: float = between(-0.05, 0.05, "The same downwards")


CROP = Crop()


def for_species(settings: Centres, facts: SpeciesFacts) -> Centres:
    """A rosette's smallest leaves are in the middle, and people do not label the very smallest."""
    if facts.form != "rosette":
        return settings
    least_size = _LEAST_ROSETTE_LEAF if settings.least_size is None else settings.least_size
    return replace(settings, zoom=settings.zoom or ROSETTE_ZOOM, least_size=least_size)


def example(settings: Centres, labelled: LabelledImage, rng: np.random.Generator) -> Row:
    height, width = labelled.image.shape[:2]
    x, y, w, h = box = labelled.box or (0, 0, width, height)
    span, within, crop = max(w, h), random_close_crop(labelled.image, box, rng), draw(CROP, rng)
    middle = x + w / 2 + crop.right * span, y + h / 2 + crop.down * span
    window = Window(*middle, max(span, LEAST_SPAN) * crop.margin, settings.zoom or 1)
    maps = _maps(settings, labelled, window, span)
    whole, cells = _finder_example(labelled, within, rng)
    return {
        "crop": with_color_patches(window.image(labelled.image, settings.size, within), rng),
        "maps": maps,
        "whole": whole,
        "cells": cells,
        "has_mask": np.array(labelled.instances is not None, np.float32),
        "count": np.array(labelled.count if labelled.instances is None else maps[DENSITY].sum(), np.float32),
    }


def _maps(settings: Centres, labelled: LabelledImage, window: Window, span: int) -> np.ndarray:
    """float32 (4, S / 2, S / 2)."""
    half = settings.size // 2
    maps = np.zeros((4, half, half), np.float32)
    if labelled.instances is None:
        return maps
    areas = labelled.measured[:, 0]
    instances = window.labels(labelled.instances, settings.size)
    body = instances > 0 if labelled.body is None else window.labels(labelled.body, settings.size)
    least = max((settings.least_size * span) ** 2, _LEAST_PIXELS) if settings.least_size else 1
    centres = organ_centres(instances, body, len(areas), False)
    maps[DENSITY], maps[CENTRE] = gaussian_maps(centres[(areas >= least) & (centres[:, 2] > 0)], half, half)
    maps[MASK] = (instances > 0).reshape(half, 2, half, 2).mean(axis=(1, 3))
    maps[EDGE] = meeting_edges(instances)
    return maps


def _finder_example(labelled: LabelledImage, within: Box, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """An image, and bool (32, 32): the cells that hold any of the plant. Some show no plant."""
    kind = rng.random()
    window = Window.around(within, 1 + 0.5 * rng.random() ** 3)
    if labelled.box is not None and kind < _CLOSE_CROP_CHANCE:
        window = Window.around(labelled.box, rng.uniform(1.15, 2.05))
    elif labelled.box is not None and kind < _CLOSE_CROP_CHANCE + _EMPTY_CROP_CHANCE:
        x, y, w, h = strip = _widest_strip_beside(labelled.box, labelled.image)
        if (side := min(w, h)) > _NARROWEST_EMPTY_CROP * labelled.image.shape[1]:
            window = Window(x + side / 2 + rng.uniform(0, w - side), y + side / 2 + rng.uniform(0, h - side), side)
            within = strip
    cells = np.zeros((finder.CELLS, finder.CELLS), bool)
    if labelled.instances is not None:
        fine = window.labels(labelled.instances if labelled.plant is None else labelled.plant, 4 * finder.CELLS) > 0
        cells[:] = fine.view(np.uint32).reshape(finder.CELLS, 4, finder.CELLS).any(axis=1)  # four of a row at a time
    return window.image(labelled.image, finder.SIZE, within), cells


def _widest_strip_beside(box: Box, image: np.ndarray) -> Box:
    (x, y, w, h), (height, width) = box, image.shape[:2]
    strips = [(0, 0, x, height), (0, 0, width, y), (x + w, 0, width - x - w, height), (0, y + h, width, height - y - h)]
    return max(strips, key=lambda strip: min(strip[2:]))


def loss(network: CentresNetwork, batch: Batch) -> tuple[torch.Tensor, torch.Tensor]:
    logits, maps, has_mask = network.counter(batch["crop"]), batch["maps"], batch["has_mask"]
    losses, counts = density_loss(logits[:, DENSITY], maps[:, DENSITY], batch["count"], has_mask)
    for which, weight in _MAP_WEIGHTS.items():
        errors = functional.binary_cross_entropy_with_logits(logits[:, which], maps[:, which], reduction="none")
        losses = losses + weight * has_mask * errors.mean((1, 2))
    total = losses.mean()
    # Finding is the easier task: half a batch is enough. It is trained only on rows that have a mask.
    rows = has_mask.nonzero()[: (len(has_mask) + 1) // 2, 0]
    if len(rows):
        cells, true_cells = network.finder(batch["whole"][rows])[:, 0], batch["cells"][rows].float()
        total = total + _FINDER_WEIGHT * functional.binary_cross_entropy_with_logits(cells, true_cells)
        network.masks_seen += len(rows)
    return total, counts
