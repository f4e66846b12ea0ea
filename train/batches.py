"""Training batches. Batch k is a pure function of the config and k, so a run resumes exactly."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import torch
from torch.utils.data import Dataset

from synthplants.config.building import target_of
from synthplants.core.plant import facts_of
from synthplants.inference.architectures import Architecture
from synthplants.pipeline import Pipeline
from synthplants.train.task_table import task_of
from synthplants.train.tasks.augmentation import augmented_photo
from synthplants.train.tasks.base import Batch
from synthplants.train.tasks.labelled import LabelledImage, labelled_sample

Arrays = dict[str, np.ndarray]  # a batch before it becomes tensors
HELD_OUT = 2**62  # the first index of samples to test on; no training gets this far
_EMPTY_EVERY = 16  # one sample in so many has no plant, or an empty pot would be given leaves
_MIXING_STEPS = 16  # batches among which a sample's several uses are spread
_VIEW_MIXING_STEPS = 48  # the same for the views of one plant, which give many more rows


class Samples:
    """A pipeline's samples, labelled for one kind of organ."""

    def __init__(self, pipeline: Pipeline, target: str, with_extents: bool = False, with_codes: bool = False) -> None:
        self.pipeline, self.target = pipeline, target
        self._with_extents, self._with_codes = with_extents, with_codes
        self._facts = facts_of(target_of(pipeline.config["plant"], "plant"))

    def __getitem__(self, index: int) -> LabelledImage:
        sample = self.pipeline.sample(index)
        return labelled_sample(sample, self.target, self._facts, self._with_extents, self._with_codes)

    def without_plant(self, index: int, rng: np.random.Generator) -> LabelledImage:
        """A scene with no plant, and a random box that stands for a false detection."""
        empty = labelled_sample(self.pipeline.without_plant(index), self.target, self._facts)
        frame = np.array(empty.image.shape[1::-1])
        size = frame * rng.uniform(0.2, 1)
        x, y, width, height = np.append((frame - size) * rng.triangular(0, 0.5, 1, 2), size).astype(int).tolist()
        return replace(empty, box=(x, y, width, height))


@dataclass(frozen=True)
class Source:
    """rows: how many of each batch it fills. reuse: how many rows, each cut anew, a sample gives.

    fixed_set: draw from only the first so many samples; None for ever new ones.
    """

    samples: Samples
    rows: int
    reuse: int = 1
    fixed_set: int | None = None

    def images(self, block: int, steps: int, rng: np.random.Generator) -> list[LabelledImage]:
        """One image for each of this source's rows in a block of so many steps."""
        if self.fixed_set is not None:
            return [self.samples[index] for index in rng.integers(self.fixed_set, size=steps * self.rows).tolist()]
        count = math.ceil(steps * self.rows / self.reuse)
        made = [
            self.samples[index] if (index + 1) % _EMPTY_EVERY else self.samples.without_plant(index, rng)
            for index in range(block * count, (block + 1) * count)
        ]
        return [made[k % count] for k in rng.permutation(steps * self.rows).tolist()]


@dataclass(frozen=True, eq=False)
class Batches(Dataset[list[Arrays]]):
    """Item k is the k-th block of `block_steps` batches. Each holds synthetic rows, then augmented photographs.

    A block is made of arrays, which a loader process sends down a pipe. As tensors, its hundreds of pieces would each
    take an open file and shared memory, and pass the usual limits of both.
    """

    sources: Sequence[Source]
    photos: Sequence[LabelledImage]
    photo_rows: int
    architecture: Architecture
    seed: int

    @cached_property
    def block_steps(self) -> int:
        """Batches that are shuffled together, so that one batch has few rows of one sample or of one plant."""
        if any(source.samples.pipeline.schedule.first_sample(1) > 1 for source in self.sources):
            return _VIEW_MIXING_STEPS
        return _MIXING_STEPS if any(source.reuse > 1 for source in self.sources) else 1

    def __getitem__(self, block: int) -> list[Arrays]:
        rng, steps = np.random.default_rng([block, self.seed]), self.block_steps
        synthetic = [source.images(block, steps, rng) for source in self.sources]
        return [self._batch([image for images in synthetic for image in images[k::steps]], rng) for k in range(steps)]

    def _batch(self, images: list[LabelledImage], rng: np.random.Generator) -> Arrays:
        for _ in range(self.photo_rows):
            images.append(augmented_photo(self.photos[int(rng.integers(len(self.photos)))], rng))
        example = task_of(self.architecture).example
        rows = [example(self.architecture, image, rng) for image in images]
        return {name: np.stack([row[name] for row in rows]) for name in rows[0]}


def as_tensors(batch: Arrays) -> Batch:
    return {name: torch.from_numpy(array) for name, array in batch.items()}
