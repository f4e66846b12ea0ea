"""Sorts the plants of a tray into rows and columns. Plants stand off their cells' middles, and some cells are empty."""

import numpy as np

_ROTATIONS = np.radians(sorted(np.arange(-15, 15.1, 0.5), key=abs))  # by which a tray may lie askew
_NEW_LINE = 0.35  # a gap between sorted positions that parts two rows or columns, as a share of the pitch


def rows_and_columns(positions: np.ndarray) -> list[tuple[int, int]]:
    """The row and column, from 1 and each its own, of plants at positions (n, 2): x and y.

    A wholly empty row or column is counted if it lies between others.
    """
    if len(positions) < 2:
        return [(1, 1)] * len(positions)
    pitch = pitch_of(positions)
    rotated = [positions @ np.array([[np.cos(a), -np.sin(a)], [np.sin(a), np.cos(a)]]) for a in _ROTATIONS]
    aligned = min(rotated, key=lambda points: _misfit(points, pitch))
    lines = np.stack([_lines(values, pitch) for values in aligned.T], axis=1)
    while (pair := _sharing_a_cell(lines)) is not None:
        axis = int(np.abs(aligned[pair[0]] - aligned[pair[1]]).argmax())
        lines[:, axis] = _split(lines[:, axis], aligned[:, axis], pair)
    columns, rows = (_numbered(lines[:, axis], aligned[:, axis]) for axis in (0, 1))
    return list(zip(rows.tolist(), columns.tolist(), strict=True))


def pitch_of(positions: np.ndarray) -> float:
    """The usual distance to the nearest neighbour, among two or more positions (n, 2)."""
    distances = np.linalg.norm(positions[:, None] - positions, axis=2)
    np.fill_diagonal(distances, np.inf)
    return float(np.median(distances.min(axis=1)))


def _lines(values: np.ndarray, pitch: float) -> np.ndarray:
    """int (n,): the row or column of each value, from 0."""
    order = np.argsort(values)
    lines = np.zeros(len(values), int)
    lines[order[1:]] = np.cumsum(np.diff(values[order]) > _NEW_LINE * pitch)
    return lines


def _middles(lines: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.bincount(lines, values) / np.bincount(lines)


def _misfit(points: np.ndarray, pitch: float) -> float:
    """How far the plants stand from their lines. Each line costs something too, or every plant would get its own."""
    cost = 0.0
    for values in points.T:
        lines = _lines(values, pitch)
        cost += float(
            ((values - _middles(lines, values)[lines]) ** 2).sum() + (lines.max() + 1) * (_NEW_LINE * pitch) ** 2
        )
    return cost


def _sharing_a_cell(lines: np.ndarray) -> tuple[int, int] | None:
    first_in: dict[tuple[int, ...], int] = {}
    for plant, cell in enumerate(map(tuple, lines.tolist())):
        if first_in.setdefault(cell, plant) != plant:
            return first_in[cell], plant
    return None


def _split(lines: np.ndarray, values: np.ndarray, pair: tuple[int, int]) -> np.ndarray:
    """With a new line from the widest gap between two plants that are in one."""
    order = np.argsort(values, kind="stable")
    ranks = np.argsort(order)
    first, last = sorted(ranks[list(pair)])
    return lines + (ranks > first + np.diff(values[order][first : last + 1]).argmax())


def _numbered(lines: np.ndarray, values: np.ndarray) -> np.ndarray:
    gaps = np.diff(_middles(lines, values))
    usual = np.sort(gaps)[(len(gaps) - 1) // 2] if len(gaps) else 1.0
    # Trays that stand side by side are often half a cell apart: that is no empty line.
    steps = np.maximum(np.floor(gaps / max(usual, 1e-9) + 0.4), 1).astype(int)
    return np.cumsum([1, *steps])[lines]
