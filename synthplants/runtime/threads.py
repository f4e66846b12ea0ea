"""How a process that runs networks shares torch's threads."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import TypeVar

import torch

Item = TypeVar("Item")
Result = TypeVar("Result")


@contextmanager
def torch_threads(count: int) -> Iterator[None]:
    """Gives torch this many threads within the block."""
    before = torch.get_num_threads()
    torch.set_num_threads(count)
    try:
        yield
    finally:
        torch.set_num_threads(before)


def thread_map(function: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """`map` on a pool of threads, in inference mode. The results keep the items' order.

    Our networks are small, so one item on each thread is quicker than all threads on one item.
    """
    function = torch.inference_mode()(function)  # a new thread does not inherit the mode
    pool_size = min(torch.get_num_threads(), len(items))
    if pool_size <= 1:
        return [function(item) for item in items]
    with torch_threads(torch.get_num_threads() // pool_size), ThreadPoolExecutor(pool_size) as pool:
        return list(pool.map(function, items))
