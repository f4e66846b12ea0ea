"""The figures that tools let people draw, as `Geometry`. Angles are in radians, clockwise as the picture is seen."""

from typing import Any

import numpy as np

from synthplants.datasets.photos.shapes.record import Geometry, RunLengths, numbers, points

_ROUND = np.linspace(0, 2 * np.pi, 64, endpoint=False)  # a multiple of four, so that a circle reaches its box's sides
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
# A path is taken for an outline if the gap between its ends is less than this share of its length.
_CLOSED_GAP = 0.25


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


def _rotated(offsets: np.ndarray, angle: Any) -> np.ndarray:
    cosine, sine = np.cos(float(angle)), np.sin(float(angle))
    return offsets @ np.array([[cosine, sine], [-sine, cosine]])
