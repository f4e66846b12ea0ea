"""The roots and nodules that an individual has on one day, with their labels."""

from typing import Any

import numpy as np

from synthplants.core.plant import Organs
from synthplants.plants.roots.paths import across
from synthplants.plants.roots.system import RootOrder, RootSystem
from synthplants.plants.soybean.nodules import ON_PRIMARY, Nodules
from synthplants.plants.soybean.root_paths import root_paths
from synthplants.plants.soybean.roots import FineRoots, Roots
from synthplants.plants.soybean.settings import SoybeanSettings
from synthplants.plants.soybean.tables import SIDES
from synthplants.plants.soybean.timeline import spread

PRIMARY_ID = 11  # after six leaves and four internodes
# By order: a young root's diameter, and the distance over which a thickened base tapers to it.
_YOUNG_MM = (0.85, 0.4, 0.22)
_TAPER_MM = (60.0, 45.0, 5.0)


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
