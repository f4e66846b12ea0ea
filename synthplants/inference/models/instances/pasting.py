"""Lays the masks of a photograph's plants into one label image, and numbers them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from synthplants.core.limits import MAX_ORGAN_ID
from synthplants.errors import SynthplantsError
from synthplants.inference.models.instances.codes.naming import assign_codes
from synthplants.inference.models.instances.masks import Mask
from synthplants.inference.results import FoundOrgan, FoundPlant, Segmentation, enclosing, inside, mask_box
from synthplants.inference.results.grid import Grid, cells_in_grid, plant_numbers, rows_and_columns

_DUPLICATE_OVERLAP = 0.5  # a mask is a duplicate if masks with higher scores already cover this share of it


def paste(
    plants: list[list[Mask]],
    image: np.ndarray,
    kind: str,
    other_plants: int = 0,
    code_list: Sequence[str] = (),
    grid: Grid | None = None,
) -> Segmentation:
    """plants: each one's masks. An organ that two tiles or two touching plants both found is kept once."""
    plants = [masks for masks in _without_overlaps(plants, image.shape[:2]) if masks]
    if sum(map(len, plants)) > MAX_ORGAN_ID:
        raise SynthplantsError(f"The photograph shows more than {MAX_ORGAN_ID:,} organs. Cut it into parts.")
    boxes = [box for masks in plants if (box := enclosing([mask.box for mask in masks]))]
    centres, size = np.reshape([(x + w / 2, y + h / 2) for x, y, w, h in boxes], (-1, 2)), image.shape[1::-1]
    cells = rows_and_columns(centres) if grid is None else cells_in_grid(centres - np.divide(size, 2), size, grid)
    numbers = plant_numbers(cells, [w * h for _, _, w, h in boxes], grid)
    labels = np.zeros(image.shape[:2], np.uint16)
    found_plants: list[FoundPlant] = []
    organs: list[FoundOrgan] = []
    code_scores: list[np.ndarray] = []
    for number, k in sorted(zip(numbers, range(len(plants)), strict=True)):
        found_plants.append(FoundPlant(number, *cells[k], boxes[k], len(plants[k])))
        readings = [mask.reading for mask in plants[k] if mask.reading is not None]
        code_scores += [reading.log_probabilities for reading in readings]
        codes = assign_codes(readings, code_list) if readings else [""] * len(plants[k])
        for mask, code in zip(plants[k], codes, strict=True):
            box, area = enclosing([mask.box, mask.whole or mask.box]) or mask.box, int(mask.pixels.sum())
            organs.append(FoundOrgan(len(organs) + 1, number, kind, mask.score, box, area, mask.point, code))
            labels[inside(mask.box)][mask.pixels] = len(organs)
    return Segmentation(labels, tuple(found_plants), tuple(organs), other_plants, _code_scores=tuple(code_scores))


def _without_overlaps(plants: list[list[Mask]], shape: tuple[int, ...]) -> list[list[Mask]]:
    """Each pixel goes to the mask with the highest score that covers it."""
    taken = np.zeros(shape, bool)
    kept: list[list[Mask]] = [[] for _ in plants]
    every = [(plant, mask) for plant, masks in enumerate(plants) for mask in masks]
    for plant, mask in sorted(every, key=lambda pair: -pair[1].score):
        free = mask.pixels & ~taken[inside(mask.box)]
        tight = mask_box(free)
        if tight is not None and free.sum() > (1 - _DUPLICATE_OVERLAP) * mask.pixels.sum():
            taken[inside(mask.box)] |= free
            box = (mask.box[0] + tight[0], mask.box[1] + tight[1], *tight[2:])
            kept[plant].append(replace(mask, box=box, pixels=free[inside(tight)]))
    return kept
