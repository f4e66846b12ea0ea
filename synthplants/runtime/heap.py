"""Spares the allocator and the garbage collector needless work."""

import ctypes
import gc
import platform
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np

_LARGEST_REUSED = 12 << 20  # bytes. Enough for a megapixel picture; more would raise the peak memory of trees
_M_TRIM_THRESHOLD, _M_TOP_PAD, _M_MMAP_THRESHOLD = -1, -2, -3  # from glibc's malloc.h
_MEGABYTE = 1 << 20


@cache
def reuse_freed_arrays() -> None:
    """glibc hands large arrays back to the system, which must clear every page again for the next sample.

    Once it has seen an array freed, it keeps those up to that size, and twice as much free memory at most. So this
    frees one that was never written to. It sets no option, and with another allocator it does nothing.
    """
    np.empty(_LARGEST_REUSED, np.uint8)


def keep_freed_memory() -> None:
    """Has glibc keep freed tensors' memory, which the system would otherwise clear again for every layer.

    It changes the whole process, so only commands call it.
    """
    if platform.libc_ver()[0] == "glibc":
        mallopt = ctypes.CDLL(None).mallopt
        mallopt(_M_MMAP_THRESHOLD, 32 * _MEGABYTE)  # the most that it allows
        mallopt(_M_TRIM_THRESHOLD, 1024 * _MEGABYTE)
        mallopt(_M_TOP_PAD, 64 * _MEGABYTE)


@contextmanager
def collector_paused() -> Iterator[None]:
    """For making very many objects that stay, which Python would search for cycles again and again."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
