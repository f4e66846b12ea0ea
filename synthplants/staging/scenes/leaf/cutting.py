"""Picks one leaf of a plant, and makes a `Plant` of it alone."""

from dataclasses import replace

import numpy as np

from synthplants.core.mesh import CORNERS, ORGAN, PART, Mesh
from synthplants.core.parts import Part
from synthplants.core.plant import Plant
from synthplants.errors import ConfigError
from synthplants.plants.measures import face_areas

_AREA_POWER = 2  # people pick well-grown leaves
_AGED_LEAF_ODDS = 0.03  # and seldom one that has turned yellow
_MOSTLY_GREEN = 0.85  # share of its length


def pick_leaf(plant: Plant, pick: float) -> int:
    """A leaf's id, for a pick from 0 to 1."""
    has_blade = np.zeros(plant.highest_id() + 1, bool)
    has_blade[plant.mesh.faces[plant.mesh.faces[:, PART] == Part.BLADE, ORGAN]] = True
    groups = [group for group in plant.organs if group.kind == "leaf" and has_blade[group.ids].any()]
    if not groups:
        raise ConfigError(f"scene=leaf: plant {plant.species} has no leaf with a blade. Choose another plant or scene.")
    leaves = groups[0]
    areas = leaves.fields.get("blade_area_mm2")
    if areas is None:
        areas = np.bincount(plant.mesh.faces[:, ORGAN], face_areas(plant.mesh), len(has_blade))[leaves.ids]
    odds = has_blade[leaves.ids] * np.nan_to_num(areas) ** _AREA_POWER
    for name in ("yellow_from", "dead_from"):
        if name in leaves.fields:
            odds = odds * np.where(leaves.fields[name] < _MOSTLY_GREEN, _AGED_LEAF_ODDS, 1)
    running = np.cumsum(odds)
    return int(leaves.ids[np.searchsorted(running, pick * running[-1], side="right")])


def cut_leaf(plant: Plant, leaf: int) -> Plant:
    """That leaf where it grew, with its id. It has no organs if the plant is too young to bear it."""
    organs = []
    for group in plant.organs:
        own = group.take(np.flatnonzero(group.ids == leaf))
        organs.append(replace(own, parent=np.zeros_like(own.parent)))
    traits = dict(plant.traits)
    if "leaf_area_mm2" in traits:
        areas = [group.fields["blade_area_mm2"].sum() for group in organs if "blade_area_mm2" in group.fields]
        traits["leaf_area_mm2"] = round(float(sum(areas)), 4)
    tallies = {name: ids[ids == leaf] for name, ids in plant.tallies.items()}
    mesh = only_faces(plant.mesh, plant.mesh.faces[:, ORGAN] == leaf)
    return replace(plant, mesh=mesh, organs=tuple(organs), traits=traits, tallies=tallies, documents={}, on_soil=None)


def only_faces(mesh: Mesh, kept: np.ndarray) -> Mesh:
    """The faces that are kept (F,), with just the vertices that they use."""
    faces = mesh.faces.compress(kept, axis=0)
    used = np.zeros(len(mesh.vertices), bool)
    used[faces[:, CORNERS]] = True
    faces[:, CORNERS] = (np.cumsum(used) - 1)[faces[:, CORNERS]]
    return Mesh(mesh.vertices.compress(used, axis=0), faces, mesh.materials)
