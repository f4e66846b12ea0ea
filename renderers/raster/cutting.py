"""Finds where samples lie in a face's cut-out, while the face is drawn."""

from typing import NamedTuple

import numpy as np

from synthplants.core.mesh import UV
from synthplants.renderers.raster.lanes import Vector
from synthplants.runtime.jit import inlined

_U, _V = UV.start, UV.start + 1


class Cutouts(NamedTuple):
    """table: from `Atlas.table`, a row for each material's cut-out. texels: the atlas's. vertices: the mesh's."""

    table: np.ndarray
    texels: np.ndarray
    vertices: np.ndarray


@inlined
def set_up(points: np.ndarray, vertices: np.ndarray, face: np.ndarray, left: int, top: int, out: np.ndarray) -> None:
    """Fill out, float32 (3, 3), with the planes of u / w, v / w and 1 / w, for x and y counted from (left, top)."""
    i, j, k = np.uint64(face[0]), np.uint64(face[1]), np.uint64(face[2])
    w, dw1, dw2 = points[i, 2], points[j, 2] - points[i, 2], points[k, 2] - points[i, 2]
    x, y = points[i, 0] - left * w, points[i, 1] - top * w
    dx1, dy1 = points[j, 0] - points[i, 0] - left * dw1, points[j, 1] - points[i, 1] - top * dw1
    dx2, dy2 = points[k, 0] - points[i, 0] - left * dw2, points[k, 1] - points[i, 1] - top * dw2
    # The weights of all three corners together, of the second and of the third, as in `edges`.
    total = dy1 * dw2 - dy2 * dw1, dw1 * dx2 - dw2 * dx1, dx1 * dy2 - dx2 * dy1
    second = dy2 * w - y * dw2, dw2 * x - w * dx2, dx2 * y - x * dy2
    third = y * dw1 - dy1 * w, w * dx1 - dw1 * x, x * dy1 - dx1 * y
    scale = 1 / (total[0] * x + total[1] * y + total[2] * w)
    for term in range(3):
        for plane, column in enumerate((_U, _V)):
            first = vertices[i, column]
            towards = second[term] * (vertices[j, column] - first) + third[term] * (vertices[k, column] - first)
            out[plane, term] = (total[term] * first + towards) * scale
        out[2, term] = total[term] * scale


@inlined
def uv_at(planes: np.ndarray, x: Vector, y: Vector) -> tuple:
    """planes: from `set_up`."""
    w = 1 / (x * planes[2, 0] + (y * planes[2, 1] + planes[2, 2]))
    u = x * planes[0, 0] + (y * planes[0, 1] + planes[0, 2])
    v = x * planes[1, 0] + (y * planes[1, 1] + planes[1, 2])
    return u * w, v * w
