"""The stems and leaves of a cereal crop beneath its ears, as a camera that looks down past one ear sees them."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw_each, scatter
from synthplants.core.mesh import COLOR, Mesh, merge
from synthplants.organs import arcs, blades, heading, tubes
from synthplants.textures.leaf_surface import leaf_material

DEEPEST_SHADE = 0.3  # the factor on colours at the foot of the crop

_SHOOTS_PER_MM2 = 350e-6
_MOST_SHOOTS = 400
_LEAF_HEIGHTS = np.array([1.0, 0.72, 0.42])  # as shares of the stem's
_STEM_RADIUS_MM = 1.7


@dataclass(frozen=True)
class _Shoots:
    out: np.ndarray = between(0, 1, "The share of the disc that is nearer its middle than the shoot is")
    bearing: np.ndarray = between(0, 2 * math.pi, "Radians round that middle")
    height: np.ndarray = between(0.7, 1, "Its share of the crop's")
    lean: np.ndarray = between(0, 0.15, "Radians from the vertical")
    lean_towards: np.ndarray = between(0, 2 * math.pi, "Radians from x")


@dataclass(frozen=True)
class _Leaves:
    azimuth: np.ndarray = between(0, 2 * math.pi, "Radians from x")
    pitch: np.ndarray = between(0.1, 0.9, "Radians above the horizontal at its base")
    droop: np.ndarray = between(0.5, 2, "Radians that it bends down through")
    twist: np.ndarray = scatter(1.2, "Radians about its midrib")
    length_mm: np.ndarray = between(110, 220, "Of its blade")
    width_mm: np.ndarray = between(9, 16, "Of its blade")
    brightness: np.ndarray = between(0.75, 1.25, "Factor on its colour")


_SHOOTS = _Shoots()
_LEAVES = _Leaves()


def understorey(
    middle: np.ndarray, radius: float, level: float, top: float, color: np.ndarray, rng: np.random.Generator
) -> Mesh:
    """Unlabelled shoots on a disc round middle (2,), from the ground at z = level, with nothing above z = top."""
    count = min(math.ceil(_SHOOTS_PER_MM2 * math.pi * radius**2), _MOST_SHOOTS)
    shoots, leaves = draw_each(_SHOOTS, rng, count), draw_each(_LEAVES, rng, count * len(_LEAF_HEIGHTS))
    places = middle + (radius * np.sqrt(shoots.out) * [np.cos(shoots.bearing), np.sin(shoots.bearing)]).T
    feet = np.column_stack([places, np.full(count, level)])
    paths = arcs(feet, shoots.lean_towards, math.pi / 2 - shoots.lean, shoots.height * (top - level), points=3)
    nodes = feet[:, None] + (paths[:, -1] - feet)[:, None] * _LEAF_HEIGHTS[:, None]
    foliage = blades(
        nodes.reshape(-1, 3),
        *heading(leaves.azimuth, leaves.pitch),
        leaves.length_mm,
        leaves.width_mm,
        color=color * leaves.brightness[:, None],
        widest=0.3,
        base_taper=0.35,
        tip_taper=0.8,
        droop=leaves.droop,
        twist=leaves.twist,
        fold=0.25,
        rows=9,
        columns=3,
        material=leaf_material(venation="parallel"),
    )
    mesh = merge([tubes(paths, _STEM_RADIUS_MM, color=color, up=(0, 1, 0), sides=4), foliage])
    heights = mesh.positions[:, 2]
    heights -= max(heights.max() - top, 0)
    darken_downwards(mesh, level, top)
    return mesh.as_scenery()


def darken_downwards(mesh: Mesh, level: float, top: float) -> None:
    """In place: less of the sky is seen from deeper in a crop."""
    mesh.vertices[:, COLOR] *= np.interp(mesh.positions[:, 2], (level, top), (DEEPEST_SHADE, 1))[:, None]
