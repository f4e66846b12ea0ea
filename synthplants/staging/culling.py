"""Cuts a large mesh down to what a camera can see, before it is moved, merged and drawn."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from synthplants.core.camera import Camera
from synthplants.core.mesh import FACE_COLUMNS, MATERIAL, ORGAN, PART, PIECE, VERTEX_COLUMNS, Mesh
from synthplants.runtime.jit import kernel

NO_LABELS = np.zeros(1, np.int32)
_OWN_LABELS = np.zeros(0, np.int32)


@dataclass(frozen=True, eq=False)
class Placing:
    """Where a copy of a mesh stands. turn: (3, 3), may mirror and scale evenly. tint: factors on its colours."""

    turn: np.ndarray
    shift: np.ndarray
    tint: np.ndarray

    @classmethod
    def at(
        cls, shift: np.ndarray | None = None, turn: np.ndarray | None = None, tint: np.ndarray | None = None
    ) -> "Placing":
        return cls(
            np.eye(3) if turn is None else turn,
            np.zeros(3) if shift is None else shift,
            np.ones(3) if tint is None else tint,
        )

    def turned(self, turn: np.ndarray) -> "Placing":
        """Carried round the origin."""
        return Placing(turn @ self.turn, turn @ self.shift, self.tint)

    def move(self, points: np.ndarray) -> np.ndarray:
        return points @ self.turn.T + self.shift


@dataclass(frozen=True, eq=False)
class Clumps:
    """A mesh whose faces are in short runs of one organ.

    starts: (C + 1,), each run's first face. spheres: float32 (4, C), the centre and radius round each.
    """

    mesh: Mesh
    starts: np.ndarray
    spheres: np.ndarray

    @classmethod
    def of(cls, mesh: Mesh, least_area: float = 0.0, most_faces: int = 96) -> "Clumps":
        """least_area: mm^2; smaller faces are dropped, as are those of no area."""
        mesh.check()
        faces, starts, spheres = _clump(mesh.vertices, mesh.faces, float(least_area), most_faces)
        return cls(Mesh(mesh.vertices, faces, mesh.materials), starts, spheres)

    def within(self, planes: np.ndarray, placing: Placing) -> np.ndarray:
        """The numbers of the clumps that may lie inside planes from `view_planes`."""
        size = float(np.linalg.norm(placing.turn[0]))
        own = np.column_stack([planes[:, :3] @ placing.turn, planes[:, :3] @ placing.shift + planes[:, 3]]) / size
        low, high = self._bounds
        farthest_inside = np.maximum(own[:, :3] * low, own[:, :3] * high).sum(axis=1) + own[:, 3]
        if farthest_inside.min() < 0:  # most trees of an orchard are wholly out of view
            return np.zeros(0, np.int64)
        return _within(self.spheres, own.astype(np.float32))

    @cached_property
    def _bounds(self) -> tuple[np.ndarray, np.ndarray]:
        """The least and greatest corner of a box round all the clumps and the origin."""
        centres, radii = self.spheres[:3], self.spheres[3]
        return (centres - radii).min(axis=1, initial=0), (centres + radii).max(axis=1, initial=0)

    def organs(self, chosen: np.ndarray) -> np.ndarray:
        """The organ id of each of these clumps."""
        return self.mesh.faces[self.starts[chosen], ORGAN]

    def take(self, chosen: np.ndarray, placing: Placing, new_ids: np.ndarray = _OWN_LABELS) -> Mesh:
        """These clumps in their place. new_ids: int32, by old id; 0, or an id past its end, makes scenery."""
        moves = np.vstack([placing.turn, placing.shift, placing.tint]).astype(np.float32)
        vertices, faces = _take(self.mesh.vertices, self.mesh.faces, self.starts, chosen, moves, new_ids)
        return Mesh(vertices, faces, self.mesh.materials)

    def scenery(self, planes: np.ndarray, placing: Placing) -> Mesh:
        """What may be seen of a copy, with no labels."""
        return self.take(self.within(planes, placing), placing, NO_LABELS)


def view_planes(camera: Camera, margin_mm: float = 0.0) -> np.ndarray:
    """(5, 4): the four sides of the view and the camera's own plane. Inside, n . x + d is a distance above 0."""
    planes = np.zeros((5, 4))
    planes[:, :3] = (1, 0, 0), (-1, 0, 0), (0, 1, 0), (0, -1, 0), (0, 0, 1)
    half_sides = np.repeat([camera.width, camera.height], 2) / (2 * camera.focal)
    planes[:4, 3 if camera.orthographic else 2] = half_sides
    planes /= np.linalg.norm(planes[:, :3], axis=1, keepdims=True)
    planes[:, 3] += margin_mm
    return planes @ camera.world_to_camera


