"""The effects that visit every pixel: shading, tone, blur, sharpening and noise.

They are done together, a row at a time, so that the picture in floating point never leaves the CPU's cache.
"""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from synthplants.core.limits import MAX_SIDE
from synthplants.errors import SynthplantsError
from synthplants.imaging import blur
from synthplants.imaging.colors import LUMA
from synthplants.runtime.jit import inlined, kernel, least, most

f32 = np.float32
Gains = tuple[float, float, float]

NOISE_STARTS = 1 << 16  # places in the table of noise where a row may begin
_NOISE_STEPS = 32  # in a standard deviation: the table holds bytes, so that it is quick to read
_BRIGHTNESS_NOISE, _COLOR_NOISE = 0.85, 0.53  # their squares add up to 1

# A pixel is darkened by nearer neighbours, which are looked for along a spiral.
_TAPS = 8
_FIRST_REACH, _REACH_STEP = 0.004, 0.002  # shares of the image's longer side
_GOLDEN_ANGLE = 2.4  # radians
_LEAST_SLOPE = 0.3  # a neighbour that rises less steeply hides no sky
_FADE_START, _FADE_PER_SLOPE = 1.2, 0.04  # one far above hides little: its weight falls from slope 5 to slope 30


@dataclass(frozen=True)
class Exposure:
    """One picture's values; the defaults change nothing. Those not described here are as in `Effects`."""

    pixel_mm: float = 1.0
    farthest_mm: float = math.inf  # all beyond this counts as flat
    occlusion: float = 0.0
    vignette: float = 0.0
    gains: Gains = (1.0, 1.0, 1.0)  # on the display values of red, green and blue
    gamma: float = 1.0
    haze: float = 0.0
    saturation: float = 1.0
    blur_px: float = 0.0
    sharpening: float = 0.0
    sharpening_px: float = 1.0
    light: float = 1.0  # a last factor on the picture, but not on its noise
    noise: float = 0.0
    grey_noise: bool = False


def expose(color: np.ndarray, depth: np.ndarray, exposure: Exposure, noise_starts: np.ndarray) -> np.ndarray:
    """uint8 (H, W, 3) from a frame's colour and depth. noise_starts: int64 (H,), each below NOISE_STARTS."""
    height, width = depth.shape
    if color.shape != (height, width, 3) or color.dtype != np.uint8:  # the kernel would read past its arrays
        raise SynthplantsError(f"A frame's colour must be uint8 {height, width, 3}, not {color.dtype} {color.shape}.")
    lens = blur.gaussian(exposure.blur_px) if exposure.blur_px or exposure.sharpening else [1.0]
    wider = _blurred_again(lens, exposure.sharpening_px) if exposure.sharpening else []
    red, green, blue = (gain**exposure.gamma * (1 - exposure.haze) for gain in exposure.gains)
    offsets, closeness = _taps(width, height)
    return _expose(
        np.ascontiguousarray(color).reshape(height, -1),
        np.ascontiguousarray(depth, f32).reshape(-1),
        offsets,
        closeness * f32(1 / exposure.pixel_mm),
        (exposure.farthest_mm, exposure.occlusion, exposure.vignette),
        (exposure.gamma, red, green, blue, exposure.saturation, exposure.haze),
        np.array(lens, f32),
        np.array(wider, f32),
        (exposure.sharpening, exposure.light, exposure.noise * 255 / _NOISE_STEPS),
        _noise(exposure.grey_noise),
        noise_starts,
    )


