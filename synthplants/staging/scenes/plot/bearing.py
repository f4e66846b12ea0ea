"""How each plant of a plot stands and looks: its size, turn, tilt and tint."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, scatter, varies
from synthplants.runtime.jit import kernel
from synthplants.staging.scenes.plot.places import draw_for, patches

LARGEST_SCALE = 1.2  # of a copy, over the plant that was grown
_STEEPEST_TILT = math.radians(80)
_WEED_TILT = math.radians(7)  # its standard deviation
_GUSTINESS = 0.3  # how much the lodging differs from patch to patch, as a share of it
_YELLOWER = np.array([1.0, 0.2, -0.8])


@dataclass(frozen=True)
class Bearing:
    """How a plot's plants stand and look. Angles are in radians.

    tilt: its sd. lodging: how far the wind has laid the crop over, along x and y. size_spread, color_spread: the sd of
    the logarithm of a plant's size, and of its brightness. tints: (2, 3), factors on the colours of crop and weeds.
    """

    tilt: float
    lodging: tuple[float, float]
    size_spread: float
    color_spread: float
    tints: np.ndarray


@dataclass(frozen=True)
class _Quirks:
    individual: np.ndarray = between(0, 1, "Which of the stand's plants it is a copy of")
    turn: np.ndarray = between(0, 2 * math.pi, "Radians about the vertical")
    hand: np.ndarray = between(-1, 1, "Below 0 it is a mirror image")
    size: np.ndarray = scatter(1, "How much larger than that plant a crop plant is, in standard deviations")
    weed_size: np.ndarray = varies(f"loguniform(0.7, {LARGEST_SCALE})", "The size of a weed over that of its plant")
    tilt_x: np.ndarray = scatter(1, "How far it tilts across the rows, in standard deviations")
    tilt_y: np.ndarray = scatter(1, "The same along the rows")
    brightness: np.ndarray = scatter(1, "How much paler than its like it is, in standard deviations")
    yellowness: np.ndarray = scatter(0.6, "The same for how much yellower")


_QUIRKS = _Quirks()


@dataclass(frozen=True, eq=False)
class Postures:
    """A row for each plant. picks: 0 to 1, which plant it copies. turns: (n, 3, 3), with the scales in them."""

    picks: np.ndarray
    scales: np.ndarray
    turns: np.ndarray
    tints: np.ndarray


def postures_of(
    places: np.ndarray, names: np.ndarray, is_weed: np.ndarray, bearing: Bearing, gust_mm: float
) -> Postures:
    """places: (n, 2). names: (n,), of those places. gust_mm: the width of a patch that is lodged alike."""
    own = draw_for(_QUIRKS, names)
    tilts = np.column_stack([own.tilt_x, own.tilt_y]) * np.where(is_weed, _WEED_TILT, bearing.tilt)[:, None]
    if any(bearing.lodging):
        gusts = 1 + _GUSTINESS * patches(places[:, 0], places[:, 1], gust_mm, abs(bearing.lodging[0]) % 1)[:, :2]
        tilts += gusts * bearing.lodging * ~is_weed[:, None]
    scales = np.where(is_weed, own.weed_size, np.minimum(np.exp(bearing.size_spread * own.size), LARGEST_SCALE))
    own_tints = np.exp(bearing.color_spread * (own.brightness[:, None] + own.yellowness[:, None] * _YELLOWER))
    tints = own_tints * bearing.tints[is_weed.astype(int)]
    return Postures(own.individual, scales, _turns(own.turn, own.hand, scales, tilts), tints)


@kernel
def _turns(angles: np.ndarray, hands: np.ndarray, scales: np.ndarray, tilts: np.ndarray) -> np.ndarray:
    """(n, 3, 3): mirrored if the hand is below 0, scaled, turned about the vertical, and tilted towards x and y."""
    turns = np.empty((len(angles), 3, 3))
    for n in range(len(angles)):
        lean, towards = min(math.hypot(tilts[n, 0], tilts[n, 1]), _STEEPEST_TILT), math.atan2(tilts[n, 1], tilts[n, 0])
        x, y, cos_lean, sin_lean = math.cos(towards), math.sin(towards), math.cos(lean), math.sin(lean)
        # Where the tilt takes the level direction of the lean, the one across that, and the vertical.
        along, across, up = (
            (x * cos_lean, y * cos_lean, -sin_lean),
            (-y, x, 0.0),
            (x * sin_lean, y * sin_lean, cos_lean),
        )
        cos, sin, mirror = math.cos(angles[n] - towards), math.sin(angles[n] - towards), -1 if hands[n] < 0 else 1
        for k in range(3):
            turns[n, k, 0] = scales[n] * (cos * along[k] + sin * across[k])
            turns[n, k, 1] = scales[n] * (cos * across[k] - sin * along[k]) * mirror
            turns[n, k, 2] = scales[n] * up[k]
    return turns
