"""Where a seedling's roots arise, the paths that they follow, and how long they are on each day."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, chance, draw_each, scatter
from synthplants.core.limits import MAX_ORGAN_ID
from synthplants.errors import ConfigError
from synthplants.plants.roots.paths import Paths, angle_in_plane, follow, in_plane, midpoints, wander
from synthplants.plants.roots.system import RootOrder
from synthplants.plants.seedling_roots.settings import SeedlingSettings

SEED_ID = 1
SHOOT_ID = 2
FIRST_ROOT_ID = 3

_STEPS_BY_ORDER = (96, 40, 10)
_TAPER_MM_BY_ORDER = (12.0, 8.0, 3.0)
_BASE_THICKENING = 1.25  # a root's diameter where it starts, over that further down
# Waves, as length in mm and height in radians at a setting of 1.
_LONG_BENDS = ((150, 0.16), (55, 0.12), (24, 0.06))
_SHORT_BENDS = ((13, 0.2), (7, 0.2))
_STRAIGHT_MM = 2.0  # a root bends little within this length of where it starts
_LATERAL_GRAVITROPISM = 0.6  # laterals turn down more slowly than their parents, by this factor
_LATEST_SEMINAL_DAY = 1.6
_SHORTEST_MM = 0.2  # a shorter root is still within its parent


@dataclass(frozen=True)
class _Root:
    """How one root differs from the others of its order."""

    vigour: np.ndarray = scatter(1, "Its growth rate and thickness, in standard deviations")
    delay: np.ndarray = between(0.7, 1.5, "Factor on the wait before it emerges")
    angle: np.ndarray = scatter(0.22, "Radians added to the angle at which it emerges")
    gravitropism: np.ndarray = scatter(0.5, "Logarithm of a factor on the length over which it turns down")
    to_the_right: np.ndarray = chance(0.5, "The side of its parent on which a lateral emerges")
    place: np.ndarray = between(0, 1, "Where a lateral emerges, as a share of its parent's branching zone")
    depth: np.ndarray = between(-0.5, 0.5, "How far it lies behind the others, in its own diameters")
    turn: np.ndarray = scatter(0.35, "Radians of one sharp turn, as where its tip met an obstacle")
    turn_place: np.ndarray = between(0, 1.5, "Where that is, as a share of its length; above 1 there is none")


_ROOT = _Root()


@dataclass(frozen=True, eq=False)
class Course:
    """The whole life of the n roots of one order that have emerged by the drawn day. Arrays are (n,).

    parent: ids. position_mm: along the parent. A root lengthens evenly from the day on which it `emerges`.
    """

    order: int
    paths: Paths
    ids: np.ndarray
    parent: np.ndarray
    position_mm: np.ndarray
    emerges: np.ndarray
    mm_per_day: np.ndarray
    diameter_mm: np.ndarray

    def on(self, day: float) -> RootOrder:
        length = self.mm_per_day * (day - self.emerges)
        if self.order == 0:  # the primary root shows from the start
            length[0] = max(length[0], _SHORTEST_MM)
        rows = np.flatnonzero(length >= _SHORTEST_MM)
        return RootOrder(
            self.order,
            self.paths,
            rows,
            ids=self.ids[rows],
            parent=self.parent[rows],
            position_mm=self.position_mm[rows],
            length_mm=length[rows],
            base_mm=_BASE_THICKENING * self.diameter_mm[rows],
            young_mm=self.diameter_mm[rows],
            taper_mm=_TAPER_MM_BY_ORDER[self.order],
        )


def draw_courses(drawn: SeedlingSettings, rng: np.random.Generator) -> tuple[Course, Course, Course]:
    """The roots that leave the seed, their laterals, and the laterals of those."""
    axes = _from_the_seed(drawn, rng)
    laterals = _branches(axes, drawn.laterals_per_cm, FIRST_ROOT_ID + len(axes.ids), drawn, rng)
    fine = _branches(laterals, drawn.fine_roots_per_cm, FIRST_ROOT_ID + len(axes.ids) + len(laterals.ids), drawn, rng)
    return axes, laterals, fine


def _from_the_seed(drawn: SeedlingSettings, rng: np.random.Generator) -> Course:
    """The primary root, then the seminal roots in pairs, each pair later and wider than the one before."""
    count = 1 + drawn.seminal_roots
    own, number = draw_each(_ROOT, rng, count), np.arange(count)
    outwards = np.ceil(number / 2) / max(np.ceil(drawn.seminal_roots / 2), 1)
    side = np.where((number % 2 == 1) == own.to_the_right[0], 1, -1)
    leaving = side * outwards * np.radians(drawn.seminal_angle) + own.angle
    emerges = _LATEST_SEMINAL_DAY * outwards**2 * own.delay / 1.5
    rate = drawn.growth_mm_per_day * np.exp(0.15 * own.vigour * (number > 0))
    diameter = drawn.diameter_mm * np.exp(0.12 * own.vigour * (number > 0))
    paths = _paths(0, np.zeros((count, 3)), leaving, rate * (drawn.day - emerges), diameter, own, drawn, rng)
    return Course(
        0, paths, FIRST_ROOT_ID + number, np.zeros(count, int), np.full(count, np.nan), emerges, rate, diameter
    )


def _branches(
    parents: Course, per_cm: float, first_id: int, drawn: SeedlingSettings, rng: np.random.Generator
) -> Course:
    """Laterals emerge behind a parent's tip, in the order in which the tip passed their places, give or take."""
    zone_mm = np.maximum(parents.mm_per_day * (drawn.day - parents.emerges - drawn.lateral_delay_days), 0)
    bearer = np.repeat(np.arange(len(zone_mm)), rng.poisson(per_cm / 10 * zone_mm))
    if first_id + len(bearer) > MAX_ORGAN_ID:
        raise ConfigError(
            f"The seedling would have more than {MAX_ORGAN_ID:,} roots. "
            "Lower plant.day, plant.laterals_per_cm or plant.fine_roots_per_cm."
        )
    own = draw_each(_ROOT, rng, len(bearer))
    position = np.maximum(own.place * zone_mm[bearer], _SHORTEST_MM)
    position = position[np.lexsort((position, bearer))]
    emerges = parents.emerges[bearer] + position / parents.mm_per_day[bearer] + drawn.lateral_delay_days * own.delay
    rate = parents.mm_per_day[bearer] * np.minimum(drawn.lateral_growth * np.exp(0.55 * own.vigour), 1.5)
    diameter = parents.diameter_mm[bearer] * np.minimum(drawn.lateral_thickness * np.exp(0.15 * own.vigour), 1)
    start, axis = parents.paths.at(bearer, position)
    leaving = angle_in_plane(axis) + np.where(own.to_the_right, 1, -1) * (np.radians(drawn.lateral_angle) + own.angle)
    leaving = (leaving + np.pi) % (2 * np.pi) - np.pi  # so that it turns down the shorter way
    order = parents.order + 1
    paths = _paths(order, start, leaving, rate * (drawn.day - emerges), diameter, own, drawn, rng)
    return Course(
        order, paths, first_id + np.arange(len(bearer)), parents.ids[bearer], position, emerges, rate, diameter
    )


