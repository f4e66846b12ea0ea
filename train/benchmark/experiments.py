"""One seed of a comparison: splits the photographs, trains each counter, and tests it on every set."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np

from synthplants.config.comparing import changes
from synthplants.datasets.photos import LabelledPhoto, read_photo
from synthplants.errors import ConfigError
from synthplants.inference.metrics import median_count
from synthplants.pipeline import KEYS
from synthplants.train.batches import HELD_OUT
from synthplants.train.benchmark.counters import MAIN_CONFIG, TrainingSet, training_sets
from synthplants.train.benchmark.settings import ExperimentSettings
from synthplants.train.benchmark.splits import held_out, nested_subsets, plants_of

Config = Mapping[str, Any]
# Gives the run's config with some more overrides, which come after the user's own.
WithOverrides = Callable[[Sequence[str]], Config]
# All counters of a seed share its first weights and its image size, so that only their synthetic images differ.
_FREE_IN_A_FURTHER_CONFIG = {*KEYS, "fixed_set", "reuse"} - {"seed", "size"}


class TrainedCounter(Protocol):
    def on_photos(self, photos: Sequence[LabelledPhoto]) -> tuple[list[int], dict[str, Any]]:
        """The predicted counts, and the scores of masks, boxes or points where there are any."""

    def on_synthetic(self, config: str, indices: range) -> tuple[list[int], list[int]]:
        """The predicted and the true counts of these samples of a named config."""


class Trainer(Protocol):
    def train(self, on: TrainingSet, photos: Sequence[LabelledPhoto], seed: int, title: str) -> TrainedCounter:
        """A new counter. photos: none for a synthetic one. title: for a progress bar."""


@dataclass(frozen=True, eq=False)
class Experiments:
    """config: the run's, resolved. further_configs: the same for each name under `synthetic`.

    Making one checks the splits and the shifted photographs, so that a mistake shows before any training.
    """

    settings: ExperimentSettings
    config: Config
    further_configs: Mapping[str, Config]
    trainer: Trainer
    photos: Sequence[LabelledPhoto]
    shifted: Sequence[LabelledPhoto]

    def __post_init__(self) -> None:
        for repeat in range(self.settings.seeds):
            self._split(repeat)
        trained_on = {photo.path.resolve() for photo in self.photos}
        for photo in self.shifted:
            if photo.path.resolve() in trained_on:
                raise ConfigError(
                    f"shifted: {photo.path} is in real too. Allowed: photographs that are not trained on."
                )
            read_photo(photo.path)

    @property
    def plants(self) -> list[str]:
        """One for each of `photos`."""
        return plants_of(self.photos, self.settings.group)

    def run(self, repeat: int) -> dict[str, Any]:
        """A seed's split, and on each test set the true counts and those of each counter, as plain JSON values."""
        seed = (self.config["seed"] + repeat) % 2**63
        training_photos, test_photos = self._split(repeat)
        photo_tests = {"held_out": test_photos, **({"shifted": self.shifted} if self.shifted else {})}
        tests: dict[str, Any] = {
            name: {"images": [p.name for p in photos], "true": [p.count for p in photos], "predicted": {}, "organs": {}}
            for name, photos in photo_tests.items()
        }
        for on in training_sets(self.further_configs, self.settings.real_sizes):
            title = f"Seed {repeat + 1} of {self.settings.seeds}, {on.title}"
            photos = [] if on.images == "synthetic" else training_photos[on.real_size]
            # Each counter is tested at once: a user's `fit` may train the same network object again for the next.
            counter = self.trainer.train(on, photos, seed, title)
            for name, tested in photo_tests.items():
                tests[name]["predicted"][on.name], tests[name]["organs"][on.name] = counter.on_photos(tested)
            if on.real_size is None:
                self._test_on_synthetic(counter, on.name, tests)
        names = {size: [photo.name for photo in photos] for size, photos in training_photos.items()}
        return {
            "seed": seed,
            "trained_on": names[None],
            "subsets": {str(size): names[size] for size in self.settings.real_sizes},
            "training_median": median_count([photo.count for photo in training_photos[None]]),
            "tests": tests,
        }

    def _split(self, repeat: int) -> tuple[dict[int | None, list[LabelledPhoto]], list[LabelledPhoto]]:
        """The photographs to train on, for each of `real_sizes` and under None in full; and those to test on."""
        in_test = held_out(self.plants, self.settings.test_share, self.config["seed"], repeat)
        train, test = np.flatnonzero(~in_test).tolist(), np.flatnonzero(in_test).tolist()
        subsets = nested_subsets(train, self.settings.real_sizes, self.config["seed"], repeat)
        by_size = {size: [self.photos[k] for k in rows] for size, rows in [(None, train), *subsets.items()]}
        return by_size, [self.photos[k] for k in test]

    def _test_on_synthetic(self, counter: TrainedCounter, name: str, tests: dict[str, Any]) -> None:
        """Adds the counter's answers to `tests`. Each config has a test set, which is named as its counter is."""
        indices = range(HELD_OUT, HELD_OUT + self.settings.synthetic_test)
        for config in (MAIN_CONFIG, *self.further_configs):
            predicted, true = counter.on_synthetic(config, indices)
            empty = {"images": [*map(str, indices)], "true": true, "predicted": {}}
            tests.setdefault(TrainingSet("synthetic", config).name, empty)["predicted"][name] = predicted


def further_configs(
    settings: ExperimentSettings, config: Config, with_overrides: WithOverrides, check: Callable[[Config], object]
) -> dict[str, Config]:
    """The resolved config for each name under `synthetic`. check: raises ConfigError for one that cannot be used."""
    configs = {}
    for name, overrides in settings.synthetic.items():
        try:
            configs[name] = with_overrides(overrides)
            _refuse_other_changes(config, configs[name], _FREE_IN_A_FURTHER_CONFIG)
            check(configs[name])
        except ConfigError as error:
            raise ConfigError(f"synthetic.{name}: {error}") from None
    return configs


def _refuse_other_changes(config: Config, further: Config, free: Collection[str]) -> None:
    changed = [change.key for change in changes(config, further, free)]
    if changed:
        raise ConfigError(
            f"{changed[0]} is the same for all counters of a run. Allowed: settings of the synthetic images, "
            "such as plant, scene and camera."
        )
