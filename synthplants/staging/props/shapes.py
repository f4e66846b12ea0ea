"""Shapes of scenery: floors, walls, and things turned on a lathe."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
from numpy.typing import ArrayLike

from synthplants.core.camera import Camera
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, UV, VERTEX_COLUMNS, Mesh
from synthplants.organs.grid import grid_faces, table, vectors
from synthplants.runtime.jit import kernel

# Cells widen outwards, so that distant ground takes a coarser level of its texture.
_FLOOR_LINES = (-60.0, -12.0, -3.0, -1.0, 0.0, 1.0, 3.0, 12.0, 60.0)
_STRAIGHTEST = 0.88  # share of a side that is straight at a squareness of 1
SHARP = 1 / _STRAIGHTEST  # the squareness at which four sides make a true rectangle
_INSIDE_WALL = 0.98  # of its radius: the middles of its sixteen flat sides
_SLAB = ((0, 1, 1), (0.96, 1, 1), (0.98, 1, 1), (1, 0, 0.7))


@cache
def _unit_floor() -> tuple[np.ndarray, np.ndarray]:
    side = len(_FLOOR_LINES)
    vertices = np.zeros((side * side, VERTEX_COLUMNS), np.float32)
    vertices[:, 0], vertices[:, 1], vertices[:, 5] = (np.tile(_FLOOR_LINES, side), np.repeat(_FLOOR_LINES, side), 1)
    return vertices, grid_faces(1, side, side, 0, 0, 0)


def floor(
    centre: ArrayLike,
    radius: float,
    tile: float,
    color: ArrayLike,
    material: Material,
    rng: np.random.Generator,
    unevenness: float = 0.0,
) -> Mesh:
    """Level ground through centre (3,), reaching 60 radii, with its texture turned and shifted at random.

    radius: about half the view, mm. tile: mm that the texture spans. unevenness: slow change in brightness.
    """
    unit, faces = _unit_floor()
    vertices = unit.copy()
    turn, shift, shade = rng.uniform(0, 2 * np.pi), rng.random(2), rng.random((len(unit), 1))
    cos, sin = math.cos(turn) * radius / tile, math.sin(turn) * radius / tile
    vertices[:, UV] = unit[:, :2] @ np.array([[cos, sin], [-sin, cos]]) + shift
    vertices[:, :3] = unit[:, :3] * radius + np.asarray(centre)
    vertices[:, COLOR] = (1 + unevenness * (2 * shade - 1)) * np.asarray(color)
    return Mesh(vertices, faces, (material,))


def lathe(
    centre: np.ndarray,
    radius: ArrayLike,
    height: ArrayLike,
    profile: ArrayLike,
    *,
    color: ArrayLike,
    material: Material,
    aspect: ArrayLike = 1.0,
    squareness: ArrayLike = 0.0,
    angle: ArrayLike = 0.0,
    tile: ArrayLike = 1.0,
    sides: int = 24,
) -> Mesh:
    """n upright shapes at centre (n, 3): pots, rims, discs, lids, pebbles.

    profile (K, 3), from the middle outwards: share of the radius, share of the height, brightness.
    aspect: depth over width. squareness: 0 is round, 1 square with tight corners. The texture lies
    on them from above and spans `tile` mm.
    """
    count, outline = len(centre), np.asarray(profile, np.float64)
    faces = grid_faces(count, len(outline), sides + 1, 0, 0, np.arange(count))
    shape = table(count, radius, height, aspect, squareness, angle, tile)
    return Mesh(_turn(vectors(count, centre, color), shape, outline, sides), faces, (material,))


def slabs(
    centre: np.ndarray,
    half_length: ArrayLike,
    half_width: ArrayLike,
    height: ArrayLike,
    *,
    color: ArrayLike,
    material: Material,
    angle: ArrayLike = 0.0,
    tile: ArrayLike = 1.0,
) -> Mesh:
    """n flat rectangular blocks standing on centre (n, 3), their length along x until turned by `angle` radians."""
    aspect = np.divide(half_width, half_length)
    return lathe(
        centre,
        half_length,
        height,
        _SLAB,
        color=color,
        material=material,
        aspect=aspect,
        squareness=SHARP,
        angle=angle,
        tile=tile,
        sides=4,
    )


def wall(centre: ArrayLike, radius: float, color: ArrayLike, material: Material, repeats: int = 6) -> Mesh:
    """A round backdrop standing on centre (3,), as high as it is wide, its texture repeated round it."""
    unit, faces = _unit_wall()
    vertices = unit.copy()
    vertices[:, :3] = unit[:, :3] * radius + np.asarray(centre)
    vertices[:, UV] *= repeats
    vertices[:, COLOR] = color
    return Mesh(vertices, faces, (material,))


def sees_only_ground(camera: Camera, centre: np.ndarray, radius: float) -> bool:
    """Whether a `wall` of this radius on centre (3,) is sure to be out of a perspective camera's view."""
    (x, y, z), (middle_x, middle_y, level) = camera.position, centre.tolist()
    if camera.orthographic or z <= level:
        return False
    from_vertical = math.acos(min(max(-camera.world_to_camera[2, 2], -1), 1))
    flattest = from_vertical + math.atan(math.hypot(camera.width, camera.height) / (2 * camera.focal))
    farthest = math.hypot(x - middle_x, y - middle_y) + (z - level) * math.tan(flattest)
    return flattest < math.pi / 2 and farthest < _INSIDE_WALL * radius


