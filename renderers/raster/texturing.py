"""Reads textures from the atlas: bilinear, in the level whose texels are about a pixel."""

import numpy as np

from synthplants.core.material import CUT_LEVEL
from synthplants.renderers.raster import lanes
from synthplants.renderers.raster.lanes import COUNT, Vector
from synthplants.runtime.jit import inlined

_NEUTRAL_TEXEL = 128  # leaves the vertex colour as it is
_MANTISSA_BITS, _EXPONENT_BIAS = 23, 127  # of float32, whose exponent serves as a logarithm
_LEVEL_SCALE = 4 / 2.5  # the next, four times smaller, level of a texture starts at about 2.5 texels to a pixel
_POWERS_OF_FOUR = 0x55555555  # its low 2n bits are 1 + 4 + 16 + ..., as are the sizes of a texture's first n levels
# Moves each lane's change of texture level a little, which hides the seam. Thresholds are spread evenly over a tile.
_DITHER_ORDER = np.array([5, 12, 2, 9, 15, 7, 11, 0, 3, 10, 14, 6, 8, 1, 4, 13])
_DITHER = ((_DITHER_ORDER - _DITHER_ORDER.mean()) / COUNT * 2**_MANTISSA_BITS).astype(np.int32)


@inlined
def locate(texture: tuple, u: Vector, v: Vector, uv_area: Vector) -> tuple:
    """Where in the atlas the texels above and below start, and how far across and down between them (u, v) lies.

    texture: a row of `Atlas.table`. uv_area: of a pixel.
    """
    start, width_bits, height_bits, last_level = texture
    exponent = lanes.raw(lanes.lesser(uv_area, 1) * _LEVEL_SCALE) + lanes.load(_DITHER, 0) >> _MANTISSA_BITS
    level = lanes.lesser(lanes.greater(exponent - _EXPONENT_BIAS + width_bits + height_bits >> 1, 0), last_level)
    one = lanes.i32(1)
    width, height = one << width_bits - level, one << height_bits - level
    earlier_texels = (_POWERS_OF_FOUR & (one << 2 * level) - 1) << width_bits + height_bits + 2 - 2 * level
    earlier_rows = 2 * ((one << height_bits) - height)  # each has one more texel at its end
    x = lanes.greater(u - lanes.floor(u), 0) * lanes.f32(width) + 0.5
    y = lanes.greater(v - lanes.floor(v), 0) * lanes.f32(height) + 0.5
    right, below = lanes.i32(x), lanes.i32(y)
    left = start + earlier_texels + earlier_rows + (right - 1 & width - 1)
    return (
        left + (below - 1 & height - 1) * (width + 1),
        left + (below & height - 1) * (width + 1),
        x - lanes.f32(right),
        y - lanes.f32(below),
    )


@inlined
def gains(texels: np.ndarray, above: Vector, below: Vector, across: Vector, down: Vector) -> tuple:
    """Factors on red, green and blue, at a place from `locate`."""
    corners = lanes.gather_rows(texels, above, 2) + lanes.gather_rows(texels, below, 2)
    lower = down * (1 / _NEUTRAL_TEXEL)
    upper = 1 / _NEUTRAL_TEXEL - lower
    weights = (upper - upper * across, upper * across, lower - lower * across, lower * across)
    return _channel(corners, weights, 0), _channel(corners, weights, 8), _channel(corners, weights, 16)


@inlined
def is_kept(texels: np.ndarray, cutout: tuple, u: Vector, v: Vector) -> Vector:
    """A mask of the places that a cut-out leaves. It is read at its full size, so distance does not change a shape."""
    start, width_bits, height_bits, _ = cutout
    above, below, across, down = locate((start, width_bits, height_bits, lanes.i32(0)), u, v, lanes.f32(0))
    return gains(texels, above, below, across, down)[0] >= CUT_LEVEL / _NEUTRAL_TEXEL


@inlined
def _channel(corners: tuple, weights: tuple, shift: int) -> Vector:
    total = lanes.f32(0)
    for k in range(4):
        total += lanes.f32(corners[k] >> shift & 255) * weights[k]
    return total
