"""A shoot at one age: which of its phytomers are there, and how large and how old they are. It has no geometry."""

from dataclasses import dataclass
from math import pi
from typing import Any

import numpy as np

from synthplants.config.drawing import between, draw_each, scatter
from synthplants.plants.shoot.ranks import Ranked, at_rank
from synthplants.plants.shoot.settings import ShootSettings
from synthplants.plants.shoot.topology import Topology

EAR_OUT = 0.25  # the stage of heading by which the ear and its stalk are fully out
_HEALTHY_SHARE = 2 / 3  # of a leaf's life, before it starts to yellow
_COTYLEDON_EMERGENCE = 0.4  # a cotyledon's length when it appears, as a share of its final length
_COTYLEDON_EXPANSION = 1.6  # in phyllochrons
_FIRST_ON_BRANCH = 0.4  # share of its size that a branch's first leaf lacks; each next leaf lacks half as much
_YOUNG_STEM = 0.3  # a stem's width at a new node, as a share of its final width
# A plant draws this many rows of quirks whatever its size, and its leaves and nodes take them by their places. So a
# leaf keeps its character when a setting adds or removes other leaves. Both are primes, so that no two axes match.
_QUIRKS_DRAWN = 127
_QUIRKS_BETWEEN_AXES = 37
_SHORTEST_BASE_MM = 0.5  # an axis's first internode is never shorter, so that every leaf has one for a parent


@dataclass(frozen=True)
class LeafQuirks:
    """How one leaf differs from the rule. Those that scatter are for an irregularity of 1."""

    length: np.ndarray = scatter(0.07, "Log of a factor on its blade's length")
    width: np.ndarray = scatter(0.07, "Log of a factor on its width")
    petiole: np.ndarray = scatter(0.12, "Log of a factor on its petiole's length")
    lifespan: np.ndarray = scatter(0.08, "Log of a factor on its lifespan")
    azimuth: np.ndarray = scatter(1, "In units of `phyllotaxis.angle_sd`")
    insertion: np.ndarray = scatter(0.16, "Log of a factor on its angle from the stem")
    blade_pitch: np.ndarray = scatter(0.14, "Radians of a kink upwards where the blade meets the petiole")
    bank: np.ndarray = scatter(0.18, "Radians that the blade is rolled about its midrib")
    curvature: np.ndarray = scatter(0.24, "Log of a factor on its midrib's bend")
    bend_at: np.ndarray = scatter(0.1, "Shift of the place where that bend is sharpest")
    sway: np.ndarray = scatter(1, "In units of `pose.sway`")
    twist: np.ndarray = scatter(1, "In units of `pose.twist`")
    curl: np.ndarray = scatter(0.25, "Radians more that its margins roll down")
    wave: np.ndarray = scatter(0.25, "Log of a factor on its ripples")
    brightness: np.ndarray = scatter(0.05, "Log of a factor on its colour")
    warmth: np.ndarray = scatter(0.035, "Log of a factor on red, and against blue")
    phase: np.ndarray = between(0, 2 * pi, "Of its margin's ripples and unevenness")
    frailty: np.ndarray = between(0, 1, "It snaps if this is below `pose.breaks`")
    break_at: np.ndarray = between(0.25, 0.75, "Where it snaps, as a share of its length")
    scorch: np.ndarray = between(-0.6, 1, "Its share of `surface.dry_tips`; none below 0")
    browning: np.ndarray = between(-0.35, 0.35, "Shift of `surface.browning`")


@dataclass(frozen=True)
class _NodeQuirks:
    internode: np.ndarray = scatter(0.09, "Log of a factor on the internode below it, for an irregularity of 1")


_LEAF_QUIRKS, _NODE_QUIRKS = LeafQuirks(), _NodeQuirks()


