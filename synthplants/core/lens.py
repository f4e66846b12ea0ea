"""Lens distortion, by OpenCV's two models.

Places are normalised: x and y in the camera's axes over z. A lens takes a ray's ideal place to its distorted one.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from synthplants.runtime.jit import exact_kernel, inlined

COEFFICIENT_COUNTS = (4, 5, 8, 12, 14)
WIDEST_DEGREES = 85  # from the axis; a picture is drawn on a plane, which no ray at 90 degrees meets
_TILT, _FISHEYE, _REACH = 12, 21, 22  # places in `Lens.table`
_DIRECTIONS, _RADII = 360, 800  # of the rays that `fitted_to_frame` tries
_MARGIN = 1.02  # covers what lies between those directions
_BEYOND_CORNERS = 2.0  # the formula is followed this many times as far out as the frame's corners, if it holds there

Box = tuple[float, float, float, float]  # the least x and y, and the greatest x and y


@dataclass(frozen=True)
class Lens:
    """coefficients: k1, k2, p1, p2, k3 to k6, s1 to s4, tau x and tau y, or the first so many; a fisheye's k1 to k4.

    reach: the ideal radius up to which the formula is followed. Farther out a fitted polynomial turns back, and would
    bring things into the frame from far outside it. There the distortion stays in proportion to what it is at `reach`.
    view: a box of ideal places that holds all that the frame shows.
    """

    coefficients: tuple[float, ...]
    fisheye: bool = False
    reach: float = math.tan(math.radians(WIDEST_DEGREES))
    view: Box = (-math.inf, -math.inf, math.inf, math.inf)

    @cached_property
    def table(self) -> np.ndarray:
        """The lens as `bend_point` takes it."""
        padded = [*self.coefficients, *[0.0] * (14 - len(self.coefficients))]
        return np.array([*padded[:_TILT], *_sensor_tilt(*padded[_TILT:]).ravel(), self.fisheye, self.reach])

    def bend(self, points: np.ndarray) -> np.ndarray:
        """Points (n, 3) in the camera's axes, moved sideways to where a pinhole sees them as this lens does."""
        return _bend(np.ascontiguousarray(points, np.float64), self.table)


def fitted_to_frame(lens: Lens, frame: Box) -> tuple[Lens, float]:
    """The lens with its `reach` and `view` for a frame of distorted places, which holds (0, 0).

    Also gives the share of the way to the frame's edge, in the worst direction, for which the formula holds.
    """
    left, top, right, bottom = frame
    corner = math.hypot(max(-left, right), max(-top, bottom))
    turns = np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False)
    radii = np.geomspace(min(corner, 1) / 100, lens.reach, _RADII)
    rays = np.ones((_RADII, _DIRECTIONS, 3))
    rays[..., 0], rays[..., 1] = np.outer(radii, np.cos(turns)), np.outer(radii, np.sin(turns))

    def way_to_edge(through: Lens) -> np.ndarray:
        """(radii, directions): 0 on the axis and 1 on the frame's edge."""
        x, y, _ = through.bend(rays.reshape(-1, 3)).T
        return np.maximum.reduce([x / left, y / top, x / right, y / bottom]).reshape(_RADII, _DIRECTIONS)

    way = way_to_edge(lens)
    with np.errstate(invalid="ignore"):
        last_good = int(np.logical_and.accumulate((np.diff(way, axis=0) > 0).all(axis=1)).sum())
    last = min(last_good, int((way.min(axis=1) < _BEYOND_CORNERS).sum()))
    lens = replace(lens, reach=float(radii[last]))
    inside = np.minimum((way_to_edge(lens) < 1).sum(axis=0), _RADII - 1)
    edge = _MARGIN * rays[inside, np.arange(_DIRECTIONS), :2]
    (least_x, least_y), (most_x, most_y) = edge.min(axis=0).tolist(), edge.max(axis=0).tolist()
    return replace(lens, view=(least_x, least_y, most_x, most_y)), float(np.nan_to_num(way[last]).min())


def _sensor_tilt(tau_x: float, tau_y: float) -> np.ndarray:
    """(3, 3): the homography onto a sensor that is tilted by these radians."""
    cos_x, sin_x, cos_y, sin_y = math.cos(tau_x), math.sin(tau_x), math.cos(tau_y), math.sin(tau_y)
    return np.array([[cos_x, 0, 0], [-sin_x * sin_y, cos_y, 0], [sin_y, -cos_y * sin_x, cos_y * cos_x]])


@exact_kernel
def _bend(points: np.ndarray, table: np.ndarray) -> np.ndarray:
    out = points.copy()
    for k in range(len(points)):
        out[k, 0], out[k, 1] = bend_point(points[k, 0], points[k, 1], points[k, 2], table)
    return out


@inlined
def bend_point(x: float, y: float, z: float, table: np.ndarray) -> tuple[float, float]:
    """`Lens.bend` for one point: its new x and y. It is continuous everywhere, behind the camera too."""
    depth = max(z, math.sqrt(x * x + y * y) / table[_REACH], 1e-30)
    x, y = x / depth, y / depth
    r2 = x * x + y * y
    if table[_FISHEYE]:
        radius = max(math.sqrt(r2), 1e-12)
        angle = math.atan(radius)
        a2 = angle * angle
        factor = angle / radius * (1 + a2 * (table[0] + a2 * (table[1] + a2 * (table[2] + a2 * table[3]))))
        return x * factor * depth, y * factor * depth
    k1, k2, p1, p2, k3, k4, k5, k6 = table[0], table[1], table[2], table[3], table[4], table[5], table[6], table[7]
    radial = (1 + r2 * (k1 + r2 * (k2 + r2 * k3))) / (1 + r2 * (k4 + r2 * (k5 + r2 * k6)))
    u = x * radial + 2 * p1 * x * y + p2 * (r2 + 2 * x * x) + r2 * (table[8] + r2 * table[9])
    v = y * radial + 2 * p2 * x * y + p1 * (r2 + 2 * y * y) + r2 * (table[10] + r2 * table[11])
    scale = depth / (table[_TILT + 6] * u + table[_TILT + 7] * v + table[_TILT + 8])
    return table[_TILT] * u * scale, (table[_TILT + 3] * u + table[_TILT + 4] * v) * scale
