"""Labels of whole plants: which plant, role and species each pixel shows, and the table of plants."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from synthplants.core.camera import Camera
from synthplants.core.mesh import MATERIAL
from synthplants.core.plant import Plant, Role
from synthplants.core.scene import Frame, Scene
from synthplants.errors import SynthplantsError
from synthplants.labels.counts import measure_mask
from synthplants.labels.keypoints import locate_points
from synthplants.labels.sample import Organ


def plant_map(plant: Plant, frame: Frame) -> np.ndarray:
    """int32 (H, W): the number of the plant whose organ each pixel shows, and else 0. A lone plant is 1."""
    numbers = np.zeros(plant.highest_id() + 1, np.int32)
    for group in plant.organs:
        numbers[group.ids] = group.fields.get("plant", 1)
    return numbers[frame.ids]


def unlabelled_tissue(scene: Scene, frame: Frame, face_numbers: Callable[[], np.ndarray]) -> np.ndarray:
    """bool (H, W): the pixels that show a plant but no organ of it, as those of a pot's neighbours do.

    face_numbers: gives int (H, W), the row of the face at each pixel plus 1. It is called only if there are neighbours.
    """
    found = frame.classes > 0
    is_neighbour = np.array([material.neighbour for material in scene.mesh.materials], bool)
    if is_neighbour.any():
        found |= np.append(False, is_neighbour[scene.mesh.faces[:, MATERIAL]])[face_numbers()]
    return found & (frame.ids == 0)


def role_map(plant: Plant, plants: np.ndarray, unlabelled: np.ndarray) -> np.ndarray:
    """uint8 (H, W) of `Role`. plants: from `plant_map`. unlabelled: from `unlabelled_tissue`."""
    return _painted(plant.individuals().roles, Role.CROP, plants, unlabelled)


def species_map(plant: Plant, plants: np.ndarray, unlabelled: np.ndarray, names: Sequence[str]) -> np.ndarray:
    """uint8 (H, W): each plant's place in `names`, from 1. Neighbours are copies of the first plant."""
    places = {name: place for place, name in enumerate(names, 1)}
    species = plant.individuals().species
    if unknown := set(species).difference(places):
        raise SynthplantsError(
            f"A plant's species is {min(unknown)}, which is not among the config's: {', '.join(names)}. Give the "
            "species' class an attribute `species_names` that lists every value of its trait `species`."
        )
    values = [places[name] for name in species]
    return _painted(values, values[0] if values else 1, plants, unlabelled)


def _painted(
    values: Sequence[int] | np.ndarray, of_neighbours: int, plants: np.ndarray, unlabelled: np.ndarray
) -> np.ndarray:
    """values: one for each individual. An orchard's neighbours have numbers beyond those."""
    painted = np.array([0, *values, of_neighbours], np.uint8).take(plants, mode="clip")
    painted[unlabelled] = of_neighbours
    return painted


def describe_individuals(plant: Plant, camera: Camera, frame: Frame) -> list[Organ]:
    """A label for each whole plant, hidden ones too, by number."""
    individuals, plants = plant.individuals(), plant_map(plant, frame)
    numbers = np.arange(1, len(individuals.species) + 1)
    extents = measure_mask(plants, len(numbers))[1:-1].tolist()
    stems = locate_points(individuals.stems[:, None], numbers, camera, replace(frame, ids=plants))[:, 0].tolist()
    role_names = {role.value: role.name.lower() for role in Role}
    described = []
    for row, (area, left, top, right, bottom) in enumerate(extents):
        x, y, visibility = stems[row]
        label = Organ(
            number=row + 1,
            species=individuals.species[row],
            role=role_names[individuals.roles[row]],
            area=area,
            bbox=[left, top, right - left + 1, bottom - top + 1] if area else None,
            stem=[x, y, int(visibility)],
            traits=dict(individuals.traits[row]),
        )
        if (draws := individuals.draws[row]) is not None:
            label["draws"] = dict(draws)
        described.append(label)
    return described
