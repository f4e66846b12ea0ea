"""Which counters each seed trains, and their names in results.json."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

MAIN_CONFIG = ""  # the name of the run's own synthetic config; further ones are named by the user
_TITLES = {"real": "real", "synthetic": "synthetic{config}", "mixed": "real + synthetic{config}"}


@dataclass(frozen=True)
class TrainingSet:
    """What one counter learns from.

    config: the name of its synthetic config. real_size: how many of the training photographs; None for all.
    """

    images: Literal["real", "synthetic", "mixed"]
    config: str = MAIN_CONFIG
    real_size: int | None = None

    @property
    def name(self) -> str:
        """Such as real, synthetic_S1 or mixed@20."""
        config = f"_{self.config}" if self.config else ""
        return f"{self.images}{config}" + ("" if self.real_size is None else f"@{self.real_size}")

    @property
    def title(self) -> str:
        """Such as real, synthetic (S1) or 20 real + synthetic."""
        title = _TITLES[self.images].format(config=f" ({self.config})" if self.config else "")
        return title if self.real_size is None else f"{self.real_size} {title}"


def training_sets(further_configs: Iterable[str], real_sizes: Iterable[int]) -> list[TrainingSet]:
    """In the order of training. A config's synthetic counter comes before its mixed ones, which may need it."""
    sets = [TrainingSet("real")]
    for config in (MAIN_CONFIG, *further_configs):
        sets += [TrainingSet("synthetic", config), TrainingSet("mixed", config)]
    for size in real_sizes:
        sets += [TrainingSet("real", real_size=size), TrainingSet("mixed", real_size=size)]
    return sets


def whole_sets(results: Mapping[str, Any]) -> list[TrainingSet]:
    """Those of the results that are not points of the learning curve."""
    return training_sets(results["synthetic_configs"], ())
