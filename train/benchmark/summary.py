"""Scores over seeds, with confidence intervals. Needs no torch."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from scipy.special import stdtrit

from synthplants.inference.metrics import median_count, score_counts

METRICS = {"abs_dic": "|DiC|", "dic": "DiC", "agreement": "Agreement, %", "mse": "MSE", "r2": "R2"}
# Scored when the model makes masks and the photographs have masks, boxes or points.
ORGAN_METRICS = {"symmetric_best_dice": "Symmetric best Dice", "box_ap50": "Box AP50", "point_f1": "Point F1"}
_ANY_VALUE = (-math.inf, math.inf)
_POSSIBLE_VALUES = {
    "abs_dic": (0.0, math.inf),
    "dic": _ANY_VALUE,
    "agreement": (0.0, 100.0),
    "mse": (0.0, math.inf),
    "r2": (-math.inf, 1.0),
    **dict.fromkeys(ORGAN_METRICS, (0.0, 1.0)),
}


def summarise(runs: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """By test set, counter and metric: the mean, its interval and each seed's value.

    `abs_dic_minus_real` subtracts within each seed, so an easy or a hard split does not widen its interval.
    """
    summary: dict[str, Any] = {}
    for test in runs[0]["tests"]:
        scores = [_score_run(run, test) for run in runs]
        summary[test] = {}
        for counter in scores[0]:
            row = {
                metric: estimate([run[counter][metric] for run in scores], _POSSIBLE_VALUES[metric])
                for metric in METRICS
            }
            row["abs_dic_minus_real"] = estimate([run[counter]["abs_dic"] - run["real"]["abs_dic"] for run in scores])
            organs = [run["tests"][test].get("organs", {}).get(counter, {}) for run in runs]
            for metric in ORGAN_METRICS:
                if any(metric in own for own in organs):
                    row[metric] = estimate([own.get(metric) for own in organs], _POSSIBLE_VALUES[metric])
            summary[test][counter] = row
    return summary


def estimate(values: Sequence[float | None], possible: tuple[float, float] = _ANY_VALUE) -> dict[str, Any]:
    """The mean of the values that are defined, and Student's 95% interval for it; None where there are too few.

    The interval is cut to the `possible` range. The true mean lies in that range, so the coverage is the same.
    """
    defined = np.array([value for value in values if value is not None], float)
    mean, interval = float(defined.mean()) if len(defined) else None, None
    if mean is not None and len(defined) > 1:
        half_width = stdtrit(len(defined) - 1, 0.975) * defined.std(ddof=1) / len(defined) ** 0.5
        interval = np.clip([mean - half_width, mean + half_width], *possible).tolist()
    return {"mean": mean, "ci95": interval, "seeds": list(values)}


def _score_run(run: Mapping[str, Any], test: str) -> dict[str, dict[str, Any]]:
    """The scores of each counter, and of the two baselines that always answer a median."""
    true = run["tests"][test]["true"]
    guesses = {"training_median": run["training_median"], "test_median": median_count(true)}
    predicted = {**run["tests"][test]["predicted"], **{name: [guess] * len(true) for name, guess in guesses.items()}}
    return {name: score_counts(counts, true) for name, counts in predicted.items()}
