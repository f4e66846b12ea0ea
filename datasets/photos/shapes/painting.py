"""Paints checked shapes into a mask."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from synthplants.datasets.photos.shapes.record import Geometry, RunLengths, Shape, corners_of

_LONGEST_OUTLINE_PX = 2_000_000  # pycocotools takes memory for each pixel of an outline, and crashes if it gets none


@dataclass(frozen=True, eq=False)
class _Patch:
    """covered: bool (h, w), the pixels within `window` of the mask."""

    window: tuple[slice, slice]
    covered: np.ndarray


def paint(organs: Sequence[Sequence[Shape]], size: tuple[int, int], scale: np.ndarray) -> np.ndarray:
    """int32 (H, W), with organs from 1. scale: (2,), from their coordinates to pixels.

    Where organs overlap, the one of the higher layer lies on top, and within a layer the smaller one.
    Raises ValueError with the reason.
    """
    patches = [[_patch(piece.geometry, size, scale) for piece in pieces] for pieces in organs]

    def depth(k: int) -> tuple[int, int]:
        return max(piece.layer for piece in organs[k]), -sum(int(own.covered.sum()) for own in patches[k])

    mask = np.zeros(size[::-1], np.int32)
    for k in sorted(range(len(organs)), key=depth):
        for patch in patches[k]:
            mask[patch.window][patch.covered] = k + 1
    return mask


def box_of_runs(runs: RunLengths) -> np.ndarray:
    """(4,): the left, top, width and height of what they cover."""
    from pycocotools import mask as coco_mask

    # pycocotools runs down columns, so runs along rows are given to it as those of the transposed picture.
    across, down = runs.size if runs.by_column else runs.size[::-1]
    counts = {"size": [down, across], "counts": runs.lengths.astype(int).tolist()}
    box = coco_mask.toBbox(coco_mask.frPyObjects(counts, down, across))
    return (box if runs.by_column else box[[1, 0, 3, 2]]) + (*runs.origin, 0, 0)


def _patch(geometry: Geometry, size: tuple[int, int], scale: np.ndarray) -> _Patch:
    """Only the window round a shape is painted, so that a photograph of many small organs takes no longer for each."""
    if geometry.runs is not None:
        return _patch_of_runs(geometry.runs, size, scale)
    from pycocotools import mask as coco_mask

    filled = geometry.polygons or [corners_of(geometry.box)[0] if geometry.corners is None else geometry.corners]
    polygons = [polygon * scale for polygon in filled]
    corner, (width, height), window = _window(np.concatenate(polygons), size)
    covered = np.zeros((height, width), bool)
    for polygon in polygons if covered.size else ():
        if (length := np.abs(polygon - np.roll(polygon, 1, axis=0)).max(axis=1).sum()) > _LONGEST_OUTLINE_PX:
            raise ValueError(f"an outline is {length:,.0f} pixels long, which no organ's is")
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)  # of pycocotools' own use of NumPy
            inside = coco_mask.decode(coco_mask.frPyObjects([(polygon - corner).ravel().tolist()], height, width)[0])
        covered = covered ^ (inside > 0) if geometry.has_holes else covered | (inside > 0)
    return _Patch(window, covered)


def _patch_of_runs(runs: RunLengths, size: tuple[int, int], scale: np.ndarray) -> _Patch:
    box = box_of_runs(runs)
    corner, (width, height), window = _window(corners_of(box)[0] * scale, size)
    # Each pixel of the window takes the stored pixel under its middle.
    x = np.floor((corner[0] + np.arange(width) + 0.5) / scale[0]).astype(int)[None, :] - runs.origin[0]
    y = np.floor((corner[1] + np.arange(height) + 0.5) / scale[1]).astype(int)[:, None] - runs.origin[1]
    is_stored = (x >= 0) & (x < runs.size[0]) & (y >= 0) & (y < runs.size[1])
    position = x * runs.size[1] + y if runs.by_column else y * runs.size[0] + x
    run = np.searchsorted(np.cumsum(runs.lengths).astype(int), position, side="right")
    return _Patch(window, is_stored & (run % 2 == 1))


def _window(points: np.ndarray, size: tuple[int, int]) -> tuple[np.ndarray, list[int], tuple[slice, slice]]:
    """The whole pixels round points (n, 2), within the mask: their top left corner, width and height, and slices."""
    low = np.floor(points.min(axis=0)).clip(0, size).astype(int)
    high = np.ceil(points.max(axis=0)).clip(0, size).astype(int)
    return low, (high - low).tolist(), (slice(low[1], high[1]), slice(low[0], high[0]))
