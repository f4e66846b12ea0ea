"""Divides a dataset's plants into train, val and test."""

from collections import Counter
from dataclasses import dataclass

import numpy as np

from synthplants.config.settings import constant
from synthplants.datasets.storage.reader import SPLITS
from synthplants.errors import ConfigError
from synthplants.pipeline import Pipeline

_GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio
_FLOAT_BITS = 53  # that a float holds exactly, so a place never rounds up to 1
_ROUNDS_AT_ONCE = 1 << 20


@dataclass(frozen=True)
class Splits:
    """Each source of a mix is divided by itself, and in whole rounds of its cycles, so all splits have one balance.

    Without cycles a round is one plant.
    """

    val: float = constant(0, 1, "Share of the plants that are for validation")
    test: float = constant(0, 1, "Share of the plants that are for testing; the rest are for training")

    def __post_init__(self) -> None:
        if self.val + self.test > 1:
            raise ConfigError(f"splits.val={self.val} and splits.test={self.test} must add up to 1 at most.")

    def of_sample(self, pipeline: Pipeline, index: int) -> str:
        slot = pipeline.schedule.slot(index)
        return self.of(slot.number // pipeline.round_length(slot.source))

    def of(self, round_number: int) -> str:
        return SPLITS[self._places(np.array([round_number], np.uint64))[0]]

    def count_plants(self, pipeline: Pipeline, n: int) -> dict[str, int]:
        """The plants in each split of a dataset of n samples."""
        plants = Counter(dict.fromkeys(SPLITS, 0))
        schedule = pipeline.schedule
        for source, count in schedule.plants_by_source(schedule.slot(n - 1).plant_index + 1).items():
            length = pipeline.round_length(source)
            rounds, in_last_round = divmod(count, length)
            for start in range(0, rounds, _ROUNDS_AT_ONCE):
                places = self._places(np.arange(start, min(start + _ROUNDS_AT_ONCE, rounds), dtype=np.uint64))
                for split, whole_rounds in zip(SPLITS, np.bincount(places, minlength=3).tolist(), strict=True):
                    plants[split] += whole_rounds * length
            plants[self.of(rounds)] += in_last_round
        return dict(plants)

    def wanted(self) -> list[str]:
        """The splits that have a share."""
        shares = 1 - (self.val + self.test), self.val, self.test
        return [split for split, share in zip(SPLITS, shares, strict=True) if share > 0]

    def _places(self, rounds: np.ndarray) -> np.ndarray:
        """Each round's split, as its place in SPLITS.

        Steps of the golden ratio keep the shares true at every n, and a round's split never depends on n.
        """
        place = (rounds * _GOLDEN >> np.uint64(64 - _FLOAT_BITS)) / 2**_FLOAT_BITS
        return (place >= 1 - self.test - self.val).astype(int) + (place >= 1 - self.test)
