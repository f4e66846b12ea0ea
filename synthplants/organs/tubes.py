"""Swept tubes, and ellipsoids as tubes that close at both ends."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from synthplants.core.material import MATTE, Material
from synthplants.core.mesh import COLOR, NORMAL, UV, VERTEX_COLUMNS, Mesh
from synthplants.core.records import Triple, filled_rows
from synthplants.errors import SynthplantsError
from synthplants.organs.grid import grid_faces, table, uneven_grid_faces
from synthplants.runtime.jit import kernel, least, most

_NORMAL, _UV, _COLOR = NORMAL.start, UV.start, COLOR.start


@dataclass
class _Tube:
    points: int
    flatten: float
    up: Triple
    color: Triple
    tip_color: Triple


def tubes(
    paths: np.ndarray,
    radius: ArrayLike,
    *,
    color: ArrayLike,
    organ: ArrayLike = 0,
    part: ArrayLike = 0,
    piece: ArrayLike = 0,
    tip_color: ArrayLike | None = None,
    flatten: ArrayLike = 1.0,
    up: ArrayLike = (0.0, 0.0, 1.0),
    sides: int = 5,
    material: Material = MATTE,
) -> Mesh:
    """Open tubes along paths (n, K, 3).

    radius: broadcasts to (n, K), so give one for each tube as (n, 1); 0 closes an end. flatten:
    thickness along `up` over width. u goes once round and v from 0 to 1 along the points. Tubes
    with 2 sides are flat ribbons that face `up`.
    """
    if paths.shape[2:] != (3,) or paths.shape[1] < 2 or sides < 2:
        raise SynthplantsError(f"Tubes need paths (n, K, 3), and K and sides from 2, not {paths.shape} and {sides}.")
    count, points = paths.shape[:2]
    faces = grid_faces(count, points, sides + 1 if sides > 2 else 2, organ, part, piece)
    radii = np.empty((count, points))
    radii[:] = radius
    tip_color = color if tip_color is None else tip_color
    shapes = filled_rows(_Tube, count, points=points, flatten=flatten, up=up, color=color, tip_color=tip_color)
    vertices = _sweep(np.ascontiguousarray(paths, np.float64).reshape(-1, 3), radii.reshape(-1), shapes, sides)
    return Mesh(vertices, faces, (material,))


def uneven_tubes(
    points: np.ndarray,
    centres: np.ndarray,
    radii: np.ndarray,
    colors: np.ndarray,
    *,
    organ: ArrayLike,
    part: ArrayLike,
    up: ArrayLike,
    sides: int,
    material: Material,
) -> Mesh:
    """`tubes` that each have their own number of points (n,), from 2.

    centres (R, 3), radii (R,), colors (R, 3): the rings of one tube after another.
    """
    faces = uneven_grid_faces(points, sides + 1 if sides > 2 else 2, organ, part)
    vertices = _sweep(centres, radii, filled_rows(_Tube, len(points), points=points, flatten=1, up=up), sides)
    vertices.reshape(len(radii), -1, VERTEX_COLUMNS)[:, :, COLOR] = colors[:, None]
    return Mesh(vertices, faces, (material,))


def ellipsoids(
    base: np.ndarray,
    direction: ArrayLike,
    length: ArrayLike,
    width: ArrayLike,
    *,
    color: ArrayLike,
    organ: ArrayLike = 0,
    part: ArrayLike = 0,
    piece: ArrayLike = 0,
    tip_color: ArrayLike | None = None,
    flatten: ArrayLike = 1.0,
    up: ArrayLike = (0.0, 0.0, 1.0),
    pointed: float = 0.0,
    rings: int = 6,
    sides: int = 6,
    material: Material = MATTE,
) -> Mesh:
    """Closed bodies from base (n, 3) along unit `direction`. pointed: 0 is an ellipsoid, 1 a spindle."""
    along = (1 - np.cos(np.linspace(0, np.pi, rings))) / 2
    profile = np.maximum(4 * along * (1 - along), 0) ** ((1 + pointed) / 2) / 2
    lengths, widths = table(len(base), length, width)
    paths = base[:, None] + (lengths[:, None] * np.asarray(direction))[:, None] * along[:, None]
    return tubes(
        paths,
        widths[:, None] * profile,
        color=color,
        organ=organ,
        part=part,
        piece=piece,
        tip_color=tip_color,
        flatten=flatten,
        up=up,
        sides=sides,
        material=material,
    )


@kernel
def _sweep(centres: np.ndarray, radii: np.ndarray, shapes: np.ndarray, sides: int) -> np.ndarray:
    """centres (R, 3), radii (R,): the rings of one tube after another. shapes: rows of `_Tube`."""
    columns = sides + 1 if sides > 2 else 2
    out = np.empty((len(radii) * columns, VERTEX_COLUMNS), np.float32)
    circle = np.empty((columns, 2))
    for j in range(columns):
        circle[j, 0], circle[j, 1] = np.cos(2 * np.pi * (j % sides) / sides), np.sin(2 * np.pi * (j % sides) / sides)
    first = np.int64(0)
    for i in range(len(shapes)):
        tube = shapes[i]
        last, flatten, color, tip_color = first + np.int64(tube.points) - 1, tube.flatten, tube.color, tube.tip_color
        ux, uy, uz = tube.up[0], tube.up[1], tube.up[2]
        tx, ty, tz = 0.0, 0.0, 1.0
        for ring in range(first, last + 1):
            k, a, b = np.uint64(ring), np.uint64(most(ring - 1, first)), np.uint64(least(ring + 1, last))
            dx, dy, dz = centres[b, 0] - centres[a, 0], centres[b, 1] - centres[a, 1], centres[b, 2] - centres[a, 2]
            step = np.sqrt(dx * dx + dy * dy + dz * dz)
            slope = 0.0
            if step > 1e-9:
                tx, ty, tz = dx / step, dy / step, dz / step
                slope = (radii[b] - radii[a]) / step
            # `up` is carried from ring to ring, so the tube does not twist.
            along = ux * tx + uy * ty + uz * tz
            if ux * ux + uy * uy + uz * uz - along * along < 1e-8:
                ux, uy, uz = (1.0, 0.0, 0.0) if abs(tx) < 0.9 else (0.0, 1.0, 0.0)
                along = ux * tx + uy * ty
            ux, uy, uz = ux - along * tx, uy - along * ty, uz - along * tz
            scale = 1 / np.sqrt(ux * ux + uy * uy + uz * uz)
            ux, uy, uz = ux * scale, uy * scale, uz * scale
            sx, sy, sz = uy * tz - uz * ty, uz * tx - ux * tz, ux * ty - uy * tx
            t = (ring - first) / (last - first)
            x, y, z, radius = centres[k, 0], centres[k, 1], centres[k, 2], radii[k]
            red, green = color[0] + t * (tip_color[0] - color[0]), color[1] + t * (tip_color[1] - color[1])
            blue = color[2] + t * (tip_color[2] - color[2])
            for j in range(columns):
                v, cos, sin = np.uint64(ring * columns + j), circle[j, 0], circle[j, 1]
                side, lift = radius * cos, radius * sin * flatten
                out[v, 0], out[v, 1], out[v, 2] = (
                    x + side * sx + lift * ux,
                    y + side * sy + lift * uy,
                    z + side * sz + lift * uz,
                )
                side, lift, back = cos * flatten, sin if sides > 2 else 1.5, slope * flatten
                scale = 1 / np.sqrt(side * side + lift * lift + back * back + 1e-18)
                out[v, _NORMAL] = (side * sx + lift * ux - back * tx) * scale
                out[v, _NORMAL + 1] = (side * sy + lift * uy - back * ty) * scale
                out[v, _NORMAL + 2] = (side * sz + lift * uz - back * tz) * scale
                out[v, _UV], out[v, _UV + 1] = j / (columns - 1), t
                out[v, _COLOR], out[v, _COLOR + 1], out[v, _COLOR + 2] = red, green, blue
        first = last + 1
    return out
