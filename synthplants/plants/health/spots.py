"""Symptoms that grow outwards from points: spots, spindles, stripes, pustules, colonies and mines.

A spot's onset rises from its centre, and reaches 1 at the size that it was drawn with. So spots that meet merge.
"""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw_each, draw_rows, scatter
from synthplants.core.records import as_one_row
from synthplants.plants.health import noise
from synthplants.plants.health.looks import Spots
from synthplants.plants.health.threshold import NEVER
from synthplants.plants.health.tiles import Tiles
from synthplants.runtime.jit import in_place_kernel, inlined, kernel, least, most

LAST_ONSET = 1.4  # spots are not followed further than this

_DENSEST = 4.0  # spots that lie on one point of the worst blade, on average
_LEAST_RADIUS_TEXELS = 0.9  # smaller spots would only cost time
_CLUSTER_RADII = 1.7  # the scatter of a spot round the earlier one that it came from
_VEIN_WIDTH = 0.012  # as a share of a blade's
_MINE_STEPS = 110
_MINE_STEP_RADII = 0.4
_MINE_AREA_RADII = 48.0  # the area of a mine, in squares of its last radius


@dataclass(frozen=True)
class _Spot:
    u: float = between(0, 1, "Its place across the tile")
    v: float = between(0, 1, "Its place along the tile")
    size: float = between(0, 1, "From the smallest to the largest")
    turn: float = between(-1, 1, "Its direction, as a share of the most")
    stretch: float = scatter(0.16, "Log of a factor on its length")
    to_margin: float = between(0, 1, "It starts on the margin if this is below `at_margin`")
    to_cluster: float = between(0, 1, "It lies beside an earlier spot if this is below `clustering`")
    parent: float = between(0, 1, "Which of those")
    aside: float = scatter(_CLUSTER_RADII, "Its distance from that one across the blade, in radii")
    ahead: float = scatter(_CLUSTER_RADII, "The same along the blade")


@dataclass(frozen=True)
class _MineStep:
    turn: np.ndarray = scatter(0.055, "Change in the larva's rate of turning, radians")


_SPOT, _MINE_STEP = _Spot(), _MineStep()


def spot_onsets(
    shape: Spots,
    tiles: Tiles,
    margins: np.ndarray,
    veins: np.ndarray,
    density: np.ndarray,
    radius_mm: float,
    clustering: float,
    rng: np.random.Generator,
) -> np.ndarray:
    """float32 (texels,). density (n,): how many spots are to lie on a point of each tile, on average.

    margins: from `texel_areas`. veins: from `pictures.veins`. radius_mm: of the largest spots.
    """
    table = tiles.table
    width, length = table["width_mm"], table["length_mm"]
    radii = np.maximum(np.minimum(radius_mm, 0.7 * width), _LEAST_RADIUS_TEXELS * width / table["columns"])
    smallest = shape.smallest
    mean_square = (1 + smallest + smallest**2) / 3
    area = _MINE_AREA_RADII if shape.winding else math.pi * mean_square * shape.elongation * (1 - 0.35 * shape.pointed)
    overlap = 1 + 0.6 * clustering + 2 * shape.vein_barrier + 0.5 * shape.at_margin
    expected = density * overlap * width * length / (area * radii * radii)
    # Rounding the running sum, from a random start, keeps both each tile's count and the plant's close to the mean.
    ends = (np.cumsum(expected) * max(1 / (expected.sum() + 1e-12), 1) + rng.random()).astype(np.int64)
    spots = draw_rows(_SPOT, rng, int(ends[-1]))
    if shape.winding:
        spots, ends = _as_mines(spots, ends, radii / width, radii / length, rng), ends * _MINE_STEPS
    else:
        _place(spots, ends, table, margins, radii, as_one_row(shape), clustering)
    return _grow(spots, ends, table, radii, as_one_row(shape), veins, noise.noise_table(), 40 * rng.random())


def densities(areas: np.ndarray, weights: np.ndarray, share: float) -> np.ndarray:
    """(n,), in proportion to weights (n,), at which spots thrown at random cover this share of areas (n,)."""
    out = np.empty(len(areas))
    _fit_densities(areas, weights, share, out)
    return out


@in_place_kernel
def _fit_densities(areas: np.ndarray, weights: np.ndarray, share: float, out: np.ndarray) -> None:
    low, high = -20.0, 20.0
    for _ in range(14):
        middle, covered, whole = (low + high) / 2, 0.0, 0.0
        factor = np.exp(middle)
        for n in range(len(areas)):
            out[n] = least(factor * weights[n], _DENSEST)
            covered, whole = covered + areas[n] * (1 - np.exp(-out[n])), whole + areas[n]
        low, high = (middle, high) if covered < share * whole else (low, middle)


