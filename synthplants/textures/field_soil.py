"""The fine relief of a field's soil, with its own shading and cast shadows painted in.

Crumbs and cracks are far too many to be triangles. Each surface is therefore a height field that is lit once, for a few
kinds of daylight, by a sun that stands towards +u. A scene turns the texture so that +u points at its own sun.
The texels are factors on the soil's colour, so one texture serves black, red and pale soils alike.
"""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from synthplants.config.drawing import between, draw, varies
from synthplants.core.material import Texture
from synthplants.textures.bank import banked
from synthplants.textures.noise import cloud, step

SIDE = 512
# The mean factor in a texture. It is below 1 to leave room for pale stones; divide vertex colours by it.
MEAN_GAIN = 0.6

_CLOD_RADII = (1.6, 2.4, 3.6, 5.5, 8, 12, 18, 27)  # texels
_SHAPES_OF_EACH_SIZE = 8
_FACETS = 7
# Distances in texels at which we look for what shades a texel.
_STEPS_TO_THE_SUN = (1, 2, 3, 4, 6, 8, 10, 13, 16, 20, 24, 29, 34, 40, 47, 55, 64)
_STEPS_TO_THE_SKY = (1, 3, 7)
_VARIANTS = 2  # of each surface


@dataclass(frozen=True)
class _Daylight:
    elevation: float  # degrees of the sun above the horizontal
    direct: float  # the sun's share of the light on level ground
    penumbra: float  # the rise, in texels for each texel of distance, over which a shadow sets in


_DAYLIGHTS = {
    "overcast": _Daylight(55, 0.2, 0.9),
    "hazy": _Daylight(42, 0.55, 0.4),
    "high_sun": _Daylight(48, 0.86, 0.1),
    "low_sun": _Daylight(21, 0.86, 0.05),
}


@dataclass(frozen=True)
class _Tilth:
    """A seedbed of fine crumbs. Covers are shares of the ground."""

    clod_cover: float = between(0.9, 1.6, "Clods of all sizes together; they may overlap")
    largest_clod: float = between(5, 13, "Radius in texels")
    clod_height: float = between(0.6, 0.9, "Height over radius")
    roughness: float = between(0.3, 0.55, "Height in texels of the finest grain")
    stone_cover: float = varies("triangular(0, 0, 0.02)", "Gravel")
    crack_width: float = between(0, 0, "In texels")
    plates: float = between(18, 90, "How many plates the cracks enclose")
    granules: float = varies("weighted(0=3, 0.012=1)", "Cover of pale specks: lime, fertiliser, chalk or frost")
    chaff: float = between(0, 25, "How many bits of straw and root")
    moss: float = between(0, 0, "Cover of moss")


@dataclass(frozen=True)
class _Cloddy(_Tilth):
    roughness: float = between(0.2, 0.35, "Height in texels of the finest grain")
    clod_cover: float = between(0.9, 1.5, "Clods of all sizes together; they may overlap")
    largest_clod: float = between(18, 40, "Radius in texels")


@dataclass(frozen=True)
class _Crusted(_Tilth):
    """Rain has melted the clods and sealed the surface."""

    clod_cover: float = between(0.15, 0.5, "Clods of all sizes together; they may overlap")
    largest_clod: float = between(8, 30, "Radius in texels")
    clod_height: float = between(0.3, 0.5, "Height over radius")
    roughness: float = between(0.12, 0.25, "Height in texels of the finest grain")


@dataclass(frozen=True)
class _Cracked(_Crusted):
    clod_cover: float = between(0.03, 0.2, "Clods of all sizes together; they may overlap")
    largest_clod: float = between(4, 9, "Radius in texels")
    crack_width: float = between(1.6, 3, "In texels")


@dataclass(frozen=True)
class _Stony(_Crusted):
    stone_cover: float = between(0.08, 0.3, "Gravel")


@dataclass(frozen=True)
class _Mulched(_Tilth):
    chaff: float = between(350, 1100, "How many bits of straw and root")


@dataclass(frozen=True)
class _Mossy(_Tilth):
    clod_cover: float = between(0.3, 0.9, "Clods of all sizes together; they may overlap")
    moss: float = between(0.15, 0.45, "Cover of moss")


_SURFACES = {
    "tilth": _Tilth(),
    "cloddy": _Cloddy(),
    "crusted": _Crusted(),
    "cracked": _Cracked(),
    "stony": _Stony(),
    "mulched": _Mulched(),
    "mossy": _Mossy(),
}
SURFACES = tuple(_SURFACES)


def soil_texture(surface: str, pick: float, elevation: float, direct: float) -> Texture:
    """One of a surface's textures, for pick in [0, 1), in the daylight nearest to a sun's elevation and share."""
    daylight = "overcast" if direct < 0.35 else "hazy" if direct < 0.68 else "low_sun" if elevation < 33 else "high_sun"
    return _field_soil(surface, int(pick * _VARIANTS), daylight)


