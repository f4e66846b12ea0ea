"""Finds the onset up to which texels must fall ill, for a symptom to cover a given area."""

import numpy as np

from synthplants.runtime.jit import kernel, least, most

NEVER = 1e6  # the onset of a texel that a symptom does not reach

_BINS = 256
_ROUNDS = 2  # each narrows the search to one bin of the last


@kernel
def onset_limit(onset: np.ndarray, areas: np.ndarray, wanted: float) -> tuple[float, float]:
    """The earliest onset, and the limit below which onsets (n,) make up the `wanted` sum of areas (n,).

    The sum is right to within about half a texel. The limit is NEVER if the symptom reaches too little.
    """
    times, sizes = np.empty(len(onset) + 1, np.float32), np.empty(len(onset) + 1, np.float32)
    count = np.uint64(0)
    for texel in range(len(onset)):
        times[count], sizes[count] = onset[texel], areas[texel]
        count += np.uint64((areas[texel] > 0) & (onset[texel] < NEVER))
    low, high, reached = np.float32(NEVER), np.float32(-NEVER), 0.0
    for k in range(count):
        low, high, reached = least(low, times[k]), most(high, times[k]), reached + sizes[k]
    earliest = np.float64(low)
    if count == 0 or reached < wanted * (1 - 1e-6):
        return earliest, NEVER
    if wanted <= 0:
        return earliest, earliest

    start, width, missing = earliest, (high - earliest + 1e-3) / _BINS, wanted
    for done in range(1, _ROUNDS + 1):
        sums = np.zeros(_BINS)
        for k in range(count):
            place = (times[k] - start) * (1 / width)
            if 0 <= place < _BINS:
                sums[np.uint64(place)] += sizes[k]
        chosen = 0
        while chosen < _BINS - 1 and sums[chosen] < missing:
            missing -= sums[chosen]
            chosen += 1
        start += chosen * width
        if done == _ROUNDS:
            start += width * (missing > sums[chosen] / 2)
        width /= _BINS
    return earliest, start
