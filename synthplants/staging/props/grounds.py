"""The material and colour of what plants grow from, and of what their pots stand on."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, chance, draw
from synthplants.core.material import Material
from synthplants.imaging.colors import hsv
from synthplants.staging.props.furniture import pot_color
from synthplants.textures.ground import SURFACES, ground_texture
from synthplants.textures.wear import worn

GROUNDS = (*SURFACES, "black")
_TINTED = ("cloth", "mottled")  # grey textures, which take any colour
_TABLE_TOPS = ("cloth", "board", "mesh", "gravel", "pebbles")


@dataclass(frozen=True)
class _Tint:
    texture: float = between(0, 1, "Picks one of the surface's textures")
    hue: float = between(0, 360, "Degrees")
    saturation: float = between(0, 1, "Share of the most that the surface takes")
    value: float = between(0, 1, "From the darkest to the lightest, for a surface that takes any colour")


@dataclass(frozen=True)
class _TableTop:
    is_tray: bool = chance(0.55, "It is a tray in a pot's colours")
    is_ribbed: bool = chance(0.6, "That tray has ribs")
    texture: float = between(0, 1, "Picks the tray's wear")
    color: float = between(0, 1, "Picks the tray's colour")
    kind: float = between(0, 1, "Picks what it is otherwise")
    light: float = between(0.3, 1, "The square of that one's brightness")


_TINT, _TABLE_TOP = _Tint(), _TableTop()


def surface(name: str, brightness: float, rng: np.random.Generator) -> tuple[Material, np.ndarray]:
    """The material and vertex colour (3,) of one of `GROUNDS`."""
    tint = draw(_TINT, rng)
    if name == "black":
        return Material(), np.zeros(3)
    if name in _TINTED:
        color = hsv(tint.hue, 0.7 * tint.saturation**2, 0.08 + 0.7 * tint.value**2)
    else:
        color = hsv(tint.hue, (0.05 if name == "board" else 0.16) * tint.saturation, 0.52)
    return Material(ground_texture(name, tint.texture)), color * brightness


def table_top(dirt: float, rng: np.random.Generator) -> tuple[Material, np.ndarray]:
    """What pots stand on: a tray in a pot's colours, as dirty as `dirt` (0 to 1), or a mat, a board or stones."""
    top = draw(_TABLE_TOP, rng)
    if top.is_tray:
        return worn(pot_color(top.color), dirt, top.texture, ribbed=top.is_ribbed)
    return surface(_TABLE_TOPS[int(top.kind * len(_TABLE_TOPS))], math.sqrt(top.light), rng)
