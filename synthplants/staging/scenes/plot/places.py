"""Chance that belongs to a place on the ground, so that every view of a plot finds the same things there."""

import math
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Any, TypeVar

import numpy as np

from synthplants.config.drawing import draw_each
from synthplants.runtime.jit import in_place_kernel, inlined, kernel
from synthplants.textures.noise import cloud

Draws = TypeVar("Draws")

_POINTS_IN_A_CELL = 2  # on average
_PATCH_TABLE_SIDE = 128
_PATCH_TEXELS = 8  # the width of a patch in that table


@dataclass(frozen=True)
class Area:
    """A rectangle of ground, in mm."""

    left: float
    right: float
    near: float
    far: float

    @property
    def mm2(self) -> float:
        return (self.right - self.left) * (self.far - self.near)

    def grown_by(self, margin_mm: float) -> "Area":
        return Area(self.left - margin_mm, self.right + margin_mm, self.near - margin_mm, self.far + margin_mm)

    def swept(self, x_mm: float, y_mm: float) -> "Area":
        """Holds all that this area passes over as it is moved by so much."""
        return Area(
            self.left + min(x_mm, 0), self.right + max(x_mm, 0), self.near + min(y_mm, 0), self.far + max(y_mm, 0)
        )

    def holds(self, points: np.ndarray) -> np.ndarray:
        """bool (n,) for points (n, 2)."""
        x, y = points.T
        return (x >= self.left) & (x <= self.right) & (y >= self.near) & (y <= self.far)


class PlaceChance:
    """Stands in for a generator in `draw_each`. Each of n places gets numbers that follow from its name alone.

    names: int64 (n,), from `lattice` or `strewn`.
    """

    def __init__(self, names: np.ndarray) -> None:
        self._names = names

    def random(self, out: np.ndarray) -> None:
        _fill_evenly(self._names, out)

    def standard_normal(self, out: np.ndarray) -> None:
        _fill_normally(self._names, out)


def draw_for(ranges: Draws, names: np.ndarray) -> Draws:
    """`draw_each` for the places that have these names."""
    chance: Any = PlaceChance(names)
    return draw_each(ranges, chance, len(names))


def lattice(area: Area, origin: tuple[float, float], steps: tuple[float, float], key: int) -> tuple[np.ndarray, ...]:
    """The points (n, 2) of a lattice that lie in an area, and a name for each, int64 (n,)."""
    (x, y), (across, along) = origin, steps
    columns = math.ceil((area.left - x) / across), math.floor((area.right - x) / across) + 1
    rows = math.ceil((area.near - y) / along), math.floor((area.far - y) / along) + 1
    return _lattice(*columns, *rows, float(x), float(y), float(across), float(along), key)


def strewn(area: Area, per_mm2: float, key: int) -> tuple[np.ndarray, np.ndarray]:
    """Points (n, 2) that lie at random in the area, at a density above 0, and a name for each, int64 (n,)."""
    side = math.sqrt(_POINTS_IN_A_CELL / per_mm2)
    middles, cell_names = lattice(area.grown_by(side / 2), (0, 0), (side, side), key)
    points, names = _strew(middles, cell_names, side)
    inside = area.holds(points)
    return points[inside], names[inside]


