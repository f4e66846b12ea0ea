"""Finds a plant's blades, and gives each a tile: a grid of texels that covers its texture coordinates.

The texels of all tiles lie one after another, row by row, in flat arrays. So one kernel call serves a whole plant.
"""

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from synthplants.core.mesh import COLOR, MATERIAL, ORGAN, PART, PIECE, UV, Mesh
from synthplants.core.parts import Part
from synthplants.core.records import Triple, blank_rows
from synthplants.runtime.jit import in_place_kernel, inlined, kernel, least, most

SHADE_STEPS = 8  # places along a blade at which its own colour is recorded
COLOR_FLOOR = 0.01  # added to colours that are divided by each other
BLADE_WIDTH_IN_U = 0.9  # see `organs.blades`

_BLADE = int(Part.BLADE)
_U, _V, _RED = UV.start, UV.start + 1, COLOR.start
_TEXELS_TO_A_PIXEL = 1.05  # along a side, before that is rounded to a power of two
_SHORTEST_SIDE = 8
_LONGEST_SIDE = 2048
_MOST_TEXELS = 1 << 21  # of one plant; a tree seen from close by would otherwise take hundreds of megabytes
# Each tile costs a texture. In a plant with more blades than this, the leaflets of a leaf take turns with a few tiles.
_MOST_BLADES_APART = 40
_TILES_OF_A_COMPOUND_LEAF = 3


@dataclass
class Tile:
    """A row of `Tiles.table`."""

    start: int  # its first texel in the flat arrays
    first_row: int  # the same for arrays that have an entry for each row of texels
    columns: int
    rows: int
    width_mm: float  # what u spans from 0 to 1
    length_mm: float  # what v spans
    area_mm2: float
    uv_area: float
    uv_overshoot: float  # how far its texture coordinates reach beyond the square from 0 to 1
    color: Triple  # the mean of its vertices' colours


@dataclass(frozen=True, eq=False)
class Tiles:
    """n tiles. keys: each one's organ id, its piece, and a number that tells apart a blade's several materials.

    organ, material: int (n,); the material is -1 if the mesh lacks that blade. table: (n,) rows of `Tile`.
    shades: (n, SHADE_STEPS, 4); the first three are the vertex colour from base to tip, over its mean.
    runs: int (R, 3), consecutive faces of one blade: the first, the one after the last, and their tile.
    face_areas: float32 (F,), mm2; 0 for what is no blade. pieces: see `find_tiles`.
    """

    keys: list[tuple[int, int, int]]
    organ: np.ndarray
    material: np.ndarray
    table: np.ndarray
    shades: np.ndarray
    runs: np.ndarray
    face_areas: np.ndarray
    pieces: int | None

    @property
    def texel_count(self) -> int:
        last = self.table[-1]
        return int(last["start"] + last["rows"] * last["columns"])

    def layout(self) -> list[list[int]]:
        """Each tile's first texel, rows and columns."""
        return np.stack([self.table["start"], self.table["rows"], self.table["columns"]], 1).astype(int).tolist()


def find_tiles(mesh: Mesh, later: Tiles | None = None) -> Tiles | None:
    """The mesh's blades, measured, but with no texels yet: see `sized`. None if it has no blade.

    later: the tiles of the same plant when it is older. These then come first, in the same order.
    The result's `pieces` is the number of tiles that a leaf's leaflets share, or None if each has its own.
    """
    mesh.check()
    found = _blade_runs(mesh.faces)
    if not len(found):
        return None
    pieces = later.pieces if later else _TILES_OF_A_COMPOUND_LEAF if len(found) > _MOST_BLADES_APART else None
    row_of_key = {key: row for row, key in enumerate(later.keys)} if later else {}
    row_of_blade: dict[tuple[int, int, int], int] = {}
    materials_seen: Counter[tuple[int, int]] = Counter()
    run_tiles = []
    for organ, piece, material in found[:, 2:].tolist():
        piece = piece % pieces if pieces else piece
        if (organ, piece, material) not in row_of_blade:
            key = organ, piece, materials_seen[organ, piece]
            materials_seen[organ, piece] += 1
            row_of_blade[organ, piece, material] = row_of_key.setdefault(key, len(row_of_key))
        run_tiles.append(row_of_blade[organ, piece, material])

    keys, runs = list(row_of_key), found[:, :3].copy()
    runs[:, 2] = run_tiles
    materials = np.full(len(keys), -1)
    materials[runs[:, 2]] = found[:, 4]
    table, shades = blank_rows(Tile, len(keys)), np.zeros((len(keys), SHADE_STEPS, 4))
    face_areas = np.zeros(len(mesh.faces), np.float32)
    _add_up_faces(mesh.vertices, mesh.faces, runs, table, shades, face_areas)
    _take_means(table, shades)
    return Tiles(keys, np.array([key[0] for key in keys]), materials, table, shades, runs, face_areas, pieces)


