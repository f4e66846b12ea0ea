"""Copies of a plant that stand round it, and labels for their organs."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from synthplants.core.limits import MAX_ORGAN_ID
from synthplants.core.mesh import EMPTY, Mesh
from synthplants.core.plant import Plant
from synthplants.errors import SynthplantsError
from synthplants.staging.culling import NO_LABELS, Clumps, Placing
from synthplants.staging.gathering import gather


@dataclass(frozen=True, eq=False)
class Neighbour:
    """A copy of `plant`, of which the `chosen` clumps may be seen."""

    plant: Plant
    clumps: Clumps
    chosen: np.ndarray
    placing: Placing


def among(subject: Plant, neighbours: Sequence[Neighbour], kinds: Sequence[str]) -> tuple[Plant, list[Mesh]]:
    """The subject with all labelled organs, and the neighbours' meshes, which are left apart to spare a copy.

    Neighbours' organs of these kinds that may be seen take the ids after the subject's. Every organ gains
    `plant`, which is 1 for the subject, and the subject's own are tallied as `subject_KIND`.
    """
    if not kinds:
        return subject, _meshes(neighbours, [NO_LABELS] * len(neighbours))
    others = [_organs_in_view(other, kinds) for other in neighbours]
    placings = [Placing.at(), *(other.placing for other in neighbours)]
    gathered = gather(
        [replace(subject, mesh=EMPTY), *others],
        turns=np.array([placing.turn for placing in placings]),
        shifts=np.array([placing.shift for placing in placings]),
        numbering="after_first",
    )
    if gathered.highest_id() > MAX_ORGAN_ID:
        raise SynthplantsError(
            f"With its neighbours the picture needs {gathered.highest_id():,} organ ids; the limit is "
            f"{MAX_ORGAN_ID:,}. Name fewer kinds in scene.neighbour_labels, or lower scene.neighbours or scene.rows."
        )
    every_new_ids, renumbered = [], iter(gathered.organs[len(subject.organs) :])
    for listed in others:
        new_ids = np.zeros(listed.highest_id() + 1, np.int32)
        for group in listed.organs:
            new_ids[group.ids] = next(renumbered).ids
        every_new_ids.append(new_ids)
    own = subject.ids_by_kind()
    tallies = {**subject.tallies, **{f"subject_{kind}": own[kind] for kind in kinds}}
    # The subject stays the scene's one individual, since only some organs of the others are labelled.
    return replace(subject, organs=gathered.organs, tallies=tallies), _meshes(neighbours, every_new_ids)


def _meshes(neighbours: Sequence[Neighbour], every_new_ids: Sequence[np.ndarray]) -> list[Mesh]:
    """Each in its place with its new ids. Their materials say that even the faces with no id are a plant's."""
    marked = {
        clumps: tuple(replace(material, neighbour=True) for material in clumps.mesh.materials)
        for clumps in {other.clumps for other in neighbours}
    }
    return [
        replace(other.clumps.take(other.chosen, other.placing, new_ids), materials=marked[other.clumps])
        for other, new_ids in zip(neighbours, every_new_ids, strict=True)
    ]


def _organs_in_view(other: Neighbour, kinds: Sequence[str]) -> Plant:
    """A plant with no mesh that lists the neighbour's organs of these kinds that may be seen, without measures."""
    in_view = np.zeros(other.plant.highest_id() + 1, bool)
    in_view[other.clumps.organs(other.chosen).clip(0, len(in_view) - 1)] = True
    groups = []
    for group in other.plant.organs:
        if group.kind in kinds and len(rows := np.flatnonzero(in_view[group.ids])):
            groups.append(replace(group, codes=None, fields={}).take(rows))
    return Plant(EMPTY, tuple(groups))
