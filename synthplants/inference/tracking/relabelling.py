"""The second pass over a series: gives each frame's leaves the values and codes of their tracks."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from synthplants.inference.models.instances.codes.naming import entry_and_stage, spelled_codes
from synthplants.inference.results import FoundOrgan, FoundPlant, Segmentation, enclosing
from synthplants.inference.tracking.leaves import Leaf, leaves_of
from synthplants.inference.tracking.linking import link
from synthplants.inference.tracking.observations import Observation
from synthplants.inference.tracking.repair import Missing, absorb, missing_leaves, recover


@dataclass(frozen=True, eq=False)
class TrackedPlant:
    """first_id: the value of its oldest leaf; the others follow. steps: each frame's place in `series`.

    leaf_of_row: for each step, the place in `leaves` of each leaf that was found, or -1 for a false one.
    """

    number: int
    cell: tuple[int, int]
    first_id: int
    series: Sequence[Observation]
    leaves: Sequence[Leaf]
    steps: dict[int, int]
    leaf_of_row: list[np.ndarray]
    missing: dict[int, list[Missing]]


def tracked_plant(number: int, cell: tuple[int, int], first_id: int, series: Sequence[Observation]) -> TrackedPlant:
    leaves = leaves_of(series, link(series))
    leaf_of_row = [np.full(len(seen.ids), -1, np.int16) for seen in series]
    for place, leaf in enumerate(leaves):
        for step, row in zip(leaf.steps, leaf.rows, strict=True):
            leaf_of_row[step][row] = place
    steps = {seen.frame: step for step, seen in enumerate(series)}
    return TrackedPlant(number, cell, first_id, series, leaves, steps, leaf_of_row, missing_leaves(series, leaves))


def relabelled(
    found: Segmentation,
    frame: int,
    plants: Sequence[TrackedPlant],
    code_list: Sequence[str],
    weak_organs: Callable[[], Segmentation],
) -> Segmentation:
    """weak_organs: segments the frame again down to a low score. It is called only if a leaf is missing."""
    present = [(plant, plant.steps[frame]) for plant in plants if frame in plant.steps]
    value_of_id = np.zeros(found.count + 1, np.uint16)
    for plant, step in present:
        own = plant.leaf_of_row[step].astype(int)
        value_of_id[plant.series[step].ids] = np.where(own < 0, 0, plant.first_id + own)
    labels = value_of_id[found.labels]
    organs = {int(value_of_id[organ.id]): organ for organ in found.organs if value_of_id[organ.id]}
    for plant, step in present:
        ids = plant.series[step].ids
        for false_id in ids[plant.leaf_of_row[step] < 0].tolist():
            absorb(labels, found.labels, found.organs[false_id - 1], [v for v in value_of_id[ids].tolist() if v])
    wanted = [(plant.first_id + lost.leaf, lost) for plant, step in present for lost in plant.missing.get(step, ())]
    if wanted:
        weak = weak_organs()
        organs |= {value: organ for value, lost in wanted if (organ := recover(labels, lost, value, weak))}
    return _described(replace(found, labels=labels), organs, [plant for plant, _ in present], code_list)


def _described(
    found: Segmentation, organs: dict[int, FoundOrgan], plants: Sequence[TrackedPlant], code_list: Sequence[str]
) -> Segmentation:
    """With organs and plants that agree with its labels. organs: by value, as they were found."""
    windows = ndimage.find_objects(found.labels)
    described: list[FoundOrgan] = []
    found_plants = []
    for plant in plants:
        shown = {
            value: leaf
            for value, leaf in enumerate(plant.leaves, plant.first_id)
            if value in organs and value <= len(windows) and windows[value - 1]
        }
        entries = ["" if leaf.entry is None else code_list[leaf.entry] for leaf in shown.values()]
        codes = spelled_codes(entries, [entry_and_stage(organs[value].code)[1] for value in shown])
        own = []
        for value, code in zip(shown, codes, strict=True):
            rows, columns = windows[value - 1]
            box = columns.start, rows.start, columns.stop - columns.start, rows.stop - rows.start
            area = int(np.count_nonzero(found.labels[rows, columns] == value))
            own.append(replace(organs[value], id=value, plant=plant.number, box=box, area_px=area, code=code))
        if (plant_box := enclosing([organ.box for organ in own])) is not None:
            found_plants.append(FoundPlant(plant.number, *plant.cell, plant_box, len(own)))
            described += own
    return replace(found, plants=tuple(found_plants), organs=tuple(described), _code_scores=())
