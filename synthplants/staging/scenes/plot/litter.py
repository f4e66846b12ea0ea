"""What lies on a plot's soil: clods, stones, straw and fallen leaves. Smaller pieces are in the soil's texture."""

import itertools
import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from synthplants.config.drawing import between, scatter, varies
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, FACE_COLUMNS, NORMAL, POSITION, UV, VERTEX_COLUMNS, Mesh
from synthplants.imaging.colors import blend
from synthplants.organs.grid import grid_faces
from synthplants.staging.scenes.plot.places import Area, draw_for, rows_of, strewn
from synthplants.staging.scenes.plot.sight import Sight
from synthplants.staging.scenes.plot.terrain import Land, Terrain
from synthplants.textures.ground import ground_texture

# A piece's radius is that of a disc of its area. Each doubling of the radius covers an equal share of the ground.
_SMALLEST_RADIUS_MM = 2.0
_LARGEST_RADIUS_MM = 32.0
_SMALLEST_RADIUS_PX = 3.5
_ROUNDED_FROM_PX = 6.0  # a lump of a smaller radius has twenty faces, and a larger one eighty
_THICKEST_STRAW_MM = 3.0  # its radius
_MOTTLES_IN_SOIL = 3  # how many times the texture of stones and straw repeats within that of the soil
_SHAPES = 12  # of each kind

_CLOD, _STONE, _STRAW, _DEAD_LEAF = range(4)
# The colours of each piece lie between two.
_STONE_COLORS = np.array([(0.6, 0.61, 0.63), (0.72, 0.6, 0.48)])
_STRAW_COLORS = np.array([(0.6, 0.55, 0.48), (0.8, 0.7, 0.48)])
_DEAD_LEAF_COLORS = np.array([(0.36, 0.25, 0.17), (0.72, 0.58, 0.38)])


@dataclass(frozen=True)
class _Pieces:
    kind: np.ndarray = between(0, 1, "Which kind it is, by their shares of all the pieces")
    size: np.ndarray = between(0, 1, "Its radius, as a quantile")
    shape: np.ndarray = between(0, _SHAPES, "Which of its kind's shapes")
    bearing: np.ndarray = between(0, 2 * math.pi, "Radians from x to its length")
    elongation: np.ndarray = between(1, 1.35, "Factor on its length, and divisor of its width")
    tallness: np.ndarray = between(0.45, 0.85, "Its height over its radius")
    hue: np.ndarray = between(0, 1, "Where its colour lies between its kind's two")
    brightness: np.ndarray = scatter(0.25, "Logarithm of a factor on that colour")
    dirt: np.ndarray = varies("uniform(0, 0.9)", "How much of a stone's colour is the soil's")


_PIECES = _Pieces()


@dataclass(frozen=True, eq=False)
class _Shapes:
    """Variants of one shape, about 2 across. points, normals: (variants, V, 3). corners: (F, 3)."""

    points: np.ndarray
    normals: np.ndarray
    corners: np.ndarray


def litter(land: Land, terrain: Terrain, area: Area, sight: Sight, pixels_per_mm: float, key: int) -> list[Mesh]:
    """pixels_per_mm: of the plot's first view, which decides how small a piece may be."""
    ground = land.ground
    covers = np.cumsum([ground.clods, ground.stones, ground.straw, ground.dead_leaves])
    smallest = max(_SMALLEST_RADIUS_MM, _SMALLEST_RADIUS_PX / pixels_per_mm)
    rarity = smallest**-2 - _LARGEST_RADIUS_MM**-2
    if rarity <= 0 or not covers[-1]:
        return []
    per_mm2 = covers[-1] * rarity / (2 * math.pi * math.log(_LARGEST_RADIUS_MM / _SMALLEST_RADIUS_MM))
    places, names = strewn(area.grown_by(_LARGEST_RADIUS_MM), per_mm2, key)
    pieces = draw_for(_PIECES, names)
    radius = (smallest**-2 - pieces.size * rarity) ** -0.5
    kind = np.searchsorted(covers, pieces.kind * covers[-1], "right")
    soil = terrain.under(places)
    centres = soil[:, POSITION]
    radius_px = radius * sight.pixels_per_mm(centres)
    seen = sight.reaches(centres, centres, np.where(kind == _STRAW, 6, 2) * radius)[0] & (radius_px > 1)
    large = radius_px > _ROUNDED_FROM_PX
    mottled = Material(ground_texture("mottled", 0.0))

    meshes = []
    for own_kind, is_large in sorted(set(zip(kind[seen].tolist(), large[seen].tolist(), strict=True))):
        chosen = np.flatnonzero(seen & (kind == own_kind) & (large == is_large))
        own, own_radius = rows_of(pieces, chosen), radius[chosen]
        half_axes = own_radius[:, None] * np.column_stack([own.elongation, 1 / own.elongation, own.tallness])
        brightness = np.exp(own.brightness)[:, None]
        if own_kind == _CLOD:
            shapes, color = _lumps(is_large, 0.17), soil[chosen, COLOR] * 1.05 * brightness**0.2
        elif own_kind == _STONE:
            clean = blend(_STONE_COLORS[0], _STONE_COLORS[1], own.hue) * brightness
            shapes, color = _lumps(is_large, 0.11), blend(clean, 1.1 * land.color, own.dirt)
        elif own_kind == _STRAW:
            shapes, color = _stalks(), blend(_STRAW_COLORS[0], _STRAW_COLORS[1], own.hue) * brightness**0.6
            half_axes[:, 0] *= 4.5
            half_axes[:, 1:] = np.minimum(0.2 * half_axes[:, 1:2], _THICKEST_STRAW_MM)
        else:
            shapes, color = _dead_leaves(), blend(_DEAD_LEAF_COLORS[0], _DEAD_LEAF_COLORS[1], own.hue) * brightness**0.6
            half_axes *= (1.5, 0.8, 0.6)
        vertices, faces = _copies(shapes, own, centres[chosen], half_axes)
        vertices[:, UV] = land.uv(vertices[:, :2]) * (1 if own_kind == _CLOD else _MOTTLES_IN_SOIL)
        vertices[:, COLOR] = np.repeat(color, shapes.points.shape[1], axis=0)
        meshes.append(Mesh(vertices, faces, (terrain.material if own_kind == _CLOD else mottled,)))
    return meshes


