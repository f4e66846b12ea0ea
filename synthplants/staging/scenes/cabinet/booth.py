"""The walls, floor and rails of a cabinet. It is open towards -y, where the camera stands, and above."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from synthplants.config.drawing import between, chance, draw, varies
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, NORMAL, POSITION, VERTEX_COLUMNS, Mesh
from synthplants.imaging.colors import hsv
from synthplants.organs import tubes
from synthplants.organs.grid import grid_faces

# The least and the greatest hue, saturation and value. A lit wall often overexposes the sensor.
WALLS = {
    "white": ((36, 0.0, 0.97), (66, 0.14, 1.1)),
    "grey": ((30, 0.0, 0.5), (240, 0.06, 0.85)),
    "blue": ((205, 0.55, 0.45), (228, 0.95, 0.9)),
    "black": ((180, 0.0, 0.02), (260, 0.3, 0.12)),
}

_GLOWING = Material(casts_shadow=False, lit=False)  # diffuse lamps leave no shadow on the walls
_METAL = Material(gloss=0.3, shininess=12, casts_shadow=False)
_GRID = 7  # vertices along each side of a wall
_FRONT = 2.2  # how far the floor and the side walls reach towards the camera, in half widths
_DARK = (0.06, 0.055, 0.05)


@dataclass(frozen=True)
class Look:
    hue: float = between(0, 1, "Share of the way from the wall's least to its greatest")
    saturation: float = between(0, 1, "Likewise")
    value: float = between(0, 1, "Likewise")
    falloff: float = between(0.02, 0.22, "How much darker the back wall is in its lower corners")
    warm_falloff: float = between(0, 0.5, "How much more blue than red it loses there")
    brightest_x: float = between(-0.5, 0.5, "Where it is brightest, in half widths from its middle")
    side_walls: float = between(0.65, 0.95, "Their brightness over the back wall's")
    floor: float = between(0.55, 0.9, "The floor's, likewise")
    dark_posts: bool = chance(0.7, "Whether the posts in the corners are black, not aluminium")
    post_mm: float = between(25, 60, "Their width")
    rail_height: float = between(0.25, 0.6, "Of the level rail on each side wall, as a share of the wall's")
    aluminium: float = between(0.5, 0.85, "Its brightness")
    belt: float = varies("weighted(0.08=2, 0.3=1, 0.6=1)", "The grey of the conveyor's belts")


_LOOK = Look()


def draw_look(rng: np.random.Generator) -> Look:
    return draw(_LOOK, rng)


@dataclass(frozen=True)
class Booth:
    """Heights are from the soil. track_mm: half the distance between the conveyor's belts, or 0 for none."""

    half_width_mm: float
    floor_mm: float
    top_mm: float
    wall: str
    has_rails: bool
    track_mm: float
    look: Look

    @property
    def wall_color(self) -> np.ndarray:
        least, greatest = np.array(WALLS[self.wall])
        return hsv(*(least + (greatest - least) * (self.look.hue, self.look.saturation, self.look.value)))


def booth_meshes(booth: Booth) -> list[Mesh]:
    bars = _bars(booth)
    return [_walls(booth), *([bars] if bars else [])]


@cache
def _unit_walls() -> tuple[np.ndarray, np.ndarray]:
    """The back wall, the two side walls and the floor, with x and y in half widths and z from 0 to 1."""
    up, along = np.mgrid[0 : 1 : _GRID * 1j, 0 : 1 : _GRID * 1j]
    one, across, forwards = np.ones_like(up), 2 * along - 1, 1 - (1 + _FRONT) * along
    sheets = [(across, one, up), (-one, forwards, up), (one, forwards, up), (2 * up - 1, forwards, 0 * up)]
    vertices = np.zeros((len(sheets), _GRID * _GRID, VERTEX_COLUMNS), np.float32)
    vertices[..., POSITION] = np.array(sheets).reshape(len(sheets), 3, -1).transpose(0, 2, 1)
    vertices[..., NORMAL] = np.array([(0, -1, 0), (1, 0, 0), (-1, 0, 0), (0, 0, 1)])[:, None]
    return vertices, grid_faces(len(sheets), _GRID, _GRID, 0, 0, 0)


def _walls(booth: Booth) -> Mesh:
    (unit, faces), look, color = _unit_walls(), booth.look, booth.wall_color
    vertices = unit.copy()
    from_brightest = 0.55 * (unit[..., 0] - look.brightest_x) ** 2 + 1.1 * (unit[..., 2] - 0.7) ** 2
    loss = look.falloff * from_brightest[..., None] * (1 + look.warm_falloff * np.array([-0.6, 0.2, 0.6]))
    plain = np.full(3, color.max()) if booth.wall == "white" else color  # only the back wall glows warmly
    sheets = np.array([color, plain * look.side_walls, plain * look.side_walls, plain * look.floor])
    vertices[..., COLOR] = np.minimum(sheets[:, None] * (1 - loss), 1.05)
    vertices[..., POSITION] *= (booth.half_width_mm, booth.half_width_mm, booth.top_mm - booth.floor_mm)
    vertices[..., 2] += booth.floor_mm
    return Mesh(vertices.reshape(-1, VERTEX_COLUMNS), faces, (_GLOWING,))


def _bars(booth: Booth) -> Mesh | None:
    """Posts, rails and the conveyor. Each is its two ends, its half width and its colour."""
    half, low, high, look = booth.half_width_mm, booth.floor_mm, booth.top_mm, booth.look
    metal, bars = (look.aluminium,) * 3, []
    if booth.has_rails:
        rail = low + look.rail_height * (high - low)
        for x in (-half, half):
            bars.append(((x, half, low), (x, half, high), look.post_mm, _DARK if look.dark_posts else metal))
            bars += [((x, y * half, low), (x, y * half, high), 20, metal) for y in (0.35, -0.6, -0.75, -1.6)]
            bars += [((x, half, z), (x, -_FRONT * half, z), 20, metal) for z in (low, rail)]
        bars.append(((-half, half, low), (half, half, low), 12, metal))
    if booth.track_mm:
        for y in (-booth.track_mm, booth.track_mm):
            bars.append(((-half, y, low), (half, y, low), 0.16 * booth.track_mm, (look.belt,) * 3))
    if not bars:
        return None
    starts, ends, radii, colors = map(np.array, zip(*bars, strict=True))
    return tubes(np.stack([starts, ends], axis=1), radii[:, None], color=colors, sides=4, material=_METAL)
