"""How each metamer and leaflet differs from the mean, at a `variation` of 1. It is the same at every age."""

from dataclasses import dataclass, fields
from functools import cache
from typing import Any, TypeVar

import numpy as np

from synthplants.config.drawing import scatter

Quirks = TypeVar("Quirks")
_FARTHEST = 2.5  # standard deviations


@dataclass(frozen=True)
class PlantQuirks:
    tempo: float = scatter(0.05, "Logarithm of a factor on all its times")
    size: float = scatter(0.12, "Logarithm of a factor on all its lengths")


@dataclass(frozen=True)
class ColorQuirks:
    hue: float = scatter(9, "Degrees")
    saturation: float = scatter(0.07, "Added to the saturation")
    brightness: float = scatter(0.148, "Logarithm of a factor on the brightness")
    redness: float = scatter(0.25, "Added to the redness of 16-day-old stems")
    mark: float = scatter(0.6, "Share added to the leaf mark")


@dataclass(frozen=True)
class MetamerQuirks:
    internode: np.ndarray = scatter(0.15, "Logarithm of a factor on its internode's length")
    petiole: np.ndarray = scatter(0.13, "The same for its petiole")
    leaflet: np.ndarray = scatter(0.07, "The same for its leaflets")
    width: np.ndarray = scatter(0.05, "The same for their width")
    brightness: np.ndarray = scatter(0.05, "The same for their colour")

    divergence: np.ndarray = scatter(0.13, "Radians added to the turn from the leaf below")
    zigzag: np.ndarray = scatter(0.06, "Radians that its internode turns aside")
    # A shoot takes these three from its first metamer.
    bearing: np.ndarray = scatter(0.25, "Radians added to the direction in which the shoot falls")
    curving: np.ndarray = scatter(0.008, "Radians that the shoot turns aside in each mm")
    erectness: np.ndarray = scatter(0.4, "Logarithm of a factor on the pitch at which the shoot levels out")

    petiole_angle: np.ndarray = scatter(0.13, "Logarithm of a factor on the petiole's angle from the stem")
    petiole_droop: np.ndarray = scatter(0.25, "The same for its droop")
    petiole_sway: np.ndarray = scatter(0.3, "Radians that it bends aside")
    blade_pitch: np.ndarray = scatter(0.16, "Radians that the open blade tilts up")
    blade_roll: np.ndarray = scatter(0.2, "Radians that it tilts aside")

    peduncle: np.ndarray = scatter(0.15, "Logarithm of a factor on the peduncle's length")
    peduncle_azimuth: np.ndarray = scatter(0.5, "Radians that it turns from its usual side")
    peduncle_pitch: np.ndarray = scatter(0.15, "Radians added to its rise")


@dataclass(frozen=True)
class TimingQuirks:
    interval: np.ndarray = scatter(0.12, "Logarithm of a factor on the days since the metamer below")
    flower_day: np.ndarray = scatter(0.7, "Days added to its flower's date")


@dataclass(frozen=True)
class LeafletQuirks:
    """Each is (3, n): of the middle, the left and the right leaflet."""

    fold: np.ndarray = scatter(0.3, "Logarithm of a factor on its fold")
    curl: np.ndarray = scatter(0.15, "Added to the curl of its margins")
    droop: np.ndarray = scatter(0.15, "Radians added to its midrib's bend")
    twist: np.ndarray = scatter(0.2, "Radians that it twists from base to tip")


def draw_quirks(
    kind: type[Quirks],
    variation: float,
    rng: np.random.Generator,
    shape: tuple[int, ...] = (),
    keep: Any = ...,
    farthest: float = _FARTHEST,
) -> Quirks:
    """Values of this shape in each field, scaled by `variation`, with no far outliers. keep: an index into each."""
    deviations = _deviations(kind)  # type: ignore[arg-type]
    scores = rng.standard_normal((*shape, len(deviations)))[keep]
    values = np.minimum(np.maximum(scores, -farthest), farthest) * (variation * deviations)
    return kind(*values.T)


@cache
def _deviations(kind: Any) -> np.ndarray:
    return np.array([getattr(kind, item.name).normal.stdev for item in fields(kind)])
