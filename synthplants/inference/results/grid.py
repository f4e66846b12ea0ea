"""Sorts the plants of a tray into rows and columns. Plants stand off their cells' middles, and some cells are empty."""

import re
from collections.abc import Sequence

import numpy as np

from synthplants.errors import SynthplantsError

Grid = tuple[int, int]  # a tray's rows and columns, as the user gave them
Cell = tuple[int, int]  # a row and a column, each from 1

_ROTATIONS = np.radians(sorted(np.arange(-15, 15.1, 0.5), key=abs))  # by which a tray may lie askew
# The pitch is the distance between neighbours. A gap of this share of it parts two rows or two columns.
_GAP_BETWEEN_LINES = 0.35
# Two plants that are closer than this share of the pitch may be in one cell.
_SAME_CELL_DISTANCE = 0.62
# Plants stand in a grid, and not anyhow, if they fill at least this share of its cells.
_LEAST_SHARE_FILLED = 0.6
# A given grid is tried at these sizes, and with its middle this far off the picture's, as shares of the picture's side.
_GRID_SIZES = np.geomspace(0.25, 1.25, 60)
_GRID_SHIFTS = np.linspace(-0.4, 0.4, 121)
# The standard deviations that weigh those trials: of a plant from its cell's middle, in pitches; of the grid's middle
# from the picture's, in sides; of the logarithm of the grid's size; and of the tray's rotation, in radians.
_PLANT_OFFSET_SD = 0.15
_GRID_SHIFT_SD = 0.15
_GRID_SIZE_SD = 0.4
_ROTATION_SD = 0.05


def parse_grid(grid: str | Grid | None) -> Grid | None:
    if grid is None:
        return None
    text = "x".join(map(str, grid)) if isinstance(grid, tuple | list) else str(grid)
    match = re.fullmatch(r"\s*([1-9]\d?)\s*[xX×]\s*([1-9]\d?)\s*", text)
    if match is None:
        raise SynthplantsError(f"--grid {text} is not ROWSxCOLUMNS. Allowed: 1 to 99 of each, such as 4x5.")
    return int(match[1]), int(match[2])


def every_cell(grid: Grid | None) -> dict[int, Cell]:
    """By their numbers, in reading order; none without a grid."""
    return {k: (row + 1, column + 1) for k, (row, column) in enumerate(np.ndindex(grid or (0, 0)), 1)}


def plant_numbers(cells: Sequence[Cell], sizes: Sequence[float], grid: Grid | None) -> list[int]:
    """In reading order, or the numbers of their cells in a grid.

    Of two plants in one cell the smaller comes last of all, so that it renumbers no other plant.
    """
    owners = {cells[k]: k for k in sorted(range(len(cells)), key=lambda k: (sizes[k], -k))}
    of_cell = {cell: number for number, cell in enumerate(every_cell(grid).values() or sorted(owners), 1)}
    further = sorted(set(range(len(cells))) - set(owners.values()), key=lambda k: (cells[k], k))
    return [of_cell[cell] if owners[cell] == k else len(of_cell) + 1 + further.index(k) for k, cell in enumerate(cells)]


def cells_in_grid(positions: np.ndarray, size: tuple[float, float], grid: Grid) -> list[Cell]:
    """The cell of each plant at positions (n, 2): x and y from the middle of a picture of this width and height.

    The grid is laid where the plants stand nearest to its cells' middles. Where that leaves a choice, as an empty top
    row does, the tray is taken to fill the picture and to lie in its middle.
    """
    trials = []
    for angle in np.radians(range(-15, 16)):
        xs, ys = (_rotated(positions, angle) / size).T
        (row_cost, rows), (column_cost, columns) = _fitted_lines(ys, grid[0]), _fitted_lines(xs, grid[1])
        trials.append((row_cost + column_cost + (angle / _ROTATION_SD) ** 2, list(zip(rows, columns, strict=True))))
    return min(trials)[1]


def _fitted_lines(values: np.ndarray, count: int) -> tuple[float, list[int]]:
    """The cost of the best `count` evenly spaced lines for values (n,) from -0.5 to 0.5, and each value's line."""
    in_pitches = (values - _GRID_SHIFTS[:, None]) * (count / _GRID_SIZES)[:, None, None] + (count + 1) / 2
    lines = in_pitches.round().clip(1, count)
    costs = np.minimum((in_pitches - lines) ** 2, 1).sum(axis=2) / _PLANT_OFFSET_SD**2
    costs += (_GRID_SHIFTS / _GRID_SHIFT_SD) ** 2 + (np.log(_GRID_SIZES)[:, None] / _GRID_SIZE_SD) ** 2
    best = np.unravel_index(costs.argmin(), costs.shape)
    return float(costs[best]), lines[best].astype(int).tolist()


def _rotated(positions: np.ndarray, angle: float) -> np.ndarray:
    return positions @ np.array([[np.cos(angle), -np.sin(angle)], [np.sin(angle), np.cos(angle)]])


def rows_and_columns(positions: np.ndarray) -> list[tuple[int, int]]:
    """The row and column, from 1, of plants at positions (n, 2): x and y.

    A wholly empty row or column is counted if the others' spacing shows it. Two plants share a cell only if they are
    close together in a clear grid.
    """
    if len(positions) < 2:
        return [(1, 1)] * len(positions)
    pitch = pitch_of(positions)
    aligned = min((_rotated(positions, angle) for angle in _ROTATIONS), key=lambda points: _misfit(points, pitch))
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
    if len(grid) < _LEAST_SHARE_FILLED * len(set(grid[:, 0])) * len(set(grid[:, 1])):
        return None
    for axis in (0, 1):
        numbers, lines = np.unique(grid[:, axis], return_inverse=True)
        distances = np.abs(points[strays, axis, None] - _middles(lines, points[~strays, axis]))
        if distances.min(axis=1).max() > _SAME_CELL_DISTANCE * pitch:
            return None
        cells[strays, axis] = numbers[distances.argmin(axis=1)]
    return cells


def _strays(points: np.ndarray, pitch: float) -> np.ndarray:
    """bool (n,): of each two plants that are very close, the one that is less in line with the other plants."""
    offsets = np.abs(points[:, None] - points)
    close = np.linalg.norm(offsets, axis=2) < _SAME_CELL_DISTANCE * pitch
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
    lines[order[1:]] = np.cumsum(np.diff(values[order]) > _GAP_BETWEEN_LINES * pitch)
    return lines


def _middles(lines: np.ndarray, values: np.ndarray) -> np.ndarray:
    return np.bincount(lines, values) / np.bincount(lines)


def _misfit(points: np.ndarray, pitch: float) -> float:
    """How far the plants stand from their lines. Each line costs something too, or every plant would get its own."""
    cost = 0.0
    for values in points.T:
        lines = _lines(values, pitch)
        offsets = values - _middles(lines, values)[lines]
        cost += float(offsets @ offsets + (lines.max() + 1) * (_GAP_BETWEEN_LINES * pitch) ** 2)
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
