"""The quantities that a summary measures, and their histograms."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

_MOST_BINS = 24
_PERCENT_BINS = 20


@dataclass(frozen=True)
class Quantity:
    """scale: how its bins are spaced. decimals: that its values are rounded to."""

    title: str
    scale: Literal["whole", "logarithmic", "percent"]
    decimals: int = 0


QUANTITIES = {
    "count": Quantity("visible count", "whole"),
    "size_px": Quantity("organ size, px", "logarithmic"),
    "size_percent": Quantity("organ size, % of image", "logarithmic", decimals=2),
    "hidden_organs_percent": Quantity("wholly hidden, % of organs", "percent", decimals=1),
    "hidden_area_percent": Quantity("hidden, % of organ's area", "percent", decimals=1),
}


class Measures:
    """How often each value of each quantity occurs. Values are rounded, so memory does not grow with the images."""

    def __init__(self) -> None:
        self.tallies: dict[str, Counter[float]] = {name: Counter() for name in QUANTITIES}

    def add(self, quantity: str, values: Iterable[float]) -> None:
        self.tallies[quantity].update(round(value, QUANTITIES[quantity].decimals) for value in values)

    def add_sizes(self, longer_sides: Sequence[float], image_size: Sequence[int]) -> None:
        """longer_sides: of the organs' upright boxes, which is a size that every kind of label can give."""
        sides = [max(side, 1) for side in longer_sides]  # a labelled box may have no width
        self.add("size_px", sides)
        self.add("size_percent", (max(100 * side / max(image_size), 0.01) for side in sides))


def histograms(sides: Sequence[Measures]) -> list[dict[str, Any]]:
    """For each side, each quantity's n, min, median, mean, max, edges and frequencies; None where it has no values.

    The sides share their edges. A bin holds its lower edge, and the last one its upper edge too.
    """
    described: list[dict[str, Any]] = [dict.fromkeys(QUANTITIES) for _ in sides]
    for name, quantity in QUANTITIES.items():
        values = [value for side in sides for value in side.tallies[name]]
        for own, side in zip(described, sides, strict=True):
            if side.tallies[name]:
                own[name] = _histogram(side.tallies[name], _edges(quantity, min(values), max(values)))
    return described


def _edges(quantity: Quantity, least: float, greatest: float) -> np.ndarray:
    if quantity.scale == "percent":
        return np.linspace(0, 100, _PERCENT_BINS + 1)
    if quantity.scale == "whole":
        width = -(-(greatest + 1 - least) // _MOST_BINS)
        return np.arange(least, greatest + 1 + width, width)
    step = 10.0**-quantity.decimals  # edges fall on values that can occur, or some bins would always be empty
    return np.unique(np.geomspace(least, greatest + step, _MOST_BINS + 1).round(quantity.decimals))


def _histogram(tally: Mapping[float, int], edges: np.ndarray) -> dict[str, Any]:
    values = sorted(tally)
    times = np.array([tally[value] for value in values])
    total = int(times.sum())
    middle_two = np.searchsorted(times.cumsum(), [(total - 1) // 2, total // 2], side="right")
    return {
        "n": total,
        "min": values[0],
        "median": float(np.take(values, middle_two).mean()),
        "mean": float(np.average(values, weights=times)),
        "max": values[-1],
        "edges": edges.tolist(),
        "frequencies": np.histogram(values, edges, weights=times)[0].tolist(),
    }
