"""When each leaf of a rosette appears, where it points and how large it is."""

from dataclasses import dataclass
from math import pi, radians

import numpy as np

from synthplants.config.drawing import between, draw, draw_rows, scatter, varies
from synthplants.core.records import Triple, as_one_row, blank_rows
from synthplants.plants.rosette.settings import RosetteSettings
from synthplants.runtime.jit import in_place_kernel, inlined, least, most, subroutine

COTYLEDONS = 2
_COTYLEDON_LEAD = 1.6  # plastochrons from the cotyledons to the first true leaf
_LATE_PLASTOCHRON = 0.45  # leaves come faster as the plant ages (12 against 30 degree-days in Chew et al.)
_JUVENILE_RANK = 1.8  # the first pair are alike; later leaves grow larger with each rank
_LATE_GROWTH_TIME = 6.0  # plastochrons in which a blade makes up 63% of its `late_growth`
_WITHERING_AGES = (2.0, 4.0)  # plastochrons: from about the fourth leaf to the seventh
_LARGEST_SWING = radians(70)  # how far a leaf may leave its place to lie on another


@dataclass
class Leaf:
    """A row of a rosette's table of leaves, oldest first. Later stages fill in the last six."""

    rank: int  # 0 for cotyledons, then from 1
    birth: float  # the plant's age when it appears, in plastochrons
    azimuth: float  # radians
    blade_mm: float
    petiole_mm: float
    grown: float  # 0 to 1: how much of its first, quick growth is done
    expanded: float  # share of its final length that its slow, late growth has reached
    adult: float  # 0 for the first leaves, 1 from the largest rank on
    withered: float  # 0 to 1
    downhill: float  # -1 to 1: how far the plant leans the leaf's way
    stalk_mm: float  # the petiole's width
    inclination: float  # radians, at the petiole's base
    petiole_color: Triple
    crown_color: Triple  # of the petiole where it leaves the centre
    yellow_from: float  # share of the blade's length beyond which it has yellowed; 1 if it has not
    dead_from: float  # the same for where it has withered brown


@dataclass(frozen=True)
class _History:
    moment: float = between(0, 1, "How far the plant is from its newest leaf to the next")
    first_azimuth: float = between(0, 2 * pi, "Of the first cotyledon, radians")
    cotyledon_skew: float = scatter(0.1, "Radians that the cotyledons are from opposite")
    pair_skew: float = scatter(0.1, "Radians that the first pair is from crossing them squarely")
    lean_azimuth: float = between(0, 2 * pi, "Where the plant leans, radians")
    stacking_luck: float = between(0, 1, "A leaf lies on another if this is below `stacking`")
    stacking_miss: float = varies("triangular(-0.27, 0, 0.27)", "Radians by which it misses")


@dataclass(frozen=True)
class _LeafHistory:
    blade: float = scatter(0.07, "Log of a factor on the blade's length")
    petiole: float = scatter(0.12, "Log of a factor on the petiole's")
    withering_luck: float = between(0, 1, "A cotyledon withers if this is below `withering`")
    withering_end: float = between(0.55, 1, "How far it then withers")


_HISTORY, _LEAF_HISTORY = _History(), _LeafHistory()


def spiral(count: int, divergence: float, sd: float, rng: np.random.Generator) -> np.ndarray:
    """(count,) turns in radians from each leaf to the next, from a mean and sd in degrees."""
    return np.radians(divergence + sd * rng.standard_normal(count))


def develop(drawn: RosetteSettings, rng: np.random.Generator, progress: float) -> tuple[np.ndarray, float]:
    """The rows of `Leaf` that have appeared at a share of the plant's age, and that age in plastochrons.

    Every leaf that the plant will have is worked out, so each keeps its character as the plant grows.
    """
    count = drawn.leaf_count
    history, own = as_one_row(draw(_HISTORY, rng)), draw_rows(_LEAF_HISTORY, rng, count)
    turns = spiral(count + 4, drawn.divergence, drawn.divergence_sd, rng)
    leaves = blank_rows(Leaf, count)
    appeared, age = _develop(drawn.row, history, own, turns, progress, leaves)
    return leaves[:appeared], age


@in_place_kernel
def _develop(
    settings: np.ndarray, histories: np.ndarray, own: np.ndarray, turns: np.ndarray, progress: float, leaves: np.ndarray
) -> tuple[int, float]:
    drawn: RosetteSettings = settings[0]
    history: _History = histories[0]
    last_age = _births(drawn, history.moment, leaves)
    _phyllotaxis(drawn, history, turns, leaves)
    if history.stacking_luck < drawn.stacking * drawn.unruliness:
        _expand(drawn, own, last_age, leaves)
        _stack_one_leaf(leaves, history.stacking_miss)

    age = progress * last_age
    _expand(drawn, own, age, leaves)
    first, last = _WITHERING_AGES
    for i in range(COTYLEDONS):
        if own[i].withering_luck < drawn.withering:
            leaves[i].withered = own[i].withering_end * least(most((age - first) / (last - first), 0), 1)
    appeared = 0
    while appeared < len(leaves) and leaves[appeared].birth <= age:
        appeared += 1
    return appeared, age


