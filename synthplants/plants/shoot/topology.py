"""All the axes, nodes and leaves that a shoot will have at its full age, and when each appears. It has no sizes.

Everything is numbered here, before the age is looked at, so an organ keeps its id and its character as the plant grows.
"""

import heapq
from dataclasses import dataclass
from math import pi

import numpy as np

from synthplants.config.drawing import between, chance, draw, draw_each, scatter
from synthplants.plants.shoot.ranks import at_rank
from synthplants.plants.shoot.settings import ShootSettings

COTYLEDON_METAMER = 99  # as in Medicago
_METAMERS_PER_AXIS = 100
_LAG_IN_WHORL = 0.03  # phyllochrons from one leaf of a node to the next
_YOUNGEST = 0.35  # phyllochrons: a plant of only its first leaves is shown once they have opened
_BUDS_PER_NODE = 2
_BUDS_DRAWN = 127  # rows of chance that the buds of a plant take in turn


@dataclass(frozen=True)
class _Habit:
    moment: float = between(0, 1, "How far the plant is from its newest leaf to the next")
    first_azimuth: float = scatter(0.05, "Radians from +x to its first leaf")
    lean_azimuth: float = between(0, 2 * pi, "Where it leans, radians")
    clockwise: bool = chance(0.5, "Which way its spiral winds")


@dataclass(frozen=True)
class _Bud:
    luck: np.ndarray = between(0, 1, "It grows out if this is below `branches.chance`")
    delay: np.ndarray = between(0, 0.7, "Phyllochrons by which its leaves follow those of the main axis")
    turn: np.ndarray = scatter(0.45, "Radians that it sets out to the side of its leaf")
    size: np.ndarray = scatter(0.07, "Log of a factor on its size")
    angle: np.ndarray = scatter(0.25, "Log of a factor on its angles from the vertical")
    fertility: np.ndarray = between(0, 1, "It is fertile if this is below `heading.fertile`")


_HABIT, _BUD = _Habit(), _Bud()


@dataclass(frozen=True)
class Axis:
    """The main axis or a branch.

    Its nodes are the rows from `first_node` on, and have the ranks from `first_rank` on.
    """

    code: str  # of the leaf in whose axil it stands; empty for the main axis
    order: int
    bearer: int  # the node that it stands on; -1 for the main axis
    first_node: int
    first_rank: int
    azimuth: float  # the way that it leans, radians
    leaf_azimuth: float  # of its leaves, less their turns from rank to rank
    delay: float  # degree-days by which its leaves follow those of the main axis
    size: float
    spread: float  # factor on its angles from the vertical
    fertile: bool


@dataclass(frozen=True, eq=False)
class Topology:
    """Nodes go axis by axis from the base up, and leaves node by node. Times are degree-days since emergence."""

    axes: list[Axis]
    final_age: float
    heading_age: float | None  # when the last leaf appears, in a plant that heads
    rank_births: np.ndarray  # of the main axis's nodes, by rank from 0, and of one more
    node_axis: np.ndarray  # (m,), like the next four
    node_rank: np.ndarray
    node_number: np.ndarray  # along its own axis, from 1; 0 for the cotyledons'
    node_birth: np.ndarray
    node_azimuth: np.ndarray  # of its first leaf, radians
    node_leaves: np.ndarray
    leaf_node: np.ndarray  # (n,), like the rest
    leaf_place: np.ndarray  # in its whorl, from 0
    leaf_birth: np.ndarray

    def metamers(self, nodes: np.ndarray) -> np.ndarray:
        """4 for m4, 203 for the third node of the second branch to appear, and 99 for m0."""
        number = self.node_number[nodes]
        return np.where(number, _METAMERS_PER_AXIS * self.node_axis[nodes] + number, COTYLEDON_METAMER)

    def node_code(self, node: int) -> str:
        return _code(self.axes[self.node_axis[node]], self.node_number[node])

    def leaf_code(self, leaf: int) -> str:
        node = self.leaf_node[leaf]
        return self.node_code(node) + _letter(self.leaf_place[leaf], self.node_leaves[node])


