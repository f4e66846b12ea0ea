"""The `camera` config group: where the camera stands and how much of the frame the plant fills."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from synthplants.config.distributions import Fixed
from synthplants.config.drawing import draw
from synthplants.config.settings import ByPreset, choice, number, preset, section
from synthplants.core.camera import Camera, stretch_factors
from synthplants.core.mesh import PART, Mesh
from synthplants.core.parts import CLASS_NAMES
from synthplants.core.plant import Plant
from synthplants.imaging.effects import Effects, with_optional_effects
from synthplants.runtime.jit import inlined, kernel, least, most, subroutine

_USUAL_SIDE = 256
_TREE_MM = 3000.0  # a plant's size is not known until it is grown, so a canopy view tessellates for this
_HIGHEST_KEY = np.int32(2**31 - 1)  # see `_ordered`
_LOWEST_EYE = 0.6  # of the frame's longer side: a canopy camera stays this far above the ground


@dataclass(frozen=True)
class Framing:
    DEFAULTS = "camera/top"

    projection: str = choice(("perspective", "orthographic"), "The camera model")
    elevation: float = number(-30, 90, "Degrees above the horizontal; 90 looks straight down")
    azimuth: float = number(-360, 360, "Degrees round the plant; at 0, world x points right in the image")
    roll: float = number(-180, 180, "Degrees about the line of sight")
    field_of_view: float = number(2, 90, "Degrees that the plant subtends: larger is closer")
    fill: float = number(0.02, 4, "Share of the frame that the plant spans; above 1 crops it")
    off_centre: float = number(0, 1, "How far the plant may stand from the centre, as a share of the free room")
    effects: Effects = section(Effects, "What the lens, the sensor and the file do to the picture")

    def magnification(self) -> float:
        """Of a draw: about how many times the frame's longer side the whole plant spans."""
        return self.fill

    def finer_detail(self, plant: Plant, detail: float, width: int, height: int) -> float | None:
        """Of a draw: the pixels that a plant turns out to span, if it was tessellated for far fewer than that."""
        return None

    def aim(self, plant: Plant, width: int, height: int, offset: tuple[float, float]) -> Camera:
        """Of a draw. offset: x and y, -1 to 1, scaled by `off_centre`."""
        return _frame_whole(plant.mesh, width, height, self, offset)

    def own_size(self) -> tuple[int, int]:
        """The image's width and height under `size=auto`."""
        return _USUAL_SIDE, _USUAL_SIDE

    def check(self, width: int, height: int) -> None:
        """Raises ConfigError if these settings cannot make an image of that size."""


@dataclass(frozen=True)
class SuitedFraming(Framing):
    DEFAULTS = "camera/suited"

    preset: str = preset("The kind of view; auto takes the one that the scene names")

    def suited_to(self, view: str | None) -> Framing:
        known = any(isinstance(value, ByPreset) and view in value.values for value in vars(self).values())
        named: Any = Fixed(view)  # not yet drawn, the field holds a distribution
        return replace(self, preset=named) if known and self.preset == Fixed("auto") else self


@dataclass(frozen=True)
class CloseFraming(Framing):
    DEFAULTS = "camera/nodules"

    centre_on: str = choice(CLASS_NAMES[1:], "The part that the view closes in on as `fill` goes from 1 to 2")


@dataclass(frozen=True)
class CanopyFraming(Framing):
    """A part of the crown, at a scale given in mm. The frame, not the plant, subtends `field_of_view`."""

    DEFAULTS = "camera/canopy"

    field_of_view: float = number(2, 90, "Degrees that the frame's longer side subtends: larger is closer")
    fill: float = number(0.02, 4, "Magnification: it divides `width_mm`")
    off_centre: float = number(0, 1, "How far the organ aimed at may stand from the centre; 1 is the edge")
    width_mm: float = number(20, 20_000, "The frame's longer side, at the organ aimed at")
    aim_at: str = choice(("fruit", "flower", "leaf"), "The kind of that organ; any, if the plant has none")
    depth: float = number(0, 1, "Which of them: 0 is the nearest to the camera and 1 the farthest")

    def magnification(self) -> float:
        return self.fill * _TREE_MM / self.width_mm

    def aim(self, plant: Plant, width: int, height: int, offset: tuple[float, float]) -> Camera:
        return _aim_into_crown(plant, width, height, self, offset)


def draw_shot(framing: Framing, rng: np.random.Generator) -> Framing:
    """One view's values."""
    shot = draw(framing, rng)
    effects = with_optional_effects(shot.effects, framing.effects, rng)
    return shot if effects is shot.effects else replace(shot, effects=effects)


def _aim_into_crown(plant: Plant, width: int, height: int, drawn: CanopyFraming, offset: tuple[float, float]) -> Camera:
    groups = [group for group in plant.organs if len(group.ids)]
    groups = [group for group in groups if group.kind == drawn.aim_at] or groups
    tips = np.concatenate([group.tip for group in groups]) if groups else np.zeros((1, 3))
    azimuth = math.radians(drawn.azimuth)
    rank = min(int(drawn.depth * len(tips)), len(tips) - 1)
    target = tips[np.argpartition(tips[:, :2] @ (-math.sin(azimuth), math.cos(azimuth)), rank)[rank]]

    side_mm, stretch = drawn.width_mm / drawn.fill, drawn.effects.stretch
    size = _unstretched(width, height, stretch)
    pixels_per_mm = max(size) / side_mm
    distance = side_mm / 2 / math.tan(math.radians(drawn.field_of_view) / 2)
    lowest = math.asin(min(max((_LOWEST_EYE * side_mm - target[2]) / distance, -1), 1))
    matrix = orientation(max(math.radians(drawn.elevation), lowest), azimuth, math.radians(drawn.roll))
    x, y = np.multiply(offset, size) * drawn.off_centre / (2 * pixels_per_mm)
    matrix[:3, 3] = (x, y, distance) - matrix[:3, :3] @ target
    orthographic = drawn.projection == "orthographic"
    focal = pixels_per_mm * (1 if orthographic else distance)
    return Camera(width, height, focal, matrix, distance, orthographic, stretch)


