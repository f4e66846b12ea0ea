"""`synthplants train`: a training run in a folder, with checkpoints, weights and a loss plot."""

import json
import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from synthplants import __version__
from synthplants.datasets.photos import labelled_photos
from synthplants.errors import ConfigError
from synthplants.inference.metrics import symmetric_best_dice
from synthplants.inference.model import WEIGHTS_NAME, Model, load_model, save_model
from synthplants.inference.models.instances import Instances
from synthplants.inference.results import Segmentation
from synthplants.runtime.files import is_draft, replacing
from synthplants.runtime.progress import with_progress
from synthplants.train.batches import HELD_OUT
from synthplants.train.checkpoint import Checkpoint, load_checkpoint, save_checkpoint
from synthplants.train.experience import with_experience
from synthplants.train.fitting import Training
from synthplants.train.photos import load_photos
from synthplants.train.resuming import differences, photos_checksum, with_stored_recipe
from synthplants.train.settings import RunSettings, split_config
from synthplants.train.validation import find_in_synthetic

CHECKPOINT_NAME, PLOT_NAME = "checkpoint.safetensors", "loss.png"
_FREE_TO_CHANGE = ("out", "device", "precision", "workers", "threads", "checkpoint_every", "validation", "steps")
_log = logging.getLogger("synthplants")


@dataclass(frozen=True, eq=False)
class TrainingRun:
    """A run that has been checked and has written nothing yet."""

    settings: RunSettings
    training: Training
    recipe: dict[str, Any]
    photos_checksum: str
    begun_by: str

    def train(self) -> Model:
        out = Path(self.settings.out)
        try:
            out.mkdir(parents=True, exist_ok=True)
            (out / PLOT_NAME).touch()
        except OSError as error:
            raise ConfigError(f"out={out} cannot be written: {error.strerror}. Choose another folder.") from None
        training = self.training
        training.run(lambda done: None if done % self.settings.checkpoint_every else self._save(training.model))
        model = with_experience(training.model, training.batches, len(training.history) * training.settings.batch_size)
        self._save(model)
        return model

    def validate(self) -> tuple[list[int], list[int], float | None]:
        """Predicted and visible counts of synthetic samples that training never saw, and any masks' mean Dice."""
        predicted, true, dice = [], [], []
        for index in with_progress("Validating", range(HELD_OUT, HELD_OUT + self.settings.validation)):
            labelled = self.training.samples[index]
            found = find_in_synthetic(self.training.model, labelled)
            predicted.append(found.count)
            true.append(labelled.count)
            if isinstance(found, Segmentation) and labelled.instances is not None and labelled.count:
                dice.append(symmetric_best_dice(found.labels, labelled.instances))
        return predicted, true, float(np.mean(dice)) if dice else None

    def _save(self, model: Model) -> None:
        out, training = Path(self.settings.out), self.training
        recipe = {key: value for key, value in self.recipe.items() if key != "out"}
        state = training.model.network, training.optimizers, training.history
        save_checkpoint(out / CHECKPOINT_NAME, *state, recipe, self.photos_checksum, self.begun_by)
        save_model(model, out / WEIGHTS_NAME, {**recipe, "steps_done": len(training.history)})
        _plot(training.history, out / PLOT_NAME)


