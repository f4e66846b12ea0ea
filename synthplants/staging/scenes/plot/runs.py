"""Cuts a plant's mesh into short runs of faces, so that a copy of it is built only as far as a view needs.

A close view of a cereal crop shows a small part of each of a hundred tall plants, and more plants cast shadows into it.
"""

from dataclasses import dataclass, replace

import numpy as np

from synthplants.core.material import MATTE
from synthplants.core.mesh import FACE_COLUMNS, VERTEX_COLUMNS, Mesh
from synthplants.core.plant import Plant
from synthplants.runtime.jit import kernel, least, most
from synthplants.staging.culling import Clumps
from synthplants.staging.scenes.plot.sight import Sight

_MOST_FACES_IN_A_RUN = 32


@dataclass(frozen=True, eq=False)
class CutPlant:
    """A plant whose mesh is in R runs of faces that share no vertices.

    face_starts, vertex_starts: int64 (R + 1,), the first row of each run. spheres: float32 (4, R), the centre and the
    radius round each. face_mm2: (R,), the mean area of its faces.
    """

    plant: Plant
    face_starts: np.ndarray
    vertex_starts: np.ndarray
    spheres: np.ndarray
    face_mm2: np.ndarray

    @classmethod
    def of(cls, plant: Plant) -> "CutPlant":
        clumps = Clumps.of(plant.mesh, most_faces=_MOST_FACES_IN_A_RUN)
        vertices, faces, vertex_starts, face_mm2 = _parted(clumps.mesh.vertices, clumps.mesh.faces, clumps.starts)
        mesh = Mesh(vertices, faces, plant.mesh.materials)
        return cls(replace(plant, mesh=mesh), clumps.starts, vertex_starts, clumps.spheres, face_mm2)

    @property
    def face_counts(self) -> np.ndarray:
        """(R,)."""
        return self.face_starts[1:] - self.face_starts[:-1]

    def sorted_by(self, sight: Sight, turns: np.ndarray, feet: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For copies that have turns (k, 3, 3) and stand at feet (k, 3): bool (k, R) twice.

        The first marks the runs that may be in view, and the second those of the rest whose shadows may be.
        """
        return _sort_runs(self.spheres, turns, feet, sight.planes, sight.shadow_step)

    def shadow_casters(self, kept: np.ndarray, turns: np.ndarray, feet: np.ndarray) -> Mesh:
        """The runs that kept (k, R) marks, with no labels and no colours, since they are out of view."""
        mesh = self.plant.mesh
        vertices, faces = _bare_runs(mesh.vertices, mesh.faces, self.face_starts, self.vertex_starts, kept, turns, feet)
        return Mesh(vertices, faces, (MATTE,))


@kernel
def _parted(vertices: np.ndarray, faces: np.ndarray, face_starts: np.ndarray) -> tuple[np.ndarray, ...]:
    """Gives each run its own vertices. Returns them, the faces, each run's first vertex, and its faces' mean area."""
    runs = len(face_starts) - 1
    new_faces, vertex_starts, face_mm2 = faces.copy(), np.zeros(runs + 1, np.int64), np.zeros(runs)
    new_rows, old_rows = np.full(len(vertices), -1, np.int64), np.empty(3 * len(faces), np.int64)
    used = 0
    for run in range(runs):
        for f in range(face_starts[run], face_starts[run + 1]):
            for corner in range(3):
                old = faces[f, corner]
                if new_rows[old] < vertex_starts[run]:
                    new_rows[old], old_rows[used] = used, old
                    used += 1
                new_faces[f, corner] = new_rows[old]
            a, b, c = vertices[faces[f, 0]], vertices[faces[f, 1]], vertices[faces[f, 2]]
            ux, uy, uz, vx, vy, vz = b[0] - a[0], b[1] - a[1], b[2] - a[2], c[0] - a[0], c[1] - a[1], c[2] - a[2]
            face_mm2[run] += np.sqrt((uy * vz - uz * vy) ** 2 + (uz * vx - ux * vz) ** 2 + (ux * vy - uy * vx) ** 2) / 2
        face_mm2[run] /= face_starts[run + 1] - face_starts[run]
        vertex_starts[run + 1] = used
    new_vertices = np.empty((used, VERTEX_COLUMNS), np.float32)
    for v in range(used):
        for k in range(VERTEX_COLUMNS):
            new_vertices[v, k] = vertices[old_rows[v], k]
    return new_vertices, new_faces, vertex_starts, face_mm2


@kernel
def _sort_runs(
    spheres: np.ndarray, turns: np.ndarray, feet: np.ndarray, planes: np.ndarray, shadow_step: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    x, y, z, radius = spheres[0], spheres[1], spheres[2], spheres[3]
    seen, shading = np.ones((len(feet), len(x)), np.bool_), np.empty((len(feet), len(x)), np.bool_)
    # A run's shadow is in view from `enters` to `leaves` steps away from it.
    enters, leaves = np.empty(len(x), np.float32), np.empty(len(x), np.float32)
    for copy in range(len(feet)):
        t, in_view = turns[copy], seen[copy]
        scale = np.float32(np.sqrt(t[0, 0] ** 2 + t[0, 1] ** 2 + t[0, 2] ** 2))
        up_x, up_y, up_z = np.float32(t[2, 0]), np.float32(t[2, 1]), np.float32(t[2, 2])
        for run in range(len(x)):
            enters[run], leaves[run] = 0, up_x * x[run] + up_y * y[run] + up_z * z[run] + scale * radius[run]
        for plane in planes:
            a = np.float32(plane[0] * t[0, 0] + plane[1] * t[1, 0] + plane[2] * t[2, 0])
            b = np.float32(plane[0] * t[0, 1] + plane[1] * t[1, 1] + plane[2] * t[2, 1])
            c = np.float32(plane[0] * t[0, 2] + plane[1] * t[1, 2] + plane[2] * t[2, 2])
            d = np.float32(plane[0] * feet[copy, 0] + plane[1] * feet[copy, 1] + plane[2] * feet[copy, 2] + plane[3])
            inwards = plane[0] * shadow_step[0] + plane[1] * shadow_step[1] + plane[2] * shadow_step[2]
            steps_for_a_mm = np.float32(-1 / (inwards if abs(inwards) > 1e-6 else 1e-6))
            for run in range(len(x)):
                inside = a * x[run] + b * y[run] + c * z[run] + d + scale * radius[run]
                in_view[run] &= inside >= 0
                if steps_for_a_mm < 0:
                    enters[run] = most(inside * steps_for_a_mm, enters[run])
                else:
                    leaves[run] = least(inside * steps_for_a_mm, leaves[run])
        for run in range(len(x)):
            shading[copy, run] = (enters[run] <= leaves[run]) & ~in_view[run]
    return seen, shading


@kernel
def _bare_runs(
    vertices: np.ndarray,
    faces: np.ndarray,
    face_starts: np.ndarray,
    vertex_starts: np.ndarray,
    kept: np.ndarray,
    turns: np.ndarray,
    feet: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    face = vertex = 0
    for copy in range(len(feet)):
        for run in range(kept.shape[1]):
            face += kept[copy, run] * (face_starts[run + 1] - face_starts[run])
            vertex += kept[copy, run] * (vertex_starts[run + 1] - vertex_starts[run])
    new_vertices, new_faces = np.zeros((vertex, VERTEX_COLUMNS), np.float32), np.zeros((face, FACE_COLUMNS), np.int32)
    face = vertex = 0
    for copy in range(len(feet)):
        t = turns[copy]
        for run in range(kept.shape[1]):
            if not kept[copy, run]:
                continue
            for f in range(face_starts[run], face_starts[run + 1]):
                for corner in range(3):
                    new_faces[face, corner] = faces[f, corner] - vertex_starts[run] + vertex
                face += 1
            for v in range(vertex_starts[run], vertex_starts[run + 1]):
                x, y, z = vertices[v, 0], vertices[v, 1], vertices[v, 2]
                for k in range(3):
                    new_vertices[vertex, k] = t[k, 0] * x + t[k, 1] * y + t[k, 2] * z + feet[copy, k]
                new_vertices[vertex, 5] = 1  # a normal that points up
                vertex += 1
    return new_vertices, new_faces
