"""The settings of `synthplants benchmark` and of `compare`, beside the pipeline's and the training loop's."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from synthplants.config.distributions import Bounds
from synthplants.config.settings import constant, setting, text
from synthplants.errors import ConfigError

_REAL_SIZE = Bounds(1, 10**9, integer=True)
_CONFIG_NAME = re.compile(r"[A-Za-z0-9][A-Za-z0-9_-]{0,39}")  # it becomes part of a plot's file name


def _as_list(raw: Any) -> Sequence[Any]:
    return raw if isinstance(raw, list | tuple) else [] if raw is None else [raw]


def _parse_sizes(raw: Any) -> tuple[int, ...]:
    return tuple(sorted({_REAL_SIZE.check(size) for size in _as_list(raw)}))


def _parse_configs(raw: Any) -> dict[str, tuple[str, ...]]:
    if not isinstance(raw, Mapping):
        raise ValueError("it is not a mapping")
    for name, overrides in raw.items():
        if not _CONFIG_NAME.fullmatch(str(name)):
            raise ValueError(f"the name {name} is not up to 40 letters, digits, _ and -")
        if not _as_list(overrides) or not all(isinstance(line, str) for line in _as_list(overrides)):
            raise ValueError(f"{name} is not a list of KEY=VALUE")
    if len({str(name).casefold() for name in raw}) < len(raw):
        raise ValueError("two names differ only in case")
    return {str(name): tuple(_as_list(overrides)) for name, overrides in raw.items()}


@dataclass(frozen=True)
class ExperimentSettings:
    """What `benchmark` and `compare` share."""

    real: str | None = text("A folder of labelled photographs to train and test on. Required", optional=True)
    labels: str | None = text("Its table of counts, if that is not found by itself", optional=True)
    column: str | None = text("That table's column of counts, if it is not clear", optional=True, default=None)
    group: str | None = text(
        "Which plant a photograph is of: a column of the table, or a regular expression on its name", optional=True
    )
    shifted: str | None = text("A second labelled folder, only tested on: dataset shift", optional=True)
    shifted_labels: str | None = text("Its table of counts, if that is not found by itself", optional=True)
    shifted_column: str | None = text("That table's column of counts, if it is not clear", optional=True, default=None)
    out: str | None = text("The folder for tables and plots; null writes nothing", optional=True)
    seeds: int = constant(1, 100, "Repeats, each with its own split, first weights and synthetic images", integer=True)
    test_share: float = constant(0.01, 0.99, "The share of the plants that each seed holds out")
    synthetic_test: int = constant(1, 10_000, "Held-out synthetic images to test on", integer=True)
    real_sizes: tuple[int, ...] = setting(
        _parse_sizes,
        "a list of whole numbers from 1, such as [5,20,80]",
        "Numbers of photographs to train on as well, which give a learning curve",
        default=[],
    )
    synthetic: Mapping[str, tuple[str, ...]] = setting(
        _parse_configs,
        'names with lists of overrides, such as +synthetic.young=["plant.leaf_count=[2,6]"]',
        "Further synthetic configs to compare. Each one's overrides are added to those of the run",
        default={},
    )

    def __post_init__(self) -> None:
        if self.real is None:
            raise ConfigError("real is not set. Name a folder of labelled photographs: real=FOLDER.")
        if (self.shifted_labels or self.shifted_column) and self.shifted is None:
            raise ConfigError("shifted_labels or shifted_column is set but shifted is not. Set shifted=FOLDER.")


@dataclass(frozen=True)
class BenchmarkSettings(ExperimentSettings):
    out: str = text("The folder for tables and plots. The same command resumes a benchmark that stopped")
    real_share: float = constant(0.01, 0.99, "The photographs' share of each batch in mixed training")


@dataclass(frozen=True)
class CompareSettings(ExperimentSettings):
    target: str = text("The kind of organ to count, such as leaf, spikelet, nodule or fruit")
    fixed_set: int = constant(1, 10**9, "The length of the synthetic dataset", integer=True)
    targets: tuple[str, ...] = setting(
        lambda raw: tuple(map(str, _as_list(raw))), "a list such as [instances]", "Further labels in the items"
    )
