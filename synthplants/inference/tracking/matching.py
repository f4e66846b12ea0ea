"""The cost of taking a leaf in a new frame for one that is already known. Costs are negative log-likelihoods."""

from dataclasses import dataclass

import numpy as np

from synthplants.inference.tracking.observations import Observation

# The standard deviation of the angle, in radians, by which a leaf swings round the plant's centre between frames.
_SWING_SD = 0.07
# The same for the logarithm of a leaf's reach, while the plant does not grow.
_REACH_SD = 0.07
# The same for the logarithm of its width, which varies more, since other leaves come to lie on it.
_WIDTH_SD = 0.08
# How far off the plant's centre may be, as a share of the plant's radius.
_CENTRE_ERROR = 0.025
# How unsure a leaf's growth is, as a share of what is expected of it.
_GROWTH_ERROR = 0.5
# The codes of successive frames share their errors, so they count for less than independent evidence would.
_CODE_WEIGHT = 0.4
_LEAST_CODE_AGREEMENT = 0.01
# The cost of missing a leaf that the last frame showed, and of one that was hidden then too.
_JUST_HIDDEN_COST = 4.5
_STILL_HIDDEN_COST = 0.3
# A new leaf is small and near the centre: up to these shares of the largest leaf's width, and of the plant's radius.
_NEW_LEAF_WIDTH = 0.25
_NEW_LEAF_REACH = 0.35
# The cost of taking a leaf for a new one, and the further cost for each unit by which it passes those shares.
_NEW_LEAF_COST = 5.5
_OVERSIZE_COST = 20.0
_STUDENT_DEGREES_OF_FREEDOM = 4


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
    costs = _surprise(reach_change - expected, _REACH_SD, unsure + blur / known.reaches[:, None])
    costs += _surprise(width_change - expected, _WIDTH_SD, unsure) / 2
    if known.codes.shape[1]:
        agreement = known.codes @ np.exp(seen.code_scores.astype(np.float32)).T
        costs -= _CODE_WEIGHT * np.log(agreement + _LEAST_CODE_AGREEMENT)
    nearer = np.minimum(np.abs(seen.positions) / scale, np.abs(known.positions)[:, None])
    swings = np.angle(seen.positions * known.positions.conj()[:, None] * np.exp(-1j * turns)[:, None, None])
    return costs + _surprise(swings, _SWING_SD, np.minimum(blur / (nearer + 1e-6), 1.0))


def miss_costs(known: Known) -> np.ndarray:
    """(m,)."""
    return np.where(known.unseen == 0, _JUST_HIDDEN_COST, _STILL_HIDDEN_COST)


def birth_costs(known: Known, seen: Observation, scale: float) -> np.ndarray:
    """(n,). After much growth, as over a gap in the series, a new leaf may be large."""
    excess = np.maximum(
        np.sqrt(seen.areas / seen.areas.max()) - _NEW_LEAF_WIDTH, seen.reaches / seen.radius - _NEW_LEAF_REACH
    )
    return _NEW_LEAF_COST + _OVERSIZE_COST * (excess - plant_growth(known, seen, scale).min()).clip(min=0)


def _surprise(errors: np.ndarray, least_spread: float, more_spread: np.ndarray) -> np.ndarray:
    """Student's t, whose heavy tails forgive a leaf that was badly outlined."""
    spread, degrees = np.hypot(least_spread, more_spread), _STUDENT_DEGREES_OF_FREEDOM
    return (degrees + 1) / 2 * np.log1p((errors / spread) ** 2 / degrees) + np.log(spread / least_spread)
