"""Trains the three counters of one seed and tests each on every set."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.datasets.photos import LabelledPhoto, labelled_photos, read_photo
from synthplants.errors import ConfigError
from synthplants.inference.metrics import median_count
from synthplants.inference.model import Model, choose_device
from synthplants.inference.predicting import predict
from synthplants.inference.scoring import Prediction, score_predictions
from synthplants.pipeline import Pipeline
from synthplants.train.batches import HELD_OUT, Samples
from synthplants.train.benchmark.settings import BenchmarkSettings
from synthplants.train.benchmark.splits import held_out, plants_of
from synthplants.train.benchmark.summary import ORGAN_METRICS
from synthplants.train.fitting import Training
from synthplants.train.photos import load_photos
from synthplants.train.settings import FitSettings, split_config
from synthplants.train.tasks.labelled import LabelledImage
from synthplants.train.validation import find_in_synthetic


@dataclass(frozen=True, eq=False)
class Experiments:
    """Checked and loaded. pictures, plants: one for each of `photos`."""

    settings: BenchmarkSettings
    fit: FitSettings
    pipeline: Pipeline
    photos: list[LabelledPhoto]
    pictures: list[LabelledImage]
    plants: list[str]
    shifted: list[LabelledPhoto]

    def run(self, repeat: int) -> dict[str, Any]:
        """A seed's split, and on each test set the true counts and those of each counter, as plain JSON values."""
        config = self.pipeline.config
        in_test = held_out(self.plants, self.settings.test_share, config["seed"], repeat)
        train, test = np.flatnonzero(~in_test).tolist(), np.flatnonzero(in_test).tolist()
        pipeline = Pipeline.from_config({**config, "seed": (config["seed"] + repeat) % 2**63})

        def trained(name: str, pictures: Sequence[LabelledImage], photo_share: float) -> Model:
            title = f"Seed {repeat + 1} of {self.settings.seeds}, {name}"
            return Training(self.fit, pipeline, pictures, photo_share).run(title=title)

        counters = {"real": trained("real", [self.pictures[k] for k in train], 1.0)}
        counters["synthetic"] = trained("synthetic", [], 0.0)
        # The mixed counter learns to crop from synthetic masks, so photographs without one are cropped for it.
        placed = [
            load_photos([self.photos[k]], self.fit.model, counters["synthetic"])[0]
            if self.pictures[k].instances is None
            else self.pictures[k]
            for k in train
        ]
        size = self.fit.batch_size
        counters["mixed"] = trained("mixed", placed, min(self.settings.real_share, (size - 1) / size))
        tests = {"held_out": _test_on_photos(counters, [self.photos[k] for k in test])}
        if self.shifted:
            tests["shifted"] = _test_on_photos(counters, self.shifted)
        tests["synthetic"] = self._test_on_synthetic(counters)
        return {
            "seed": pipeline.config["seed"],
            "trained_on": [self.photos[k].name for k in train],
            "training_median": median_count([self.photos[k].count for k in train]),
            "tests": tests,
        }

    def _test_on_synthetic(self, counters: Mapping[str, Model]) -> dict[str, Any]:
        samples, indices = (
            Samples(self.pipeline, self.fit.target),
            range(HELD_OUT, HELD_OUT + self.settings.synthetic_test),
        )
        true = []
        predicted: dict[str, list[int]] = {name: [] for name in counters}
        for labelled in map(samples.__getitem__, indices):
            true.append(labelled.count)
            for name, model in counters.items():
                predicted[name].append(find_in_synthetic(model, labelled).count)
        return {"images": [*map(str, indices)], "true": true, "predicted": predicted}


def load_experiments(config: Mapping[str, Any]) -> Experiments:
    """From a resolved `benchmark` config. Whatever is wrong with it shows here, before any training."""
    pipeline, fit, settings = split_config(config, BenchmarkSettings)
    choose_device(fit.device)
    photos = labelled_photos(str(settings.real), settings.labels, kind=fit.target, column=settings.column)
    plants = plants_of(photos, settings.group)
    held_out(plants, settings.test_share, 0, 0)
    shifted = (
        labelled_photos(settings.shifted, settings.shifted_labels, kind=fit.target, column=settings.shifted_column)
        if settings.shifted
        else []
    )
    trained_on: set[Path] = {photo.path.resolve() for photo in photos}
    for photo in shifted:
        if photo.path.resolve() in trained_on:
            raise ConfigError(f"shifted: {photo.path} is in real too. Allowed: photographs that are not trained on.")
        read_photo(photo.path)
    return Experiments(settings, fit, pipeline, photos, load_photos(photos, fit.model), plants, shifted)


def _test_on_photos(counters: Mapping[str, Model], photos: Sequence[LabelledPhoto]) -> dict[str, Any]:
    """Each counter's counts, and under `organs` its scores of masks, boxes or points where there are any."""
    predicted: dict[str, list[int]] = {name: [] for name in counters}

    def results(name: str) -> Iterator[tuple[LabelledPhoto, Prediction]]:
        for photo in photos:
            prediction = predict(counters[name], read_photo(photo.path), for_boxes=photo.marks is not None)
            predicted[name].append(prediction.count)
            yield photo, prediction

    scores = {name: score_predictions(results(name)) for name in counters}
    organs = {name: {key: own[key] for key in ORGAN_METRICS if key in own} for name, own in scores.items()}
    true = [photo.count for photo in photos]
    return {"images": [photo.name for photo in photos], "true": true, "predicted": predicted, "organs": organs}
