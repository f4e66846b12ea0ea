"""The error at each value of a varied setting, with its intervals."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import stats

from synthplants.train.probing.answers import Answers

_OUTSIDE = 0.05  # the chance that an interval misses


def scores_of(answers: Answers) -> dict[str, Any]:
    """error: the mean absolute count error. bias: the mean of predicted minus true. Intervals are 95%, over plants."""
    low, high = _interval(answers.errors)
    return {
        "error": float(answers.errors.mean()),
        "bias": float(answers.differences.mean()),
        "interval": [max(low, 0.0), high],
        "bias_interval": _interval(answers.differences),
        "mean_count": float(answers.true.mean()),
        "true": answers.true.tolist(),
        "predicted": [int(count) for count in answers.predicted],
    }


def sweep_of(answers: Sequence[Answers]) -> list[dict[str, Any]]:
    """A point for each value. increase, bias_change: its error and its bias, minus those at the best value.

    Both are taken plant by plant, so an easy or a hard plant does not widen their intervals. Any value might have
    come out best, so these intervals are widened to hold for all pairs of values at once, by Bonferroni's rule.
    """
    best = min(answers, key=lambda own: own.errors.mean())
    outside = _OUTSIDE / max(math.comb(len(answers), 2), 1)
    return [
        {
            "value": own.variant.value,
            "increase": float((own.errors - best.errors).mean()),
            "increase_interval": _interval(own.errors - best.errors, outside),
            "bias_change": float((own.differences - best.differences).mean()),
            "bias_change_interval": _interval(own.differences - best.differences, outside),
            **scores_of(own),
        }
        for own in answers
    ]


def _interval(values: np.ndarray, outside: float = _OUTSIDE) -> list[float]:
    """Student's, for the mean."""
    half_width = stats.t.isf(outside / 2, len(values) - 1) * values.std(ddof=1) / math.sqrt(len(values))
    return [float(values.mean() - half_width), float(values.mean() + half_width)]
