"""A setting that is fitted: it is turned until a measure of the renders agrees with that of the photographs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from synthplants.train.adapting.measuring import Measures, column

_SPREAD_OF_A_TRIANGLE = 1.9  # its half-width, over half the distance from its 10th to its 90th percentile


@dataclass(frozen=True)
class Knob:
    """key: the config's. centre: the middle of its range, which stays within `limits`.

    gain: how far the setting moves for a unit of the measure; as a factor's logarithm if `is_factor`.
    widths: the least and the greatest half-width of the range, in those units. The least keeps variety.
    """

    key: str
    measure: str
    centre: float
    limits: tuple[float, float]
    gain: float
    widths: tuple[float, float]
    is_factor: bool = False

    def turned(self, photos: Sequence[Measures], renders: Sequence[Measures]) -> "Knob":
        theirs, ours = column(photos, self.measure), column(renders, self.measure)
        if not len(theirs) or not len(ours):
            return self
        gap = self._usual(theirs) - self._usual(ours)
        step = self.gain * (math.remainder(gap, 360) if self._is_hue else gap)
        return replace(self, centre=float(np.clip(self._moved(step), *self.limits)))

    def written(self, photos: Sequence[Measures]) -> str | float:
        """Its range for a config, as wide as the photographs differ among themselves."""
        values = self._unwrapped(column(photos, self.measure))
        spread = np.ptp(np.percentile(values, (10, 90))) / 2 if len(values) else 0
        width = np.clip(_SPREAD_OF_A_TRIANGLE * abs(self.gain) * spread, *self.widths)
        low, middle, high = (rounded(np.clip(self._moved(step), *self.limits)) for step in (-width, 0, width))
        return middle if low == high else f"triangular({low:g}, {middle:g}, {high:g})"

    @property
    def _is_hue(self) -> bool:
        return self.measure.endswith("hue")

    def _moved(self, step: float) -> float:
        return self.centre * math.exp(step) if self.is_factor else self.centre + step

    def _usual(self, values: np.ndarray) -> float:
        """The mean of the middle values, which is steadier than the median and still ignores an odd picture."""
        ordered = np.sort(self._unwrapped(values))
        return float(ordered[len(ordered) // 6 : len(ordered) - len(ordered) // 6].mean())

    def _unwrapped(self, values: np.ndarray) -> np.ndarray:
        """Hues are put within half a turn of their mean."""
        if not self._is_hue or not len(values):
            return values
        mean = np.degrees(np.angle(np.exp(1j * np.radians(values)).sum()))
        return mean + (values - mean + 180) % 360 - 180


def rounded(value: float) -> float:
    """To the digits that a person would write."""
    return round(float(f"{value:.3g}"), 4) + 0.0
