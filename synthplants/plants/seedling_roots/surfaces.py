"""The surfaces of a seedling's roots, and their hairs."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw_each, scatter
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, CORNERS, FACE_COLUMNS, NORMAL, POSITION, VERTEX_COLUMNS, Mesh
from synthplants.imaging.colors import hsv
from synthplants.plants.roots.meshing import swept_roots
from synthplants.plants.roots.paths import TOWARDS_VIEWER, across
from synthplants.plants.roots.system import RootOrder
from synthplants.plants.seedling_roots.settings import SeedlingSettings

_ROOT = Material(gloss=0.08, shininess=25, translucency=0.5)
_HAIR = Material(translucency=0.5, casts_shadow=False)
_BROWN = np.array([0.8, 0.68, 0.5])  # factors on the colour of fully browned root
_BROWNING_MM = 50.0  # from the white tip to where a root has mostly browned
_STEP_MM = 2.6  # between rings, at one pixel a mm
_ROUND_PIXELS = 5  # a wider root gets eight sides, not four
_LOOKS = 256  # ids share this many random looks

_HAIR_WIDTH_MM = 0.015
_HAIR_WIDTH_PIXELS = 0.3  # hairs that are thinner than this are drawn as fewer and wider ones, which hide as much
_MOST_HAIRS = 30_000  # on the roots of one order
_BARE_TIP_MM = 2.5
_HAIR_GROWTH_MM = 7.0  # hairs reach their length over this distance behind the bare tip


@dataclass(frozen=True)
class Look:
    """Of one root."""

    brightness: np.ndarray = scatter(0.06, "Logarithm of a factor on its colour")
    browning: np.ndarray = scatter(0.35, "Logarithm of a factor on its browning")
    hairiness: np.ndarray = between(0.2, 1.3, "Factor on the length of its hairs")
    phase: np.ndarray = between(0, 2 * math.pi, "Of the bands in its colour and its hairs")


@dataclass(frozen=True)
class _Hair:
    place: np.ndarray = between(0, 1, "Within its own short stretch of root")
    length: np.ndarray = between(0.6, 1.3, "Factor on its length")
    slant: np.ndarray = scatter(0.12, "How far it leans along the root, as a share of its length")


_LOOK, _ONE_HAIR = Look(), _Hair()


def root_color(drawn: SeedlingSettings) -> np.ndarray:
    return hsv(drawn.root_hue, drawn.root_saturation, drawn.root_brightness)


def root_surfaces(
    orders: tuple[RootOrder, ...], drawn: SeedlingSettings, pixels_per_mm: float, rng: np.random.Generator
) -> list[Mesh]:
    looks = draw_each(_LOOK, rng, _LOOKS)
    meshes = []
    for group in orders:
        if len(group.ids):
            meshes.append(_tubes(group, drawn, looks, pixels_per_mm))
            if drawn.hair_mm and drawn.hair_cover:
                meshes.append(_hairs(group, drawn, looks, pixels_per_mm, rng))
    return meshes


def _tubes(group: RootOrder, drawn: SeedlingSettings, looks: Look, pixels_per_mm: float) -> Mesh:
    which = np.arange(len(group.ids))
    wanted = np.ceil(group.length_mm * math.sqrt(pixels_per_mm * (1 + drawn.kinks)) / _STEP_MM)
    steps = np.clip(wanted, 1, 2 * (group.paths.points.shape[1] - 1)).astype(np.intp)
    root, along = group.ring_places(which, steps)
    sides = 8 if group.young_mm.mean() * pixels_per_mm > _ROUND_PIXELS else 4
    return swept_roots(group, which, steps, root, along, _colors(group, root, along, drawn, looks), sides, _ROOT)


def _colors(group: RootOrder, root: np.ndarray, along: np.ndarray, drawn: SeedlingSettings, looks: Look) -> np.ndarray:
    """(R, 3), that far along those roots. Tips are white, and a root browns with age, in bands."""
    own = group.ids[root] % _LOOKS
    aged = 1 - np.exp((along - group.length_mm[root]) / _BROWNING_MM)
    aged *= np.exp(looks.browning[own]) * (1 + 0.3 * np.sin(along / 4 + looks.phase[own]))
    browned = 1 + (_BROWN - 1) * np.minimum(drawn.browning * aged, 1.5)[:, None]
    return root_color(drawn) * browned * np.exp(looks.brightness[own, None])


def _hairs(
    group: RootOrder, drawn: SeedlingSettings, looks: Look, pixels_per_mm: float, rng: np.random.Generator
) -> Mesh:
    """One thin triangle for each, on both sides of a root. They carry no label, and lie behind every root."""
    hairy_mm = np.maximum(group.length_mm - _BARE_TIP_MM, 0)
    spacing_mm = max(_HAIR_WIDTH_MM, _HAIR_WIDTH_PIXELS / pixels_per_mm) / drawn.hair_cover / 2
    spacing_mm = max(spacing_mm, hairy_mm.sum() / _MOST_HAIRS)
    counts = (hairy_mm / spacing_mm).astype(np.intp)
    root = np.repeat(np.arange(len(counts)), counts)
    number = np.arange(len(root)) - np.repeat(counts.cumsum() - counts, counts)
    hair, own = draw_each(_ONE_HAIR, rng, len(root)), group.ids[root] % _LOOKS
    along = (number + hair.place) * spacing_mm
    centre, tangent = group.paths.at(group.rows[root], along)
    centre[:, 1] = drawn.diameter_mm  # behind the axis of the deepest root
    outwards = across(tangent, np.pi * (number % 2))

    grown = np.minimum((hairy_mm[root] - along) / _HAIR_GROWTH_MM, 1)
    patchy = 0.8 + 0.3 * np.sin(along / 7 + 3 * looks.phase[own])
    length = drawn.hair_mm * drawn.lateral_thickness**group.order * looks.hairiness[own] * hair.length * grown * patchy
    foot = centre + outwards * (0.3 * group.young_mm[root, None])
    half_width = tangent * (spacing_mm * drawn.hair_cover)
    tip = foot + (outwards + tangent * hair.slant[:, None]) * (length + 0.2 * group.young_mm[root])[:, None]

    vertices = np.zeros((len(root), 3, VERTEX_COLUMNS), np.float32)
    vertices[..., POSITION] = np.stack([foot - half_width, foot + half_width, tip], axis=1)
    vertices[..., NORMAL] = TOWARDS_VIEWER
    vertices[..., COLOR] = 0.9 * _colors(group, root, along, drawn, looks)[:, None]
    faces = np.zeros((len(root), FACE_COLUMNS), np.int32)
    faces[:, CORNERS] = np.arange(3 * len(root)).reshape(-1, 3)
    return Mesh(vertices.reshape(-1, VERTEX_COLUMNS), faces, (_HAIR,))
