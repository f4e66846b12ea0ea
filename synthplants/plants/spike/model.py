"""Grows one barley spike: from a genotype to its parameters, and from those to a plant."""

import copy
import math
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import compress
from statistics import NormalDist
from typing import Any

import numpy as np

from synthplants.config.distributions import Fixed, Weighted
from synthplants.config.drawing import draw
from synthplants.config.recording import note_used
from synthplants.config.settings import ByPreset, rules_of
from synthplants.core.plant import Plant, SpeciesFacts
from synthplants.errors import ConfigError
from synthplants.plants.ears.axis import PEDUNCLE_ID
from synthplants.plants.ears.on_stalk import EarShape, for_stalk
from synthplants.plants.spike.expression import Domain, Effect, express, read_effects
from synthplants.plants.spike.genetics import Genotype, Population, read_population
from synthplants.plants.spike.layout import describe, lay_out
from synthplants.plants.spike.on_stalk import ear_on_stalk
from synthplants.plants.spike.settings import AWNS, ROWS, SpikeSettings
from synthplants.plants.spike.surfaces import build_mesh

_WILD_TYPE = {"rows": "two", "deficiens": False, "awn": "long"}
_NOT_HERITABLE = ("correlation", "environment", "outcrossing")
_MOST_DRAWS = 5000
# Which of two hidden factors, crowding and organ size, each parameter follows, and in which direction.
_FACTORS = {
    "nodes": ("crowding", 1),
    "internode_mm": ("crowding", -1),
    "central_angle": ("crowding", 1),
    "lateral_angle": ("crowding", 1),
    "awn_angle": ("crowding", 1),
    "grain_mm": ("size", 1),
    "glume_mm": ("size", 1),
    "awn_mm": ("size", 1),
}
_REPORTED = (*_FACTORS, "triplet_angle", "glume_angle")
_NORMAL = NormalDist()


@dataclass(frozen=True)
class Spike(SpikeSettings):
    species_names = ("barley",)
    FACTS = SpeciesFacts(kinds=("node", "peduncle", "spikelet"), bearers=("node",), form="ear")
    KIND_ON_STALK = "ear"

    def __post_init__(self) -> None:
        """Refuse bad genetics, and each phenotype asked for that they cannot give, before anything is rendered."""
        self._individual(np.random.default_rng(0))
        for name in ("rows", "awn"):
            asked = getattr(self, name)
            if isinstance(asked, Weighted):
                for value in compress(asked.values, np.diff(asked.cumulative, prepend=0)):
                    alone: dict[str, Any] = {name: Fixed(value)}
                    replace(self, **alone)

    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        drawn, genotype = self._individual(rng)
        ear = lay_out(drawn, rng, progress)
        traits = {
            "species": "barley",
            "form": drawn.preset,
            "rows": drawn.rows,
            "awn": drawn.awn,
            "genotype": {name: "/".join(pair) for name, pair in genotype.items()},
            "environment": round(drawn.environment, 4),
            "ripeness": round(ear.ripeness, 4),
            "rachis_mm": round(drawn.nodes * drawn.internode_mm, 4),
            **{name: round(getattr(drawn, name), 4) for name in _REPORTED},
        }
        if drawn.awn == "hooded":
            traits["awn_mm"] = 0.0
        organs, tallies = describe(ear)
        return Plant(build_mesh(ear, drawn, detail), organs, traits, tallies, cut_stalk=PEDUNCLE_ID)

    def on_stalk(self, rng: np.random.Generator, ripeness: float, pixels_per_mm: float) -> EarShape:
        """See `EarModel`. Its sizes are drawn apart, with no `correlation`."""
        individual, _ = self._with_genes(self, vars(self) | _WILD_TYPE, rng)
        return ear_on_stalk(for_stalk(individual, ripeness), rng, pixels_per_mm)

    @cached_property
    def _population(self) -> Population:
        return read_population(self.population, self.loci, self.genotype, self.parents)

    @cached_property
    def _effects(self) -> tuple[Effect, ...]:
        domains: dict[str, Domain] = {"rows": ROWS, "deficiens": (True, False), "awn": AWNS}
        for name, rule in rules_of(type(self)).items():
            if rule.bounds and name not in _NOT_HERITABLE:
                domains[name] = rule.bounds
        return read_effects(self.effects, self._population.loci, domains)

    def _individual(self, rng: np.random.Generator) -> tuple[SpikeSettings, Genotype]:
        """Every parameter after the genes have acted, and the genotype."""
        drawn = draw(self, rng)
        return self._with_genes(drawn, vars(drawn) | self._correlated(drawn, rng) | _WILD_TYPE, rng)

    def _with_genes(
        self, drawn: SpikeSettings, wild_type: dict[str, Any], rng: np.random.Generator
    ) -> tuple[SpikeSettings, Genotype]:
        genes = np.random.default_rng(rng.integers(2**63))  # so that the rest of the ear is alike in any genotype
        rows = "deficiens" if drawn.deficiens and drawn.rows == "two" else drawn.rows
        asked = {"rows": rows, "deficiens": drawn.deficiens, "awn": drawn.awn}
        asked = {name: value for name, value in asked.items() if value is not None}
        for _ in range(_MOST_DRAWS):
            genotype = self._population.draw(genes, drawn.outcrossing)
            values = express(self._effects, genotype, wild_type, drawn.environment)
            if values["deficiens"] or values["rows"] == "deficiens":
                values.update(rows="deficiens", deficiens=True)
            if all(values[name] == value for name, value in asked.items()):
                individual = copy.copy(drawn)  # `replace` would check these values as if they were ranges
                vars(individual).update(values)
                return individual, genotype
        wanted = " with ".join(f"plant.{name}={str(value).lower()}" for name, value in asked.items())
        raise ConfigError(f"No genotype that plant.genotype and plant.population allow gives {wanted}.")

    def _correlated(self, drawn: SpikeSettings, rng: np.random.Generator) -> dict[str, float]:
        """Related parameters, drawn again through a Gaussian copula: each keeps its own range or fixed value."""
        hidden = {"crowding": rng.standard_normal(), "size": rng.standard_normal()}
        scores = rng.standard_normal(len(_FACTORS)).tolist()
        values = {}
        shared, own = math.sqrt(drawn.correlation), math.sqrt(1 - drawn.correlation)
        for (name, (factor, sign)), score in zip(_FACTORS.items(), scores, strict=True):
            value = getattr(self, name)
            if isinstance(value, ByPreset):
                value = value.values[drawn.preset]
            values[name] = value.quantile(_NORMAL.cdf(sign * shared * hidden[factor] + own * score))
        note_used(self, values)
        return values
