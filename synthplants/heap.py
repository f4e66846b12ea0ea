"""Lets one sample's arrays reuse the memory of the last one's."""

from functools import cache

import numpy as np

_LARGEST_REUSED = 30 << 20  # bytes: just under the most that glibc allows


@cache
def reuse_freed_arrays() -> None:
    """glibc hands large arrays back to the system, which must clear every page again for the next sample.

    Once it has seen an array freed, it keeps those up to that size, and twice as much free memory at most. So this frees
    one that was never written to. It sets no option, and with another allocator it does nothing.
    """
    np.empty(_LARGEST_REUSED, np.uint8)
