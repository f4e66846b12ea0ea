"""Where a plot's plants stand: the crop in its rows, and weeds in patches."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, scatter
from synthplants.staging.scenes.plot.places import Area, draw_for, lattice, patches, strewn

_DOUBLE_APART = 0.2  # of the spacing in the row: the sd of the distance between the two plants of a double
_FARTHEST_STRAY = 3  # standard deviations


@dataclass(frozen=True)
class _CropSeeds:
    gap: np.ndarray = between(0, 1, "The place is empty if this is below the chance of a gap")
    double: np.ndarray = between(0, 1, "It has two plants if this is below the chance of that")
    aside: np.ndarray = scatter(1, "How far the plant stands beside its row, in standard deviations")
    along: np.ndarray = scatter(1, "The same along the row")
    double_aside: np.ndarray = scatter(1, "How far a second plant stands beside the first, likewise")
    double_along: np.ndarray = scatter(1, "The same along the row")


@dataclass(frozen=True)
class _WeedSeeds:
    survival: np.ndarray = between(0, 1, "It comes up if this is below its chance of that")


_CROP_SEEDS, _WEED_SEEDS = _CropSeeds(), _WeedSeeds()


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
    """per_mm2: their mean density. patchiness: 0 to 1. patch_mm: a patch's width. pattern: 0 to 1, which patches."""

    per_mm2: float
    patchiness: float
    patch_mm: float
    pattern: float


def sow_crop(rows: Rows, area: Area, key: int) -> tuple[np.ndarray, np.ndarray]:
    """The places (n, 2) of the crop in an area, and their names, int64 (n,)."""
    apart = _DOUBLE_APART * rows.plant_spacing
    sown = area.grown_by(_FARTHEST_STRAY * (rows.scatter + apart))
    places, names = lattice(sown, rows.origin, (rows.row_spacing, rows.plant_spacing), key)
    seeds = draw_for(_CROP_SEEDS, names)
    strays = np.array([seeds.aside, seeds.along, seeds.double_aside, seeds.double_along]).T
    strays = strays.clip(-_FARTHEST_STRAY, _FARTHEST_STRAY)
    places += rows.scatter * strays[:, :2]
    came_up = seeds.gap >= rows.gaps
    doubled = came_up & (seeds.double < rows.doubles)
    doubles = places[doubled] + strays[doubled, 2:] * (apart / 3, apart)
    # A seed and the plant that it becomes need names of their own, or their draws would be the same numbers.
    places, names = np.concatenate([places[came_up], doubles]), np.concatenate([names[came_up] + 1, names[doubled] + 2])
    inside = area.holds(places)
    return places[inside], names[inside]


def sow_weeds(weeds: Weeds, area: Area, key: int) -> tuple[np.ndarray, np.ndarray]:
    """The same for weeds, at a mean density above 0. Seeds fall at twice that, and come up mostly in the patches."""
    places, names = strewn(area, 2 * weeds.per_mm2, key)
    patch = patches(places[:, 0], places[:, 1], weeds.patch_mm, weeds.pattern)[:, 0]
    came_up = draw_for(_WEED_SEEDS, names).survival < (1 + weeds.patchiness * np.tanh(2 * patch)) / 2
    return places[came_up], names[came_up] + 1
