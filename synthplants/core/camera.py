"""The camera model, in OpenCV's convention: x right, y down, z ahead."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from synthplants.core.lens import Lens


def stretch_factors(stretch: float) -> tuple[float, float]:
    """How much a stretch enlarges a picture along x and along y. One of them is 1."""
    return (stretch, 1.0) if stretch >= 1 else (1.0, 1 / stretch)


@dataclass(frozen=True, eq=False)
class Camera:
    """Pixel (row, column) has its centre at (column + 0.5, row + 0.5).

    focal: pixels; pixels per mm if orthographic. world_to_camera: float64 (4, 4), rigid, mm.
    distance: mm from the camera to what it is aimed at.
    stretch: the focal length along x over that along y. `focal` is the shorter of the two, so a view
    that is worked out from `focal` alone holds the true one. principal_point: None for the image's centre.
    lens: its distortion, which `project` follows. A user's renderer is given none: see `renderers.distortion`.
    """

    width: int
    height: int
    focal: float
    world_to_camera: np.ndarray
    distance: float
    orthographic: bool = False
    stretch: float = 1.0
    principal_point: tuple[float, float] | None = None
    lens: Lens | None = None

    @property
    def focals(self) -> tuple[float, float]:
        """The focal lengths along x and y."""
        across, down = stretch_factors(self.stretch)
        return self.focal * across, self.focal * down

    @property
    def centre(self) -> tuple[float, float]:
        """The principal point: x and y of the camera's axis in the image."""
        return self.principal_point or (self.width / 2, self.height / 2)

    @property
    def frame_mm(self) -> tuple[float, float]:
        """The width and height, at the distance it is aimed at, of a frame about its axis that holds the image."""
        (across, down), (x, y) = stretch_factors(self.stretch), self.centre
        width, height = 2 * max(x, self.width - x), 2 * max(y, self.height - y)
        return width / across / self.pixels_per_mm, height / down / self.pixels_per_mm

    def widened(self) -> "Camera":
        """A camera that looks through its image's centre without distortion, and sees all that this one does."""
        if self.lens is None and self.centre == (self.width / 2, self.height / 2):
            return self
        (focal_x, focal_y), (x, y) = self.focals, self.centre
        half_width, half_height = max(x, self.width - x), max(y, self.height - y)
        if self.lens:
            left, top, right, bottom = self.lens.view
            half_width, half_height = focal_x * max(-left, right), focal_y * max(-top, bottom)
        width, height = 2 * math.ceil(half_width), 2 * math.ceil(half_height)
        return replace(self, width=width, height=height, principal_point=None, lens=None)

    @property
    def pixels_per_mm(self) -> float:
        """The scale at the distance it is aimed at."""
        return self.focal if self.orthographic else self.focal / self.distance

    @property
    def intrinsics(self) -> np.ndarray:
        (focal_x, focal_y), (x, y) = self.focals, self.centre
        return np.array([[focal_x, 0, x], [0, focal_y, y], [0, 0, 1]])

    @property
    def position(self) -> list[float]:
        return self._in_world(0.0)

    @property
    def target(self) -> np.ndarray:
        """(3,): the point it is aimed at."""
        return np.array(self._in_world(self.distance))

    def _in_world(self, ahead: float) -> list[float]:
        right, down, forward, _ = self.world_to_camera.tolist()
        x, y, z = -right[3], -down[3], ahead - forward[3]
        return [x * right[k] + y * down[k] + z * forward[k] for k in range(3)]

    def project(self, points: np.ndarray) -> np.ndarray:
        """World points (n, 3) to (n, 3): x and y in pixels, and depth in mm."""
        seen = points @ self.world_to_camera[:3, :3].T + self.world_to_camera[:3, 3]
        if self.lens:
            seen = self.lens.bend(seen)
        scale = self.focals if self.orthographic else self.focals / seen[:, 2:]
        seen[:, :2] = seen[:, :2] * scale + self.centre
        return seen

    def describe(self) -> dict[str, Any]:
        described: dict[str, Any] = {
            "projection": "orthographic" if self.orthographic else "perspective",
            "width": self.width,
            "height": self.height,
            "intrinsics": self.intrinsics.tolist(),
            "world_to_camera": self.world_to_camera.tolist(),
        }
        if self.lens:
            described["distortion_model"] = "fisheye" if self.lens.fisheye else "opencv"
            described["distortion"] = list(self.lens.coefficients)
        return described