def _as_mines(
    starts: np.ndarray, ends: np.ndarray, radius_u: np.ndarray, radius_v: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Each spot becomes a winding chain of ever larger ones, which turns back where it would leave the blade."""
    tile = np.repeat(np.arange(len(ends)), np.diff(ends, prepend=0))
    turns = draw_each(_MINE_STEP, rng, len(starts) * _MINE_STEPS).turn.reshape(-1, _MINE_STEPS)
    rates = np.sin(12 * turns.cumsum(axis=1) + 3 * starts["ahead"][:, None]) * 0.3
    heading = np.pi * starts["turn"][:, None] + rates.cumsum(axis=1)
    chains = np.repeat(starts, _MINE_STEPS)
    for name, step in (("u", np.cos(heading) * radius_u[tile, None]), ("v", np.sin(heading) * radius_v[tile, None])):
        walked = starts[name][:, None] + _MINE_STEP_RADII * step.cumsum(axis=1) / 0.7
        chains[name] = 0.15 + 0.7 * np.abs((walked + 1) % 2 - 1).ravel()
    chains["size"], chains["stretch"] = np.tile(np.linspace(0, 1, _MINE_STEPS), len(starts)), 0
    return chains


@in_place_kernel
def _place(
    spots: np.ndarray,
    ends: np.ndarray,
    table: np.ndarray,
    margins: np.ndarray,
    radii: np.ndarray,
    shapes: np.ndarray,
    clustering: float,
) -> None:
    """Moves some spots to the margin, and some beside an earlier one."""
    shape: Spots = shapes[0]
    first = 0
    for number in range(len(table)):
        tile = table[number]
        for k in range(first, ends[number]):
            spot = spots[k]
            if spot.to_margin < shape.at_margin:
                row = np.int64(tile.first_row) + np.int64(spot.v * tile.rows)
                spot.u = margins[row, 0] if spot.u < 0.5 else margins[row, 1]
            elif spot.to_cluster < clustering and k > first:
                parent = spots[first + np.int64(spot.parent * (k - first))]
                spot.u = parent.u + spot.aside * radii[number] / tile.width_mm
                spot.v = parent.v + spot.ahead * radii[number] * shape.elongation / tile.length_mm
        first = ends[number]


@inlined
def _distance(across: float, along: float, shape: Spots) -> float:
    """From a spot's centre, measured so that its outline is an ellipse, or tends to a diamond or a rectangle."""
    across, along = abs(across), abs(along)
    round_distance = np.sqrt(across * across + along * along)
    to_diamond, to_rectangle = across + along - round_distance, most(across, along) - round_distance
    return round_distance + shape.pointed * to_diamond + shape.boxy * to_rectangle


@inlined
def _outwards(step: int, low: int, middle: int, high: int) -> int:
    """Counts from the middle up to `high`, and then from the middle down to `low`."""
    return middle + step if step <= high - middle else high - step


@kernel
def _grow(
    spots: np.ndarray,
    ends: np.ndarray,
    table: np.ndarray,
    radii: np.ndarray,
    shapes: np.ndarray,
    veins: np.ndarray,
    field: np.ndarray,
    shift: float,
) -> np.ndarray:
    shape: Spots = shapes[0]
    last = table[len(table) - 1]
    onset = np.full(np.int64(last.start + last.rows * last.columns), NEVER, np.float32)
    delays = np.empty(len(onset) if shape.vein_barrier > 0 else 0, np.float32)  # by the veins on the way to a texel
    first = 0
    for number in range(len(table)):
        tile, radius = table[number], radii[number]
        columns, rows, start = np.int64(tile.columns), np.int64(tile.rows), np.int64(tile.start)
        column_radii, row_radii = tile.width_mm / columns / radius, tile.length_mm / rows / radius
        vein_delay = shape.vein_barrier * radius / (255 * _VEIN_WIDTH * tile.width_mm)
        for k in range(first, ends[number]):
            spot = spots[k]
            size = shape.smallest + (1 - shape.smallest) * spot.size
            # A small spot is partly a young one, with little more than its halo, and partly a slow one.
            speed = size ** (1 - shape.youth)
            birth, elongation = 1 - size / speed, shape.elongation * np.exp(spot.stretch)
            turn = shape.turn * spot.turn + (shape.slant if spot.u < 0.5 else -shape.slant)
            cos, sin = np.cos(turn), np.sin(turn)
            reach = (LAST_ONSET - birth) * speed * (1 + 2 * shape.roughness) * (1 + 0.4 * shape.boxy * abs(sin))
            reach_x = reach * np.sqrt(cos * cos + (elongation * sin) ** 2) / column_radii
            reach_y = reach * np.sqrt(sin * sin + (elongation * cos) ** 2) / row_radii
            x, y = spot.u * columns - 0.5, spot.v * rows - 0.5
            left, right = most(np.int64(x - reach_x + 1), 0), least(np.int64(x + reach_x), columns - 1)
            top, bottom = most(np.int64(y - reach_y + 1), 0), least(np.int64(y + reach_y), rows - 1)
            middle_x, middle_y = (
                least(most(np.int64(x + 0.5), left), right),
                least(most(np.int64(y + 0.5), top), bottom),
            )
            for row_step in range(bottom - top + 1):
                row = _outwards(row_step, top, middle_y, bottom)
                down = (row - y) * row_radii
                for column_step in range(right - left + 1):
                    column = _outwards(column_step, left, middle_x, right)
                    texel, aside = np.uint64(start + row * columns + column), (column - x) * column_radii
                    distance = _distance(aside * cos + down * sin, (down * cos - aside * sin) / elongation, shape)
                    delay = 0.0
                    if shape.vein_barrier > 0:
                        steps = most(abs(column - middle_x), abs(row - middle_y))
                        if steps:  # the texel one step nearer the centre has been visited already
                            nearer_x = column - np.int64(np.rint((column - middle_x) / steps))
                            nearer_y = row - np.int64(np.rint((row - middle_y) / steps))
                            stride = np.sqrt(aside * aside + down * down) / steps
                            delay = delays[start + nearer_y * columns + nearer_x] + vein_delay * veins[texel] * stride
                        delays[texel] = delay
                    if birth + delay + distance * (1 - 2 * shape.roughness) / speed >= least(onset[texel], LAST_ONSET):
                        continue
                    bump = noise.at(
                        field, shift + 7.3 * k + 0.8 * aside, 3.1 * number + 0.8 * down / np.sqrt(elongation)
                    )
                    own = birth + delay + distance * (1 + shape.roughness * least(most(bump, -2.0), 2.0)) / speed
                    if own < least(onset[texel], LAST_ONSET):
                        onset[texel] = own
        first = ends[number]
    return onset
