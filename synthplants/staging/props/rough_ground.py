"""Mounds and clods, which give soil a rough outline when it is seen from the side."""

from dataclasses import dataclass, replace

import numpy as np

from synthplants.config.drawing import between, draw_each, scatter
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, NORMAL, POSITION, UV, VERTEX_COLUMNS, Mesh
from synthplants.organs.crumbs import crumbs
from synthplants.organs.grid import grid_faces

LOOSE_GROUNDS = ("soil", "moss", "algae", "gravel", "pebbles", "vermiculite", "perlite")

# Sizes are shares of the distance from the plant, so that few triangles reach far and none hides the plant.
_MOUND_HEIGHT = 0.05
_CLOD_SIZE = 0.06
_LARGEST_AT = 4.0  # in units of `near_mm`: mounds and clods grow no larger beyond this distance
_FLAT_WITHIN = 0.12  # in the same units
_SPOKES = 72
_RING_SPACING = 1.14  # each ring of the mounds' grid is this much wider than the last
_CLODS_NEARBY = 220
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class _Clod:
    place: np.ndarray = between(0, 1, "From the plant to the farthest clods")
    bearing: np.ndarray = between(0, 2 * np.pi, "Radians round the plant")
    size: np.ndarray = scatter(0.45, "Logarithm of a factor on its size")
    color: np.ndarray = between(0, 1, "Picks one of the ground's colours")
    shade: np.ndarray = between(0.9, 1.4, "Factor on the ground's colour; what stands out has dried")


_CLOD = _Clod()


def rough_ground(
    centre: np.ndarray,
    near_mm: float,
    far_mm: float,
    ground: tuple[Material, np.ndarray],
    tile_mm: float,
    rng: np.random.Generator,
) -> list[Mesh]:
    """Relief on level ground round centre (3,), out to far_mm. near_mm: about half the view.

    ground: its material and vertex colour. tile_mm: what its texture spans.
    """
    material, color = ground
    mounds = _mounds(near_mm, far_mm, color, rng)
    mounds.vertices[:, UV] = mounds.vertices[:, :2] / tile_mm
    texels = material.texture.pixels[::16, ::16].reshape(-1, 3) / 128 if material.texture else np.ones((1, 3))
    meshes = [replace(mounds, materials=(material,)), _clods(near_mm, far_mm, color * texels, rng)]
    return [mesh.transformed(np.eye(3), centre) for mesh in meshes]


def _mounds(near_mm: float, far_mm: float, color: np.ndarray, rng: np.random.Generator) -> Mesh:
    """A web of rings and spokes at random heights. Its inner and outer rings, and its hollows, are under the ground."""
    rings = int(np.log(far_mm / (_FLAT_WITHIN * near_mm)) / np.log(_RING_SPACING)) + 2
    distance, bearing = (
        np.geomspace(_FLAT_WITHIN * near_mm, far_mm, rings)[:, None],
        np.linspace(0, 2 * np.pi, _SPOKES + 1),
    )
    rise = rng.uniform(-0.3, 1, (rings, _SPOKES + 1))
    rise[:, -1], rise[[0, -1]] = rise[:, 0], -0.3
    height = _MOUND_HEIGHT * np.minimum(distance, _LARGEST_AT * near_mm) * rise
    points = np.stack([distance * np.cos(bearing), distance * np.sin(bearing), height], axis=-1)
    normals = np.cross(np.gradient(points, axis=0), np.gradient(points, axis=1))
    vertices = np.zeros((rings, _SPOKES + 1, VERTEX_COLUMNS), np.float32)
    vertices[..., POSITION], vertices[..., NORMAL] = points, normals / np.linalg.norm(normals, axis=-1, keepdims=True)
    vertices[..., COLOR] = color * (0.9 + 0.35 * rise[..., None])
    return Mesh(vertices.reshape(-1, VERTEX_COLUMNS), grid_faces(1, rings, _SPOKES + 1, 0, 0, 0), (Material(),))


def _clods(near_mm: float, far_mm: float, colors: np.ndarray, rng: np.random.Generator) -> Mesh:
    """Evenly strewn within near_mm. Beyond that they thin out as they grow, and so cover the same share of ground.

    colors: (n, 3), those of the ground, to pick from.
    """
    extent = 1 + 2 * np.log(far_mm / near_mm)
    clod = draw_each(_CLOD, rng, int(_CLODS_NEARBY * extent))
    place = clod.place * extent
    distance = near_mm * np.where(place < 1, np.sqrt(place), np.exp((place - 1) / 2))
    scale_mm = np.clip(distance, 0.7 * near_mm, _LARGEST_AT * near_mm)
    size_mm = _CLOD_SIZE * scale_mm * np.exp(np.minimum(clod.size, 0.7))
    centres = np.stack([distance * np.cos(clod.bearing), distance * np.sin(clod.bearing), 0.25 * size_mm], axis=1)
    return crumbs(centres, size_mm, colors[(clod.color * len(colors)).astype(int)] * clod.shade[:, None], _UP, rng)
