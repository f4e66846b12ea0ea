"""What describes a symptom's look: a shape, which orders a blade's texels, and the paint that goes on them.

`symptoms` holds the looks themselves. They give their ranges to `ranges`, as they would be written in YAML.
"""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from synthplants.config.distributions import Bounds, parse_number
from synthplants.config.drawing import between, draw, scatter
from synthplants.imaging.colors import hsv

Declared = TypeVar("Declared")
Hsv = tuple[float, float, float]  # hue in degrees, saturation and value
# Colours to draw from. A draw lies anywhere on the way from one of them to the next.
Palette = tuple[Hsv, ...]

_ANY_NUMBER = Bounds(-1e6, 1e6)


@dataclass(frozen=True)
class Spots:
    radius: float = 0.1  # half the width of the largest spots, as a share of a broad blade's width
    smallest: float = 0.3  # the size of the smallest, as a share of that
    youth: float = 0.5  # at 1 a small spot is only the outer zones of a large one; at 0 it is a small copy
    elongation: float = 1.0  # length over width
    pointed: float = 0.0  # 1 makes a diamond of the ellipse
    boxy: float = 0.0  # 1 makes a rectangle of it
    turn: float = 0.0  # radians that a spot may be turned by, either way
    slant: float = 0.0  # radians that it leans away from the midrib, as side veins do
    roughness: float = 0.08  # of its outline, as a share of its radius
    vein_barrier: float = 0.0  # how much a strong vein holds it back, as a share of its radius
    at_margin: float = 0.0  # the share of spots that start on the blade's margin
    winding: bool = False  # each spot is a larva's track


@dataclass(frozen=True)
class Front:
    """The first five are delays, in the time that a front takes to cross a blade."""

    from_tip: float = 0.0  # of the base, after the tip
    from_margin: float = 0.0  # of the midrib, after the margin
    one_sided: float = 0.0  # of one margin, after the midrib, at most
    spares_veins: float = 0.0  # of the veins; below 0 they come first
    roughness: float = 0.05  # by chance
    bumps: float = 3.0  # of that chance, across the blade
    leaf_by_leaf: float = 0.4  # factor on the delays between leaves


@dataclass(frozen=True)
class Paint:
    """Zones follow each other from the edge inwards. Their widths are shares of the way to the centre."""

    halo_color: Any = None
    rim_color: Any = None
    body_color: Any = None
    eye_color: Any = None
    speckle_color: Any = None
    halo: float = 0.0  # its width
    rim: float = 0.1  # its width
    eye: float = 9.0  # where it starts
    softness: float = 0.08  # the width over which the edge fades into the blade
    blending: float = 0.1  # the same between zones
    halo_opacity: float = 0.9
    opacity: float = 1.0  # of the other zones
    rings: float = 0.0  # their contrast
    mottling: float = 0.6  # unevenness of colour, and of the zones' borders
    speckles: float = 0.0  # the opacity of spores or frass
    speckles_from: float = 0.3  # where they start
    powder: float = 0.0  # how much of the blade shows between grains
    fineness: float = 4.0  # speckles or grains across one patch of mottling
    veins: float = -0.15  # how much paler veins show through


@dataclass(frozen=True)
class Look:
    """state: LESION; YELLOWED, which is DEAD inside its halo; or HEALTHY, for what only looks like a symptom.

    oldest_first: how much more the oldest leaves are hit; below 0, the youngest. A zone with no palette takes the
    colour of the one outside it.
    """

    state: int
    shape: Spots | Front
    paint: Paint
    oldest_first: float = 1.0


@dataclass(frozen=True)
class _Color:
    place: float = between(0, 1, "Where on the way through its palette")
    hue: float = scatter(2, "Degrees added")
    saturation: float = scatter(0.04, "Added")
    value: float = scatter(0.07, "Log of a factor")


_COLOR = _Color()
_ZONES = ("halo_color", "rim_color", "body_color", "eye_color", "speckle_color")


def ranges(declared: type[Declared], **given: Any) -> Declared:
    """The class with a distribution in each field that is given as a list or as text."""
    parsed = {
        name: parse_number(raw, _ANY_NUMBER) if isinstance(raw, list | str) else raw for name, raw in given.items()
    }
    return declared(**parsed)


def draw_look(look: Look, rng: np.random.Generator) -> Look:
    """One outbreak's values. Its colours are RGB (3,)."""
    paint = draw(look.paint, rng)
    colors: dict[str, Any] = {}
    color = _draw_color(paint.halo_color or paint.rim_color, rng)
    for zone in _ZONES:
        palette = getattr(paint, zone)
        color = colors[zone] = _draw_color(palette, rng) if palette and zone != "halo_color" else color
    return Look(look.state, draw(look.shape, rng), replace(paint, **colors), look.oldest_first)


def _draw_color(palette: Palette, rng: np.random.Generator) -> np.ndarray:
    own = draw(_COLOR, rng)
    number, past = divmod(own.place * (len(palette) - 1), 1)
    first, second = palette[int(number)], palette[min(int(number) + 1, len(palette) - 1)]
    hue, saturation, value = (a + past * (b - a) for a, b in zip(first, second, strict=True))
    return hsv(hue + own.hue, min(max(saturation + own.saturation, 0), 1), value * float(np.exp(own.value)))
