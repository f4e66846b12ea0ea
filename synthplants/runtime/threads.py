"""How a process that runs networks shares torch's threads."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from threading import Lock
from typing import TypeVar

import torch

Item = TypeVar("Item")
Result = TypeVar("Result")
_MPS_LOCK = Lock()


def exclusive_use(device: torch.device) -> AbstractContextManager:
    """Keeps other threads off Apple's GPU, on which torch crashes if two threads work at once (its issue 197805)."""
    return _MPS_LOCK if device.type == "mps" else nullcontext()


@contextmanager
def torch_threads(count: int) -> Iterator[None]:
    """Gives torch this many threads within the block."""
    before = torch.get_num_threads()
    torch.set_num_threads(count)
    try:
        yield
    finally:
        torch.set_num_threads(before)


def thread_map(function: Callable[[Item], Result], items: Sequence[Item], device: torch.device) -> list[Result]:
    """`map` on a pool of threads, in inference mode. The results keep the items' order.

    Our networks are small, so one item on each thread is quicker than all threads on one item.
    device: where `function` runs its network.
    """
    function = torch.inference_mode()(function)  # a new thread does not inherit the mode
    pool_size = min(torch.get_num_threads(), len(items))
    if pool_size <= 1 or device.type == "mps":
        return [function(item) for item in items]
    with torch_threads(torch.get_num_threads() // pool_size), ThreadPoolExecutor(pool_size) as pool:
        return list(pool.map(function, items))