@dataclass(frozen=True, eq=False)
class Leaves:
    """The n leaves that the plant bears now. Every array is (n,)."""

    rows: np.ndarray  # in the topology
    node: np.ndarray
    rank: np.ndarray
    cotyledons: int  # how many of the first rows are those
    size: np.ndarray  # factor on the sizes of its rank
    grown: np.ndarray  # share of its final length
    opened: np.ndarray  # 0 in its young pose, 1 in its grown one
    aged: np.ndarray  # share of its lifespan, up to 1
    senescence: np.ndarray  # 0 until it starts to yellow, 1 once it is dead
    blade_mm: np.ndarray
    petiole_mm: np.ndarray
    quirks: LeafQuirks

    def of(self, setting: Ranked, cotyledon: float | None = None) -> Any:
        """A setting's value for each leaf, or one number for all. cotyledon: the value for those, if it differs."""
        return _by_leaf(setting, self.rank, self.cotyledons, cotyledon)


@dataclass(frozen=True, eq=False)
class Phytomers:
    """The plant now. Arrays (m,) have a row for each node of the topology, those still to come too."""

    age: float
    stage: float  # of heading; 0 before it
    leaves: Leaves
    segment_mm: np.ndarray  # the stem that shows below each node's leaves; in a grass, from one collar to the next
    thickened: np.ndarray  # share of its final width that a broad-leaved plant's stem has at each node
    radius_mm: np.ndarray  # (axes,): at each axis's base

    @property
    def ripeness(self) -> float:
        """0 until the ear is out, and 1 when it is ripe."""
        return max(self.stage - EAR_OUT, 0) / (1 - EAR_OUT)


def develop(topology: Topology, drawn: ShootSettings, progress: float, rng: np.random.Generator) -> Phytomers:
    age = progress * topology.final_age
    axis_size = drawn.vigour * np.array([axis.size for axis in topology.axes])
    newest_rank = np.interp(age, topology.rank_births, np.arange(len(topology.rank_births)))
    heading_age = topology.final_age if topology.heading_age is None else topology.heading_age
    elapsed = (age - topology.node_birth) / at_rank(drawn.timing.expansion, topology.node_rank)
    thickened = _YOUNG_STEM + (1 - _YOUNG_STEM) * smoothstep(elapsed)
    thickened[0] = 1  # the hypocotyl follows `stem.width_mm` alone
    return Phytomers(
        age=age,
        stage=max(age - heading_age, 0) / drawn.heading.duration,
        leaves=_leaves(topology, drawn, age, axis_size, rng),
        segment_mm=_segments(topology, drawn, age, elapsed, axis_size, rng),
        thickened=thickened,
        radius_mm=at_rank(drawn.stem.width_mm, newest_rank) / 2 * axis_size,
    )


def smoothstep(share: Any) -> Any:
    share = np.minimum(np.maximum(share, 0), 1)
    return share * share * (3 - 2 * share)


