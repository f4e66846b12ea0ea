"""Tells which plant of a tray is which from frame to frame, by where it stands."""

from dataclasses import dataclass, field

import numpy as np
from scipy.optimize import linear_sum_assignment

from synthplants.inference.results.grid import Grid, cells_in_grid, pitch_of, plant_numbers, rows_and_columns
from synthplants.inference.tracking.observations import Observation

# A plant is the same if it is within this share of the distance between neighbours, once the tray's shift is out.
_SAME_PLANT_DISTANCE = 0.45
# The whole tray is taken to shift between two frames by at most this share of the distance between neighbours.
_GREATEST_TRAY_SHIFT = 0.7
# A plant that is found in fewer than this share of the frames after its first is taken for a false one. So is one that
# is found only once, in a series of three frames or more.
_LEAST_PRESENCE = 0.2


@dataclass
class Tray:
    """places: complex (plants,), where each was last, in widths of the picture from its middle.

    height: of the latest picture, in its widths.
    """

    series: list[list[Observation]] = field(default_factory=list)
    places: np.ndarray = field(default_factory=lambda: np.zeros(0, complex))
    frames: list[int] = field(default_factory=list)
    height: float = 1.0

    def add(self, plants: list[Observation], width: int, height: int) -> None:
        """The plants of the next frame that has any."""
        seen = (np.array([plant.centre for plant in plants]) - complex(width, height) / 2) / width
        partners = np.full(len(plants), -1)
        if len(self.places):
            pitch = _pitch(seen if len(seen) >= len(self.places) / 2 else self.places)
            self.places = self.places + _shift(self.places, seen, pitch)
            distances = np.abs(self.places[:, None] - seen)
            old, new = linear_sum_assignment(np.minimum(distances, _SAME_PLANT_DISTANCE * pitch))
            near = distances[old, new] < _SAME_PLANT_DISTANCE * pitch
            partners[new[near]] = old[near]
        for plant, place, partner in zip(plants, seen, partners, strict=True):
            if partner < 0:
                self.series.append([plant])
                self.places = np.append(self.places, place)
            else:
                self.series[partner].append(plant)
                self.places[partner] = place
        self.frames.append(plants[0].frame)
        self.height = height / width

    def numbered(self, grid: Grid | None = None) -> list[tuple[int, tuple[int, int], list[Observation]]]:
        """Each plant's number, its row and column, and its observations, in reading order."""
        every_plant = list(range(len(self.series)))
        real = [plant for plant in every_plant if self._is_confirmed(self.series[plant])] or every_plant
        places, series = _as_points(self.places[real]), [self.series[plant] for plant in real]
        cells = rows_and_columns(places) if grid is None else cells_in_grid(places, (1, self.height), grid)
        numbers = plant_numbers(cells, [own[-1].radius for own in series], grid)
        return sorted(zip(numbers, cells, series, strict=True), key=lambda plant: plant[0])

    def _is_confirmed(self, series: list[Observation]) -> bool:
        frames_since = len(self.frames) - self.frames.index(series[0].frame)
        return len(series) >= max(_LEAST_PRESENCE * frames_since, 2 if len(self.frames) > 2 else 1)


def _as_points(places: np.ndarray) -> np.ndarray:
    return np.column_stack([places.real, places.imag])


def _pitch(places: np.ndarray) -> float:
    return pitch_of(_as_points(places)) if len(places) > 1 else 1.0


def _shift(known: np.ndarray, seen: np.ndarray, pitch: float) -> complex:
    """How far the whole tray has moved: the median way from each known plant to one that is now near it."""
    ways = seen - known[:, None]
    nearest = ways[np.arange(len(known)), np.abs(ways).argmin(axis=1)]
    nearest = nearest[np.abs(nearest) < _GREATEST_TRAY_SHIFT * pitch]
    return complex(np.median(nearest.real), np.median(nearest.imag)) if len(nearest) > 2 else 0
