"""Where a blade's veins run, as pictures in the coordinates of `organs.blades`.

The midrib lies at u = 0.5 and runs from the base, at v = 0, to the tip. Lengths are in widths of the blade.
"""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from PIL import Image, ImageDraw

from synthplants.textures.noise import cloud

SIZE = 256  # texels along each side
TEXELS_IN_WIDTH = 0.9 * SIZE  # a blade's margins lie at u = 0.05 and u = 0.95

_OVERSAMPLING = 3
_ALONG = np.linspace(0, 1, 17)  # the points of a drawn vein, from its start to its end
_LAST_SIDE_VEIN = 0.86  # share of the blade's length at which side veins stop leaving the midrib
_WIDEST_PALMATE_ANGLE = np.radians(82)
_MINOR_VEINS_BETWEEN_MAJOR = 4  # in a grass


@dataclass(frozen=True)
class Veins:
    """Each is float32 (SIZE, SIZE), from 0 to 1.

    midrib: the one middle vein. major: the veins that one sees from afar. minor: the fine net between them.
    """

    midrib: np.ndarray
    major: np.ndarray
    minor: np.ndarray


@lru_cache(maxsize=8)  # several colours and reliefs are made from one pattern
def lay_veins(venation: str, variant: int, pairs: int, aspect: float, midrib: float) -> Veins:
    """See `leaf_material` for the arguments."""
    rng = np.random.default_rng([variant, pairs])
    if venation == "parallel":
        return Veins(_midrib(midrib), *_parallel(rng, pairs))
    sheet = _Sheet(aspect)
    (_pinnate if venation == "pinnate" else _palmate)(sheet, rng, pairs)
    net = np.maximum(_net(rng, 1.5 * pairs + 1, aspect), 0.5 * _net(rng, 26, aspect))
    return Veins(_midrib(midrib), sheet.picture(), net)


class _Sheet:
    """Draws tapering veins. A point is the complex number x + iy: x is from the midrib, and y from the base."""

    def __init__(self, length: float) -> None:
        self.length = length
        self._image = Image.new("L", (_OVERSAMPLING * SIZE,) * 2)
        self._strokes: list[tuple[float, list[float]]] = []

    def half_width(self, y: float) -> float:
        """Of a typical blade. Veins that pass a real blade's margin are simply not seen."""
        return 0.5 * max(1 - (2 * y / self.length - 0.94) ** 2, 0.01) ** 0.5

    def vein(self, points: np.ndarray, first_width: float, last_width: float) -> None:
        widths = np.linspace(first_width, last_width, len(points))
        heading = np.gradient(points)
        aside = 0.5j * widths * heading / np.abs(heading)
        outline = np.concatenate([points + aside, (points - aside)[::-1]])
        u, v = 0.5 + 0.9 * outline.real, 0.02 + 0.96 * outline.imag / self.length
        self._strokes.append((first_width, (np.stack([u, v], axis=1) * self._image.width).ravel().tolist()))

    def picture(self) -> np.ndarray:
        """Thin veins are fainter, and lie under thick ones."""
        pen = ImageDraw.Draw(self._image)
        thickest = max((width for width, _ in self._strokes), default=1.0)
        for width, outline in sorted(self._strokes):
            pen.polygon(outline, fill=int(255 * (width / thickest) ** 0.6))
        return np.asarray(self._image.reduce(_OVERSAMPLING), np.float32) / 255


def _pinnate(sheet: _Sheet, rng: np.random.Generator, pairs: int) -> None:
    """Side veins leave the midrib at a sharp angle, spread, and turn towards the tip as they near the margin."""
    spacing = _LAST_SIDE_VEIN * sheet.length / max(pairs, 1)
    thickness = 0.02 * min(5 / max(pairs, 1), 1) ** 0.5
    for side in (-1, 1):
        for start in (np.arange(pairs) + rng.uniform(-0.25, 0.4, pairs)) * spacing:
            share = start / sheet.length
            rise = rng.uniform(0.9, 1.1) * min(0.36 + 0.55 * spacing, 0.66 * (sheet.length - start))
            reach = side * rng.uniform(0.82, 0.92) * sheet.half_width(start + rise)
            bulge = side * sheet.half_width(start + 0.6 * rise)
            path = 1j * start + _bezier(0, 0.1 * bulge + 0.3j * rise, 0.9 * bulge + 0.5j * rise, reach + 1j * rise)
            path = _wandering(path, rng)
            width = thickness * (1 - 0.5 * share)
            sheet.vein(path, width, 0.2 * width)
            for place, turn in ((5, 0.9), (8, -0.75), (11, -0.8), (13, -0.9)):
                _branch(sheet, rng, path, place, side * -turn, 0.55 * spacing, 0.4 * width)


