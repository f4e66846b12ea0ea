"""Counts, areas and boxes, read off the instance mask."""

import numpy as np

from synthplants.core.plant import Plant
from synthplants.runtime.jit import kernel, least, most


@kernel
def measure_mask(ids: np.ndarray, highest_id: int) -> np.ndarray:
    """int32 (highest_id + 2, 5): each id's area, least x and y, and greatest x and y.

    Row 0 is all organs together. The last row gathers any id above `highest_id`.
    """
    height, width = ids.shape
    out = np.empty((highest_id + 2, 5), np.int32)
    for k in range(len(out)):
        out[k, 0], out[k, 1], out[k, 2], out[k, 3], out[k, 4] = 0, width, height, 0, 0
    starts = np.empty(width + 1, np.int32)  # of a row's runs of one id
    for y in range(height):
        line = ids[y]
        first, end = np.int32(width), np.int32(0)  # of all its organs, found many pixels at a time
        for x in range(width):
            first = least(np.int32(x if line[x] else width), first)
            end = most(np.int32(x + 1 if line[x] else 0), end)
        runs, before = np.uint64(0), np.int32(0)
        for at in range(np.uint64(first), np.uint64(end)):  # with no branch: the CPU cannot foresee where runs end
            starts[runs] = at
            runs, before = runs + np.uint64(line[at] != before), line[at]
        starts[runs] = end
        for run in range(np.int64(runs)):
            left, right = starts[run], starts[run + 1]
            row = np.uint64(least(abs(np.int64(line[np.uint64(left)])), highest_id + 1))  # row 0 takes the gaps for now
            out[row, 0] += right - left
            out[row, 1], out[row, 2] = least(out[row, 1], left), least(out[row, 2], y)
            out[row, 3], out[row, 4] = most(out[row, 3], right - 1), y

    area, left, top, right, bottom = 0, width, height, 0, 0
    for k in range(1, len(out)):
        area, left, top = area + out[k, 0], least(left, out[k, 1]), least(top, out[k, 2])
        right, bottom = most(right, out[k, 3]), most(bottom, out[k, 4])
    out[0, 0], out[0, 1], out[0, 2], out[0, 3], out[0, 4] = area, left, top, right, bottom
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