def sized(tiles: Tiles, pixels_per_mm: float, later: Tiles | None = None) -> Tiles:
    """With about a texel for each pixel. The tiles that `later` has keep its grid and its millimetres."""
    table = tiles.table.copy()
    sides_mm = np.stack([table["width_mm"], table["length_mm"]])
    density = min(_TEXELS_TO_A_PIXEL * pixels_per_mm, np.sqrt(_MOST_TEXELS / max(sides_mm[0] @ sides_mm[1], 1e-9)))
    sides = np.minimum(np.maximum(sides_mm * density, _SHORTEST_SIDE), _LONGEST_SIDE)
    table["columns"], table["rows"] = np.exp2(np.rint(np.log2(sides)))
    if later:
        for name in ("columns", "rows", "width_mm", "length_mm"):
            table[name][: len(later.table)] = later.table[name]
    rows, texels = table["rows"], table["rows"] * table["columns"]
    table["start"], table["first_row"] = texels.cumsum() - texels, rows.cumsum() - rows
    return replace(tiles, table=table)


@kernel
def _blade_runs(faces: np.ndarray) -> np.ndarray:
    """int (R, 5): the first face of each run, the one after its last, and its organ, piece and material."""
    runs, count = np.empty((len(faces), 5), np.int64), 0
    for f in range(len(faces)):
        if faces[f, PART] != _BLADE:
            continue
        organ, piece, material = faces[f, ORGAN], faces[f, PIECE], faces[f, MATERIAL]
        last = count - 1
        if not (count and runs[last, 1] == f and runs[last, 2] == organ and runs[last, 3] == piece) or (
            runs[last, 4] != material
        ):
            runs[count, 0], runs[count, 2], runs[count, 3], runs[count, 4] = f, organ, piece, material
            count += 1
        runs[count - 1, 1] = f + 1
    return runs[:count]


@inlined
def _side(vertices: np.ndarray, start: int, end: int) -> tuple:
    """The change in x, y, z, u and v from one vertex to another."""
    return (
        vertices[end, 0] - vertices[start, 0],
        vertices[end, 1] - vertices[start, 1],
        vertices[end, 2] - vertices[start, 2],
        vertices[end, _U] - vertices[start, _U],
        vertices[end, _V] - vertices[start, _V],
    )


@inlined
def _length(x: float, y: float, z: float) -> float:
    return np.sqrt(x * x + y * y + z * z)


@in_place_kernel
def _add_up_faces(
    vertices: np.ndarray,
    faces: np.ndarray,
    runs: np.ndarray,
    table: np.ndarray,
    shades: np.ndarray,
    face_areas: np.ndarray,
) -> None:
    """Sums each tile's measures over its faces. shades: colour times area, and area, at each step along the blade."""
    for run in range(len(runs)):
        row = runs[run, 2]
        width = length = area = uv_area = overshoot = np.float32(0)
        for f in range(runs[run, 0], runs[run, 1]):
            a, b, c = np.uint64(faces[f, 0]), np.uint64(faces[f, 1]), np.uint64(faces[f, 2])
            x1, y1, z1, u1, v1 = _side(vertices, a, b)
            x2, y2, z2, u2, v2 = _side(vertices, a, c)
            own = np.float32(0.5) * _length(y1 * z2 - z1 * y2, z1 * x2 - x1 * z2, x1 * y2 - y1 * x2)
            face_areas[f] = own
            area += own
            uv_area += np.float32(0.5) * abs(u1 * v2 - u2 * v1)
            # The surface's change along u and along v, each times twice the face's area in u and v.
            width += _length(x1 * v2 - x2 * v1, y1 * v2 - y2 * v1, z1 * v2 - z2 * v1)
            length += _length(x2 * u1 - x1 * u2, y2 * u1 - y1 * u2, z2 * u1 - z1 * u2)
            for corner in (a, b, c):
                from_middle = most(
                    abs(vertices[corner, _U] - np.float32(0.5)), abs(vertices[corner, _V] - np.float32(0.5))
                )
                overshoot = most(overshoot, from_middle - np.float32(0.5))
            along = vertices[a, _V] + (v1 + v2) * np.float32(1 / 3)
            step = np.uint64(least(most(np.int64(along * SHADE_STEPS), 0), SHADE_STEPS - 1))
            for k in range(3):
                corners = vertices[a, _RED + k] + vertices[b, _RED + k] + vertices[c, _RED + k]
                shades[row, step, k] += own * corners * np.float32(1 / 3)
            shades[row, step, 3] += own
        tile = table[row]
        tile.width_mm += width / 2
        tile.length_mm += length / 2
        tile.area_mm2 += area
        tile.uv_area += uv_area
        tile.uv_overshoot = most(tile.uv_overshoot, np.float64(overshoot))


@in_place_kernel
def _take_means(table: np.ndarray, shades: np.ndarray) -> None:
    for row in range(len(table)):
        tile = table[row]
        tile.width_mm = most(tile.width_mm / most(tile.uv_area, 1e-12), 1e-3)
        tile.length_mm = most(tile.length_mm / most(tile.uv_area, 1e-12), 1e-3)
        for k in range(3):
            total = 0.0
            for step in range(SHADE_STEPS):
                total += shades[row, step, k]
            mean = total / most(tile.area_mm2, 1e-12)
            tile.color[k] = mean
            for step in range(SHADE_STEPS):
                own = shades[row, step, k] / shades[row, step, 3] if shades[row, step, 3] > 0 else mean
                shades[row, step, k] = (own + COLOR_FLOOR) / (mean + COLOR_FLOOR)
