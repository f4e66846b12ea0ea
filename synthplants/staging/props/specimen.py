"""What lies beside a specimen that is photographed: a colour card, a ruler, tags, dust and chaff.

All have their real sizes in mm, and no labels. Points on the table are complex numbers, x + i y.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, chance, draw, draw_each, scatter, varies
from synthplants.config.settings import number
from synthplants.core.material import MATTE, Material
from synthplants.core.mesh import COLOR, CORNERS, FACE_COLUMNS, UV, VERTEX_COLUMNS, Mesh, merge, rotation_z
from synthplants.imaging.colors import hsv
from synthplants.organs import ellipsoids, tubes
from synthplants.textures.stationery import RULER_MM, color_card_texture, ruler_texture, tag_texture

_TRIES = 8  # places at which a prop is tried before it is left out
_CLEARANCE_MM = 3.0
_PAPER_MM = 0.3
_RECTANGLE = np.array([-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j])
_SHOULDERED = np.array([-1 - 1j, 1 - 1j, 1 + 0.55j, 0.6 + 0.7j, 0.35 + 1j, -0.35 + 1j, -0.6 + 0.7j, -1 + 0.55j])
_CIRCLE = np.exp(2j * np.pi * np.arange(28) / 28)


@dataclass(frozen=True)
class Props:
    """Those that find no room in the view are left out."""

    color_card: float = number(0, 1, "Chance of a colour card", default=0)
    ruler: float = number(0, 1, "Chance of a ruler", default=0)
    disc: float = number(0, 1, "Chance of a round scale marker", default=0)
    clip: float = number(0, 1, "Chance of a clip that grips a cut stalk, and hides part of it", default=0)
    pins: int = number(0, 10, "Pins that hold a cut stalk down", integer=True, default=0)
    tags: int = number(0, 20, "Paper tags, written or printed on", integer=True, default=0)
    strings: int = number(0, 10, "Loose pieces of string", integer=True, default=0)
    dust: int = number(0, 2000, "Specks and fibres in the view", integer=True, default=0)
    chaff: int = number(0, 200, "Loose husks and bits of bristle, in the plant's colour", integer=True, default=0)


@dataclass(frozen=True)
class _Item:
    pattern: float = between(0, 1, "Which of its kind's pictures")
    size: float = varies("loguniform(0.7, 1.4)", "Factor on its usual size")
    slimness: float = between(0.45, 0.95, "A tag's width over its length")
    shouldered: bool = chance(0.6, "A tag narrows towards its hole")
    hue: float = between(0, 360, "Degrees")
    colored: bool = chance(0.15, "It is not white")
    brightness: float = between(0.6, 0.95, "Of its paper or plastic")


@dataclass(frozen=True)
class _Place:
    x: np.ndarray = between(-1, 1, "Share of the way to the view's edge")
    y: np.ndarray = between(-1, 1, "Likewise")
    quarters: np.ndarray = between(0, 4, "Quarter turns from the plant's axis, rounded down")
    askew: np.ndarray = scatter(0.2, "Further radians")


@dataclass(frozen=True)
class _Speck:
    x: np.ndarray = between(-1, 1, "Share of the way to the view's edge")
    y: np.ndarray = between(-1, 1, "Likewise")
    turn: np.ndarray = between(0, 2 * math.pi, "Radians")
    length: np.ndarray = scatter(0.7, "Log of a factor on its length")
    width: np.ndarray = scatter(0.35, "Log of a factor on its width")
    brightness: np.ndarray = between(0, 1, "From dull to bright")
    kind: np.ndarray = between(0, 1, "Chaff below `_HUSKS` is a husk, and the rest bristle")


_ITEM, _PLACE, _SPECK = _Item(), _Place(), _Speck()
_HUSKS = 0.25


def lay_props(drawn: Props, plant: Mesh, centre: np.ndarray, reach: float, rng: np.random.Generator) -> list[Mesh]:
    """Props round a plant, on a table through centre (3,) that is seen `reach` mm each way."""
    taken = _on_table(plant.positions[::5]) - complex(*centre[:2])
    laid: list[Mesh] = []
    for prop in _stationery(drawn, rng):
        if found := _find_room(prop, taken, reach, rng):
            angle, at, covered = found
            taken = np.concatenate([taken, covered])
            # Each lies a little higher than the last, so that no two share a plane.
            shift = np.array([at.real, at.imag, _PAPER_MM * (2 + len(laid))])
            laid.append(prop.transformed(rotation_z(angle), centre + shift))
    if drawn.dust:
        laid.append(_dust(drawn.dust, centre, reach, rng))
    if drawn.chaff and len(plant.vertices):
        laid.extend(_chaff(drawn.chaff, plant.vertices[::16, COLOR].mean(axis=0), taken, centre, reach, rng))
    return [merge(laid)] if laid else []


def _on_table(points: np.ndarray) -> np.ndarray:
    return points[:, 0] + 1j * points[:, 1]


def _stationery(drawn: Props, rng: np.random.Generator) -> Iterator[Mesh]:
    """Each about the origin, the largest first."""
    if rng.random() < drawn.color_card:
        item = draw(_ITEM, rng)
        white = np.full(3, item.brightness)
        yield _card(_RECTANGLE, 58 * item.size, 84 * item.size, white, Material(color_card_texture(item.pattern)))
    if rng.random() < drawn.ruler:
        item = draw(_ITEM, rng)
        yield _card(_RECTANGLE, RULER_MM, 22 * item.size, _paper(item), Material(ruler_texture(), gloss=0.1))
    if rng.random() < drawn.disc:
        item = draw(_ITEM, rng)
        yield _card(_CIRCLE, 34 * item.size, 34 * item.size, _paper(item), MATTE)
    for _ in range(drawn.tags):
        item = draw(_ITEM, rng)
        outline, length = _SHOULDERED if item.shouldered else _RECTANGLE, 46 * item.size
        yield _card(outline, length * item.slimness, length, _paper(item), Material(tag_texture(item.pattern)))
    for _ in range(drawn.strings):
        yield _string(rng)


def _paper(item: _Item) -> np.ndarray:
    return hsv(item.hue, 0.55 if item.colored else 0.03, item.brightness)


def _card(outline: np.ndarray, width: float, length: float, color: np.ndarray, material: Material) -> Mesh:
    """A flat shape that the texture spans once. outline: anticlockwise within -1 to 1, all seen from its middle."""
    points = np.append(outline, 0)
    vertices = np.zeros((len(points), VERTEX_COLUMNS), np.float32)
    vertices[:, 0], vertices[:, 1], vertices[:, 5] = points.real * width / 2, points.imag * length / 2, 1
    vertices[:, UV] = np.array([1 + points.real, 1 - points.imag]).T / 2
    vertices[:, COLOR] = color
    corner = np.arange(len(outline))
    faces = np.zeros((len(outline), FACE_COLUMNS), np.int32)
    faces[:, CORNERS] = np.array([corner, (corner + 1) % len(outline), np.full_like(corner, len(outline))]).T
    return Mesh(vertices, faces, (material,))


def _string(rng: np.random.Generator) -> Mesh:
    item, steps = draw(_ITEM, rng), 36
    curvature = 0.22 * rng.standard_normal(steps).cumsum()
    line = (2.5 * item.size * np.exp(1j * np.clip(curvature, -0.7, 0.7).cumsum())).cumsum()
    line -= line.mean()
    path = np.array([line.real, line.imag, np.linspace(0.4, 1.5, steps)]).T
    color = _paper(item) if item.colored else hsv(30, 0.45, item.brightness)
    return tubes(path[None], 0.4, color=color, sides=3)


def _find_room(
    prop: Mesh, taken: np.ndarray, reach: float, rng: np.random.Generator
) -> tuple[float, complex, np.ndarray] | None:
    """A turn and a place at which the prop covers none of the points `taken`, and points that it then covers."""
    half_width, half_length = np.abs(prop.bounds()[:, :2]).max(axis=0).tolist()
    places = draw_each(_PLACE, rng, _TRIES)
    angles = np.floor(places.quarters) * (np.pi / 2) + places.askew
    spots = (places.x + 1j * places.y) * (reach + 0.5 * min(half_width, half_length))
    for angle, at in zip(angles.tolist(), spots.tolist(), strict=True):
        turn = complex(math.cos(angle), math.sin(angle))
        seen = (taken - at) / turn
        inside = (np.abs(seen.real) < half_width + _CLEARANCE_MM) & (np.abs(seen.imag) < half_length + _CLEARANCE_MM)
        if not inside.any():
            grid = np.linspace(-1, 1, 7)
            return angle, at, at + turn * (half_width * grid[:, None] + 1j * half_length * grid).ravel()
    return None


def _strewn(specks: _Speck, centre: np.ndarray, reach: float) -> tuple[np.ndarray, np.ndarray]:
    """Where each starts (n, 3), and its level direction (n, 3)."""
    level = np.zeros(len(specks.x))
    start = centre + np.array([specks.x * reach, specks.y * reach, level + _PAPER_MM]).T
    return start, np.array([np.cos(specks.turn), np.sin(specks.turn), level]).T


def _dust(count: int, centre: np.ndarray, reach: float, rng: np.random.Generator) -> Mesh:
    specks = draw_each(_SPECK, rng, count)
    start, direction = _strewn(specks, centre, reach)
    end = start + direction * (0.5 * np.exp(specks.length))[:, None]
    color = (0.15 + 0.6 * specks.brightness[:, None] ** 3) * (1, 0.98, 0.92)
    radius = 0.13 * np.exp(specks.width)[:, None]
    return tubes(np.stack([start, end], axis=1), radius, color=color, sides=2, material=Material(casts_shadow=False))


def _chaff(
    count: int, color: np.ndarray, taken: np.ndarray, centre: np.ndarray, reach: float, rng: np.random.Generator
) -> list[Mesh]:
    """None lies against the plant, where it would pass for an organ without a label."""
    specks = draw_each(_SPECK, rng, count)
    start, direction = _strewn(specks, centre, reach)
    length = np.minimum(6 * np.exp(0.6 * specks.length), 15)
    width = np.where(specks.kind < _HUSKS, 0.3 * length, 0.4) * np.exp(0.5 * specks.width)
    clear = np.abs(_on_table(start - centre)[:, None] - taken).min(axis=1) > length + _CLEARANCE_MM
    if not clear.any():
        return []
    colors = color * (0.65 + 0.4 * specks.brightness[clear, None])
    return [ellipsoids(start[clear], direction[clear], length[clear], width[clear], color=colors, flatten=0.5, rings=5)]
