"""Each organ's base and tip in the image, and other points that belong to a mask."""

from typing import Any

import numpy as np

from synthplants.core.camera import Camera
from synthplants.core.plant import Organs, Plant
from synthplants.core.scene import Frame
from synthplants.runtime.jit import exact_kernel, inlined, least, most

OUTSIDE, HIDDEN, VISIBLE = 0, 1, 2  # as in COCO
_NEAR_PX = 2.0  # from a point to the centre of one of its organ's pixels: a tip narrows to less than a pixel


def locate_keypoints(plant: Plant, camera: Camera, frame: Frame) -> np.ndarray:
    """float64 (N, 2, 3): each organ's base and tip as x, y and visibility, in the order of the plant's tables.

    A point is visible if it lies on its organ's mask, or just beside it with nothing in front. So the end of a root
    that is too thin to show there is hidden. An organ never hides its own points: those of a tube lie on its axis,
    under its skin.
    """
    groups = [group for group in plant.organs if len(group.ids)]
    ids = np.concatenate([np.zeros(0, np.int64), *(group.ids for group in groups)], dtype=np.int64)
    ends = np.concatenate([np.zeros((0, 2, 3)), *(np.stack([group.base, group.tip], axis=1) for group in groups)])
    return locate_points(ends, ids, camera, frame)


def locate_points(points: np.ndarray, ids: np.ndarray, camera: Camera, frame: Frame) -> np.ndarray:
    """float64 (n, K, 3): x, y and visibility of world points (n, K, 3), which lie on the masks of these ids (n,)."""
    with np.errstate(all="ignore"):  # a point may lie in the camera's own plane
        seen = camera.project(points.reshape(-1, 3)).reshape(points.shape)
    _set_visibility(seen, np.asarray(ids, np.int64), 1 / camera.pixels_per_mm, frame.ids, frame.depth)
    return seen


def further_points(group: Organs, camera: Camera, frame: Frame) -> dict[str, list[Any]]:
    """Columns of the organ table, if the group has them: `blade_base` as x, y and visibility, and `centre_line`."""
    columns = {}
    if group.blade_base is not None:
        columns["blade_base"] = locate_points(group.blade_base[:, None], group.ids, camera, frame)[:, 0].tolist()
    if group.centre_lines is not None:
        columns["centre_line"] = locate_points(group.centre_lines, group.ids, camera, frame)[..., :2].tolist()
    return columns


@exact_kernel
def _set_visibility(points: np.ndarray, ids: np.ndarray, pixel_mm: float, mask: np.ndarray, depths: np.ndarray) -> None:
    """Rounds each point's x and y, and puts its visibility in place of its depth."""
    height, width = mask.shape
    for k in range(len(ids)):
        for end in range(points.shape[1]):
            point = points[k, end]
            x, y, depth = np.rint(100 * point[0]) / 100, np.rint(100 * point[1]) / 100, point[2]
            if not (np.isfinite(x + y + depth) and depth > 0):
                point[0], point[1], point[2] = 0, 0, OUTSIDE
                continue
            point[0], point[1], point[2] = x, y, OUTSIDE
            if 0 <= x < width and 0 <= y < height:
                row, column = np.int64(y), np.int64(x)
                # The depth is that of the pixel's centre, so a surface the point lies on may seem a little nearer.
                clear = depths[row, column] == 0 or depths[row, column] >= depth - pixel_mm
                shows = mask[row, column] == ids[k] or (clear and _is_near(mask, ids[k], x, y))
                point[2] = VISIBLE if shows else HIDDEN


@inlined
def _is_near(mask: np.ndarray, organ: int, x: float, y: float) -> bool:
    near = False
    for row in range(most(np.int64(y - _NEAR_PX), 0), least(np.int64(y + _NEAR_PX) + 1, len(mask))):
        for column in range(most(np.int64(x - _NEAR_PX), 0), least(np.int64(x + _NEAR_PX) + 1, mask.shape[1])):
            near |= mask[row, column] == organ and (column + 0.5 - x) ** 2 + (row + 0.5 - y) ** 2 <= _NEAR_PX**2
    return near
