"""Depth of field: what lies before or behind the distance in focus is blurred.

Each pixel is a mix of the sharp picture, a half-blurred one and a fully blurred one. Only pixels that are out of focus
go into the blurred ones, so sharp things leave no halo. Those are made at a lower resolution, which is quicker.
"""

import numpy as np

from synthplants.imaging.blur import blur
from synthplants.runtime.jit import inlined, kernel, least, most

f32 = np.float32

# A lens's blur grows with |1 - focus / depth|. Here it starts where that is 0.03, and is full at 0.37.
_GROWTH, _DEAD_ZONE = 3.0, 0.1
_BLOCKS_IN_SIGMA = 2.5  # at least
_NOT_ZERO = 1e-6  # added to a divisor


def defocus(image: np.ndarray, depth: np.ndarray, focus_mm: float, sigma_px: float) -> np.ndarray:
    """uint8 (H, W, 3). depth: (H, W) in mm, where 0 counts as far away. sigma_px: of the strongest blur."""
    with np.errstate(divide="ignore"):
        share = np.clip(_GROWTH * np.abs(1 - f32(focus_mm) / depth) - _DEAD_ZONE, 0, 1).astype(f32, copy=False)
    block = max(int(sigma_px / _BLOCKS_IN_SIGMA), 1)
    sums = _sum_blocks(image, share, block)
    return _mix(image, share, blur(sums, sigma_px / 2 / block), blur(sums, sigma_px / block), block)


@kernel
def _sum_blocks(image: np.ndarray, share: np.ndarray, block: int) -> np.ndarray:
    """float32 (rows, columns, 4): for each square of `block` pixels, the sums of colour times share, and of share."""
    height, width = share.shape
    sums = np.zeros((-(-height // block), -(-width // block), 4), f32)
    columns = np.arange(width) // block
    for y in range(height):
        row = sums[y // block]
        for x in range(width):
            for channel in range(3):
                row[columns[x], channel] += share[y, x] * f32(image[y, x, channel])
            row[columns[x], 3] += share[y, x]
    return sums


@kernel
def _mix(image: np.ndarray, share: np.ndarray, half: np.ndarray, full: np.ndarray, block: int) -> np.ndarray:
    """half, full: the sums of `_sum_blocks`, blurred."""
    out = image.copy()
    height, width = share.shape
    for y in range(height):
        rows = _between_blocks(y, block, len(half))
        for x in range(width):
            if share[y, x] == 0:
                continue
            columns = _between_blocks(x, block, half.shape[1])
            of_sharp, of_full = most(f32(1) - f32(2) * share[y, x], f32(0)), most(f32(2) * share[y, x] - f32(1), f32(0))
            of_half = (f32(1) - of_sharp - of_full) / (_read(half, rows, columns, 3) + f32(_NOT_ZERO))
            of_full /= _read(full, rows, columns, 3) + f32(_NOT_ZERO)
            for channel in range(3):
                blurred = of_half * _read(half, rows, columns, channel) + of_full * _read(full, rows, columns, channel)
                out[y, x, channel] = np.int32(
                    least(of_sharp * f32(image[y, x, channel]) + blurred + f32(0.5), f32(255))
                )
    return out


@inlined
def _between_blocks(pixel: int, block: int, count: int) -> tuple:
    """The blocks on either side of a pixel's centre, and its share of the way from the first to the second."""
    place = least(most((f32(pixel) + f32(0.5)) / f32(block) - f32(0.5), f32(0)), f32(count - 1))
    first = np.int64(place)
    return np.uint64(first), np.uint64(least(first + 1, count - 1)), place - f32(first)


@inlined
def _read(sums: np.ndarray, rows: tuple, columns: tuple, channel: int) -> float:
    (top, bottom, down), (left, right, across) = rows, columns
    above = sums[top, left, channel] + across * (sums[top, right, channel] - sums[top, left, channel])
    below = sums[bottom, left, channel] + across * (sums[bottom, right, channel] - sums[bottom, left, channel])
    return above + down * (below - above)
