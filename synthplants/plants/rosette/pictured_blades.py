"""Gives a rosette's blades the shapes and colours of pictured leaves.

Each blade's sheet is posed and bent like any other blade, and the picture's outline is then laid on it.
"""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from synthplants.config.drawing import between, draw_each, scatter
from synthplants.core.mesh import COLOR, CORNERS, FACE_COLUMNS, NORMAL, ORGAN, PART, POSITION, UV, Mesh, merge
from synthplants.core.parts import Part
from synthplants.organs.blades import blade_vertices
from synthplants.plants.measures import measure_blades
from synthplants.plants.rosette.leaves import Laminas, pixels_per_mm
from synthplants.plants.rosette.pictures.folder import leaves_in
from synthplants.plants.rosette.pictures.leaf import LeafPicture
from synthplants.plants.rosette.pictures.meshing import flat_blade
from synthplants.plants.rosette.settings import RosetteSettings
from synthplants.plants.rosette.surface import PALE_TINT, YOUNG_TINT, pictured_material

_ROWS, _COLUMNS = 17, 9  # of a bent sheet
_MEASURING_PIXELS = 30  # the height is taken from blades as they are cut at this size, whatever the picture's
_AS_PICTURED = 0.5  # the vertex colour that shows a texture as it is
_BLUNT = 0.35  # the taper of an outline that covers nearly any blade, which is how pictured leaves rest on each other
_MARGIN_FIELDS = ("notch", "heart", "teeth", "side_lobes", "ragged")


@dataclass(frozen=True)
class _Choice:
    file: np.ndarray = between(0, 1, "Picks a picture")
    leaf: np.ndarray = between(0, 1, "Picks one of the leaves in it")
    width: np.ndarray = scatter(0.04, "Log of a factor on its width, for an irregularity of 1")
    brightness: np.ndarray = scatter(1, "Log of a factor on its colour, in units of `color_sd`")


_CHOICE = _Choice()


def choose_pictures(
    files: tuple[Path, ...], leaves: np.ndarray, blades: np.ndarray, drawn: RosetteSettings, rng: np.random.Generator
) -> list[LeafPicture]:
    """A picture for each leaf. Its proportions and colours replace those in the rows of `Leaf` and `Blade`."""
    own = draw_each(_CHOICE, rng, drawn.leaf_count, len(leaves))
    shown = [leaves_in(files[int(pick * len(files))], drawn.leaf_pictures_stalk) for pick in own.file]
    pictures = [some[int(pick * len(some))] for some, pick in zip(shown, own.leaf, strict=True)]

    lengths = leaves["blade_mm"] / [picture.tip - picture.base for picture in pictures]
    widths = lengths / [picture.aspect for picture in pictures] * np.exp(own.width * drawn.irregularity)
    widths *= 1 - 0.85 * leaves["withered"]
    leaves["stalk_mm"] *= np.minimum(widths / blades["width"], 1)
    blades["length"], blades["width"], blades["neck"] = lengths, widths, leaves["stalk_mm"]
    blades["widest"] = np.clip([picture.widest for picture in pictures], 0.2, 0.8)
    blades["base_taper"] = blades["tip_taper"] = _BLUNT
    for name in _MARGIN_FIELDS:
        blades[name] = 0

    gains = 1 + drawn.young_paleness * np.outer((1 - leaves["grown"]) ** 1.5, YOUNG_TINT)
    gains *= np.exp(drawn.color_sd * drawn.irregularity * own.brightness)[:, None]
    paler = 1 + drawn.petiole_paleness * PALE_TINT
    stalk_colors = [paler * each.color if each.stalk_color is None else each.stalk_color for each in pictures]
    blades["color"] = blades["tip_color"] = gains * [picture.color for picture in pictures]
    leaves["yellow_from"] = leaves["dead_from"] = 1
    leaves["petiole_color"] = leaves["crown_color"] = gains * stalk_colors
    return pictures


def seat_on_petioles(blades: np.ndarray, pictures: list[LeafPicture]) -> None:
    """Moves each posed sheet back until its midrib starts at the petiole, with any basal lobes behind that point."""
    blades["base"] -= blades["direction"] * (blades["length"] * [picture.base for picture in pictures])[:, None]


def pictured_blades(
    leaves: np.ndarray, blades: np.ndarray, pictures: list[LeafPicture], drawn: RosetteSettings, detail: float
) -> Laminas:
    rectangles = blades.copy()
    rectangles["base_taper"] = rectangles["tip_taper"] = 0
    sheet_vertices = blade_vertices(rectangles, _ROWS, _COLUMNS)
    sheets = sheet_vertices.reshape(len(blades), _ROWS, _COLUMNS, -1)
    areas = measure_blades(sheet_vertices, (_ROWS, _COLUMNS))[0] * [picture.filled_share for picture in pictures]
    pixels = np.maximum(blades["length"], blades["width"]) * pixels_per_mm(
        leaves["blade_mm"], leaves["petiole_mm"], detail
    )
    meshes, tips, tops = [], [], []
    for index, (picture, sheet) in enumerate(zip(pictures, sheets, strict=True)):
        uv, triangles = flat_blade(picture, pixels[index])
        vertices = _on_sheet(sheet, uv)
        vertices[:, NORMAL] /= np.linalg.norm(vertices[:, NORMAL], axis=1, keepdims=True)
        vertices[:, UV] = uv
        vertices[:, COLOR] = _AS_PICTURED * (blades["color"][index] + 1e-6) / (picture.color + 1e-6)
        faces = np.zeros((len(triangles), FACE_COLUMNS), np.int32)
        faces[:, CORNERS], faces[:, ORGAN], faces[:, PART] = triangles, index + 1, Part.BLADE
        meshes.append(Mesh(vertices, faces, (pictured_material(picture.texture, drawn),)))
        tips.append(_on_sheet(sheet, np.array([[0.5, picture.tip]]))[0, POSITION])
        tops.append(_on_sheet(sheet, flat_blade(picture, _MEASURING_PIXELS)[0])[:, 2].max())
    return Laminas(merge(meshes), np.array(tips), areas, max(tops))


def _on_sheet(sheet: np.ndarray, uv: np.ndarray) -> np.ndarray:
    """The vertices at uv (V, 2), between those of a sheet (rows, columns, 11), whose rows are unevenly spaced."""
    stations = sheet[:, 0, UV][:, 1]
    row = np.interp(stations[0] + uv[:, 1] * np.ptp(stations), stations, np.arange(_ROWS))
    column = uv[:, 0] * (_COLUMNS - 1)
    near, left = np.minimum(row.astype(int), _ROWS - 2), np.minimum(column.astype(int), _COLUMNS - 2)
    ahead, right = (row - near)[:, None], (column - left)[:, None]
    nearer, farther = (sheet[at, left] * (1 - right) + sheet[at, left + 1] * right for at in (near, near + 1))
    return nearer * (1 - ahead) + farther * ahead
