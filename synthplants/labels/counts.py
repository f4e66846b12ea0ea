"""Counts, areas and boxes, read off the instance mask."""

import numpy as np

from synthplants.core.plant import Plant
from synthplants.jit import kernel, least, most


@kernel
def measure_mask(ids: np.ndarray, highest_id: int) -> np.ndarray:
    """int32 (highest_id + 2, 5): each id's area, least x and y, and greatest x and y.

    Row 0 is all organs together. The last row gathers any id above `highest_id`.
    """
    height, width = ids.shape
    out = np.empty((highest_id + 2, 5), np.int32)
    for row in range(len(out)):
        out[row, 0], out[row, 1], out[row, 2], out[row, 3], out[row, 4] = 0, width, height, 0, 0
    for y in range(height):
        first, end = np.int32(width), np.int32(0)  # of the organs in this row, found many pixels at a time
        for x in range(width):
            first = least(np.int32(x if ids[y, x] else width), first)
            end = most(np.int32(x + 1 if ids[y, x] else 0), end)
        x = first
        while x < end:
            organ, start = ids[y, np.uint64(x)], x
            while x < end and ids[y, np.uint64(x)] == organ:
                x += 1
            if organ:
                for row in (0, least(abs(organ), highest_id + 1)):
                    out[row, 0] += x - start
                    out[row, 1], out[row, 2] = least(out[row, 1], start), least(out[row, 2], y)
                    out[row, 3], out[row, 4] = most(out[row, 3], x - 1), y
    return out


def count_organs(plant: Plant, areas: np.ndarray, min_area: int) -> tuple[dict[str, int], dict[str, int]]:
    """How many of each kind the plant has, and how many of them show at least `min_area` pixels."""
    counts: dict[str, int] = {}
    visible: dict[str, int] = {}
    shown = areas >= min_area
    for kind, ids in [*((group.kind, group.ids) for group in plant.organs), *plant.tallies.items()]:
        counts[kind] = counts.get(kind, 0) + len(ids)
        visible[kind] = visible.get(kind, 0) + (int(np.count_nonzero(shown[ids])) if len(ids) else 0)
    return counts, visible