def _paths(
    order: int,
    start: np.ndarray,
    leaving: np.ndarray,
    length_mm: np.ndarray,
    diameter_mm: np.ndarray,
    own: _Root,
    drawn: SeedlingSettings,
    rng: np.random.Generator,
) -> Paths:
    """Paths in the plane y = 0, from start (n, 3), at `leaving` (n,) radians from straight down."""
    length = np.maximum(length_mm, _SHORTEST_MM)
    along = midpoints(length, _STEPS_BY_ORDER[order])
    turning_mm = drawn.gravitropism_mm * np.exp(own.gravitropism) / _LATERAL_GRAVITROPISM**order
    bends = drawn.waviness * wander(along, _LONG_BENDS, rng) + drawn.kinks * wander(along, _SHORT_BENDS, rng)
    past_turn = along - (own.turn_place * length)[:, None]
    bends += drawn.waviness * own.turn[:, None] * (past_turn > 0) * np.exp(-np.abs(past_turn) / turning_mm[:, None])
    angle = leaving[:, None] * np.exp(-along / turning_mm[:, None]) + bends * np.minimum(along / _STRAIGHT_MM, 1)
    heading = in_plane(angle)
    # Each root settles at a depth of its own within its first steps, so that one of two that cross lies on top.
    settling_mm = np.maximum(_STRAIGHT_MM, length / _STEPS_BY_ORDER[order])[:, None]
    heading[..., 1] = (own.depth * diameter_mm)[:, None] / settling_mm * np.exp(-along / settling_mm)
    return follow(start, heading, length)
