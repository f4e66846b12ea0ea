"""A root system as arrays, with one table for each order of branching."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from synthplants.core.plant import Organs
from synthplants.plants.roots.paths import Paths


@dataclass(frozen=True, eq=False)
class RootOrder:
    """The roots of one order that have emerged. Arrays are (n,); rows: each root's place in `paths`.

    A root is base_mm thick where it starts, and tapers to young_mm over about taper_mm.
    """

    order: int
    paths: Paths
    rows: np.ndarray
    ids: np.ndarray
    parent: np.ndarray
    position_mm: np.ndarray
    length_mm: np.ndarray
    base_mm: np.ndarray
    young_mm: np.ndarray
    taper_mm: float

    def diameters(self, which: Any, distance_mm: np.ndarray) -> np.ndarray:
        """That far along the roots that `which` indexes; the two broadcast."""
        young = self.young_mm[which]
        tapered = young + (self.base_mm[which] - young) * np.exp(-distance_mm / self.taper_mm)
        swellings_per_mm = 0.2 + self.ids[which] * 0.618 % 0.5  # radians; the golden ratio spreads them over the ids
        uneven = 1 + 0.1 * np.sin(distance_mm * swellings_per_mm, dtype=np.float32) * young / tapered
        return tapered * uneven * (1 - 0.3 * np.exp((distance_mm - self.length_mm[which]) / 6))

    def ring_places(self, which: np.ndarray, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Rings along the roots that which (n,) indexes: steps (n,) equal steps, then a short one for the tip.

        Gives each ring's root and its mm along that, both (R,), one root after another.
        """
        length, rings = self.length_mm[which], steps + 2
        step_mm = (length - np.minimum(self.young_mm[which], 0.3 * length)) / steps
        ends = rings.cumsum()
        along = (np.arange(ends[-1]) - (ends - rings).repeat(rings)) * step_mm.repeat(rings)
        along[ends - 1] = length
        return which.repeat(rings), along

    def organs(self, codes: Any, further_fields: Mapping[str, np.ndarray]) -> Organs:
        fields = {
            "order": np.full(len(self.ids), self.order),
            "length_mm": self.length_mm,
            "diameter_mm": self.diameters(slice(None), np.zeros(len(self.ids))),
            "position_mm": self.position_mm,
            **further_fields,
        }
        kind = ("primary_root", "lateral_root", "fine_root")[min(self.order, 2)]
        base, tip = self.paths.points[self.rows, 0], self.paths.points_at(self.rows, self.length_mm)
        return Organs(kind, self.ids, self.parent, base, tip, codes, fields)


@dataclass(frozen=True, eq=False)
class RootSystem:
    """orders: primary, laterals and fine roots. organs: a group for each of them, then the nodules of a legume.

    nodule_rows: for a soybean seedling, the places of those nodules among all that could form.
    """

    orders: tuple[RootOrder, ...]
    organs: tuple[Organs, ...]
    nodule_rows: np.ndarray = field(default_factory=lambda: np.zeros(0, np.intp))

    @property
    def nodules(self) -> Organs:
        return self.organs[-1]

    @property
    def root_ids(self) -> np.ndarray:
        return np.concatenate([group.ids for group in self.orders])

    @property
    def length_mm(self) -> float:
        return round(sum(float(group.length_mm.sum()) for group in self.orders), 4)
