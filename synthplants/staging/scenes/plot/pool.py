"""Grown plants that many places in a plot, and many samples, show copies of. Growing costs far more than copying.

A stand is one crop at one age, with its weeds. A few stands are alive at a time, and each is replaced after a number of
samples. Which stand a sample shows follows from its index, and the stand's plants from its number and the seed, so what
is kept between samples changes only the time that they take.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw, draw_each, varies
from synthplants.core.plant import Plant, Role, Species
from synthplants.staging.scenes.plot.runs import CutPlant
from synthplants.staging.scenes.plot.settings import StandSettings
from synthplants.staging.stage import Grow

FEWEST_WEEDS = 8  # different ones
_LIVE_STANDS = 4
# A plant is tessellated to span one of these numbers of pixels, whichever is nearest to what it does span.
DETAILS = 20 * 2.5 ** np.arange(7)
MEASURING_LEVEL = 2  # every plant is grown at this one first
_MOST_KEPT_FACES = 500_000  # of a stand: about 40 MB
_YOUNGEST = 0.03  # the least share of its age that a weed is grown to
_TRIES_TO_FIT = 3  # how often a weed is grown before it is taken as it is
_NEAR_ENOUGH = 1.5  # a weed that is no more than this many times as wide as it should be is not grown again
_LEAFY_SHARE = 0.3  # of the disc that holds a plant, if the species does not give its leaf area


@dataclass(frozen=True)
class _Individual:
    lag: float = between(0, 1, "How far a crop plant is behind the oldest, as a share of `age_spread`")
    species: float = between(0, 1, "Which of the weeds")
    weed_age: float = varies("triangular(0.15, 1, 1)", "Share of the age that the weed's own config draws")
    weed_size: float = varies("triangular(0.2, 0.4, 1)", "Share of the greatest size that this weed may have")


_INDIVIDUAL = _Individual()


@dataclass(frozen=True)
class Size:
    """Of a plant that stands on the origin. radius_mm: of the upright cylinder that holds it. faces: as measured."""

    radius_mm: float
    height_mm: float
    width_mm: float
    leaf_area_mm2: float
    faces: int

    @classmethod
    def of(cls, plant: Plant) -> "Size":
        """Its width is at least half its height, so that a seedling with one upright leaf has one."""
        x, y, z = plant.mesh.positions.T
        radius, height = math.sqrt((x * x + y * y).max(initial=1)), float(z.max(initial=1))
        low, high = plant.mesh.bounds()
        width = max(*(high - low)[:2].tolist(), height / 2, 1.0)
        leaf_area = plant.traits.get("leaf_area_mm2", _LEAFY_SHARE * math.pi * radius**2)
        return cls(radius, height, width, leaf_area, len(plant.mesh.faces))


class Stand:
    """Crop plants and weeds, each known by its role and a number from 0, and grown when it is first asked for."""

    def __init__(self, settings: StandSettings, weed: Callable[[float], Species], grow: Grow) -> None:
        """weed: gives a species for a number from 0 to 1."""
        self._weed, self._grow = weed, grow
        self._drawn = draw_each(settings, grow.rng(0), 1)
        self._recipes: dict[tuple[Role, int], tuple[Species | None, float, Size]] = {}
        self._plants: dict[tuple[Role, int, int], CutPlant] = {}

    @property
    def crop(self) -> Size:
        """That of the oldest crop plant."""
        return self.size(Role.CROP, 0)

    @property
    def specimen(self) -> Plant:
        """That plant itself."""
        return self.plant(Role.CROP, 0, MEASURING_LEVEL).plant

    @property
    def usual_weeds(self) -> list[Size]:
        """Those of the first weeds, which even the smallest view chooses among."""
        return [self.size(Role.WEED, number) for number in range(FEWEST_WEEDS)]

    def size(self, role: Role, number: int) -> Size:
        return self._recipe(role, number)[2]

    def plant(self, role: Role, number: int, level: int) -> CutPlant:
        """level: an index of `DETAILS`."""
        species, progress, _ = self._recipe(role, number)
        if (role, number, level) not in self._plants:
            self._plants[role, number, level] = CutPlant.of(self._grown(role, number, level, species, progress))
        return self._plants[role, number, level]

    def let_go_if_large(self) -> None:
        if sum(len(cut.plant.mesh.faces) for cut in self._plants.values()) > _MOST_KEPT_FACES:
            self._plants.clear()

    def _recipe(self, role: Role, number: int) -> tuple[Species | None, float, Size]:
        """Its species, its share of that species' age, and its size."""
        if (role, number) in self._recipes:
            return self._recipes[role, number]
        stand, own = self._drawn, draw(_INDIVIDUAL, self._grow.rng(1 + _stream_number(role, number)))
        if role == Role.CROP:
            species, widest = None, math.inf
            progress = float(stand.age[0] * (1 - stand.age_spread[0] * own.lag * (number > 0)))
        else:
            species, progress = self._weed(own.species), own.weed_age
            widest = float(stand.weed_size[0] * own.weed_size * self.crop.width_mm)
        for tries_left in reversed(range(_TRIES_TO_FIT)):
            plant = self._grown(role, number, MEASURING_LEVEL, species, progress)
            size = Size.of(plant)
            if size.width_mm <= _NEAR_ENOUGH * widest or progress == _YOUNGEST or not tries_left:
                break
            progress = max(progress * (widest / size.width_mm) ** 0.9, _YOUNGEST)
        self._plants[role, number, MEASURING_LEVEL] = CutPlant.of(plant)
        self._recipes[role, number] = species, progress, size
        return species, progress, size

    def _grown(self, role: Role, number: int, level: int, species: Species | None, progress: float) -> Plant:
        variety = float(self._drawn.variety[0]) if role == Role.CROP else 1.0
        stream, pixels = _stream_number(role, number), float(DETAILS[level])
        return self._grow(stream, 1.0, progress=progress, variety=variety, species=species, pixels=pixels).planted()


def _stream_number(role: Role, number: int) -> int:
    return 2 * number + (role == Role.WEED)


def stand_for(settings: StandSettings, uses: int, weed: Callable[[float], Species], grow: Grow) -> Stand:
    """The stand of a sample. uses: how many samples show each stand."""
    turn, slot = divmod(grow.plant_index, _LIVE_STANDS)
    # The slots are renewed one after another, so that no run of samples pays for them all at once.
    number = (turn + slot * uses // _LIVE_STANDS) // uses * _LIVE_STANDS + slot
    key = Stand, id(settings), slot  # a mixture of scenes may hold several plots
    kept_number, kept_settings, stand = grow.kept.get(key, (None, None, None))
    if kept_number != number or kept_settings is not settings:
        stand = Stand(settings, weed, grow.sowing(number))
        grow.kept[key] = number, settings, stand
    stand.let_go_if_large()
    return stand
