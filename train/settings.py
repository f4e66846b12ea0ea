"""The settings of `synthplants train` beside the pipeline's."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from synthplants.config.building import build, target_of
from synthplants.config.mixing import MixedIn, parse_mix
from synthplants.config.settings import component, constant, option, rules_of, setting, text
from synthplants.core.plant import facts_of
from synthplants.inference.architectures import Architecture
from synthplants.pipeline import KEYS, Pipeline
from synthplants.train.batches import Samples
from synthplants.train.task_table import task_of

Rest = TypeVar("Rest")
_PATHS = ("out", "init", "real", "labels", "shifted", "shifted_labels")


@dataclass(frozen=True)
class FitSettings:
    model: Architecture = component("The network")
    target: str = text("The kind of organ to count, such as leaf, spikelet, nodule or fruit")
    steps: int = constant(1, 10**9, "Batches to learn from", integer=True)
    batch_size: int = constant(2, 4096, "Images in a batch", integer=True)
    warm_start: str | None = text(
        "Weights of any model, whose inner layers this one starts from where they fit", optional=True, default=None
    )
    reuse: int = constant(1, 64, "Examples that are cut from each synthetic image", integer=True, default=1)
    fixed_set: int | None = constant(
        1,
        10**9,
        "Learn from only this many synthetic images; null for ever new ones",
        integer=True,
        optional=True,
        default=None,
    )
    mix: tuple[MixedIn, ...] = setting(
        parse_mix, "name: {overrides, share, reuse}", "Further kinds of synthetic image, such as trays", default={}
    )
    learning_rate: float = constant(1e-7, 1, "Its peak; it falls in a straight line to 0")
    device: str = option(("auto", "cpu", "cuda", "mps"), "auto takes CUDA, then MPS, then the CPU")
    precision: str = option(("auto", "float32", "bfloat16"), "auto takes bfloat16 where the hardware has it")
    workers: int | None = constant(0, 256, "Processes that make batches; null chooses", integer=True, optional=True)
    threads: int | None = constant(
        1, 1024, "Threads for the network; null takes the other cores", integer=True, optional=True
    )


@dataclass(frozen=True)
class RunSettings:
    out: str = text("The run's folder. The same command resumes a run that stopped")
    init: str | None = text(
        "Weights to start from, which also set the model: a file, a run or a shipped model's name", optional=True
    )
    real: str | None = text("A folder of labelled photographs to learn from", optional=True)
    labels: str | None = text("Its table of counts, if that is not found by itself", optional=True)
    column: str | None = text("That table's column of counts, if it is not clear", optional=True, default=None)
    real_share: float = constant(
        0.01, 1, "With `real`, the photographs' share of each batch; 1 uses no synthetic image"
    )
    checkpoint_every: int = constant(1, 10**9, "Steps between checkpoints", integer=True)
    validation: int = constant(0, 10**6, "Held-out synthetic images to score at the end", integer=True)


def split_config(config: Mapping[str, Any], rest: type[Rest]) -> tuple[Pipeline, FitSettings, Rest]:
    """Check a command's resolved config. rest: the dataclass of its own settings."""
    left = dict(config)
    # Training mixes for itself, with a fixed number of rows for each entry in every batch.
    pipeline = Pipeline.from_config({key: left.pop(key) for key in KEYS if key in left and key != "mix"})
    fit = build(FitSettings, {key: left.pop(key) for key in rules_of(FitSettings) if key in left})
    Samples(pipeline, fit.target)[0]  # a target that the plant lacks is refused here
    facts = facts_of(target_of(config["plant"], "plant"))
    model = task_of(fit.model).for_species(fit.model, facts)
    for key in _PATHS:  # a shell leaves the ~ in out=~/runs as it is
        if isinstance(left.get(key), str):
            left[key] = os.path.expanduser(left[key])
    return pipeline, replace(fit, model=model), build(rest, left)
