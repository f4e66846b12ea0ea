"""Cuts a pictured blade's outline out of a grid of triangles, so that masks have it just as pictures do."""

from functools import lru_cache

import numpy as np

from synthplants.organs.grid import grid_faces
from synthplants.plants.rosette.pictures.leaf import LeafPicture

_CELL_PIXELS = 2.5  # the outline is interpolated within a cell, so it is much finer than this
_STEPS = (8, 4, 2, 1)  # a cell spans so many of the picture's own
_AREA_TOLERANCE = 0.1  # a grid that changes the blade's area by more than this share is too coarse for its lobes


def flat_blade(picture: LeafPicture, pixels: float) -> tuple[np.ndarray, np.ndarray]:
    """u and v (V, 2), and triangles (T, 3), for a blade whose sheet will be about so many pixels long or wide."""
    fine_enough = (step for step in _STEPS if pixels * step / LeafPicture.CELLS <= _CELL_PIXELS)
    return _cut(picture, next(fine_enough, 1))


@lru_cache(maxsize=1024)
def _cut(picture: LeafPicture, step: int) -> tuple[np.ndarray, np.ndarray]:
    inside = picture.inside[::step, ::step]
    side = len(inside)
    v, u = np.mgrid[:side, :side].reshape(2, -1) / (side - 1)
    uv, triangles = _clip(np.column_stack([u, v]), grid_faces(1, side, side, 0, 0, 0)[:, :3], inside.ravel())
    area = np.linalg.det(uv[triangles[:, 1:]] - uv[triangles[:, :1]]).sum() / 2
    if step > 1 and abs(area / np.mean(picture.inside > 0) - 1) > _AREA_TOLERANCE:
        return _cut(picture, step // 2)
    return uv, triangles


def _clip(points: np.ndarray, triangles: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The parts of triangles (T, 3) over points (V, 2) where values (V,), interpolated linearly, are positive."""
    is_in = values[triangles] > 0
    corners_in = is_in.sum(axis=1)
    crossed = (corners_in == 1) | (corners_in == 2)
    # Each crossed triangle is read from its odd corner, which is alone on its side of the outline.
    only_odd_is_in = corners_in[crossed] == 1
    first = (is_in[crossed] == only_odd_is_in[:, None]).argmax(axis=1)
    odd, second, third = np.take_along_axis(triangles[crossed], (first[:, None] + np.arange(3)) % 3, axis=1).T

    # Two triangles share the new point on their common edge, which leaves no crack.
    ends = np.sort(np.column_stack([np.tile(odd, 2), np.concatenate([second, third])]), axis=1)
    edges, edge_of = np.unique(ends, axis=0, return_inverse=True)
    start, end = edges.T
    share = values[start] / (values[start] - values[end])
    crossings = points[start] + share[:, None] * (points[end] - points[start])
    to_second, to_third = len(points) + edge_of.reshape(2, -1)

    kept = np.concatenate(
        [
            triangles[corners_in == 3],
            np.column_stack([odd, to_second, to_third])[only_odd_is_in],
            np.column_stack([to_second, second, third])[~only_odd_is_in],
            np.column_stack([to_second, third, to_third])[~only_odd_is_in],
        ]
    )
    used, renumbered = np.unique(kept, return_inverse=True)
    return np.concatenate([points, crossings])[used], renumbered.reshape(-1, 3)
