"""Poses the shoot, standing or laid down, and gives it surfaces and labels."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from synthplants.config.drawing import draw_each, scatter
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, ORGAN, Mesh
from synthplants.core.parts import Part
from synthplants.core.plant import Organs
from synthplants.imaging.colors import blend, hsv
from synthplants.organs import blade_tips, blades, ellipsoids, tubes
from synthplants.organs.compound import compound_leaves
from synthplants.organs.pose import pose_leaves
from synthplants.plants.measures import MEASURING_GRID, face_areas, leaf_traits, measure_blades
from synthplants.plants.roots.paths import TOWARDS_VIEWER
from synthplants.plants.soybean.root_mesh import root_color
from synthplants.plants.soybean.settings import SoybeanSettings
from synthplants.plants.soybean.shoot import COTYLEDON, LEAF_OF_BLADE, MAIN_BLADE, PHYTOMER, ShootSizes
from synthplants.plants.soybean.shoot_labels import INTERNODE_IDS, internode_organs, leaf_organs, present_blades
from synthplants.textures.leaf_surface import leaf_material

_STEM_STEPS = 10
# By leaf: azimuth when standing (each pair crosses the last; trifoliates alternate), the side that it
# falls to when laid down, its final angle from the stem, and the day and days of its opening.
_AZIMUTH = np.pi * np.array([0, 1, 0.5, 1.5, 0, 1])
_SIDE = np.array([1, -1, 1, -1, 1, -1])
_OPEN_ANGLE = np.radians([72, 72, 58, 58, 38, 32])
_OPENS, _OPENING_DAYS = np.array([4.5, 4.5, 7, 7, 10.5, 13]), np.array([3, 3, 3.5, 3.5, 4, 4.5])
_MEASURING_SCALE = 10  # pixels per mm at which the cotyledons are built to be measured
_YOUNG_TINT, _STALK_TINT = np.array([1.5, 1.32, 1.05]), np.array([1.65, 1.35, 1.35])
_ETIOLATED = np.array([0.66, 0.68, 0.27])


@dataclass(frozen=True)
class _LeafQuirks:
    azimuth: np.ndarray = scatter(0.14, "Radians that a standing plant's leaf strays from its place")
    angle: np.ndarray = scatter(0.12, "Radians added to its angle from the stem; more if it is laid down")
    sag: np.ndarray = scatter(0.15, "Radians that the grown petiole bends down", mean=0.25)
    nod: np.ndarray = scatter(0.2, "Radians added to its blade's tilt from the petiole; more if it is laid down")
    roll: np.ndarray = scatter(0.16, "Radians about its midrib")


@dataclass(frozen=True)
class _BladeQuirks:
    brightness: np.ndarray = scatter(0.05, "Logarithm of a factor on its colour")
    wave_phase: np.ndarray = scatter(3, "Where the waves of its margin fall")
    droop: np.ndarray = scatter(0.2, "Radians added to its midrib's bend; less if it is laid down")
    sway: np.ndarray = scatter(0.12, "Radians that its midrib bends sideways")
    twist: np.ndarray = scatter(0.15, "Radians that it twists from base to tip")


@dataclass(frozen=True, eq=False)
class _Pose:
    """Of all six leaves: petioles (6, 6, 3). Of all ten blades: start, direction and up (10, 3), and how far
    each has unfolded (10,), from 0 to 1.
    """

    petioles: np.ndarray
    start: np.ndarray
    direction: np.ndarray
    up: np.ndarray
    unfolded: np.ndarray


@dataclass(frozen=True, eq=False)
class _Leaves:
    """Of all six leaves: blade_bases and tips (6, 3), and areas (6,) in mm^2. top: the z of their highest point."""

    meshes: list[Mesh]
    blade_bases: np.ndarray
    tips: np.ndarray
    areas: np.ndarray
    top: float


_LEAF_QUIRKS, _BLADE_QUIRKS = _LeafQuirks(), _BladeQuirks()
_TRUE_LEAF = PHYTOMER[LEAF_OF_BLADE] > 0  # by blade


def grow_shoot(
    sizes: ShootSizes, day: float, drawn: SoybeanSettings, laid: bool, pixels_per_mm: float, rng: np.random.Generator
) -> tuple[list[Mesh], tuple[Organs, Organs], dict[str, float]]:
    """Meshes, the leaves and internodes, and the shoot's traits."""
    green = hsv(drawn.hue, drawn.saturation, drawn.brightness)
    # What has just left the soil is still yellow.
    green = blend(_ETIOLATED, green, np.clip(np.array((day - 2.5) / 4.5), 0, 1))
    paths, tilt = _stem_paths(sizes.internodes[:, 0], day, laid, rng)
    stem, nodes = _stem(paths, sizes.internodes, green, root_color(drawn), pixels_per_mm), paths[PHYTOMER, -1]
    if sizes.blades.any():
        leaves = _leaves(sizes, nodes, tilt[PHYTOMER], green, day, laid, pixels_per_mm, rng)
    else:
        leaves = _Leaves([], nodes, nodes, np.zeros(len(nodes)), 0.0)
    organs = leaf_organs(sizes, nodes, leaves.blade_bases, leaves.tips, leaves.areas)
    traits = leaf_traits(organs.fields["blade_area_mm2"], max(leaves.top, paths[..., 2].max()))
    return [stem, *leaves.meshes], (organs, internode_organs(sizes, paths)), traits


