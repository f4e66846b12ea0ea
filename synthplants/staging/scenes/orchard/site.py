"""The measures of one orchard, where its trees stand, and how it is turned to face a camera."""

import math
from dataclasses import dataclass, replace

import numpy as np

from synthplants.config.drawing import between, chance, draw_each, scatter
from synthplants.core.camera import Camera
from synthplants.core.mesh import CORNERS, Mesh, rotation_z
from synthplants.core.plant import Plant
from synthplants.imaging.colors import blend, hsv
from synthplants.staging.culling import Placing
from synthplants.staging.scenes.orchard.settings import OrchardSettings
from synthplants.staging.stage import Grow

_CROWN_QUANTILE = 0.93  # of the distances from the trunk, taken as the crown's radius
_USUAL_INTENSITY = 1.85  # of the light, for which the colours of painted backdrops were chosen
_LEAFY_WOODS, _BARE_WOODS = hsv(110, 0.4, 0.24), hsv(35, 0.3, 0.3)


@dataclass(frozen=True)
class _Copy:
    """What sets a neighbour apart from the plant."""

    size: np.ndarray = between(0.85, 1.08, "Factor on its size")
    turn: np.ndarray = between(0, 2 * math.pi, "Radians about its trunk")
    mirrored: np.ndarray = chance(0.5, "Left and right change places")
    along: np.ndarray = scatter(0.03, "From its place in the row, over the spacing")


_COPY = _Copy()


class Site:
    """The measures of an orchard, in mm. Rows run along x until a view turns them. camera: the first view's."""

    def __init__(self, drawn: OrchardSettings, plant: Plant, grow: Grow, camera: Camera, seed: int) -> None:
        self.drawn, self.plant, self.grow, self.camera, self._seed = drawn, plant, grow, camera, seed
        points = plant.mesh.positions
        self.height = max(float(points[:, 2].max()), 1e-3)
        crown = float(np.quantile(np.hypot(points[:, 0], points[:, 1]), _CROWN_QUANTILE))
        self.radius = max(crown, self.height / 3)
        self.spacing = 2 * self.radius * drawn.spacing
        self.alley = self.spacing * drawn.alley
        self.half_strip = drawn.strip * self.alley / 2
        widest = max(self.spacing * (drawn.neighbours + 1), self.alley * (drawn.rows + 1))
        self.horizon = max(12 * camera.distance, 1.5 * widest)
        self.dryness = 0.4 + 0.6 * drawn.dryness if plant.dormant else drawn.dryness
        self.grass_height = min(drawn.grass_height_mm, 0.1 * self.height)
        self.woods = blend(_LEAFY_WOODS, _BARE_WOODS, np.array(self.dryness))

    def rng(self, use: int) -> np.random.Generator:
        """A stream for something that is made on first use, and so in no fixed order."""
        return np.random.default_rng([self._seed, use])

    def row(self, y: float, each_side: int, rng: np.random.Generator) -> list[Placing]:
        """The neighbours in the row at y."""
        places = np.arange(-each_side, each_side + 1)
        copy = draw_each(_COPY, rng, len(places))
        x = (places + copy.along + (rng.uniform(-0.5, 0.5) if y else 0.0)) * self.spacing
        stretch = copy.size[:, None] * np.where(copy.mirrored[:, None], (-1, 1, 1), 1)
        rows = np.flatnonzero((places != 0) | (y != 0))
        return [Placing.at(np.array([x[k], y, 0]), rotation_z(copy.turn[k]) * stretch[k]) for k in rows]


def backdrop_brightness(drawn: OrchardSettings) -> float:
    """A factor on the colours of woods and hedges, which renderers do not light, so that they follow the daylight."""
    return math.sqrt(drawn.light.intensity / _USUAL_INTENSITY)


def square_to(camera: Camera, degrees: float) -> np.ndarray:
    """(3, 3): the turn that lays the rows across the view, with y away from the camera, and then by that angle."""
    matrix = camera.world_to_camera
    from_above = abs(matrix[2, 2]) > 0.999
    across = math.atan2(matrix[0, 1], matrix[0, 0]) if from_above else math.atan2(-matrix[2, 0], matrix[2, 1])
    return rotation_z(across + math.radians(degrees))


def beyond_plant(mesh: Mesh, camera: Camera) -> Mesh:
    """Without the faces that lie wholly nearer than the plant."""
    far = mesh.positions @ camera.world_to_camera[2, :3] + camera.world_to_camera[2, 3] > camera.distance
    return replace(mesh, faces=mesh.faces[far[mesh.faces[:, CORNERS]].any(axis=1)])
