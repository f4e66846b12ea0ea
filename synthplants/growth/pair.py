"""Plants side by side in one scene, for comparing phenotypes at one scale."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from synthplants.config.distributions import Fixed, Weighted
from synthplants.config.settings import component, rules_of, text
from synthplants.core.plant import Plant, Species, grow_plant
from synthplants.errors import ConfigError, suggest
from synthplants.staging.gathering import gather

_GAP = 0.15  # between the grown plants, as a share of their mean width


@dataclass(frozen=True)
class Pair:
    """Both grow from the same random numbers, so they differ only as their settings do."""

    left: Species = component("The plant towards -x")
    right: Species = component("The plant towards +x")
    _last_places: dict[str, list[float]] = field(default_factory=dict, compare=False, repr=False)

    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        return _side_by_side((self.left, self.right), self._places(rng), rng, detail, progress)

    def _places(self, rng: np.random.Generator) -> list[float]:
        """Where each stands along x. That follows from their grown widths, so they stay put as they grow."""
        key = str(rng.bit_generator.state)
        if key not in self._last_places:
            left, right = _grown_extents((self.left, self.right), rng)
            apart = left[1] - right[0] + _GAP * (np.ptp(left) + np.ptp(right)) / 2
            self._last_places.clear()
            self._last_places[key] = [-apart / 2, apart / 2]
        return self._last_places[key]


@dataclass(frozen=True)
class Comparison:
    """One plant for each value that a setting lists, from left to right, all from the same random numbers."""

    plant: Species = component("The species")
    setting: str = text("The setting of it that lists the values")
    _last_pitch: dict[str, float] = field(default_factory=dict, compare=False, repr=False)

    def __post_init__(self) -> None:
        rules = rules_of(self.plant)
        if self.setting not in rules:
            raise ConfigError(f"compare={self.setting} is not a setting of this plant. {suggest(self.setting, rules)}")
        if not isinstance(getattr(self.plant, self.setting), Weighted):
            raise ConfigError(
                f"compare={self.setting} needs the values to compare, as in 'plant.{self.setting}=oneof(A,B)'. "
                f"Allowed: {rules[self.setting].allowed}."
            )

    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        species: Any = self.plant
        values = getattr(species, self.setting).values
        variants = [replace(species, **{self.setting: Fixed(value)}) for value in values]
        places = self._pitch(variants, rng) * (np.arange(len(variants)) - (len(variants) - 1) / 2)
        row = _side_by_side(variants, places.tolist(), rng, detail, progress)
        for traits, value in zip(row.traits["plants"], values, strict=True):
            traits["compared"] = value if isinstance(value, str) else f"{self.setting} {value:g}"
        return row

    def _pitch(self, variants: Sequence[Species], rng: np.random.Generator) -> float:
        """mm from each plant to the next: the least even spacing at which the grown plants stay clear."""
        key = str(rng.bit_generator.state)
        if key not in self._last_pitch:
            low, high = _grown_extents(variants, rng).T
            self._last_pitch.clear()
            self._last_pitch[key] = float((high[:-1] - low[1:]).max() + _GAP * (high - low).mean())
        return self._last_pitch[key]


def _grown_extents(species: Sequence[Species], rng: np.random.Generator) -> np.ndarray:
    """(n, 2): each grown plant's least and greatest x."""
    return np.array([own.grow(copy.deepcopy(rng), 64, 1.0).mesh.bounds()[:, 0] for own in species])


def _side_by_side(
    species: Sequence[Species], places: Sequence[float], rng: np.random.Generator, detail: float, progress: float
) -> Plant:
    plants = [grow_plant(own, copy.deepcopy(rng), detail / len(species), progress) for own in species]
    return gather(plants, shifts=np.outer(places, (1, 0, 0)), numbering="dealt")
