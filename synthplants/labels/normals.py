"""The surface normal at each pixel."""

import numpy as np

from synthplants.core.mesh import CORNERS, NORMAL, POSITION
from synthplants.core.scene import Scene

_BATCH = 1 << 16  # pixels worked on at a time, to bound memory


def surface_normals(scene: Scene, face_numbers: np.ndarray) -> np.ndarray:
    """float32 (H, W, 3): smooth unit normals in the camera's axes, facing it; 0 where nothing is seen.

    face_numbers: int (H, W), the row of the face at each pixel, plus 1; 0 for none.
    """
    camera, mesh = scene.camera, scene.mesh
    rotation, shift = camera.world_to_camera[:3, :3], camera.world_to_camera[:3, 3]
    positions, normals = mesh.vertices[:, POSITION] @ rotation.T + shift, mesh.vertices[:, NORMAL] @ rotation.T
    drawn_at = camera.lens.bend(positions) if camera.lens else positions
    (focal_x, focal_y), (centre_x, centre_y) = camera.focals, camera.centre
    out = np.zeros((face_numbers.size, 3), np.float32)
    covered = np.flatnonzero(face_numbers)
    for start in range(0, len(covered), _BATCH):
        pixels = covered[start : start + _BATCH]
        faces, face_of = np.unique(face_numbers.ravel()[pixels] - 1, return_inverse=True)
        corners = mesh.faces[faces, CORNERS]
        rows, columns = np.divmod(pixels, camera.width)
        x, y = (columns + 0.5 - centre_x) / focal_x, (rows + 0.5 - centre_y) / focal_y
        points = drawn_at[corners]
        if camera.orthographic:
            points[..., 2] = 1
        # With p = (x, y, 1), a corner's weight is proportional to p . (the cross product of the other two).
        weights = np.cross(points[:, [1, 2, 0]], points[:, [2, 0, 1]])
        weights *= np.sign(np.sum(weights[:, 0] * points[:, 0], axis=1))[:, None, None]
        smooth = _interpolate(normals[corners], weights, face_of, x, y)
        if camera.lens:  # the ray that a pixel shows is not the one that it was drawn along
            away = np.sum(smooth * _interpolate(positions[corners], weights, face_of, x, y), axis=1)
        else:
            away = smooth[:, 2] + (0 if camera.orthographic else smooth[:, 0] * x + smooth[:, 1] * y)
        length = np.linalg.norm(smooth, axis=1)
        usable = length > 0
        out[pixels[usable]] = smooth[usable] / np.where(away > 0, -length, length)[usable, None]
        out[pixels[~usable]] = (0, 0, -1)
    return out.reshape(*face_numbers.shape, 3)


def _interpolate(
    values: np.ndarray, weights: np.ndarray, face_of: np.ndarray, x: np.ndarray, y: np.ndarray
) -> np.ndarray:
    """(pixels, 3), up to a positive factor, from vectors (faces, 3, 3) at the faces' corners."""
    blend = (values.transpose(0, 2, 1) @ weights)[face_of]
    return blend[..., 0] * x[:, None] + blend[..., 1] * y[:, None] + blend[..., 2]
