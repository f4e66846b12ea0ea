"""The colours of a wheat ear."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw, draw_each, scatter
from synthplants.core.mesh import COLOR, NORMAL, POSITION, UV, Mesh
from synthplants.imaging.colors import blend
from synthplants.plants.ears.ripening import ripening_colors
from synthplants.plants.wheat.husk_textures import PATTERNS, TAN
from synthplants.plants.wheat.husks import Husks
from synthplants.plants.wheat.layout import Ear
from synthplants.plants.wheat.settings import WheatSettings

# What each channel loses, as a log: in a green ear's creases, in the warmest dry ones, and to the red pigment.
_DEEP_GREEN = np.array([0.34, 0.26, 0.42], np.float32)
_AMBER = np.array([0.2, 0.39, 0.66], np.float32)
_RED = np.array([0.3, 0.62, 0.78])
_BLACK = np.array([0.13, 0.11, 0.12])
_WAX = np.array([0.66, 0.73, 0.7])
_BLEACHED = np.array([1.0, 0.97, 0.86])


@dataclass(frozen=True)
class _Weathering:
    one_row: float = scatter(0.35, "How much browner the row at +x is than the other")
    upwards: float = scatter(0.4, "How much browner the tip is than the base", mean=-0.25)
    pale_glumes: float = between(0.05, 0.55, "Share by which the glumes are bleached")
    dull_florets: float = between(0, 0.8, "Browning of the florets beside the glumes")
    warm_shade: float = between(0, 1, "How far a dry ear's creases are amber rather than tan")
    pale_tip: float = between(0, 0.35, "Share by which the ear's tip is bleached")
    pale_awns: float = between(0, 0.6, "Share by which the awns are bleached")


@dataclass(frozen=True)
class _Stain:
    ripeness: np.ndarray = scatter(0.03, "How much riper it is than the ear")
    browning: np.ndarray = scatter(0.3, "How much browner")


@dataclass(frozen=True)
class _Grain:
    pattern: np.ndarray = between(0, PATTERNS, "Which of the texture's husks, rounded down")
    skew: np.ndarray = scatter(0.13, "Turns that its nerves wind round it from base to tip")


_WEATHERING, _STAIN, _GRAIN = _Weathering(), _Stain(), _Grain()
_CORE = 0.24  # radius of the shade round the rachis, in floret lengths
_PALE_STERILE = 0.2  # share by which empty spikelets are bleached
_MOTTLE = 0.28  # standard deviation of the browning between neighbouring vertices


@dataclass(frozen=True, eq=False)
class Palette:
    stalk: np.ndarray  # (3,), like the next three
    hair: np.ndarray
    shade: np.ndarray  # the log of what a crease takes from each channel
    coat: np.ndarray  # of the wax and black pigment on the husks' backs
    coat_cover: float  # 0 to 1
    glume_base: np.ndarray  # (n, 3), a row for each spikelet, like the rest
    glume: np.ndarray
    floret: np.ndarray
    husk_tip: np.ndarray
    awn: np.ndarray


def palette(ear: Ear, drawn: WheatSettings, rng: np.random.Generator) -> Palette:
    count = len(ear.ids)
    weather, own = draw(_WEATHERING, rng), draw_each(_STAIN, rng, count)
    # The ear turns from the top down: awns first, and the bases of the glumes last.
    age = ear.ripeness + drawn.irregularity * own.ripeness + 0.1 * (ear.height - 0.4) + 0.1 * ~ear.fertile
    lag = drawn.late_glumes * (1 - 0.7 * ear.height) * ear.fertile
    ages = np.concatenate([age - lag, age, age + 0.15, [ear.ripeness]])
    colors = ripening_colors(ages, drawn.green_hue, drawn.ripe_hue, drawn.saturation, drawn.brightness)
    glume_base, husk, awn = colors[:-1].reshape(3, count, 3)
    dry = np.clip(2 * ear.ripeness - 0.6, 0, 1)
    shade = blend(_DEEP_GREEN, TAN + weather.warm_shade * (_AMBER - TAN), dry)

    brown = drawn.irregularity * own.browning + weather.one_row * ear.back[:, 0] + weather.upwards * (ear.height - 0.5)
    stain = np.exp(-(drawn.browning * dry * np.maximum(brown + 0.1, 0) * ear.fertile)[:, None] * shade)
    bleached = blend(_BLEACHED * drawn.brightness, colors[-1], 0.5 * weather.warm_shade * dry)
    husk = blend(husk, bleached, dry * (weather.pale_tip * ear.height**2 + _PALE_STERILE * ~ear.fertile))
    glume_base = np.where(ear.fertile[:, None], glume_base, husk)
    black = drawn.blackness * dry
    pigment = np.exp(-drawn.redness * dry * _RED) * (1 - 0.4 * black**2)  # a factor on each channel
    husk_tip = blend(awn, bleached, weather.pale_awns * dry) * pigment
    wax = 0.75 * drawn.wax * (1 - black)
    return Palette(
        stalk=blend(colors[-1], bleached, 0.3 * dry) * np.sqrt(pigment),
        hair=bleached,
        shade=shade,
        coat=blend(_BLACK, _WAX * drawn.brightness, wax / max(wax + black, 1e-9)),
        coat_cover=wax + black,
        glume_base=glume_base * np.sqrt(stain) * pigment,
        glume=blend(husk, bleached, weather.pale_glumes * dry) * stain * pigment,
        floret=husk * stain * np.exp(-weather.dull_florets * shade) * pigment,
        husk_tip=husk_tip,
        awn=blend(husk_tip, _BLACK, drawn.awn_blackness * dry),
    )


def weather_husks(
    mesh: Mesh, husks: Husks, ear: Ear, colors: Palette, drawn: WheatSettings, rng: np.random.Generator
) -> None:
    """Give each husk of a new mesh one of the texture's patterns, coat and mottle it, and shade its flanks."""
    vertices = mesh.vertices.reshape(len(husks.length), -1, mesh.vertices.shape[1])
    own = draw_each(_GRAIN, rng, len(vertices))
    u, v = vertices[..., UV.start], vertices[..., UV.start + 1]
    u += np.floor(own.pattern)[:, None] + own.skew[:, None] * (v - 0.5)
    u /= PATTERNS
    outward = vertices[..., NORMAL] @ ear.back[husks.spikelet, :, None].astype(np.float32)
    inward = np.maximum(-outward, 0) * (ear.height < 1)[husks.spikelet, None, None]  # the terminal has no inner side
    mottle = rng.standard_normal(inward.shape, np.float32) * (_MOTTLE * drawn.browning)
    # Little light reaches what lies close to the rachis, between the spikelets.
    node = (ear.axis.joints[1:][husks.spikelet, None]).astype(np.float32)
    offset = vertices[..., POSITION] - node
    along = offset @ ear.along[husks.spikelet, :, None].astype(np.float32)
    from_rachis = (offset * offset).sum(axis=2, keepdims=True) - along**2
    buried = np.exp(-from_rachis / (_CORE * drawn.floret_mm) ** 2) * _enclosure(ear)[husks.spikelet, None, None]
    crease = np.square(inward * inward) + 2 * buried
    deepening = (drawn.crease_depth * crease + mottle) * colors.shade.astype(np.float32)
    if colors.coat_cover:  # thickest in the middle of the back, and gone at the margins and both ends
        cover = colors.coat_cover * (1 - 0.75 * outward**2) * np.minimum(5 * v * (1 - v), 1)[..., None]
        vertices[..., COLOR] += cover * (colors.coat.astype(np.float32) - vertices[..., COLOR])
    vertices[..., COLOR] *= np.exp(drawn.pale_flanks * (outward**2 - 0.3) - deepening)


def _enclosure(ear: Ear) -> np.ndarray:
    """(n,): how closely each spikelet is surrounded. The sterile ones and those at the tip stand in the open."""
    return np.where(ear.fertile, 1 - 0.85 * ear.height**4, 0.15).astype(np.float32)
