"""Fine-tunes a model on the fitted config and on the user's photographs."""

import copy
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from synthplants import __version__
from synthplants.inference.model import Model
from synthplants.pipeline import Pipeline
from synthplants.runtime.threads import thread_map
from synthplants.train.adapting.pictures import Picture, find, settings_of
from synthplants.train.checkpoint import load_checkpoint, save_checkpoint
from synthplants.train.fitting import Training
from synthplants.train.settings import FitSettings
from synthplants.train.tasks.labelled import LabelledImage

_BATCH_SIZE = 12
_LEARNING_RATE = 0.0008
_PHOTO_SHARE = 0.34
_USES_OF_A_PLANT = 2  # examples that are cut from one render
_USES_OF_A_TILE = 4
# Each of these takes about five minutes of two cores.
_STEPS_FOR_PLANTS = 600
_STEPS_FOR_TILES = 1200
_STEPS_WITH_A_BACKBONE = 360
_CHECKPOINT_SECONDS = 20
_PICTURES_FOR_A_THRESHOLD = 60
_HIGHEST_THRESHOLD = 0.5  # so that a tuned model may still find many organs that the starting one missed


def default_steps(model: Model) -> int:
    if settings_of(model).backbone is not None:
        return _STEPS_WITH_A_BACKBONE
    return _STEPS_FOR_TILES if model.takes_tiles else _STEPS_FOR_PLANTS


def training_of(model: Model, pipeline: Pipeline, photos: Sequence[LabelledImage], steps: int, device: str) -> Training:
    """Of a copy of the model."""
    settings = FitSettings(
        model=model.architecture,
        target=model.target,
        steps=steps,
        batch_size=_BATCH_SIZE,
        reuse=_USES_OF_A_TILE if model.takes_tiles else _USES_OF_A_PLANT,
        learning_rate=_LEARNING_RATE,
        device=device,
        precision="auto",
        workers=None,
        threads=None,
    )
    return Training(settings, pipeline, photos, _PHOTO_SHARE, replace(model, network=copy.deepcopy(model.network)))


def halfway_between(before: Model, after: Model) -> Model:
    """The mean of their weights. It keeps most of what a short fine-tuning gains, and restores what that forgets.

    Wortsman et al. (2022) call this weight-space ensembling.
    """
    earlier, network = before.network.state_dict(), copy.deepcopy(after.network)
    for name, tensor in network.state_dict().items():
        if tensor.is_floating_point():
            tensor.lerp_(earlier[name].to(tensor.device), 0.5)
    return replace(after, network=network)


def run_to_end(training: Training, checkpoint: Path, title: str) -> Model:
    """From the checkpoint, if an interrupted run left one. title: of the progress bar."""
    if checkpoint.exists():
        training.resume(load_checkpoint(checkpoint))
    saved = time.monotonic()

    def save_now_and_then(done: int) -> None:
        nonlocal saved
        if time.monotonic() - saved > _CHECKPOINT_SECONDS or done == training.settings.steps:
            save_checkpoint(
                checkpoint, training.model.network, training.optimizers, training.history, {}, "", __version__
            )
            saved = time.monotonic()

    return training.run(save_now_and_then, title=title)


def with_fitted_threshold(tuned: Model, pictures: Sequence[Picture]) -> Model:
    """Tuning on tiles raises all scores. pictures: with what the starting model found in them."""
    if not tuned.takes_tiles:
        return tuned
    settings, pictures = settings_of(tuned), pictures[:_PICTURES_FOR_A_THRESHOLD]
    found = thread_map(lambda picture: find(tuned, picture.image), pictures, tuned.network.device)
    before = [organ.score for picture in pictures for organ in picture.found.organs]
    after = [organ.score for own in found for organ in own.organs]
    return tuned.with_settings(replace(settings, min_score=raised_threshold(settings.least_score, before, after)))


def raised_threshold(threshold: float, before: Sequence[float], after: Sequence[float]) -> float:
    """That which passes as many of the scores `after` as this one does of those `before`, within limits."""
    passed = sum(score >= threshold for score in before)
    if len(after) <= passed or not passed:
        return threshold
    return max(round(min(float(np.sort(after)[-passed]), _HIGHEST_THRESHOLD), 3), threshold)
