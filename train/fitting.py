"""The training loop."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice

import torch
from torch.utils.data import DataLoader

from synthplants.config.mixing import MixedIn
from synthplants.errors import SynthplantsError
from synthplants.inference.model import Model, choose_device, load_model, new_network, to_device
from synthplants.inference.models.instances import Instances
from synthplants.pipeline import Pipeline
from synthplants.runtime.precision import autocast
from synthplants.runtime.progress import progress_bar
from synthplants.runtime.threads import torch_threads
from synthplants.train.batches import Batches, Samples, Source, as_tensors
from synthplants.train.checkpoint import Checkpoint
from synthplants.train.hardware import choose_dtype, share_cores
from synthplants.train.optimizer import make_optimizers, rate_share
from synthplants.train.settings import FitSettings
from synthplants.train.task_table import task_of
from synthplants.train.tasks.base import Batch
from synthplants.train.tasks.instances.codes import with_code_list
from synthplants.train.tasks.labelled import LabelledImage
from synthplants.train.warm_start import copy_matching_layers


class Training:
    """A model being trained on synthetic samples, photographs or both. The pipeline's seed seeds it all.

    photo_share: of each batch, when there are photos. start: a model to go on from, which is changed.
    history: each step's loss and mean absolute count error.
    """

    def __init__(
        self,
        settings: FitSettings,
        pipeline: Pipeline,
        photos: Sequence[LabelledImage] = (),
        photo_share: float = 0.5,
        start: Model | None = None,
    ) -> None:
        seed = pipeline.config["seed"]
        architecture = start.architecture if start else settings.model
        mixed_in = [
            _pipeline_of(entry, pipeline, (seed + number) % 2**63) for number, entry in enumerate(settings.mix, 1)
        ]
        if isinstance(architecture, Instances):
            architecture = with_code_list(architecture, [pipeline, *mixed_in], settings.target)
        self.settings = settings
        self.samples = Samples(pipeline, settings.target)
        self.device = choose_device(settings.device)
        self.dtype = choose_dtype(settings.precision, self.device)
        network = start.network if start else new_network(architecture, seed)
        if settings.warm_start is not None and start is None:
            copy_matching_layers(network, settings.target, load_model(settings.warm_start))
        self.model = Model(architecture, to_device(network, architecture, self.device), settings.target)
        self.optimizers = make_optimizers(network, settings.learning_rate, self.dtype)
        photo_rows = max(round(photo_share * settings.batch_size), 1) if photos else 0
        sources = _sources(settings, pipeline, mixed_in, settings.batch_size - photo_rows, self.model)
        self.batches = Batches(sources, photos, photo_rows, architecture, seed)
        self.history: list[tuple[float, float]] = []

    def resume(self, checkpoint: Checkpoint) -> None:
        checkpoint.restore(self.model.network, self.optimizers)
        self.history = [(loss, error) for loss, error in checkpoint.history.tolist()]

    def run(
        self,
        after_step: Callable[[int], None] | None = None,
        batches: Iterable[Batch] | None = None,
        title: str | None = "Training",
    ) -> Model:
        """Train to the last step. after_step is given the steps done. batches: in place of the stream.

        title: of the progress bar; None for none.
        """
        steps = self.settings.steps
        workers, threads = share_cores(self.settings.workers, self.settings.threads, self.device)
        with torch_threads(threads), progress_bar(title, steps, len(self.history)) as advance:
            for batch in self._stream(workers) if batches is None else batches:
                self._step(batch)
                recent = [error for _, error in self.history[-50:]]
                advance(note=f"count error {sum(recent) / len(recent):.2f}")
                if after_step is not None:
                    after_step(len(self.history))
        return self.model

    def _stream(self, workers: int) -> Iterator[Batch]:
        done, steps, block_steps = len(self.history), self.settings.steps, self.batches.block_steps
        if done == steps:
            return
        blocks = range(done // block_steps, math.ceil(steps / block_steps))
        # The first is made here, so that kernels compile once and a bad setting is reported plainly.
        first = self.batches[blocks[0]][done % block_steps :]
        later = DataLoader(
            self.batches,
            batch_size=None,
            sampler=blocks[1:],
            num_workers=workers,
            collate_fn=list,  # keeps the arrays from becoming tensors: see `Batches`
            generator=torch.Generator(),
        )
        yield from map(as_tensors, islice(chain(first, chain.from_iterable(later)), steps - done))

    def _step(self, batch: Batch) -> None:
        network, step = self.model.network.train(), len(self.history)
        batch = {name: tensor.to(self.device, non_blocking=True) for name, tensor in batch.items()}
        with autocast(self.device, bfloat16=self.dtype == torch.bfloat16):
            loss, counts = task_of(self.model.architecture).loss(network, batch)
        if not loss.isfinite():
            raise SynthplantsError(f"Training diverged at step {step}. Lower learning_rate.")
        network.zero_grad()
        loss.backward()
        for optimizer in self.optimizers:
            optimizer.param_groups[0]["lr"] = self.settings.learning_rate * rate_share(step, self.settings.steps)
            optimizer.step()
        self.history.append((loss.item(), (counts.detach() - batch["count"]).abs().mean().item()))


def _pipeline_of(entry: MixedIn, main: Pipeline, seed: int) -> Pipeline:
    """A task's entry comes resolved, with the main config's size. A user's own starts from the defaults."""
    own = {key: value for key, value in (("size", entry.size), ("views", entry.views)) if value is not None}
    if entry.resolved is None:
        return Pipeline([f"seed={seed}", *entry.overrides, *(f"{key}={value}" for key, value in own.items())])
    resolved = {key: value for key, value in entry.resolved.items() if key != "overrides"}
    return Pipeline.from_config({"seed": seed, "size": main.config["size"], **resolved, **own})


def _sources(
    settings: FitSettings, pipeline: Pipeline, mixed_in: Sequence[Pipeline], rows: int, model: Model
) -> list[Source]:
    """The main config and those of `mix`, which together fill so many rows of each batch."""

    def source(own: Pipeline, own_rows: int, reuse: int) -> Source:
        samples = Samples(own, settings.target, with_extents=model.takes_tiles, with_codes=bool(model.codes))
        return Source(samples, own_rows, reuse, settings.fixed_set)

    others = []
    left = rows
    for entry, own in zip(settings.mix, mixed_in, strict=True):
        others.append(source(own, min(max(round(entry.share * rows), 1), left), entry.reuse))
        left -= others[-1].rows
    return [source(pipeline, left, settings.reuse), *others]
