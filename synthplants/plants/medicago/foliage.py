"""Cotyledons, the unifoliate leaf and trifoliate leaves, with their petioles and stipules."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from math import radians, sqrt

import numpy as np

from synthplants.core.material import Material
from synthplants.core.mesh import MATERIAL, Mesh
from synthplants.core.parts import Part
from synthplants.organs import blade_tips, blades, heading, tubes
from synthplants.organs.compound import compound_leaves
from synthplants.organs.pose import LeafPoses, pose_leaves
from synthplants.plants.measures import MEASURING_GRID, measure_blades
from synthplants.plants.medicago.colors import Colors
from synthplants.plants.medicago.development import LEAF_STAGES, Metamers
from synthplants.plants.medicago.settings import MedicagoSettings
from synthplants.plants.medicago.shoots import Shoots
from synthplants.textures.leaflet import leaflet_material, leaflet_texture

# How far a blade has opened on entering each sub-stage: folded up to .4, half open in .5, flat from .8.
_OPENNESS = (0, 0, 0, 0.03, 0.4, 0.6, 0.8, 1, 1)
# Outlines of a cotyledon, the unifoliate blade, an early leaflet and a late one.
# Columns: length over width, widest, base_taper, tip_taper, notch.
_OUTLINES = np.array(
    [[2.2, 0.6, 0.6, 0.4, 0], [0.78, 0.45, 0.42, 0.45, 0.02], [1.0, 0.7, 0.9, 0.36, 0.035], [1.3, 0.63, 0.9, 0.5, 0]]
)
_FIRST_ANGLE, _SWING_A_DAY = radians(15), 1.15  # of a petiole from its stem, as in the handbook's program
_SIDE_LEAFLET = 0.9  # its length over the middle one's; it is more slender by as much again
_LEAFLET_DISORDER = 0.7
_TOOTHED_ROWS = 16
_STALK = Material(gloss=0.03, translucency=0.3)


@dataclass(frozen=True, eq=False)
class Foliage:
    """For each of n leaves: tip and blade_base (n, 3), leaflets, the width of the middle one, the area of them all, and
    the petiole's azimuth. top: the z of the highest blade.
    """

    meshes: list[Mesh]
    tip: np.ndarray
    blade_base: np.ndarray
    leaflets: np.ndarray
    width_mm: np.ndarray
    area_mm2: np.ndarray
    azimuth: np.ndarray
    top: float


def build_foliage(
    metamers: Metamers, shoots: Shoots, drawn: MedicagoSettings, colors: Colors, scale: float, rng: np.random.Generator
) -> Foliage:
    """scale: about how many pixels a mm spans."""
    length, count = metamers.leaflet_mm, len(metamers.rows)
    pixels = scale * float(length.max())
    opened = np.interp(metamers.grown, LEAF_STAGES, _OPENNESS)
    pose, azimuth = _pose(metamers, shoots, opened, drawn, points=3 if pixels < 35 else 5 if pixels < 120 else 9)
    leaflets = _leaflets(metamers, pose, opened, drawn, rng)
    is_middle = leaflets["leaflet"] == 0
    stalk_mm = drawn.stem_width_mm * 0.1 * np.sqrt(length * drawn.vigour) + 0.05
    stalk_mm[:2] = 0.15 * length[:2]
    outline = _outlines(metamers)
    width = length * drawn.leaflet_width / outline[:, 0] * np.exp(metamers.quirks.width)

    laminas_on_grid = _laminas(metamers, leaflets, opened, outline, width, stalk_mm, colors)
    areas, top = measure_blades(laminas_on_grid(rows=MEASURING_GRID[0], columns=MEASURING_GRID[1]).vertices)
    rows, columns = _grid(pixels)
    laminas = laminas_on_grid(rows=rows, columns=columns)
    tips = blade_tips(laminas, rows, columns)[is_middle]
    if rows >= _TOOTHED_ROWS:
        _cut_teeth(laminas, rows, columns)
    # The petiole goes on as the rachis, to just inside the middle blade.
    stalk_ends = leaflets["base"][is_middle] + 0.02 * length[:, None] * pose.direction
    stalks = np.concatenate([pose.petioles, stalk_ends[:, None]], axis=1)
    meshes = [
        _with_textures(laminas, len(leaflets), min(count, 3), colors),
        _petioles(metamers, stalks, stalk_mm, colors, sides=3 if pixels < 60 else 6),
    ]
    if count > 2:
        meshes.append(_stipules(metamers, shoots, colors, pixels))
    area = np.bincount(leaflets["leaf"].astype(int), areas)
    return Foliage(meshes, tips, pose.blade_base, 1 + 2 * metamers.trifoliate, width, area, azimuth, top)


def _pose(
    metamers: Metamers, shoots: Shoots, opened: np.ndarray, drawn: MedicagoSettings, points: int
) -> tuple[LeafPoses, np.ndarray]:
    """The poses, and the azimuth at which each petiole sets out. opened: 0 while a leaf is folded, to 1."""
    quirks = metamers.quirks

    # A leaf starts close to its stem and swings out. On a trailing stem it also lifts itself.
    angle = np.minimum(_FIRST_ANGLE * _SWING_A_DAY**metamers.age, radians(drawn.petiole_angle))
    angle *= np.exp(quirks.petiole_angle)
    angle[:2] = 0.1 + 1.3 * np.sqrt(opened[:2])
    lying = np.cos(shoots.pitch)
    outward = np.cos(angle) * lying * np.exp(1j * shoots.azimuth) + np.sin(angle) * np.exp(1j * shoots.facing)
    azimuth = np.angle(outward)
    chord = np.clip(np.pi / 2 - angle * (1 - 0.25 * lying) - 0.35 * lying, 0.12, 1.5)
    droop = radians(drawn.droop) * np.minimum(angle, 1) * np.exp(quirks.petiole_droop)
    sway = quirks.petiole_sway * opened
    droop[:2] = sway[:2] = 0

    # An open blade turns level, to the light; a folded one points along its petiole.
    clearance = (shoots.nodes[:, 2] + metamers.petiole_mm * np.sin(chord)) / metamers.leaflet_mm
    pitch = (chord - droop / 2) * (1 - 0.8 * opened) + quirks.blade_pitch * opened
    pitch[:2] = chord[:2]
    pose = pose_leaves(
        shoots.nodes,
        azimuth,
        chord + droop / 2,
        metamers.petiole_mm,
        sag=droop,
        sway=sway,
        blade_pitch=np.maximum(pitch, 0.25 - 0.5 * clearance),
        bank=quirks.blade_roll * np.minimum(clearance, 1),
        points=points,
    )
    return pose, azimuth


def _leaflets(
    metamers: Metamers, pose: LeafPoses, opened: np.ndarray, drawn: MedicagoSettings, rng: np.random.Generator
) -> np.ndarray:
    """Rows of `Piece`. The middle leaflet stands ahead of the pair, on a rachis that lengthens as the leaf opens."""
    whole = 1 + metamers.trifoliate * (0.1 + 0.17 * opened)  # in lengths of the middle leaflet
    return compound_leaves(
        pose.blade_base,
        pose.direction,
        pose.up,
        whole * metamers.leaflet_mm,
        pairs=metamers.trifoliate,
        rachis=1 - 1 / whole,
        lowest=_SIDE_LEAFLET / whole,
        angle=0.25 + (radians(drawn.leaflet_angle) - 0.25) * opened,
        lift=0.06,
        disorder=_LEAFLET_DISORDER * drawn.variation * opened,
        number=metamers.rows,
        rng=rng,
    )


def _petioles(metamers: Metamers, stalks: np.ndarray, stalk_mm: np.ndarray, colors: Colors, sides: int) -> Mesh:
    return tubes(
        stalks,
        stalk_mm[:, None] * np.linspace(0.62, 0.4, stalks.shape[1]),
        color=colors.stem,
        tip_color=colors.stalk,
        organ=metamers.leaf_ids,
        part=Part.PETIOLE,
        flatten=np.where(metamers.node, 0.9, 0.3),
        sides=sides,
        material=_STALK,
    )


def _outlines(metamers: Metamers) -> np.ndarray:
    """(n, 5), with the columns of `_OUTLINES`. Leaflets lengthen over the first six trifoliate leaves."""
    adult = np.clip((metamers.node + metamers.axis - 2) / 6, 0, 1)[:, None]
    outline = _OUTLINES[2] + (_OUTLINES[3] - _OUTLINES[2]) * adult
    outline[:3] = _OUTLINES[[0, 0, 1]][: len(outline)]
    return outline


def _laminas(
    metamers: Metamers,
    leaflets: np.ndarray,
    opened: np.ndarray,
    outline: np.ndarray,
    width: np.ndarray,
    stalk_mm: np.ndarray,
    colors: Colors,
) -> Callable[..., Mesh]:
    """`blades`, waiting only for its rows and columns."""
    leaf, number = leaflets["leaf"].astype(int), leaflets["leaflet"].astype(int)
    quirks, own, opened = metamers.leaflet_quirks, (number, leaf), opened[leaf]
    fold = (1.45 - 1.25 * opened) * np.exp(quirks.fold[own] * opened)
    curl = 0.3 * opened + quirks.curl[own]
    fold[:2], curl[:2] = 0, 0.9
    size = leaflets["length"] / metamers.leaflet_mm[leaf]
    _, widest, base_taper, tip_taper, notch = outline[leaf].T
    return partial(
        blades,
        leaflets["base"],
        leaflets["direction"],
        leaflets["up"],
        leaflets["length"],
        width[leaf] * size * np.where(number, _SIDE_LEAFLET, 1),
        organ=metamers.leaf_ids[leaf],
        part=Part.BLADE,
        piece=3 * metamers.rows[leaf] + 1 + number,
        color=colors.blade[leaf],
        edge_color=colors.margin,
        widest=widest,
        base_taper=base_taper,
        tip_taper=tip_taper,
        notch=notch,
        neck=0.7 * stalk_mm[leaf],
        fold=fold,
        curl=curl,
        droop=(0.3 + quirks.droop[own]) * opened,
        twist=quirks.twist[own] * opened,
    )


def _grid(pixels: float) -> tuple[int, int]:
    rows = min(max(int(1.5 * sqrt(pixels) + pixels / 7), 6), 32)
    return rows, 3 if pixels < 40 else 5 if pixels < 120 else 7


def _cut_teeth(laminas: Mesh, rows: int, columns: int) -> None:
    """Draws in every other margin vertex of the outer half of each leaflet, which alone has teeth."""
    grid = laminas.vertices.reshape(-1, rows, columns, laminas.vertices.shape[1])[3:, :, :, :3]
    gaps = grid[:, rows - 2 : rows // 2 : -2, :: columns - 1]
    gaps += 0.075 * (grid[:, rows // 2, columns // 2][:, None, None] - gaps)


def _with_textures(laminas: Mesh, count: int, simple: int, colors: Colors) -> Mesh:
    """The fleshy cotyledons show no veins, and only leaflets carry the mark."""
    cotyledon = Material(leaflet_texture(0.15, 0.0), gloss=0.06, shininess=14, translucency=0.15)
    materials = leaflet_material(colors.mark), cotyledon, leaflet_material(0.0)
    faces = laminas.faces.reshape(count, -1, laminas.faces.shape[1])
    faces[:2, :, MATERIAL], faces[2:simple, :, MATERIAL] = 1, 2
    return replace(laminas, materials=materials)


def _stipules(metamers: Metamers, shoots: Shoots, colors: Colors, pixels: float) -> Mesh:
    """A pointed, toothed pair clasps the stem at the foot of each petiole."""
    leaf = np.tile(np.arange(2, len(metamers.rows)), 2)
    turn = shoots.facing[leaf] + np.repeat((0.9, -0.9), len(leaf) // 2)
    outward = heading(turn, 0.0)[0]
    along = heading(shoots.azimuth[leaf], shoots.pitch[leaf])[0]
    length = 0.42 * metamers.leaflet_mm[leaf]
    fine = pixels >= 80
    return blades(
        shoots.nodes[leaf] + 0.6 * shoots.radius[leaf, None] * outward,
        along + 0.45 * outward,
        -outward,
        length,
        0.42 * length,
        organ=metamers.leaf_ids[leaf],
        part=Part.STIPULE,
        color=colors.stalk[leaf],
        tip_color=colors.blade[leaf],
        widest=0.3,
        tip_taper=1.8,
        neck=0.2 * length,
        fold=0.4,
        droop=0.6,
        teeth=0.25 * fine,
        tooth_count=4,
        rows=13 if fine else 3,
        columns=3,
        material=_STALK,
    )
