"""Views into a picture: squares that may magnify their middle, where a rosette's smallest leaves are, and strips."""

import math
from dataclasses import dataclass

import numpy as np
from PIL import Image

from synthplants.imaging.resampling import resample
from synthplants.inference.results import Box

# A strip's length and breadth, over the side of a square view.
_STRIP_LENGTH = 1.75
_STRIP_BREADTH = 0.6
_AFFINE = Image.Transform.AFFINE


@dataclass(frozen=True)
class Window:
    """x, y: its centre, and side: its width, in the picture's pixels. zoom: of the middle; 1 is even."""

    x: float
    y: float
    side: float
    zoom: float = 1.0

    @classmethod
    def around(cls, box: Box, margin: float, zoom: float = 1.0) -> "Window":
        return cls(box[0] + box[2] / 2, box[1] + box[3] / 2, margin * max(box[2:]), zoom)

    def to_picture(self, across: np.ndarray, down: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The x and the y in the picture of positions from 0 to 1 across and down the window."""
        return self.x + self._offsets(across), self.y + self._offsets(down)

    def from_picture(self, xs: np.ndarray, ys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The inverse of `to_picture`."""
        return self._shares(xs - self.x), self._shares(ys - self.y)

    def _offsets(self, shares: np.ndarray) -> np.ndarray:
        t = 2 * shares - 1
        return self.side / 2 * t * (1 / self.zoom + (1 - 1 / self.zoom) * np.abs(t))

    def _shares(self, offsets: np.ndarray) -> np.ndarray:
        linear, square, reach = 1 / self.zoom, 1 - 1 / self.zoom, 2 * offsets / self.side
        return 0.5 + reach / (linear + np.sqrt(linear**2 + 4 * square * np.abs(reach)))  # a quadratic's root

    def image(self, image: np.ndarray, size: int, within: Box | None = None) -> np.ndarray:
        """uint8 (size, size, 3), anti-aliased, and black beyond the picture or the part `within`."""
        left, top, width, height = within or (0, 0, image.shape[1], image.shape[0])
        edges = np.arange(size + 1) / size
        xs, ys = self.to_picture(edges, edges)
        return resample(image, xs, ys, (left, left + width), (top, top + height))

    def labels(self, labels: np.ndarray, size: int) -> np.ndarray:
        """(size, size): the nearest label, and 0 beyond the picture."""
        middles = (np.arange(size) + 0.5) / size
        xs, ys = (np.floor(positions).astype(int) for positions in self.to_picture(middles, middles))
        out = labels.take(ys, 0, mode="clip").take(xs, 1, mode="clip")
        out[(ys < 0) | (ys >= labels.shape[0])] = out[:, (xs < 0) | (xs >= labels.shape[1])] = 0
        return out


@dataclass(frozen=True)
class Strip:
    """A long view that lies along an ear, and shows it level. It has the methods of `Window`.

    x, y: its centre, length and breadth, in the picture's pixels. angle: radians from x towards y.
    """

    x: float
    y: float
    length: float
    breadth: float
    angle: float

    @staticmethod
    def shape(size: int) -> tuple[int, int]:
        """The rows and columns, multiples of 16, that cost about as much as a square of this side."""
        return max(16 * round(size * _STRIP_BREADTH / 16), 16), 16 * round(size * _STRIP_LENGTH / 16)

    def image(self, image: np.ndarray, size: int, within: Box | None = None) -> np.ndarray:
        window, side, mapping = self._through_window(size)
        upright = Image.fromarray(window.image(image, side, within))
        return np.array(upright.transform(self.shape(size)[::-1], _AFFINE, mapping, Image.Resampling.BILINEAR))

    def labels(self, labels: np.ndarray, size: int) -> np.ndarray:
        rows, columns = self.shape(size)
        across, down = (np.arange(columns) + 0.5) / columns, (np.arange(rows)[:, None] + 0.5) / rows
        xs, ys = (np.floor(positions).astype(int) for positions in self.to_picture(across, down))
        within = (xs >= 0) & (xs < labels.shape[1]) & (ys >= 0) & (ys < labels.shape[0])
        return labels[ys * within, xs * within] * within

    def to_picture(self, across: np.ndarray, down: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        along, aside = (across - 0.5) * self.length, (down - 0.5) * self.breadth
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        return self.x + along * cos - aside * sin, self.y + along * sin + aside * cos

    def from_picture(self, xs: np.ndarray, ys: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        cos, sin, dx, dy = math.cos(self.angle), math.sin(self.angle), xs - self.x, ys - self.y
        return 0.5 + (dx * cos + dy * sin) / self.length, 0.5 + (dy * cos - dx * sin) / self.breadth

    def _through_window(self, size: int) -> tuple[Window, int, tuple[float, ...]]:
        """An upright window at the strip's scale that holds it, its pixels, and Pillow's map from strip to window."""
        rows, columns = self.shape(size)
        side = math.ceil(math.hypot(rows, columns))
        cos, sin = math.cos(self.angle), math.sin(self.angle)
        left, top = (side - columns * cos + rows * sin) / 2, (side - columns * sin - rows * cos) / 2
        return Window(self.x, self.y, self.length * side / columns), side, (cos, -sin, left, sin, cos, top)
