"""Sorts the plants of a tray into rows and columns. Plants stand off their cells' middles, and some cells are empty."""

import numpy as np

_ROTATIONS = np.radians(sorted(np.arange(-15, 15.1, 0.5), key=abs))  # by which a tray may lie askew
_NEW_LINE = 0.35  # a gap between sorted positions that parts two rows or columns, as a share of the pitch
# Two plants that are closer than this share of the pitch may be in one cell.
_SAME_CELL = 0.62
# Plants stand in a grid, and not anyhow, if they fill at least this share of its cells.
_FILLED_GRID = 0.6


def rows_and_columns(positions: np.ndarray) -> list[tuple[int, int]]:
    """The row and column, from 1, of plants at positions (n, 2): x and y.

    A wholly empty row or column is counted if the others' spacing shows it. Two plants share a cell only if they are
    close together in a clear grid.
    """
    if len(positions) < 2:
        return [(1, 1)] * len(positions)
    pitch = pitch_of(positions)
    rotated = [positions @ np.array([[np.cos(a), -np.sin(a)], [np.sin(a), np.cos(a)]]) for a in _ROTATIONS]
    aligned = min(rotated, key=lambda points: _misfit(points, pitch))
    cells = _cells_with_strays(aligned, pitch)
    columns, rows = (_own_cells(aligned, pitch) if cells is None else cells).T
    return list(zip(rows.tolist(), columns.tolist(), strict=True))


def _own_cells(points: np.ndarray, pitch: float) -> np.ndarray:
    """int (n, 2): a column and a row for each of points (n, 2), which lie along the axes. No two are the same."""
    lines = np.stack([_lines(values, pitch) for values in points.T], axis=1)
    while (pair := _sharing_a_cell(lines)) is not None:
        axis = int(np.abs(points[pair[0]] - points[pair[1]]).argmax())
        lines[:, axis] = _split(lines[:, axis], points[:, axis], pair)
    return np.stack([_numbered(lines[:, axis], points[:, axis]) for axis in (0, 1)], axis=1)


def _cells_with_strays(points: np.ndarray, pitch: float) -> np.ndarray | None:
    """As `_own_cells`, for a tray that was not thinned; None if no plant is a stray, or the rest make no clear grid.

    A stray would get a row or a column of its own, so the grid is fitted without it, and it joins the nearest cell.
    """
    strays = _strays(points, pitch)
    if not strays.any():
        return None
    cells = np.zeros(points.shape, int)
    cells[~strays] = grid = _own_cells(points[~strays], pitch)
    if len(grid) < _FILLED_GRID * len(set(grid[:, 0])) * len(set(grid[:, 1])):
        return None
    for axis in (0, 1):
        numbers, lines = np.unique(grid[:, axis], return_inverse=True)
        distances = np.abs(points[strays, axis, None] - _middles(lines, points[~strays, axis]))
        if distances.min(axis=1).max() > _SAME_CELL * pitch:
            return None
        cells[strays, axis] = numbers[distances.argmin(axis=1)]
    return cells


def _strays(points: np.ndarray, pitch: float) -> np.ndarray:
    """bool (n,): of each two plants that are very close, the one that is less in line with the other plants."""
    offsets = np.abs(points[:, None] - points)
    close = np.linalg.norm(offsets, axis=2) < _SAME_CELL * pitch
    out_of_line = np.where(close[..., None], pitch, np.minimum(offsets, pitch)).min(axis=1).sum(axis=1)
    strays = np.zeros(len(points), bool)
    for plant in np.argsort(-out_of_line, kind="stable"):
        strays[plant] = np.count_nonzero(close[plant] & ~strays) > 1  # a plant is close to itself
    return strays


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
