"""Puts painted tiles on a plant's mesh, each as a material of its own.

A texture can only double a vertex colour, which would never make white mildew of a green leaf. So a painted blade's
colour moves into its texture, and its vertices keep only how they differ from their mean, round a grey of 0.5.
"""

from dataclasses import replace

import numpy as np

from synthplants.core.material import HealthMap, Material, Texture
from synthplants.core.mesh import COLOR, MATERIAL, UV, Mesh
from synthplants.plants.health import tiles as tiling
from synthplants.plants.health.coordinates import with_own_vertices
from synthplants.plants.health.tiles import Tiles
from synthplants.runtime.jit import kernel, least, most

_RED, _U = COLOR.start, UV.start
_UNUSED = -2
_UNPAINTED = -1
# The finish of a wet or waxy blade, at a glare of 1.
_GLARING_GLOSS = 0.3
_GLARING_SHININESS = 70.0


def resurfaced(
    mesh: Mesh,
    tiles: Tiles,
    texels: np.ndarray | None,
    painted: np.ndarray,
    labels: np.ndarray,
    labelled: np.ndarray,
    glare: float = 0.0,
) -> Mesh:
    """texels (N, 3) go on the tiles that are `painted` (n,), and labels (N,) on those that are `labelled` (n,)."""
    materials = list(mesh.materials)
    if glare:
        for row in set(tiles.material.tolist()) - {-1}:
            materials[row] = _glaring(materials[row], glare)
    material_of_tile = tiles.material.copy()
    columns = zip(tiles.layout(), tiles.material.tolist(), painted.tolist(), labelled.tolist(), strict=True)
    for number, ((start, height, width), row, is_painted, is_labelled) in enumerate(columns):
        if row < 0 or not (is_painted or is_labelled):
            continue
        own, plain = slice(start, start + height * width), materials[row]
        texture = Texture(texels[own].reshape(height, width, 3)) if texels is not None and is_painted else plain.texture
        health = HealthMap(labels[own].reshape(height, width)) if is_labelled else None
        material_of_tile[number] = len(materials)
        materials.append(Material(**{**vars(plain), "texture": texture, "health": health}))

    changes = tiles.runs, tiles.table, painted, material_of_tile
    vertices, faces, is_sound = _repainted(mesh.vertices, mesh.faces, *changes)
    if not is_sound:
        chosen = np.concatenate([np.arange(first, end) for first, end, tile in tiles.runs.tolist() if painted[tile]])
        mesh = with_own_vertices(mesh, chosen)
        vertices, faces, _ = _repainted(mesh.vertices, mesh.faces, *changes)
    return Mesh(vertices, faces, tuple(materials))


def _glaring(material: Material, glare: float) -> Material:
    gloss = material.gloss + glare * max(_GLARING_GLOSS - material.gloss, 0)
    shininess = material.shininess + glare * max(_GLARING_SHININESS - material.shininess, 0)
    return replace(material, gloss=gloss, shininess=shininess)


@kernel
def _repainted(
    vertices: np.ndarray,
    faces: np.ndarray,
    runs: np.ndarray,
    table: np.ndarray,
    painted: np.ndarray,
    material_of_tile: np.ndarray,
) -> tuple[np.ndarray, np.ndarray, bool]:
    """New vertices and faces. They are not sound if a painted blade shares a vertex with anything else."""
    vertices, faces = vertices.copy(), faces.copy()
    tile_of_face = np.full(len(faces), _UNPAINTED, np.int32)
    for run in range(len(runs)):
        number = runs[run, 2]
        for f in range(runs[run, 0], runs[run, 1]):
            faces[f, MATERIAL], tile_of_face[f] = material_of_tile[number], number if painted[number] else _UNPAINTED
    tile_of_vertex, is_sound = np.full(len(vertices), _UNUSED, np.int32), True
    for f in range(len(faces)):
        for corner in range(3):
            vertex = np.uint64(faces[f, corner])
            is_sound &= (tile_of_vertex[vertex] == _UNUSED) | (tile_of_vertex[vertex] == tile_of_face[f])
            tile_of_vertex[vertex] = tile_of_face[f]
    for v in range(len(vertices)):
        if tile_of_vertex[v] >= 0:
            for k in range(2):  # past its edge the texture would repeat, and the labels would not
                vertices[v, _U + k] = least(most(vertices[v, _U + k], np.float32(0)), np.float32(1))
            mean = table[tile_of_vertex[v]].color
            for k in range(3):
                vertices[v, _RED + k] = (
                    0.5 * (vertices[v, _RED + k] + tiling.COLOR_FLOOR) / (mean[k] + tiling.COLOR_FLOOR)
                )
    return vertices, faces, is_sound
