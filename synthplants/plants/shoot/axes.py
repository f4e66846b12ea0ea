"""Where a shoot's axes run.

A direction is kept as a lean: a complex number whose size is its angle from the vertical, and whose argument is its
azimuth.
"""

from dataclasses import dataclass
from math import radians

import numpy as np

from synthplants.plants.shoot.development import Phytomers
from synthplants.plants.shoot.settings import ShootSettings
from synthplants.plants.shoot.topology import Topology

_FLATTEST = radians(89)
_STEPS = np.array([0.25, 0.75])  # the middles of the two straight steps of each internode
_BOW_LENGTH = 0.6  # share of the main axis's length in which it makes two thirds of its bow
_STIFF_WIDTHS = 25  # a main axis that is shorter than so many of its widths makes only a part of its bow


@dataclass(frozen=True, eq=False)
class Axes:
    """For each of the topology's m nodes."""

    paths: np.ndarray  # (m, 3, 3): the centre line of the stem below it
    radii: np.ndarray  # (m, 3): at those points
    distance: np.ndarray  # (m, 3): from the base of its axis to those points, mm
    lean: np.ndarray  # complex (m,): of the stem at the node


def lay_axes(topology: Topology, phytomers: Phytomers, drawn: ShootSettings) -> Axes:
    axis, segment, stem, branches = topology.node_axis, phytomers.segment_mm, drawn.stem, drawn.branches
    first = np.array([one.first_node for one in topology.axes])
    end = segment.cumsum()
    end -= (end - segment)[first][axis]
    distance = end[:, None] - segment[:, None] * (1, 0.5, 0)
    midway = distance[:, :1] + segment[:, None] * _STEPS

    # Branches follow the main axis's lean as far as they stand upright, so that a lodged plant lodges as a whole.
    main_length = max(end[axis == 0][-1], _STIFF_WIDTHS * 2 * phytomers.radius_mm[0])
    hypocotyl_mm = 0 if drawn.is_grass else segment[0]  # it stays straight
    bowed = 1 - np.exp(-np.maximum(midway - hypocotyl_mm, 0) / (_BOW_LENGTH * main_length))
    lean = (radians(stem.lean) + radians(stem.bow) * bowed) * np.exp(1j * topology.axes[0].azimuth)
    if len(first) > 1:
        on_branch = slice(first[1], None)
        outward = np.array([one.spread * np.exp(1j * one.azimuth) for one in topology.axes])[axis[on_branch], None]
        unbent = np.exp(-midway[on_branch] / (branches.bend_mm * drawn.vigour))
        tilt = radians(branches.final_angle) + radians(branches.angle - branches.final_angle) * unbent
        lean[on_branch] = lean[on_branch] * np.cos(tilt) + tilt * outward
    if stem.zigzag:
        lean[1:] -= (
            radians(stem.zigzag) * np.exp(1j * topology.node_azimuth[:-1, None]) * (topology.node_number[1:, None] > 1)
        )
    lean *= np.minimum(1, _FLATTEST / (abs(lean) + 1e-9))

    steps = (unit_vectors(lean) * (segment / 2)[:, None, None]).reshape(-1, 3)
    points = np.zeros((len(steps) + 1, 3))
    steps.cumsum(axis=0, out=points[1:])
    paths = points[2 * np.arange(len(axis))[:, None] + (0, 1, 2)] - points[2 * first][axis, None]
    for one, following in zip(topology.axes[1:], [*first[2:], len(axis)], strict=False):
        paths[one.first_node : following] += _foot(topology, one.bearer, one.azimuth, paths, phytomers, drawn)

    whole = np.maximum.reduceat(end, first)[axis, None]
    # A short axis has had no room to taper.
    tapered = distance / (whole + 6 * phytomers.radius_mm[axis, None])
    radii = phytomers.radius_mm[axis, None] * (1 + (stem.taper - 1) * tapered)
    if not drawn.is_grass:
        below = np.roll(phytomers.thickened, 1)
        below[first] = phytomers.thickened[first]
        radii *= below[:, None] + (phytomers.thickened - below)[:, None] * (0, 0.5, 1)
    return Axes(paths, radii, distance, lean[:, 1])


def unit_vectors(lean: np.ndarray) -> np.ndarray:
    """(..., 3) for leans (...)."""
    tilt = abs(lean) + 1e-12
    level = lean * (np.sin(tilt) / tilt)
    vectors = np.empty((*lean.shape, 3))
    vectors[..., 0], vectors[..., 1], vectors[..., 2] = level.real, level.imag, np.cos(tilt)
    return vectors


def _foot(
    topology: Topology, bearer: int, azimuth: float, paths: np.ndarray, phytomers: Phytomers, drawn: ShootSettings
) -> np.ndarray:
    """(3,): where a branch starts. A tiller comes out of the crown, beside the axis that bears it."""
    if not drawn.is_grass:
        return paths[bearer, -1]
    parent = topology.node_axis[bearer]
    beside = 1.3 * phytomers.radius_mm[parent] * np.array([np.cos(azimuth), np.sin(azimuth), 0])
    return paths[topology.axes[parent].first_node, 0] + beside
