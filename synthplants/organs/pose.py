"""The one way to hold a leaf: a petiole that arcs from its node, and a blade that starts at the petiole's end."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from synthplants.core.records import Triple, filled_rows
from synthplants.organs import curves
from synthplants.runtime.jit import in_place_kernel, inlined


@dataclass
class Hold:
    """How one leaf is held. The fields are the arguments of `pose_leaves`."""

    node: Triple
    azimuth: float
    pitch: float
    petiole_mm: float
    sag: float
    sway: float
    blade_pitch: float
    blade_turn: float
    bank: float


@dataclass(frozen=True, eq=False)
class LeafPoses:
    """petioles: (n, K, 3), centre lines from node to blade.

    direction, up: (n, 3), unit vectors at each blade's base.
    """

    petioles: np.ndarray
    direction: np.ndarray
    up: np.ndarray

    @property
    def blade_base(self) -> np.ndarray:
        """(n, 3): where each blade meets its petiole."""
        return self.petioles[:, -1]


def pose_leaves(
    node: ArrayLike,
    azimuth: np.ndarray,
    pitch: ArrayLike,
    petiole_mm: ArrayLike,
    *,
    blade_pitch: ArrayLike,
    sag: ArrayLike = 0.0,
    sway: ArrayLike = 0.0,
    blade_turn: ArrayLike = 0.0,
    bank: ArrayLike = 0.0,
    points: int = 5,
) -> LeafPoses:
    """Leaves that set out from node (n, 3) at azimuth (n,), and at `pitch` above the horizontal.

    Angles are in radians.

    The petiole bends down by `sag` and to the left by `sway`; a leaf with no petiole has a length of 0. The blade
    starts at `blade_pitch` above the horizontal, `blade_turn` further to the left, and rolled about its midrib by
    `bank`.
    """
    count = len(azimuth)
    holds = filled_rows(
        Hold,
        count,
        node=node,
        azimuth=azimuth,
        pitch=pitch,
        petiole_mm=petiole_mm,
        sag=sag,
        sway=sway,
        blade_pitch=blade_pitch,
        blade_turn=blade_turn,
        bank=bank,
    )
    poses = LeafPoses(np.empty((count, points, 3)), np.empty((count, 3)), np.empty((count, 3)))
    _pose_all(holds, poses.petioles, poses.direction, poses.up)
    return poses


@inlined
def pose_leaf(
    node: tuple,
    azimuth: float,
    pitch: float,
    petiole_mm: float,
    sag: float,
    sway: float,
    blade_pitch: float,
    blade_turn: float,
    bank: float,
    petiole: np.ndarray,
) -> tuple:
    """`pose_leaves` for one leaf, inside a kernel.

    It fills in petiole (K, 3), and gives the blade's direction and up.
    """
    for k in range(len(petiole)):
        x, y, z = curves.along_arc(azimuth, pitch, petiole_mm, sag, sway, k / (len(petiole) - 1))
        petiole[k, 0], petiole[k, 1], petiole[k, 2] = node[0] + x, node[1] + y, node[2] + z
    return curves.axes(azimuth + sway + blade_turn, blade_pitch, bank)


@in_place_kernel
def _pose_all(holds: np.ndarray, petioles: np.ndarray, directions: np.ndarray, ups: np.ndarray) -> None:
    for i in range(len(holds)):
        hold = holds[i]
        direction, up = pose_leaf(
            (hold.node[0], hold.node[1], hold.node[2]),
            hold.azimuth,
            hold.pitch,
            hold.petiole_mm,
            hold.sag,
            hold.sway,
            hold.blade_pitch,
            hold.blade_turn,
            hold.bank,
            petioles[i],
        )
        for c in range(3):
            directions[i, c], ups[i, c] = direction[c], up[c]
