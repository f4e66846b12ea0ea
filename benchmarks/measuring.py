"""What the parts of the benchmark share: pinning, interleaved timing and tables."""

import multiprocessing
import os
import statistics
import time
from concurrent.futures import ProcessPoolExecutor

CORES = sorted(os.sched_getaffinity(0))
PLAIN = "renderer._target_=plain_pyrender.PlainPyrender"


def pin(count=1):
    """Keep this thread, and all that it starts from now on, to the last `count` cores."""
    os.sched_setaffinity(0, CORES[-count:])


def interleave(contenders, rounds, average=statistics.median):
    """Each contender is a function of the round that gives its seconds. Gives the average of each."""
    seconds = {name: [] for name in contenders}
    for turn in range(rounds):
        for name, contender in contenders.items():
            seconds[name].append(contender(turn))
    return {name: average(times) for name, times in seconds.items()}


def per_item(work, block, warm_up):
    """A contender that gives the CPU seconds of one `work(index)`, over a block of indices in each round.

    It first runs on other indices, so that kernels, shaders and texture banks are ready.
    """
    for index in range(warm_up):
        work(1_000_000 + index)

    def contender(turn):
        start = time.process_time()
        for index in range(turn * block, (turn + 1) * block):
            work(index)
        return (time.process_time() - start) / block

    return contender


def whole_samples(*overrides):
    """A function that makes the sample of an index with its organ table, which is otherwise made when read."""
    from synthplants import Pipeline

    pipeline = Pipeline(overrides)
    return lambda index: pipeline.sample(index).organs


def fresh_processes(count=1):
    """A pool of new interpreters, which share no memory, thread or library with this one."""
    return ProcessPoolExecutor(count, multiprocessing.get_context("spawn"))


def table(title, header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return f"### {title}\n\n" + "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)
