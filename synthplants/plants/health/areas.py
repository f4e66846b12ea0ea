"""How much of a blade's surface each texel stands for. Shares and severities are sums of these areas.

A face's area is spread evenly over its triangle of texels, and a texel that a side crosses gets exactly its part. As in
the drawing of smooth fonts, each side leaves a step in the rows that it crosses, and the rows are then summed along.
"""

import numpy as np

from synthplants.core.mesh import UV, Mesh
from synthplants.core.plant import Plant
from synthplants.plants.health import pictures
from synthplants.plants.health.tiles import Tiles
from synthplants.runtime.jit import in_place_kernel, inlined, kernel, least, most

_U, _V = UV.start, UV.start + 1
_SPARE_COLUMNS = 2  # a step at a tile's right edge spills into these
_LEAST_FACE_TEXELS = 1e-6  # a face that covers fewer is taken for a point
_ROUNDING = 1e-5  # an area below this share of a whole texel's is left over from summing


def texel_areas(plant: Plant, tiles: Tiles) -> tuple[np.ndarray, np.ndarray]:
    """float32 (texels,), mm2; and for each row of texels, the u of the blade's left and right margin, (rows, 2).

    A row that the blade does not reach has both margins on the midrib.
    """
    mesh = plant.mesh
    areas, margins = _spread_faces(mesh.vertices, mesh.faces, tiles.face_areas, tiles.runs, tiles.table)
    if any(material.cutout for material in mesh.materials):
        areas *= pictures.kept_shares(mesh, tiles)
    totals = np.empty(len(tiles.table))
    _find_margins(areas, tiles.table, margins, totals)
    _scale(areas, tiles.table, _corrections(plant, tiles, totals))
    return areas, margins


def blade_pixels_per_mm(mesh: Mesh, pixels: float) -> float:
    """About the picture's scale, if the mesh spans this many pixels."""
    low, high = mesh.bounds().tolist()
    return pixels / max(high[0] - low[0], high[1] - low[1], high[2] - low[2], 1e-3)


def _corrections(plant: Plant, tiles: Tiles, totals: np.ndarray) -> np.ndarray:
    """(n,): factors that make each leaf weigh its `blade_area_mm2`, which no tessellation changes, if it has one."""
    measured = np.bincount(tiles.organ, totals, plant.highest_id() + 1)
    stated = measured.copy()
    for group in plant.organs:
        if "blade_area_mm2" in group.fields:
            stated[group.ids] = group.fields["blade_area_mm2"]
    usable = (measured > 0) & (stated > 0)
    return np.divide(stated, measured, out=np.ones(len(stated)), where=usable)[tiles.organ]


@inlined
def _add_side(steps: np.ndarray, origin: int, stride: int, start: tuple, end: tuple, density: float) -> None:
    """Adds `density` to all that lies right of a side that runs down, and takes it away if the side runs up."""
    (x, top), (last_x, bottom) = start, end
    if top == bottom:
        return
    if top > bottom:
        x, top, last_x, bottom, density = last_x, bottom, x, top, -density
    slope, row = (last_x - x) / (bottom - top), np.int64(top)
    while top < bottom:
        below = least(np.float64(row + 1), bottom)
        next_x = most(x + slope * (below - top), 0.0)
        left, right, rise = least(x, next_x), most(x, next_x), density * (below - top)
        column, at = np.int64(left), origin + row * stride
        if right <= column + 1:
            past = (left + right) / 2 - column
            steps[np.uint64(at + column)] += rise * (1 - past)
            steps[np.uint64(at + column + 1)] += rise * past
        else:
            rise_in_column = rise / (right - left)
            while left < right:
                stop = least(np.float64(column + 1), right)
                part, past = rise_in_column * (stop - left), (left + stop) / 2 - column
                steps[np.uint64(at + column)] += part * (1 - past)
                steps[np.uint64(at + column + 1)] += part * past
                left, column = stop, column + 1
        x, top, row = next_x, below, row + 1


@inlined
def _in_texels(vertices: np.ndarray, vertex: int, columns: float, rows: float) -> tuple:
    u, v = np.float64(vertices[np.uint64(vertex), _U]), np.float64(vertices[np.uint64(vertex), _V])
    return least(most(u, 0.0), 1 - 1e-9) * columns, least(most(v, 0.0), 1 - 1e-9) * rows


@kernel
def _spread_faces(
    vertices: np.ndarray, faces: np.ndarray, face_areas: np.ndarray, runs: np.ndarray, table: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The texels' areas, and room for the rows' margins."""
    last = table[len(table) - 1]
    texel_count, row_count = np.int64(last.start + last.rows * last.columns), np.int64(last.first_row + last.rows)
    steps = np.zeros(texel_count + _SPARE_COLUMNS * row_count)
    for run in range(len(runs)):
        tile = table[runs[run, 2]]
        origin, stride = np.int64(tile.start + _SPARE_COLUMNS * tile.first_row), np.int64(tile.columns) + _SPARE_COLUMNS
        for f in range(runs[run, 0], runs[run, 1]):
            a = _in_texels(vertices, faces[f, 0], tile.columns, tile.rows)
            b = _in_texels(vertices, faces[f, 1], tile.columns, tile.rows)
            c = _in_texels(vertices, faces[f, 2], tile.columns, tile.rows)
            signed_texels = ((c[0] - a[0]) * (b[1] - a[1]) - (b[0] - a[0]) * (c[1] - a[1])) / 2
            if abs(signed_texels) > _LEAST_FACE_TEXELS:
                for start, end in ((a, b), (b, c), (c, a)):
                    _add_side(steps, origin, stride, start, end, face_areas[f] / signed_texels)
            else:
                at = origin + np.int64(a[1]) * stride + np.int64(a[0])
                steps[at] += face_areas[f]
                steps[at + 1] -= face_areas[f]

    areas, texel, step = np.empty(texel_count, np.float32), np.uint64(0), np.uint64(0)
    for tile in table:
        columns = np.uint64(tile.columns)
        noise = _ROUNDING * tile.area_mm2 / (tile.rows * tile.columns)
        for _ in range(np.int64(tile.rows)):
            total = 0.0
            for column in range(columns):
                total += steps[step + column]
                areas[texel + column] = total if total > noise else 0.0
            texel, step = texel + columns, step + columns + np.uint64(_SPARE_COLUMNS)
    return areas, np.empty((row_count, 2), np.float32)


@in_place_kernel
def _find_margins(areas: np.ndarray, table: np.ndarray, margins: np.ndarray, totals: np.ndarray) -> None:
    for number in range(len(table)):
        tile, total = table[number], np.float32(0)
        columns = np.int64(tile.columns)
        for row in range(np.int64(tile.rows)):
            first = np.int64(tile.start) + row * columns
            left, right = 0, columns
            while left < right and areas[first + left] == 0:
                left += 1
            while left < right and areas[first + right - 1] == 0:
                right -= 1
            at = np.int64(tile.first_row) + row
            margins[at, 0] = (left + 0.5) / columns if left < right else 0.5
            margins[at, 1] = (right - 0.5) / columns if left < right else 0.5
            for texel in range(np.uint64(first + left), np.uint64(first + right)):
                total += areas[texel]
        totals[number] = total


@in_place_kernel
def _scale(areas: np.ndarray, table: np.ndarray, factors: np.ndarray) -> None:
    for number in range(len(table)):
        tile, factor = table[number], np.float32(factors[number])
        for texel in range(np.uint64(tile.start), np.uint64(tile.start + tile.rows * tile.columns)):
            areas[texel] *= factor
