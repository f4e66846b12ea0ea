"""`compare`: the experiments of `synthplants benchmark`, with a counter that the user trains."""

import copy
import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np
import torch

from synthplants.config.building import build
from synthplants.config.composition import Folder, Overrides, compose
from synthplants.datasets.items import Item, ItemMaker
from synthplants.datasets.photos import LabelledPhoto, read_photo
from synthplants.datasets.photos.dataset import PhotoDataset
from synthplants.datasets.synthetic import SyntheticDataset
from synthplants.errors import ConfigError, SynthplantsError, suggest
from synthplants.pipeline import KEYS, Pipeline
from synthplants.runtime.progress import one_job, with_progress
from synthplants.train.benchmark.counters import MAIN_CONFIG, TrainingSet
from synthplants.train.benchmark.experiments import Config, Experiments, further_configs
from synthplants.train.benchmark.run import prepare
from synthplants.train.benchmark.settings import CompareSettings
from synthplants.train.users_counter import CountImages, as_lines, counts_in, name_of

Fit = Callable[[PhotoDataset | None, SyntheticDataset | None], CountImages]
_TEST_BATCH = 32  # images that a counter is given at once
_PATHS = ("real", "labels", "shifted", "shifted_labels", "out")


def compare(
    fit: Fit,
    real: Folder,
    overrides: Overrides = (),
    *,
    real_sizes: Iterable[int] | None = None,
    seeds: int = 3,
    group: str | None = None,
    out: Folder | None = None,
) -> dict[str, Any]:
    """Trains your counter on real, synthetic and mixed images, and returns what results.json holds.

    fit: called as `fit(real, synthetic)` with a `PhotoDataset` and a `SyntheticDataset`, either of which may be
    None. Their items have `image` and `count`. It trains a new counter, and returns a function from a batch of
    images, float32 (B, 3, H, W) from 0 to 1, to their B counts, which are then rounded. torch's CPU generator is
    seeded for it. real: a folder of labelled photographs. overrides: the pipeline's, and those in conf/compare.yaml,
    such as target, test_share, labels, shifted, and fixed_set, which is the synthetic dataset's length.
    real_sizes: numbers of photographs for a learning curve. group: the column, or the regular expression on a
    file's name, that tells its plant. out: a folder for the report, from which the same call resumes.
    """
    if not callable(fit):
        raise ConfigError(f"fit is a {type(fit).__name__}. Allowed: a function fit(real, synthetic).")
    if not isinstance(real, str | os.PathLike):
        raise ConfigError(f"real is a {type(real).__name__}. Allowed: the path of a folder of labelled photographs.")
    sizes = list(real_sizes) if isinstance(real_sizes, Iterable) else real_sizes
    arguments = {
        "real": os.fspath(real),
        "real_sizes": [] if sizes is None else np.asarray(sizes).tolist(),  # NumPy's numbers become Python's
        "seeds": np.asarray(seeds).tolist(),
        "group": group,
        "out": None if out is None else os.fspath(out),
    }

    def with_overrides(further: Sequence[str]) -> Config:
        if further and isinstance(overrides, Mapping):
            raise ConfigError("further configs need the run's overrides as a list of KEY=VALUE, not as a dict.")
        return _composed([*overrides, *further] if further else overrides, arguments)

    config = with_overrides(())
    settings = _settings_of(config)
    _check_target(config)
    further = further_configs(settings, config, with_overrides, _check_target)
    trainer = _FitTrainer(fit, {MAIN_CONFIG: config, **further})
    shifted = [] if trainer.shifted is None else trainer.shifted.photos
    experiments = Experiments(settings, config, further, trainer, trainer.real.photos, shifted)
    with one_job():
        return prepare(experiments, as_lines(overrides), name_of(fit)).run()


def _composed(overrides: Overrides, arguments: Mapping[str, Any]) -> Config:
    for key in (line.partition("=")[0].lstrip("+") for line in map(str, overrides)):
        if key in arguments:
            raise ConfigError(f"{key} is an argument of compare, and not one of its overrides.")
    config = {**compose("compare", overrides), **arguments}
    return config | {key: os.path.expanduser(config[key]) for key in _PATHS if isinstance(config[key], str)}


def _settings_of(config: Config) -> CompareSettings:
    return build(CompareSettings, {key: value for key, value in config.items() if key not in KEYS})


