"""A setting that is fitted: it is turned until a measure of the renders agrees with that of the photographs."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, replace

import numpy as np
from scipy.stats import trim_mean

from synthplants.train.adapting.measuring import Measures, column

_SPREAD_OF_A_TRIANGLE = 1.9  # its half-width, over half the distance from its 10th to its 90th percentile
_TRIMMED_SHARE = 1 / 6  # of the values at each end, which a mean leaves out so that an odd picture does not move it


@dataclass(frozen=True)
class Knob:
    """key: the config's. measure: one of `measuring.measure`. centre: of its range, which stays within `limits`.

    widths: the least and the greatest half-width of the range. The least keeps variety.
    gain: how far the setting moves for a unit of the measure.
    """

    key: str
    measure: str
    _: KW_ONLY
    centre: float
    limits: tuple[float, float]
    widths: tuple[float, float]
    gain: float = 1.0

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
        low, middle, high = (_rounded(np.clip(self._moved(step), *self.limits)) for step in (-width, 0, width))
        return middle if low == high else f"triangular({low:g}, {middle:g}, {high:g})"

    @property
    def _is_hue(self) -> bool:
        return self.measure.endswith("hue")

    def _moved(self, step: float) -> float:
        return self.centre + step

    def _usual(self, values: np.ndarray) -> float:
        return float(trim_mean(self._unwrapped(values), _TRIMMED_SHARE))

    def _unwrapped(self, values: np.ndarray) -> np.ndarray:
        """Hues are put within half a turn of their mean."""
        if not self._is_hue or not len(values):
            return values
        mean = np.degrees(np.angle(np.exp(1j * np.radians(values)).sum()))
        return mean + (values - mean + 180) % 360 - 180


class Factor(Knob):
    """A knob that is multiplied where others are added to. Its gain and widths are in natural logarithms."""

    def _moved(self, step: float) -> float:
        return self.centre * math.exp(step)


def _rounded(value: float) -> float:
    """To the digits that a person would write."""
    return round(float(f"{value:.3g}"), 4) + 0.0
