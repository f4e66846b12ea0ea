"""Vectors inside kernels, as tuples of three numbers. Reach these through the module, as `triples.cross`."""

import numpy as np

from synthplants.core.records import Triple
from synthplants.runtime.jit import inlined


@inlined
def read(column: Triple) -> tuple:
    return column[0], column[1], column[2]


@inlined
def write(column: Triple, a: tuple) -> None:
    column[0], column[1], column[2] = a


@inlined
def cross(a: tuple, b: tuple) -> tuple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def unit(a: tuple) -> tuple:
    scale = 1 / np.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2] + 1e-30)
    return a[0] * scale, a[1] * scale, a[2] * scale


@inlined
def mix(a: tuple, p: float, b: tuple, q: float) -> tuple:
    """a * p + b * q."""
    return a[0] * p + b[0] * q, a[1] * p + b[1] * q, a[2] * p + b[2] * q


@inlined
def turned(a: tuple, b: tuple, angle: float) -> tuple:
    """Two perpendicular unit vectors, turned in their plane by `angle` radians: the first towards the second."""
    sin, cos = np.sin(angle), np.cos(angle)
    return mix(a, cos, b, sin), mix(b, cos, a, -sin)
