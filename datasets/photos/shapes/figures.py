"""The figures that tools let people draw, as `Geometry`. Angles are in radians, clockwise as the picture is seen."""

from typing import Any

import numpy as np
from PIL import Image, ImageDraw

from synthplants.core.limits import MAX_PHOTO_PIXELS
from synthplants.datasets.photos.shapes.record import Geometry, RunLengths

_ROUND = np.linspace(0, 2 * np.pi, 64, endpoint=False)  # a multiple of four, so that a circle reaches its box's sides
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
# A path is taken for an outline if the gap between its ends is less than this share of its length.
_CLOSED_GAP = 0.25


def numbers(values: Any) -> np.ndarray:
    """float, of the same shape. A null becomes NaN, which the checks refuse."""
    return np.array(values, float)


def points(values: Any) -> np.ndarray:
    """float (n, 2), from pairs or from one list of x, y, x, y."""
    flat = numbers(values).ravel()
    if len(flat) % 2:
        raise ValueError(f"its {len(flat)} coordinates are not pairs of x and y")
    return flat.reshape(-1, 2)


def box_between(corners: Any) -> Geometry:
    """The upright box round these points, in whichever order they were drawn."""
    drawn = points(corners)
    if len(drawn) < 2:
        raise ValueError("a box needs two corners")
    return Geometry(box=np.hstack([drawn.min(axis=0), np.ptp(drawn, axis=0)]))


def rotated_box(centre: Any, size: Any, angle: Any) -> Geometry:
    return Geometry(corners=numbers(centre) + _rotated(_CORNERS * numbers(size) / 2, angle))


def ellipse(centre: Any, radii: Any, angle: Any = 0) -> Geometry:
    circle = np.column_stack([np.cos(_ROUND), np.sin(_ROUND)])
    return Geometry(polygons=[numbers(centre) + _rotated(circle * numbers(radii), angle)])


def circle_through(rim: np.ndarray) -> Geometry:
    """rim: (3, 2). The centre is as far from each of these points as from the first."""
    try:
        centre = np.linalg.solve(2 * (rim[1:] - rim[0]), (rim[1:] ** 2 - rim[0] ** 2).sum(axis=1))
    except np.linalg.LinAlgError:
        raise ValueError("a circle needs three points that are not in one line") from None
    return ellipse(centre, np.linalg.norm(rim[0] - centre))


def polygon(corners: Any) -> Geometry:
    """One of fewer than three corners encloses nothing, so it is a line."""
    drawn = points(corners)
    return Geometry(polygons=[drawn]) if len(drawn) >= 3 else path(drawn)


def path(corners: Any) -> Geometry:
    """A line, unless it comes back to its start: people outline organs with the tool for lines too."""
    drawn = points(corners)
    if not len(drawn):
        return Geometry()
    length = np.linalg.norm(np.diff(drawn, axis=0), axis=1).sum()
    is_closed = np.linalg.norm(drawn[-1] - drawn[0]) < _CLOSED_GAP * length
    return Geometry(polygons=[drawn]) if is_closed else Geometry(line=drawn)


def point(x: Any, y: Any) -> Geometry:
    return Geometry(point=numbers([x, y]))


def pixels(covered: np.ndarray, left: int = 0, top: int = 0) -> Geometry:
    """covered: bool (H, W), whose first pixel lies at `left` and `top`."""
    changes = np.flatnonzero(np.diff(covered.ravel(), prepend=False))
    lengths = np.diff(changes, prepend=0, append=covered.size)
    return Geometry(runs=RunLengths(lengths, (covered.shape[1], covered.shape[0]), (left, top)))


def pixels_within(rim: np.ndarray) -> Geometry:
    """rim: (n, 2), an organ's outermost pixels in order. A polygon through their middles would lose half of each."""
    corner, size = rim.min(axis=0).round(), np.ptp(rim.round(), axis=0) + 1
    if not size.prod() <= MAX_PHOTO_PIXELS:
        raise ValueError("its coordinates are not those of a photograph's pixels")
    covered = Image.new("1", size.astype(int).tolist())
    ImageDraw.Draw(covered).polygon((np.vstack([rim, rim[:1]]).round() - corner).ravel().tolist(), fill=1, outline=1)
    return pixels(np.asarray(covered), *corner.astype(int).tolist())


def _rotated(offsets: np.ndarray, angle: Any) -> np.ndarray:
    cosine, sine = np.cos(float(angle)), np.sin(float(angle))
    return offsets @ np.array([[cosine, sine], [-sine, cosine]])
