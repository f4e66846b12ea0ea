"""Spares the allocator and the garbage collector needless work."""

import gc
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import numpy as np

_LARGEST_REUSED = 12 << 20  # bytes. Enough for a megapixel picture; more would raise the peak memory of trees


@cache
def reuse_freed_arrays() -> None:
    """glibc hands large arrays back to the system, which must clear every page again for the next sample.

    Once it has seen an array freed, it keeps those up to that size, and twice as much free memory at most. So this
    frees one that was never written to. It sets no option, and with another allocator it does nothing.
    """
    np.empty(_LARGEST_REUSED, np.uint8)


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