def cut_off(sizes: ShootSizes, stump_mm: float) -> ShootSizes:
    """What is left of a shoot that is cut that far up its hypocotyl."""
    internodes = np.zeros_like(sizes.internodes)
    internodes[0] = min(stump_mm, sizes.internodes[0, 0]), sizes.internodes[0, 1]
    return replace(sizes, internodes=internodes, blades=np.zeros_like(sizes.blades))


def _stem_paths(length: np.ndarray, day: float, laid: bool, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    """Each internode's centre line (4, K, 3), and the stem's angle from the vertical towards x at its top (4,)."""
    share = (np.arange(_STEM_STEPS) + 0.5) / _STEM_STEPS
    bends, kinks, hook = rng.standard_normal(4), rng.standard_normal(4), rng.choice((-1, 1))
    whole_turns = (0.22 if laid else 0.1) * bends * np.minimum(length / 70, 1)
    turns = np.repeat(whole_turns[:, None] / _STEM_STEPS, _STEM_STEPS, axis=1)
    turns[1:, 0] += 0.07 * kinks[1:] * np.minimum(length[1:] / 10, 1)
    # The hook that drew the cotyledons out of the soil opens by day 6.5.
    turns[0] += hook * 2.6 * min(max((6.5 - day) / 3, 0), 1) * share**3 / (share**3).sum()
    angle = np.cumsum(turns).reshape(turns.shape)
    strides = np.stack([np.sin(angle), 0 * angle, np.cos(angle)], axis=-1) * length[:, None, None] / _STEM_STEPS
    points = np.vstack([np.zeros(3), np.cumsum(strides.reshape(-1, 3), axis=0)])
    return points[_STEM_STEPS * np.arange(4)[:, None] + np.arange(_STEM_STEPS + 1)], angle[:, -1]


def _stem(paths: np.ndarray, sizes: np.ndarray, green: np.ndarray, root: np.ndarray, pixels_per_mm: float) -> Mesh:
    grown = sizes[:, 0] > 0
    paths = np.concatenate([paths, paths[:, -1:]], axis=1)[grown]  # the repeated point closes the top
    radius = sizes[grown, 1:] / 2 * np.array([1.0] * (_STEM_STEPS - 1) + [1.03, 1.2, 0])
    mesh = tubes(
        paths,
        radius,
        color=0,
        organ=INTERNODE_IDS[grown],
        part=Part.STEM,
        up=TOWARDS_VIEWER,
        sides=4 if pixels_per_mm < 0.8 else 8,
        material=Material(gloss=0.04, translucency=0.3),
    )
    # The hypocotyl is as pale as the root where it stood in the soil.
    lit = 1 - np.exp(-np.square(np.linalg.norm(mesh.positions, axis=1) / 24))
    mesh.vertices[:, COLOR] = blend(root, np.minimum(green * _STALK_TINT, 0.78), lit)
    return mesh


def _leaves(
    sizes: ShootSizes,
    nodes: np.ndarray,
    tilt: np.ndarray,
    green: np.ndarray,
    day: float,
    laid: bool,
    pixels_per_mm: float,
    rng: np.random.Generator,
) -> _Leaves:
    quirks = draw_each(_BLADE_QUIRKS, rng, len(LEAF_OF_BLADE))
    pose = _pose(sizes, nodes, tilt, day, laid, rng)
    maturity = np.where(_TRUE_LEAF, pose.unfolded**2, 1)
    color = green * np.exp(quirks.brightness[:, None]) * blend(_YOUNG_TINT, np.ones(3), maturity)
    meshes = [_cotyledons(sizes, pose, color[:2], pixels_per_mm)]
    solid = _cotyledons(sizes, pose, color[:2], _MEASURING_SCALE)
    areas = np.bincount(
        solid.faces[:, ORGAN] - 1, face_areas(solid) / 2, len(LEAF_OF_BLADE)
    )  # half is their upper side
    top = solid.bounds()[1, 2]
    tips = pose.start + pose.direction * sizes.blades[:, :1]
    present = np.flatnonzero(present_blades(sizes) & _TRUE_LEAF)
    if len(present):
        rows = min(max(int(2.2 * math.sqrt(sizes.blades[:, 0].max() * pixels_per_mm)), 8), 48)
        columns = 5 if rows < 14 else 9
        on_grid = _laminas(sizes, pose, present, color[present], quirks, laid, int(rng.integers(3)))
        areas[present], blades_top = measure_blades(on_grid(rows=MEASURING_GRID[0], columns=MEASURING_GRID[1]).vertices)
        laminas, top = on_grid(rows=rows, columns=columns), max(top, blades_top)
        tips[present] = blade_tips(laminas, rows, columns)
        meshes += [laminas, _stalks(sizes, pose, present, green, pixels_per_mm)]
    return _Leaves(meshes, pose.petioles[:, -1], tips[MAIN_BLADE], np.bincount(LEAF_OF_BLADE, areas), top)


def _pose(
    sizes: ShootSizes,
    nodes: np.ndarray,
    tilt: np.ndarray,
    day: float,
    laid: bool,
    rng: np.random.Generator,
) -> _Pose:
    own, hand = draw_each(_LEAF_QUIRKS, rng, len(PHYTOMER)), rng.choice((-1, 1))
    opened = np.clip((day - _OPENS) / _OPENING_DAYS, 0, 1)
    if laid:  # the petioles rise a little off the ground, the upper ones over the lower
        side = hand * _SIDE
        azimuth = np.pi * (side < 0) - side * (0.1 + 0.04 * PHYTOMER)
    else:
        azimuth = _AZIMUTH + np.pi * (hand < 0) + own.azimuth
    angle = 0.1 + opened * (_OPEN_ANGLE + (1.8 if laid else 1) * own.angle - 0.1)
    pitch, sag = np.pi / 2 - angle - tilt * np.cos(azimuth), opened * own.sag
    nod = opened * ~COTYLEDON * (1.75 * own.nod + 0.15 if laid else own.nod + 0.45)
    bank = np.pi / 2 * np.sign(np.cos(azimuth)) * laid * np.where(COTYLEDON, 0.45 + 0.35 * opened, 1) + own.roll
    pose = pose_leaves(
        nodes, azimuth, pitch, sizes.petioles[:, 0], sag=sag, blade_pitch=pitch - sag - nod, bank=bank, points=6
    )
    # Only the leaflets' directions are taken: each has its own measured length and stalk.
    leaflets = compound_leaves(
        pose.blade_base,
        pose.direction,
        pose.up,
        1.0,
        pairs=PHYTOMER > 1,
        rachis=0.0,
        lowest=1.0,
        angle=0.3 + 1.05 * opened,
        disorder=opened,
        rng=rng,
    )
    start = leaflets["joint"] + leaflets["direction"] * sizes.petiolules[:, :1]
    return _Pose(pose.petioles, start, leaflets["direction"], leaflets["up"], opened[LEAF_OF_BLADE])


def _cotyledons(sizes: ShootSizes, pose: _Pose, color: np.ndarray, pixels_per_mm: float) -> Mesh:
    """They are fleshy, and face each other while they are closed."""
    length, width = sizes.blades[:2].T
    return ellipsoids(
        pose.start[:2],
        pose.direction[:2],
        length,
        width,
        flatten=0.3 * np.minimum(width, 13) / width,
        up=pose.up[:2],
        pointed=-0.2,
        color=color * (1.45, 1.25, 1.0),
        tip_color=color * (1.15, 1.08, 0.9),
        organ=(1, 2),
        part=Part.BLADE,
        piece=(1, 2),
        rings=8 if pixels_per_mm < 1.5 else 14,
        sides=8 if pixels_per_mm < 1.5 else 16,
        material=leaf_material(pairs=0, midrib=0, veins=0, relief=0.3, gloss=0.06, shininess=20, translucency=0.2),
    )


def _laminas(
    sizes: ShootSizes,
    pose: _Pose,
    which: np.ndarray,
    color: np.ndarray,
    quirks: _BladeQuirks,
    laid: bool,
    variant: int,
) -> Callable[..., Mesh]:
    """`blades` for the heart-shaped unifoliate blades and the leaflets, waiting only for its rows and columns."""
    leaf, unfolded = LEAF_OF_BLADE[which], pose.unfolded[which]
    simple = PHYTOMER[leaf] == 1
    droop = 0.12 + 0.4 * quirks.droop[which] if laid else 0.45 + quirks.droop[which]
    return partial(
        blades,
        pose.start[which],
        pose.direction[which],
        pose.up[which],
        sizes.blades[which, 0],
        sizes.blades[which, 1],
        color=color,
        tip_color=0.93 * color,
        organ=leaf + 1,
        part=Part.BLADE,
        piece=which + 1,
        widest=np.where(simple, 0.36, 0.42),
        base_taper=np.where(simple, 0.42, 0.58),
        tip_taper=np.where(simple, 0.72, 0.88),
        neck=0.8,
        heart=0.05 * simple,
        ragged=0.02,
        phase=quirks.wave_phase[which],
        wave=0.025,
        droop=droop * unfolded,
        sway=quirks.sway[which],
        twist=quirks.twist[which],
        fold=0.28 + 0.75 * (1 - unfolded) ** 2,
        curl=0.45,
        material=leaf_material(variant=variant, midrib=0.03, relief=0.6, blisters=0.5, gloss=0.03, shininess=12),
    )


def _stalks(sizes: ShootSizes, pose: _Pose, which: np.ndarray, green: np.ndarray, pixels_per_mm: float) -> Mesh:
    """The petioles and petiolules that bear those blades."""
    leaf = LEAF_OF_BLADE[which]
    stalked, joints = np.unique(leaf), pose.petioles[leaf, -1:]
    petiolules = joints + (pose.start[which, None] - joints) * np.linspace(0, 1, 6)[:, None]
    diameter = np.concatenate([sizes.petioles[stalked, 1], sizes.petiolules[which, 1]])
    return tubes(
        np.concatenate([pose.petioles[stalked], petiolules]),
        diameter[:, None] * (0.6, 0.5, 0.5, 0.5, 0.45, 0.4),
        color=np.minimum(green * _STALK_TINT, 0.78),
        organ=np.concatenate([stalked, leaf]) + 1,
        part=Part.PETIOLE,
        up=TOWARDS_VIEWER,
        sides=4 if pixels_per_mm < 1.5 else 8,
        material=Material(translucency=0.3),
    )
