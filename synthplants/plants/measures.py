"""True leaf areas and heights, and the shape of a mesh of which its materials' cut-outs leave only a part."""

from dataclasses import replace

import numpy as np

from synthplants.core.limits import check_triangles
from synthplants.core.material import CUT_LEVEL, Texture
from synthplants.core.mesh import CORNERS, MATERIAL, NORMAL, UV, Mesh
from synthplants.runtime.jit import kernel, most

# No label may depend on the picture's size, so blades are measured on a grid of their own, not on the drawn one.
MEASURING_GRID = (16, 5)  # rows and columns
_STEPS_FOR_AREA = 8  # a cut face's area is taken from this many squared points in it
_TEXELS_IN_EDGE = 3  # `cut_out` splits faces until their edges are about this long
_MOST_PIECES = 1_000_000  # that it makes from one material's faces; past this, they are coarser


def leaf_traits(blade_areas: np.ndarray, height_mm: float) -> dict[str, float]:
    """The traits that every plant with leaves has."""
    return {"height_mm": round(float(height_mm), 4), "leaf_area_mm2": round(float(blade_areas.sum()), 4)}


def measure_blades(vertices: np.ndarray, grid: tuple[int, int] = MEASURING_GRID) -> tuple[np.ndarray, float]:
    """The area (n,) of one side of each blade, and the z of the highest point of all, from their mesh's vertices."""
    return _measure_grids(vertices, *grid)


@kernel
def _measure_grids(vertices: np.ndarray, rows: int, columns: int) -> tuple[np.ndarray, float]:
    areas, top = np.zeros(len(vertices) // (rows * columns)), np.float32(-np.inf)
    for blade in range(len(areas)):
        for row in range(blade * rows, (blade + 1) * rows - 1):
            for corner in range(row * columns, (row + 1) * columns - 1):
                # A cell's area is half the cross product of its diagonals.
                a, b, c, d = (
                    vertices[corner],
                    vertices[corner + 1],
                    vertices[corner + columns],
                    vertices[corner + columns + 1],
                )
                x, y, z = d[0] - a[0], d[1] - a[1], d[2] - a[2]
                p, q, r = c[0] - b[0], c[1] - b[1], c[2] - b[2]
                areas[blade] += np.sqrt((y * r - z * q) ** 2 + (z * p - x * r) ** 2 + (x * q - y * p) ** 2) / 2
    for vertex in range(len(vertices)):
        top = most(vertices[vertex, 2], top)
    return areas, float(top)


def face_areas(mesh: Mesh) -> np.ndarray:
    """float64 (F,): the area of one side of each face in mm^2, less what is cut out of it."""
    corners = mesh.faces[:, CORNERS]
    first, second, third = mesh.positions[corners.T].astype(np.float64)
    (x, y, z), (p, q, r) = (second - first).T, (third - first).T
    areas = np.sqrt((y * r - z * q) ** 2 + (z * p - x * r) ** 2 + (x * q - y * p) ** 2) / 2  # np.cross is slower
    for cutout, rows in _cut_faces(mesh):
        weights, pieces = _split_triangle(_STEPS_FOR_AREA)
        areas[rows] *= is_kept(cutout, weights[pieces].mean(axis=1) @ mesh.vertices[:, UV][corners[rows]]).mean(axis=1)
    return areas


def is_kept(cutout: Texture, uv: np.ndarray) -> np.ndarray:
    """bool (...): whether a cut-out leaves the surface at each of uv (..., 2), as the renderers decide it."""
    red = cutout.pixels[..., 0]
    height, width = red.shape
    x, y = uv[..., 0] * width - 0.5, uv[..., 1] * height - 0.5
    column, row = np.floor(x).astype(int), np.floor(y).astype(int)
    across, down = x - column, y - row
    above, below = (
        (1 - across) * red[line % height, column % width] + across * red[line % height, (column + 1) % width]
        for line in (row, row + 1)
    )
    return (1 - down) * above + down * below >= CUT_LEVEL


def cut_out(mesh: Mesh) -> Mesh:
    """The same shape without cut-outs, for 3D files: cut faces are split finely, and some pieces are dropped."""
    cut = _cut_faces(mesh)
    if not cut:
        return mesh
    vertices, faces = [mesh.vertices], [np.delete(mesh.faces, np.concatenate([rows for _, rows in cut]), axis=0)]
    for cutout, rows in cut:
        corners = mesh.vertices[mesh.faces[rows, CORNERS]]
        texels = corners[..., UV] * cutout.pixels.shape[1::-1]
        longest = np.linalg.norm(texels - np.roll(texels, 1, axis=1), axis=2).max()
        weights, pieces = _split_triangle(
            max(int(min(longest / _TEXELS_IN_EDGE, (_MOST_PIECES / len(rows)) ** 0.5)), 1)
        )
        face, piece = np.nonzero(is_kept(cutout, weights[pieces].mean(axis=1) @ corners[..., UV]))
        used, numbers = np.unique(face[:, None] * len(weights) + pieces[piece], return_inverse=True)
        new = (weights[used % len(weights), None] @ corners[used // len(weights)])[:, 0]
        new[:, NORMAL] /= np.linalg.norm(new[:, NORMAL], axis=1, keepdims=True) + 1e-12
        kept = mesh.faces[rows[face]]
        kept[:, CORNERS] = numbers.reshape(-1, 3) + sum(map(len, vertices))
        vertices.append(new)
        faces.append(kept)
    check_triangles(sum(map(len, faces)))
    all_faces = np.concatenate(faces)
    used, numbers = np.unique(all_faces[:, CORNERS], return_inverse=True)
    all_faces[:, CORNERS] = numbers.reshape(-1, 3)
    materials = tuple(replace(material, cutout=None) for material in mesh.materials)
    return Mesh(np.concatenate(vertices)[used], all_faces, materials)


def _cut_faces(mesh: Mesh) -> list[tuple[Texture, np.ndarray]]:
    """Each cut-out that is in use, with the rows of the faces that have it."""
    found = []
    for cutout in dict.fromkeys(material.cutout for material in mesh.materials if material.cutout is not None):
        has_it = np.array([material.cutout is cutout for material in mesh.materials])
        if len(rows := np.flatnonzero(has_it[mesh.faces[:, MATERIAL]])):
            found.append((cutout, rows))
    return found


def _split_triangle(steps: int) -> tuple[np.ndarray, np.ndarray]:
    """A triangle as steps^2 equal ones: each point's weights on the corners (P, 3), and each piece's points (N, 3)."""
    i, j = np.indices((steps + 1, steps + 1)).reshape(2, -1)
    point, row = np.arange(len(i)), steps + 1
    upright, inverted = point[i + j < steps], point[i + j < steps - 1]
    pieces = np.concatenate([upright[:, None] + (0, row, 1), inverted[:, None] + (row, row + 1, 1)])
    return (np.stack([steps - i - j, i, j], axis=1) / steps).astype(np.float32), pieces
