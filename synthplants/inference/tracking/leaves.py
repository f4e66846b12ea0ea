"""What a whole series says of a plant's tracks: which are real leaves, their order of age, and their codes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from synthplants.inference.tracking.observations import Observation

# A track is false if the plant was seen at least so many more times without it, and it has few sightings: one, and
# one more for every so many frames of the series, up to the last number.
_LATER_FRAMES, _FRAMES_FOR_A_SIGHTING, _MOST_FALSE_SIGHTINGS = 2, 15, 5
# A leaf of the first frames may be real, and since covered. It is kept if its score is above this.
_SURE_SCORE = 0.5
# A leaf's code is plainest while it is the newest, so its first sightings count as much as all the others together.
_FIRST_SIGHTINGS = 2
_LEAST_LOG_PROBABILITY = -7.0


@dataclass(frozen=True, eq=False)
class Leaf:
    """steps: the observations that show it, as places in the plant's series. rows: its row in each of those.

    entry: its place in the model's list of codes, or None.
    """

    steps: list[int]
    rows: list[int]
    entry: int | None = None


def leaves_of(series: Sequence[Observation], tracks: Sequence[np.ndarray]) -> list[Leaf]:
    """The real leaves, oldest first. tracks: from `link`."""
    by_track: dict[int, Leaf] = defaultdict(lambda: Leaf([], []))
    for step, own in enumerate(tracks):
        for row, track in enumerate(own.tolist()):
            by_track[track].steps.append(step)
            by_track[track].rows.append(row)
    leaves = [leaf for leaf in by_track.values() if not _is_false(leaf, series)]
    if not leaves or not series[0].code_scores.shape[1]:
        return leaves
    evidence = np.array([_code_evidence(leaf, series) for leaf in leaves])
    entries = dict(zip(*(side.tolist() for side in linear_sum_assignment(evidence, maximize=True)), strict=True))
    coded = [Leaf(leaf.steps, leaf.rows, entries.get(number)) for number, leaf in enumerate(leaves)]
    return sorted(coded, key=lambda leaf: (leaf.entry is None, leaf.entry, leaf.steps[0]))


def _is_false(leaf: Leaf, series: Sequence[Observation]) -> bool:
    few = min(1 + len(series) // _FRAMES_FOR_A_SIGHTING, _MOST_FALSE_SIGHTINGS)
    if len(leaf.steps) > few or len(series) - 1 - leaf.steps[-1] < _LATER_FRAMES:
        return False
    return leaf.steps[0] > 0 or bool(series[0].scores[leaf.rows[0]] < _SURE_SCORE)


def _code_evidence(leaf: Leaf, series: Sequence[Observation]) -> np.ndarray:
    """(codes,). A leaf with few sightings has less to say, so that it takes no code from one that is well known."""
    scores = np.array([series[step].code_scores[row] for step, row in zip(leaf.steps, leaf.rows, strict=True)], float)
    scores = scores.clip(min=_LEAST_LOG_PROBABILITY)
    evidence = scores.mean(axis=0) + scores[:_FIRST_SIGHTINGS].mean(axis=0)
    return (evidence - 2 * _LEAST_LOG_PROBABILITY) * len(scores) / (len(scores) + 1)
