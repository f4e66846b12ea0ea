"""A rosette's petioles, and the bud where they meet."""

from dataclasses import dataclass
from math import pi

import numpy as np

from synthplants.config.drawing import between, draw_rows
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, VERTEX_COLUMNS, Mesh
from synthplants.core.parts import Part
from synthplants.organs import tubes
from synthplants.plants.rosette.development import COTYLEDONS
from synthplants.plants.rosette.pose import PETIOLE_POINTS
from synthplants.plants.rosette.settings import RosetteSettings
from synthplants.runtime.jit import in_place_kernel

_PRIMORDIA = 3  # the leaves in the bud, which are still folded and too small to count
_PETIOLE_PROFILE = np.array([0.62, 0.5, 0.47])  # radius over width, from the crown to where the petiole flares
_PRIMORDIUM_ALONG = np.array([-0.3, 0.0, 0.45, 0.7])  # its rings' distances from the centre, in its lengths
_PRIMORDIUM_PROFILE = np.array([0.1, 0.33, 0.3, 0.08])  # their radii
_THICKNESS = 0.3  # over the width


@dataclass(frozen=True)
class _Primordium:
    azimuth: float = between(0, 2 * pi, "Radians")
    length: float = between(0.5, 1, "Its share of the bud's size")
    brightness: float = between(0.85, 1.2, "Factor on the crown's colour")


_PRIMORDIUM = _Primordium()


def build_stalks(
    leaves: np.ndarray,
    blades: np.ndarray,
    petioles: np.ndarray,
    drawn: RosetteSettings,
    rng: np.random.Generator,
    detail: float,
) -> tuple[Mesh, float]:
    """A tube along each of petioles (n, 4, 3), and the bud, which has the id of the newest leaf.

    Also gives the z of their highest point.
    """
    primordia = draw_rows(_PRIMORDIUM, rng, _PRIMORDIA)
    count = len(leaves) + (_PRIMORDIA if drawn.bud and len(leaves) > COTYLEDONS else 0)
    paths, colors = np.empty((2, count, PETIOLE_POINTS, 3))
    radii = np.empty((count, PETIOLE_POINTS))
    _rings(drawn.row, primordia, leaves, blades, petioles, paths, radii, colors)
    mesh = tubes(
        paths,
        radii,
        organ=np.minimum(np.arange(1, count + 1), len(leaves)),
        part=Part.PETIOLE,
        color=0,
        flatten=_THICKNESS,
        sides=4 if detail < 400 else 8,
        material=Material(gloss=0.1 * drawn.gloss),
    )
    mesh.vertices.reshape(count, PETIOLE_POINTS, -1, VERTEX_COLUMNS)[..., COLOR] = colors[:, :, None]
    return mesh, (paths[..., 2] + _THICKNESS * radii).max()


@in_place_kernel
def _rings(
    settings: np.ndarray,
    primordia: np.ndarray,
    leaves: np.ndarray,
    blades: np.ndarray,
    petioles: np.ndarray,
    paths: np.ndarray,
    radii: np.ndarray,
    colors: np.ndarray,
) -> None:
    """Fills the centre, radius and colour of each ring: of the petioles first, then of any primordia."""
    drawn: RosetteSettings = settings[0]
    for i in range(len(leaves)):
        leaf, blade = leaves[i], blades[i]
        for k in range(PETIOLE_POINTS - 1):
            radii[i, k] = leaf.stalk_mm * _PETIOLE_PROFILE[k]
        radii[i, -1] = blade.neck / 2
        for c in range(3):
            for k in range(PETIOLE_POINTS):
                paths[i, k, c] = petioles[i, k, c]
            colors[i, 0, c], colors[i, 1, c] = leaf.crown_color[c], leaf.petiole_color[c]
            colors[i, 2, c] = 0.7 * leaf.petiole_color[c] + 0.3 * blade.color[c]
            colors[i, 3, c] = 0.2 * leaf.petiole_color[c] + 0.8 * blade.color[c]

    newest = leaves[-1]
    new_blade_mm = drawn.vigour * drawn.emergence_mm * (1 + drawn.emergence_gain * newest.adult)
    size = drawn.bud * new_blade_mm * (0.4 + 0.6 * newest.adult)  # a seedling's shoot tip is still small
    for i in range(len(leaves), len(paths)):
        own = primordia[i - len(leaves)]
        length = size * own.length
        for k in range(PETIOLE_POINTS):
            outward = length * _PRIMORDIUM_ALONG[k]
            paths[i, k, 0], paths[i, k, 1] = outward * np.cos(own.azimuth), outward * np.sin(own.azimuth)
            paths[i, k, 2] = petioles[-1, 0, 2] + 0.15 * length + 0.4 * outward
            radii[i, k] = length * _PRIMORDIUM_PROFILE[k]
            for c in range(3):
                colors[i, k, c] = own.brightness * (newest.crown_color[c] + blades[-1].color[c]) / 2