@kernel
def _clump(
    vertices: np.ndarray, faces: np.ndarray, least_area: float, most_faces: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    kept, starts = np.empty_like(faces), np.empty(len(faces) + 1, np.int64)
    count = clumps = 0
    for f in range(len(faces)):
        a, b, c = faces[f, 0], faces[f, 1], faces[f, 2]
        ux, uy, uz = vertices[b, 0] - vertices[a, 0], vertices[b, 1] - vertices[a, 1], vertices[b, 2] - vertices[a, 2]
        vx, vy, vz = vertices[c, 0] - vertices[a, 0], vertices[c, 1] - vertices[a, 1], vertices[c, 2] - vertices[a, 2]
        if (uy * vz - uz * vy) ** 2 + (uz * vx - ux * vz) ** 2 + (ux * vy - uy * vx) ** 2 <= 4 * least_area**2:
            continue
        if count == 0 or faces[f, ORGAN] != kept[count - 1, ORGAN] or count - starts[clumps - 1] == most_faces:
            starts[clumps] = count
            clumps += 1
        for k in range(FACE_COLUMNS):
            kept[count, k] = faces[f, k]
        count += 1
    starts[clumps] = count
    spheres = np.zeros((4, clumps), np.float32)
    for clump in range(clumps):
        for k in range(3):
            low = high = vertices[kept[starts[clump], 0], k]
            for f in range(starts[clump], starts[clump + 1]):
                for corner in range(3):
                    low, high = min(low, vertices[kept[f, corner], k]), max(high, vertices[kept[f, corner], k])
            spheres[k, clump] = (low + high) / 2
            spheres[3, clump] += ((high - low) / 2) ** 2
        spheres[3, clump] = np.sqrt(spheres[3, clump])
    return kept[:count], starts[: clumps + 1].copy(), spheres


@kernel
def _within(spheres: np.ndarray, planes: np.ndarray) -> np.ndarray:
    x, y, z, radius = spheres[0], spheres[1], spheres[2], spheres[3]
    inside = np.ones(len(x), np.bool_)
    for k in range(len(planes)):
        a, b, c, d = planes[k, 0], planes[k, 1], planes[k, 2], planes[k, 3]
        for clump in range(len(x)):
            inside[clump] &= a * x[clump] + b * y[clump] + c * z[clump] + d + radius[clump] >= 0
    return np.flatnonzero(inside)


@kernel
def _take(
    vertices: np.ndarray,
    faces: np.ndarray,
    starts: np.ndarray,
    chosen: np.ndarray,
    moves: np.ndarray,
    new_ids: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """moves: (5, 3), the turn, the shift and the tint. With no new_ids, labels are kept."""
    count = 0
    for clump in chosen:
        count += starts[clump + 1] - starts[clump]
    taken = np.empty((count, FACE_COLUMNS), np.int32)
    new_rows, old_rows = np.full(len(vertices), -1, np.int32), np.empty(min(3 * count, len(vertices)), np.int32)
    count = used = 0
    for clump in chosen:
        organ, labelled, pieces = faces[starts[clump], ORGAN], True, len(new_ids) == 0
        if len(new_ids):
            organ = new_ids[organ] if 0 <= organ < len(new_ids) else 0
            labelled = organ != 0
        for f in range(starts[clump], starts[clump + 1]):
            for corner in range(3):
                old = faces[f, corner]
                if new_rows[old] < 0:
                    new_rows[old], old_rows[used] = used, old
                    used += 1
                taken[count, corner] = new_rows[old]
            taken[count, ORGAN], taken[count, MATERIAL] = organ, faces[f, MATERIAL]
            taken[count, PART], taken[count, PIECE] = faces[f, PART] * labelled, faces[f, PIECE] * pieces
            count += 1
    moved = np.empty((used, VERTEX_COLUMNS), np.float32)
    unscale = np.float32(1) / np.sqrt(moves[0, 0] ** 2 + moves[0, 1] ** 2 + moves[0, 2] ** 2)
    for v in range(used):
        old = old_rows[v]
        for k in range(3):
            a, b, c = moves[k, 0], moves[k, 1], moves[k, 2]
            moved[v, k] = a * vertices[old, 0] + b * vertices[old, 1] + c * vertices[old, 2] + moves[3, k]
            moved[v, 3 + k] = (a * vertices[old, 3] + b * vertices[old, 4] + c * vertices[old, 5]) * unscale
            moved[v, 8 + k] = vertices[old, 8 + k] * moves[4, k]
        moved[v, 6], moved[v, 7] = vertices[old, 6], vertices[old, 7]
    return moved, taken
