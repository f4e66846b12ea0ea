"""Each organ's base and tip in the image."""

import numpy as np

from synthplants.core.camera import Camera
from synthplants.core.plant import Plant
from synthplants.core.scene import Frame
from synthplants.runtime.jit import exact_kernel, inlined

OUTSIDE, HIDDEN, VISIBLE = 0, 1, 2  # as in COCO


def locate_keypoints(plant: Plant, camera: Camera, frame: Frame, measured: np.ndarray) -> np.ndarray:
    """float64 (N, 2, 3): each organ's base and tip as x, y and visibility, in the order of the plant's tables.

    measured: from `measure_mask`. A point is visible if its organ shows in the image and nothing
    else stands in front of it. An organ never hides its own points: those of a tube lie on its
    axis, under its skin.
    """
    count = sum([len(group.ids) for group in plant.organs])
    ids, points, start = np.empty(count, np.int64), np.empty((count, 2, 3)), 0
    for group in plant.organs:
        if len(group.ids):
            rows = slice(start, start + len(group.ids))
            ids[rows], points[rows, 0], points[rows, 1], start = group.ids, group.base, group.tip, rows.stop
    lens = (*map(float, camera.focals), 1 / camera.pixels_per_mm, bool(camera.orthographic))
    _locate(points, ids, measured, camera.world_to_camera, lens, frame.ids, frame.depth)
    return points


@exact_kernel
def _locate(
    points: np.ndarray,
    ids: np.ndarray,
    measured: np.ndarray,
    to_camera: np.ndarray,
    lens: tuple[float, float, float, bool],
    mask: np.ndarray,
    depths: np.ndarray,
) -> None:
    """Puts x, y and visibility in place of each point of the world."""
    (height, width), (focal_x, focal_y, pixel_mm, orthographic) = mask.shape, lens
    for k in range(len(ids)):
        for end in range(2):
            point = points[k, end]
            x, y, depth = _along(to_camera, 0, point), _along(to_camera, 1, point), _along(to_camera, 2, point)
            scale = 1.0 if orthographic else 1 / depth
            x, y = x * scale * focal_x + width / 2, y * scale * focal_y + height / 2
            if not (np.isfinite(x + y + depth) and depth > 0):
                point[0], point[1], point[2] = 0, 0, OUTSIDE
                continue
            point[0], point[1], point[2] = np.rint(100 * x) / 100, np.rint(100 * y) / 100, OUTSIDE
            if 0 <= x < width and 0 <= y < height:
                row, column, shown = np.int64(y), np.int64(x), measured[ids[k], 0] > 0
                # The depth is that of the pixel's centre, so a surface the point lies on may seem a little nearer.
                clear = depths[row, column] == 0 or depths[row, column] >= depth - pixel_mm
                point[2] = VISIBLE if mask[row, column] == ids[k] or (clear and shown) else HIDDEN


@inlined
def _along(matrix: np.ndarray, axis: int, point: np.ndarray) -> float:
    return matrix[axis, 0] * point[0] + matrix[axis, 1] * point[1] + matrix[axis, 2] * point[2] + matrix[axis, 3]