def prepare(config: Mapping[str, Any]) -> TrainingRun:
    """Check a resolved `train` config, load what it names, and pick up its checkpoint if there is one."""
    pipeline, fit, settings = split_config(config, RunSettings)
    if settings.init is not None and fit.warm_start is not None:
        raise ConfigError("init and warm_start are both set. init takes a whole model: set warm_start=null.")
    if (settings.labels or settings.column) and settings.real is None:
        raise ConfigError("labels or column is set but real is not. Name the photographs' folder with real=FOLDER.")
    recipe, checkpoint = json.loads(json.dumps(config)), _earlier_run(Path(settings.out))
    if checkpoint is not None:
        recipe = with_stored_recipe(checkpoint.recipe, recipe, checkpoint.version)
        _check_same_recipe(checkpoint, recipe, settings.out)
        pipeline, fit, settings = split_config(recipe, RunSettings)
    start = _first_model(settings, resuming=checkpoint is not None)
    photos, checksum = [], photos_checksum([])
    if settings.real is not None:
        labels = None if settings.labels is None else Path(settings.labels)
        real = labelled_photos(Path(settings.real), labels, kind=fit.target, column=settings.column)
        checksum = photos_checksum(real)
        if checkpoint is not None:
            _check_same_photos(checkpoint, checksum, settings)
        # Photographs without masks are placed by `init`, not by the stored model, so that a resumed run sees the same.
        placing = start if checkpoint is None else _first_model(settings, resuming=False)
        photos = load_photos(real, start.architecture if start else fit.model, placing)
    if checkpoint is not None and isinstance(fit.model, Instances) and "codes" not in checkpoint.recipe["model"]:
        fit = replace(fit, model=replace(fit.model, codes=None))  # it was begun before models learnt codes
    training = Training(fit, pipeline, photos, settings.real_share, start)
    if checkpoint is not None:
        training.resume(checkpoint)
    return TrainingRun(settings, training, recipe, checksum, __version__ if checkpoint is None else checkpoint.version)


def _check_same_photos(checkpoint: Checkpoint, checksum: str, settings: RunSettings) -> None:
    if checkpoint.photos_checksum is None:
        _log.warning(
            "The run in %s did not record its photographs. If they or their labels have changed, choose another out.",
            settings.out,
        )
    elif checkpoint.photos_checksum != checksum:
        raise ConfigError(
            f"The photographs or labels of real={settings.real} have changed since the run in out={settings.out} "
            "began. Choose another out to learn from the new ones."
        )


def _first_model(settings: RunSettings, resuming: bool) -> Model | None:
    """A run goes on with the model that it stored, whatever `init` and the model's defaults stand for by now."""
    if resuming and Path(settings.out, WEIGHTS_NAME).exists():
        return load_model(settings.out)
    if settings.init is None:
        return None
    return load_model(None if settings.init == "shipped" else settings.init)


def _earlier_run(out: Path) -> Checkpoint | None:
    if out.exists() and not out.is_dir():
        raise ConfigError(f"out={out} is a file. Allowed: a new or empty folder, or a run to resume.")
    if not (out / CHECKPOINT_NAME).exists():
        # A run that stopped before its first checkpoint leaves only empty or partial files.
        if out.exists() and any(not is_draft(f) and f.stat().st_size for f in out.iterdir()):
            raise ConfigError(f"out={out} holds other files. Allowed: a new or empty folder, or a run to resume.")
        return None
    return load_checkpoint(out / CHECKPOINT_NAME)


def _check_same_recipe(checkpoint: Checkpoint, recipe: Mapping[str, Any], out: str) -> None:
    changed = differences(checkpoint.recipe, recipe, _FREE_TO_CHANGE, checkpoint.version)
    if changed:
        raise ConfigError(f"out={out} holds a run with another {', '.join(changed[:5])}. Choose a new folder.")
    if recipe["steps"] < len(checkpoint.history):
        raise ConfigError(f"steps={recipe['steps']}: the run in {out} has already done {len(checkpoint.history)}.")


def _plot(history: Sequence[tuple[float, float]], path: Path) -> None:
    figure = Figure(figsize=(9, 3.5), layout="constrained")
    chunks = np.array_split(np.column_stack([np.arange(1, len(history) + 1), history]), min(len(history), 200))
    steps, *curves = np.array([chunk.mean(axis=0) for chunk in chunks]).T
    for axes, curve, name in zip(figure.subplots(1, 2), curves, ("loss", "mean absolute count error"), strict=True):
        axes.plot(steps, curve)
        axes.set(xlabel="step", ylabel=name, yscale="log")
    with replacing(path, durable=False) as draft:
        figure.savefig(draft, dpi=110)
