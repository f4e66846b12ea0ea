"""Lens distortion for renderers, all of which draw through a pinhole.

Each vertex is moved sideways, at its own depth, to where a pinhole sees it as the lens would. No picture is resampled,
so colour, ids and depth are as sharp and agree as exactly as without a lens. A renderer draws straight edges where a
lens bends them, so long edges are split first.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from synthplants.core import lens
from synthplants.core.camera import Camera
from synthplants.core.limits import MAX_TRIANGLES
from synthplants.core.mesh import FACE_COLUMNS, ORGAN, VERTEX_COLUMNS, Mesh
from synthplants.core.scene import Frame, Renderer, Scene
from synthplants.errors import SynthplantsError
from synthplants.runtime.jit import exact_kernel, inlined, subroutine

# How far the middle of a straight edge may be from its true place. Splitting the ground is most of a lens's cost.
_ORGAN_TOLERANCE_PX, _SCENERY_TOLERANCE_PX = 0.1, 0.33
_SHORT_PX = 2.0  # a shorter edge is straight enough
_LONGEST = 0.25  # radians; a longer edge may bend both ways, and be right only at its middle
_SHORTEST = 1e-4  # of the camera's distance; ends the splitting of an edge that runs through the camera itself
_DEEPEST = 96  # splits of one face within another

# What `_split` keeps for a vertex: x, y and z in the camera's axes, then the x and y that the lens gives it.
_SEEN_COLUMNS = 5


@dataclass(frozen=True)
class _ThroughLens:
    """For a user's renderer, which knows of no lens. It casts the shadows of the bent scene, which differ a little."""

    pinhole: Renderer

    def render(self, scene: Scene, color: bool = True) -> Frame:
        mesh, camera = bent(scene.mesh, scene.camera), replace(scene.camera, lens=None)
        return self.pinhole.render(replace(scene, mesh=mesh, camera=camera), color)


def bent(mesh: Mesh, camera: Camera) -> Mesh:
    """The mesh that the camera's pinhole must see, to show what its lens does."""
    if camera.lens is None:
        return mesh
    return replace(mesh, vertices=_bend(mesh.vertices, camera.world_to_camera, camera.lens.table))


def through_lens(scene: Scene, renderer: Renderer) -> tuple[Scene, Renderer]:
    """The same scene with its long edges split, and a renderer that draws it, or any of its faces, distorted."""
    if scene.camera.lens is None:
        return scene, renderer
    scene = replace(scene, mesh=_split_long_edges(scene.mesh, scene.camera))
    return scene, renderer if getattr(renderer, "BENDS_VERTICES", False) else _ThroughLens(renderer)


def _split_long_edges(mesh: Mesh, camera: Camera) -> Mesh:
    assert camera.lens is not None
    mesh.check()
    (focal_x, focal_y), (x, y) = camera.focals, camera.centre
    frame = (
        -(x + 1) / focal_x,
        -(y + 1) / focal_y,
        (camera.width + 1 - x) / focal_x,
        (camera.height + 1 - y) / focal_y,
    )
    focal = max(focal_x, focal_y)
    limits = np.array([*camera.lens.view, *frame, 1 / focal, _SHORTEST * camera.distance])
    spare = 1 << 13
    while spare <= MAX_TRIANGLES:
        vertices, faces, fits = _split(
            mesh.vertices, mesh.faces, camera.world_to_camera, camera.lens.table, limits, spare
        )
        if fits:
            return Mesh(vertices, faces, mesh.materials)
        spare *= 4
    raise SynthplantsError("The lens's distortion needs too many triangles in this scene. Use a smaller size.")


@exact_kernel
def _bend(vertices: np.ndarray, to_camera: np.ndarray, table: np.ndarray) -> np.ndarray:
    out, seen = vertices.copy(), np.empty((1, _SEEN_COLUMNS))
    for v in range(len(vertices)):
        _see(vertices, v, to_camera, table, seen, 0)
        right, down = seen[0, 3] - seen[0, 0], seen[0, 4] - seen[0, 1]
        for k in range(3):
            out[v, k] += right * to_camera[0, k] + down * to_camera[1, k]
    return out


