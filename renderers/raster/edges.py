"""Sets up faces for drawing, sixteen at a time: each becomes four planes over the image.

A plane is a x + b y + c. A face's first three give the pixels inside each of its edges, with |a| + |b| = 1, and the
fourth gives its nearness. They are found in homogeneous coordinates, so faces that cross the camera's plane need no
clipping. They are float64 as far as a block's corner and float32 within it, and every face is widened by more than
that rounding, which leaves no cracks.
"""

import numpy as np

from synthplants.core.mesh import FACE_COLUMNS
from synthplants.renderers.raster import lanes
from synthplants.renderers.raster.lanes import COUNT, Vector
from synthplants.runtime.jit import inlined

PLANES, NEARNESS = 4, 3
_WIDEN = 4e-6  # pixels
# Samples lie this far right of and below their places, so that an edge exactly on one gives it to one side only.
_NUDGE_X, _NUDGE_Y = 2.1e-5, 1.3e-5
_THINNEST = _WIDEN / 8  # pixels. A face far thinner than the widening has no depth to trust; its neighbours cover it
_NOT_ZERO = 1e-100  # added to a divisor


@inlined
def set_up(
    points: np.ndarray, faces: np.ndarray, batch: Vector, top: int, width: int, rows: int, out: np.ndarray
) -> Vector:
    """Fill out, float64 (4, 3, 16), with the planes of these faces in a band. Gives a mask of those that may show."""
    i, j, k, _ = lanes.gather_rows(faces, batch * FACE_COLUMNS, 4)
    x0, y0, w0, q0 = lanes.gather_rows(points, i * 4, 4)
    x1, y1, w1, q1 = lanes.gather_rows(points, j * 4, 4)
    x2, y2, w2, q2 = lanes.gather_rows(points, k * 4, 4)
    # Differences first, so that a tiny face far from the origin keeps its digits.
    dx1, dy1, dw1, dx2, dy2, dw2 = x1 - x0, y1 - y0, w1 - w0, x2 - x0, y2 - y0, w2 - w0
    a, b, c = dy1 * dw2 - dy2 * dw1, dw1 * dx2 - dw2 * dx1, dx1 * dy2 - dx2 * dy1
    a1, b1, c1 = dy2 * w0 - y0 * dw2, dw2 * x0 - w0 * dx2, dx2 * y0 - x0 * dy2
    a2, b2, c2 = y0 * dw1 - dy1 * w0, w0 * dx1 - dw1 * x0, x0 * dy1 - dx1 * y0
    size = a * x0 + b * y0 + c * w0
    q1, q2 = q1 - q0, q2 - q0
    lanes.store_rows(out, 0, (a - a1 - a2, b - b1 - b2, c - c1 - c2, a1, b1, c1, a2, b2, c2))
    a, b, c = a * q0 + a1 * q1 + a2 * q2, b * q0 + b1 * q1 + b2 * q2, c * q0 + c1 * q1 + c2 * q2
    scale = 1 / size
    lanes.store_rows(out, 3 * COUNT * NEARNESS, (a * scale, b * scale, _from_band(a, b, c, top) * scale))

    shows, girth, corner_w = abs(size) < np.inf, lanes.f64(0), (w0, w1, w2)
    for edge in range(3):
        a, b, c = lanes.load_rows(out, 3 * COUNT * edge, 3)
        length = abs(a) + abs(b) + _NOT_ZERO
        scale = lanes.where(size < 0, lanes.f64(-1), 1) / length
        a, b, c = a * scale, b * scale, _from_band(a, b, c, top) * scale + _WIDEN
        lanes.store_rows(out, 3 * COUNT * edge, (a, b, c))
        shows &= c + lanes.greater(a, 0) * width + lanes.greater(b, 0) * rows >= 0  # at the band's best corner
        girth += length * abs(corner_w[edge])
    return shows & (abs(size) > girth * _THINNEST)


@inlined
def _from_band(a: Vector, b: Vector, c: Vector, top: int) -> Vector:
    """A plane's c once y counts from the band's top."""
    return a * _NUDGE_X + b * (top + _NUDGE_Y) + c


@inlined
def steps_to_samples(planes: np.ndarray, places: np.ndarray, slopes: np.ndarray, falls: np.ndarray) -> None:
    """Fill slopes, float32 (4, 2, 16), with each plane's a and b.

    Fill falls, float32 (samples, 4, 16), with how much lower each plane is at a sample than at its pixel's centre.
    """
    for plane in range(PLANES):
        exact_a, exact_b = lanes.load_rows(planes, 3 * COUNT * plane, 2)
        a, b = lanes.f32(exact_a), lanes.f32(exact_b)
        lanes.store_rows(slopes, 2 * COUNT * plane, (a, b))
        for sample in range(len(places)):
            dx, dy = places[0, 0, 0] - places[sample, 0, 0], places[0, 1, 0] - places[sample, 1, 0]
            lanes.store(falls, (PLANES * sample + plane) * COUNT, a * dx + b * dy)
