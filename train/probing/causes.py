"""Which of the drawn settings explain a counter's error, beyond what the true count explains and beyond chance.

Each setting gives some patterns that the errors might follow: a trend, a step at one of its quantiles, its two ends
against its middle, or one of its names against the others. With hundreds of settings, some pattern always fits by
chance. So the best fit is compared with the best fits to shuffled errors, which is Westfall and Young's max-T test.
Errors are shuffled only among plants with the same true count, since larger counts have larger errors anyway.

A setting that passes is allowed for in turn, and the search is repeated. One that merely goes along with it, as the
settings of a preset do, is then not named as well.
"""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import linalg, stats

_FALSE_ALARMS = 0.01  # the chance of naming any cause when there is none
_SHUFFLES = 999
_MOST_CAUSES = 8
_FEWEST_IN_A_GROUP = 4
_STEP_QUANTILES = (0.05, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 0.95)
_END_QUANTILES = (0.1, 0.25)
# Where more than this share of the plants have a count of their own, plants with nearly equal counts are compared.
_MOST_DISTINCT_COUNTS = 0.6
_NEIGHBOURS_IN_COUNT = 4
_NOTHING = 1e-6  # a sum of squares below this is what rounding leaves
_PLACE = re.compile(r"(.+\.places)\.([^.]+)\.")  # a setting of one of the scenes that a mixture chooses from


@dataclass(frozen=True, eq=False)
class _Pattern:
    """values: (plants,), with a mean of 0 over the plants that have the setting, and 0 for the others.

    group: bool (plants,), for a pattern that sets some plants apart. words: for those in it, and for the others.
    """

    key: str
    values: np.ndarray
    has_setting: np.ndarray
    group: np.ndarray | None = None
    words: tuple[str, str] = ("", "")


def find_causes(draws: Sequence[Mapping[str, Any]], true: np.ndarray, errors: np.ndarray) -> list[dict[str, Any]]:
    """The settings that pass, most telling first. draws, true, errors: one for each plant.

    share: of the variance in the errors that the count leaves, how much this explains beyond the others before it.
    where: the values with which the error is higher. error_there, error_elsewhere: with those, and with the others.
    """
    patterns = _patterns([_with_places(own) for own in draws])
    if not patterns:
        return []
    strata = _strata(true)
    known = np.column_stack([strata[:, None] == np.unique(strata), stats.zscore(true) if np.ptp(true) else true])
    ranks = stats.rankdata(errors)  # a few gross errors would otherwise decide every fit
    variance = _sum_of_squares(errors, known)
    rng = np.random.default_rng(0)
    causes: list[dict[str, Any]] = []
    while patterns and len(causes) < _MOST_CAUSES and _sum_of_squares(errors, known) > _NOTHING:
        best, p_value = _best_fit(patterns, ranks, known, strata, rng)
        if p_value > _FALSE_ALARMS:
            break
        own = [pattern for pattern in patterns if pattern.key == best.key]
        with_own = np.column_stack([known, *(pattern.values for pattern in own)])
        share = _share_explained(errors, known, with_own) * _sum_of_squares(errors, known) / variance
        causes.append({"key": best.key, "share": share, "p_value": p_value, **_where(own, errors, known)})
        known, patterns = with_own, [pattern for pattern in patterns if pattern.key != best.key]
    return sorted(causes, key=lambda cause: -cause["share"])


def _with_places(draws: Mapping[str, Any]) -> dict[str, Any]:
    """Which scene a mixture chose shows only in its settings' keys, and which source in the lack of an entry."""
    return {"mix": "main", **{found[1]: found[2] for found in map(_PLACE.match, draws) if found}, **draws}


def _strata(true: np.ndarray) -> np.ndarray:
    """int (plants,): plants with the same number are alike in their true count."""
    counts, strata = np.unique(true, return_inverse=True)
    if len(counts) <= _MOST_DISTINCT_COUNTS * len(true):
        return strata
    return (stats.rankdata(true, "min").astype(int) - 1) // _NEIGHBOURS_IN_COUNT


def _best_fit(
    patterns: Sequence[_Pattern], ranks: np.ndarray, known: np.ndarray, strata: np.ndarray, rng: np.random.Generator
) -> tuple[_Pattern, float]:
    """The pattern that fits best what `known` leaves, and the chance that shuffled errors have so good a fit."""
    directions = _unit(_residuals(np.column_stack([pattern.values for pattern in patterns]), known))
    left = _residuals(ranks, known)
    by_stratum = np.argsort(strata, kind="stable")
    shuffled = np.empty((len(left), _SHUFFLES))
    shuffled[by_stratum] = left[np.argsort(strata[:, None] + rng.random(shuffled.shape), axis=0)]
    # Rounding makes equal fits equal, so that the first of them wins and a tie with a shuffle counts as one.
    fits = np.abs(_unit(left[:, None]).T @ directions)[0].round(9)
    by_chance = np.abs(_unit(_residuals(shuffled, known)).T @ directions).max(axis=1).round(9)
    return patterns[int(fits.argmax())], float(1 + (by_chance >= fits.max()).sum()) / (1 + _SHUFFLES)


