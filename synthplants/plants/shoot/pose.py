"""How each of a shoot's leaves is held, and how its blade bends."""

from math import pi, radians

import numpy as np

from synthplants.organs.pose import LeafPoses, pose_leaves
from synthplants.plants.shoot.axes import Axes
from synthplants.plants.shoot.development import Leaves
from synthplants.plants.shoot.settings import ShootSettings
from synthplants.plants.shoot.topology import Topology

PETIOLE_POINTS = 9

_LOWEST_MM = 1.0  # leaves that lie on the soil are this far above it, and younger ones a little further
_OPEN_GROUND_MM = 1e9
_COTYLEDON_CURVATURE = 22  # degrees
_COTYLEDON_LEVELLING = 0.1  # seed leaves rise in a shallow V, however the later leaves are held
_DEAD_CURL = 1.0  # radians that a dead blade's margins roll up
_DEAD_DROOP = radians(70)  # how much further a dead blade hangs
_DEAD_TWIST = radians(70)  # standard deviation of a dead blade's further twist
_ROLLED = 3.0  # radians that each half of a grass's youngest leaf is rolled
_CLASPING = 2.0  # the same at the collar of a grown one
_COLLAR_LENGTH = 0.09  # share of a grown blade over which it opens out from its collar


def hold_leaves(topology: Topology, leaves: Leaves, axes: Axes, drawn: ShootSettings) -> LeafPoses:
    pose, own, uneven, node, opened = drawn.pose, leaves.quirks, drawn.irregularity, leaves.node, leaves.opened
    around = topology.node_azimuth[node] + 2 * pi * topology.leaf_place[leaves.rows] / topology.node_leaves[node]
    around += np.radians(leaves.of(drawn.phyllotaxis.angle_sd, 5 * uneven)) * own.azimuth
    grown_angle = leaves.of(pose.insertion, drawn.cotyledons.insertion) + pose.sinking * leaves.aged**2
    young_angle = leaves.of(pose.young_insertion)
    # A grass's leaf arches at its end while its base is still held upright in the whorl.
    released = opened**2.5 if drawn.is_grass else opened
    angle = np.radians(young_angle + (grown_angle - young_angle) * released)
    angle *= np.exp(uneven * own.insertion * np.minimum(0.8 / (angle + 1e-9), 1))

    # The stem's direction and the leaf's way out from it, each as a level part (complex) and a rise.
    lean, level = axes.lean[node], np.exp(1j * around)
    tilt = abs(lean) + 1e-9
    downhill, sin_tilt, cos_tilt = lean / tilt, np.sin(tilt), np.cos(tilt)
    share = (level * downhill.conj()).real
    out_level, out_rise = level + downhill * share * (cos_tilt - 1), -share * sin_tilt
    sin, cos = np.sin(angle), np.cos(angle)
    leaf_level, leaf_rise = cos * sin_tilt * downhill + sin * out_level, cos * cos_tilt + sin * out_rise
    # A leaf that leans back over a tilted stem still arches to its own side, with a pitch past the vertical.
    facing = leaf_level + 0.25 * out_level
    pitch = np.arctan2(leaf_rise, (leaf_level * facing.conj()).real / (abs(facing) + 1e-9))

    start = axes.paths[node, -1]
    seat = axes.radii[node, -1] * (0.2 + 0.6 * opened)  # young leaves stand in the middle
    start[:, 0] += seat * out_level.real
    start[:, 1] += seat * out_level.imag
    start[:, 2] = np.maximum(start[:, 2] + seat * out_rise, 0.5 * _LOWEST_MM)
    sag = np.radians(leaves.of(pose.sag, 0)) * opened * (leaves.petiole_mm > 0)
    # The petiole's end stays above the soil.
    lowest = -np.arcsin(
        np.clip((start[:, 2] - floor_mm(leaves)) / (leaves.petiole_mm + 0.3 * leaves.blade_mm), -0.2, 1)
    )
    pitch = np.maximum(pitch, lowest + sag / 2)
    blade_pitch, bank, sway = pitch - sag, 0.0, 0.0
    if not drawn.is_grass:
        blade_pitch = (
            blade_pitch * (1 - leaves.of(pose.levelling, _COTYLEDON_LEVELLING) * opened)
            + uneven * own.blade_pitch * opened
        )
        blade_pitch = np.maximum(blade_pitch, lowest)
        bank, sway = uneven * own.bank * opened, radians(pose.sway) * own.sway * opened
    return pose_leaves(
        start,
        np.angle(facing),
        pitch,
        leaves.petiole_mm,
        sag=sag,
        sway=sway,
        blade_pitch=blade_pitch,
        bank=bank,
        points=PETIOLE_POINTS,
    )


def floor_mm(leaves: Leaves) -> np.ndarray:
    """(n,): the height at which each leaf would lie. Younger leaves lie on older ones."""
    return (_LOWEST_MM + 0.03 * leaves.blade_mm) * (1.3 - leaves.aged)


def bend_blades(forms: np.ndarray, leaves: Leaves, drawn: ShootSettings) -> None:
    """Fills in the bends of each leaf's row of `laminas.Form`."""
    pose, own, uneven, opened = drawn.pose, leaves.quirks, drawn.irregularity, leaves.opened
    dead, true_leaf = leaves.senescence**2, leaves.rank > 0

    def by_age(young: float | np.ndarray, grown: float | np.ndarray) -> np.ndarray:
        return np.radians(young + (grown - young) * opened)

    curvature = by_age(leaves.of(pose.young_curvature) * true_leaf, leaves.of(pose.curvature, _COTYLEDON_CURVATURE))
    forms["droop"] = curvature * np.exp(uneven * own.curvature) + _DEAD_DROOP * dead
    forms["bend_at"] = pose.bend_at + uneven * own.bend_at
    forms["sway"] = radians(pose.sway) * own.sway * opened * (1 if drawn.is_grass else -0.4)
    forms["twist"] = (radians(pose.twist) * leaves.grown**2 * true_leaf + _DEAD_TWIST * dead) * own.twist
    forms["break_at"] = np.where((own.frailty < pose.breaks * opened**4) & true_leaf, own.break_at, 2)
    forms["fold"] = by_age(leaves.of(pose.young_fold), pose.fold) * true_leaf + 0.5 * dead
    forms["curl"] = (
        np.where(true_leaf, by_age(leaves.of(pose.young_curl), pose.curl), 0.4) + uneven * own.curl - _DEAD_CURL * dead
    )
    forms["floor"], forms["phase"] = floor_mm(leaves), own.phase
    forms["floor_radius"] = _OPEN_GROUND_MM if pose.soil_mm is None else pose.soil_mm / 2
    forms["clasp_length"] = _COLLAR_LENGTH + (1 - opened) ** 2 * 0.75
    if drawn.is_grass:
        forms["clasp"] = _ROLLED + (_CLASPING - _ROLLED) * opened