def _leaves(
    topology: Topology, drawn: ShootSettings, age: float, axis_size: np.ndarray, rng: np.random.Generator
) -> Leaves:
    timing, uneven, cotyledons = drawn.timing, drawn.irregularity, drawn.cotyledon_count
    leaf_axis = topology.node_axis[topology.leaf_node]
    quirk_rows = _quirk_rows(leaf_axis, np.arange(len(leaf_axis)) - leaf_axis.searchsorted(leaf_axis))
    all_quirks = draw_each(_LEAF_QUIRKS, rng, _QUIRKS_DRAWN)
    rank, leaf_age = topology.node_rank[topology.leaf_node], age - topology.leaf_birth
    lifespan = _by_leaf(timing.lifespan, rank, cotyledons, drawn.cotyledons.lifespan)
    lifespan = lifespan * np.exp(uneven * all_quirks.lifespan[quirk_rows])
    borne = leaf_age >= 0
    if timing.shedding is not None:
        borne &= leaf_age < lifespan + timing.shedding
        borne[np.argmin(np.where(leaf_age >= 0, leaf_age, np.inf))] = True  # the youngest stays, so it is still a plant
    rows = np.flatnonzero(borne)
    quirk_rows = quirk_rows[rows]
    quirks = LeafQuirks(**{name: column[quirk_rows] for name, column in vars(all_quirks).items()})
    if len(rows) < len(borne):
        rank, leaf_age, lifespan, cotyledons = rank[rows], leaf_age[rows], lifespan[rows], int(borne[:cotyledons].sum())

    def of(setting: Ranked, cotyledon: float) -> Any:
        return _by_leaf(setting, rank, cotyledons, cotyledon)

    node = topology.leaf_node[rows]
    size = axis_size[topology.node_axis[node]]
    if len(axis_size) > 1:
        size *= 1 - _FIRST_ON_BRANCH * (topology.node_axis[node] > 0) * 0.5 ** (topology.node_number[node] - 1.0)
    first_phyllochron = topology.rank_births[1]
    elapsed = np.minimum(leaf_age / of(timing.expansion, _COTYLEDON_EXPANSION * first_phyllochron), 1)
    # A grass's leaf is already growing fast when its tip shows. A broad leaf starts slowly.
    expanded = 1 - (1 - elapsed) ** 1.5 if drawn.is_grass else 0.3 * elapsed + 0.7 * smoothstep(elapsed)
    emergence = of(timing.emergence, _COTYLEDON_EMERGENCE)
    grown = emergence + (1 - emergence) * expanded
    aged = np.minimum(leaf_age / lifespan, 1)
    petiole = 0.0 if drawn.is_grass else of(drawn.leaf.petiole_mm, drawn.cotyledons.petiole_mm)
    return Leaves(
        rows=rows,
        node=node,
        rank=rank,
        cotyledons=cotyledons,
        size=size,
        grown=grown,
        opened=smoothstep(leaf_age / of(timing.opening, 0.5 * first_phyllochron)),
        aged=aged,
        senescence=np.maximum(aged - _HEALTHY_SHARE, 0) / (1 - _HEALTHY_SHARE),
        blade_mm=of(drawn.leaf.length_mm, drawn.cotyledons.length_mm) * size * grown * np.exp(uneven * quirks.length),
        # A petiole lengthens later than its blade, so young leaves huddle at the tip of their axis.
        petiole_mm=petiole * size * grown**1.5 * np.exp(uneven * quirks.petiole),
        quirks=quirks,
    )


def _segments(
    topology: Topology,
    drawn: ShootSettings,
    age: float,
    elapsed: np.ndarray,
    axis_size: np.ndarray,
    rng: np.random.Generator,
) -> np.ndarray:
    """elapsed: (m,), each node's age over the time in which its leaves expand."""
    rank, axis, node_age = topology.node_rank, topology.node_axis, age - topology.node_birth
    quirk = draw_each(_NODE_QUIRKS, rng, _QUIRKS_DRAWN).internode[_quirk_rows(axis, topology.node_number)]
    size, first = axis_size[axis], [axis.first_node for axis in topology.axes]
    internode = at_rank(drawn.stem.internode_mm, rank) * size * np.exp(drawn.irregularity * quirk)
    if drawn.is_grass:
        # The sheath lengthens with the blade, and the internode after both. A collar shows once it passes the last.
        internode *= smoothstep(1.2 * elapsed - 0.5)
        node_height = internode.cumsum()
        node_height -= (node_height - internode)[first][axis]
        collar = node_height + at_rank(drawn.leaf.sheath_mm, rank) * size * (0.25 + 0.75 * smoothstep(elapsed))
        apart = axis * (collar.max() + 1)  # keeps each axis's running maximum to itself
        collar = np.maximum.accumulate(collar * (node_age >= 0) + apart) - apart
        segment = collar.copy()
        segment[1:] -= collar[:-1]
        segment[first] = collar[first]
    else:
        segment = internode * (0.04 + 0.96 * smoothstep(elapsed))
        segment[0] = drawn.cotyledons.height_mm * drawn.vigour * (0.4 + 0.6 * smoothstep(age / topology.rank_births[1]))
    segment[first] = np.maximum(segment[first], _SHORTEST_BASE_MM)
    return np.where((node_age >= 0) & (segment > 1e-6), segment, 0)


def _quirk_rows(axis: np.ndarray, number_on_axis: np.ndarray) -> np.ndarray:
    return (_QUIRKS_BETWEEN_AXES * axis + number_on_axis) % _QUIRKS_DRAWN


def _by_leaf(setting: Ranked, rank: np.ndarray, cotyledons: int, cotyledon: float | None) -> Any:
    values = at_rank(setting, rank)
    if cotyledons and cotyledon is not None:
        values = values + np.zeros(len(rank))
        values[:cotyledons] = cotyledon
    return values
