"""Lets younger leaves rest on older ones.

From the oldest on, each leaf swings up about its base until it clears all before it; what a modest
swing cannot clear, it clears by starting higher. It moves as one piece, so its measures hold.
"""

from functools import cache

import numpy as np

from synthplants.organs.blades import blade_vertices
from synthplants.organs.grid import grid_faces
from synthplants.plants.rosette.pose import STEEPEST
from synthplants.runtime.jit import in_place_kernel, inlined, least, most, subroutine

# Leaves are compared as coarse blades, whatever the picture's size, so the plant does not depend on that.
_ROWS, _COLUMNS = 8, 5
_STALK_POINTS = 3  # the first stretch of a petiole is left out: in the crown they all meet
_ON_BLADE = _ROWS * _COLUMNS
_POINTS = _ON_BLADE + 2 * _STALK_POINTS
_CELLS = 16  # heights are compared on a square grid over each leaf
_BENEATH, _UNDERSIDE = 0, 1  # its layers: the top of the older leaves, and minus the height of the leaf itself
_LARGEST_SWING, _SWING_STEPS = np.radians(20), 16
_SWING_COST = 0.3  # a leaf lies as low as it can at this share of its length
_GAP = 0.035  # between leaves, in widths of the upper blade; it allows for ripples that the coarse blades miss


def rest_on_each_other(leaves: np.ndarray, blades: np.ndarray, petioles: np.ndarray) -> None:
    """Moves rows of `Leaf` and `Blade`, and the petioles' centre lines (n, 4, 3)."""
    smooth = blades.copy()
    smooth["teeth"] = smooth["side_lobes"] = 0  # they are too fine for so few rows
    points = np.empty((len(leaves), _POINTS, 3))
    points[:, :_ON_BLADE] = blade_vertices(smooth, _ROWS, _COLUMNS).reshape(len(leaves), _ON_BLADE, -1)[:, :, :3]
    scratch = np.empty((2, _CELLS, _CELLS)), np.empty((_POINTS, 3)), np.empty(_CELLS), np.empty(_CELLS)
    _settle(leaves, blades, petioles, points, _triangles(), scratch)


@cache
def _triangles() -> np.ndarray:
    """(T, 3): over one leaf's points."""
    blade = grid_faces(1, _ROWS, _COLUMNS, 0, 0, 0)[:, :3]
    stalk = grid_faces(1, 2, _STALK_POINTS, 0, 0, 0)[:, :3] + _ON_BLADE
    return np.concatenate([blade, stalk]).astype(np.uint32)


@in_place_kernel
def _settle(
    leaves: np.ndarray,
    blades: np.ndarray,
    petioles: np.ndarray,
    points: np.ndarray,
    triangles: np.ndarray,
    scratch: tuple,
) -> None:
    """points: (n, P, 3): each leaf's blade, and room for its petiole's two edges."""
    heights, on_grid, shortfall, distance = scratch
    for i in range(len(leaves)):
        leaf, blade = leaves[i], blades[i]
        cos, sin, pivot = np.cos(leaf.azimuth), np.sin(leaf.azimuth), petioles[i, 0, 2]
        half_width = (leaf.stalk_mm / 2 * sin, -leaf.stalk_mm / 2 * cos, 0.0)
        for p in range(_STALK_POINTS):
            for c in range(3):
                centre = petioles[i, p - _STALK_POINTS, c]
                points[i, _ON_BLADE + p, c] = centre - half_width[c]
                points[i, _ON_BLADE + _STALK_POINTS + p, c] = centre + half_width[c]

        gap = _GAP * blade.width + 0.1 * leaf.stalk_mm
        for has_swung in (False, True):  # once swung, it covers other ground, and is compared again
            _shortfalls(points, triangles, i, cos, sin, gap, heights, on_grid, shortfall, distance)
            if has_swung:
                break
            swing = _best_swing(shortfall, distance, least(STEEPEST - leaf.inclination, _LARGEST_SWING))
            if swing <= 0:
                break
            leaf.inclination += swing
            turn = (cos, sin, np.cos(swing), np.sin(swing))
            for p in range(_POINTS):
                _swing_up(points[i, p], pivot, turn)
            for p in range(petioles.shape[1]):
                _swing_up(petioles[i, p], pivot, turn)
            _swing_up(blade.base[:], pivot, turn)
            _swing_up(blade.direction[:], 0.0, turn)
            _swing_up(blade.up[:], 0.0, turn)

        rise = 0.0
        for row in range(_CELLS):
            rise = most(shortfall[row], rise)
        for p in range(_POINTS):
            points[i, p, 2] += rise
        for p in range(petioles.shape[1]):
            petioles[i, p, 2] += rise
        blade.base[2] += rise


@inlined
def _best_swing(shortfall: np.ndarray, distance: np.ndarray, room: float) -> float:
    """The angle up to `room` that leaves the leaf lowest, once it has also risen as far as it then must."""
    lowest, best = np.inf, 0.0
    for step in range(_SWING_STEPS):
        angle, rise = room * step / (_SWING_STEPS - 1), 0.0
        for row in range(_CELLS):
            rise = most(shortfall[row] - angle * distance[row], rise)
        height = rise + angle * _SWING_COST * abs(distance[-1])
        if height < lowest:
            lowest, best = height, angle
    return best


