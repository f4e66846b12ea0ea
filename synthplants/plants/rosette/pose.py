"""How each leaf is held: its petiole's arc, and the bends of its blade."""

from dataclasses import dataclass
from math import radians

import numpy as np

from synthplants.config.drawing import between, draw_rows, scatter
from synthplants.organs import pose
from synthplants.plants.rosette.development import Leaf
from synthplants.plants.rosette.settings import RosetteSettings
from synthplants.runtime.jit import in_place_kernel, inlined, least, most

STEEPEST = radians(85)
PETIOLE_POINTS = 4
_JOINT_OVERLAP = 0.3  # in widths of the blade's base, so that no gap shows where the blade begins
_FLATTEST = radians(1)
_INTERNODE = 0.22  # in lengths of a new blade
_STEEPER_BY_RANK = radians(0.7)
_PETIOLE_DROOP = 0.35  # share of its inclination that a petiole loses along its length
_FULL_LEAN = radians(30)  # tilt of the crown at `lean=1`


@dataclass(frozen=True)
class _LeafPose:
    """How one leaf differs from the rule. Angles are in radians, for an irregularity of 1."""

    inclination: float = scatter(1, "In units of `inclination_sd`")
    petiole_sway: float = scatter(1, "In units of `sway_sd`")
    rise: float = scatter(1, "Its size is how far a cotyledon stands up, in units of `cotyledon_rise`")
    bank: float = scatter(0.6, "Of the whole blade about its midrib, in units of `twist`")
    twist: float = scatter(1, "From its base to its tip, in the same units")
    blade_pitch: float = scatter(0.1, "Kink upwards where the blade meets the petiole")
    blade_turn: float = scatter(0.07, "Kink sideways there")
    droop: float = scatter(0.18, "Added to the blade's droop")
    blade_sway: float = scatter(0.17, "The midrib's bend to the side")
    curl: float = scatter(0.35, "Log of a factor on the margins' curl")
    left_luck: float = between(0, 1, "The left margin is rolled if this is below `rolling`")
    right_luck: float = between(0, 1, "The same for the right")
    roll: float = between(1.2, 3.6, "How far a rolled margin turns under")


_LEAF_POSE = _LeafPose()


def pose_leaves(leaves: np.ndarray, blades: np.ndarray, drawn: RosetteSettings, rng: np.random.Generator) -> np.ndarray:
    """Fills in the place and the bends of each row of `Blade`. Gives the petioles' centre lines, (n, 4, 3)."""
    petioles = np.empty((len(leaves), PETIOLE_POINTS, 3))
    _pose(drawn.row, draw_rows(_LEAF_POSE, rng, drawn.leaf_count), leaves, blades, petioles)
    return petioles


@in_place_kernel
def _pose(
    settings: np.ndarray, draws: np.ndarray, leaves: np.ndarray, blades: np.ndarray, petioles: np.ndarray
) -> None:
    drawn: RosetteSettings = settings[0]
    irregularity, cramped = drawn.irregularity, 1 + 0.5 * drawn.dwarfing
    for i in range(len(leaves)):
        leaf, blade, own = leaves[i], blades[i], draws[i]
        mature = 0.4 + 0.6 * leaf.grown
        leaf.inclination = inclination = _inclination(drawn, leaf, own)
        height = drawn.vigour * drawn.emergence_mm * (drawn.crown_height + _INTERNODE * leaf.rank)
        sag, sway = _PETIOLE_DROOP * inclination, radians(drawn.sway_sd) * irregularity * own.petiole_sway * mature

        pitch, twist = drawn.blade_inclination * inclination + own.blade_pitch * irregularity, radians(drawn.twist)
        if not leaf.rank:
            pitch += radians(drawn.cotyledon_rise) * irregularity * abs(own.rise)
            twist /= 2
        pitch = least(pitch, STEEPEST)
        node, turn, bank = (0.0, 0.0, height), own.blade_turn * irregularity, twist * own.bank
        direction, up = pose.pose_leaf(
            node, leaf.azimuth, inclination, leaf.petiole_mm, sag, sway, pitch, turn, bank, petioles[i]
        )
        for c in range(3):
            blade.base[c] = petioles[i, -1, c] - direction[c] * _JOINT_OVERLAP * blade.neck
            blade.direction[c], blade.up[c] = direction[c], up[c]

        droop = radians(drawn.droop) * cramped * mature + own.droop * irregularity
        blade.droop = least(droop, 2 * (pitch + petioles[i, -1, 2] / leaf.blade_mm))  # the tip stays above the soil
        slender = least(blade.length / blade.width, 1) ** 2  # a short, broad blade cannot bend far along its midrib
        blade.sway = own.blade_sway * irregularity * slender * (1 + 3 * leaf.withered)
        blade.twist = twist * own.twist * leaf.grown * slender
        blade.fold = radians(drawn.fold) * (1 - 0.7 * leaf.grown)
        curl = radians(drawn.curl) * cramped * (0.2 + 0.8 * leaf.grown) * slender
        blade.curl = curl * np.exp(least(own.curl * irregularity, 0.7))
        roll = own.roll * drawn.unruliness * leaf.grown * slender
        blade.left_roll = roll * (own.left_luck < drawn.rolling)
        blade.right_roll = roll * (own.right_luck < drawn.rolling)


@inlined
def _inclination(drawn: RosetteSettings, leaf: Leaf, own: _LeafPose) -> float:
    """Radians. Each leaf is a little steeper than the one before, and the youngest much steeper."""
    degrees = drawn.inclination + (drawn.young_inclination - drawn.inclination) * (1 - leaf.grown) ** 2
    degrees += drawn.inclination_sd * drawn.irregularity * own.inclination
    angle = radians(degrees) + _STEEPER_BY_RANK * least(leaf.rank, 20) - _FULL_LEAN * leaf.downhill
    return least(most(angle, _FLATTEST), STEEPEST)
