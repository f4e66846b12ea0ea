"""The `health` layer: the state of the texel that each pixel's centre shows."""

from collections.abc import Callable

import numpy as np

from synthplants.core.mesh import MATERIAL, UV
from synthplants.core.scene import Frame, Scene
from synthplants.plants.health import states
from synthplants.renderers.distortion import bent
from synthplants.runtime.jit import in_place_kernel, inlined, least, most

_U, _V = UV.start, UV.start + 1


def health_layer(scene: Scene, frame: Frame, face_numbers: Callable[[], np.ndarray]) -> np.ndarray:
    """uint8 (H, W) of `states`. A neighbour's leaf has a state too, though it is no organ of the plant.

    face_numbers: gives int32 (H, W), the row of the face at each pixel, plus 1.
    """
    layer = (frame.ids > 0).view(np.uint8)  # 1 is HEALTHY
    materials, camera = scene.mesh.materials, scene.camera
    if not any(material.health or material.neighbour for material in materials):
        return layer
    maps = [material.health.states for material in materials if material.health]
    start, table = 0, []
    for material in materials:
        rows, columns = material.health.states.shape if material.health else (0, 0)
        table.append((start, rows, columns, material.neighbour))
        start += rows * columns
    flat = np.concatenate([np.zeros(0, np.uint8), *(own.ravel() for own in maps)])
    mesh = bent(scene.mesh, camera)
    view = (*map(float, camera.focals), *map(float, camera.centre))
    matrix = np.ascontiguousarray(camera.world_to_camera, np.float64)
    numbers = np.ascontiguousarray(face_numbers(), np.int32)
    _read_maps(numbers, mesh.vertices, mesh.faces, np.array(table), flat, matrix, view, camera.orthographic, layer)
    return layer


@inlined
def _seen(vertices: np.ndarray, vertex: int, matrix: np.ndarray, orthographic: bool) -> tuple:
    """A vertex in the camera's axes. An orthographic camera sees all things at a depth of 1."""
    x, y, z = vertices[vertex, 0], vertices[vertex, 1], vertices[vertex, 2]
    return (
        matrix[0, 0] * x + matrix[0, 1] * y + matrix[0, 2] * z + matrix[0, 3],
        matrix[1, 0] * x + matrix[1, 1] * y + matrix[1, 2] * z + matrix[1, 3],
        1.0 if orthographic else matrix[2, 0] * x + matrix[2, 1] * y + matrix[2, 2] * z + matrix[2, 3],
    )


@inlined
def _cross(a: tuple, b: tuple) -> tuple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@in_place_kernel
def _read_maps(
    face_numbers: np.ndarray,
    vertices: np.ndarray,
    faces: np.ndarray,
    table: np.ndarray,
    flat: np.ndarray,
    matrix: np.ndarray,
    view: tuple[float, float, float, float],
    orthographic: bool,
    layer: np.ndarray,
) -> None:
    """table: for each material, its map's start in `flat`, rows and columns, and whether it is a neighbour's."""
    focal_x, focal_y, centre_x, centre_y = view
    last_face, for_a, for_b, for_c = -1, (0.0, 0.0, 0.0), (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)
    for row in range(face_numbers.shape[0]):
        y = (row + 0.5 - centre_y) / focal_y
        for column in range(face_numbers.shape[1]):
            face = face_numbers[row, column] - 1
            if face < 0:
                continue
            material = faces[face, MATERIAL]
            rows, columns = table[material, 1], table[material, 2]
            if rows == 0:
                if table[material, 3]:
                    layer[row, column] = states.HEALTHY
                continue
            a, b, c = faces[face, 0], faces[face, 1], faces[face, 2]
            if face != last_face:
                # Along the ray (x, y, 1), a corner's weight is proportional to ray . (the other two's cross product).
                first = _seen(vertices, a, matrix, orthographic)
                second, third = _seen(vertices, b, matrix, orthographic), _seen(vertices, c, matrix, orthographic)
                last_face, for_a, for_b, for_c = (
                    face,
                    _cross(second, third),
                    _cross(third, first),
                    _cross(first, second),
                )
            x = (column + 0.5 - centre_x) / focal_x
            of_a = for_a[0] * x + for_a[1] * y + for_a[2]
            of_b = for_b[0] * x + for_b[1] * y + for_b[2]
            of_c = for_c[0] * x + for_c[1] * y + for_c[2]
            scale = 1 / (of_a + of_b + of_c)
            u = (of_a * vertices[a, _U] + of_b * vertices[b, _U] + of_c * vertices[c, _U]) * scale
            v = (of_a * vertices[a, _V] + of_b * vertices[b, _V] + of_c * vertices[c, _V]) * scale
            # A face seen edge on may give no number. `most` then gives 0.
            across, down = least(most(u * columns, 0.0), columns - 1.0), least(most(v * rows, 0.0), rows - 1.0)
            layer[row, column] = flat[table[material, 0] + np.int64(down) * columns + np.int64(across)]
