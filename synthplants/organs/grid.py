"""What the builders share: tables of arguments, and faces over a grid of vertices."""

import numpy as np
from numpy.typing import ArrayLike

from synthplants.core.limits import check_triangles
from synthplants.core.mesh import FACE_COLUMNS, MATERIAL, ORGAN, PART, PIECE
from synthplants.jit import kernel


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


def grid_faces(count: int, rows: int, columns: int, organ: ArrayLike, part: ArrayLike, piece: ArrayLike, material: ArrayLike = 0) -> np.ndarray:
    """The faces of `count` grids of rows x columns vertices, stored one after another."""
    check_triangles(2 * count * (rows - 1) * (columns - 1))
    return _grid_faces(rows, columns, table(count, organ, part, piece, material))


@kernel
def _grid_faces(rows: int, columns: int, labels: np.ndarray) -> np.ndarray:
    count = labels.shape[1]
    faces = np.empty((2 * count * (rows - 1) * (columns - 1), FACE_COLUMNS), np.int32)
    f = 0
    for i in range(count):
        organ, part = np.int32(labels[0, i]), np.int32(labels[1, i])
        piece, material = np.int32(labels[2, i]), np.int32(labels[3, i])
        for row in range(rows - 1):
            for column in range(columns - 1):
                a = (i * rows + row) * columns + column
                b, c, d = a + 1, a + columns, a + columns + 1
                # Diagonals mirror about the middle column, so a blade's halves are alike.
                left = 2 * column < columns - 1
                faces[f, 0], faces[f, 1], faces[f, 2] = a, b, c if left else d
                faces[f + 1, 0], faces[f + 1, 1], faces[f + 1, 2] = b if left else a, d, c
                for k in range(f, f + 2):
                    faces[k, ORGAN], faces[k, PART], faces[k, MATERIAL], faces[k, PIECE] = (organ, part, material, piece)
                f += 2
    return faces