@inlined
def _mixed(name: int, number: int) -> np.int64:
    """A name for the thing of this number within a named thing. The mixing is that of the generator SplitMix64."""
    bits = np.uint64(name) + np.uint64(number + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return np.int64(bits ^ (bits >> np.uint64(31)))


@inlined
def _share(name: int, number: int) -> float:
    """A number above 0 and below 1."""
    return ((_mixed(name, number) & 0xFFFFFFFF) + 0.5) / 2.0**32


@in_place_kernel
def _fill_evenly(names: np.ndarray, out: np.ndarray) -> None:
    for row in range(len(out)):
        for k in range(len(names)):
            out[row, k] = _share(names[k], row)


@in_place_kernel
def _fill_normally(names: np.ndarray, out: np.ndarray) -> None:
    """By the transform of Box and Muller, from the numbers below 0, which `_fill_evenly` does not use."""
    for row in range(len(out)):
        for k in range(len(names)):
            radius = np.sqrt(-2 * np.log(_share(names[k], -2 * row - 2)))
            out[row, k] = radius * np.cos(2 * np.pi * _share(names[k], -2 * row - 3))


@kernel
def _lattice(
    left: int, right: int, near: int, far: int, x: float, y: float, across: float, along: float, key: int
) -> tuple[np.ndarray, np.ndarray]:
    count = max(right - left, 0) * max(far - near, 0)
    points, names = np.empty((count, 2)), np.empty(count, np.int64)
    for column in range(left, right):
        for row in range(near, far):
            k = (column - left) * (far - near) + row - near
            points[k, 0], points[k, 1] = x + column * across, y + row * along
            names[k] = _mixed(_mixed(_mixed(key, 0), column), row)
    return points, names


@kernel
def _strew(middles: np.ndarray, cell_names: np.ndarray, side: float) -> tuple[np.ndarray, np.ndarray]:
    """Each square cell gets a Poisson number of points."""
    counts, total = np.zeros(len(middles), np.int64), 0
    for cell in range(len(middles)):
        product = _share(cell_names[cell], -2)
        while product > math.exp(-_POINTS_IN_A_CELL):
            counts[cell] += 1
            product *= _share(cell_names[cell], -2 - counts[cell])
        total += counts[cell]
    points, names = np.empty((total, 2)), np.empty(total, np.int64)
    k = 0
    for cell in range(len(middles)):
        for number in range(counts[cell]):
            point = _mixed(cell_names[cell], number)
            points[k, 0] = middles[cell, 0] + side * (_share(point, 0) - 0.5)
            points[k, 1] = middles[cell, 1] + side * (_share(point, 1) - 0.5)
            names[k] = _mixed(point, 2)
            k += 1
    return points, names


def rows_of(table: Draws, chosen: np.ndarray) -> Draws:
    """Some rows of a dataclass of arrays."""
    whole: Any = table
    return replace(whole, **{f.name: getattr(whole, f.name)[chosen] for f in fields(whole)})


def patches(x: np.ndarray, y: np.ndarray, width_mm: float, start: float) -> np.ndarray:
    """(..., 4): four smooth patterns with mean 0 and sd 1, at places that broadcast together.

    width_mm: of a patch. start: 0 to 1, chooses among such patterns.
    """
    scale, side = _PATCH_TEXELS / width_mm, _PATCH_TABLE_SIDE
    rows, columns = np.broadcast_arrays((y * scale + start * side) % side, (x * scale + start * side**2) % side)
    return interpolated(_patch_table(), rows.flatten(), columns.flatten()).reshape(*rows.shape, 4)


@kernel
def interpolated(table: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """(n, K): a table (R, C, K) read between its entries, at rows (n,) from 0 to R - 1 and columns from 0 to C - 1."""
    out = np.empty((len(rows), table.shape[2]))
    for n in range(len(rows)):
        row, column = min(int(rows[n]), table.shape[0] - 2), min(int(columns[n]), table.shape[1] - 2)
        down, across = rows[n] - row, columns[n] - column
        for k in range(table.shape[2]):
            above = table[row, column, k] * (1 - across) + table[row, column + 1, k] * across
            below = table[row + 1, column, k] * (1 - across) + table[row + 1, column + 1, k] * across
            out[n, k] = above + (below - above) * down
    return out


@cache
def _patch_table() -> np.ndarray:
    rng = np.random.default_rng(0)
    clouds = [cloud(rng, _PATCH_TABLE_SIDE, 3 * _PATCH_TEXELS, _PATCH_TEXELS / 2, 1.5) for _ in range(4)]
    return np.pad(np.stack(clouds, axis=-1), ((0, 1), (0, 1), (0, 0)), mode="wrap").astype(np.float32)
