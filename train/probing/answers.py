"""Shows a counter the plants of one variant, and notes its answers beside the truth."""

import os
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import Any

import numpy as np
import torch

from synthplants.config.mixing import MAIN
from synthplants.datasets.items import ItemMaker, image_tensor
from synthplants.errors import ConfigError
from synthplants.inference.model import Model, load_model
from synthplants.labels.sample import Sample
from synthplants.runtime.progress import Advance
from synthplants.train.probing.variants import Variant
from synthplants.train.users_counter import CountImages, counts_in, name_of

Predict = CountImages | Model | str | os.PathLike[str]
_MOST_IN_A_BATCH = 32
_MOST_PIXELS_IN_A_BATCH = 32 * 512 * 512


@dataclass(frozen=True)
class Counter:
    """count: given samples of one size, and the name of their variant for errors. target: that of our weights."""

    name: str
    count: Callable[[Sequence[Sample], str], list[int]]
    target: str | None = None


@dataclass(frozen=True, eq=False)
class Answers:
    """true, predicted: int (plants,). draws: each plant's, where they were recorded. checksum: of all the images."""

    variant: Variant
    true: np.ndarray
    predicted: np.ndarray
    draws: list[dict[str, Any]]
    checksum: int

    @property
    def differences(self) -> np.ndarray:
        return self.predicted - self.true

    @property
    def errors(self) -> np.ndarray:
        return np.abs(self.differences)


def counter_of(predict: Predict, device: str = "cpu") -> Counter:
    if isinstance(predict, str | os.PathLike):
        return _our_counter(load_model(predict, device), os.fspath(predict))
    if isinstance(predict, Model):
        return _our_counter(predict, "a Model")
    if not callable(predict):
        raise ConfigError(
            f"predict is of the type {type(predict).__name__}. Allowed: a function from a batch of images to "
            "their counts, a Model, or the name or path of weights."
        )

    def count(samples: Sequence[Sample], title: str) -> list[int]:
        with torch.no_grad():
            answer = predict(torch.stack([image_tensor(sample.image) for sample in samples]))
        return [round(count) for count in counts_in(answer, len(samples), f"With {title}, predict")]

    return Counter(name_of(predict), count)


def answers_of(
    counter: Counter, variant: Variant, kinds: Sequence[str], plants: int, advance: Advance = lambda steps: None
) -> Answers:
    make_item = ItemMaker(kinds=kinds)
    true: list[int] = []
    predicted: list[int] = []
    draws, checksum = [], 0
    for batch in _in_batches(variant.samples(range(plants))):
        for _, of_one_size in groupby(batch, lambda sample: sample.image.shape):  # a mix may have several sizes
            predicted += counter.count(list(of_one_size), variant.title)
        for sample in batch:
            true.append(int(make_item(sample)["count"]))
            draws.append({**(sample.draws or {}), **({} if sample.source == MAIN else {"mix": sample.source})})
            checksum = zlib.crc32(np.ascontiguousarray(sample.image).data, checksum)
        advance(len(batch))
    return Answers(variant, np.array(true), np.array(predicted, float), draws, checksum)


def _in_batches(samples: Iterable[Sample]) -> Iterator[list[Sample]]:
    batch: list[Sample] = []
    for sample in samples:
        batch.append(sample)
        if len(batch) == _MOST_IN_A_BATCH or sum(own.instances.size for own in batch) >= _MOST_PIXELS_IN_A_BATCH:
            yield batch
            batch = []
    if batch:
        yield batch


def _our_counter(model: Model, name: str) -> Counter:
    model = replace(model, experience=None)  # a probe has no use for the model's doubt, which takes time

    def count(sample: Sample) -> int:
        is_tray = "plants" in sample.traits and model.makes_masks and not model.takes_tiles
        return (model.segment(sample.image, each_plant=True) if is_tray else model.count(sample.image)).count

    return Counter(name, lambda samples, title: [count(sample) for sample in samples], model.target)