def _share_explained(errors: np.ndarray, known: np.ndarray, with_own: np.ndarray) -> float:
    """The adjusted R squared of the further columns, which takes off what any so many columns would explain."""
    free_before, free_after = (len(errors) - linalg.orth(columns).shape[1] for columns in (known, with_own))
    before, after = (_sum_of_squares(errors, columns) for columns in (known, with_own))
    return max(1 - (after / max(free_after, 1)) / (before / free_before), 0.0)


def _where(patterns: Sequence[_Pattern], errors: np.ndarray, known: np.ndarray) -> dict[str, Any]:
    """Of one setting's groups of plants, that which best parts the high errors from the low."""
    groups = [pattern for pattern in patterns if pattern.group is not None]
    fits = errors @ _unit(_residuals(np.column_stack([pattern.values for pattern in groups]), known))
    place = int(np.lexsort((fits, np.abs(fits).round(9)))[-1])  # of two names, the one with the higher error
    best, is_inside = groups[place], bool(fits[place] > 0)
    there = best.has_setting & (best.group == is_inside)
    return {
        "where": best.words[0 if is_inside else 1],
        "plants_there": int(there.sum()),
        "error_there": float(errors[there].mean()),
        "error_elsewhere": float(errors[best.has_setting & ~there].mean()),
    }


def _patterns(draws: Sequence[Mapping[str, Any]]) -> list[_Pattern]:
    """Those of settings that choose others come first, so that they win a tie with what they choose."""
    keys = sorted({key for own in draws for key in own}, key=lambda key: (not _chooses_others(key), key))
    patterns = []
    for key in keys:
        has_setting = np.array([key in own for own in draws])
        patterns += _patterns_of(key, [own[key] for own in draws if key in own], has_setting)
    return patterns


def _chooses_others(key: str) -> bool:
    return key.rpartition(".")[2] in ("mix", "places", "preset", "species")


def _patterns_of(key: str, values: Sequence[Any], has_setting: np.ndarray) -> list[_Pattern]:
    def for_all_plants(own: np.ndarray) -> np.ndarray:
        spread = np.zeros(len(has_setting), own.dtype)
        spread[has_setting] = own
        return spread

    is_number = all(isinstance(value, int | float) and not isinstance(value, bool) for value in values)
    patterns = [
        _Pattern(key, for_all_plants(group - group.mean()), has_setting, for_all_plants(group), words)
        for words, group in (_groups_of_numbers(np.array(values)) if is_number else _groups_of_names(values)).items()
        if _FEWEST_IN_A_GROUP <= group.sum() <= len(values) - _FEWEST_IN_A_GROUP
    ]
    if patterns and is_number:
        patterns.append(_Pattern(key, for_all_plants(stats.zscore(stats.rankdata(values))), has_setting))
    return patterns


def _groups_of_numbers(values: np.ndarray) -> dict[tuple[str, str], np.ndarray]:
    def at(share: float) -> float:
        return float(np.quantile(values, share, method="lower"))

    groups = {(f"above {edge:.3g}", f"{edge:.3g} or less"): values > edge for edge in map(at, _STEP_QUANTILES)}
    for low, high in ((at(share), at(1 - share)) for share in _END_QUANTILES):
        if (values < low).any() and (values > high).any():
            words = f"below {low:.3g} or above {high:.3g}", f"from {low:.3g} to {high:.3g}"
            groups[words] = (values < low) | (values > high)
    return groups


def _groups_of_names(values: Sequence[Any]) -> dict[tuple[str, str], np.ndarray]:
    names = np.array([str(value) for value in values])
    return {(name, f"not {name}"): names == name for name in np.unique(names).tolist()}


def _residuals(columns: np.ndarray, known: np.ndarray) -> np.ndarray:
    """What a least-squares fit by the columns of `known` leaves."""
    basis = linalg.orth(known)
    return columns - basis @ (basis.T @ columns)


def _sum_of_squares(values: np.ndarray, known: np.ndarray) -> float:
    return float(np.square(_residuals(values, known)).sum())


def _unit(columns: np.ndarray) -> np.ndarray:
    """Each column scaled to the length 1; or to 0, if nothing is left of it."""
    squares = np.square(columns).sum(axis=0)
    return columns * np.where(squares > _NOTHING, 1 / np.sqrt(np.maximum(squares, _NOTHING)), 0)
