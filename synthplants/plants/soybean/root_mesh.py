"""Gives a seedling's roots and nodules their surfaces."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, chance, draw_each, scatter
from synthplants.core.material import Material
from synthplants.core.mesh import Mesh
from synthplants.core.parts import Part
from synthplants.core.plant import Organs
from synthplants.imaging.colors import blend, hsv
from synthplants.organs import ellipsoids
from synthplants.plants.roots.meshing import swept_roots
from synthplants.plants.roots.paths import TOWARDS_VIEWER, in_plane
from synthplants.plants.roots.system import RootOrder, RootSystem
from synthplants.plants.soybean.settings import SoybeanSettings
from synthplants.textures.roots import ridged_nodule_texture, washed_root_texture

# paint(group, which, along): colours (n, K, 3) of the roots that which (n,) indexes, at along (n, K) mm.
Paint = Callable[[RootOrder, np.ndarray, np.ndarray], np.ndarray]

_STEP_MM = (3.0, 6.5, 6.5)  # by order, between rings at one pixel a mm
_LONG_MM = 55.0  # longer laterals are thicker, and are swept apart from the many short ones
_RIBBON_PIXELS = 2.5  # a thinner laid root looks the same as a ribbon, at a quarter of the faces
_BROWN = np.array([0.72, 0.62, 0.48])  # factors on the colour of fully browned root
_PINK = np.array([0.93, 0.76, 0.64])
_BROWNING_MM = 45.0  # from the white tip to where a root has mostly browned
_SOIL, _VERMICULITE = np.array([[0.16, 0.12, 0.09], [0.66, 0.56, 0.4]])
_LOOKS = 512  # ids share this many random looks


@dataclass(frozen=True)
class _Look:
    """Of one root or nodule."""

    brightness: np.ndarray = scatter(0.06, "Logarithm of a factor on its colour, for each order of branching")
    browning: np.ndarray = scatter(0.3, "Logarithm of a factor on a root's browning")
    short_bands: np.ndarray = between(0, 2 * math.pi, "Phase of the short bands in its browning")
    long_bands: np.ndarray = between(0, 2 * math.pi, "Phase of the long ones")
    ripeness: np.ndarray = scatter(0.15, "How pink a nodule is when it appears", mean=0.65)


@dataclass(frozen=True)
class _Crumb:
    lateral: np.ndarray = between(0, 1, "Which lateral it is on; the upper ones have more")
    place: np.ndarray = between(0, 1, "Share of that lateral's final length")
    fallen: np.ndarray = chance(0.25, "Whether it lies beside the root")
    size: np.ndarray = between(0, 1, "From 0.3 to 1.8 mm, most of them small")
    stretch: np.ndarray = between(1, 1.5, "Length over width")
    turn: np.ndarray = between(0, 2 * math.pi, "Radians")
    paleness: np.ndarray = between(0, 1, "From soil to vermiculite")


_LOOK, _CRUMB = _Look(), _Crumb()


def root_color(drawn: SoybeanSettings) -> np.ndarray:
    return hsv(drawn.root_hue, drawn.root_saturation, drawn.root_brightness)


def root_meshes(
    system: RootSystem, drawn: SoybeanSettings, pixels_per_mm: float, paint: Paint | None, rng: np.random.Generator
) -> list[Mesh]:
    """paint: gives the roots colours in place of their own."""
    looks = draw_each(_LOOK, rng, _LOOKS)
    primary, laterals, fine = system.orders
    long = laterals.length_mm > _LONG_MM
    batches = (
        (primary, np.arange(1)),
        (laterals, np.flatnonzero(long)),
        (laterals, np.flatnonzero(~long)),
        (fine, np.arange(len(fine.ids))),
    )
    material = Material(washed_root_texture(), gloss=0.2 * drawn.wetness, shininess=30, translucency=0.5)
    meshes = []
    for group, which in batches:
        if len(which):
            steps = _steps(group, which, pixels_per_mm)
            root, along = group.ring_places(which, steps)
            colors = paint(group, root, along[:, None])[:, 0] if paint else _browned(group, root, along, drawn, looks)
            sides = _sides(group, which, drawn, pixels_per_mm)
            meshes.append(swept_roots(group, which, steps, root, along, colors, sides, material))
    if len(system.nodules.ids):
        meshes.append(_nodules(system.nodules, drawn, pixels_per_mm, looks))
    if drawn.crumbs and len(laterals.ids):
        meshes.append(_crumbs(laterals, drawn.crumbs, rng))
    return meshes


def _steps(group: RootOrder, which: np.ndarray, pixels_per_mm: float) -> np.ndarray:
    """(n,): how many steps keep each wavy root within about half a pixel of its path."""
    wanted = group.length_mm[which] * (math.sqrt(pixels_per_mm) / _STEP_MM[group.order])
    return np.minimum(np.maximum(np.ceil(wanted), 2), 2 * (group.paths.points.shape[1] - 1)).astype(np.intp)


def _sides(group: RootOrder, which: np.ndarray, drawn: SoybeanSettings, pixels_per_mm: float) -> int:
    pixels = group.base_mm[which].mean() * pixels_per_mm
    is_ribbon = group.order > 0 and drawn.pose == "laid" and pixels < _RIBBON_PIXELS
    return 2 if is_ribbon else 4 if pixels < 5 else 8


def _browned(group: RootOrder, root: np.ndarray, along: np.ndarray, drawn: SoybeanSettings, looks: _Look) -> np.ndarray:
    """(R, 3). Tips are white; a root browns with age, in bands, each to its own degree."""
    own = (group.ids % _LOOKS)[root]
    aged = 1 - np.exp((along - group.length_mm[root]) / _BROWNING_MM)
    aged = aged * np.exp(looks.browning)[own] + 0.25 * (group.order == 2)
    short, long = along / 3.1 + looks.short_bands[own], along / 7.7 + looks.long_bands[own]
    aged *= 1 + 0.35 * np.sin(short, dtype=np.float32) * np.sin(long, dtype=np.float32)
    if group.order == 0:  # it fades into the hypocotyl
        aged *= 1 - np.exp(-along / 8)
    browned = 1 + (_BROWN - 1)[:, None] * np.minimum(drawn.browning * aged, 1.4)
    return (root_color(drawn)[:, None] * browned * np.exp(looks.brightness * group.order)[own]).T


def _crumbs(laterals: RootOrder, count: int, rng: np.random.Generator) -> Mesh:
    """Unlabelled grains of soil and vermiculite that washing left on the laterals, or beside them."""
    crumb = draw_each(_CRUMB, rng, count)
    paths, grown_mm = laterals.paths, np.zeros(len(laterals.paths.step_mm))
    grown_mm[laterals.rows] = laterals.length_mm
    # Placed along the whole of each path, so that they stay where they are in a growth series.
    rows = (crumb.lateral**1.5 * len(grown_mm)).astype(np.intp)
    distance = crumb.place * paths.length_mm[rows]
    strays = rng.standard_normal((count, 3)) * (1, 0, 1) * np.where(crumb.fallen, 6, 0.3)[:, None]
    reached = distance < grown_mm[rows]
    size = 0.3 + 1.5 * crumb.size[reached] ** 3
    return ellipsoids(
        (paths.points_at(rows, distance) + strays)[reached] + 0.3 * TOWARDS_VIEWER,
        in_plane(crumb.turn[reached]),
        size * crumb.stretch[reached],
        size,
        flatten=0.6,
        up=TOWARDS_VIEWER,
        color=blend(_SOIL, _VERMICULITE, crumb.paleness[reached] ** 2),
        rings=4,
        sides=3,
    )


def _nodules(nodules: Organs, drawn: SoybeanSettings, pixels_per_mm: float, looks: _Look) -> Mesh:
    diameter, own = nodules.fields["diameter_mm"], nodules.ids % _LOOKS
    ripe = np.clip(looks.ripeness[own] + nodules.fields["age_days"] / 12, 0, 1.3)
    color = root_color(drawn) * np.exp(looks.brightness[own, None])
    color = blend(color, color * _PINK, drawn.nodule_pinkness * ripe)
    color = blend(color, color * _BROWN, 0.4 * drawn.browning * ripe)
    half = min(max(round(1.6 * math.sqrt(diameter.mean() * pixels_per_mm)), 3), 10)
    return ellipsoids(
        nodules.base,
        (nodules.tip - nodules.base) / diameter[:, None],
        diameter,
        diameter,
        color=0.92 * color,
        tip_color=1.04 * color,
        organ=nodules.ids,
        part=Part.NODULE,
        up=TOWARDS_VIEWER,
        rings=half + 2,
        sides=2 * half,
        material=Material(ridged_nodule_texture(), gloss=0.3 * drawn.wetness, shininess=35, translucency=0.3),
    )