@subroutine
def _swing_up(point: np.ndarray, pivot_height: float, turn: tuple) -> None:
    """Turns a point (3,) up about a pivot on the plant's axis. turn: cosine and sine of azimuth and angle."""
    cos, sin, swing_cos, swing_sin = turn
    outward, upward = point[0] * cos + point[1] * sin, point[2] - pivot_height
    moved = outward * (swing_cos - 1) - upward * swing_sin
    point[0] += moved * cos
    point[1] += moved * sin
    point[2] = pivot_height + outward * swing_sin + upward * swing_cos


@inlined
def _shortfalls(
    points: np.ndarray,
    triangles: np.ndarray,
    leaf: int,
    cos: float,
    sin: float,
    gap: float,
    heights: np.ndarray,
    on_grid: np.ndarray,
    shortfall: np.ndarray,
    distance: np.ndarray,
) -> None:
    """Fills, for strips across a leaf, the mm that each must rise to clear older leaves, and its mm from the axis.

    heights (2, cells, cells), on_grid (P, 3): scratch.
    """
    near = left = bottom = np.inf
    far = right = -np.inf
    for p in range(_POINTS):
        x, y = points[leaf, p, 0], points[leaf, p, 1]
        along, across = x * cos + y * sin, y * cos - x * sin
        near, far, left, right = least(along, near), most(along, far), least(across, left), most(across, right)
        bottom = least(points[leaf, p, 2], bottom)
    row_mm, column_mm = (far - near) / _CELLS + 1e-9, (right - left) / _CELLS + 1e-9

    for row in range(_CELLS):
        for column in range(_CELLS):
            heights[_BENEATH, row, column] = heights[_UNDERSIDE, row, column] = -np.inf
    touches = False
    for other in range(leaf + 1):
        itself = other == leaf
        if itself and not touches:
            break
        first_row = first_column = np.inf
        last_row = last_column = top = -np.inf
        for p in range(_POINTS):
            x, y, z = points[other, p, 0], points[other, p, 1], points[other, p, 2]
            at_row, at_column = (x * cos + y * sin - near) / row_mm - 0.5, (y * cos - x * sin - left) / column_mm - 0.5
            # The leaf itself is turned over, so that its highest values are its underside.
            on_grid[p, 0], on_grid[p, 1], on_grid[p, 2] = at_row, at_column, -z if itself else z
            first_row, last_row, top = least(at_row, first_row), most(at_row, last_row), most(z, top)
            first_column, last_column = least(at_column, first_column), most(at_column, last_column)
        on_it = least(last_row, last_column) >= 0 and most(first_row, first_column) < _CELLS
        if itself or (on_it and top + gap > bottom):
            floor, layer = (-np.inf, _UNDERSIDE) if itself else (bottom - gap, _BENEATH)
            touches |= _draw_heights(on_grid, triangles, floor, heights[layer])

    for row in range(_CELLS):
        overlap = -np.inf
        for column in range(_CELLS):
            overlap = most(heights[_BENEATH, row, column] + heights[_UNDERSIDE, row, column], overlap)
        distance[row], shortfall[row] = near + (row + 0.5) * row_mm, overlap + gap


@inlined
def _cells_between(a: float, b: float, c: float) -> tuple[np.int64, np.int64]:
    low, high = most(least(least(a, b), c), 0.0), least(most(most(a, b), c), _CELLS - 1.0)
    return np.int64(np.ceil(low)), np.int64(np.floor(high)) + 1


@subroutine
def _draw_heights(points: np.ndarray, triangles: np.ndarray, floor: float, heights: np.ndarray) -> bool:
    """Raises each cell of `heights` to the triangles over its centre. points (P, 3): row, column and height.

    Triangles below `floor` are left out. Gives whether any cell was covered.
    """
    covered = False
    for t in range(len(triangles)):
        a, b, c = triangles[t, 0], triangles[t, 1], triangles[t, 2]
        ax, ay, az = points[a, 0], points[a, 1], points[a, 2]
        bx, by, bz = points[b, 0], points[b, 1], points[b, 2]
        cx, cy, cz = points[c, 0], points[c, 1], points[c, 2]
        first_row, end_row = _cells_between(ax, bx, cx)
        first_column, end_column = _cells_between(ay, by, cy)
        bx, by, cx, cy = bx - ax, by - ay, cx - ax, cy - ay
        area, too_low = bx * cy - by * cx, most(most(az, bz), cz) < floor
        if too_low | (first_row >= end_row) | (first_column >= end_column) | (abs(area) < 1e-9):
            continue
        for row in range(np.uint64(first_row), np.uint64(end_row)):
            for column in range(np.uint64(first_column), np.uint64(end_column)):
                x, y = np.int64(row) - ax, np.int64(column) - ay
                to_b, to_c = (x * cy - y * cx) / area, (y * bx - x * by) / area
                inside = least(least(to_b, to_c), 1 - to_b - to_c) >= 0
                height = az + to_b * (bz - az) + to_c * (cz - az) if inside else -np.inf
                heights[row, column] = most(height, heights[row, column])
                covered |= inside
    return covered
