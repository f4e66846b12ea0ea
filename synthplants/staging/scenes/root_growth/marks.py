"""Things on paper, plastic and glass that are no roots: writing, creases, scratches, drops and stains."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from synthplants.config.drawing import between, chance, draw, draw_each, scatter, varies
from synthplants.core.mesh import Mesh
from synthplants.staging.scenes.root_growth.surface import Area, Surface

# The digits, each as one stroke of x and y from 0 to 9.
_DIGITS = (
    "49 17 03 20 61 86 59",
    "16 38 59 57 54 52 50",
    "07 39 78 54 10 41 80",
    "18 69 77 35 83 50 01",
    "49 25 03 83 66 63 60",
    "89 29 15 65 82 40 01",
    "69 26 02 40 82 55 13",
    "09 49 89 66 54 42 30",
    "78 29 26 72 30 13 78",
    "76 25 18 59 87 62 20",
)
_STROKES = np.array([[divmod(int(point), 10) for point in digit.split()] for digit in _DIGITS]) / 9 * (0.6, 1)
_LINE_POINTS = 12
_ROUND = np.linspace(0, np.pi, 9)


@dataclass(frozen=True)
class _Writing:
    digits: float = between(1, 6, "How many, rounded down")
    height_mm: float = between(4, 11, "Of a digit")
    slant: float = scatter(0.15, "How far a digit leans, as a share of its height", mean=0.1)
    width_mm: float = varies("loguniform(0.3, 1.1)", "Of the pencil or pen")
    gain: float = between(0.15, 0.75, "Factor on the surface's colour")


@dataclass(frozen=True)
class _Line:
    bearing: np.ndarray = scatter(1, "How far it turns from the common direction, in standard deviations")
    length: np.ndarray = between(0.6, 3.5, "In reaches of the area")
    bow: np.ndarray = scatter(0.025, "How far its middle stands out, as a share of its length")


@dataclass(frozen=True)
class _Drop:
    size: np.ndarray = scatter(0.5, "Logarithm of a factor on its width")
    stretch: np.ndarray = varies("triangular(1, 1, 1.8)", "Its height over its width")
    gain: np.ndarray = between(0.72, 1.22, "Factor on the colour that shows through it")
    glint: np.ndarray = between(0.1, 0.8, "How near white the bright part of its rim is")
    glint_length: np.ndarray = between(0.6, 3.5, "Radians of rim that are bright")
    glints: np.ndarray = chance(0.6, "Whether it has such a rim")


_WRITING, _LINE, _DROP = _Writing(), _Line(), _Drop()


def writing(surface: Surface, place: np.ndarray, layer: float, rng: np.random.Generator) -> Mesh:
    """A few digits by hand, standing on place (2,)."""
    drawn = draw(_WRITING, rng)
    strokes = _STROKES[rng.integers(len(_STROKES), size=int(drawn.digits))]
    strokes = strokes + rng.normal(0, 0.035, strokes.shape)
    for _ in range(2):  # cutting corners rounds a stroke
        first, second = strokes[:, :-1], strokes[:, 1:]
        cut = np.stack([0.75 * first + 0.25 * second, 0.25 * first + 0.75 * second], axis=2).reshape(
            len(strokes), -1, 2
        )
        strokes = np.concatenate([strokes[:, :1], cut, strokes[:, -1:]], axis=1)
    strokes[..., 0] += drawn.slant * strokes[..., 1] + 0.8 * (np.arange(len(strokes))[:, None] - len(strokes) / 2)
    return surface.film(place + drawn.height_mm * strokes, drawn.width_mm, drawn.gain, layer)


def long_lines(area: Area, count: int, bearing: float, disorder: float, rng: np.random.Generator) -> np.ndarray:
    """(count, K, 2): nearly straight paths, as of scratches, within about `disorder` radians of a bearing."""
    line, along = draw_each(_LINE, rng, count), np.linspace(-0.5, 0.5, _LINE_POINTS)
    own_bearing = bearing + disorder * line.bearing
    shape = (along + 4j * line.bow[:, None] * along**2) * (area.reach_mm * line.length * np.exp(1j * own_bearing))[
        :, None
    ]
    return area.places(count, rng)[:, None] + np.stack([shape.real, shape.imag], axis=-1)


def tapering(width_mm: np.ndarray) -> np.ndarray:
    """(n, K): widths for `long_lines` that fade out at both ends, from the greatest (n,)."""
    return width_mm[:, None] * np.sin(np.linspace(0.1, np.pi - 0.1, _LINE_POINTS))


def blobs(centres: np.ndarray, width_mm: ArrayLike, stretch: ArrayLike = 1.0) -> tuple[np.ndarray, np.ndarray]:
    """The paths and widths of strokes that are ovals round centres (n, 2). stretch: their height over their width."""
    widths = np.broadcast_to(width_mm, len(centres))[:, None]
    paths = np.repeat(centres[:, None], len(_ROUND), axis=1)
    paths[..., 1] += widths * np.reshape(stretch, (-1, 1)) / 2 * np.cos(_ROUND)
    return paths, widths * np.sin(_ROUND)


def arcs_round(centres: np.ndarray, radius_mm: np.ndarray, middle: ArrayLike, radians: np.ndarray) -> np.ndarray:
    """(n, K, 2): parts of circles, so many radians (n,) long about the bearing `middle`."""
    turn = np.reshape(middle, (-1, 1)) + radians[:, None] * np.linspace(-0.5, 0.5, _LINE_POINTS)
    return centres[:, None] + radius_mm[:, None, None] * np.stack([np.cos(turn), np.sin(turn)], axis=-1)


def drops(
    surface: Surface, centres: np.ndarray, width_mm: float, shown: np.ndarray, layer: float, rng: np.random.Generator
) -> list[Mesh]:
    """Drops and bubbles of about this width, with rims that catch the light. shown: the surface's colour as seen."""
    drop, lamp = draw_each(_DROP, rng, len(centres)), rng.uniform(0, 2 * np.pi)
    width = width_mm * np.exp(drop.size)
    rims = arcs_round(centres, width / 2, lamp, drop.glint_length)
    rims[..., 1] += (drop.stretch[:, None] - 1) * (rims[..., 1] - centres[:, 1:])
    rim_mm = tapering(np.minimum(0.25 * width, 0.4) * drop.glints)
    return [
        surface.film(*blobs(centres, width, drop.stretch), drop.gain[:, None], layer),
        surface.paint(rims, rim_mm, shown + drop.glint[:, None] * (0.9 - shown), layer + 0.5),
    ]


def glints(surface: Surface, area: Area, count: int, layer: float, rng: np.random.Generator) -> Mesh:
    """A patch of tiny highlights, where a film of water mirrors the lamp."""
    spread_mm, paleness = area.reach_mm * rng.uniform(0.04, 0.5, 2), rng.uniform(0.1, 0.7, (count, 1))
    centres = area.places(1, rng) + rng.normal(0, spread_mm, (count, 2))
    ovals = blobs(centres, rng.lognormal(-0.6, 0.4, count), rng.lognormal(0, 0.6, count))
    return surface.paint(*ovals, surface.color + paleness * (1 - surface.color), layer)


def specks(surface: Surface, area: Area, count: int, layer: float, rng: np.random.Generator) -> Mesh:
    """Dust, dark and pale."""
    width_mm, grey = rng.lognormal(-0.8, 0.5, count), rng.uniform(0.03, 0.85, (count, 1))
    return surface.paint(*blobs(area.places(count, rng), width_mm), grey * np.array([1, 0.95, 0.85]), layer)
