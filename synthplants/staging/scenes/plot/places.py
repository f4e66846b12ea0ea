"""Chance that belongs to a place on the ground, so that every view of a plot finds the same things there."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Any, TypeVar

import numpy as np

from synthplants.config.drawing import draw_each
from synthplants.textures.noise import cloud

Draws = TypeVar("Draws")

_POINTS_IN_A_TILE = 128  # on average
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

    def holds(self, points: np.ndarray) -> np.ndarray:
        """bool (n,) for points (n, 2)."""
        x, y = points.T
        return (x >= self.left) & (x <= self.right) & (y >= self.near) & (y <= self.far)


def tiles(area: Area, width: float, length: float, key: int) -> Iterator[tuple[np.ndarray, np.random.Generator]]:
    """The middle (2,) and the random stream of each tile that touches the area. One tile is centred on the origin."""
    for column in range(round(area.left / width), round(area.right / width) + 1):
        for row in range(round(area.near / length), round(area.far / length) + 1):
            yield np.array([column * width, row * length]), np.random.default_rng([key, column % 2**32, row % 2**32])


def strewn(area: Area, per_mm2: float, ranges: Draws, key: int) -> tuple[np.ndarray, Draws]:
    """Points (n, 2) that lie at random in the area, at a density above 0, and a draw of `ranges` for each."""
    side = math.sqrt(_POINTS_IN_A_TILE / per_mm2)
    places, draws = [], []
    for middle, rng in tiles(area, side, side, key):
        count = rng.poisson(_POINTS_IN_A_TILE)
        places.append(middle + rng.uniform(-side / 2, side / 2, (count, 2)))
        draws.append(draw_each(ranges, rng, count))
    points = np.concatenate(places)
    inside = area.holds(points)
    return points[inside], rows_of(joined(draws), inside)


def joined(tables: list[Draws]) -> Draws:
    """One dataclass of arrays from several."""
    first: Any = tables[0]
    if len(tables) == 1:
        return first
    return replace(
        first, **{f.name: np.concatenate([getattr(table, f.name) for table in tables]) for f in fields(first)}
    )


def rows_of(table: Draws, chosen: np.ndarray) -> Draws:
    """Some rows of a dataclass of arrays."""
    whole: Any = table
    return replace(whole, **{f.name: getattr(whole, f.name)[chosen] for f in fields(whole)})


def patches(x: np.ndarray, y: np.ndarray, width_mm: float, start: float) -> np.ndarray:
    """(..., 4): four smooth patterns with mean 0 and sd 1, at places that broadcast together.

    width_mm: of a patch. start: 0 to 1, chooses among such patterns.
    """
    scale, side = _PATCH_TEXELS / width_mm, _PATCH_TABLE_SIDE
    return interpolated(_patch_table(), (y * scale + start * side) % side, (x * scale + start * side**2) % side)


def interpolated(table: np.ndarray, rows: np.ndarray, columns: np.ndarray) -> np.ndarray:
    """A table (R, C, K) read between its entries, at rows from 0 to R - 1 and columns from 0 to C - 1."""
    row, column = np.minimum(rows.astype(int), len(table) - 2), np.minimum(columns.astype(int), table.shape[1] - 2)
    down, across = (rows - row)[..., None], (columns - column)[..., None]
    above = table[row, column] * (1 - across) + table[row, column + 1] * across
    below = table[row + 1, column] * (1 - across) + table[row + 1, column + 1] * across
    return above + (below - above) * down


@cache
def _patch_table() -> np.ndarray:
    rng = np.random.default_rng(0)
    clouds = [cloud(rng, _PATCH_TABLE_SIDE, 3 * _PATCH_TEXELS, _PATCH_TEXELS / 2, 1.5) for _ in range(4)]
    return np.pad(np.stack(clouds, axis=-1), ((0, 1), (0, 1), (0, 0)), mode="wrap")
