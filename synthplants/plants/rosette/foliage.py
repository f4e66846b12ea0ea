"""Builds a rosette's leaves from their outline, pose and surface."""

import numpy as np

from synthplants.core.mesh import Mesh, merge
from synthplants.core.parts import Part
from synthplants.core.plant import Plant
from synthplants.core.records import blank_rows
from synthplants.organs import blade_tips
from synthplants.organs.blades import Blade, blade_vertices
from synthplants.organs.grid import grid_faces
from synthplants.plants.rosette import surface
from synthplants.plants.rosette.development import COTYLEDONS
from synthplants.plants.rosette.leaves import blade_grid, leaf_organs
from synthplants.plants.rosette.outline import outline_leaves
from synthplants.plants.rosette.pictured_blades import choose_pictures, pictured_blades, seat_on_petioles
from synthplants.plants.rosette.pose import pose_leaves
from synthplants.plants.rosette.resting import rest_on_each_other
from synthplants.plants.rosette.settings import RosetteSettings
from synthplants.plants.rosette.stalks import build_stalks

_ROWS_FOR_A_TOOTH = 2.7
_ROWS_FOR_A_LOBE = 4.5
_LEAST_LOBED_DETAIL = 100  # in a plant of fewer pixels, lobes are too small to be worth further rows


def build_foliage(
    leaves: np.ndarray, age: float, drawn: RosetteSettings, rng: np.random.Generator, detail: float
) -> Plant:
    """leaves, age: from `develop`."""
    blades = blank_rows(Blade, len(leaves))
    outline_leaves(leaves, blades, drawn, rng)
    if drawn.leaf_pictures:
        pictures = choose_pictures(drawn.leaf_pictures, leaves, blades, drawn, rng)
        petioles = pose_leaves(leaves, blades, drawn, rng)
        seat_on_petioles(blades, pictures)
    else:
        pictures, petioles = [], pose_leaves(leaves, blades, drawn, rng)
        surface.color_leaves(leaves, blades, drawn, rng)
    if drawn.resting and len(leaves) > COTYLEDONS:  # those two are opposite
        rest_on_each_other(leaves, blades, petioles)

    if pictures:
        laminas, tips = pictured_blades(leaves, blades, pictures, drawn, detail)
        widths = blades["width"] * [picture.width_share for picture in pictures]
    else:
        laminas, tips = _modelled_blades(leaves, blades, drawn, rng, detail)
        widths = blades["width"]
    stalks = build_stalks(leaves, blades, petioles, drawn, rng, detail)
    angles, lengths = (leaves["azimuth"], leaves["inclination"]), (leaves["petiole_mm"], leaves["blade_mm"], widths)
    organs = leaf_organs(leaves["rank"].astype(int), petioles[:, 0], tips, *angles, *lengths)
    traits = {
        "species": drawn.preset,
        "age_plastochrons": round(age, 4),
        "handedness": drawn.handedness,
        "habit": round(drawn.habit, 4),
    }
    return Plant(merge([laminas, stalks]), (organs,), traits)


def _modelled_blades(
    leaves: np.ndarray, blades: np.ndarray, drawn: RosetteSettings, rng: np.random.Generator, detail: float
) -> tuple[Mesh, np.ndarray]:
    """The mesh of blades whose outlines come from the settings, and their tips (n, 3)."""
    materials = surface.leaf_materials(drawn, int(rng.random() * surface.TEXTURE_VARIANTS))
    holes = surface.draw_holes(leaves, drawn, rng)
    blade_mm, petiole_mm, ids = leaves["blade_mm"], leaves["petiole_mm"], np.arange(1, len(leaves) + 1)
    rows, columns = blade_grid(blade_mm, petiole_mm, detail)
    if drawn.cotyledon_notch:
        rows, columns = max(rows, 16), max(columns, 7)
    if drawn.lobes and detail >= _LEAST_LOBED_DETAIL:
        rows = max(rows, int(_ROWS_FOR_A_LOBE * blades["side_lobe_count"][-1]))
    if holes is not None:
        rows, columns = max(rows, 24), 15
    blades["tooth_count"] = min(drawn.tooth_count, rows / _ROWS_FOR_A_TOOTH)
    faces = grid_faces(len(leaves), rows, columns, ids, Part.BLADE, 0, surface.material_of_each(len(leaves)))
    laminas = Mesh(blade_vertices(blades, rows, columns), faces, materials)
    tips = blade_tips(laminas, rows, columns)
    return laminas if holes is None else surface.with_holes(laminas, holes), tips
