"""Upright boxes of whole pixels."""

import numpy as np

Box = tuple[int, int, int, int]  # x, y, width, height


def mask_box(mask: np.ndarray) -> Box | None:
    """The box round all that is not 0 in a mask (H, W); None if it is empty."""
    xs, ys = np.flatnonzero(mask.any(axis=0)), np.flatnonzero(mask.any(axis=1))
    return (int(xs[0]), int(ys[0]), int(xs[-1] - xs[0] + 1), int(ys[-1] - ys[0] + 1)) if len(xs) else None


def enclosing(boxes: list[Box]) -> Box | None:
    if not boxes:
        return None
    left, top = min(box[0] for box in boxes), min(box[1] for box in boxes)
    return left, top, max(x + w for x, _, w, _ in boxes) - left, max(y + h for _, y, _, h in boxes) - top


def inside(box: Box) -> tuple[slice, slice]:
    """The rows and columns of a box, to index an array with."""
    x, y, width, height = box
    return slice(y, y + height), slice(x, x + width)
