"""What the builders share: tables of arguments, and faces over a grid of vertices."""

import numpy as np
from numpy.typing import ArrayLike

from synthplants.core.limits import check_triangles
from synthplants.core.mesh import FACE_COLUMNS, MATERIAL, ORGAN, PART, PIECE
from synthplants.runtime.jit import in_place_kernel


def table(count: int, *rows: ArrayLike) -> np.ndarray:
    """float64 (len(rows), count), each row broadcast."""
    out = np.empty((len(rows), count))
    for k, row in enumerate(rows):
        out[k] = row
    return out


def vectors(count: int, *rows: ArrayLike) -> np.ndarray:
    """float64 (len(rows), count, 3), each row broadcast."""
    out = np.empty((len(rows), count, 3))
    for k, row in enumerate(rows):
        out[k] = row
    return out


def grid_faces(
    count: int, rows: int, columns: int, organ: ArrayLike, part: ArrayLike, piece: ArrayLike, material: ArrayLike = 0
) -> np.ndarray:
    """The faces of `count` grids of rows x columns vertices, stored one after another."""
    return _faces(count * (rows - 1), columns, table(count, organ, part, piece, material, rows))


def uneven_grid_faces(rows: np.ndarray, columns: int, organ: ArrayLike, part: ArrayLike) -> np.ndarray:
    """The same for grids that each have their own number of rows (n,), from 1."""
    return _faces(int(rows.sum()) - len(rows), columns, table(len(rows), organ, part, 0, 0, rows))


def _faces(strips: int, columns: int, labels: np.ndarray) -> np.ndarray:
    count = 2 * strips * (columns - 1)
    check_triangles(count)
    faces = np.empty((count, FACE_COLUMNS), np.int32)
    _fill_faces(columns, labels, faces)
    return faces


@in_place_kernel
def _fill_faces(columns: int, labels: np.ndarray, faces: np.ndarray) -> None:
    """labels: (5, n): each grid's organ, part, piece, material and rows."""
    f, first_row = np.uint64(0), np.int64(0)
    for i in range(labels.shape[1]):
        organ, part = np.int32(labels[0, i]), np.int32(labels[1, i])
        piece, material = np.int32(labels[2, i]), np.int32(labels[3, i])
        rows = np.int64(labels[4, i])
        for row in range(first_row, first_row + rows - 1):
            for column in range(columns - 1):
                a = row * columns + column
                b, c, d = a + 1, a + columns, a + columns + 1
                # Diagonals mirror about the middle column, so a blade's halves are alike.
                left = 2 * column < columns - 1
                for corners in ((a, b, c if left else d), (b if left else a, d, c)):
                    faces[f, 0], faces[f, 1], faces[f, 2] = corners
                    faces[f, ORGAN], faces[f, PART], faces[f, MATERIAL], faces[f, PIECE] = organ, part, material, piece
                    f += np.uint64(1)
        first_row += rows