def _copies(
    shapes: _Shapes, pieces: _Pieces, centres: np.ndarray, half_axes: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The vertices, without uv and colour, and the faces of pieces at centres (n, 3) with half_axes (n, 3)."""
    count, points = len(centres), shapes.points.shape[1]
    turns = np.zeros((count, 3, 3))
    turns[:, 0, 0] = turns[:, 1, 1] = np.cos(pieces.bearing)
    turns[:, 0, 1] = np.sin(pieces.bearing)
    turns[:, 1, 0], turns[:, 2, 2] = -turns[:, 0, 1], 1
    variant = pieces.shape.astype(int)
    vertices = np.empty((count, points, VERTEX_COLUMNS), np.float32)
    vertices[..., POSITION] = shapes.points[variant] @ (half_axes[..., None] * turns) + centres[:, None]
    normals = shapes.normals[variant] @ (turns / half_axes[..., None])
    vertices[..., NORMAL] = normals / np.sqrt((normals**2).sum(axis=-1, keepdims=True))
    faces = np.zeros((count, len(shapes.corners), FACE_COLUMNS), np.int32)
    faces[..., :3] = shapes.corners + points * np.arange(count)[:, None, None]
    return vertices.reshape(-1, VERTEX_COLUMNS), faces.reshape(-1, FACE_COLUMNS)


@cache
def _lumps(rounded: bool, dents: float) -> _Shapes:
    """Dented balls that are a little sunk into the ground, without their buried faces."""
    points, corners = _ball(rounded)
    corners = corners[points[corners, 2].max(axis=1) > -0.3]
    rng = np.random.default_rng(0)
    bulges = np.sin(points @ rng.normal(0, 2.2, (_SHAPES, 3, 4)) + rng.uniform(0, 6, (_SHAPES, 1, 4))).sum(axis=-1)
    radii = 1 + 0.7 * dents * (bulges + rng.standard_normal(bulges.shape))
    return _with_normals(points * radii[..., None] + (0, 0, 0.25), corners)


def _ball(rounded: bool) -> tuple[np.ndarray, np.ndarray]:
    """The points and outward faces of an icosahedron, or of one whose faces are each cut into four."""
    golden = (1 + math.sqrt(5)) / 2
    points = np.array([np.roll((0, a, b * golden), k) for a in (-1, 1) for b in (-1, 1) for k in range(3)])
    if rounded:
        middles = [a + b for a, b in itertools.combinations(points, 2) if math.isclose(math.dist(a, b), 2)]
        points = np.vstack([points, middles])
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    neighbours = np.linalg.norm(points[:, None] - points, axis=-1) < (0.7 if rounded else 1.1)
    triples = np.array(list(itertools.combinations(range(len(points)), 3)))
    corners = triples[neighbours[triples, np.roll(triples, 1, axis=1)].all(axis=1)]
    return points, np.where(np.linalg.det(points[corners])[:, None] > 0, corners, corners[:, ::-1])


@cache
def _stalks() -> _Shapes:
    """Half tubes along x, each with a kink and a raised end."""
    rng = np.random.default_rng(0)
    points = np.zeros((_SHAPES, 3, 3, 3))
    points[..., 0] = np.array([-1, 0, 1])[:, None]
    points[..., 1] = np.array([1, 0, -1]) + rng.normal(0, 1.5, (_SHAPES, 3, 1))
    points[..., 2] = np.array([0, 1, 0]) + rng.uniform(0.5, 3, (_SHAPES, 3, 1))
    return _with_normals(points.reshape(_SHAPES, -1, 3), grid_faces(1, 3, 3, 0, 0, 0)[:, :3])


@cache
def _dead_leaves() -> _Shapes:
    """Pointed blades along x, curled and crumpled."""
    rng = np.random.default_rng(0)
    along, across = np.linspace(-1, 1, 6)[:, None], np.array([1, 0, -1])
    points = rng.normal(0, (0.04, 0.1, 0.15), (_SHAPES, 6, 3, 3))
    points[..., 0] += along
    points[..., 1] += across * (1.05 - along**2) + rng.normal(0, 0.5, (_SHAPES, 1, 1)) * along**2
    points[..., 2] += 0.4 + rng.uniform(0, 0.7, (_SHAPES, 1, 1)) * across**2
    return _with_normals(points.reshape(_SHAPES, -1, 3), grid_faces(1, 6, 3, 0, 0, 0)[:, :3])


def _with_normals(points: np.ndarray, corners: np.ndarray) -> _Shapes:
    first, second, third = (points[:, corners[:, k]] for k in range(3))
    normals = np.full_like(points, 1e-9)
    for own, of_faces in zip(normals, np.cross(second - first, third - first), strict=True):
        np.add.at(own, corners, of_faces[:, None])
    return _Shapes(points, normals, corners)
