"""The complementation experiment of Han et al. (2010): can signals turn nts1116 into Bragg?"""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from synthplants.config.building import build
from synthplants.config.composition import compose
from synthplants.config.drawing import draw
from synthplants.errors import ConfigError
from synthplants.plants.soybean.autoregulation import run_signals
from synthplants.plants.soybean.model import Soybean, draw_individual
from synthplants.plants.soybean.tables import DAYS, GENOTYPES
from synthplants.runtime.progress import with_progress

RATES = (60, 160, 360)
RATIOS = (0.5, 1, 2)
HYPOTHESES = {"cotyledon-root": False, "cotyledon-shoot": True}  # whether cotyledons make SDI
SCORED_DAYS = (10, 16)
_GOOD = (0.8, 1.2)
_SETUP = ("plant=soybean", "plant.genotype=nts1116", "plant.variation=0")
_OPEN_SETTINGS = (
    "plant.variation",
    *(f"plant.signals.{name}" for name in ("response_mg", "emission_days", "unit_mm", "divisions")),
)


@dataclass(frozen=True)
class Outcome:
    """One setting of the signals, scored on one day. nodules: the mean over the plants."""

    q_rate: float
    sdi_rate: float
    ratio: float
    day: int
    hypothesis: str
    nodules: float

    @property
    def similarity(self) -> float:
        """0 for the mutant's number of nodules and 1 for the wild type's."""
        mutant, wild_type = _measured("nts1116", self.day), _measured("bragg", self.day)
        return (mutant - self.nodules) / (mutant - wild_type)

    @property
    def good(self) -> bool:
        return _GOOD[0] <= self.similarity <= _GOOD[1]


def run_experiment(overrides: Sequence[str] = (), plants: int = 10) -> list[Outcome]:
    """All 27 settings, on both days, under both hypotheses.

    overrides: such as "plant.signals.response_mg=300". plants: how many to average; they differ in where
    their laterals and nodules are.
    """
    if plants < 1:
        raise ConfigError(f"The experiment needs at least one plant, not {plants}.")
    for override in overrides:
        if override.partition("=")[0] not in _OPEN_SETTINGS:
            raise ConfigError(f"{override} is not the experiment's to change. Allowed: {', '.join(_OPEN_SETTINGS)}.")
    species: Soybean = build(object, compose("pipeline", [*_SETUP, *overrides])["plant"], "plant")
    runs = list(itertools.product(RATES, RATES, RATIOS, HYPOTHESES))
    totals = np.zeros((len(runs), len(SCORED_DAYS)))
    for rng in map(np.random.default_rng, with_progress("Growing plants", range(plants))):
        drawn = draw(species, rng)
        shoot, _, nodules = draw_individual(drawn, rng)
        has_appeared = nodules.appears <= np.array(SCORED_DAYS)[:, None]
        for total, (q_rate, sdi_rate, ratio, hypothesis) in zip(totals, runs, strict=True):
            signals = replace(
                drawn.signals, q_rate=q_rate, sdi_rate=sdi_rate, ratio=ratio, cotyledons=HYPOTHESES[hypothesis]
            )
            total += (has_appeared & run_signals(nodules, shoot, signals).formed).sum(axis=1)
    return [
        Outcome(q_rate, sdi_rate, ratio, day, hypothesis, count)
        for (q_rate, sdi_rate, ratio, hypothesis), counts in zip(runs, (totals / plants).tolist(), strict=True)
        for day, count in zip(SCORED_DAYS, counts, strict=True)
    ]


def _measured(genotype: str, day: int) -> float:
    tables = GENOTYPES[genotype]
    return sum(row[DAYS.index(day)] for row in tables.primary_nodules + tables.lateral_nodules)