def _palmate(sheet: _Sheet, rng: np.random.Generator, pairs: int) -> None:
    """Main veins fan out from the base, and each has side veins of its own."""
    for rank in range(-pairs, pairs + 1):
        share = rank / max(pairs, 1)
        angle = share * _WIDEST_PALMATE_ANGLE * pairs / (pairs + 0.4) + (rng.normal(0, 0.04) if rank else 0)
        length = 1 / np.hypot(np.sin(angle) / 0.56, np.cos(angle) / sheet.length)
        path = length * _ALONG * 1j * np.exp(-1j * angle * (1 - 0.15 * _ALONG))
        width = 0.026 * (1 - 0.35 * abs(share))
        if rank:  # the middle one is the midrib
            path = _wandering(path, rng)
            sheet.vein(path, width, 0.2 * width)
        for place in range(5, 15, 2):
            for turn in (-0.7, 0.7):
                reach = 0.7 * length / (pairs + 1) * (1.15 - abs(place - 8) / 12)
                _branch(sheet, rng, path, place + int(rng.integers(2)), turn, reach, width * (0.65 - place / 50))


def _branch(
    sheet: _Sheet, rng: np.random.Generator, parent: np.ndarray, place: int, turn: float, length: float, width: float
) -> None:
    """A lesser vein that leaves point `place` of its parent, turned from it by about `turn` radians."""
    ahead = parent[place + 1] - parent[place - 1]
    heading = ahead / abs(ahead) * np.exp(1j * turn * rng.uniform(0.8, 1.2) * (1 - 0.25 * _ALONG))
    path = parent[place] + length * rng.uniform(0.7, 1.2) * _ALONG * heading
    sheet.vein(_wandering(path, rng), width, 0.35 * width)


def _bezier(start: complex, first: complex, second: complex, end: complex) -> np.ndarray:
    t, s = _ALONG, 1 - _ALONG
    return s**3 * start + 3 * s * s * t * first + 3 * s * t * t * second + t**3 * end


def _wandering(path: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """A real vein zigzags a little, the more the thinner it gets."""
    steps = np.diff(path) * np.exp(1j * rng.normal(0, 0.2, len(path) - 1) * _ALONG[1:] ** 0.5)
    return path[0] + np.concatenate([[0], np.cumsum(steps)])


def _midrib(width: float) -> np.ndarray:
    v, u = (np.indices((SIZE, SIZE), np.float32) + 0.5) / SIZE
    half_texels = 0.5 * width * TEXELS_IN_WIDTH * (0.08 + 0.92 * (1 - v) ** 1.25)
    return np.clip(half_texels - np.abs(u - 0.5) * SIZE + 0.5, 0, 1) * (width > 0)


def _parallel(rng: np.random.Generator, pairs: int) -> tuple[np.ndarray, np.ndarray]:
    """A grass's major and minor veins. Each is a little stronger or weaker than the next, which streaks the blade."""
    from_midrib = (np.arange(SIZE) + 0.5 - SIZE / 2) / TEXELS_IN_WIDTH
    found = []
    for count, texels_wide in ((2 * pairs + 1, 1.3), ((2 * pairs + 1) * _MINOR_VEINS_BETWEEN_MAJOR, 0.8)):
        nearest = np.rint(from_midrib * count).astype(int)
        texels_away = np.abs(from_midrib - nearest / count) * TEXELS_IN_WIDTH
        profile = np.exp(-((texels_away / texels_wide) ** 2)) * rng.uniform(0.5, 1, 2 * count + 1)[nearest]
        found.append(np.clip(profile * (1 + 0.12 * cloud(rng, SIZE, 60, 6)), 0, 1).astype(np.float32))
    return found[0], found[1]


def _net(rng: np.random.Generator, cells_across: float, aspect: float) -> np.ndarray:
    """The borders of uneven cells (a Voronoi diagram), which are as long as they are wide on the blade."""
    cell_texels = TEXELS_IN_WIDTH / cells_across
    rows, columns = np.indices((SIZE, SIZE), np.float32)
    x = columns / cell_texels + 0.1 * cloud(rng, SIZE, cell_texels, cell_texels / 2)
    y = rows * aspect / cell_texels + 0.1 * cloud(rng, SIZE, cell_texels, cell_texels / 2)
    x, y = x - x.min() + 1, y - y.min() + 1
    column, row = x.astype(int), y.astype(int)
    centres = rng.random((2, row.max() + 2, column.max() + 2), np.float32)
    nearest = second = np.full((SIZE, SIZE), np.inf, np.float32)
    for i, j in ((row + down, column + across) for down in (-1, 0, 1) for across in (-1, 0, 1)):
        squared = ((j + centres[0, i, j] - x) ** 2 + (i + centres[1, i, j] - y) ** 2).astype(np.float32)
        nearest, second = np.minimum(nearest, squared), np.minimum(second, np.maximum(nearest, squared))
    texels_from_border = (np.sqrt(second) - np.sqrt(nearest)) * cell_texels / 2
    return np.exp(-((texels_from_border / (0.7 * aspect**0.5)) ** 2)).astype(np.float32)
