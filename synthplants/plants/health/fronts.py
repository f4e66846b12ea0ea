"""Symptoms that advance over a blade: from its tip, from its margins, or from between its veins."""

import numpy as np

from synthplants.core.records import as_one_row
from synthplants.plants.health import noise
from synthplants.plants.health.looks import Front
from synthplants.plants.health.tiles import Tiles
from synthplants.runtime.jit import kernel, least, most

_MOST_DELAY = 6.0  # a wider range of onsets would make the search for their limit less exact


def front_onsets(
    shape: Front, tiles: Tiles, margins: np.ndarray, veins: np.ndarray, weights: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """float32 (texels,). A front takes about 1 to cross a blade. weights (n,): the greater, the earlier a blade starts.

    margins: from `texel_areas`. veins: uint8 (texels,), which the front spares or follows.
    """
    delays = np.minimum(shape.leaf_by_leaf * np.log(weights.max() / weights), _MOST_DELAY)
    sides = rng.uniform(-1, 1, len(weights))  # which half of each blade is ahead
    return _advance(
        tiles.table, margins, veins, delays, sides, as_one_row(shape), noise.noise_table(), 40 * rng.random()
    )


@kernel
def _advance(
    table: np.ndarray,
    margins: np.ndarray,
    veins: np.ndarray,
    delays: np.ndarray,
    sides: np.ndarray,
    shapes: np.ndarray,
    field: np.ndarray,
    shift: float,
) -> np.ndarray:
    shape: Front = shapes[0]
    last = table[len(table) - 1]
    onset = np.empty(np.int64(last.start + last.rows * last.columns), np.float32)
    for number in range(len(table)):
        tile = table[number]
        columns = np.int64(tile.columns)
        aspect = tile.length_mm / tile.width_mm
        # On a long blade, the bumps of a front are drawn out along the veins.
        bumps_along = shape.bumps * aspect / np.sqrt(most(aspect / 2, 1.0))
        for row in range(np.int64(tile.rows)):
            v, first = (row + 0.5) / tile.rows, np.int64(tile.start) + row * columns
            left, right = margins[np.int64(tile.first_row) + row, 0], margins[np.int64(tile.first_row) + row, 1]
            in_row = delays[number] + shape.from_tip * (1 - v)
            for column in range(columns):
                u, texel = (column + 0.5) / columns, np.uint64(first + column)
                inside = least(u - left, right - u)
                own = in_row + 2 * (shape.from_margin * inside + shape.one_sided * sides[number] * (u - 0.5))
                own += shape.spares_veins * (1 / 255) * veins[texel]
                if inside > -2 / columns:
                    own += shape.roughness * noise.at(field, shift + 7.3 * number + u * shape.bumps, v * bumps_along)
                onset[texel] = own
    return onset
