"""Training from the stream against training on the same batches in memory, on every core, by the clock."""

import time
from functools import partial
from tempfile import TemporaryDirectory

from measuring import CORES, fresh_processes, interleave, pin, table

from synthplants.config.composition import compose

SETTLING = 3  # first steps, left out: they start the loader and let torch choose its kernels


def training(quick):
    pin(len(CORES))
    steps, rounds = (SETTLING + 5, 1) if quick else (SETTLING + 15, 2)
    rows = []
    for name, overrides in ((f"`model={model}`", [f"model={model}"]) for model in ("instances", "centres", "ubbens")):
        with fresh_processes() as pool:
            seconds, setup = pool.submit(_compare, [*overrides, f"steps={steps}"], rounds).result()
        ratio = seconds["stream"] / seconds["memory"]
        times = [f"{1000 * seconds[source]:.0f}" for source in ("memory", "stream")]
        rows.append([name, setup, *times, f"{ratio:.2f}"])
    return table("Training, ms a step", ["Model", "Batch", "In memory", "From the stream", "Ratio"], rows)


def _compare(overrides, rounds):
    from synthplants.train.batches import as_tensors
    from synthplants.train.run import prepare

    def new_training(*more):
        with TemporaryDirectory() as folder:
            return prepare(compose("train", [*overrides, *more, f"out={folder}"])).training

    def seconds_a_step(more, batches, _):
        stamps = []
        new_training(*more).run(lambda _: stamps.append(time.perf_counter()), batches)
        return (stamps[-1] - stamps[SETTLING - 1]) / (len(stamps) - SETTLING)

    first = new_training()
    stored = [as_tensors(batch) for step in range(first.settings.steps) for batch in first.batches[step]]
    contenders = {
        "memory": partial(seconds_a_step, ["workers=0"], stored),  # with no loader, the network has every core
        "stream": partial(seconds_a_step, [], None),
    }
    size, precision = first.samples.pipeline.config["size"], str(first.dtype).removeprefix("torch.")
    return interleave(contenders, rounds), f"{first.settings.batch_size} at {size} px, {first.device} {precision}"
