"""Soft shadows from a variance shadow map: blurred moments of height, seen from the lamp."""

import math

import numpy as np

from synthplants.core.scene import Scene
from synthplants.imaging.blur import blur
from synthplants.renderers import shadow_size
from synthplants.renderers.raster import lanes, tiles
from synthplants.renderers.raster.cutting import Cutouts
from synthplants.renderers.raster.passes import View, draw_bands
from synthplants.runtime.jit import in_place_kernel

_OVERHEAD = 1e-6  # a lamp that leans less than this has no compass direction


def shadow_map(
    scene: Scene, face_tags: np.ndarray, cutouts: Cutouts | None, memory: tiles.Memory
) -> tuple[np.ndarray, np.ndarray]:
    """Moments float32 (N, N, 2), and the matrix (3, 4) from world to texel x, y and height in texels."""
    camera, mesh = scene.camera, scene.mesh
    texels = tiles.whole(shadow_size.map_texels(scene))
    x, y, z = scene.light.direction
    level = math.hypot(x, y)
    cos, sin = (x / level, y / level) if level > _OVERHEAD else (1.0, 0.0)
    scale = texels / shadow_size.map_width_mm(scene)
    target = camera.target.tolist()
    across = _measure_along((-sin, cos, 0.0), scale, target, texels / 2)
    down = _measure_along((-z * cos, -z * sin, level), scale, target, texels / 2)
    up = _measure_along((x, y, z), scale, target, 0.0)
    to_map = np.array([across, down, (0, 0, 0, 1), up], np.float64)
    view = View(texels, texels, to_map, shadow_size.LOWEST * texels, shadow_size.HIGHEST * texels, reach=0.0)
    casts = np.array([material.casts_shadow for material in mesh.materials], np.int32)
    moments = np.empty((texels, texels, 2), np.float32)
    band = memory.band(texels, tiles.CENTRE_SAMPLE, tiles.SHADOW_BAND_PIXELS)
    for drawn in draw_bands(mesh, face_tags, casts, cutouts, view, band):
        _write_moments(drawn.nearness, moments[drawn.top :])
    across[3] -= 0.5  # to texel centres
    down[3] -= 0.5
    return blur(moments, shadow_size.map_blur(scene, texels)), np.array([across, down, up], np.float32)


def _measure_along(axis: tuple[float, float, float], scale: float, target: list[float], middle: float) -> list[float]:
    """A row of the matrix: texels along a unit axis, with `middle` at the target."""
    x, y, z = axis[0] * scale, axis[1] * scale, axis[2] * scale
    return [x, y, z, middle - (x * target[0] + y * target[1] + z * target[2])]


@in_place_kernel
def _write_moments(heights: np.ndarray, out: np.ndarray) -> None:
    """From a band's tiles to an image of heights and their squares."""
    for row in range(len(heights)):
        for column in range(heights.shape[1]):
            for lane in range(lanes.COUNT):
                height = heights[row, column, 0, lane]
                y, x = row * tiles.SIDE + (lane >> tiles.SIDE_BITS), column * tiles.SIDE + (lane & tiles.SIDE - 1)
                out[np.uint64(y), np.uint64(x), 0], out[np.uint64(y), np.uint64(x), 1] = height, height * height