def opened(ring: Mesh, camera: Camera) -> Mesh:
    """A backdrop round the camera's target, less the side that an orthographic camera would see from behind."""
    if not camera.orthographic:
        return ring
    ahead = (ring.positions[:, :2] - camera.target[:2]) @ camera.world_to_camera[2, :2]
    return replace(ring, faces=ring.faces[ahead[ring.faces[:, :3]].max(axis=1) > 0])


@cache
def _unit_wall() -> tuple[np.ndarray, np.ndarray]:
    turn, rise = np.tile(np.arange(17) / 16, 3), np.repeat([0.0, 0.3, 2.0], 17)
    x, y = np.cos(2 * np.pi * (turn % 1)), np.sin(2 * np.pi * (turn % 1))
    vertices = np.zeros((len(turn), VERTEX_COLUMNS), np.float32)
    vertices[:, :8] = np.stack([x, y, rise, -x, -y, 0 * x, turn, -rise / (2 * np.pi)], axis=1)
    return vertices, grid_faces(1, 3, 17, 0, 0, 0)


@kernel
def _turn(places: np.ndarray, shape: np.ndarray, profile: np.ndarray, sides: int) -> np.ndarray:
    count, rings = shape.shape[1], len(profile)
    out = np.empty((count * rings * (sides + 1), VERTEX_COLUMNS), np.float32)
    for i in range(count):
        radius, height, aspect, squareness = shape[0, i], shape[1, i], shape[2, i], shape[3, i]
        cos, sin, tile = np.cos(shape[4, i]), np.sin(shape[4, i]), shape[5, i]
        for j in range(sides + 1):
            # A rounded square: a circle's quarters pushed out to the corners.
            turn = 2 * np.pi * ((j % sides) + 0.5) / sides
            a, b, straight = np.cos(turn), np.sin(turn), _STRAIGHTEST * squareness
            p, q = (a * (1 - straight) + np.sign(a) * straight, (b * (1 - straight) + np.sign(b) * straight) * aspect)
            x, y, nx, ny = p * cos - q * sin, p * sin + q * cos, a * cos - b * sin, a * sin + b * cos
            for k in range(rings):
                before, after = max(k - 1, 0), min(k + 1, rings - 1)
                outward = (profile[before, 1] - profile[after, 1]) * height
                upward = (profile[after, 0] - profile[before, 0]) * radius
                scale = 1 / np.sqrt(outward * outward + upward * upward + 1e-18)
                v, reach = (i * rings + k) * (sides + 1) + j, profile[k, 0] * radius
                out[v, 0], out[v, 1] = places[0, i, 0] + x * reach, places[0, i, 1] + y * reach
                out[v, 2] = places[0, i, 2] + profile[k, 1] * height
                out[v, 3], out[v, 4], out[v, 5] = nx * outward * scale, ny * outward * scale, upward * scale
                out[v, 6], out[v, 7] = out[v, 0] / tile + shape[4, i], out[v, 1] / tile + 7 * shape[4, i]
                for c in range(3):
                    out[v, 8 + c] = places[1, i, c] * profile[k, 2]
    return out
