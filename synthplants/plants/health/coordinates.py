"""Gives texture coordinates to blades that a user built by hand without any."""

from dataclasses import replace

import numpy as np

from synthplants.core.mesh import CORNERS, UV, Mesh
from synthplants.core.plant import Plant
from synthplants.errors import SynthplantsError
from synthplants.plants.health.tiles import BLADE_WIDTH_IN_U, Tiles

_LEAST_UV_AREA = 1e-6
_MOST_OVERSHOOT = 0.25  # a ragged margin may pass the edge of its tile; coordinates that reach further repeat


def lacks_coordinates(tiles: Tiles) -> np.ndarray:
    """bool (n,): whether a blade's texture coordinates cannot place a symptom."""
    table = tiles.table
    return (table["area_mm2"] > 0) & ((table["uv_area"] < _LEAST_UV_AREA) | (table["uv_overshoot"] > _MOST_OVERSHOOT))


def with_coordinates(plant: Plant, tiles: Tiles) -> Plant:
    """Each blade that lacks them is seen flat on, with v along its longest axis and away from its organ's base."""
    lacking = np.flatnonzero(lacks_coordinates(tiles)).tolist()
    faces_of = {
        row: np.concatenate([np.arange(first, end) for first, end, _ in tiles.runs[tiles.runs[:, 2] == row]])
        for row in lacking
    }
    mesh = with_own_vertices(plant.mesh, np.concatenate(list(faces_of.values())))
    bases = {organ: base for group in plant.organs for organ, base in zip(group.ids.tolist(), group.base, strict=True)}
    for row, faces in faces_of.items():
        material = mesh.materials[tiles.material[row]]
        if material.texture or material.relief or material.cutout:
            raise SynthplantsError(
                f"health: the textured blade of organ {tiles.organ[row]} has texture coordinates that repeat or that "
                "cover no area. Symptoms need u across the blade and v from its base to its tip, each within 0 to 1."
            )
        corners = mesh.faces[faces, CORNERS].ravel()
        middle = mesh.positions[corners].mean(axis=0)
        points = mesh.positions[corners] - middle
        _, across, along = np.linalg.eigh(points.T @ points)[1].T
        if along @ (middle - bases.get(int(tiles.organ[row]), 0)) < 0:
            along = -along
        flat = points @ np.stack([across, along], axis=1)
        share = (flat - flat.min(axis=0)) / np.maximum(np.ptp(flat, axis=0), 1e-9)
        mesh.vertices[corners, UV] = 0.5 + BLADE_WIDTH_IN_U * (share - 0.5)
    return replace(plant, mesh=mesh)


def with_own_vertices(mesh: Mesh, chosen: np.ndarray) -> Mesh:
    """A copy in which each of the chosen faces (n,) has three vertices that no other face uses."""
    faces = mesh.faces.copy()
    copies = mesh.vertices[faces[chosen, CORNERS].ravel()]
    faces[chosen, CORNERS] = len(mesh.vertices) + np.arange(len(copies)).reshape(-1, 3)
    used, faces[:, CORNERS] = _used_and_renumbered(faces[:, CORNERS])
    return Mesh(np.concatenate([mesh.vertices, copies])[used], faces, mesh.materials)


def _used_and_renumbered(corners: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    used, renumbered = np.unique(corners, return_inverse=True)
    return used, renumbered.reshape(corners.shape)