@banked
def _field_soil(surface: str, number: int, daylight: str) -> Texture:
    height, color = _unlit(surface, number)
    light = _DAYLIGHTS[daylight]
    shown = color * np.sqrt(light.direct * _sun_on(height, light) + (1 - light.direct) * _sky_on(height))[..., None]
    return Texture.from_gain(shown * (MEAN_GAIN / float(np.percentile(shown[::4, ::4], 60))))


@cache  # each is lit several times
def _unlit(surface: str, number: int) -> tuple[np.ndarray, np.ndarray]:
    rng = np.random.default_rng([number, *surface.encode()])
    height, color = _surface(draw(_SURFACES[surface], rng), rng)
    return height.astype(np.float32), color.astype(np.float16)


def _surface(drawn: _Tilth, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Heights in texels (SIDE, SIDE), and factors on the soil's colour (SIDE, SIDE, 3)."""
    clods, clod_shade = _lumps(drawn.clod_cover, drawn.largest_clod, drawn.clod_height, rng)
    ragged = _wander(0.7, 20, rng)
    clods, clod_shade = clods[ragged], clod_shade[ragged]
    height = clods + 2.0 * cloud(rng, SIDE, 160, 22, 1.8) + drawn.roughness * cloud(rng, SIDE, 9, 2, 1.2)
    # What stands proud dries first, and is paler.
    shade = 0.05 * cloud(rng, SIDE, 120, 1.5, 0.9) + 0.04 * clod_shade + 0.012 * np.minimum(clods, 10)
    redness = 0.015 * cloud(rng, SIDE, 90, 3, 1.1)
    color = np.exp(shade[..., None] + redness[..., None] * np.array([1, 0, -1], np.float32))
    if drawn.crack_width:
        cracks = _cracks(int(drawn.plates), drawn.crack_width, rng)
        height -= 5 * cracks
        color *= 1 - 0.55 * cracks[..., None]
    if drawn.moss:
        tufts = cloud(rng, SIDE, 7, 2.5)
        patches = cloud(rng, SIDE, 130, 10, 1.6) + 0.6 * tufts
        cover = step(patches, float(np.quantile(patches, 1 - drawn.moss)), 1.2)[..., None]
        color += cover * (np.array([0.68, 0.98, 0.5]) * np.exp(0.15 * tufts)[..., None] - color)
        height += 0.5 * cover[..., 0] * tufts
    stones, stone_shade = _lumps(drawn.stone_cover, 12, 0.6, rng)
    stone_color = 1.3 * np.exp(0.25 * stone_shade[..., None] + np.sin(9 * stone_shade)[..., None] * (-0.03, 0.03, 0.1))
    color = np.where(stones[..., None] > 0.2, stone_color, color)
    height += stones
    if drawn.granules:
        specks = cloud(rng, SIDE, 6, 3) + 0.9 * cloud(rng, SIDE, 110, 25, 1.6)
        cover = step(specks, float(np.quantile(specks, 1 - drawn.granules)), 0.6)[..., None]
        color += cover * (np.array([2.7, 2.7, 3.0]) - color)
    _strew_chaff(int(drawn.chaff), height, color, rng)
    return height, color


def _lumps(cover: float, largest: float, tallness: float, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """The heights of lumps strewn in drifts, and for each texel a number near 0 that belongs to its topmost lump."""
    margin = 4 * math.ceil(_CLOD_RADII[-1])
    heights, shades = np.zeros((2, SIDE + margin, SIDE + margin), np.float32)
    radii = [radius for radius in _CLOD_RADII if radius <= largest]
    drifts = cloud(rng, SIDE, 170, 40, 1.6)
    for radius in radii:
        shapes = [tallness * _lump(radius * rng.uniform(0.75, 1.2), rng) for _ in range(_SHAPES_OF_EACH_SIZE)]
        rows, columns = rng.integers(SIDE, size=(2, int(2 * cover / len(radii) * SIDE**2 / (math.pi * radius**2))))
        kept = drifts[rows, columns] > rng.standard_normal(len(rows))  # about half
        for k, (row, column, shade) in enumerate(
            zip(rows[kept], columns[kept], rng.standard_normal(kept.sum()), strict=True)
        ):
            shape = shapes[k % len(shapes)]
            patch = slice(row, row + len(shape)), slice(column, column + len(shape))
            shades[patch][shape > heights[patch]] = shade
            np.maximum(heights[patch], shape, out=heights[patch])
    for _ in range(2):  # what overhangs an edge comes in at the opposite one
        higher = heights[SIDE:] > heights[:margin]
        heights[:margin][higher], shades[:margin][higher] = heights[SIDE:][higher], shades[SIDE:][higher]
        heights, shades = heights[:SIDE].T, shades[:SIDE].T
    return heights, shades


def _lump(radius: float, rng: np.random.Generator) -> np.ndarray:
    """A square of heights: a dome with flat facets cut from it."""
    reach = math.ceil(1.3 * radius)
    y, x = np.mgrid[-reach : reach + 1, -reach : reach + 1] / radius
    height = np.sqrt(np.maximum(1.6 - x**2 - y**2, 0))
    for bearing in (np.arange(_FACETS) + rng.uniform(-0.4, 0.4, _FACETS)) * (2 * math.pi / _FACETS):
        outward = x * math.cos(bearing) + y * math.sin(bearing)
        height = np.minimum(height, rng.uniform(1.2, 4) * (rng.uniform(0.65, 1.25) - outward))
    return (radius * np.maximum(height, 0)).astype(np.float32)


def _wander(distance: float, scale: float, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Rows and columns that read a picture with each texel displaced by about that distance."""
    rows, columns = np.indices((SIDE, SIDE))
    down, across = (np.rint(distance * cloud(rng, SIDE, scale, 5, 1.9)).astype(int) for _ in range(2))
    return (rows + down) % SIDE, (columns + across) % SIDE


def _cracks(plates: int, width: float, rng: np.random.Generator) -> np.ndarray:
    """1 in the cracks and 0 on the plates, which are the Voronoi cells of random points."""
    nearest, second = np.full((2, SIDE, SIDE), np.inf, np.float32)
    texels = np.arange(SIDE, dtype=np.float32)
    for centre in rng.uniform(0, SIDE, (plates, 2)).tolist():
        down, across = (((texels - place + SIDE / 2) % SIDE - SIDE / 2) ** 2 for place in centre)
        distance = np.sqrt(down[:, None] + across)
        second = np.minimum(second, np.maximum(nearest, distance))
        nearest = np.minimum(nearest, distance)
    widths = width * np.maximum(1 + 0.7 * cloud(rng, SIDE, 90, 12, 1.4), 0)
    return step(widths - (second - nearest)[_wander(3, 70, rng)], 0.7, 1.6)


@dataclass(frozen=True)
class _Chaff:
    length: float = varies("loguniform(8, 90)", "In texels")
    width: float = varies("triangular(1, 1, 5)", "In texels")
    bearing: float = between(0, 2 * math.pi, "Radians")
    bend: float = between(-0.5, 0.5, "Radians that it turns through")
    brightness: float = varies("triangular(0.7, 1.4, 1.9)", "Over the soil's")


_CHAFF = _Chaff()


def _strew_chaff(count: int, height: np.ndarray, color: np.ndarray, rng: np.random.Generator) -> None:
    for start in rng.uniform(0, SIDE, (count, 2)):
        bit = draw(_CHAFF, rng)
        along, across = np.arange(0, bit.length, 0.5)[:, None], np.arange(0, bit.width, 0.5)
        points = complex(*start) + (along + 1j * across) * np.exp(1j * (bit.bearing + bit.bend * along / bit.length))
        texels = points.imag.astype(int) % SIDE, points.real.astype(int) % SIDE
        height[texels] = np.maximum(height[texels], height[texels].mean() + bit.width)
        color[texels] = bit.brightness * np.array([1, 1.04, 1])


def _sun_on(height: np.ndarray, daylight: _Daylight) -> np.ndarray:
    """The sunlight on each texel, as a share of that on open, level ground."""
    slope_u, slope_v = ((np.roll(height, -1, axis) - np.roll(height, 1, axis)) / 2 for axis in (1, 0))
    sun_slope = math.tan(math.radians(daylight.elevation))
    facing = np.clip((1 - slope_u / sun_slope) / np.sqrt(1 + slope_u**2 + slope_v**2), 0, 2.2)
    return facing * step(sun_slope - _horizon(height, 0, 1, _STEPS_TO_THE_SUN), 0, 2 * daylight.penumbra)


def _sky_on(height: np.ndarray) -> np.ndarray:
    """The same for the sky's light, which little reaches in a crevice."""
    horizons = [_horizon(height, down, across, _STEPS_TO_THE_SKY) for down in (-1, 1) for across in (-1, 1)]
    return np.exp(-0.3 * np.sum(horizons, axis=0))


def _horizon(height: np.ndarray, down: int, across: int, distances: tuple[int, ...]) -> np.ndarray:
    """The steepest upward slope from each texel to those that lie so many steps away in one direction."""
    steepest = np.zeros_like(height)
    for steps in distances:
        rise = np.roll(height, (-steps * down, -steps * across), (0, 1)) - height
        np.maximum(steepest, rise / (steps * math.hypot(down, across)), out=steepest)
    return steepest
