"""Trains and tests our own networks, for `synthplants benchmark`."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from synthplants.datasets.photos import LabelledPhoto, labelled_photos, read_photo
from synthplants.inference.model import Model, choose_device
from synthplants.inference.predicting import predict
from synthplants.inference.scoring import Prediction, has_true_boxes, score_predictions
from synthplants.pipeline import Pipeline
from synthplants.runtime.progress import with_progress
from synthplants.train.batches import Samples
from synthplants.train.benchmark.counters import MAIN_CONFIG, TrainingSet
from synthplants.train.benchmark.experiments import Config, Experiments, WithOverrides, further_configs
from synthplants.train.benchmark.settings import BenchmarkSettings
from synthplants.train.benchmark.summary import ORGAN_METRICS
from synthplants.train.fitting import Training
from synthplants.train.photos import load_photos
from synthplants.train.settings import split_config
from synthplants.train.tasks.labelled import LabelledImage
from synthplants.train.validation import find_in_synthetic


def network_experiments(config: Config, with_overrides: WithOverrides) -> Experiments:
    """From a resolved `benchmark` config. Whatever is wrong with it shows here, before any training."""
    _, fit, settings = split_config(config, BenchmarkSettings)
    choose_device(fit.device)
    further = further_configs(settings, config, with_overrides, lambda own: split_config(own, BenchmarkSettings))
    photos = labelled_photos(str(settings.real), settings.labels, kind=fit.target, column=settings.column)
    shifted = (
        labelled_photos(settings.shifted, settings.shifted_labels, kind=fit.target, column=settings.shifted_column)
        if settings.shifted
        else []
    )
    trainer = _NetworkTrainer({MAIN_CONFIG: config, **further}, photos)
    return Experiments(settings, config, further, trainer, photos, shifted)


@dataclass(frozen=True, eq=False)
class _TrainedNetwork:
    model: Model
    samples: Mapping[str, Samples]

    def on_photos(self, photos: Sequence[LabelledPhoto]) -> tuple[list[int], dict[str, Any]]:
        counts = []

        def predictions() -> Iterator[tuple[LabelledPhoto, Prediction]]:
            for photo in with_progress("Testing", photos):
                prediction = predict(self.model, read_photo(photo.path), for_boxes=has_true_boxes(photo))
                counts.append(prediction.count)
                yield photo, prediction

        scores = score_predictions(predictions())
        return counts, {key: scores[key] for key in ORGAN_METRICS if key in scores}

    def on_synthetic(self, config: str, indices: range) -> tuple[list[int], list[int]]:
        predicted, true = [], []
        for index in with_progress("Testing", indices):
            labelled = self.samples[config][index]
            predicted.append(find_in_synthetic(self.model, labelled).count)
            true.append(labelled.count)
        return predicted, true


class _NetworkTrainer:
    def __init__(self, configs: Mapping[str, Config], photos: Sequence[LabelledPhoto]) -> None:
        parts = {name: split_config(config, BenchmarkSettings) for name, config in configs.items()}
        _, main_fit, settings = parts[MAIN_CONFIG]
        self._architecture, self._real_share = main_fit.model, settings.real_share
        self._fits = {name: replace(fit, model=main_fit.model) for name, (_, fit, _) in parts.items()}
        self._samples = {name: Samples(pipeline, main_fit.target) for name, (pipeline, _, _) in parts.items()}
        self._images = dict(zip(photos, load_photos(photos, main_fit.model), strict=True))
        self._synthetic_models: dict[str, Model] = {}  # by config, of the seed that is being trained

    def train(self, on: TrainingSet, photos: Sequence[LabelledPhoto], seed: int, title: str) -> _TrainedNetwork:
        fit = self._fits[on.config]
        pipeline = Pipeline.from_config({**self._samples[on.config].pipeline.config, "seed": seed})
        if on.images == "mixed":
            images = [self._with_plant_box(photo, on.config) for photo in photos]
            photo_share = min(self._real_share, (fit.batch_size - 1) / fit.batch_size)  # leaves a synthetic row
        else:
            images, photo_share = [self._images[photo] for photo in photos], 1.0
        model = Training(fit, pipeline, images, photo_share).run(title=title)
        if on.images == "synthetic":
            self._synthetic_models[on.config] = model
        return _TrainedNetwork(model, self._samples)

    def _with_plant_box(self, photo: LabelledPhoto, config: str) -> LabelledImage:
        """A mixed counter learns from synthetic masks to crop round the plant, so its photographs need that box too.

        Where no mask gives the box, the counter that was trained on synthetic images alone finds it.
        """
        if self._images[photo].instances is not None:
            return self._images[photo]
        return load_photos([photo], self._architecture, self._synthetic_models[config], warn=False)[0]
