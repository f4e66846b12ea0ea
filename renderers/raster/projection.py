"""What is worked out once for each vertex and face, before any band is drawn."""

import numpy as np

from synthplants.core.mesh import FACE_COLUMNS, MATERIAL, ORGAN, PART, PIECE
from synthplants.renderers.raster import lanes, tiles
from synthplants.renderers.raster.lanes import Vector
from synthplants.runtime.jit import exact_kernel, inlined

_SLACK = 0.002  # pixels; covers the rounding of float32 positions


@exact_kernel
def tag_faces(faces: np.ndarray, face_bits: int) -> np.ndarray:
    """int32 (F,): what a sample remembers of the face that it sees. 0 is for no face.

    The low `face_bits` hold the face's row + 1. The rest number its surface, from 1: a run of faces
    with the same labels and material. Edges are smoothed between surfaces, not within one.
    """
    tags = np.empty(len(faces), np.int32)
    surface, last_surface = 0, (1 << 32 - face_bits) - 1
    organ = part = material = piece = np.int32(-1)
    for f in range(len(faces)):
        if (
            (faces[f, ORGAN] ^ organ)
            | (faces[f, PART] ^ part)
            | (faces[f, MATERIAL] ^ material)
            | (faces[f, PIECE] ^ piece)
        ):
            organ, part, material, piece = faces[f, ORGAN], faces[f, PART], faces[f, MATERIAL], faces[f, PIECE]
            surface = surface + 1 if surface < last_surface else 1
        tags[f] = surface << face_bits | f + 1
    return tags


@exact_kernel
def project(vertices: np.ndarray, matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """points: float64 (V, 4): x w, y w, w and nearness w, for pixel coordinates x, y and matrix (4, 4).

    pixels: float32 (V, 2): x and y; NaN behind the camera.
    """
    points, pixels = np.empty((len(vertices), 4)), np.empty((len(vertices), 2), np.float32)
    first, second, third, fourth = _row(matrix, 0), _row(matrix, 1), _row(matrix, 2), _row(matrix, 3)
    for v in range(len(vertices)):
        at = (vertices[v, 0], vertices[v, 1], vertices[v, 2])
        x, y, w = _dot(first, at), _dot(second, at), _dot(third, at)
        points[v, 0], points[v, 1], points[v, 2], points[v, 3] = x, y, w, _dot(fourth, at)
        scale = 1 / w if w > 0 else np.nan
        pixels[v, 0], pixels[v, 1] = x * scale, y * scale
    return points, pixels


@inlined
def _row(matrix: np.ndarray, k: int) -> tuple:
    return matrix[k, 0], matrix[k, 1], matrix[k, 2], matrix[k, 3]


@inlined
def _dot(row: tuple, at: tuple) -> float:
    return row[0] * at[0] + row[1] * at[1] + row[2] * at[2] + row[3]


@exact_kernel
def bound_faces(
    pixels: np.ndarray, faces: np.ndarray, drawn: np.ndarray, width: int, height: int, reach: float
) -> np.ndarray:
    """int32 (2, F rounded up to 16): the columns and the rows in which each face may cover a sample.

    Each is packed (see `tiles.SPAN_BITS`); rows are 0 where there are none.
    drawn: int32, 0 or 1 for each material.
    """
    padded = -(-len(faces) // lanes.COUNT) * lanes.COUNT
    boxes = np.empty((2, padded), np.int32)
    for first in range(0, padded, lanes.COUNT):
        face = lanes.ramp() + first
        row = lanes.lesser(face, len(faces) - 1) * FACE_COLUMNS
        i, j, k, _ = lanes.gather_rows(faces, row, 4)
        x0, y0 = lanes.gather_rows(pixels, i * 2, 2)
        x1, y1 = lanes.gather_rows(pixels, j * 2, 2)
        x2, y2 = lanes.gather_rows(pixels, k * 2, 2)
        ahead = (x0 == x0) & (x1 == x1) & (x2 == x2)  # NaN, behind the camera, equals nothing
        left, right = _span(x0, x1, x2, ahead, width, reach)
        top, bottom = _span(y0, y1, y2, ahead, height, reach)
        shown = ((x0 == x0) | (x1 == x1) | (x2 == x2)) & (face < len(faces)) & (left < right) & (top < bottom)
        if lanes.bits(shown):
            shown &= lanes.gather(drawn, lanes.gather(faces, row + MATERIAL)) != 0
        lanes.store(boxes, first, left << tiles.SPAN_BITS | right)
        lanes.store(boxes, padded + first, lanes.where(shown, top << tiles.SPAN_BITS | bottom, 0))
    return boxes


@inlined
def _span(a: Vector, b: Vector, c: Vector, ahead: Vector, size: int, reach: float) -> tuple:
    """A face that crosses the camera's plane may reach any pixel."""
    low = lanes.floor(lanes.lesser(lanes.lesser(a, b), c) + (0.5 - reach - _SLACK))
    high = lanes.floor(lanes.greater(lanes.greater(a, b), c) + (0.5 + reach + _SLACK))
    low, high = lanes.lesser(lanes.greater(low, 0), size), lanes.lesser(lanes.greater(high, 0), size)
    return lanes.where(ahead, lanes.i32(low), 0), lanes.where(ahead, lanes.i32(high), size)
