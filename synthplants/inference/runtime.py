"""How a process that runs networks uses its cores, its number formats and its memory."""

import ctypes
import platform
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import TypeVar

import torch

Item = TypeVar("Item")
Result = TypeVar("Result")
_M_TRIM_THRESHOLD, _M_TOP_PAD, _M_MMAP_THRESHOLD = -1, -2, -3  # from glibc's malloc.h
_MEGABYTE = 1 << 20


@contextmanager
def torch_threads(count: int) -> Iterator[None]:
    before = torch.get_num_threads()
    torch.set_num_threads(count)
    try:
        yield
    finally:
        torch.set_num_threads(before)


def side_by_side(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """In order, and in inference mode. Networks this small use torch's threads best with an item on each."""
    work = torch.inference_mode()(work)  # a new thread would not be in it
    at_once = min(torch.get_num_threads(), len(items))
    if at_once <= 1:
        return [work(item) for item in items]
    with torch_threads(torch.get_num_threads() // at_once), ThreadPoolExecutor(at_once) as pool:
        return list(pool.map(work, items))


def has_bfloat16(device: torch.device) -> bool:
    """In hardware: emulated, it is many times slower than float32."""
    if device.type == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    return device.type == "cpu" and getattr(torch.cpu, "_is_avx512_bf16_supported", lambda: False)()  # no public test


def quick_precision(device: torch.device) -> AbstractContextManager:
    """Runs a network in bfloat16 where that is quicker, as it was trained."""
    return torch.autocast(device.type, torch.bfloat16) if has_bfloat16(device) else nullcontext()


def keep_freed_memory() -> None:
    """For commands, since it changes the whole process.

    glibc hands each large tensor back to the system, which must then clear it again for the next layer.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, 32 * _MEGABYTE)  # the most that it allows
        mallopt(_M_TRIM_THRESHOLD, 1024 * _MEGABYTE)
        mallopt(_M_TOP_PAD, 64 * _MEGABYTE)
