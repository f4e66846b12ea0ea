"""The open air: sky, a far line of trees, and mown grass between bare strips. Rows run along x."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw, varies
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, FACE_COLUMNS, NORMAL, POSITION, UV, VERTEX_COLUMNS, Mesh, merge
from synthplants.imaging.colors import blend, hsv
from synthplants.organs.grid import grid_faces
from synthplants.textures.ground import ground_texture
from synthplants.textures.orchard import foliage_texture, sky_texture, sward_texture, turf_texture
from synthplants.textures.orchard_floor import FLOOR_COUNT, FLOOR_TILE_MM, floor_texture

HAZE = np.array([0.72, 0.8, 0.86])
_STRAW = hsv(46, 0.33, 0.53)
_BROWN_EARTH, _RED_CLAY = np.array([0.64, 0.7, 0.7]), np.array([0.82, 0.66, 0.6])  # factors on a soil's texture
_BELOW_SOIL_MM = 12.0  # the turf runs on under the strips
_TUFTS, _BLADES = 2600, 7
_TWIGS = hsv(30, 0.3, 0.42)
_DEEP_BLUE = np.array([0.45, 0.14, 0.0])  # what the clearest sky lacks of red, green and blue
_SWARD_ROWS, _SWARD_TILE = 70, 7.0  # the latter: grass heights to a tile of its texture
_HEDGE_COLUMNS, _HEDGE_TILE, _SPRIGS = 900, 0.8, 5000  # the tile is over the hedge's height


@dataclass(frozen=True)
class _Green:
    """The colour of grass, or of a hedge."""

    hue: float = varies("triangular(62, 80, 135)", "Degrees")
    saturation: float = between(0.36, 0.6, "Grey-green to lush")
    brightness: float = between(0.38, 0.55, "Before the light")


@dataclass(frozen=True)
class _Sky:
    brightness: float = between(0.52, 0.6, "0.5 shows its texture as it is")
    blueness: float = between(0, 1, "How deep a cloudless sky is")
    turn: float = between(0, 1, "Of the clouds round the horizon, in tiles")


@dataclass(frozen=True)
class _Soil:
    redness: float = varies("triangular(0, 0, 1)", "From brown earth to red clay")
    brightness: float = varies("loguniform(0.8, 1.6)", "Factor on its colour: wet to dry")


@dataclass(frozen=True)
class _Floor:
    texture: float = between(0, FLOOR_COUNT, "Rounded down, which one")
    turn: float = between(0, 2 * np.pi, "Radians")
    scale: float = varies("loguniform(0.7, 1.5)", "Factor on the size of all that lies and grows there")
    shade: float = between(0, 0.7, "How much darker it is where trees outside the picture shade it")


_GREEN, _SKY, _SOIL, _FLOOR = _Green(), _Sky(), _Soil(), _Floor()


def grass_color(dryness: float, rng: np.random.Generator) -> np.ndarray:
    green = draw(_GREEN, rng)
    return blend(hsv(green.hue, green.saturation, green.brightness), _STRAW, np.array(dryness))


def sky(radius: float, clouds: float, glare: float, rng: np.random.Generator) -> Mesh:
    """A dome on the origin that also reaches below the ground. glare: a factor on its brightness."""
    look = draw(_SKY, rng)
    turn, rise = np.meshgrid(np.linspace(0, 1, 25), np.array([-1, -0.3, 0, 0.04, 0.1, 0.2, 0.35, 0.5, 0.7, 1]))
    level, angle = np.cos(rise * np.pi / 2), 2 * np.pi * (turn % 1)
    points = radius * np.stack([level * np.cos(angle), level * np.sin(angle), np.sin(rise * np.pi / 2)], axis=-1)
    uv = np.stack([3 * turn + look.turn, 0.01 + 0.98 * np.maximum(rise, 0) ** 0.6], axis=-1)
    return _sheet(
        points,
        uv,
        look.brightness * glare * (1 - _DEEP_BLUE * look.blueness * max(1 - 2 * clouds, 0)),
        Material(sky_texture(round(10 * clouds)), casts_shadow=False, lit=False),
    )


def tree_line(radius: float, color: np.ndarray, rng: np.random.Generator) -> Mesh:
    """A hazy ring of woods and hedges on the horizon."""
    turn = np.linspace(0, 2 * np.pi, 901)
    bumps = np.zeros(len(turn))
    for knots, weight in ((14, 0.022), (110, 0.012), (500, 0.004)):
        places = np.linspace(0, 2 * np.pi, knots, endpoint=False)
        bumps += weight * np.abs(np.interp(turn, places, rng.normal(size=knots), period=2 * np.pi))
    height = np.array([[-0.01], [1.0]]) * (0.012 + bumps)
    points = radius * np.stack(np.broadcast_arrays(np.cos(turn), np.sin(turn), height), axis=-1)
    uv = np.stack(np.broadcast_arrays(turn * 14 / (2 * np.pi), 2 * height), axis=-1)
    colors = blend(color, HAZE, np.array([[0.12], [0.3]]))
    return _sheet(points, uv, colors, Material(turf_texture(), casts_shadow=False, lit=False, living=True))


def turf(radius: float, color: np.ndarray, rng: np.random.Generator) -> Mesh:
    """Level grass out to the horizon, in cells small enough to take the right level of their texture."""
    lines = _widening(radius, 41)
    x, y = np.meshgrid(lines, lines)
    colors = blend(color * rng.uniform(0.88, 1.12, (*x.shape, 1)), 0.8 * HAZE, 0.35 * np.hypot(x, y) / radius)
    uv = np.stack([0.8 * x + 0.6 * y, 0.8 * y - 0.6 * x], axis=-1) / 3500 + rng.random(2)
    return _sheet(np.stack([x, y, 0 * x - _BELOW_SOIL_MM], axis=-1), uv, colors, Material(turf_texture(), living=True))


def bare_strip(y: float, half_width: float, half_length: float, pick: float, rng: np.random.Generator) -> Mesh:
    """The weeded soil under a row, with ragged edges."""
    x = _widening(half_length, 161)
    across = y + half_width * np.array([[-1.0], [0.0], [1.0]]) * rng.uniform(0.8, 1.15, (3, len(x)))
    points = np.stack(np.broadcast_arrays(x, across, 0.0), axis=-1)
    look = draw(_SOIL, rng)
    colors = (
        look.brightness
        * blend(_BROWN_EARTH, _RED_CLAY, np.array(look.redness))
        * rng.uniform(0.85, 1.15, (3, len(x), 1))
    )
    soil = Material(ground_texture("soil", pick))
    return _sheet(points, points[..., :2] / 900, colors, soil)


def floor(middle: np.ndarray, seen_mm: float, horizon: float, tint: np.ndarray, rng: np.random.Generator) -> Mesh:
    """Painted ground for a camera that looks down on about `seen_mm` of it round the point `middle` (x, y)."""
    look = draw(_FLOOR, rng)
    lines = np.r_[-seen_mm - horizon, seen_mm * np.linspace(-1, 1, 21), seen_mm + horizon]
    x, y = np.meshgrid(middle[0] + lines, middle[1] + lines)
    along, across = x * np.cos(look.turn) + y * np.sin(look.turn), y * np.cos(look.turn) - x * np.sin(look.turn)
    uv = np.stack([along, across], axis=-1) / (FLOOR_TILE_MM * look.scale) + rng.random(2)
    shaded = np.sin(3 * across / seen_mm + rng.uniform(0, 2 * np.pi)) + rng.normal(0, 0.5, x.shape) > 0
    colors = 0.38 * tint * (1 - look.shade * shaded)[..., None]  # below 0.5, since trees hide part of its sky
    return _sheet(np.stack([x, y, 0 * x], axis=-1), uv, colors, Material(floor_texture(int(look.texture))))


def tufts(
    reach: float, alley: float, half_strip: float, height: float, color: np.ndarray, rng: np.random.Generator
) -> Mesh:
    """Blades of grass, a triangle each, thickest near the origin. None stands on a strip."""
    places = rng.normal(0, reach, (_TUFTS, 2))
    places = places[np.abs((places[:, 1] + alley / 2) % alley - alley / 2) > half_strip * rng.uniform(0.8, 1.1, _TUFTS)]
    count = len(places) * _BLADES
    size = (
        height * np.repeat(rng.lognormal(-0.2, 0.4, len(places)), _BLADES)[:, None] * rng.uniform(0.6, 1.1, (count, 1))
    )
    foot = np.repeat(places, _BLADES, axis=0) + rng.normal(0, 0.4 * height, (count, 2))
    across = rng.normal(0, 0.04 * height, (count, 2))
    vertices = np.zeros((count, 3, VERTEX_COLUMNS), np.float32)
    vertices[:, :, :2] = np.stack([foot - across, foot + across, foot + size * rng.normal(0, 0.4, (count, 2))], axis=1)
    vertices[:, :, 2] = size * (0, 0, 1) - _BELOW_SOIL_MM
    vertices[:, :, 5] = 1  # lit like the turf that they stand in
    tint = np.repeat(rng.lognormal(0, 0.13, (len(places), 1)), _BLADES, axis=0) * blend(
        color, _STRAW, rng.random(count) ** 5
    )
    vertices[:, :, COLOR] = tint[:, None] * np.array([[0.75], [0.75], [1.3]])
    faces = np.zeros((count, FACE_COLUMNS), np.int32)
    faces[:, :3] = np.arange(3 * count).reshape(-1, 3)
    return Mesh(vertices.reshape(-1, VERTEX_COLUMNS), faces, (Material(translucency=1.0, casts_shadow=False),))


def sward(near: float, far: float, height: float, color: np.ndarray, rng: np.random.Generator) -> Mesh:
    """Long grass from y = near to far, for a low camera at negative y: upright strips painted with blades."""
    y = near + (far - near) * np.linspace(0, 1, _SWARD_ROWS)[:, None, None] ** 1.6
    x = _widening(far, 41)
    tops = height * rng.uniform(0.6, 1.5, (_SWARD_ROWS, 1, len(x)))
    z = np.array([[0.0], [1.0]]) * tops - _BELOW_SOIL_MM
    points = np.stack(np.broadcast_arrays(x, y, z), axis=-1)
    uv = points[..., ::2] / (_SWARD_TILE * height + 1e-9) + rng.random((_SWARD_ROWS, 1, 1, 2))
    colors = blend(color, _STRAW, rng.random(tops.shape) ** 6) * rng.lognormal(0, 0.08, (*tops.shape, 1))
    return _sheet(points, uv, colors, Material(sward_texture(), translucency=1.0, casts_shadow=False))


def hedge(half_length: float, height: float, bare: bool, rng: np.random.Generator) -> Mesh:
    """A wall of painted foliage along x, with loose sprigs on its uneven top. It stands for rows too far to draw."""
    x = np.linspace(-half_length, half_length, _HEDGE_COLUMNS)
    top = np.full(len(x), 0.7 * height)
    for knots, weight in ((30, 0.1), (120, 0.035), (500, 0.012)):
        top += weight * height * np.interp(x, np.linspace(x[0], x[-1], knots), rng.normal(size=knots))
    points = np.stack(np.broadcast_arrays(x, 0.0, np.linspace(0, 1, 4)[:, None] * top), axis=-1)
    color = _TWIGS if bare else grass_color(0, rng)
    material = Material(foliage_texture(), casts_shadow=False, lit=False, living=True)
    tile = _HEDGE_TILE * height
    wall = _sheet(points, points[..., ::2] / tile, color, material)

    along = np.sort(rng.uniform(x[0], x[-1], _SPRIGS))
    above = np.interp(along, x, top) + rng.exponential(0.014 * height, _SPRIGS)
    corners = np.column_stack([along, 0 * along - 1, above])[:, None, None]
    corners = corners + rng.normal(0, 0.005 * height, (_SPRIGS, 2, 2, 3)) * (1, 0, 1)
    return merge([wall, _sheet(corners, corners[..., ::2] / tile, color, material)])


def _widening(reach: float, count: int) -> np.ndarray:
    return reach * np.sinh(np.linspace(-4, 4, count)) / np.sinh(4)


def _sheet(points: np.ndarray, uv: np.ndarray, colors: np.ndarray, material: Material) -> Mesh:
    """A grid of points (rows, columns, 3), or several (n, rows, columns, 3), lit as if level."""
    vertices = np.empty((*points.shape[:-1], VERTEX_COLUMNS), np.float32)
    vertices[..., POSITION], vertices[..., NORMAL] = points, (0, 0, 1)
    vertices[..., UV], vertices[..., COLOR] = uv, colors
    faces = grid_faces(len(points) if points.ndim == 4 else 1, points.shape[-3], points.shape[-2], 0, 0, 0)
    return Mesh(vertices.reshape(-1, VERTEX_COLUMNS), faces, (material,))
