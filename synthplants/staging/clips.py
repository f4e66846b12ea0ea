"""The `clip` section of a config: one plant at several ages, and what else changes from one day to the next."""

import math
from dataclasses import dataclass, replace

import numpy as np

from synthplants.config.drawing import draw, draw_again, draw_each, scatter
from synthplants.config.recording import note_used
from synthplants.config.settings import constant, number
from synthplants.core.camera import Camera
from synthplants.core.mesh import CORNERS, NORMAL, ORGAN, POSITION, rotation_z
from synthplants.core.plant import Organs, Plant
from synthplants.core.scene import Light

_OWN_LIFT = 0.15  # how much a leaf's lift differs from the others', as a share of it


@dataclass(frozen=True)
class Clip:
    """`start` is drawn once for a clip, and the other ranges for each of its frames."""

    frames: int = constant(1, 1000, "Consecutive samples that show one plant as it grows", integer=True, default=1)
    start: float = number(0.01, 1, "The plant's age in the first frame, as a share of the last's", default=[0.3, 0.7])
    leaf_lift: float = number(0, 60, "Degrees that all leaves are raised by", default="triangular(0, 0, 14)")
    leaf_sway: float = number(0, 45, "Standard deviation of each leaf's turn to the side, degrees", default=[1, 3])
    turn: float = number(-360, 360, "Degrees that the pot is turned by", default="normal(0, 3)")
    shift: float = number(0, 0.5, "Standard deviation of the pot's place, as a share of the frame", default=0.015)
    light_change: float = number(0, 1, "Standard deviation of the light's logarithm and direction", default=0.15)


@dataclass(frozen=True)
class _Day:
    """In standard deviations."""

    right: float = scatter(1, "The pot's shift along world x")
    forward: float = scatter(1, "The same along y")
    lamp: float = scatter(1, "The change in the lamp's brightness")
    sky: float = scatter(1, "The same of the sky's")
    lamp_azimuth: float = scatter(1, "The lamp's turn about the vertical")


@dataclass(frozen=True)
class _LeafDay:
    """In standard deviations."""

    lift: np.ndarray = scatter(1, "How much more than the others it is raised")
    sway: np.ndarray = scatter(1, "Its turn to the side")


_DAY, _LEAF_DAY = _Day(), _LeafDay()


def age_in_frame(clip: Clip, frame: int, clip_rng: np.random.Generator) -> float:
    """The share of the plant's age, in even steps that end at 1."""
    start = draw_again(clip, clip_rng).start
    note_used(clip, {"start": start})
    return 1 - (1 - start) * (1 - frame / (clip.frames - 1))


def on_another_day(
    clip: Clip, plant: Plant, light: Light, camera: Camera, frame_rng: np.random.Generator
) -> tuple[Plant, Light, Camera]:
    """The camera and the lamp move in place of the pot, so that the soil and all that lies on it go with the plant."""
    drawn, day = draw(clip, frame_rng), draw(_DAY, frame_rng)
    pot = np.eye(4)
    pot[:3, :3] = rotation_z(math.radians(drawn.turn))
    pot[:2, 3] = drawn.shift * min(camera.frame_mm) * np.array([day.right, day.forward])
    x, y, z = (rotation_z(drawn.light_change * day.lamp_azimuth) @ light.direction @ pot[:3, :3]).tolist()
    direct = np.multiply(light.direct, math.exp(drawn.light_change * day.lamp)).tolist()
    ambient = np.multiply(light.ambient, math.exp(drawn.light_change * day.sky)).tolist()
    light = Light((x, y, z), tuple(direct), tuple(ambient), light.softness)
    for group in plant.organs:
        if group.kind == "leaf" and len(group.ids):
            own = draw_each(_LEAF_DAY, frame_rng, len(group.ids))
            lifts = drawn.leaf_lift * np.exp(_OWN_LIFT * own.lift)
            plant = _with_leaves_turned(plant, group, lifts, drawn.leaf_sway * own.sway)
    return plant, light, replace(camera, world_to_camera=camera.world_to_camera @ pot)


def _with_leaves_turned(plant: Plant, leaves: Organs, lifts: np.ndarray, sways: np.ndarray) -> Plant:
    """Each leaf is raised and then swung about its base, by these degrees (n,). Its labels follow it."""
    from scipy.spatial.transform import Rotation

    outwards = leaves.tip - leaves.base
    azimuths = np.arctan2(outwards[:, 1], outwards[:, 0])
    hinges = np.column_stack([np.sin(azimuths), -np.cos(azimuths), np.zeros_like(azimuths)])
    raised = Rotation.from_rotvec(hinges * lifts[:, None], degrees=True)
    turns = (Rotation.from_rotvec(np.outer(sways, (0, 0, 1)), degrees=True) * raised).as_matrix()

    leaf_of_id = np.full(plant.highest_id() + 1, -1)
    leaf_of_id[leaves.ids] = np.arange(len(leaves.ids))
    leaf_of_vertex = np.full(len(plant.mesh.vertices), -1)
    leaf_of_vertex[plant.mesh.faces[:, CORNERS]] = leaf_of_id[plant.mesh.faces[:, ORGAN], None]
    moving = np.flatnonzero(leaf_of_vertex >= 0)
    own_turns, bases = turns[leaf_of_vertex[moving]], leaves.base[leaf_of_vertex[moving]]
    vertices = plant.mesh.vertices.copy()
    vertices[moving, POSITION] = bases + np.einsum("vij,vj->vi", own_turns, vertices[moving, POSITION] - bases)
    vertices[moving, NORMAL] = np.einsum("vij,vj->vi", own_turns, vertices[moving, NORMAL])

    fields = dict(leaves.fields)
    if "azimuth_deg" in fields:
        fields["azimuth_deg"] = (fields["azimuth_deg"] + sways) % 360
    if "inclination_deg" in fields:
        fields["inclination_deg"] = fields["inclination_deg"] + lifts

    def turn(points: np.ndarray) -> np.ndarray:
        hinge = leaves.base if points.ndim == 2 else leaves.base[:, None]
        return hinge + np.einsum("nij,n...j->n...i", turns, points - hinge)

    turned = replace(leaves.with_points(turn), fields=fields)
    organs = tuple(turned if group is leaves else group for group in plant.organs)
    return replace(plant, mesh=replace(plant.mesh, vertices=vertices), organs=organs)
