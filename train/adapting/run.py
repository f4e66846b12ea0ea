"""`synthplants adapt`, from photographs to a fitted config, fine-tuned weights and a report."""

import hashlib
import shutil
import sys
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.datasets.photos import LabelledPhoto, read_photo
from synthplants.errors import ConfigError, SynthplantsError
from synthplants.inference import outputs
from synthplants.inference.model import WEIGHTS_NAME, Model, load_model, save_model, stored_recipe
from synthplants.inference.photo_files import Photos, as_paths
from synthplants.inference.predicting import predict
from synthplants.inference.scoring import has_true_boxes, score_predictions
from synthplants.runtime.threads import thread_map
from synthplants.train.adapting import config_file, examples, report, tuning
from synthplants.train.adapting.fitting import fit_config
from synthplants.train.adapting.folder import check_folder, claim_folder, identity_of
from synthplants.train.adapting.habits import habits_of
from synthplants.train.adapting.inputs import Inputs, find_inputs
from synthplants.train.adapting.pasting import with_pasted_organs
from synthplants.train.adapting.pictures import Picture, find, look_at, settings_of
from synthplants.train.experience import with_experience
from synthplants.train.tasks.labelled import LabelledImage

File = str | PathLike[str]
_WORK_FOLDER = ".adapting"  # drafts of the config, and checkpoints, until the run is done
_FIRST_ROUND_SHARE = 0.6  # of the steps


@dataclass(frozen=True)
class Adapted:
    """config, weights, report: the files. summary: what the report says in words.

    before, after: the scores of `synthplants evaluate --json` on the labelled photographs that were left out, or None.
    """

    model: Model = field(repr=False)
    config: Path
    weights: Path
    report: Path
    summary: str
    before: dict[str, Any] | None = field(default=None, repr=False)
    after: dict[str, Any] | None = field(default=None, repr=False)


def adapt(
    photos: Photos,
    out: File,
    *,
    weights: File | None = None,
    labels: File | None = None,
    column: str | None = None,
    steps: int | None = None,
    seed: int = 0,
    device: str = "cpu",
) -> Adapted:
    """Fits a config to photographs, fine-tunes a model on it, and writes what `synthplants adapt` does into `out`.

    photos: a folder, or photographs and folders. weights, device: as for `load_model`. labels, column: as for
    `labelled_photos`; labels among the photographs are found without them. steps: of training.
    """
    folder, start = Path(out).expanduser(), load_model(weights, device)
    if not start.makes_masks:
        raise SynthplantsError("adapt needs weights that make masks, such as rosette or others of model=instances.")
    steps = tuning.default_steps(start) if steps is None else steps
    if steps < 1 or not 0 <= seed < 2**62:
        raise ConfigError(f"--steps {steps} and --seed {seed}: steps must be 1 or more, and the seed 0 or more.")
    named_labels = None if labels is None else Path(labels)
    inputs = find_inputs(as_paths(photos), folder, named_labels, column, start.target, np.random.default_rng([seed, 0]))
    identity = identity_of(inputs, start, steps, seed)
    check_folder(folder, identity)
    with_labels = len(inputs.labelled) + len(inputs.left_out)
    _say(f"looking at {len(inputs.paths)} of {inputs.total} photographs, {with_labels} of them with labels.")
    pictures = look_at(inputs.paths, start)
    known = examples.labelled_examples([*inputs.labelled, *inputs.left_out], start)

    work, config = folder / _WORK_FOLDER, folder / config_file.FILE_NAME
    folder.mkdir(parents=True, exist_ok=True)
    with outputs.sole_writer(folder):
        claim_folder(folder, identity)
        work.mkdir(exist_ok=True)
        if config.exists():
            _say(f"going on with {config} as it stands.")
        else:
            _say("fitting the generator to them.")
            fit_config(folder, work, pictures, start, stored_recipe(weights).get("plant", {}), seed)
        model, before, after = _fine_tuned(start, folder, inputs, pictures, known, steps, seed, device)
        lines = report.score_lines(before, after, with_labels)
        pipeline = config_file.fitted_pipeline(folder, seed)
        renders = [pipeline.sample(pipeline.schedule.first_sample(plant)).image for plant in range(report.COLUMNS)]
        report.write_report(folder / report.FILE_NAME, lines, _shown(pictures, inputs), renders, (start, model))
        recipe = {**pipeline.config, "adapted": {**identity, "photographs": inputs.total, "labelled": with_labels}}
        save_model(model, folder / WEIGHTS_NAME, recipe)
        shutil.rmtree(work)
    return Adapted(model, config, folder / WEIGHTS_NAME, folder / report.FILE_NAME, " ".join(lines), before, after)


