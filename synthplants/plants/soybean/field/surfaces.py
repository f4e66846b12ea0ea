"""Gives a field-grown root system its stained surfaces."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw, draw_each, scatter, varies
from synthplants.core.material import Material
from synthplants.core.mesh import UV, Mesh
from synthplants.core.parts import Part
from synthplants.core.plant import Organs
from synthplants.imaging.colors import blend, hsv
from synthplants.organs import ellipsoids, tubes
from synthplants.organs.crumbs import crumbs
from synthplants.plants.roots.meshing import swept_roots
from synthplants.plants.roots.paths import TOWARDS_VIEWER, follow, in_plane
from synthplants.plants.roots.system import RootOrder
from synthplants.plants.soybean.field.roots import STEM_ID
from synthplants.plants.soybean.field.settings import FieldSettings
from synthplants.textures.roots import corky_nodule_texture, stained_root_texture

_STAIN = np.array([0.36, 0.29, 0.27])  # factors on the colour of fully stained root
_RUST = np.array([1.0, 0.0, -0.6])  # how colour changes from olive towards red-brown
_TEXTURE_MM = 30.0  # length of root that the texture spans
_LONG_MM = (0.0, 60.0, 9.0, 0.0)  # by order: longer roots are swept apart from the short ones, with more points
_STEP_MM = (2.0, 4.0, 3.0, 2.5)  # by order: a mesh's step at one pixel a mm; it shrinks with the root of the scale
_RIBBON_PIXELS = 4.0  # a thinner root looks the same as a ribbon, at a quarter of the faces
_STEM_STEPS = 10
_LOOKS = 512  # ids share this many random looks


@dataclass(frozen=True)
class _Look:
    """Of one root or nodule."""

    brightness: np.ndarray = scatter(0.12, "Logarithm of a factor on its colour")
    rust: np.ndarray = scatter(0.04, "How much redder it is than others")
    stain: np.ndarray = scatter(0.3, "Its stain at a staining of 1", mean=0.6)
    patch_phase: np.ndarray = between(0, 2 * math.pi, "Where its darker stretches fall")
    patch_mm: np.ndarray = varies("loguniform(1.5, 8)", "About a third of their length")
    texture_shift: np.ndarray = between(0, 1, "Where it starts in its texture")
    greyness: np.ndarray = between(0, 0.35, "Share of its saturation that a nodule lacks")
    plumpness: np.ndarray = between(0.92, 1.15, "A nodule's length along its root, over its diameter")


@dataclass(frozen=True)
class _Stem:
    lean: float = scatter(0.15, "Radians from the vertical at the crown")
    bend: float = scatter(0.25, "Radians that it turns by the cut")
    hue: float = between(38, 70, "Hue at the cut, in degrees")


_LOOK, _STEM = _Look(), _Stem()


def stump(crown_mm: float, drawn: FieldSettings, rng: np.random.Generator) -> tuple[Mesh, Organs]:
    """What is left of the stem."""
    stem = draw(_STEM, rng)
    angle = np.pi + stem.lean + stem.bend * np.linspace(0, 1, _STEM_STEPS)
    path = follow(np.zeros((1, 3)), in_plane(angle[None]), np.array([drawn.stump_mm])).points
    mesh = tubes(
        np.concatenate([path[:, :1], path, path[:, -1:]], axis=1),  # repeated points close the ends
        crown_mm / 2 * np.array([0, *[1] * (_STEM_STEPS + 1), 0]),
        color=_root_color(drawn) * (1 + 0.7 * drawn.staining * (_STAIN - 1)),
        tip_color=hsv(stem.hue, 0.6, drawn.root_brightness),
        organ=STEM_ID,
        part=Part.STEM,
        up=TOWARDS_VIEWER,
        sides=10,
        material=_root_material(drawn),
    )
    fields = {"length_mm": np.array([drawn.stump_mm]), "diameter_mm": np.array([crown_mm])}
    return mesh, Organs("internode", np.array([STEM_ID]), np.zeros(1, int), path[:, 0], path[:, -1], ["I1"], fields)


def root_surfaces(
    orders: list[RootOrder], nodules: Organs, drawn: FieldSettings, pixels_per_mm: float, rng: np.random.Generator
) -> list[Mesh]:
    looks = draw_each(_LOOK, rng, _LOOKS)
    meshes = []
    for group in orders:
        long = group.length_mm > _LONG_MM[group.order]
        batches = [which for which in (np.flatnonzero(long), np.flatnonzero(~long)) if len(which)]
        meshes += [_roots(group, which, drawn, pixels_per_mm, looks) for which in batches]
    if len(nodules.ids):
        meshes.append(_nodules(nodules, drawn, pixels_per_mm, looks))
    if drawn.crumbs:
        meshes.append(_clinging_soil(orders[1], drawn.crumbs, rng))
    return meshes


def _root_color(drawn: FieldSettings) -> np.ndarray:
    return hsv(drawn.root_hue, drawn.root_saturation, drawn.root_brightness)


def _root_material(drawn: FieldSettings) -> Material:
    return Material(stained_root_texture(), gloss=0.1 * drawn.wetness, shininess=70, translucency=0.2)


def _own_colors(drawn: FieldSettings, looks: _Look, own: np.ndarray) -> np.ndarray:
    """(n, 3), before staining. own: (n,), rows of `looks`."""
    return _root_color(drawn) * np.exp(looks.brightness[own, None] + looks.rust[own, None] * _RUST)


def _roots(group: RootOrder, which: np.ndarray, drawn: FieldSettings, pixels_per_mm: float, looks: _Look) -> Mesh:
    wanted = group.length_mm[which].mean() * math.sqrt(pixels_per_mm) / _STEP_MM[group.order]
    steps = np.full(len(which), min(max(math.ceil(wanted), 2), group.paths.points.shape[1] - 1))
    root, ring_mm = group.ring_places(which, steps)
    along, own = ring_mm.reshape(len(which), -1), group.ids[which] % _LOOKS
    is_ribbon = group.order > 1 and group.young_mm[which].mean() * pixels_per_mm < _RIBBON_PIXELS
    # Stain comes in stretches, and old root has the most.
    phase = (along / looks.patch_mm[own, None] + looks.patch_phase[own, None]).astype(np.float32)
    stain = looks.stain[own, None] + 0.4 * np.sin(phase) * np.sin(0.37 * phase) + 0.25 * np.exp(-along / 25)
    color = _own_colors(drawn, looks, own)[:, None]
    colors = blend(color, color * _STAIN, np.clip(drawn.staining * stain, 0, 1.1))
    sides = 2 if is_ribbon else 4 if group.order else 10
    mesh = swept_roots(group, which, steps, root, ring_mm, colors.reshape(-1, 3), sides, _root_material(drawn))
    rings = mesh.vertices.reshape(*along.shape, -1, mesh.vertices.shape[1])
    rings[..., UV.start + 1] = (along / _TEXTURE_MM + looks.texture_shift[own, None])[..., None]
    return mesh


def _nodules(nodules: Organs, drawn: FieldSettings, pixels_per_mm: float, looks: _Look) -> Mesh:
    diameter, own = nodules.fields["diameter_mm"], nodules.ids % _LOOKS
    # Large nodules have shed the stained skin of the root; small ones still wear it.
    stain = np.clip(drawn.staining * (looks.stain[own] + 0.25) * np.exp(-diameter / 2.4), 0, 1)
    color = drawn.nodule_contrast * _own_colors(drawn, looks, own)
    color = blend(color, color.mean(axis=1, keepdims=True), looks.greyness[own])
    color = np.minimum(blend(color, color * _STAIN, stain), 0.95)
    half = min(max(round(1.5 * math.sqrt(diameter.mean() * pixels_per_mm)), 3), 10)
    mesh = ellipsoids(
        nodules.base,
        (nodules.tip - nodules.base) / diameter[:, None],
        diameter,
        diameter * looks.plumpness[own],
        flatten=1 / looks.plumpness[own],
        color=0.8 * color,
        tip_color=1.05 * color,
        organ=nodules.ids,
        part=Part.NODULE,
        up=TOWARDS_VIEWER,
        rings=half + 1,
        sides=2 * half,
        material=Material(corky_nodule_texture(), gloss=0.06 * drawn.wetness, shininess=60, translucency=0.1),
    )
    # The texture is laid on from the front, so that it does not pinch at the poles.
    vertices = mesh.vertices.reshape(len(diameter), -1, mesh.vertices.shape[1])
    vertices[..., UV] = vertices[..., 0:3:2] / 12
    return mesh


def _clinging_soil(laterals: RootOrder, count: int, rng: np.random.Generator) -> Mesh:
    """Placed along the whole of each path, so that crumbs stay where they are in a growth series."""
    paths = laterals.paths
    rows = rng.integers(0, len(paths.step_mm), count)
    distance = rng.random(count) ** 2 * paths.length_mm[rows]
    grown = np.zeros(len(paths.step_mm))
    grown[laterals.rows] = laterals.length_mm
    centres = paths.points_at(rows, distance) + rng.normal(0, 0.35, (count, 3))
    size_mm = np.minimum(rng.lognormal(-0.6, 0.65, count), 5)
    color = np.array([0.13, 0.11, 0.08]) * rng.lognormal(0, 0.3, (count, 1))
    return crumbs(centres, size_mm * (distance < grown[rows]), color, TOWARDS_VIEWER, rng)
