"""Every texture in use, with its smaller copies, in one array that the kernels can index.

Each row is followed by its own first texel, so that a texel and the one to its right can always be read as a pair.
The atlas keeps no texture alive. When one is dropped, as a sick plant's is, the next of its size takes its place.
"""

import weakref
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from synthplants.core.material import Texture
from synthplants.runtime.jit import in_place_kernel, inlined

_CAPACITY = 1 << 25  # texels: above the default scenes' whole bank. Pages are touched only as they fill
_NEUTRAL = 0x808080
_RESERVED = 2  # a texture of one neutral texel comes first, for materials that have none
_RED_AND_BLUE = 0xFF00FF  # in a texel these two lie far enough apart to be summed at once
_GREEN = 0x00FF00


class Atlas:
    def __init__(self) -> None:
        self.texels = np.empty(_CAPACITY, np.int32)
        self._forget_all()

    def table(self, textures: Sequence[Texture | None]) -> np.ndarray:
        """int32 (N, 4): each texture's first texel, the logarithms of its width and height, and its last level.

        The row for None is zeros. A table is good until the next is asked for.
        """
        if new := {texture: None for texture in textures if texture is not None and id(texture) not in self._rows}:
            if self._used + sum(map(_room, new)) > len(self.texels):
                new = {texture: None for texture in textures if texture is not None}
                if (needed := _RESERVED + sum(map(_room, new))) > len(self.texels):
                    self.texels = np.empty(needed, np.int32)
                self._forget_all()
            for texture in new:
                self._add(texture)
        return np.array([self._rows[id(texture)] for texture in textures], np.int32).reshape(-1, 4)

    def _forget_all(self) -> None:
        self.texels[:_RESERVED] = _NEUTRAL
        self._used = _RESERVED
        self._rows = {id(None): (0, 0, 0, 0)}
        self._watchers: dict[int, weakref.ref] = {}
        self._vacant: defaultdict[int, list[int]] = defaultdict(list)  # by their room, the starts of dropped textures

    def _add(self, texture: Texture) -> None:
        key, room, rows = id(texture), _room(texture), self._rows
        vacant = self._vacant[room]
        if vacant:
            start = vacant.pop()
        else:
            start, self._used = self._used, self._used + room
        _write_levels(np.require(texture.pixels, requirements=["C", "W"]), self.texels[start : start + room])
        height, width, _ = texture.pixels.shape
        width_bits, height_bits = width.bit_length() - 1, height.bit_length() - 1
        rows[key] = start, width_bits, height_bits, min(width_bits, height_bits)
        self._watchers[key] = weakref.ref(texture, lambda _: vacant.append(rows.pop(key)[0]))
        if len(self._watchers) > 2 * len(rows):
            self._watchers = {key: watcher for key, watcher in self._watchers.items() if key in rows}


def _room(texture: Texture) -> int:
    height, width, _ = texture.pixels.shape
    return height * width * 4 // 3 + 2 * height + 1


@in_place_kernel
def _write_levels(pixels: np.ndarray, out: np.ndarray) -> None:
    """The picture, then copies that each have half the sides of the last, until a side is 1."""
    height, width, _ = pixels.shape
    for y in range(height):
        source, row = pixels[y], out[y * (width + 1) :]
        for x in range(width):
            row[x] = source[x, 0] | source[x, 1] << 8 | source[x, 2] << 16
        row[width] = row[0]
    start = 0
    while height > 1 and width > 1:
        larger, stride = start, width + 1
        start, height, width = start + height * stride, height // 2, width // 2
        for y in range(height):
            above, below = out[larger + 2 * y * stride :], out[larger + (2 * y + 1) * stride :]
            row = out[start + y * (width + 1) :]
            for x in range(width):
                a, b, c, d = above[2 * x], above[2 * x + 1], below[2 * x], below[2 * x + 1]
                row[x] = _mean(a, b, c, d, _RED_AND_BLUE) | _mean(a, b, c, d, _GREEN)
            row[width] = row[0]


@inlined
def _mean(a: int, b: int, c: int, d: int, channels: int) -> int:
    """The rounded mean of four texels, in the bytes that `channels` marks."""
    total = (a & channels) + (b & channels) + (c & channels) + (d & channels) + (0x020202 & channels)
    return total >> 2 & channels
