"""A model's list of codes, and the choice of a different one for each organ of a plant.

An entry of the list is a place on the plant, such as `L3`. Where a species' codes end in a point and a digit for the
organ's stage, as Medicago's `m4.6` does, the entry is `m4.*`, and the stage is read apart from the place.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

_ANY_STAGE = ".*"


@dataclass(frozen=True, eq=False)
class CodeReading:
    """Of one organ. log_probabilities: (codes,), for each entry of the model's list. stage: its likeliest."""

    log_probabilities: np.ndarray
    stage: int


def entry_and_stage(code: str) -> tuple[str, int | None]:
    staged = re.fullmatch(r"(.+)\.(\d)", code)
    return (staged[1] + _ANY_STAGE, int(staged[2])) if staged else (code, None)


def assign_codes(readings: Sequence[CodeReading], entries: Sequence[str]) -> list[str]:
    """The likeliest codes for a plant's organs in which no entry is taken twice; "" for any that are left over."""
    from scipy.optimize import linear_sum_assignment

    chosen = [""] * len(readings)
    table = np.array([reading.log_probabilities for reading in readings]).reshape(len(readings), len(entries))
    for organ, entry in zip(*linear_sum_assignment(table, maximize=True), strict=True):
        chosen[organ] = entries[entry]
    return spelled_codes(chosen, [reading.stage for reading in readings])


def spelled_codes(entries: Sequence[str], stages: Sequence[int | None]) -> list[str]:
    """The codes of one plant's organs, from the entry and the stage of each."""
    codes: list[str] = []
    for entry, stage in zip(entries, stages, strict=True):
        code = entry.replace(_ANY_STAGE, "" if stage is None else f".{stage}")
        # Medicago's two cotyledons have one place. The second goes without its stage, to keep the codes different.
        codes.append(code if code not in codes else entry.removesuffix(_ANY_STAGE))
    return codes