def _frame_whole(mesh: Mesh, width: int, height: int, drawn: Framing, offset: tuple[float, float]) -> Camera:
    matrix = orientation(math.radians(drawn.elevation), math.radians(drawn.azimuth), math.radians(drawn.roll))
    orthographic = drawn.projection == "orthographic"
    reach = 1 / math.sin(math.radians(drawn.field_of_view) / 2)
    shift = (offset[0] * drawn.off_centre, offset[1] * drawn.off_centre)
    size = _unstretched(width, height, drawn.effects.stretch)
    focal, distance = _fit(mesh.vertices, matrix, *size, reach, drawn.fill, shift, orthographic)
    if isinstance(drawn, CloseFraming):
        mesh.check()
        count, *middle = _middle_of_part(mesh.vertices, mesh.faces, CLASS_NAMES.index(drawn.centre_on))
        if count:
            matrix[:2, 3] -= min(max(drawn.fill - 1, 0), 1) * (matrix[:2, :3] @ middle + matrix[:2, 3])
    return Camera(width, height, focal, matrix, distance, orthographic, drawn.effects.stretch)


def _unstretched(width: int, height: int, stretch: float) -> tuple[float, float]:
    """The size of the photograph, with square pixels, that is stretched to fill the image."""
    across, down = stretch_factors(stretch)
    return width / across, height / down


def orientation(elevation: float, azimuth: float, roll: float) -> np.ndarray:
    """(4, 4): world to camera for these radians, with the camera at the origin."""
    se, ce, sa, ca = math.sin(elevation), math.cos(elevation), math.sin(azimuth), math.cos(azimuth)
    sr, cr = math.sin(roll), math.cos(roll)
    right, down = (ca, sa, 0.0), (se * sa, -se * ca, -ce)
    return np.array(
        [
            [*(cr * r + sr * d for r, d in zip(right, down, strict=True)), 0],
            [*(cr * d - sr * r for r, d in zip(right, down, strict=True)), 0],
            [-ce * sa, ce * ca, -se, 0],
            [0, 0, 0, 1],
        ]
    )


@kernel
def _fit(
    vertices: np.ndarray,
    matrix: np.ndarray,
    width: float,
    height: float,
    reach: float,
    fill: float,
    shift: tuple[float, float],
    orthographic: bool,
) -> tuple[float, float]:
    """Set the matrix's translation; give the focal length and the distance (`reach` plant radii)."""
    count = len(vertices)
    seen = np.empty((3, count), np.float32)
    radius = 1e-3
    for k in range(3):
        a, b, c = np.float32(matrix[k, 0]), np.float32(matrix[k, 1]), np.float32(matrix[k, 2])
        for v in range(count):
            seen[k, v] = a * vertices[v, 0] + b * vertices[v, 1] + c * vertices[v, 2]
        low, high = _span(seen[k], np.float32(0), seen[k], np.float32(0), np.bool_(False))
        matrix[k, 3] = -(low + high) / 2
        radius = most(radius, (high - low) / 2)
    distance = radius * most(reach, 2.0)
    matrix[2, 3] += distance
    unit = 1.0 if orthographic else distance
    middle, extent = np.empty(2), np.empty(2)
    focal = 1.0
    # Moving the camera changes the perspective a little, so the fit is repeated.
    for step in range(3):
        for k in range(2):
            low, high = _span(seen[k], np.float32(matrix[k, 3]), seen[2], np.float32(matrix[2, 3]), not orthographic)
            middle[k], extent[k] = (low + high) / 2, most(high - low, 1e-3 * radius / unit)
        focal = fill * least(width / extent[0], height / extent[1])
        if step < 2:
            for k in range(2):
                room = abs((width if k == 0 else height) / focal - extent[k]) / 2
                matrix[k, 3] += (shift[k] * room - middle[k]) * unit
    return focal, distance


@subroutine
def _span(values: np.ndarray, offset: float, depths: np.ndarray, back: float, divide: bool) -> tuple[float, float]:
    """The least and greatest of values + offset, over depths + back if `divide`. No values count as one at 0."""
    if not len(values):
        return (offset / back, offset / back) if divide else (offset, offset)
    low, high = _HIGHEST_KEY, -_HIGHEST_KEY
    for v in range(len(values)):
        value = (values[v] + offset) / (depths[v] + back) if divide else values[v] + offset
        key = _ordered(np.float32(value).view(np.int32))
        low, high = least(key, low), most(key, high)
    return _ordered(np.int32(low)).view(np.float32), _ordered(np.int32(high)).view(np.float32)


@inlined
def _ordered(bits: np.int32) -> np.int32:
    """A float32's bits as an integer of the same order, and back. Only integers are compared many at a time."""
    return np.int32(bits ^ (bits >> 31) & _HIGHEST_KEY)


@kernel
def _middle_of_part(vertices: np.ndarray, faces: np.ndarray, part: int) -> tuple[int, float, float, float]:
    """How many faces are of this part, and the mean of their first corners."""
    count, x, y, z = 0, 0.0, 0.0, 0.0
    for f in range(len(faces)):
        if faces[f, PART] == part:
            v = faces[f, 0]
            count, x, y, z = count + 1, x + vertices[v, 0], y + vertices[v, 1], z + vertices[v, 2]
    return count, x / count, y / count, z / count
