"""Uneven things that lie about on a bench: stones, spilt soil, straws and hoses."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw, draw_each, scatter, varies
from synthplants.core.material import Material
from synthplants.core.mesh import VERTEX_COLUMNS, Mesh
from synthplants.imaging.colors import hsv
from synthplants.organs import tubes
from synthplants.staging.props.shapes import lathe
from synthplants.textures.ground import ground_texture

_DOME = ((0, 1, 1), (0.5, 0.85, 1), (0.85, 0.5, 0.9), (1, 0, 0.65))
_CLOD = ((0, 1, 1.1), (0.7, 0.7, 1), (1, 0, 0.6))
_CLODS, _STRAWS = 14, 3
_ALONG_A_HOSE = np.array([-6, -2, -1.2, -0.6, 0, 0.6, 1.2, 2, 6])  # from its nearest point, in distances from the plant


@dataclass(frozen=True)
class _Natural:
    """The colour and grain of stone, soil or straw."""

    hue: float = between(15, 60, "Degrees")
    saturation: float = between(0.05, 0.5, "From grey to brown")
    value: float = between(0, 1, "From the darkest to the lightest of its kind")
    texture: float = between(0, 1, "Picks its blotches")


@dataclass(frozen=True)
class _Piece:
    """One of several that lie together. Lengths are in radii of the whole heap."""

    x: np.ndarray = scatter(0.55, "Its place")
    y: np.ndarray = scatter(0.55, "The same, along y")
    size: np.ndarray = varies("loguniform(0.25, 1)", "Its share of the largest size")
    aspect: np.ndarray = between(0.55, 1, "Depth over width")
    turn: np.ndarray = between(0, 2 * math.pi, "Radians about the vertical")
    shade: np.ndarray = between(0.7, 1.3, "Factor on its colour")
    bend: np.ndarray = scatter(0.15, "How far a straw's middle is from straight, over its length")


@dataclass(frozen=True)
class _Hose:
    bend: float = between(0, 0.25, "How quickly it curves away from the plant")
    gloss: float = between(0.05, 0.3, "Strength of its highlight")


_NATURAL, _PIECE, _HOSE = _Natural(), _Piece(), _Hose()


def stone(centre: np.ndarray, radius: float, height: float, rng: np.random.Generator) -> Mesh:
    """A rounded, blotched stone lying at centre (3,)."""
    look, piece = draw(_NATURAL, rng), draw_each(_PIECE, rng, 1)
    color = hsv(look.hue, look.saturation, 0.25 + 0.55 * look.value)
    material = Material(ground_texture("mottled", look.texture), gloss=0.03)
    mesh = lathe(
        centre[None],
        radius,
        height,
        _DOME,
        color=color,
        material=material,
        aspect=piece.aspect,
        angle=piece.turn,
        tile=3 * radius,
        sides=14,
    )
    return _dented(mesh, centre[None], 14, 0.06, rng)


def spilt_soil(centre: np.ndarray, radius: float, height: float, rng: np.random.Generator) -> Mesh:
    """Clods strewn within about `radius` of centre (3,), and no higher than `height`."""
    look, each = draw(_NATURAL, rng), draw_each(_PIECE, rng, _CLODS)
    places = centre + radius * np.column_stack([each.x, each.y, np.zeros(_CLODS)])
    colors = hsv(look.hue / 2 + 10, look.saturation, 0.1 + 0.25 * look.value) * each.shade[:, None]
    sizes = 0.2 * radius * each.size**1.5
    mesh = lathe(
        places,
        sizes,
        np.minimum(sizes, height),
        _CLOD,
        color=colors,
        material=Material(),
        aspect=each.aspect,
        angle=each.turn,
        sides=6,
    )
    return _dented(mesh, places, 6, 0.25, rng)


def straws(centre: np.ndarray, radius: float, height: float, rng: np.random.Generator) -> Mesh:
    """A few bent stalks lying within about `radius` of centre (3,), and no thicker than `height`."""
    look, each = draw(_NATURAL, rng), draw_each(_PIECE, rng, _STRAWS)
    along = np.linspace(-1, 1, 4)
    # As complex numbers, a turn is a product.
    lines = (along + 1j * each.bend[:, None] * along**2) * (each.size * np.exp(1j * each.turn))[:, None]
    lines = radius * (lines + 0.5 * (each.x + 1j * each.y)[:, None])
    thickness = min(0.04 * radius, height / 2)
    paths = centre + np.stack([lines.real, lines.imag, np.full(lines.shape, thickness)], axis=2)
    colors = hsv(look.hue / 2 + 20, look.saturation + 0.1, 0.3 + 0.4 * look.value) * each.shade[:, None]
    return tubes(paths, thickness * each.aspect[:, None], color=colors, tip_color=0.7 * colors, sides=4)


def hose(nearest: np.ndarray, radius: float, color: np.ndarray, rng: np.random.Generator) -> Mesh:
    """A hose or cable of that radius, which passes the plant at the point nearest (3,) and runs out of view."""
    look = draw(_HOSE, rng)
    line = (nearest[0] + 1j * nearest[1]) * (1 + look.bend * _ALONG_A_HOSE**2 + 1j * _ALONG_A_HOSE)
    path = np.column_stack([line.real, line.imag, np.full(len(line), nearest[2] + radius)])
    return tubes(path[None], radius, color=color, sides=6, material=Material(gloss=look.gloss))


def _dented(mesh: Mesh, centres: np.ndarray, sides: int, depth: float, rng: np.random.Generator) -> Mesh:
    """Moves each side of shapes from `lathe`, at centres (n, 3), in or out by about `depth` of their radius."""
    reach = np.exp(depth * rng.standard_normal((len(centres), 1, sides + 1, 1)))
    reach[:, :, -1] = reach[:, :, 0]  # the seam stays closed
    outline = mesh.vertices.reshape(len(centres), -1, sides + 1, VERTEX_COLUMNS)[..., :2]
    middles = centres[:, None, None, :2]
    outline[:] = middles + (outline - middles) * reach
    return mesh