@inlined
def _births(drawn: RosetteSettings, moment: float, leaves: np.ndarray) -> float:
    """Sets each leaf's rank and birth. Gives the plant's last age, which comes before one more leaf would."""
    birth = 0.0  # of the next leaf
    for i in range(len(leaves)):
        leaf = leaves[i]
        leaf.rank, leaf.birth = most(i - 1, 0), birth
        leaf.adult = least(most(leaf.rank - _JUVENILE_RANK, 0) / (drawn.largest_rank - _JUVENILE_RANK), 1)
        next_rank = i
        if next_rank == 1:
            birth += _COTYLEDON_LEAD
        elif next_rank == 2:
            birth += drawn.pair_lag
        elif next_rank > 2:
            birth += _LATE_PLASTOCHRON + (1 - _LATE_PLASTOCHRON) / (1 + (next_rank / 6) ** 3)
    earliest = most(leaves[-1].birth, 0.5 * _COTYLEDON_LEAD)  # not before the cotyledons have opened
    return earliest + moment * (birth - earliest)


@inlined
def _phyllotaxis(drawn: RosetteSettings, history: _History, turns: np.ndarray, leaves: np.ndarray) -> None:
    """The cotyledons are opposite, the first pair crosses them, and a spiral follows. Then the plant leans."""
    turns[0] = history.first_azimuth
    turns[1] = pi + history.cotyledon_skew * drawn.irregularity
    turns[2] = pi / 2 + history.pair_skew * drawn.irregularity
    turns[3] = radians(drawn.pair_angle)
    turns[4] += drawn.second_pair * drawn.unruliness * (pi / 2 - turns[4])
    turns[5] += drawn.second_pair * drawn.unruliness * (pi - turns[5])
    azimuth, lean = 0.0, drawn.lean * drawn.unruliness
    for i in range(len(leaves)):
        azimuth += drawn.winding * turns[i]
        leaves[i].downhill = lean * np.cos(history.lean_azimuth - azimuth)
        leaves[i].azimuth = azimuth + lean * np.sin(history.lean_azimuth - azimuth)


@subroutine
def _expand(drawn: RosetteSettings, own: np.ndarray, age: float, leaves: np.ndarray) -> None:
    """Sets how far each leaf has grown at this age of the plant, and its lengths."""
    for i in range(len(leaves)):
        leaf = leaves[i]
        leaf_age = most(age - leaf.birth, 0)
        if i < COTYLEDONS:
            inequality = drawn.cotyledon_inequality * (1 - 2 * i)
            final = drawn.cotyledon_mm * (1 - 0.25 * drawn.dwarfing) * (1 + inequality)
            to_go, petiole_to_go, rate, delay, leaf.expanded = 1.5, 1.5, 1.6 * drawn.growth_rate, 0.0, 1.0
            # Their petioles go on lengthening under the first leaves.
            petiole_share = drawn.cotyledon_petiole * (1 - 0.7 * np.exp(-leaf_age / 2.5))
        else:
            final = drawn.first_leaf_mm + (drawn.largest_leaf_mm - drawn.first_leaf_mm) * leaf.adult
            final *= 1 - drawn.dwarfing * (0.4 + 0.3 * leaf.adult)  # a dwarf's later leaves are hardly larger
            late, emergence = (
                drawn.late_growth * leaf.adult,
                drawn.emergence_mm * (1 + drawn.emergence_gain * leaf.adult),
            )
            to_go = most(final * (1 - late) / emergence - 1, 0)  # logistic growth from the size at emergence
            petiole_to_go, delay = most(final / drawn.emergence_mm - 1, 0), drawn.petiole_delay * leaf.adult
            # Old leaves go on growing slowly, so a rosette has a ring of leaves of nearly one size.
            leaf.expanded = 1 - late * np.exp(-leaf_age / _LATE_GROWTH_TIME)
            final *= leaf.expanded
            rate, petiole_share = drawn.growth_rate * (1.3 - 0.3 * leaf.adult), drawn.petiole
            if leaf.rank == 1:  # in brassicas and tobacco the second leaf overtakes the first
                final *= 1 - drawn.first_leaf_shortfall
                to_go = most((to_go + 1) * (1 - drawn.first_leaf_shortfall) - 1, 0)
                petiole_share *= 1 - drawn.first_leaf_shortfall
        petiole_share *= drawn.habit * (1 + 0.9 * drawn.dwarfing)  # a dwarf's blades are stunted more than its petioles
        leaf.grown = 1 / (1 + to_go * np.exp(-rate * leaf_age))
        leaf.blade_mm = final * leaf.grown * drawn.vigour * np.exp(own[i].blade * drawn.irregularity)
        # A petiole lengthens later than its blade, so young leaves huddle at the centre.
        petiole_grown = 1 / (1 + petiole_to_go * np.exp(-rate * (leaf_age - delay)))
        lengthened = 0.12 * petiole_grown / leaf.grown + 0.88 * petiole_grown**1.2
        leaf.petiole_mm = leaf.blade_mm * petiole_share * lengthened * np.exp(own[i].petiole * drawn.irregularity)


@inlined
def _stack_one_leaf(leaves: np.ndarray, miss: float) -> None:
    """Swings the leaf that best matches a near and older one in length onto it, leaving a crescent."""
    least_mismatch, chosen, turn = np.inf, 0, 0.0
    for i in range(len(leaves)):
        for j in range(i):
            younger, older = leaves[i], leaves[j]
            swing = (older.azimuth - younger.azimuth + pi) % (2 * pi) - pi
            ratio = (younger.blade_mm + younger.petiole_mm) / (older.blade_mm + older.petiole_mm)
            mismatch = abs(np.log(ratio / 0.9)) + 0.1 * abs(swing)
            if abs(swing) <= _LARGEST_SWING and mismatch < least_mismatch:
                least_mismatch, chosen, turn = mismatch, i, swing + miss
    leaves[chosen].azimuth += turn
