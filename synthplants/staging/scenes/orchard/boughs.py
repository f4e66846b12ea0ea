"""Boughs outside the picture, whose shadow falls into it and leaves flecks of sun."""

import math

import numpy as np

from synthplants.core.camera import Camera
from synthplants.core.material import MATTE
from synthplants.core.mesh import VERTEX_COLUMNS, Mesh
from synthplants.organs.grid import grid_faces
from synthplants.staging.culling import view_planes

_PATCHES_ACROSS = 30
_SPAN = 1.5  # of all the patches, over the frame's diagonal
_BOUGH_WAVES = 4  # summed to gather the patches into boughs


def shading_boughs(camera: Camera, to_sun: tuple[float, float, float], cover: float, rng: np.random.Generator) -> Mesh:
    """Ragged patches that keep the sun from about the share `cover` of the view. None of them can be seen."""
    diagonal = math.hypot(camera.width, camera.height) / camera.pixels_per_mm
    steps = np.linspace(-0.5, 0.5, _PATCHES_ACROSS)
    places = np.stack(np.meshgrid(steps, steps), axis=-1).reshape(-1, 2)
    waves = np.sin(places @ rng.normal(0, 14, (2, _BOUGH_WAVES)) + rng.uniform(0, 2 * np.pi, _BOUGH_WAVES))
    openness = waves.sum(axis=1) + rng.normal(0, 1.2, len(places))
    places = places[np.argsort(openness)[: round(cover * len(places))]]
    square = 0.65 * np.array([[-1, -1], [1, -1], [-1, 1], [1, 1]])
    corners = places[:, None] + (square + rng.normal(0, 0.25, (len(places), 4, 2))) / _PATCHES_ACROSS

    sun = np.array(to_sun)
    bearing = math.atan2(sun[1], sun[0])
    level = np.array([-math.sin(bearing), math.cos(bearing), 0])
    # Farther from the target than the camera is, so that a sun behind the camera has its boughs there too.
    middle = camera.target + sun * (camera.distance + 2 * diagonal)
    points = middle + _SPAN * diagonal * corners @ np.array([level, np.cross(sun, level)])
    planes = view_planes(camera)
    points = points[(points @ planes[:, :3].T + planes[:, 3] < 0).all(axis=1).any(axis=1)]

    vertices = np.zeros((4 * len(points), VERTEX_COLUMNS), np.float32)
    vertices[:, :3], vertices[:, 3:6] = points.reshape(-1, 3), sun
    return Mesh(vertices, grid_faces(len(points), 2, 2, 0, 0, 0), (MATTE,))
