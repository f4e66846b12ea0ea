"""Builds a rosette's leaves from their outline, pose and surface."""

import numpy as np

from synthplants.core.mesh import Mesh, merge
from synthplants.core.parts import Part
from synthplants.core.plant import Plant
from synthplants.core.records import blank_rows, copied_rows
from synthplants.organs import blade_tips
from synthplants.organs.blades import Blade, blade_vertices
from synthplants.organs.grid import grid_faces
from synthplants.plants.measures import MEASURING_GRID, face_areas, leaf_traits, measure_blades
from synthplants.plants.rosette import surface
from synthplants.plants.rosette.development import COTYLEDONS
from synthplants.plants.rosette.leaves import Laminas, blade_grid, leaf_organs
from synthplants.plants.rosette.outline import outline_leaves
from synthplants.plants.rosette.pictured_blades import choose_pictures, pictured_blades, seat_on_petioles
from synthplants.plants.rosette.pose import pose_leaves
from synthplants.plants.rosette.resting import rest_on_each_other
from synthplants.plants.rosette.settings import RosetteSettings
from synthplants.plants.rosette.stalks import build_stalks
from synthplants.textures.leaf_surface import VARIANTS

_ROWS_FOR_A_TOOTH = 2.7
_MEAN_TOOTH_DEPTH = 0.9  # over the deepest gap on one margin, as teeth fade out towards the base
_HOLED_GRID = (24, 15)  # rows and columns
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
        laminas = pictured_blades(leaves, blades, pictures, drawn, detail)
        widths = blades["width"] * [picture.width_share for picture in pictures]
    else:
        laminas = _modelled_blades(leaves, blades, drawn, rng, detail)
        widths = blades["width"]
    stalks, stalks_top = build_stalks(leaves, blades, petioles, drawn, rng, detail)
    angles, lengths = (leaves["azimuth"], leaves["inclination"]), (leaves["petiole_mm"], leaves["blade_mm"], widths)
    fields = {"blade_area_mm2": laminas.areas, "yellow_from": leaves["yellow_from"], "dead_from": leaves["dead_from"]}
    organs = leaf_organs(leaves["rank"].astype(int), petioles, laminas.tips, *angles, *lengths, **fields)
    traits = {
        "species": drawn.preset,
        "age_plastochrons": round(age, 4),
        "handedness": drawn.handedness,
        "habit": round(drawn.habit, 4),
        **leaf_traits(laminas.areas, max(laminas.top, stalks_top)),
    }
    return Plant(merge([laminas.mesh, stalks]), (organs,), traits)


def _modelled_blades(
    leaves: np.ndarray, blades: np.ndarray, drawn: RosetteSettings, rng: np.random.Generator, detail: float
) -> Laminas:
    """Blades whose outlines come from the settings."""
    materials = surface.leaf_materials(drawn, int(rng.random() * VARIANTS))
    holes = surface.draw_holes(leaves, drawn, rng)
    blade_mm, petiole_mm, ids = leaves["blade_mm"], leaves["petiole_mm"], np.arange(1, len(leaves) + 1)
    areas, top = _measured(blades)
    if holes is not None:
        areas *= _uneaten_share(blades, holes)
    rows, columns = blade_grid(blade_mm, petiole_mm, detail)
    if drawn.cotyledon_notch:
        rows, columns = max(rows, 16), max(columns, 7)
    if drawn.lobes and detail >= _LEAST_LOBED_DETAIL:
        rows = max(rows, int(_ROWS_FOR_A_LOBE * blades["side_lobe_count"][-1]))
    if holes is not None:
        rows, columns = max(rows, _HOLED_GRID[0]), _HOLED_GRID[1]
    blades["tooth_count"] = min(drawn.tooth_count, rows / _ROWS_FOR_A_TOOTH)
    faces = grid_faces(len(leaves), rows, columns, ids, Part.BLADE, 0, surface.material_of_each(len(leaves)))
    laminas = Mesh(blade_vertices(blades, rows, columns), faces, materials)
    tips = blade_tips(laminas, rows, columns)
    return Laminas(laminas if holes is None else surface.with_holes(laminas, holes), tips, areas, top)


def _measured(blades: np.ndarray) -> tuple[np.ndarray, float]:
    """See `measure_blades`. Teeth are too fine for its grid, so the margin is drawn in by their mean depth instead."""
    smooth = copied_rows(blades)
    smooth["width"] *= 1 - _MEAN_TOOTH_DEPTH * blades["teeth"]
    smooth["teeth"] = 0
    return measure_blades(blade_vertices(smooth, *MEASURING_GRID))


def _uneaten_share(blades: np.ndarray, holes: surface.Holes) -> np.ndarray:
    """(n,): of each blade's area."""
    shares = np.ones(len(blades))
    faces = grid_faces(1, *_HOLED_GRID, 0, Part.BLADE, 0)
    for leaf in np.flatnonzero(holes.radius).tolist():
        whole = Mesh(blade_vertices(blades[leaf : leaf + 1], *_HOLED_GRID), faces, ())
        areas = face_areas(whole)
        shares[leaf] = areas[surface.misses_hole(whole.vertices, faces, holes, leaf)].sum() / areas.sum()
    return shares
