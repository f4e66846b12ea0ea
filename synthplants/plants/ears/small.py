"""An ear of a few dozen pixels. Each husk is a double pyramid, and each awn one sliver."""

from dataclasses import replace

import numpy as np

from synthplants.core.material import Material
from synthplants.core.mesh import FACE_COLUMNS, Mesh
from synthplants.core.parts import Part
from synthplants.organs import tubes
from synthplants.plants.ears.awns import BRISTLE

FULL_FROM_PX = 24  # an ear whose florets are longer than this is built in full
FLORETS_FROM_PX = 2.2  # one whose florets are shorter has a single husk for each spikelet

_CHAFF = Material(gloss=0.04, shininess=10, translucency=0.3)
_SIDES = 4
_CORE_SIDES = 5
_JOINTS_IN_A_STEP = 4
_RINGS = np.array([-0.15, 0.55, 1.05])  # shares of its length; a pyramid must be longer and wider than the husk
_RADII = np.array([0, 0.7, 0])


def small_husks(
    base: np.ndarray,
    direction: np.ndarray,
    back: np.ndarray,
    length: np.ndarray,
    width: np.ndarray,
    colors: tuple[np.ndarray, np.ndarray],
    fertile: np.ndarray,
    flatten: float = 0.9,
) -> Mesh:
    """base, direction, back: (n, 3).

    colors: (n, 3) at the base and at the tip. flatten: depth along `back` over width.
    """
    mesh = tubes(
        base[:, None] + (direction * length[:, None])[:, None] * _RINGS[:, None],
        width[:, None] * _RADII,
        color=colors[0],
        tip_color=colors[1],
        part=np.where(fertile, Part.GRAIN, Part.STERILE_FLORET),
        flatten=flatten,
        up=back,
        sides=_SIDES,
        material=_CHAFF,
    )
    # Of each pair of triangles, one has no area, since a ring is a point.
    faces = mesh.faces.reshape(len(base), 2, _SIDES, 2, FACE_COLUMNS)
    return replace(mesh, faces=np.concatenate([faces[:, 0, :, 1], faces[:, 1, :, 0]]).reshape(-1, FACE_COLUMNS))


def small_core(joints: np.ndarray, radii: np.ndarray, color: np.ndarray) -> Mesh:
    """Fills the gaps between the pyramids, which real husks close. joints: (n, 3), along the rachis. radii: (n,)."""
    every = [*range(0, len(joints) - 1, _JOINTS_IN_A_STEP), len(joints) - 1]
    path, radii = joints[None, every], radii[None, every]
    return tubes(path, radii, color=color, part=Part.GLUME, up=(0, 1, 0), sides=_CORE_SIDES, material=_CHAFF)


def small_awns(start: np.ndarray, heading: np.ndarray, length: np.ndarray, width_mm: float, color: np.ndarray) -> Mesh:
    """Straight awns from start (n, 3) along unit heading (n, 3).

    They face three ways in turn, so some show from any side.
    """
    turn = 2.1 * np.arange(len(start))
    mesh = tubes(
        np.stack([start, start + heading * length[:, None]], axis=1),
        (0.9 * width_mm, 0),
        color=color,
        part=Part.AWN,
        up=np.column_stack([np.cos(turn), np.sin(turn), 0 * turn]),
        sides=2,
        material=BRISTLE,
    )
    return replace(mesh, faces=mesh.faces[::2])
