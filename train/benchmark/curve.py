"""The learning curve: the count error against the number of labelled photographs."""

import statistics
from collections.abc import Mapping, Sequence
from typing import Any

from synthplants.train.benchmark.counters import TrainingSet, whole_sets

_PHOTO_TESTS = ("held_out", "shifted")


def learning_curves(results: Mapping[str, Any]) -> dict[str, Any]:
    """A curve for each test set of photographs; none without `real_sizes`. Each error is an `estimate` of |DiC|.

    sizes: numbers of photographs, ending with the mean size of a whole training split. real, mixed: the error at
    each size. synthetic: the error with no photograph, by the counter's title. training_median: that baseline's
    error. synthetic_worth: the sizes between which real photographs alone first do as well as synthetic images.
    """
    if not results["real_sizes"]:
        return {}
    whole_split = round(statistics.fmean(len(run["trained_on"]) for run in results["runs"]), 1)
    points: dict[float, int | None] = {size: size for size in results["real_sizes"]}
    points.setdefault(int(whole_split) if whole_split.is_integer() else whole_split, None)
    curves = {}
    for test in (test for test in _PHOTO_TESTS if test in results["summary"]):
        errors = {counter: row["abs_dic"] for counter, row in results["summary"][test].items()}
        real = [errors[TrainingSet("real", real_size=size).name] for size in points.values()]
        curves[test] = {
            "sizes": list(points),
            "real": real,
            "mixed": [errors[TrainingSet("mixed", real_size=size).name] for size in points.values()],
            "synthetic": {on.title: errors[on.name] for on in whole_sets(results) if on.images == "synthetic"},
            "training_median": errors["training_median"],
            "synthetic_worth": _worth(list(points), [error["mean"] for error in real], errors["synthetic"]["mean"]),
        }
    return curves


def _worth(sizes: Sequence[float], real_errors: Sequence[float], synthetic_error: float) -> dict[str, float | None]:
    """`more_than` is None if the smallest size does as well already, and `at_most` is None if no size does."""
    more_than = None
    for size, error in zip(sizes, real_errors, strict=True):
        if error <= synthetic_error:
            return {"more_than": more_than, "at_most": size}
        more_than = size
    return {"more_than": more_than, "at_most": None}
