"""The roots and nodules that an individual has on one day, with their labels."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from synthplants.core.plant import Organs
from synthplants.plants.soybean.nodules import ON_PRIMARY, Nodules
from synthplants.plants.soybean.paths import Paths, across
from synthplants.plants.soybean.root_paths import root_paths
from synthplants.plants.soybean.roots import FineRoots, Roots
from synthplants.plants.soybean.settings import SoybeanSettings
from synthplants.plants.soybean.tables import SIDES
from synthplants.plants.soybean.timeline import spread

PRIMARY_ID = 11  # after six leaves and four internodes
# By order: a young root's diameter, and the distance over which a thickened base tapers to it.
_YOUNG_MM = (0.85, 0.4, 0.22)
_TAPER_MM = (60.0, 45.0, 5.0)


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
    """orders: primary, laterals and fine roots. organs: a group for each of them, then the nodules.

    nodule_rows: for a seedling, the places of those nodules among all that could form.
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


def root_system(
    roots: Roots,
    fine: FineRoots,
    nodules: Nodules,
    nodule_mm: np.ndarray,
    collar_mm: float,
    day: float,
    drawn: SoybeanSettings,
    rng: np.random.Generator,
) -> RootSystem:
    """nodule_mm: each nodule's diameter, 0 if it is absent. collar_mm: the hypocotyl's diameter."""
    laid = drawn.pose == "laid"
    # Ids are dealt to all that day 16 could bring, fine roots last, so no organ's id depends on the day.
    sizes = (1, len(roots.side), len(nodule_mm), len(fine.lateral))
    primary_id, lateral_ids, nodule_ids, fine_ids = np.split(PRIMARY_ID + np.arange(sum(sizes)), np.cumsum(sizes)[:-1])
    around = laid_seats(len(nodule_mm), rng) if laid else rng.uniform(0, 2 * np.pi, len(nodule_mm))
    paths = root_paths(roots, fine, drawn, laid, rng)

    def emerged(order: int, ids: np.ndarray, parent: np.ndarray, position: np.ndarray, length: np.ndarray) -> RootOrder:
        young = _YOUNG_MM[order] * drawn.root_thickness * spread(rng, 0.2 if order else 0, len(ids))
        base = young * (1 + length / 240) if order else np.array([collar_mm])
        rows = np.flatnonzero(length > 0)
        return RootOrder(
            order,
            paths[order],
            rows,
            ids=ids[rows],
            parent=parent[rows],
            position_mm=position[rows],
            length_mm=length[rows],
            base_mm=base[rows],
            young_mm=np.minimum(young, base)[rows],
            taper_mm=_TAPER_MM[order],
        )

    orders = (
        emerged(0, primary_id, np.zeros(1, int), np.full(1, np.nan), np.array([roots.primary_length(day)])),
        emerged(1, lateral_ids, np.full(sizes[1], PRIMARY_ID), roots.position_mm, roots.lateral_lengths(day)),
        emerged(2, fine_ids, lateral_ids[fine.lateral], fine.position_mm, fine.lengths(day)),
    )
    nodule_organs = _nodule_organs(nodules, nodule_mm, nodule_ids, around, orders, day)
    return RootSystem(orders, (*_root_organs(orders, roots, fine), nodule_organs), np.flatnonzero(nodule_mm > 0))


def laid_seats(count: int, rng: np.random.Generator) -> np.ndarray:
    """Radians round a laid root, as `across` takes them: a nodule rolls to one side of it or stays on top."""
    rise = np.pi / 2 * rng.random(count) ** 1.5
    return np.where(rng.random(count) < 0.5, rise, np.pi - rise)


def _root_organs(orders: tuple[RootOrder, ...], roots: Roots, fine: FineRoots) -> list[Organs]:
    rows, fine_rows = orders[1].rows, orders[2].rows

    def lateral_codes(which: np.ndarray) -> list[str]:
        places = zip(*(column[which].tolist() for column in (roots.region, roots.segment, roots.side)), strict=True)
        return [f"{region + 1}.{segment + 1}{SIDES[side]}" for region, segment, side in places]

    def fine_codes() -> list[str]:
        bearers = fine.lateral[fine_rows]
        numbers = (fine_rows - np.searchsorted(fine.lateral, bearers) + 1).tolist()
        return [f"{code}-{number}" for code, number in zip(lateral_codes(bearers), numbers, strict=True)]

    codes: tuple[Any, ...] = (["P"], lambda: lateral_codes(rows), fine_codes)
    mapped = {
        "region": roots.region[rows] + 1,
        "segment": roots.segment[rows] + 1,
        "side": np.array(list(SIDES))[roots.side[rows]],
    }
    return [group.organs(codes[group.order], mapped if group.order == 1 else {}) for group in orders]


def _nodule_organs(
    nodules: Nodules,
    diameter_mm: np.ndarray,
    ids: np.ndarray,
    around: np.ndarray,
    orders: tuple[RootOrder, ...],
    day: float,
) -> Organs:
    shown = np.flatnonzero(diameter_mm > 0)
    lateral, position, diameter = nodules.lateral[shown], nodules.position_mm[shown], diameter_mm[shown]
    root_order = (lateral != ON_PRIMARY).astype(int)
    base, outwards, parent = np.empty((len(shown), 3)), np.empty((len(shown), 3)), np.empty(len(shown), int)
    for group in orders[:2]:
        borne = root_order == group.order
        rows = np.maximum(lateral[borne], 0)
        which = np.searchsorted(group.rows, rows)
        centre, tangent = group.paths.at(rows, position[borne])
        outwards[borne] = across(tangent, around[shown][borne])
        # It swells from the cortex, so part of it lies within the root.
        depth = group.diameters(which, position[borne]) / 2 - 0.25 * diameter[borne]
        base[borne], parent[borne] = centre + outwards[borne] * depth[:, None], group.ids[which]
    fields = {
        "diameter_mm": diameter,
        "age_days": day - nodules.appears[shown],
        "root_order": root_order,
        "region": nodules.region[shown] + 1,
        "position_mm": position,
    }
    tip = base + outwards * diameter[:, None]
    return Organs("nodule", ids[shown], parent, base, tip, lambda: [f"N{k + 1}" for k in shown.tolist()], fields)
