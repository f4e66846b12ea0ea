"""Worker processes on this machine.

Each has a pipe of its own. The standard library's pools share one, so they can hang when a worker
is killed halfway through a large result, and their workers outlive a killed parent.
"""

import multiprocessing
import os
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from multiprocessing.connection import Connection, wait
from typing import Any

from synthplants.config.settings import constant
from synthplants.core.limits import MAX_WORKERS
from synthplants.errors import SynthplantsError
from synthplants.runtime.cores import usable_cores

_QUEUED = 2  # tasks that a worker holds, so that it never waits for the next
_AHEAD = 4  # results a worker, kept while an earlier one is still being made
_MOST_ON_WINDOWS = 60  # it can wait on no more pipes at once


@dataclass(frozen=True)
class LocalExecutor:
    workers: int | None = constant(0, MAX_WORKERS, "Follows the top-level `workers`", integer=True, optional=True)

    def map(self, function: Callable[[Any], Any], tasks: Iterable[Any]) -> Iterator[Any]:
        tasks = iter(tasks)
        # The first task runs here, so kernels are compiled and textures made before there are workers.
        first = [function(task) for task in islice(tasks, 1)]
        workers = usable_cores() if self.workers is None else self.workers
        upcoming = list(islice(tasks, min(workers, _MOST_ON_WINDOWS) if sys.platform == "win32" else workers))
        tasks = chain(upcoming, tasks)
        if len(upcoming) <= 1:
            yield from chain(first, map(function, tasks))
            return
        can_fork = sys.platform == "linux" and hasattr(os, "fork")
        # A fork inherits all that, but an OpenGL context or another thread's locks do not survive one.
        forks = can_fork and "OpenGL" not in sys.modules and threading.active_count() == 1
        context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        pipes: list[Connection] = []
        processes = []
        try:
            for _ in upcoming:
                ours, theirs = context.Pipe()
                pipes.append(ours)
                process = context.Process(target=_serve, args=(function, theirs, pipes if forks else []), daemon=True)
                process.start()
                processes.append(process)
                theirs.close()
            yield from first
            yield from _gather(pipes, tasks)
        except (EOFError, ConnectionError):
            raise SynthplantsError(
                "A worker process died, perhaps for lack of memory. Run the same command again to go on, "
                "with fewer `workers` if it happens again."
            ) from None
        finally:
            for process in processes:
                process.kill()
                process.join()
            for pipe in pipes:
                pipe.close()


def _gather(pipes: list[Connection], tasks: Iterator[Any]) -> Iterator[Any]:
    held: dict[Any, list[int]] = {pipe: [] for pipe in pipes}
    results: dict[int, Any] = {}
    sent = given = 0
    while True:
        room = min(_QUEUED * len(pipes) - sum(map(len, held.values())), _AHEAD * len(pipes) - (sent - given))
        for task in islice(tasks, room):
            idlest = min(pipes, key=lambda pipe: len(held[pipe]))
            idlest.send(task)
            held[idlest].append(sent)
            sent += 1
        if given == sent:
            return
        if given in results:
            yield results.pop(given)
            given += 1
            continue
        ready: Any
        for ready in wait(pipes):
            try:
                result = ready.recv()
            except OSError as error:  # the message broke off
                raise EOFError from error
            if isinstance(result, Exception):
                raise result
            results[held[ready].pop(0)] = result


def _serve(function: Callable[[Any], Any], pipe: Connection, inherited: list[Connection]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    for other in inherited:
        other.close()  # so that the parent's death closes the pipe
    with suppress(EOFError, ConnectionError):
        while True:
            task = pipe.recv()
            try:
                result = function(task)
            except (SynthplantsError, OSError) as error:
                result = error
            except MemoryError:
                result = MemoryError()
            except Exception:
                result = RuntimeError(f"A worker failed:\n{traceback.format_exc()}")
            pipe.send(result)
