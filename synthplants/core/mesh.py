"""Triangle meshes whose faces carry labels. Lengths are in mm and z is up."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from synthplants.core.limits import check_triangles
from synthplants.core.material import Material
from synthplants.errors import SynthplantsError
from synthplants.runtime.jit import in_place_kernel, inlined, kernel, least, most

# Columns of Mesh.vertices and Mesh.faces. Two tables, not nine arrays, keep merging and kernels cheap.
POSITION, NORMAL, UV, COLOR, VERTEX_COLUMNS = slice(0, 3), slice(3, 6), slice(6, 8), slice(8, 11), 11
CORNERS, ORGAN, PART, MATERIAL, PIECE, FACE_COLUMNS = slice(0, 3), 3, 4, 5, 6, 7


@dataclass(frozen=True, eq=False)
class Mesh:
    """vertices: float32 (V, 11): position, unit normal, uv, colour.

    faces: int32 (F, 7): three vertex rows, organ id (0 for scenery), part class, index into
    `materials`, and piece: the number of a leaflet within its plant, else 0.
    """

    vertices: np.ndarray
    faces: np.ndarray
    materials: tuple[Material, ...]

    def __post_init__(self) -> None:
        # Kernels read these tables unchecked, as packed rows of exactly these types.
        for name, columns, dtype in (("vertices", VERTEX_COLUMNS, np.float32), ("faces", FACE_COLUMNS, np.int32)):
            given = getattr(self, name)
            table = np.ascontiguousarray(given, dtype)
            if table.shape[1:] != (columns,):
                raise SynthplantsError(f"A mesh's {name} must have the shape (n, {columns}), not {table.shape}.")
            if table is not given:
                object.__setattr__(self, name, table)

    def check(self) -> None:
        """Raise SynthplantsError if a face names a vertex or a material that the mesh lacks."""
        check_triangles(len(self.faces))
        if (face := _first_bad_face(self.faces, len(self.vertices), len(self.materials))) >= 0:
            raise SynthplantsError(
                f"Face {face} of a mesh names vertices {self.faces[face, CORNERS].tolist()} and material "
                f"{self.faces[face, MATERIAL]}, but the mesh has {len(self.vertices)} vertices and "
                f"{len(self.materials)} materials, numbered from 0."
            )

    @property
    def positions(self) -> np.ndarray:
        return self.vertices[:, POSITION]

    def bounds(self) -> np.ndarray:
        """(2, 3): the lowest and highest coordinates; zeros for an empty mesh."""
        return _bounds(self.vertices)

    def transformed(self, matrix: np.ndarray, shift: Sequence[float] | np.ndarray = (0, 0, 0)) -> "Mesh":
        """Turned, mirrored or evenly scaled by matrix (3, 3), then shifted."""
        moved = _transform(self.vertices, np.ascontiguousarray(matrix, np.float64), np.array(shift, np.float64))
        return replace(self, vertices=moved)

    def as_scenery(self) -> "Mesh":
        """The same plant with no labels. Its materials remember that it is a plant."""
        faces = self.faces.copy()
        faces[:, ORGAN] = faces[:, PART] = faces[:, PIECE] = 0
        return Mesh(
            self.vertices, faces, tuple(replace(material, living=True, neighbour=True) for material in self.materials)
        )


EMPTY = Mesh(np.zeros((0, VERTEX_COLUMNS), np.float32), np.zeros((0, FACE_COLUMNS), np.int32), ())


def merge(meshes: Sequence[Mesh]) -> Mesh:
    """One mesh of many. Organ ids are kept as they are."""
    if len(meshes) <= 1:
        return meshes[0] if meshes else EMPTY
    face_count = sum(len(mesh.faces) for mesh in meshes)
    check_triangles(face_count)
    faces = np.empty((face_count, FACE_COLUMNS), np.int32)
    materials: tuple[Material, ...] = ()
    face = vertex = 0
    for mesh in meshes:
        # Once merged, a bad index would name another mesh's vertex and go unnoticed.
        if not _copy_faces(mesh.faces, len(mesh.vertices), len(mesh.materials), faces[face:], vertex, len(materials)):
            mesh.check()
        face += len(mesh.faces)
        vertex += len(mesh.vertices)
        materials += mesh.materials
    return Mesh(np.concatenate([mesh.vertices for mesh in meshes]), faces, materials)


def rotation_z(angle: float) -> np.ndarray:
    """(3, 3): a turn about the vertical, in radians."""
    cos, sin = np.cos(angle), np.sin(angle)
    return np.array([[cos, -sin, 0.0], [sin, cos, 0.0], [0.0, 0.0, 1.0]])


@inlined
def _is_sound(faces: np.ndarray, f: int, vertex_count: int, material_count: int) -> np.bool_:
    a, b, c = np.uint32(faces[f, 0]), np.uint32(faces[f, 1]), np.uint32(faces[f, 2])  # negatives turn huge
    in_mesh = (a < vertex_count) & (b < vertex_count) & (c < vertex_count)
    return in_mesh & (np.uint32(faces[f, MATERIAL]) < material_count)


@in_place_kernel
def _first_bad_face(faces: np.ndarray, vertex_count: int, material_count: int) -> int:
    for f in range(len(faces)):
        if not _is_sound(faces, f, vertex_count, material_count):
            return f
    return -1


@in_place_kernel
def _copy_faces(
    source: np.ndarray, vertex_count: int, material_count: int, out: np.ndarray, vertex: int, material: int
) -> bool:
    """Copy with shifted indices. Gives False, early, at a face with a bad index."""
    for f in range(len(source)):
        if not _is_sound(source, f, vertex_count, material_count):
            return False
        for k in range(3):
            out[f, k] = source[f, k] + vertex
        out[f, ORGAN], out[f, PART], out[f, PIECE] = source[f, ORGAN], source[f, PART], source[f, PIECE]
        out[f, MATERIAL] = source[f, MATERIAL] + material
    return True


@kernel
def _bounds(vertices: np.ndarray) -> np.ndarray:
    left = front = bottom = np.float32(np.inf if len(vertices) else 0)
    right = back = top = np.float32(-np.inf if len(vertices) else 0)
    for v in range(len(vertices)):
        x, y, z = vertices[v, 0], vertices[v, 1], vertices[v, 2]
        left, front, bottom = least(x, left), least(y, front), least(z, bottom)
        right, back, top = most(x, right), most(y, back), most(z, top)
    out = np.empty((2, 3))
    out[0, 0], out[0, 1], out[0, 2], out[1, 0], out[1, 1], out[1, 2] = left, front, bottom, right, back, top
    return out


@kernel
def _transform(vertices: np.ndarray, m: np.ndarray, shift: np.ndarray) -> np.ndarray:
    out = np.empty(vertices.shape, np.float32)
    unscale = 1 / np.sqrt(m[0, 0] ** 2 + m[1, 0] ** 2 + m[2, 0] ** 2)
    rows = (
        (m[0, 0], m[0, 1], m[0, 2], shift[0]),
        (m[1, 0], m[1, 1], m[1, 2], shift[1]),
        (m[2, 0], m[2, 1], m[2, 2], shift[2]),
    )
    for v in range(len(vertices)):
        x, y, z, nx, ny, nz = (
            vertices[v, 0],
            vertices[v, 1],
            vertices[v, 2],
            vertices[v, 3],
            vertices[v, 4],
            vertices[v, 5],
        )
        for k in range(3):
            a, b, c, step = rows[k]
            out[v, k], out[v, 3 + k] = a * x + b * y + c * z + step, (a * nx + b * ny + c * nz) * unscale
        for k in range(6, VERTEX_COLUMNS):
            out[v, k] = vertices[v, k]
    return out
