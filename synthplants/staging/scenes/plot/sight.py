"""What part of a plot a camera can see, or see the shadow of."""

import itertools
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from synthplants.core.camera import Camera
from synthplants.runtime.jit import in_place_kernel, least, most, subroutine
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
    def planes(self) -> np.ndarray:
        return view_planes(self.camera)

    @cached_property
    def shadow_step(self) -> np.ndarray:
        """(3,): from a point 1 mm above the ground to its shadow, or as far towards that as shadows are followed."""
        level = float(np.hypot(*self.sun[:2]))
        return -self.sun / max(self.sun[2], level / _LONGEST_SHADOW)

    def area(self, height_mm: float = 0.0) -> Area:
        """Holds the ground beneath all that is in view, from the ground up to that height."""
        edge = self.edge_mm
        sides = [(1, 0, 0, edge), (-1, 0, 0, edge), (0, 1, 0, edge), (0, -1, 0, edge)]
        box = np.array([*sides, (0, 0, 1, 0), (0, 0, -1, height_mm)], np.float64)
        left, right, near, far = _extent_of_corners(np.concatenate([self.planes, box]), 1e-6 * edge)
        return Area(left, right, near, far) if left <= right else Area(0, 0, 0, 0)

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
        shadow = top + (top[:, 2:] - foot[:, 2:]) * self.shadow_step
        foot_in, top_in, shadow_in = np.array([foot, top, shadow]) @ self.planes[:, :3].T + self.planes[:, 3]
        plant_in = np.maximum(foot_in, top_in)
        return plant_in.min(axis=1) > -radius, np.maximum(plant_in, shadow_in).min(axis=1) > -radius

    def pixels_per_mm(self, points: np.ndarray) -> np.ndarray:
        """(n,): the picture's scale at points (n, 3)."""
        camera = self.camera
        if camera.orthographic:
            return np.full(len(points), camera.focal)
        depth = points @ camera.world_to_camera[2, :3] + camera.world_to_camera[2, 3]
        return camera.focal / np.maximum(depth, _NEAREST * camera.distance)


@in_place_kernel
def _extent_of_corners(planes: np.ndarray, tolerance: float) -> tuple[float, float, float, float]:
    """The least and greatest x, and the same for y, of the space inside all the planes (n, 4).

    Its corners are the points where three planes meet, inside all the others.
    """
    left = near = 1e30
    right = far = -1e30
    for i in range(len(planes)):
        for j in range(i):
            for k in range(j):
                volume = _determinant(planes[i], planes[j], planes[k], 0, 1, 2)
                if abs(volume) < 1e-9:
                    continue
                x = -_determinant(planes[i], planes[j], planes[k], 3, 1, 2) / volume
                y = -_determinant(planes[i], planes[j], planes[k], 0, 3, 2) / volume
                z = -_determinant(planes[i], planes[j], planes[k], 0, 1, 3) / volume
                inside = True
                for n in range(len(planes)):
                    inside &= planes[n, 0] * x + planes[n, 1] * y + planes[n, 2] * z + planes[n, 3] > -tolerance
                if inside:
                    left, right, near, far = least(x, left), most(x, right), least(y, near), most(y, far)
    return left, right, near, far


@subroutine
def _determinant(a: np.ndarray, b: np.ndarray, c: np.ndarray, i: int, j: int, k: int) -> float:
    """Of three columns of the rows a, b and c."""
    return a[i] * (b[j] * c[k] - b[k] * c[j]) + a[j] * (b[k] * c[i] - b[i] * c[k]) + a[k] * (b[i] * c[j] - b[j] * c[i])
