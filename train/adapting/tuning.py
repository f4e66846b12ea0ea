"""Fine-tunes a model on the fitted config and on the user's photographs."""

import copy
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path

from synthplants import __version__
from synthplants.inference.model import Model
from synthplants.pipeline import Pipeline
from synthplants.train.adapting.pictures import settings_of
from synthplants.train.checkpoint import load_checkpoint, save_checkpoint
from synthplants.train.fitting import Training
from synthplants.train.settings import FitSettings
from synthplants.train.tasks.labelled import LabelledImage

_BATCH_SIZE, _LEARNING_RATE = 12, 0.0008
_PHOTO_SHARE = 0.34
_CHECKPOINT_SECONDS = 20


def default_steps(model: Model) -> int:
    """About five minutes' worth on two cores."""
    if settings_of(model).backbone is not None:
        return 360
    return 1200 if model.takes_tiles else 600


def training_of(model: Model, pipeline: Pipeline, photos: Sequence[LabelledImage], steps: int, device: str) -> Training:
    """Of a copy of the model."""
    settings = FitSettings(
        model=model.architecture,
        target=model.target,
        steps=steps,
        batch_size=_BATCH_SIZE,
        reuse=4 if model.takes_tiles else 2,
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


def run_to_end(training: Training, checkpoint: Path, after_step: Callable[[int], None]) -> Model:
    """From the checkpoint, if an interrupted run left one."""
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
        after_step(done)

    return training.run(save_now_and_then, title=None)
