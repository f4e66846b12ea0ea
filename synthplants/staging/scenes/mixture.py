"""A scene that is one of several others, drawn for each plant."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import accumulate
from typing import Any

import numpy as np

from synthplants.config.building import build
from synthplants.config.distributions import Bounds, Weighted
from synthplants.config.settings import setting
from synthplants.errors import ConfigError, suggest
from synthplants.staging.stage import Aim, Grow, Stage, Staged, view_of


def _named(raw: Any) -> Mapping[str, Any]:
    if not isinstance(raw, Mapping):
        raise ValueError("it is not a mapping")
    return raw


def _read_places(raw: Any) -> dict[str, Stage]:
    return {name: build(object, node, f"scene.places.{name}") for name, node in _named(raw).items()}


def _read_shares(raw: Any) -> Weighted:
    shares = {name: share for name, given in _named(raw).items() if (share := Bounds(0, 1e6).check(given))}
    if not shares:
        raise ValueError("no share is above 0")
    return Weighted(tuple(shares), tuple(accumulate(shares.values())))


@dataclass(frozen=True)
class Mixture:
    places: dict[str, Stage] = setting(_read_places, "name: a scene's settings", "The scenes to draw from")
    shares: Weighted = setting(_read_shares, "name: a weight of 0 or more", "How often each is drawn")

    def __post_init__(self) -> None:
        for name in self.shares.values:
            if name not in self.places:
                raise ConfigError(f"scene.shares.{name} is not in scene.places. {suggest(str(name), self.places)}")

    def choose_view(self, rng: np.random.Generator) -> str | None:
        return view_of(self._place(rng), rng)

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        return self._place(rng).stage(grow, aim, rng)

    def _place(self, rng: np.random.Generator) -> Stage:
        return self.places[self.shares.quantile(rng.random())]