def plan_shoot(drawn: ShootSettings, rng: np.random.Generator) -> Topology:
    habit, buds = draw(_HABIT, rng), draw_each(_BUD, rng, _BUDS_DRAWN)
    # These arrays are by rank, with the cotyledons at 0, and reach past the last leaf.
    ranks, zeros = np.arange(drawn.leaf_count + 2), np.zeros(drawn.leaf_count + 2)
    whorls = np.rint(at_rank(drawn.phyllotaxis.leaves_per_node, ranks) + zeros).astype(int)
    whorls[0] = drawn.cotyledon_count
    phyllochrons = at_rank(drawn.timing.phyllochron, ranks) + zeros
    first_rank = int(drawn.is_grass)
    births = phyllochrons.cumsum()
    births -= births[first_rank]
    turns = np.radians(at_rank(drawn.phyllotaxis.angle, ranks) + zeros)
    if not drawn.is_grass:
        turns[1] = pi / 2  # the first true leaves cross the cotyledons
    azimuths = turns.cumsum() * (-1 if habit.clockwise else 1)
    lags = _LAG_IN_WHORL * np.append(phyllochrons[1:], 0) * (ranks > 0)

    borne = whorls.cumsum()
    top_rank = int(borne.searchsorted(drawn.leaf_count))
    top_leaves = drawn.leaf_count - int(borne[top_rank] - whorls[top_rank])
    newest = births[top_rank] + (top_leaves - 1) * lags[top_rank]
    heads = drawn.heading.after_leaves is not None and drawn.leaf_count >= drawn.heading.after_leaves
    if heads:
        final_age = newest + max(drawn.heading.stage * drawn.heading.duration, 1e-3)
    else:
        following = newest + lags[top_rank] if top_leaves < whorls[top_rank] else births[top_rank + 1]
        earliest = max(newest, _YOUNGEST * following)
        final_age = earliest + habit.moment * (following - earliest)

    leaf_azimuth = habit.first_azimuth - azimuths[first_rank]
    axes = [Axis("", 0, -1, 0, first_rank, habit.lean_azimuth, leaf_azimuth, 0.0, 1.0, 1.0, True)]
    if drawn.branches.most:
        _add_branches(axes, drawn, buds, top_rank, whorls.tolist(), azimuths.tolist(), phyllochrons.tolist())

    columns = np.array([(axis.first_rank, axis.first_node, axis.delay, axis.leaf_azimuth) for axis in axes])
    node_axis = np.arange(len(axes)).repeat(top_rank + 1 - columns[:, 0].astype(int))
    lowest_rank, lowest_node, delay, turn = columns[node_axis].T
    along = np.arange(len(node_axis)) - lowest_node.astype(int)
    node_rank = along + lowest_rank.astype(int)
    node_birth, node_leaves = births[node_rank] + delay, whorls[node_rank]
    present = node_leaves.copy()
    present[top_rank - first_rank] = top_leaves
    leaf_node = np.arange(len(node_axis)).repeat(present)
    leaf_place = np.arange(len(leaf_node)) - (present.cumsum() - present)[leaf_node]
    return Topology(
        axes=axes,
        final_age=float(final_age),
        heading_age=float(newest) if heads else None,
        rank_births=births,
        node_axis=node_axis,
        node_rank=node_rank,
        node_number=np.where(node_axis, along + 1, node_rank),
        node_birth=node_birth,
        node_azimuth=azimuths[node_rank] + turn,
        node_leaves=node_leaves,
        leaf_node=leaf_node,
        leaf_place=leaf_place,
        leaf_birth=node_birth[leaf_node] + leaf_place * lags[node_rank[leaf_node]],
    )


def _add_branches(
    axes: list[Axis],
    drawn: ShootSettings,
    buds: _Bud,
    top_rank: int,
    whorls: list[int],
    azimuths: list[float],
    phyllochrons: list[float],
) -> None:
    """Lets buds grow out, the earliest first, until the plant has all that it may. The lists are by rank."""
    branches, uneven = drawn.branches, drawn.irregularity
    chances = (at_rank(branches.chance, np.arange(top_rank + 1)) + np.zeros(top_rank + 1)).tolist()
    waiting: list[tuple[int, int, int]] = []  # each bud's rank, its axis and its place in its whorl

    def set_buds(number: int) -> None:
        if axes[number].order < branches.orders:
            for rank in range(max(axes[number].first_rank, 1), top_rank - branches.lag + 1):
                for place in range(min(whorls[rank], _BUDS_PER_NODE)):
                    heapq.heappush(waiting, (rank, number, place))

    set_buds(0)
    tried = 0
    while waiting and len(axes) <= branches.most:
        rank, number, place = heapq.heappop(waiting)
        own, parent, tried = tried % _BUDS_DRAWN, axes[number], tried + 1
        if buds.luck[own] >= chances[rank]:
            continue
        place *= whorls[rank] // _BUDS_PER_NODE  # the two buds of a whorl are opposite
        along, first_rank = rank - parent.first_rank, rank + branches.lag
        azimuth = parent.leaf_azimuth + azimuths[rank] + 2 * pi * place / whorls[rank] + uneven * buds.turn[own]
        branch = Axis(
            code=_code(parent, along + 1 if number else rank) + _letter(place, whorls[rank]),
            order=parent.order + 1,
            bearer=parent.first_node + along,
            first_node=axes[-1].first_node + top_rank + 1 - axes[-1].first_rank,
            first_rank=first_rank,
            azimuth=azimuth,
            leaf_azimuth=azimuth + pi / 2 - azimuths[first_rank],  # its first leaf stands to the side
            delay=max(buds.delay[own] * phyllochrons[first_rank], parent.delay),
            size=parent.size * branches.size * np.exp(uneven * buds.size[own]),
            spread=np.exp(uneven * buds.angle[own]),
            fertile=buds.fertility[own] < drawn.heading.fertile,
        )
        axes.append(branch)
        set_buds(len(axes) - 1)


def _code(axis: Axis, number: int) -> str:
    return f"{axis.code}-{number}" if axis.code else f"m{number}"


def _letter(place: int, whorl: int) -> str:
    return chr(ord("a") + place) if whorl > 1 else ""
