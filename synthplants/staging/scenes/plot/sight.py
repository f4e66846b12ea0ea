"""What part of a plot a camera can see, or see the shadow of."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from synthplants.core.camera import Camera
from synthplants.staging.culling import view_planes
from synthplants.staging.scenes.plot.places import Area

_LONGEST_SHADOW = 2.5  # in heights of the plant; what stands farther out of view is left out
_WIDEST_SHADOW_MAP = 4  # in frames
_NEAREST = 0.1  # of the camera's distance: nearer things get no more detail than those at this depth


@dataclass(frozen=True, eq=False)
class Sight:
    """sun: the unit vector towards it. edge_mm: the plot ends this far from the origin, along x and y."""

    camera: Camera
    sun: np.ndarray
    edge_mm: float

    @cached_property
    def _planes(self) -> np.ndarray:
        return view_planes(self.camera)

    @cached_property
    def _shadow_step(self) -> np.ndarray:
        """(3,): from a point 1 mm above the ground to its shadow."""
        level = float(np.hypot(*self.sun[:2]))
        return np.array([*(-self.sun[:2] / max(self.sun[2], level / _LONGEST_SHADOW)), -1])

    def area(self, height_mm: float = 0.0) -> Area:
        """Holds the ground beneath all that is in view, from the ground up to that height."""
        edge = self.edge_mm
        box = [
            (1, 0, 0, edge),
            (-1, 0, 0, edge),
            (0, 1, 0, edge),
            (0, -1, 0, edge),
            (0, 0, 1, 0),
            (0, 0, -1, height_mm),
        ]
        planes = np.vstack([self._planes, box])
        # The corners of the view's part of that box are the points where three planes meet, inside all the others.
        first, second, third = planes[_TRIPLES.T]
        crossed = [np.cross(a[:, :3], b[:, :3]) for a, b in ((second, third), (third, first), (first, second))]
        volume = (first[:, :3] * crossed[0]).sum(axis=1, keepdims=True)
        meet = np.abs(volume[:, 0]) > 1e-9
        points = (
            -(first[:, 3:] * crossed[0] + second[:, 3:] * crossed[1] + third[:, 3:] * crossed[2])[meet] / volume[meet]
        )
        corners = points[(points @ planes[:, :3].T + planes[:, 3]).min(axis=1) > -1e-6 * edge]
        if not len(corners):
            return Area(0, 0, 0, 0)
        (left, near, _), (right, far, _) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
        return Area(left, right, near, far)

    def shadow_mm(self, height_mm: float) -> float:
        return height_mm * float(np.hypot(*self._shadow_step[:2]))

    def shadow_span_mm(self, area: Area, height_mm: float) -> float:
        """How wide a shadow map must be to hold all that is in view up to that height, seen from the sun."""
        heights = (0, height_mm)
        corners = np.array(list(itertools.product((area.left, area.right), (area.near, area.far), heights)))
        offsets = corners - self.camera.target
        across_the_light = np.sqrt((offsets**2).sum(axis=1) - (offsets @ self.sun) ** 2)
        # The area's corners are seldom in view themselves.
        return min(1.5 * float(across_the_light.max()), _WIDEST_SHADOW_MAP * max(self.camera.frame_mm))

    def reaches(self, foot: np.ndarray, top: np.ndarray, radius: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Whether each plant may be in view, and whether it or its shadow may: bool (n,) each.

        A plant lies within radius (n,) of the line from its foot (n, 3) to its top (n, 3).
        """
        shadow = top + (top[:, 2:] - foot[:, 2:]) * self._shadow_step
        foot_in, top_in, shadow_in = np.stack([foot, top, shadow]) @ self._planes[:, :3].T + self._planes[:, 3]
        plant_in = np.maximum(foot_in, top_in)
        return plant_in.min(axis=1) > -radius, np.maximum(plant_in, shadow_in).min(axis=1) > -radius

    def pixels_per_mm(self, points: np.ndarray) -> np.ndarray:
        """(n,): the picture's scale at points (n, 3)."""
        camera = self.camera
        if camera.orthographic:
            return np.full(len(points), camera.focal)
        depth = points @ camera.world_to_camera[2, :3] + camera.world_to_camera[2, 3]
        return camera.focal / np.maximum(depth, _NEAREST * camera.distance)


_TRIPLES = np.array(list(itertools.combinations(range(11), 3)))  # of the view's five planes and a box's six
