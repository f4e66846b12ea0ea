"""The default rosette."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from synthplants.config.distributions import Weighted
from synthplants.config.drawing import draw
from synthplants.core.plant import Plant, SpeciesFacts
from synthplants.plants.rosette.development import develop
from synthplants.plants.rosette.foliage import build_foliage
from synthplants.plants.rosette.settings import RosetteSettings


@dataclass(frozen=True)
class Rosette(RosetteSettings):
    FACTS = SpeciesFacts(age_setting="leaf_count", kinds=("leaf",), form="rosette")

    @property
    def species_names(self) -> tuple[str, ...]:
        """The presets that it may draw."""
        presets: Any = self.preset
        return presets.values if isinstance(presets, Weighted) else (presets.quantile(0),)

    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        drawn = draw(self, rng)
        return build_foliage(*develop(drawn, rng, progress), drawn, rng, detail)
