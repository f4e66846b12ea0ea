"""The convex hull of a crown, by which the paper compares whole trees.

Qhull would serve, but importing SciPy takes longer than growing a tree.
"""

import numpy as np

from synthplants.plants.apple.mechanics import Shape
from synthplants.runtime.jit import kernel

_FLAT = 1e-7  # of the points' extent: nearer than this to a plane is on it


def crown_hull(shape: Shape) -> tuple[float, float]:
    """Surface in mm^2 and volume in mm^3 round the wood of the branches and the trunk above the lowest; 0 with none."""
    units = shape.tree.units
    laterals = units.carrier[units.lateral & (shape.sizes.nodes > 0)]
    if not len(laterals):
        return 0.0, 0.0
    lowest = laterals.min()  # the trunk's metamers are the first rows
    return hull_measures(shape.end[lowest:][shape.sizes.length[lowest:] > 0])


def hull_measures(points: np.ndarray) -> tuple[float, float]:
    """The surface and volume of the convex hull of points (n, 3); 0 if they lie in a plane."""
    points = points - points.mean(axis=0)
    points = points[np.argsort(-np.einsum("ij,ij->i", points, points))]  # the outermost first, so few faces are redone
    tolerance = _FLAT * float(np.linalg.norm(points[0]))
    corners = _tetrahedron(points, tolerance)
    if corners is None:
        return 0.0, 0.0
    points = points - points[corners].mean(axis=0)
    first, second, third = points[_hull_faces(points, corners, tolerance).T]
    normals = np.cross(second - first, third - first)
    return float(np.linalg.norm(normals, axis=1).sum() / 2), float(np.sum(normals * first) / 6)


def _tetrahedron(points: np.ndarray, tolerance: float) -> np.ndarray | None:
    """Four rows that span a large volume: each the farthest from the point, line or plane of those before."""
    corners, rest = [0], points - points[0]
    for _ in range(3):
        distances = np.sqrt(np.einsum("ij,ij->i", rest, rest))
        corners.append(int(distances.argmax()))
        if distances[corners[-1]] <= tolerance:
            return None
        direction = rest[corners[-1]] / distances[corners[-1]]
        rest = rest - (rest @ direction)[:, None] * direction
    return np.array(corners)


@kernel
def _set_face(points: np.ndarray, a: int, b: int, c: int, faces: np.ndarray, planes: np.ndarray, row: int) -> None:
    """Stores a face, wound to look away from the origin, with its unit normal and its distance."""
    ux, uy, uz = points[b, 0] - points[a, 0], points[b, 1] - points[a, 1], points[b, 2] - points[a, 2]
    vx, vy, vz = points[c, 0] - points[a, 0], points[c, 1] - points[a, 1], points[c, 2] - points[a, 2]
    x, y, z = uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx
    distance = x * points[a, 0] + y * points[a, 1] + z * points[a, 2]
    scale = 1 / np.sqrt(x * x + y * y + z * z)
    if distance < 0:
        b, c, scale = c, b, -scale
    faces[row, 0], faces[row, 1], faces[row, 2] = a, b, c
    planes[0, row], planes[1, row], planes[2, row], planes[3, row] = x * scale, y * scale, z * scale, distance * scale


@kernel
def _hull_faces(points: np.ndarray, corners: np.ndarray, tolerance: float) -> np.ndarray:
    """int (F, 3). `corners` surround the origin. Each point replaces the faces it sees by a cone to their rim."""
    room = 2 * len(points) + 4
    faces, planes, edges = np.empty((room, 3), np.int64), np.empty((4, room)), np.empty((3 * room, 2), np.int64)
    for count in range(4):
        _set_face(points, corners[count], corners[(count + 1) % 4], corners[(count + 2) % 4], faces, planes, count)
    count = 4
    for point in range(len(points)):
        x, y, z = points[point, 0], points[point, 1], points[point, 2]
        seen = 0
        for f in range(count - 1, -1, -1):
            if planes[0, f] * x + planes[1, f] * y + planes[2, f] * z - planes[3, f] > tolerance:
                count -= 1
                for k in range(3):
                    edges[seen + k, 0], edges[seen + k, 1] = faces[f, k], faces[f, (k + 1) % 3]
                for k in range(3):
                    faces[f, k] = faces[count, k]
                for k in range(4):
                    planes[k, f] = planes[k, count]
                seen += 3
        for e in range(seen):
            on_rim = True
            for other in range(seen):
                if edges[other, 0] == edges[e, 1] and edges[other, 1] == edges[e, 0]:
                    on_rim = False
            if on_rim and count < room:
                _set_face(points, edges[e, 0], edges[e, 1], point, faces, planes, count)
                count += 1
    return faces[:count]
