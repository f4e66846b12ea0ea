"""CVPPP's scores for counts and masks, and confidence intervals for any score. Needs no torch."""

import statistics
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
from PIL import Image

from synthplants.errors import SynthplantsError

Counts = Sequence[float] | np.ndarray
COUNT_TITLES = {"dic": "DiC", "abs_dic": "|DiC|", "agreement": "agreement", "mse": "MSE", "r2": "R2"}
_LEAST_COLUMN_WIDTHS = (12, 16)
_BOOTSTRAP_RESAMPLES = 1000
_BOOTSTRAP_SEED = 0  # fixed, so that the same predictions always get the same interval


def score_counts(predicted: Counts, true: Counts) -> dict[str, Any]:
    """n, dic, dic_sd, abs_dic, abs_dic_sd, agreement (percent), mse and r2, with None where undefined.

    Counts may be fractions. They are rounded for `agreement`, and used as they are for the other scores.
    `median_baseline` holds the same scores for always answering its `guess`, the true counts' median.
    """
    guesses, truth = _as_counts(predicted, "predicted"), _as_counts(true, "true")
    if len(guesses) != len(truth) or not len(truth):
        raise SynthplantsError(f"Cannot score {len(guesses)} predicted counts against {len(truth)} true ones.")
    guess = median_count(truth)
    baseline = {"guess": guess, **_scores(np.full_like(truth, guess), truth)}
    return {"n": len(truth), **_scores(guesses, truth), "median_baseline": baseline}


def _as_counts(counts: Counts, which: str) -> np.ndarray:
    """float (n,). A column (n, 1), as a regression network gives, is taken too."""
    array = np.asarray(counts, float)
    if array.ndim == 0 or array.shape[1:] not in ((), (1,)):
        raise SynthplantsError(f"The {which} counts have the shape {array.shape}. Give one number for each image.")
    if len(unsound := np.flatnonzero(~np.isfinite(array))):
        raise SynthplantsError(f"The {which} count at index {unsound[0]} is {array.flat[unsound[0]]}.")
    return array.ravel()


def median_count(counts: Counts) -> int:
    """The lower of two middle values: a count is whole, and either gives the same |DiC|."""
    return round(statistics.median_low(map(float, counts)))


def mean_count_scores(predicted: np.ndarray, true: np.ndarray) -> dict[str, float | None]:
    """dic, abs_dic, agreement, mse and r2 of two arrays (n,)."""
    difference = predicted - true
    mse = float(np.mean(difference**2))
    return {
        "dic": float(difference.mean()),
        "abs_dic": float(np.abs(difference).mean()),
        "agreement": 100 * float(np.mean(np.rint(predicted) == np.rint(true))),
        "mse": mse,
        "r2": 1 - mse / float(true.var()) if np.ptp(true) else None,  # equal fractions can have a variance of 1e-34
    }


def _scores(predicted: np.ndarray, true: np.ndarray) -> dict[str, float | None]:
    difference, several = predicted - true, len(true) > 1
    return {
        **mean_count_scores(predicted, true),
        "dic_sd": float(difference.std(ddof=1)) if several else None,
        "abs_dic_sd": float(np.abs(difference).std(ddof=1)) if several else None,
    }


def format_scores(scores: Mapping[str, Any]) -> str:
    """A table of what `score_counts` gave: the counter beside guessing the median."""
    baseline = scores["median_baseline"]
    rows = [(f"{scores['n']} images", "counter", f"guessing the median, {baseline['guess']}")]
    rows += [(title, _cell(scores, key), _cell(baseline, key)) for key, title in COUNT_TITLES.items()]
    first, second = (max(least, *(len(row[k]) + 2 for row in rows)) for k, least in enumerate(_LEAST_COLUMN_WIDTHS))
    return "\n".join(f"{title:<{first}}{counter:<{second}}{median}" for title, counter, median in rows)


def _cell(scores: Mapping[str, Any], key: str) -> str:
    value, sd = scores[key], scores.get(f"{key}_sd")
    if value is None:
        return "undefined"
    return f"{value:.1f}%" if key == "agreement" else f"{value:z.2f}" + ("" if sd is None else f" (sd {sd:.2f})")


def symmetric_best_dice(predicted: np.ndarray, true: np.ndarray) -> float:
    """0 to 1, of two leaf masks (H, W) with 0 for the background; 0 if either has no leaf.

    Each leaf takes its best match's Dice. The mean is taken in both directions, and the smaller one given.
    """
    (labels_a, a), (labels_b, b) = (
        np.unique(mask.ravel(), return_inverse=True) for mask in (_resized_like(predicted, true), true)
    )
    if not labels_a.any() or not labels_b.any():
        return 0.0
    pairs, overlaps = np.unique(a * len(labels_b) + b, return_counts=True)
    in_a, in_b = np.divmod(pairs, len(labels_b))
    leaves = (labels_a[in_a] != 0) & (labels_b[in_b] != 0)
    dice = leaves * 2 * overlaps / (np.bincount(a)[in_a] + np.bincount(b)[in_b])
    means = []
    for labels, owners in ((labels_a, in_a), (labels_b, in_b)):
        best = np.zeros(len(labels))
        np.maximum.at(best, owners, dice)
        means.append(float(best[labels != 0].mean()))
    return min(means)


def foreground_dice(predicted: np.ndarray, true: np.ndarray) -> float:
    """0 to 1: the Dice of all leaves together; 1 if both masks are empty."""
    a, b = _resized_like(predicted, true) != 0, true != 0
    areas = int(a.sum() + b.sum())
    return 2 * int((a & b).sum()) / areas if areas else 1.0


def _resized_like(mask: np.ndarray, other: np.ndarray) -> np.ndarray:
    if mask.shape == other.shape:
        return mask
    return np.asarray(Image.fromarray(mask.astype(np.int32)).resize(other.shape[::-1], Image.Resampling.NEAREST))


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
    rng, resampled = np.random.default_rng(_BOOTSTRAP_SEED), defaultdict(list)
    for _ in range(_BOOTSTRAP_RESAMPLES):
        times_drawn = np.bincount(rng.integers(len(names), size=len(names)), minlength=len(names))
        for name, value in weighted_scores(times_drawn[plant_numbers]).items():
            if value is not None:
                resampled[name].append(value)
    return intervals | {name: np.percentile(values, [2.5, 97.5]).tolist() for name, values in resampled.items()}
