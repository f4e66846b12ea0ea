"""`camera=cropped`: a photograph that was cut to the plant's box, and then resized to the image whatever its shape."""

from dataclasses import dataclass, replace

import numpy as np

from synthplants.config.settings import number
from synthplants.core.camera import Camera
from synthplants.core.plant import Plant
from synthplants.staging.cameras.framing import Framing


@dataclass(frozen=True)
class CroppedFraming(Framing):
    DEFAULTS = "camera/cropped"

    fill: float = number(0.02, 4, "Share of the image's width, and of its height, that the plant spans")
    most_stretch: float = number(1, 10, "The most that resizing changes a shape; a narrower box is cut wider")

    def aim(self, plant: Plant, width: int, height: int, offset: tuple[float, float]) -> Camera:
        camera = super().aim(plant, width, height, (0, 0))
        if not len(plant.mesh.vertices):
            return camera
        x, y, _ = camera.project(plant.mesh.positions).T
        spans = np.maximum([np.ptp(x), np.ptp(y)], 1e-3) / camera.focals
        focals = self.fill * np.array([width, height]) / spans
        focals = np.minimum(focals, self.most_stretch * focals.min())
        room = np.abs((width, height) / focals - spans) / 2
        matrix = camera.world_to_camera.copy()
        matrix[:2, 3] += room * offset * self.off_centre * (1 if camera.orthographic else camera.distance)
        across, down = focals.tolist()
        stretch = across / down * self.effects.stretch
        return replace(camera, focal=min(across, down), stretch=stretch, world_to_camera=matrix)
