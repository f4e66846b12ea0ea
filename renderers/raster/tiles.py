"""How samples are laid out.

An image is drawn in bands of rows, small enough to stay in the CPU's cache. A band is a grid of
tiles of 4 x 4 pixels, one pixel a lane, and its buffers are (tile rows, tile columns, samples, 16).
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import DTypeLike

from synthplants.renderers.raster import lanes
from synthplants.runtime.jit import inlined

SIDE_BITS = 2
SIDE = 1 << SIDE_BITS
HALF_SIDE = SIDE // 2
IN_SQUARE = np.array(np.divmod(np.arange(lanes.COUNT), SIDE)[::-1])  # x and y of a tile's pixels, or a block's tiles
# A face's columns, or its rows, are one int32: first << SPAN_BITS | one past the last.
SPAN_BITS = 16
SPAN_MASK = (1 << SPAN_BITS) - 1
# A fragment's colour is one int32 of 10 bits a channel, so that a pixel's fragments add up without a visible error.
FRACTION_BITS = 2
CHANNEL_BITS = 8 + FRACTION_BITS
BLOCK_BITS = 2
BLOCK = 1 << BLOCK_BITS  # tiles along the side of a block, whose 16 tiles are tested against a face at once
# The rounding of an edge depends on where its band and its face's box start. So a view has the same bands and the same
# REACH with and without colour, and every layer of labels agrees to the pixel. The shadow map takes taller bands.
_BAND_PIXELS, SHADOW_BAND_PIXELS = 16384, 65536
_FEWEST_ROWS = 16

Samples = tuple[tuple[float, float], ...]
# Five samples a pixel, the first at its centre and no two in one row or column. An upright or level
# line a fifth of a pixel wide always shows.
COLOR_SAMPLES = ((0.5, 0.5), (0.3, 0.1), (0.9, 0.3), (0.1, 0.7), (0.7, 0.9))
CENTRE_SAMPLE = COLOR_SAMPLES[:1]
MOST_SAMPLES = len(COLOR_SAMPLES)
REACH = max(abs(place - 0.5) for sample in COLOR_SAMPLES for place in sample)  # of the samples, from the centre


@dataclass(frozen=True)
class Band:
    """Buffers for one band of an image. nearness: float32. tags: int32, see `tag_faces`.

    covers, cover_planes: see `covers`. places: float32 (samples, 2, 16), each sample's x and y in its tile.
    """

    width: int
    rows: int
    nearness: np.ndarray
    tags: np.ndarray
    covers: np.ndarray
    cover_planes: np.ndarray
    places: np.ndarray


class Memory:
    """Scratch arrays that outlive a frame, so that they stay mapped and in the CPU's cache."""

    def __init__(self) -> None:
        self._arrays: dict[str, np.ndarray] = {}
        self._bands: dict[tuple[int, Samples, int], Band] = {}

    def array(self, name: str, shape: tuple[int, ...], dtype: DTypeLike) -> np.ndarray:
        """It holds whatever the last array of this name left behind."""
        size = math.prod(shape)
        if name not in self._arrays or len(self._arrays[name]) < size:
            self._arrays[name] = lanes.aligned((size + size // 2,), dtype)
            self._bands.clear()  # they would keep the old array alive
        return self._arrays[name][:size].reshape(shape)

    def band(self, width: int, samples: Samples, pixels: int = _BAND_PIXELS) -> Band:
        """All bands share their buffers, so finish with one before asking for the next."""
        width = whole(width)
        band = self._bands.get((width, samples, pixels))
        if band is None:
            band = self._bands[width, samples, pixels] = self._new_band(width, samples, pixels)
        return band

    def _new_band(self, width: int, samples: Samples, pixels: int) -> Band:
        rows = whole(max(pixels // width, _FEWEST_ROWS))
        shape = (rows // SIDE, width // SIDE, len(samples), lanes.COUNT)
        buffers = self.array("nearness", shape, np.float32), self.array("tags", shape, np.int32)
        grid = (whole(shape[0] + BLOCK - 1), whole(shape[1] + BLOCK - 1))  # so its size is a multiple of 16
        covers = self.array("covers", grid, np.int32), self.array("cover planes", (3, *grid), np.float32)
        return Band(width, rows, *buffers, *covers, _places(samples))


@cache
def _places(samples: Samples) -> np.ndarray:
    places = lanes.aligned((len(samples), 2, lanes.COUNT), np.float32)
    places[:] = np.array(samples)[:, :, None] + IN_SQUARE
    return places


def whole(pixels: int) -> int:
    """Rounded up to whole tiles."""
    return -(-pixels // SIDE) * SIDE


@inlined
def start(buffer: np.ndarray, row: int, column: int) -> int:
    """The flat index of a tile in a band's buffer."""
    return (np.int64(row) * buffer.shape[1] + np.int64(column)) * buffer.shape[2] * lanes.COUNT
