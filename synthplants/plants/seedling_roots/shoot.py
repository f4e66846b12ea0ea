"""A seedling's seed and its short shoot."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw, scatter
from synthplants.core.material import Material
from synthplants.core.mesh import Mesh
from synthplants.core.parts import Part
from synthplants.core.plant import Organs
from synthplants.imaging.colors import blend, hsv
from synthplants.organs import blades, ellipsoids, tubes
from synthplants.plants.roots.paths import TOWARDS_VIEWER, follow, in_plane, midpoints
from synthplants.plants.seedling_roots.architecture import SEED_ID, SHOOT_ID
from synthplants.plants.seedling_roots.settings import SeedlingSettings
from synthplants.plants.seedling_roots.surfaces import root_color
from synthplants.textures.roots import stained_root_texture

_SEED_FLATNESS = 0.7
_SHOOT_STEPS = 14
_SHOOT_THICKNESS = 2.4  # over the primary root's diameter
_SHOOT_DELAY_DAYS = 0.6
_ETIOLATED = np.array([0.9, 0.87, 0.5])
_GREEN = np.array([0.33, 0.52, 0.16])
_COTYLEDON_SEEDS = 2.2  # a cotyledon's final length, in lengths of the seed
_LONGEST_COTYLEDON_MM = 16.0
_COTYLEDON_DAYS = 3.0  # time constant of their growth
_TISSUE = Material(gloss=0.15, shininess=25, translucency=0.4)


@dataclass(frozen=True)
class _Pose:
    seed_tilt: float = scatter(0.2, "Radians between the seed and the vertical")
    seed_saturation: float = between(0.45, 0.75, "Of its colour")
    shoot_lean: float = scatter(0.3, "Radians between the shoot's base and the seed")
    shoot_bend: float = scatter(0.8, "Radians that a full-grown shoot turns through")
    shoot_wave: float = scatter(0.25, "Radians of an S-shaped bend in it")
    base_paleness: float = between(0.4, 0.95, "How near the root's colour its base is")
    shoot_paleness: float = between(0, 0.6, "How near the root's colour its tip is")
    opening: float = between(0.4, 1.5, "Radians between each cotyledon and the stem")


_POSE = _Pose()


def seed_and_shoot(drawn: SeedlingSettings, day: float, rng: np.random.Generator) -> tuple[list[Mesh], list[Organs]]:
    """The roots leave the seed at the origin. All lies in front of the plane y = 0, as it would on paper."""
    pose = draw(_POSE, rng)
    width = drawn.seed_mm * drawn.seed_width
    upwards = in_plane(np.array([math.pi + pose.seed_tilt]))
    base = TOWARDS_VIEWER[None] * max(_SEED_FLATNESS * width / 2 - drawn.diameter_mm, 0)
    color = hsv(drawn.seed_hue, pose.seed_saturation, drawn.seed_brightness)
    seed = ellipsoids(
        base,
        upwards,
        drawn.seed_mm,
        width,
        color=0.9 * color,
        tip_color=color,
        organ=SEED_ID,
        part=Part.GRAIN,
        flatten=_SEED_FLATNESS,
        up=TOWARDS_VIEWER,
        pointed=0.6 * (1 - drawn.seed_width),
        rings=9,
        sides=8,
        material=Material(stained_root_texture(), gloss=0.15),
    )
    fields = {"length_mm": np.array([drawn.seed_mm])}
    seed_organs = Organs(
        "seed", np.array([SEED_ID]), np.zeros(1, int), base, base + drawn.seed_mm * upwards, None, fields
    )
    shoot_meshes, shoot_organs = _shoot(drawn, max(day - _SHOOT_DELAY_DAYS, 0), pose)
    return [seed, *shoot_meshes], [seed_organs, shoot_organs]


def _shoot(drawn: SeedlingSettings, age_days: float, pose: _Pose) -> tuple[list[Mesh], Organs]:
    length = drawn.longest_shoot_mm * math.tanh(drawn.shoot_mm_per_day * age_days / drawn.longest_shoot_mm)
    if not length:
        return [], Organs("shoot", np.zeros(0, int), np.zeros(0, int), np.zeros((0, 3)), np.zeros((0, 3)))
    is_grass, radius = drawn.shoot == "coleoptile", _SHOOT_THICKNESS * drawn.diameter_mm / 2
    share = midpoints(np.array([length]), _SHOOT_STEPS) / drawn.longest_shoot_mm
    angle = math.pi + pose.seed_tilt + pose.shoot_lean + pose.shoot_bend * share + pose.shoot_wave * np.sin(7 * share)
    # A coleoptile runs under the husk and comes out near the grain's far end; a hypocotyl continues the root.
    start = in_plane(np.array([math.pi + pose.seed_tilt])) * (0.6 * drawn.seed_mm if is_grass else 0)
    path = follow(start + TOWARDS_VIEWER * radius, in_plane(angle), np.array([length])).points
    radii = np.full(_SHOOT_STEPS + 1, radius)
    if is_grass:
        radii[-3:] *= (0.9, 0.7, 0.15)
    else:
        radii[:3] *= (0.5, 0.75, 0.9)
    leaf_color = blend(_ETIOLATED, _GREEN, np.array(drawn.greenness))
    stem = tubes(
        path,
        radii,
        color=blend(leaf_color, root_color(drawn), np.array(pose.base_paleness)),
        tip_color=blend(leaf_color, root_color(drawn), np.array(pose.shoot_paleness * (1 - drawn.greenness))),
        organ=SHOOT_ID,
        part=Part.STEM,
        up=TOWARDS_VIEWER,
        sides=6,
        material=_TISSUE,
    )
    meshes = [stem]
    if not is_grass:
        size = min(_COTYLEDON_SEEDS * drawn.seed_mm + 1.5, _LONGEST_COTYLEDON_MM) * -math.expm1(
            -age_days / _COTYLEDON_DAYS
        )
        directions = in_plane(angle[0, -1] + np.array([-pose.opening, pose.opening]))
        tops = path[0, [-1, -1]]
        meshes.append(
            blades(
                tops, directions, TOWARDS_VIEWER, size, 0.8 * size, color=leaf_color, organ=SHOOT_ID, part=Part.BLADE
            )
        )
    fields = {"length_mm": np.array([length])}
    return meshes, Organs("shoot", np.array([SHOOT_ID]), np.array([SEED_ID]), path[:, 0], path[:, -1], None, fields)
