"""Joins the plants of a tray into one `Plant`, in which every organ has an id of its own."""

from dataclasses import replace

import numpy as np

from synthplants.core.limits import MAX_ORGAN_ID
from synthplants.core.mesh import EMPTY, ORGAN, PIECE, merge
from synthplants.core.plant import Organs, Plant
from synthplants.errors import SynthplantsError
from synthplants.runtime.jit import in_place_kernel, most


def gather(plants: list[Plant]) -> Plant:
    """One plant of many, with ids renumbered. Each organ gains `plant`, from 1; traits go under `plants`."""
    mesh = merge([EMPTY, *(plant.mesh for plant in plants)])  # always a copy
    organs: list[Organs] = []
    tallies: dict[str, list[np.ndarray]] = {}
    used = pieces = first_face = 0
    for number_in_tray, plant in enumerate(plants, 1):
        ids = np.sort(np.concatenate([group.ids for group in plant.organs])).astype(int)
        if used + len(ids) > MAX_ORGAN_ID:
            raise SynthplantsError(
                f"The tray holds more than {MAX_ORGAN_ID:,} organs. Lower scene.rows or scene.columns."
            )
        new_id = np.zeros(plant.highest_id() + 1, np.int32)
        new_id[ids] = used + 1 + np.arange(len(ids))
        faces = mesh.faces[first_face : first_face + len(plant.mesh.faces)]
        pieces = _renumber(faces, new_id, pieces)
        if pieces < 0:
            raise SynthplantsError("The plant's mesh carries organ ids that its organs do not list.")
        for group in plant.organs:
            fields = {**group.fields, "plant": np.full(len(group.ids), number_in_tray)}
            organs.append(replace(group, ids=new_id[group.ids], parent=new_id[group.parent], fields=fields))
        for name, members in plant.tallies.items():
            tallies.setdefault(name, []).append(new_id[members])
        used, first_face = used + len(ids), first_face + len(faces)
    traits = {"plants": [dict(plant.traits) for plant in plants]}
    return Plant(mesh, tuple(organs), traits, {name: np.concatenate(parts) for name, parts in tallies.items()})


@in_place_kernel
def _renumber(faces: np.ndarray, new_id: np.ndarray, pieces: int) -> int:
    """Gives faces their new ids, and their pieces numbers after `pieces`. Gives the last piece, or -1 at a bad id."""
    last = pieces
    for f in range(len(faces)):
        if not 0 <= faces[f, ORGAN] < len(new_id):
            return -1
        faces[f, ORGAN] = new_id[faces[f, ORGAN]]
        if faces[f, PIECE] > 0:
            faces[f, PIECE] += pieces
            last = most(last, faces[f, PIECE])
    return last
