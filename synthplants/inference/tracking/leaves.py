"""What a whole series says of a plant's tracks: which are real leaves, their order of age, and their codes."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import linear_sum_assignment

from synthplants.inference.models.instances.codes.naming import entry_and_stage, spelled_codes
from synthplants.inference.results import FoundOrgan, FoundPlant, Segmentation, enclosing
from synthplants.inference.tracking.linking import link
from synthplants.inference.tracking.observations import Observation

# A leaf that is seen only once is false, if the plant is then seen this many times without it.
_FRAMES_THAT_DISPROVE_A_LEAF = 2
# A leaf's code is plainest while it is the newest, so its first sightings count as much as all the others together.
_FIRST_SIGHTINGS = 2
# One frame cannot rule a code out more firmly than this.
_LEAST_LOG_PROBABILITY = -7.0


@dataclass(frozen=True, eq=False)
class Leaf:
    """sightings: each observation that shows it, with its row there. entry: its place in the model's list of codes."""

    sightings: list[tuple[Observation, int]]
    entry: int | None = None


@dataclass(frozen=True, eq=False)
class TrackedPlant:
    """cell: its row and column. leaves: oldest first, by their values in the label images."""

    number: int
    cell: tuple[int, int]
    series: Sequence[Observation]
    leaves: dict[int, Leaf]


def leaves_of(series: Sequence[Observation]) -> list[Leaf]:
    """The real leaves of one plant, oldest first."""
    by_track: dict[int, Leaf] = defaultdict(lambda: Leaf([]))
    for seen, tracks in zip(series, link(series), strict=True):
        for row, track in enumerate(tracks.tolist()):
            by_track[track].sightings.append((seen, row))
    # A leaf of the first frame may be real and since covered, and one of the last frames may be new.
    middle = set(series[1:-_FRAMES_THAT_DISPROVE_A_LEAF])
    leaves = [leaf for leaf in by_track.values() if len(leaf.sightings) > 1 or leaf.sightings[0][0] not in middle]
    if not series[0].code_scores.shape[1]:
        return leaves
    evidence = np.array([_code_evidence(leaf) for leaf in leaves])
    entries = dict(zip(*(side.tolist() for side in linear_sum_assignment(evidence, maximize=True)), strict=True))
    coded = [replace(leaf, entry=entries.get(number)) for number, leaf in enumerate(leaves)]
    return sorted(coded, key=lambda leaf: (leaf.entry is None, leaf.entry))


def _code_evidence(leaf: Leaf) -> np.ndarray:
    """(codes,). A leaf with few sightings has less to say, so that it takes no code from one that is well known."""
    scores = np.array([seen.code_scores[row] for seen, row in leaf.sightings], float).clip(min=_LEAST_LOG_PROBABILITY)
    evidence = scores.mean(axis=0) + scores[:_FIRST_SIGHTINGS].mean(axis=0)
    return (evidence - 2 * _LEAST_LOG_PROBABILITY) * len(scores) / (len(scores) + 1)


def values_by_frame(plants: Sequence[TrackedPlant]) -> dict[int, dict[int, int]]:
    """For each frame: from the id under which a real leaf was found there to the value that it keeps."""
    values: dict[int, dict[int, int]] = defaultdict(dict)
    for plant in plants:
        for value, leaf in plant.leaves.items():
            for seen, row in leaf.sightings:
                values[seen.frame][int(seen.ids[row])] = value
    return values


def relabelled(
    found: Segmentation, values: dict[int, int], plants: Sequence[TrackedPlant], code_list: Sequence[str]
) -> Segmentation:
    """One frame with the values and codes of its leaves' tracks. values: this frame's, from `values_by_frame`."""
    value_of_id = np.array([values.get(organ_id, 0) for organ_id in range(found.count + 1)], np.uint16)
    by_value = {value: found.organs[organ_id - 1] for organ_id, value in values.items()}
    organs: list[FoundOrgan] = []
    found_plants = []
    for plant in plants:
        shown = {value: leaf for value, leaf in plant.leaves.items() if value in by_value}
        entries = ["" if leaf.entry is None else code_list[leaf.entry] for leaf in shown.values()]
        codes = spelled_codes(entries, [entry_and_stage(by_value[value].code)[1] for value in shown])
        for value, code in zip(shown, codes, strict=True):
            organs.append(replace(by_value[value], id=value, plant=plant.number, code=code))
        if box := enclosing([by_value[value].box for value in shown]):
            found_plants.append(FoundPlant(plant.number, *plant.cell, box, len(shown)))
    return replace(found, labels=value_of_id[found.labels], plants=tuple(found_plants), organs=tuple(organs))
