"""The cost of taking a leaf in a new frame for one that is already known. Costs are negative log-likelihoods."""

from dataclasses import dataclass

import numpy as np

from synthplants.inference.tracking.observations import Observation

# How far a leaf swings between frames, in radians, and how much more for each unit of the plant's growth.
_SWING, _SWING_IN_GROWTH = 0.07, 0.1
_CENTRE_ERROR = 0.025  # how far off the plant's centre may be, as a share of its radius
# Standard deviations of the logarithms of a leaf's reach and of its width, where the plant has not grown. A leaf's
# width varies more, since others come to lie on it.
_REACH_ERROR, _WIDTH_ERROR = 0.07, 0.08
_COVERED_SHIFT = 0.25  # of a leaf's middle, as a share of the width that it has lost
# How unsure a leaf's growth is, as a share of what is expected of it.
_GROWTH_ERROR = 0.5
# The codes of successive frames share their errors, so they count for less than independent evidence would.
_CODE_WEIGHT, _LEAST_CODE_AGREEMENT = 0.4, 0.01
# A leaf that was just seen is missed at the first cost if it is tiny, and at the second if it is the largest.
_MISS_COSTS, _STILL_HIDDEN_COST = (2.0, 7.0), 0.3
# A new leaf is small and near the centre: up to these shares of the largest leaf's width and reach. It costs the first
# amount, and the second for each share by which it passes those.
_NEWBORN_WIDTH, _NEWBORN_REACH = 0.25, 0.35
_BIRTH_COST, _OVERSIZE_COST = 5.5, 20.0
_DEGREES_OF_FREEDOM = 4


@dataclass(frozen=True, eq=False)
class Known:
    """The m leaves that a plant has shown, as each was last seen, turned and scaled as the plant was at first.

    positions: complex (m,). reaches, widths: (m,); a width is the root of an area. plant_widths: (m,), the whole
    plant's at that time. vigours: (m,), how fast each grows beside the whole plant. unseen: (m,), frames since.
    sightings: (m,). codes: (m, codes), probabilities.
    """

    tracks: np.ndarray
    positions: np.ndarray
    reaches: np.ndarray
    widths: np.ndarray
    plant_widths: np.ndarray
    vigours: np.ndarray
    unseen: np.ndarray
    sightings: np.ndarray
    codes: np.ndarray


def plant_growth(known: Known, seen: Observation, scale: float) -> np.ndarray:
    """(m,): the logarithm of how much wider the plant is than when each known leaf was last seen."""
    return np.log(np.sqrt(seen.areas.sum()) / scale / known.plant_widths).clip(min=0)


def match_costs(known: Known, seen: Observation, turns: np.ndarray, scale: float) -> np.ndarray:
    """(turns, m, n), if the plant has been turned by each of these radians, and enlarged by `scale`."""
    growth = plant_growth(known, seen, scale)[:, None]
    expected = growth * known.vigours[:, None]
    unsure = _GROWTH_ERROR * (expected + growth)
    blur = _CENTRE_ERROR * seen.radius / scale
    reach_change = np.log((seen.reaches / scale + blur) / (known.reaches[:, None] + blur))
    width_change = np.log((np.sqrt(seen.areas) / scale + blur) / (known.widths[:, None] + blur))
    # What shows of a leaf that has been partly covered may be any part of it.
    covered = _COVERED_SHIFT * (known.widths[:, None] - np.sqrt(seen.areas) / scale).clip(min=0)
    costs = _surprise(reach_change - expected, _REACH_ERROR, unsure + (blur + covered) / known.reaches[:, None])
    costs += _surprise(width_change - expected, _WIDTH_ERROR, unsure + covered / known.widths[:, None]) / 2
    if known.codes.shape[1]:
        agreement = known.codes @ np.exp(seen.code_scores.astype(np.float32)).T
        costs -= _CODE_WEIGHT * np.log(agreement + _LEAST_CODE_AGREEMENT)
    nearer = np.minimum(np.abs(seen.positions) / scale, np.abs(known.positions)[:, None])
    swings = np.angle(seen.positions * known.positions.conj()[:, None] * np.exp(-1j * turns)[:, None, None])
    return costs + _surprise(
        swings, _SWING, np.minimum((blur + covered) / (nearer + 1e-6), 1.0) + _SWING_IN_GROWTH * growth
    )


def miss_costs(known: Known) -> np.ndarray:
    """(m,). A leaf that was seen only once may have been a false one, and is missed more easily."""
    just_seen = np.interp(known.widths / known.widths.max(), (0, 1), _MISS_COSTS) * np.minimum(known.sightings / 2, 1)
    return np.where(known.unseen == 0, just_seen, _STILL_HIDDEN_COST)


def birth_costs(known: Known, seen: Observation, scale: float) -> np.ndarray:
    """(n,). After much growth, as over a gap in the series, a new leaf may be large."""
    excess = np.maximum(
        np.sqrt(seen.areas / seen.areas.max()) - _NEWBORN_WIDTH, seen.reaches / seen.radius - _NEWBORN_REACH
    )
    return _BIRTH_COST + _OVERSIZE_COST * (excess - plant_growth(known, seen, scale).min()).clip(min=0)


def _surprise(errors: np.ndarray, least_spread: float, more_spread: np.ndarray) -> np.ndarray:
    """Student's t, whose heavy tails forgive a leaf that was badly outlined."""
    spread = np.hypot(least_spread, more_spread)
    return (_DEGREES_OF_FREEDOM + 1) / 2 * np.log1p((errors / spread) ** 2 / _DEGREES_OF_FREEDOM) + np.log(
        spread / least_spread
    )
