"""Nodules of a field-grown root: large ones that crowd the crown, and smaller ones in runs along other roots."""

import numpy as np

from synthplants.core.plant import Organs
from synthplants.plants.roots.paths import across
from synthplants.plants.roots.system import RootOrder
from synthplants.plants.soybean.field.settings import FieldSettings
from synthplants.plants.soybean.root_system import laid_seats
from synthplants.plants.soybean.timeline import spread

_CROWN_CLUSTERS, _CROWN_REACH, _CROWN_CLUSTER_MM = 3, (0.03, 0.4), 4.0  # reach: shares of the taproot's length
_NODULES_A_RUN, _RUN_MM = 1.7, 4.0
_SHARE_ON_FINE_ROOTS = 0.15
_LEAST_OVER_ROOT = 1.35  # a smaller swelling of a thin root could not be told from the root
_CLOSEST = 0.75  # neighbours press together until their centres are this share of their radii's sum apart
_SUNK = 0.22  # share of its diameter that lies within the root


def field_nodules(
    grown: list[RootOrder], now: list[RootOrder], drawn: FieldSettings, rng: np.random.Generator
) -> Organs:
    """grown: the roots at their full length. now: the same on the day shown."""
    on_fine = round(_SHARE_ON_FINE_ROOTS * drawn.nodules) if len(grown[2].ids) else 0
    sites = (
        _crown_sites(grown[0], drawn, rng),
        _sites_in_runs(grown[1], drawn.nodules - on_fine, drawn.nodule_mm, rng),
        _sites_in_runs(grown[2], on_fine, 0.8 * drawn.nodule_mm, rng),
    )
    seated = [_seat(*each, rng) for each in zip(grown, now, sites, strict=False)]
    order = np.repeat(np.arange(len(sites)), [len(rows) for rows, _, _ in sites])
    parent, position, full_mm, maturity, surface, outwards = map(np.concatenate, zip(*seated, strict=True))

    has_room = _have_room(surface + outwards * ((0.5 - _SUNK) * full_mm)[:, None], full_mm)
    shown = np.flatnonzero(has_room & (maturity > 0))
    diameter, outwards = (full_mm * np.sqrt(np.maximum(maturity, 0)))[shown], outwards[shown]
    base = surface[shown] - outwards * (_SUNK * diameter)[:, None]
    first_id = 1 + max(int(group.ids.max(initial=0)) for group in grown)
    fields = {"diameter_mm": diameter, "root_order": order[shown], "position_mm": position[shown]}
    tip = base + outwards * diameter[:, None]
    return Organs("nodule", first_id + shown, parent[shown], base, tip, lambda: [f"N{k + 1}" for k in shown], fields)


def _crown_sites(taproot: RootOrder, drawn: FieldSettings, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    """Each nodule's row among the roots, its position and its full diameter."""
    count, length = drawn.crown_nodules, taproot.length_mm[0]
    clusters = length * rng.uniform(*_CROWN_REACH, _CROWN_CLUSTERS)
    position = clusters[rng.integers(0, _CROWN_CLUSTERS, count)] + _CROWN_CLUSTER_MM * rng.standard_normal(count)
    diameter = drawn.crown_nodule_mm * spread(rng, 0.3, count)
    return np.zeros(count, np.intp), np.clip(np.abs(position), 0.5, 0.95 * length), diameter


def _sites_in_runs(roots: RootOrder, count: int, mean_mm: float, rng: np.random.Generator) -> tuple[np.ndarray, ...]:
    """The same for roots that met rhizobia here and there. Nodules near a root's base are older and larger."""
    if not count:
        return np.zeros(0, np.intp), np.zeros(0), np.zeros(0)
    runs = max(round(count / _NODULES_A_RUN), 1)
    appeal = np.cumsum(roots.length_mm**1.5 * spread(rng, 0.6, len(roots.ids)))
    bearer, place = np.searchsorted(appeal, appeal[-1] * rng.random(runs)), 0.92 * rng.random(runs)
    run = rng.integers(0, runs, count)
    rows, length = bearer[run], roots.length_mm[bearer[run]]
    position = np.clip(place[run] * length + _RUN_MM * rng.standard_normal(count), 0.04 * length, 0.95 * length)
    diameter = mean_mm * spread(rng, 0.27, count) * (1.15 - 0.35 * position / length)
    return rows, position, np.maximum(diameter, _LEAST_OVER_ROOT * roots.diameters(rows, position))


def _seat(
    grown: RootOrder, now: RootOrder, sites: tuple[np.ndarray, ...], rng: np.random.Generator
) -> tuple[np.ndarray, ...]:
    """Parent, position, full diameter, maturity (up to 1), the point of the grown root's surface and its normal."""
    rows, position, diameter = sites
    centre, tangent = grown.paths.at(rows, position)
    outwards = across(tangent, laid_seats(len(rows), rng))
    length_now = np.zeros(len(grown.ids))
    length_now[now.rows] = now.length_mm
    maturity = (length_now[rows] - position) / (grown.length_mm[rows] - position)
    surface = centre + outwards * grown.diameters(rows, position)[:, None] / 2
    return grown.ids[rows], position, diameter, maturity, surface, outwards


def _have_room(centres: np.ndarray, diameters: np.ndarray) -> np.ndarray:
    """bool (n,): false for a nodule that would lie largely within an earlier one that has room."""
    squares = np.square(centres).sum(axis=1)
    apart_squared = squares[:, None] + squares - 2 * centres @ centres.T
    too_close = apart_squared < np.square(_CLOSEST / 2 * (diameters[:, None] + diameters))
    room = np.ones(len(centres), bool)
    for earlier, later in np.argwhere(too_close).tolist():
        if earlier < later and room[earlier]:
            room[later] = False
    return room