def _pipeline_of(config: Config) -> Pipeline:
    return Pipeline.from_config({key: config[key] for key in KEYS if key in config})


def _check_target(config: Config) -> None:
    target = _settings_of(config).target
    for kinds in _pipeline_of(config).kinds_by_source.values():
        if target not in kinds:
            raise ConfigError(f"target={target} is not a kind that this plant has. {suggest(target, kinds)}")


def _synthetic_dataset(config: Config) -> SyntheticDataset:
    settings = _settings_of(config)
    pipeline = {key: config[key] for key in KEYS if key in config}
    dataset = SyntheticDataset(pipeline, settings.fixed_set, targets=settings.targets, kinds=[settings.target])
    dataset[0]  # a setting that fails only when it is drawn is refused before any training
    return dataset


def _with_seed(dataset: SyntheticDataset, seed: int) -> SyntheticDataset:
    other = copy.copy(dataset)
    other.pipeline = Pipeline.from_config({**dataset.pipeline.config, "seed": seed})
    return other


def _subset(dataset: PhotoDataset, photos: Sequence[LabelledPhoto]) -> PhotoDataset:
    """Unlike torch's `Subset`, this keeps `photos`, and does not hold the photographs that are tested on."""
    subset = copy.copy(dataset)
    subset.photos = list(photos)
    return subset


class _FitTrainer:
    """real, shifted: all the photographs, at the size of the synthetic images. synthetic: a dataset for each config."""

    def __init__(self, fit: Fit, configs: Mapping[str, Config]) -> None:
        settings, size = _settings_of(configs[MAIN_CONFIG]), configs[MAIN_CONFIG]["size"]
        self._fit, self.target = fit, settings.target
        self.real = PhotoDataset(
            str(settings.real),
            settings.labels,
            size=size,
            targets=settings.targets,
            kind=settings.target,
            column=settings.column,
        )
        for photo in with_progress("Reading the photographs", self.real.photos):
            read_photo(photo.path)  # a damaged file is refused before any training
        self.shifted = None
        if settings.shifted is not None:
            self.shifted = PhotoDataset(
                settings.shifted,
                settings.shifted_labels,
                size=size,
                kind=settings.target,
                column=settings.shifted_column,
            )
        self.synthetic = {name: _synthetic_dataset(config) for name, config in configs.items()}

    def train(self, on: TrainingSet, photos: Sequence[LabelledPhoto], seed: int, title: str) -> "_FittedCounter":
        real = _subset(self.real, photos) if photos else None
        synthetic = None if on.images == "real" else _with_seed(self.synthetic[on.config], seed)
        # The seed gives first weights and shuffling, so a resumed run repeats. The user's generator is put back.
        with torch.random.fork_rng(devices=[]):
            torch.default_generator.manual_seed(seed)
            count_images = self._fit(real, synthetic)
        if not callable(count_images):
            raise SynthplantsError(
                f"fit returned a {type(count_images).__name__} ({title}). "
                "It must return a function from a batch of images to their counts."
            )
        return _FittedCounter(count_images, self, title)


@dataclass(frozen=True, eq=False)
class _FittedCounter:
    count_images: CountImages
    trainer: _FitTrainer
    title: str

    def on_photos(self, photos: Sequence[LabelledPhoto]) -> tuple[list[int], dict[str, Any]]:
        shifted = self.trainer.shifted
        dataset = _subset(shifted if shifted is not None and photos[0] in shifted.photos else self.trainer.real, photos)
        return self._predicted_and_true(dataset[k] for k in with_progress("Testing", range(len(dataset))))[0], {}

    def on_synthetic(self, config: str, indices: range) -> tuple[list[int], list[int]]:
        pipeline, make_item = self.trainer.synthetic[config].pipeline, ItemMaker(kinds=[self.trainer.target])
        return self._predicted_and_true(
            make_item(pipeline.sample(index)) for index in with_progress("Testing", indices)
        )

    def _predicted_and_true(self, items: Iterable[Item]) -> tuple[list[int], list[int]]:
        predicted: list[int] = []
        true: list[int] = []
        remaining = iter(items)
        while batch := list(islice(remaining, _TEST_BATCH)):
            with torch.no_grad():
                answer = self.count_images(torch.stack([item["image"] for item in batch]))
            predicted += [
                round(count) for count in counts_in(answer, len(batch), f"The counter that fit returned ({self.title})")
            ]
            true += [int(item["count"]) for item in batch]
        return predicted, true
