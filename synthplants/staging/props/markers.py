"""What people put beside plants to tell them apart: stickers, stake labels and colour cards."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, chance, draw, varies
from synthplants.core.material import MATTE, Material
from synthplants.core.mesh import Mesh, rotation_z
from synthplants.imaging.colors import hsv
from synthplants.staging.props.shapes import lathe, slabs
from synthplants.textures.ground import written_label
from synthplants.textures.wear import worn

_STICKER = ((0, 0, 1), (1, 0, 1))
_CARD_ROWS, _CARD_COLUMNS = 4, 6


@dataclass(frozen=True)
class _Ink:
    is_white: bool = chance(0.25, "It has no colour")
    is_green: bool = chance(0.3, "Otherwise: it is green, which is the hardest to tell from a leaf")
    green_hue: float = between(75, 160, "Degrees")
    hue: float = between(0, 360, "Degrees, if it is neither")
    saturation: float = between(0.45, 0.95, "Of a coloured one")
    value: float = between(0.5, 0.95, "Of a coloured one")


@dataclass(frozen=True)
class _Sticker:
    size: float = varies("loguniform(0.6, 1.5)", "Its radius over the usual one")
    is_round: bool = chance(0.65, "A dot, not a strip of tape")
    aspect: float = between(0.4, 1, "A strip's width over its length")
    turn: float = between(0, math.pi, "Radians about the vertical")
    dirt: float = between(0, 1, "How stained it is")
    marks: float = between(0, 1, "Picks its stains")


@dataclass(frozen=True)
class _Stake:
    length: float = between(0.7, 1.4, "Its length over the usual one")
    width: float = between(0.13, 0.3, "Its width over its length")
    rise: float = between(0.1, 1.0, "Radians above the horizontal")
    is_plain: bool = chance(0.5, "It is white, whatever the ink")


_INK, _STICKER_LOOK, _STAKE = _Ink(), _Sticker(), _Stake()


def _ink(rng: np.random.Generator) -> np.ndarray:
    ink = draw(_INK, rng)
    if ink.is_white:
        return np.full(3, 0.92)
    return hsv(ink.green_hue if ink.is_green else ink.hue, ink.saturation, ink.value)


def stickers(centre: np.ndarray, radius: float, rng: np.random.Generator) -> Mesh:
    """Alike dots or strips of tape, of about that radius and in several colours, lying at centre (n, 3)."""
    look = draw(_STICKER_LOOK, rng)
    material, colors = worn(np.array([_ink(rng) for _ in centre]), look.dirt, look.marks)
    return lathe(
        centre,
        radius * look.size,
        0,
        _STICKER,
        color=colors,
        material=material,
        tile=6 * radius,
        aspect=1 if look.is_round else look.aspect,
        squareness=0 if look.is_round else 1,
        angle=look.turn,
        sides=20,
    )


def stake(foot: np.ndarray, heading: float, length: float, rng: np.random.Generator) -> Mesh:
    """A written label of about that length, stuck in at foot (3,) and leaning towards `heading` radians."""
    look = draw(_STAKE, rng)
    half = length * look.length / 2
    color = np.full(3, 0.92) if look.is_plain else _ink(rng)
    lying = slabs(
        np.array([[half, 0, 0]]),
        half,
        half * look.width,
        0.02 * half,
        color=color,
        material=Material(written_label()),
        tile=2.5 * half,
    )
    cos, sin = math.cos(look.rise), math.sin(look.rise)
    return lying.transformed(rotation_z(heading) @ np.array([[cos, 0, -sin], [0, 1, 0], [sin, 0, cos]]), foot)


def color_card(centre: np.ndarray, length: float, turn: float, rng: np.random.Generator) -> list[Mesh]:
    """A black card of coloured squares, lying at centre (3,) and turned by `turn` radians."""
    step = length / (_CARD_COLUMNS + 0.5)
    row, column = np.divmod(np.arange(_CARD_ROWS * _CARD_COLUMNS), _CARD_COLUMNS)
    grid = np.column_stack([column - (_CARD_COLUMNS - 1) / 2, row - (_CARD_ROWS - 1) / 2, 0 * row]) * step
    colors = [_ink(rng) * rng.uniform(0.5, 1) for _ in grid]
    squares = slabs(grid, 0.42 * step, 0.42 * step, 0.1 * step, color=colors, material=MATTE)
    card = slabs(
        np.zeros((1, 3)), length / 2, step * (_CARD_ROWS + 0.5) / 2, 0.05 * step, color=(0.1, 0.1, 0.1), material=MATTE
    )
    return [mesh.transformed(rotation_z(turn), centre) for mesh in (card, squares)]
