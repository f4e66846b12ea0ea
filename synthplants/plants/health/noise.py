"""One smooth random field, which symptoms read at their own scales and places."""

from functools import cache

import numpy as np

from synthplants.runtime.jit import inlined
from synthplants.textures.noise import cloud

SIDE = 256
_TEXELS_IN_FEATURE = 6
_FAR = 64 * SIDE  # keeps places positive, so that truncating them rounds down


@cache
def noise_table() -> np.ndarray:
    """float32 (SIDE, SIDE), tiling, with mean 0 and sd 1."""
    return cloud(np.random.default_rng(0), SIDE, 4 * _TEXELS_IN_FEATURE, 0.55 * _TEXELS_IN_FEATURE, 1.5)


@inlined
def at(table: np.ndarray, x: float, y: float) -> float:
    """The field at a place. Its bumps are about 1 across."""
    x, y = x * _TEXELS_IN_FEATURE + _FAR, y * _TEXELS_IN_FEATURE + _FAR
    column, row = np.int64(x), np.int64(y)
    across, down = x - column, y - row
    left, right = np.uint64(column & SIDE - 1), np.uint64(column + 1 & SIDE - 1)
    top, bottom = np.uint64(row & SIDE - 1), np.uint64(row + 1 & SIDE - 1)
    above = table[top, left] + across * (table[top, right] - table[top, left])
    below = table[bottom, left] + across * (table[bottom, right] - table[bottom, left])
    return above + down * (below - above)
