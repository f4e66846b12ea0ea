"""The branching of a field-grown root system, as it lies spread out after washing."""

from dataclasses import dataclass, replace

import numpy as np

from synthplants.config.drawing import between, chance, draw_each, varies
from synthplants.plants.roots.paths import (
    Paths,
    angle_in_plane,
    drawn_into_locks,
    follow,
    in_plane,
    midpoints,
    wander,
)
from synthplants.plants.roots.system import RootOrder
from synthplants.plants.soybean.field.settings import FieldSettings
from synthplants.plants.soybean.timeline import spread

STEM_ID, TAPROOT_ID = 1, 2
# By order: steps in a path, a young root's diameter, and the distance over which its base tapers to that.
_STEPS = (96, 80, 12, 4)
_YOUNG_MM = (0.75, 0.5, 0.26, 0.21)
_TAPER_MM = (30.0, 45.0, 12.0, 5.0)
# Waves, as length in mm and height in radians when `kinks` is 1.
_TAPROOT_WAVES = ((140, 0.15), (40, 0.22), (15, 0.2))
_LATERAL_WAVES = ((150, 0.2), (45, 0.15))
_LOCK_WAVES = ((21, 0.15), (8, 0.14))
_SIDE_WAVES = ((22, 0.35), (5, 0.38))
_KINKS_PER_MM = 0.06  # sharp turns, where a tip met a stone or a clod
_BRANCHED_MM = 35.0  # mean distance of a lateral from the crown
_HANGING_MM = 190.0  # by about this length a lateral has turned to hang straight down
_BARE_TIP_MM = (8.0, 3.0, 10.0)  # by order: a root branches no nearer its tip
_THIRD_ORDER_SHARE = 0.4  # their length, of that of the second order


@dataclass(frozen=True)
class _Lateral:
    right: np.ndarray = chance(0.5, "Whether it falls to the right of the taproot")
    leaving: np.ndarray = between(0.7, 1.6, "Radians from the vertical at which it emerges")
    settled: np.ndarray = between(0, 1.4, "Radians that it turns towards, at a spread of 1")
    turning_mm: np.ndarray = varies("loguniform(3, 40)", "Length over which it turns")
    looseness: np.ndarray = between(0, 1, "It joins a wet lock if `matting` is above this")
    lift_mm: np.ndarray = between(-0.9, 0.9, "How far it lies behind the taproot's axis")


@dataclass(frozen=True)
class _SideRoot:
    right: np.ndarray = chance(0.5, "Which side of its parent it lies on")
    place: np.ndarray = between(0.02, 1, "Share of its parent's branched length at which it arises")
    leaving: np.ndarray = between(0.6, 1.75, "Radians from its parent at which it emerges")
    swept: np.ndarray = between(0, 1, "Share of that angle that water takes from it")
    rise: np.ndarray = between(-0.06, 0.06, "Slope out of the plane")


_LATERAL, _SIDE_ROOT = _Lateral(), _SideRoot()


def grown_roots(drawn: FieldSettings, rng: np.random.Generator) -> list[RootOrder]:
    """The taproot, the laterals and two orders of fine roots, at their full length."""
    taproot = _taproot(drawn, rng)
    laterals = _laterals(taproot, drawn, rng)
    second = _side_roots(laterals, int(laterals.ids[-1]) + 1, drawn.fine_root_mm, drawn, rng)
    next_id = int(laterals.ids[-1]) + 1 + len(second.ids)
    return [
        taproot,
        laterals,
        second,
        _side_roots(second, next_id, _THIRD_ORDER_SHARE * drawn.fine_root_mm, drawn, rng),
    ]


def younger(orders: list[RootOrder], progress: float) -> list[RootOrder]:
    """The same roots earlier on. Each emerges when its parent's tip passes it, and all finish together."""
    lengths = [progress * orders[0].length_mm]
    for parents, group in zip(orders, orders[1:], strict=False):
        parent = np.searchsorted(parents.ids, group.parent)
        share = (lengths[-1][parent] - group.position_mm) / (parents.length_mm[parent] - group.position_mm)
        lengths.append(group.length_mm * np.maximum(share, 0))
    return [_emerged(group, length) for group, length in zip(orders, lengths, strict=True)]


def _emerged(group: RootOrder, length_mm: np.ndarray) -> RootOrder:
    rows = np.flatnonzero(length_mm > 0)
    thickening = (group.base_mm - group.young_mm) * length_mm / group.length_mm
    return replace(
        group,
        rows=rows,
        ids=group.ids[rows],
        parent=group.parent[rows],
        position_mm=group.position_mm[rows],
        length_mm=length_mm[rows],
        base_mm=(group.young_mm + thickening)[rows],
        young_mm=group.young_mm[rows],
    )


