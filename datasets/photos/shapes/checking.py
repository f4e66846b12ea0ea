"""Checks the shapes that were read from any tool's file. What passes is safe to hand to pycocotools, which checks
nothing: a NaN in a polygon crashes it, and run lengths that end early leave stray memory in a mask.
"""

import numpy as np

from synthplants.core.limits import MAX_PHOTO_PIXELS
from synthplants.datasets.photos.shapes.record import Geometry, RunLengths

_FARTHEST_PX = 100_000  # from the corner, where a file gives no size
_FARTHEST_SIZES = 4  # the same in widths and heights, where it gives one


def check_geometry(geometry: Geometry, canvas: tuple[int, int] | None) -> None:
    """Raises ValueError with the reason."""
    if geometry.unread:
        raise ValueError(f"its kind of shape, {geometry.unread[:60]}, is not read")
    drawn = [own for own in (geometry.corners, geometry.point, geometry.line, *geometry.polygons) if own is not None]
    if (box := geometry.box) is not None:
        if box.shape != (4,) or not np.isfinite(box).all():
            raise ValueError(f"its box is {box.ravel()[:8].tolist()}, not x, y, width and height")
        if box[2:].min() < 0:
            raise ValueError("the box has a negative width or height")
        drawn.append(box)
    if geometry.runs is not None:
        _check_runs(geometry.runs, canvas)
    elif not drawn:
        raise ValueError("it lacks 'bbox', and has no outline or point either")
    for own in drawn:
        if not np.isfinite(own).all():
            raise ValueError("one of its coordinates is null, NaN or infinite")
        farthest = _FARTHEST_PX if canvas is None else _FARTHEST_SIZES * max(canvas)
        if np.abs(own).max() > farthest:
            raise ValueError(f"its coordinate {own.flat[np.abs(own).argmax()]:g} lies far outside the picture")


def _check_runs(runs: RunLengths, canvas: tuple[int, int] | None) -> None:
    (width, height), lengths = runs.size, runs.lengths
    if min(width, height) < 1 or width * height > MAX_PHOTO_PIXELS or max(map(abs, runs.origin)) > _FARTHEST_PX:
        raise ValueError(f"its mask of {width}x{height} at {runs.origin} fits no photograph")
    if runs.by_column and canvas not in (None, runs.size):
        raise ValueError(f"its mask's size, {[height, width]}, is not the image's height and width")
    if lengths.ndim != 1 or not np.isfinite(lengths).all() or (lengths < 0).any() or (lengths % 1).any():
        raise ValueError("its run lengths are not all whole numbers from 0")
    if lengths.sum() != width * height:
        raise ValueError(f"its run lengths add up to {lengths.sum():.0f}, but its mask has {width * height} pixels")
