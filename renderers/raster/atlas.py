"""Every texture in use, with its smaller copies, in one array that the shading kernel can index.

Each row is followed by its own first texel, so that a texel and the one to its right can always be read as a pair.
"""

from collections.abc import Sequence

import numpy as np
from PIL import Image

from synthplants.core.material import Material, Texture

_CAPACITY = 1 << 25  # texels: above the default scenes' whole bank. Pages are touched only as they fill
_NEUTRAL = 0x808080
_RESERVED = 2  # a texture of one neutral texel comes first, for materials that have none


class Atlas:
    def __init__(self) -> None:
        self.texels = np.empty(_CAPACITY, np.int32)
        self.texels[:_RESERVED] = _NEUTRAL
        self._starts: dict[Texture, int] = {}
        self._used = _RESERVED

    def table(self, materials: Sequence[Material]) -> np.ndarray:
        """int32 (M, 4): each texture's first texel, the logarithms of its width and height, and its last level."""
        textures = {m.texture: None for m in materials if m.texture is not None}
        if self._used + sum(_room(t) for t in textures if t not in self._starts) > len(self.texels):
            self._starts, self._used = {}, _RESERVED
            needed = _RESERVED + sum(map(_room, textures))
            if needed > len(self.texels):
                self.texels = np.full(needed, _NEUTRAL, np.int32)
        return np.array([self._place(m.texture) for m in materials], np.int32)

    def _place(self, texture: Texture | None) -> tuple[int, int, int, int]:
        if texture is None:
            return 0, 0, 0, 0
        if texture not in self._starts:
            self._starts[texture] = self._used
            level = Image.fromarray(texture.pixels).convert("RGBX")
            while True:
                rows = np.frombuffer(level.tobytes(), "<i4").reshape(level.height, level.width)
                texels = np.hstack([rows, rows[:, :1]]).ravel()
                self.texels[self._used : self._used + len(texels)] = texels
                self._used += len(texels)
                if min(level.size) == 1:
                    break
                level = level.reduce(2)
        height, width, _ = texture.pixels.shape
        width_bits, height_bits = width.bit_length() - 1, height.bit_length() - 1
        return self._starts[texture], width_bits, height_bits, min(width_bits, height_bits)


def _room(texture: Texture) -> int:
    height, width, _ = texture.pixels.shape
    return height * width * 4 // 3 + 2 * height + 1