def _taproot(drawn: FieldSettings, rng: np.random.Generator) -> RootOrder:
    length = np.array([drawn.taproot_mm])
    along = midpoints(length, _STEPS[0])
    angle = drawn.kinks * (wander(along, _TAPROOT_WAVES, rng) + _kinks(along, rng)) * np.minimum(along / 6, 1)
    paths = follow(np.zeros((1, 3)), in_plane(angle), length)
    crown, young = np.array([drawn.crown_mm]), np.array([min(_YOUNG_MM[0] * drawn.root_thickness, drawn.crown_mm)])
    return _order(0, paths, TAPROOT_ID, np.zeros(1, int), np.full(1, np.nan), crown, young)


def _laterals(taproot: RootOrder, drawn: FieldSettings, rng: np.random.Generator) -> RootOrder:
    count, pose = drawn.laterals, draw_each(_LATERAL, rng, drawn.laterals)
    position = np.sort(1 + rng.gamma(1.6, _BRANCHED_MM / 1.6, count) % (drawn.taproot_mm - _BARE_TIP_MM[0]))
    depth = position / drawn.taproot_mm
    length = drawn.lateral_mm * spread(rng, 0.5, count) * (1 - 0.85 * depth)
    along = midpoints(length, _STEPS[1])
    start = taproot.paths.points_at(np.zeros(count, np.intp), position)

    settled = (drawn.spread * pose.settled * (1 - 0.6 * depth))[:, None] * np.exp(-np.square(along / _HANGING_MM))
    angle = settled + (pose.leaving[:, None] - settled) * np.exp(-along / pose.turning_mm[:, None])
    angle = np.where(pose.right, 1, -1)[:, None] * angle + drawn.kinks * wander(along, _LATERAL_WAVES, rng)
    apart = follow(start, in_plane(angle), length)
    locked = drawn_into_locks(apart, position, pose.right, pose.looseness < drawn.matting, rng)
    heading = in_plane(angle_in_plane(locked) + drawn.kinks * (wander(along, _LOCK_WAVES, rng) + _kinks(along, rng)))
    heading[..., 1] = pose.lift_mm[:, None] / 5 * np.exp(-along / 5)

    young = _YOUNG_MM[1] * drawn.root_thickness * spread(rng, 0.25, count)
    base = young * (1 + length / 190 * spread(rng, 0.5, count))
    return _order(1, follow(start, heading, length), TAPROOT_ID + 1, np.full(count, TAPROOT_ID), position, base, young)


def _side_roots(
    parents: RootOrder, first_id: int, mean_mm: float, drawn: FieldSettings, rng: np.random.Generator
) -> RootOrder:
    """Some parents are bushy and others nearly bare; some bear long side roots and others stubs."""
    order = parents.order + 1
    branched = np.maximum(parents.length_mm - _BARE_TIP_MM[parents.order], 0)
    counts = rng.poisson(drawn.fine_roots / 10 * branched * spread(rng, 0.5, len(branched)))
    parent = np.repeat(parents.rows, counts)
    pose = draw_each(_SIDE_ROOT, rng, len(parent))
    position = pose.place * branched[parent]
    vigour = spread(rng, 0.35, len(branched))[parent] * spread(rng, 0.7, len(parent))
    length = mean_mm * vigour * (1.25 - 0.5 * pose.place)
    along = midpoints(length, _STEPS[order])
    start, axis = parents.paths.at(parent, position)

    off_parent = np.where(pose.right, pose.leaving, -pose.leaving)[:, None]
    off_parent = off_parent * (1 - pose.swept[:, None] * along / (along + 4))
    bends = wander(along, _SIDE_WAVES, rng) + 0.2 * rng.standard_normal(along.shape, np.float32)
    heading = in_plane(angle_in_plane(axis)[:, None] + off_parent + drawn.kinks * bends)
    heading[..., 1] = (pose.rise / (1 + length / 20))[:, None]

    young = _YOUNG_MM[order] * drawn.root_thickness * spread(rng, 0.22, len(parent))
    young = np.minimum(young, parents.young_mm[parent])
    paths = follow(start, heading, length)
    return _order(order, paths, first_id, parents.ids[parent], position, young * (1.15 + length / 50), young)


def _kinks(along: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Radians (n, K): a root is pushed aside for one step, and comes most of the way back in the next."""
    step_mm = 2 * along[:, :1]
    pushed = (rng.random(along.shape) < _KINKS_PER_MM * step_mm) * rng.uniform(-0.8, 0.8, along.shape)
    return pushed - 0.6 * np.roll(pushed, 1, axis=1)


def _order(
    order: int,
    paths: Paths,
    first_id: int,
    parent: np.ndarray,
    position_mm: np.ndarray,
    base_mm: np.ndarray,
    young_mm: np.ndarray,
) -> RootOrder:
    rows = np.arange(len(parent))
    return RootOrder(
        order, paths, rows, first_id + rows, parent, position_mm, paths.length_mm, base_mm, young_mm, _TAPER_MM[order]
    )