def _blurred_again(weights: list[float], sigma: float) -> list[float]:
    """The weights of one blur that does both."""
    further = blur.gaussian(sigma)
    both = np.convolve(weights[:0:-1] + weights, further[:0:-1] + further)
    return both[len(both) // 2 :].tolist()


@lru_cache(maxsize=8)
def _taps(width: int, height: int) -> tuple[np.ndarray, np.ndarray]:
    """Each neighbour's offset in the flat image, (8,). And (8, W): 1 over its distance, or 0 if it is outside."""
    offsets, closeness = np.empty(_TAPS, np.int64), np.empty((_TAPS, width), f32)
    columns = np.arange(width)
    for k in range(_TAPS):
        reach = max((_FIRST_REACH + _REACH_STEP * k) * max(height, width), 1.0)
        dx, dy = round(reach * math.cos(_GOLDEN_ANGLE * k)), round(reach * math.sin(_GOLDEN_ANGLE * k))
        offsets[k], closeness[k] = dy * width + dx, ((columns + dx >= 0) & (columns + dx < width)) / reach
    return offsets, closeness


@cache
def _noise(grey: bool) -> np.ndarray:
    """int8: noise for RGB pixels, all or mostly in brightness. Each image row reads it from a random place."""
    rng = np.random.default_rng(0)
    length = NOISE_STARTS + MAX_SIDE
    brightness = rng.standard_normal((length, 1), f32)
    if grey:
        unit = np.repeat(brightness, 3)
    else:
        unit = (_BRIGHTNESS_NOISE * brightness + _COLOR_NOISE * rng.standard_normal((length, 3), f32)).ravel()
    return np.clip(np.rint(unit * _NOISE_STEPS), -127, 127).astype(np.int8)


@kernel
def _expose(
    color: np.ndarray,
    depth: np.ndarray,
    offsets: np.ndarray,
    steepness: np.ndarray,
    shading: tuple,
    tone: tuple,
    lens: np.ndarray,
    wider: np.ndarray,
    finish: tuple,
    noise: np.ndarray,
    noise_starts: np.ndarray,
) -> np.ndarray:
    """color: (H, 3 W). depth: (H W,). steepness: (8, W), the slope that one mm makes to each neighbour.

    lens, wider: the weights of the blur, and of the unsharp mask if there is one.
    """
    height, length = color.shape
    channels = length // steepness.shape[1]  # as a constant, 3 would have `blur_row` compiled once more
    reach = most(len(lens), len(wider)) - 1
    out = np.empty((height, length // 3, 3), np.uint8)
    toned = np.empty((2 * reach + 1, length), f32)  # the last rows, each at its number modulo their count
    shade, curve = np.empty(length // 3, f32), np.empty(256, f32)
    blurred, mask, padded = np.empty(length, f32), np.empty(length, f32), np.empty(length + 6 * reach, f32)
    for level in range(256):
        curve[level] = (f32(level) / f32(255)) ** f32(tone[0]) * f32(255)
    sharpening, light, grain = f32(finish[0]), f32(finish[1]), f32(finish[2])
    for y in range(-reach, height):
        newest = y + reach
        if newest < height:
            _shade_row(depth, newest, height, offsets, steepness, shading, shade)
            _tone_row(color[newest], shade, curve, tone, toned[newest % len(toned)])
        if y < 0:
            continue
        row = toned[0]
        if reach:
            row = blurred
            blur.blur_row(toned, y, height, channels, lens, padded, row)
        if len(wider):
            blur.blur_row(toned, y, height, channels, wider, padded, mask)
            for x in range(length):
                mask[x] = row[x] + sharpening * (row[x] - mask[x])
            row = mask
        result, own_noise = out[y].reshape(-1), noise[3 * noise_starts[y] :]
        for x in range(length):
            value = light * row[x] + (grain * f32(own_noise[x]) + f32(0.5))
            result[x] = np.int32(least(most(value, f32(0)), f32(255)))
    return out


@inlined
def _shade_row(
    depth: np.ndarray, y: int, height: int, offsets: np.ndarray, steepness: np.ndarray, shading: tuple, out: np.ndarray
) -> None:
    """Fill out (W,) with the light left to each pixel after nearer neighbours and the lens have taken theirs."""
    farthest, occlusion, vignette = shading
    width, far = len(out), f32(farthest)
    own = depth[y * width :]
    for x in range(width):
        out[x] = 0
    for k in range(0, _TAPS if occlusion > 0 else 0, 2):  # two at a time, which halves the passes
        first, second = _row_at(depth, y * width, offsets[k], width), _row_at(depth, y * width, offsets[k + 1], width)
        first_scale, second_scale = steepness[k], steepness[k + 1]
        for x in range(width):
            here = least(own[x], far)
            out[x] += _hidden(here - first[x], first_scale[x]) + _hidden(here - second[x], second_scale[x])
    fall = f32(vignette * 4 / (width * width + height * height))
    down, strength, middle = f32(y - height / 2), f32(occlusion / _TAPS), f32(width / 2)
    for x in range(width):
        across = f32(np.int32(x)) - middle
        out[x] = (f32(1) - strength * out[x]) * (f32(1) - fall * down * down - fall * across * across)


@inlined
def _row_at(depth: np.ndarray, start: int, offset: int, width: int) -> np.ndarray:
    """The neighbours of the row at `start`; beyond the picture, the row itself, which hides nothing."""
    return depth[start + offset if 0 <= start + offset <= len(depth) - width else start :]


@inlined
def _hidden(rise_mm: float, slope_per_mm: float) -> float:
    """0 to 1: how much sky a neighbour hides."""
    excess = rise_mm * slope_per_mm - f32(_LEAST_SLOPE)
    fading = f32(_FADE_START - _LEAST_SLOPE * _FADE_PER_SLOPE) - excess * f32(_FADE_PER_SLOPE)
    return most(least(least(excess, f32(1)), fading), f32(0))


@inlined
def _tone_row(color: np.ndarray, shade: np.ndarray, curve: np.ndarray, tone: tuple, out: np.ndarray) -> None:
    """Fill out (3 W,) with values from 0 to 255 and beyond."""
    _, red, green, blue, saturation, haze = tone
    for x in range(len(out)):
        out[x] = curve[color[x]]
    keep, grey_share, lift = f32(saturation), f32(1 - saturation), f32(haze * 255)
    for x in range(len(shade)):
        r, g, b = out[3 * x] * f32(red), out[3 * x + 1] * f32(green), out[3 * x + 2] * f32(blue)
        grey = (f32(LUMA[0]) * r + f32(LUMA[1]) * g + f32(LUMA[2]) * b) * grey_share * shade[x] + lift
        scale = keep * shade[x]
        out[3 * x], out[3 * x + 1], out[3 * x + 2] = r * scale + grey, g * scale + grey, b * scale + grey