@exact_kernel
def _split(
    old_vertices: np.ndarray,
    old_faces: np.ndarray,
    to_camera: np.ndarray,
    table: np.ndarray,
    limits: np.ndarray,
    spare: int,
) -> tuple[np.ndarray, np.ndarray, bool]:
    """Vertices, faces, and whether `spare` splits were enough. Faces keep their order, and pieces their face's labels.

    Whether and where an edge is split depends on its ends alone, so two faces that share it leave no crack.
    """
    vertices = np.empty((len(old_vertices) + spare, VERTEX_COLUMNS), np.float32)
    faces = np.empty((len(old_faces) + spare, FACE_COLUMNS), np.int32)
    seen, waiting = np.empty((len(vertices), _SEEN_COLUMNS)), np.empty((_DEEPEST, 3), np.int32)
    vertex_count, face_count = len(old_vertices), 0
    for v in range(vertex_count):
        for k in range(VERTEX_COLUMNS):
            vertices[v, k] = old_vertices[v, k]
        _see(vertices, v, to_camera, table, seen, v)
    for f in range(len(old_faces)):
        tolerance = _ORGAN_TOLERANCE_PX if old_faces[f, ORGAN] else _SCENERY_TOLERANCE_PX
        waiting[0, 0], waiting[0, 1], waiting[0, 2], top = old_faces[f, 0], old_faces[f, 1], old_faces[f, 2], 0
        while top >= 0:
            a, b, c = waiting[top, 0], waiting[top, 1], waiting[top, 2]
            ab = _bent_length(seen, a, b, table, limits, tolerance)
            bc = _bent_length(seen, b, c, table, limits, tolerance)
            ca = _bent_length(seen, c, a, table, limits, tolerance)
            if ab + bc + ca == 0 or top == _DEEPEST - 1:
                faces[face_count, 0], faces[face_count, 1], faces[face_count, 2] = a, b, c
                for k in range(3, FACE_COLUMNS):
                    faces[face_count, k] = old_faces[f, k]
                face_count, top = face_count + 1, top - 1
                continue
            if vertex_count == len(vertices):
                return vertices, faces, False
            if bc > ab and bc >= ca:  # turn the corners, so that the longest bent edge runs from a to b
                a, b, c = b, c, a
            elif ca > ab:
                a, b, c = c, a, b
            middle, vertex_count = vertex_count, vertex_count + 1
            for k in range(VERTEX_COLUMNS):
                vertices[middle, k] = (vertices[a, k] + vertices[b, k]) * np.float32(0.5)
            _see(vertices, middle, to_camera, table, seen, middle)
            waiting[top, 0], waiting[top, 1], waiting[top, 2] = a, middle, c
            top += 1
            waiting[top, 0], waiting[top, 1], waiting[top, 2] = middle, b, c
    return vertices[:vertex_count], faces[:face_count], True


@subroutine
def _see(vertices: np.ndarray, v: int, to_camera: np.ndarray, table: np.ndarray, seen: np.ndarray, row: int) -> None:
    """Fill a row of `seen` for vertex v."""
    for k in range(3):
        along = to_camera[k, 0] * vertices[v, 0] + to_camera[k, 1] * vertices[v, 1] + to_camera[k, 2] * vertices[v, 2]
        seen[row, k] = along + to_camera[k, 3]
    seen[row, 3], seen[row, 4] = lens.bend_point(seen[row, 0], seen[row, 1], seen[row, 2], table)


@subroutine
def _bent_length(seen: np.ndarray, a: int, b: int, table: np.ndarray, limits: np.ndarray, tolerance: float) -> float:
    """The squared length of an edge that must be split; 0 for one that may stay.

    limits: the lens's view and the frame, each as a `Box`; a pixel's side at a depth of 1; the shortest edge in mm.
    """
    pixel, shortest = limits[8], limits[9]
    length = (seen[a, 0] - seen[b, 0]) ** 2 + (seen[a, 1] - seen[b, 1]) ** 2 + (seen[a, 2] - seen[b, 2]) ** 2
    nearest = max(min(seen[a, 2], seen[b, 2]), 0.0)
    if not (max(_SHORT_PX * pixel * nearest, shortest) ** 2 < length < math.inf) or max(seen[a, 2], seen[b, 2]) <= 0:
        return 0.0
    if _misses(seen, a, b, 0, limits, 0) and _misses(seen, a, b, 3, limits, 4):
        return 0.0
    x, y, z = (seen[a, 0] + seen[b, 0]) / 2, (seen[a, 1] + seen[b, 1]) / 2, (seen[a, 2] + seen[b, 2]) / 2
    if length > _LONGEST**2 * (x * x + y * y + z * z):
        return length
    x, y = lens.bend_point(x, y, z, table)
    error = (x - (seen[a, 3] + seen[b, 3]) / 2) ** 2 + (y - (seen[a, 4] + seen[b, 4]) / 2) ** 2
    return length if error > (tolerance * pixel * nearest) ** 2 else 0.0


@inlined
def _misses(seen: np.ndarray, a: int, b: int, column: int, limits: np.ndarray, box: int) -> bool:
    """Whether both ends lie beyond one side of the box that starts at limits[box]. column: of their x and y."""
    missed = False
    for k in range(2):
        at_a, at_b, low, high = seen[a, column + k], seen[b, column + k], limits[box + k], limits[box + 2 + k]
        missed |= at_a < low * seen[a, 2] and at_b < low * seen[b, 2]
        missed |= at_a > high * seen[a, 2] and at_b > high * seen[b, 2]
    return missed
