"""Where a plot's plants stand: the crop in its rows, and weeds in patches."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw_each, scatter
from synthplants.staging.scenes.plot.places import Area, joined, patches, rows_of, strewn, tiles

_ROWS_IN_A_TILE = 7  # odd, so that one place is at the tile's middle
_PLACES_IN_A_TILES_ROW = 21
_DOUBLE_APART = 0.2  # of the spacing in the row: the sd of the distance between the two plants of a double


@dataclass(frozen=True)
class Seeds:
    """What is drawn for each plant."""

    survival: np.ndarray = between(0, 1, "It comes up if this is below its chance of that")
    individual: np.ndarray = between(0, 1, "Which of the stand's plants it is a copy of")
    turn: np.ndarray = between(0, 2 * math.pi, "Radians about the vertical")
    aside: np.ndarray = scatter(1, "How far a crop plant stands beside its row, in standard deviations")
    along: np.ndarray = scatter(1, "The same along the row")
    tilt_x: np.ndarray = scatter(1, "How far it tilts across the rows, in standard deviations")
    tilt_y: np.ndarray = scatter(1, "The same along the rows")
    brightness: np.ndarray = scatter(1, "How much paler than its like it is, in standard deviations")
    yellowness: np.ndarray = scatter(0.6, "The same for how much yellower")


_SEEDS = Seeds()


@dataclass(frozen=True)
class Rows:
    """origin: one place that was sown. All are in mm but the two chances."""

    origin: tuple[float, float]
    row_spacing: float
    plant_spacing: float
    scatter: float
    gaps: float
    doubles: float

    @property
    def per_mm2(self) -> float:
        return 1 / (self.row_spacing * self.plant_spacing)


@dataclass(frozen=True)
class Weeds:
    """per_mm2: their mean density. patchiness: 0 to 1. patch_mm: the width of a patch."""

    per_mm2: float
    patchiness: float
    patch_mm: float


def sow_crop(rows: Rows, area: Area, key: int) -> tuple[np.ndarray, Seeds]:
    """The places (n, 2) of the crop in an area, and each plant's draws."""
    across, along = np.mgrid[:_ROWS_IN_A_TILE, :_PLACES_IN_A_TILES_ROW].reshape(2, -1)
    steps = np.column_stack([across - _ROWS_IN_A_TILE // 2, along - _PLACES_IN_A_TILES_ROW // 2])
    in_tile = steps * (rows.row_spacing, rows.plant_spacing) + rows.origin
    width, length = _ROWS_IN_A_TILE * rows.row_spacing, _PLACES_IN_A_TILES_ROW * rows.plant_spacing
    chances = np.repeat([1 - rows.gaps, rows.doubles], len(in_tile))  # two seeds fall at each place
    places, draws = [], []
    margin = 4 * rows.scatter + rows.plant_spacing + max(map(abs, rows.origin))
    for middle, rng in tiles(area.grown_by(margin), width, length, key):
        seeds = draw_each(_SEEDS, rng, len(chances))
        strays = np.column_stack([seeds.aside, seeds.along]).reshape(2, -1, 2).clip(-3, 3)
        first = middle + in_tile + rows.scatter * strays[0]
        both = np.concatenate([first, first + strays[1] * (rows.scatter / 3, _DOUBLE_APART * rows.plant_spacing)])
        first_came_up = np.tile(seeds.survival[: len(in_tile)] < 1 - rows.gaps, 2)
        came_up = first_came_up & (seeds.survival < chances) & area.holds(both)
        places.append(both[came_up])
        draws.append(rows_of(seeds, came_up))
    return np.concatenate(places), joined(draws)


def sow_weeds(weeds: Weeds, area: Area, key: int) -> tuple[np.ndarray, Seeds]:
    """The same for weeds, at a mean density above 0. Seeds fall at twice that, and come up mostly in the patches."""
    places, seeds = strewn(area, 2 * weeds.per_mm2, _SEEDS, key)
    patch = patches(places[:, 0], places[:, 1], weeds.patch_mm, np.random.default_rng(key).random())[:, 0]
    came_up = seeds.survival < (1 + weeds.patchiness * np.tanh(2 * patch)) / 2
    return places[came_up], rows_of(seeds, came_up)
