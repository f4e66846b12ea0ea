"""A probe's results in a few plain sentences."""

from collections.abc import Mapping, Sequence
from typing import Any

from synthplants.train.probing.variants import as_typed

Point = Mapping[str, Any]
_CAUSES_TOLD = 3
_NOTABLE_CHANGE_IN_COUNT = 0.2  # as a share of the mean true count


def about_default(default: Point, plants: int, kinds: Sequence[str]) -> str:
    low, high = default["interval"]
    verdict = ", so the counter does no better than that" if 0 < default["error"] >= default["median_error"] else ""
    return (
        f"On {plants:,} plants of the default variety, the mean error in the {' and '.join(kinds)} count is "
        f"{default['error']:.2f} (95% interval {low:.2f} to {high:.2f}), with a bias of {default['bias']:+z.2f}. "
        f"Guessing the median gives {default['median_error']:.2f}{verdict}."
    )


def about_sweep(key: str, points: Sequence[Point]) -> str:
    best, worst = (choose(points, key=lambda point: point["error"]) for choose in (min, max))
    if len(points) == 1:
        return f"With {key}={as_typed(best['value'])} the error is {_error_at(best)}."
    worse = [point for point in points if point["increase_interval"][0] > 0]
    if not worse:
        return (
            f"{key} has no clear effect: the error stays between {best['error']:.2f} and {worst['error']:.2f}, and "
            f"no value raises it by more than {max(point['increase_interval'][1] for point in points):.2f}."
        )
    against = f"against {_error_at(best)}"
    doubled = _nearest_to(best, [point for point in worse if point["error"] >= 2 * best["error"]])
    if doubled:
        verb = "at least doubles the error" if best["error"] else "brings errors"
        sentence = f"{key} {verb}: it is {' and '.join(map(_error_at, doubled))}, {against}."
    else:
        worst = max(worse, key=lambda point: point["error"])
        sentence = f"{key} raises the error, though not to twice as much: it is {_error_at(worst)}, {against}."
    if doubled and not any(point is worst for point in doubled):
        sentence += f" It reaches {_error_at(worst)}."
    return sentence + _about_worst(worst, best)


def about_causes(causes: Sequence[Mapping[str, Any]]) -> list[str]:
    if not causes:
        return ["Allowing for the true count, no drawn setting explains more of the error than chance would."]
    return [
        f"Allowing for the true count, {cause['key']} explains {cause['share']:.0%} of the variation in the error. "
        f"Where it is {cause['where']} the error is {cause['error_there']:.2f}, and elsewhere "
        f"{cause['error_elsewhere']:.2f}."
        for cause in causes[:_CAUSES_TOLD]
    ]


def _error_at(point: Point) -> str:
    return f"{point['error']:.2f} at {as_typed(point['value'])}"


def _nearest_to(best: Point, points: Sequence[Point]) -> list[Point]:
    """Where the values are numbers, the nearest point on each side of the best. Otherwise all of them."""
    if not all(type(point["value"]) in (int, float) for point in (best, *points)):
        return list(points)
    ordered = sorted(points, key=lambda point: point["value"])
    below = [point for point in ordered if point["value"] < best["value"]]
    return [*below[-1:], *ordered[len(below) :][:1]]


def _about_worst(worst: Point, best: Point) -> str:
    low, high = worst["bias_interval"]
    remarks = []
    if low > 0 or high < 0:
        remarks.append(f"the counter finds {abs(worst['bias']):.2f} too {'many' if low > 0 else 'few'} on average")
    if abs(worst["mean_count"] - best["mean_count"]) > _NOTABLE_CHANGE_IN_COUNT * best["mean_count"]:
        remarks.append(f"the mean true count is {worst['mean_count']:.1f} in place of {best['mean_count']:.1f}")
    return f" At {as_typed(worst['value'])}, {', and '.join(remarks)}." if remarks else ""
