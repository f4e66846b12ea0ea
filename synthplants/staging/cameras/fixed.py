"""`camera=fixed`: a camera that keeps its place and its scale, however large the plant is."""

import logging
import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from synthplants.config.distributions import Fixed
from synthplants.config.settings import number, setting, text
from synthplants.core.camera import Camera, stretch_factors
from synthplants.core.plant import Plant
from synthplants.errors import ConfigError
from synthplants.staging.cameras.calibration import Calibration, Intrinsics, intrinsics_at, read_calibration
from synthplants.staging.cameras.framing import Framing, orientation

_USUAL_MM_PER_PX = 0.5
_NEAREST_MM = 1000.0  # where no distance is given, which keeps the camera well clear of a potted plant
_COARSEST = 2.5  # a plant may span this many times the pixels that it was tessellated for
_MOST_FRAMES = 4  # a plant is tessellated to span at most this many frames


@dataclass(frozen=True)
class FixedFraming(Framing):
    """Its axis meets the ground at the plant's foot, or under the middle of a tray or of a specimen that lies flat."""

    DEFAULTS = "camera/fixed"

    field_of_view: float = number(2, 90, "With no distance or calibration, the most degrees that the frame subtends")
    fill: float = number(0.02, 4, "Null: this camera does not zoom to the plant", optional=True)
    off_centre: float = number(0, 1, "How far the plant may stand from its place, at random; 1 is half the frame")
    mm_per_px: float | None = number(1e-3, 1e3, "The scale on the ground; 0.5 if nothing else gives it", optional=True)
    calibration: Calibration | None = setting(
        read_calibration, "a file", "What OpenCV's or ROS's calibration saved", optional=True
    )
    distance_mm: float | None = number(1, 1e6, "From the camera to the point that it is aimed at", optional=True)
    default_size: str = text("What `size` is, unless it is given")
    height_mm: float = number(0, 1e5, "How far above the ground that point is, for a view from the side")
    plant_x_mm: float = number(-1e5, 1e5, "How far the plant stands to the right of that point")
    plant_y_mm: float = number(-1e5, 1e5, "How far it stands beyond it: upwards in the picture")

    def check(self, width: int, height: int) -> None:
        if self.fill is not None:
            _say_that_fill_is_ignored()
        if self.calibration is None:
            return
        name = f"camera.calibration={self.calibration.file}"
        if (self.distance_mm is None) == (self.mm_per_px is None):
            raise ConfigError(f"{name} needs either camera.distance_mm or camera.mm_per_px, and not both.")
        if self.projection != Fixed("perspective"):
            raise ConfigError(f"{name} needs camera.projection=perspective.")
        intrinsics_at(self.calibration, width, height)

    def own_size(self) -> tuple[int, int]:
        return self.calibration.own_size() if self.calibration else super().own_size()

    def magnification(self) -> float:
        return 1.0

    def finer_detail(self, plant: Plant, detail: float, width: int, height: int) -> float | None:
        intrinsics, distance = self._optics(width, height)
        pixels_per_mm = intrinsics.focal_x / (1 if self.projection == "orthographic" else distance)
        span = min(float(np.ptp(plant.mesh.bounds(), axis=0).max()) * pixels_per_mm, _MOST_FRAMES * max(width, height))
        return span if span > _COARSEST * detail else None

    def aim(self, plant: Plant, width: int, height: int, offset: tuple[float, float]) -> Camera:
        intrinsics, distance = self._optics(width, height)
        orthographic = self.projection == "orthographic"
        across, down = stretch_factors(self.effects.stretch)
        focal_x, focal_y = intrinsics.focal_x * across, intrinsics.focal_y * down

        azimuth = math.radians(self.azimuth)
        right = np.array([math.cos(azimuth), math.sin(azimuth), 0])
        beyond = np.array([-math.sin(azimuth), math.cos(azimuth), 0])
        target = _ground_under(plant) - self.plant_x_mm * right - self.plant_y_mm * beyond + (0, 0, self.height_mm)
        matrix = orientation(math.radians(self.elevation), azimuth, math.radians(self.roll))
        half_frame_mm = np.array([width / focal_x, height / focal_y]) * (1 if orthographic else distance) / 2
        matrix[:3, 3] = (*half_frame_mm * offset * self.off_centre, distance) - matrix[:3, :3] @ target
        return Camera(
            width,
            height,
            min(focal_x, focal_y),
            matrix,
            distance,
            orthographic,
            stretch=focal_x / focal_y,
            principal_point=intrinsics.centre,
            lens=intrinsics.lens,
        )

    def _optics(self, width: int, height: int) -> tuple[Intrinsics, float]:
        """Of a draw: the intrinsics, and the distance in mm."""
        mm_per_px = self.mm_per_px or _USUAL_MM_PER_PX
        if self.calibration:
            intrinsics = intrinsics_at(self.calibration, width, height)
            return intrinsics, self.distance_mm or mm_per_px * math.sqrt(intrinsics.focal_x * intrinsics.focal_y)
        for_angle = max(width, height) * mm_per_px / 2 / math.tan(math.radians(self.field_of_view) / 2)
        distance = self.distance_mm or max(for_angle, _NEAREST_MM)
        focal = (1 if self.projection == "orthographic" else distance) / mm_per_px
        return Intrinsics(focal, focal, (width / 2, height / 2), None), distance


def _ground_under(plant: Plant) -> np.ndarray:
    """(3,): the foot of a plant that stands, or else the point below its middle. A tray is given as a bare outline."""
    if plant.upright and plant.organs:
        return np.zeros(3)
    low, high = plant.mesh.bounds()
    return np.array([*(low[:2] + high[:2]) / 2, low[2]])


@cache  # once in a process
def _say_that_fill_is_ignored() -> None:
    logging.getLogger("synthplants").warning("synthplants: camera=fixed keeps its scale, so camera.fill is ignored.")