def _fine_tuned(
    start: Model,
    folder: Path,
    inputs: Inputs,
    pictures: Sequence[Picture],
    known: Sequence[LabelledImage],
    steps: int,
    seed: int,
    device: str,
) -> tuple[Model, dict[str, Any] | None, dict[str, Any] | None]:
    """The model after two rounds, and its scores before and after the first. known: labelled, then left out.

    The first round leaves some labels out. The second has them all, and the first round's model labels the rest.
    """
    first_steps = max(round(_FIRST_ROUND_SHARE * steps), 1)
    # Checkpoints of a config that has since been edited are not resumed.
    edition = hashlib.sha256((folder / config_file.FILE_NAME).read_bytes()).hexdigest()[:12]
    without_labels = set(inputs.unlabelled)
    unlabelled = [picture for picture in pictures if picture.photo in without_labels]

    def one_round(
        model: Model, own: Sequence[LabelledImage], guessed: list[LabelledImage], done: int, more: int
    ) -> Model:
        rng = np.random.default_rng([seed, 1, done])
        labelled = list(own) if model.takes_tiles else examples.with_turned_copies(own, rng)
        # However few the labelled photographs are, they make up half of the real examples.
        real = labelled * max(len(guessed) // max(len(labelled), 1), 1) + guessed
        if model.takes_tiles:
            real = with_pasted_organs(real, rng)
        pipeline = config_file.fitted_pipeline(folder, 2 * seed + bool(done))
        training = tuning.training_of(model, pipeline, real, more, device)
        checkpoint = folder / _WORK_FOLDER / f"{edition}-{done}.safetensors"
        trained = tuning.run_to_end(training, checkpoint, f"Fine-tuning, {'second' if done else 'first'} round")
        if model.takes_tiles and not own:  # with only its own guesses to go by, it forgets how to part touching fruit
            trained = tuning.halfway_between(model, trained)
        is_last = done + more == steps
        return with_experience(trained, training.batches, steps * training.settings.batch_size) if is_last else trained

    _say(f"fine-tuning for {steps} steps.")
    first_known = known[: len(inputs.labelled)]
    habits = habits_of(start, first_known, pictures)
    model = replace(start, experience=None).with_settings(habits.applied_to(settings_of(start)))
    if habits.least_prominence:
        guessed = examples.labelled_as_the_lab_would(unlabelled, habits)
    else:  # the starting model labels as the generator does, which may not be as this lab does
        guessed = [] if first_known else examples.self_labelled(unlabelled, start)
    model = one_round(model, first_known, guessed, 0, first_steps)
    scored = tuning.with_fitted_threshold(model, pictures) if inputs.left_out else model
    before, after = (_scores(own, inputs.left_out) for own in (start, scored))
    if steps > first_steps:
        habits = habits_of(start, known, pictures)
        model = model.with_settings(habits.applied_to(settings_of(model)))
        if habits.least_prominence:
            guessed = examples.labelled_as_the_lab_would(unlabelled, habits)
        else:
            found = thread_map(lambda picture: find(model, picture.image), unlabelled, model.network.device)
            seen = [replace(picture, found=own) for picture, own in zip(unlabelled, found, strict=True)]
            guessed = examples.self_labelled(seen, model)
        model = one_round(model, known, guessed, first_steps, steps - first_steps)
    return tuning.with_fitted_threshold(model, pictures), before, after


def _scores(model: Model, photos: Sequence[LabelledPhoto]) -> dict[str, Any] | None:
    if not photos:
        return None
    return score_predictions((photo, predict(model, read_photo(photo.path), has_true_boxes(photo))) for photo in photos)


def _shown(pictures: Sequence[Picture], inputs: Inputs) -> list[np.ndarray]:
    """For the report: those whose labels were not learnt from come first, and among them those with organs."""
    learnt = {photo.path for photo in (*inputs.labelled, *inputs.left_out)}
    ordered = sorted(pictures, key=lambda picture: (picture.photo in learnt, not picture.found.count))
    return [picture.image for picture in ordered[: report.COLUMNS]]


def _say(message: str) -> None:
    print(f"synthplants: {message}", file=sys.stderr, flush=True)
