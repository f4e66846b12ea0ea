"""Bootstrap confidence intervals for scores. Needs no torch."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence

import numpy as np

_RESAMPLES = 1000
_SEED = 0  # fixed, so that the same predictions always get the same interval


def bootstrap_intervals(
    weighted_scores: Callable[[np.ndarray], Mapping[str, float | None]], plants: Sequence[str]
) -> dict[str, list[float] | None]:
    """Each score's 95% percentile interval, when the plants are drawn again with replacement.

    plants: the plant of each photograph. A plant's photographs are drawn together, as their errors are alike.
    weighted_scores: the scores for int (photographs,), the times that each was drawn; None for an undefined one.
    Resamples in which a score is undefined are left out for that score. One plant gives no interval.
    """
    names, plant_numbers = np.unique(plants, return_inverse=True)
    intervals: dict[str, list[float] | None] = dict.fromkeys(weighted_scores(np.ones(len(plants), int)))
    if len(names) < 2:
        return intervals
    rng, resampled = np.random.default_rng(_SEED), defaultdict(list)
    for _ in range(_RESAMPLES):
        times_drawn = np.bincount(rng.integers(len(names), size=len(names)), minlength=len(names))
        for name, value in weighted_scores(times_drawn[plant_numbers]).items():
            if value is not None:
                resampled[name].append(value)
    return intervals | {name: np.percentile(values, [2.5, 97.5]).tolist() for name, values in resampled.items()}
