"""Fits a scene of very many organs into the 16 bits of an instance mask, by giving ids only to those that show."""

from dataclasses import replace

import numpy as np

from synthplants.core.limits import MAX_ORGAN_ID
from synthplants.core.mesh import ORGAN, Mesh
from synthplants.core.plant import Plant
from synthplants.core.scene import Frame, Scene
from synthplants.errors import SynthplantsError


def within_id_limit(plant: Plant, scene: Scene, frame: Frame) -> tuple[Plant, Scene, Frame]:
    """The three as they are, unless the plant's ids pass 65,535.

    Then, in a scene of many plants, the organs with no pixel in the frame are left out and the rest are numbered
    afresh. The trait `unlisted_organs` says how many were left out. A single plant is refused, since its ids must
    hold across views and ages.
    """
    highest_id = plant.highest_id()
    if highest_id <= MAX_ORGAN_ID:
        return plant, scene, frame
    if plant.gathered is None:
        raise SynthplantsError(f"The plant has organ ids up to {highest_id:,}; the limit is {MAX_ORGAN_ID:,}.")
    shows = np.zeros(highest_id + 1, bool)
    shows[frame.ids] = True
    shows[0] = False
    if (shown := np.count_nonzero(shows)) > MAX_ORGAN_ID:
        raise SynthplantsError(
            f"The picture shows {shown:,} organs, and an instance mask holds at most {MAX_ORGAN_ID:,}. Lower size, or "
            "show fewer plants: lower scene.rows or scene.columns in a tray; in a plot, lower scene.weeds_per_m2, "
            "raise scene.plant_spacing_mm or bring the camera closer."
        )
    new_ids = np.where(shows, np.cumsum(shows), 0).astype(np.int32)
    kept = [group.take(np.flatnonzero(shows[group.ids])) for group in plant.organs]
    listed = replace(
        plant,
        organs=tuple(replace(group, ids=new_ids[group.ids], parent=new_ids[group.parent]) for group in kept),
        tallies={name: new_ids[ids[shows[ids]]] for name, ids in plant.tallies.items()},
        traits={**plant.traits, "unlisted_organs": sum(len(group.ids) for group in plant.organs) - int(shown)},
    )
    return (
        replace(listed, mesh=_renumbered(plant.mesh, new_ids)),
        replace(scene, mesh=_renumbered(scene.mesh, new_ids)),
        replace(frame, ids=new_ids[frame.ids]),
    )


def _renumbered(mesh: Mesh, new_ids: np.ndarray) -> Mesh:
    faces = mesh.faces.copy()
    faces[:, ORGAN] = new_ids[faces[:, ORGAN]]
    return replace(mesh, faces=faces)
