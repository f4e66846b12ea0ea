"""Directions and bent centre lines."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from synthplants.core.records import Triple, filled_rows
from synthplants.runtime.jit import inlined, kernel


@dataclass
class _Heading:
    azimuth: float
    pitch: float
    roll: float


@dataclass
class _Arc:
    start: Triple
    azimuth: float
    pitch: float
    length: float
    droop: float
    sway: float


def heading(azimuth: np.ndarray, pitch: ArrayLike, roll: ArrayLike = 0.0) -> tuple[np.ndarray, np.ndarray]:
    """Unit `direction` and `up` vectors, each (n, 3), for azimuths (n,) and pitches above the horizontal."""
    return _heading(filled_rows(_Heading, len(azimuth), azimuth=azimuth, pitch=pitch, roll=roll))


def arcs(
    start: ArrayLike,
    azimuth: np.ndarray,
    pitch: ArrayLike,
    length: ArrayLike,
    *,
    droop: ArrayLike = 0.0,
    sway: ArrayLike = 0.0,
    points: int = 5,
) -> np.ndarray:
    """(n, points, 3): evenly bent lines that end at pitch - droop and azimuth + sway.

    Where they end does not depend on `points`.
    """
    shapes = filled_rows(
        _Arc, len(azimuth), start=start, azimuth=azimuth, pitch=pitch, length=length, droop=droop, sway=sway
    )
    return _arcs(shapes, points)


@inlined
def axes(azimuth: float, pitch: float, roll: float) -> tuple:
    """`heading` for one, inside a kernel."""
    ca, sa, cp, sp, cr, sr = np.cos(azimuth), np.sin(azimuth), np.cos(pitch), np.sin(pitch), np.cos(roll), np.sin(roll)
    return (ca * cp, sa * cp, sp), (sa * sr - ca * sp * cr, -ca * sr - sa * sp * cr, cp * cr)


@inlined
def along_arc(azimuth: float, pitch: float, length: float, droop: float, sway: float, t: float) -> tuple:
    """Inside a kernel: x, y and z from the start of one of `arcs` to the point at a share t of its length."""
    # The heading integrated from 0 to t, with its products of sines written as sums.
    x = y = 0.0
    for sign in (-1.0, 1.0):
        half = (sway - sign * droop) * t / 2
        chord = np.sin(half) / half if abs(half) > 1e-6 else 1.0
        x += chord * np.cos(azimuth + sign * pitch + half) / 2
        y += chord * np.sin(azimuth + sign * pitch + half) / 2
    half = droop * t / 2
    z = (np.sin(half) / half if abs(half) > 1e-6 else 1.0) * np.sin(pitch - half)
    return length * t * x, length * t * y, length * t * z


@kernel
def _heading(angles: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    direction, up = np.empty((len(angles), 3)), np.empty((len(angles), 3))
    for i in range(len(angles)):
        ahead, top = axes(angles[i].azimuth, angles[i].pitch, angles[i].roll)
        for c in range(3):
            direction[i, c], up[i, c] = ahead[c], top[c]
    return direction, up


@kernel
def _arcs(shapes: np.ndarray, points: int) -> np.ndarray:
    out = np.empty((len(shapes), points, 3))
    for i in range(len(shapes)):
        arc = shapes[i]
        for k in range(points):
            step = along_arc(arc.azimuth, arc.pitch, arc.length, arc.droop, arc.sway, k / (points - 1))
            for c in range(3):
                out[i, k, c] = arc.start[c] + step[c]
    return out
