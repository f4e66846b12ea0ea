"""What stands round a plant on a bench: its pot or plug, clutter and neighbours."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw, varies
from synthplants.config.settings import choice, number
from synthplants.core.camera import Camera
from synthplants.core.material import Material
from synthplants.core.mesh import Mesh, rotation_z
from synthplants.imaging.colors import hsv
from synthplants.staging.props import litter
from synthplants.staging.props.shapes import lathe
from synthplants.textures.ground import ground_texture
from synthplants.textures.wear import worn

# Profiles for `lathe`, from the middle outwards: share of the radius, share of the height, brightness.
DISC = ((0, 0, 1), (0.8, 0, 1), (1, 0, 0.75))
POT = (
    (0.97, 0, 0.6),
    (1, 0.04, 0.9),
    (1.02, 0.05, 1.25),
    (1.09, 0.05, 1.1),
    (1.1, -0.1, 0.9),
    (1.04, -0.1, 0.8),
    (0.8, -1, 0.9),
)
_CLUTTER = {
    "cap": ((0, 1, 1), (0.6, 1, 1), (0.64, 0.7, 0.75), (0.7, 1, 1.1), (0.9, 1, 1), (0.93, 0.8, 0.25), (1, 0, 0.15)),
    "lid": ((0, 1, 1), (0.85, 1, 1), (0.88, 0.6, 0.8), (0.93, 0.9, 1.05), (1, 0, 0.85)),
    "disc": ((0, 0.05, 1), (0.9, 0.05, 0.95), (1, 0.05, 0.8)),
}
_LITTER = {"pebble": litter.stone, "soil": litter.spilt_soil, "straws": litter.straws}
# Hue, saturation and value. Dark plastics are the commonest, so there are several.
_POT_COLORS = {
    "black": (0, 0, 0.09),
    "worn black": (0, 0, 0.14),
    "charcoal": (230, 0.1, 0.2),
    "slate": (208, 0.25, 0.42),
    "terracotta": (18, 0.7, 0.65),
    "green": (150, 0.6, 0.25),
    "white": (50, 0.04, 0.85),
    "grey": (260, 0.12, 0.42),
    "blue": (215, 0.6, 0.45),
}
_NEW_SPONGE_HUE, _NEW_SPONGE_VALUE = 38, 0.8
_FULL_ALGAE_MM = 45  # algae spread with time, for which the plant's radius stands
_LEAF_SHADE = np.array([0.2, 0.05, 0.25])  # the red, green and blue that light loses on its way through leaves


@dataclass(frozen=True)
class Plug:
    """The sponge that a hydroponic seedling grows from: pale when new, green or black with algae."""

    radius_mm: float = number(1, 100, "Its radius, unless that is out of scale with the plant", default=[7, 14])
    widest: float = number(0.1, 3, "The most that its radius may be, over the plant's", default=[0.45, 1])
    off_centre: float = number(
        0, 1, "Its middle's distance from the plant, in radii", default="triangular(0, 0.6, 0.8)"
    )
    algae: float = number(0, 5, "How fast algae cover it as the plant grows; 0 keeps it clean", default=[0, 1.5])
    algae_hue: float = number(0, 180, "Their hue in degrees: 40 brown, 120 green", default=[38, 118])
    algae_brightness: float = number(0, 1, "Its brightness once they cover it", default=[0.08, 0.24])
    saturation: float = number(0, 0.65, "How strongly it is coloured", default=[0, 0.35])


@dataclass(frozen=True)
class _PlugShape:
    heading: float = between(0, 2 * math.pi, "Radians from the plant to its middle")
    turn: float = between(0, 2 * math.pi, "Radians about the vertical")
    aspect: float = varies("triangular(0.8, 1, 1)", "Depth over width")
    squareness: float = varies("weighted(0=16, 0.2=1, 0.5=1, 0.7=1, 0.9=1)", "0 is round")
    middle: float = between(0.6, 1, "Brightness of its wet middle")
    edge: float = between(0.5, 1.3, "Brightness of its edge: a dark gap or a lit lip")
    leaf_shade: float = between(0, 1, "How much of its light has come through the leaves")
    texture: float = between(0, 1, "Picks its stains")


@dataclass(frozen=True)
class ClutterLook:
    """Each piece of clutter is a draw of this."""

    kind: str = choice((*_CLUTTER, *_LITTER, "hose"), "What it is", default=[*_CLUTTER, "pebble"])
    size: float = number(0.005, 1, "Its radius over the view's", default="loguniform(0.05, 0.4)")
    ground_colored: float = number(0, 1, "Chance that a plastic thing has about the ground's colour", default=0.4)
    hue: float = number(0, 360, "Otherwise, its hue in degrees", default=[0, 360])
    saturation: float = number(0, 1, "Its saturation", default="triangular(0, 0.7, 0.85)")
    brightness: float = number(0, 1, "Its brightness", default=[0.1, 0.85])
    dirt: float = number(0, 1, "How stained and scratched a cap, lid or disc is", default=[0, 1])


@dataclass(frozen=True)
class _ClutterPose:
    distance: float = between(0, 1, "Share of the way from the plant to the view's edge")
    heading: float = between(0, 2 * math.pi, "Radians round the plant")
    turn: float = between(0, math.pi, "Radians about the vertical")
    height: float = between(0, 1, "Share of the greatest height")
    aspect: float = between(0.12, 2.12, "Depth over width; all above 1 are 1")
    squareness: float = between(-1, 1.5, "All below 0 are round, all above 1 square")
    gloss: float = between(0, 0.1, "Strength of its highlight")
    yellowing: float = between(0, 0.15, "Saturation of the cream tint on one that has the ground's colour")
    shade: float = between(0.75, 1.05, "Its brightness over the ground's")
    marks: float = between(0, 1, "Picks its stains")


@dataclass(frozen=True)
class _PotLook:
    squareness: float = between(0.7, 1, "Of a square pot: how tight its corners are")
    gloss: float = between(0, 0.06, "Strength of the plastic's highlight")
    color: float = between(0, 1, "Picks the plastic's colour")
    rim: float = between(0.35, 1.2, "Width of the rim, over the usual one")
    marks: float = between(0, 1, "Picks its stains")


@dataclass(frozen=True)
class _Neighbour:
    heading: float = between(0, 2 * math.pi, "Radians round the middle of the view")
    turn: float = between(0, 2 * math.pi, "Radians about its own axis")
    scale: float = between(0.8, 1.5, "Its size over the plant's")
    beyond_edge: float = between(0.4, 0.75, "How far outside the frame it is rooted, in its own radii")


_PLUG_SHAPE, _CLUTTER_POSE, _POT_LOOK, _NEIGHBOUR = _PlugShape(), _ClutterPose(), _PotLook(), _Neighbour()
_ANY_CLUTTER = ClutterLook()


def pot_color(pick: float) -> np.ndarray:
    """(3,): the colour of a pot or a tray, for pick in [0, 1)."""
    return hsv(*list(_POT_COLORS.values())[int(pick * len(_POT_COLORS))])


def pots(
    centre: np.ndarray, radius: float, depth: float, square: bool, angle: float, dirt: float, rng: np.random.Generator
) -> tuple[Mesh, float]:
    """Alike empty pots, to be filled to centre (n, 3), and their squareness."""
    look = draw(_POT_LOOK, rng)
    squareness = look.squareness if square else 0.0
    material, color = worn(pot_color(look.color), dirt, look.marks, look.gloss)
    shells = lathe(
        centre,
        radius,
        depth,
        [(1 + (reach - 1) * look.rim if reach > 1 else reach, height, shade) for reach, height, shade in POT],
        color=color,
        material=material,
        tile=1.7 * radius,
        squareness=squareness,
        angle=angle,
        sides=pot_sides(square, len(centre)),
    )
    return shells, squareness


def pot_sides(square: bool, count: int) -> int:
    """Sides of each of so many pots; a lone round one fills the frame, and needs the most."""
    if square:
        return 16
    return 40 if count < 10 else 20


def plug(ranges: Plug, level: float, plant_radius: float, rng: np.random.Generator) -> Mesh:
    """A plug set in the ground at height `level`. ranges: drawn already, or not."""
    look, shape = draw(ranges, rng), draw(_PLUG_SHAPE, rng)
    radius = min(max(look.radius_mm, 0.1 * plant_radius), look.widest * plant_radius)
    algae = min(look.algae * (0.2 + plant_radius / _FULL_ALGAE_MM), 1)
    color = hsv(
        _NEW_SPONGE_HUE + algae * (look.algae_hue - _NEW_SPONGE_HUE),
        0.03 + look.saturation * (0.4 + algae),
        _NEW_SPONGE_VALUE + algae * (look.algae_brightness - _NEW_SPONGE_VALUE),
    )
    shift = look.off_centre * radius
    centre = np.array([[shift * math.cos(shape.heading), shift * math.sin(shape.heading), level + 0.01 * radius]])
    profile = ((0, 0, shape.middle), (0.6, 0, 0.95), (0.9, 0, 1), (1, 0, shape.edge))
    return lathe(
        centre,
        radius,
        0,
        profile,
        color=color * (1 - shape.leaf_shade * _LEAF_SHADE),
        material=Material(ground_texture("sponge", shape.texture)),
        aspect=shape.aspect,
        squareness=shape.squareness,
        angle=shape.turn,
        tile=6 * radius,
        sides=32,
    )


def clutter(
    count: int,
    centre: np.ndarray,
    view_radius: float,
    keep_clear: float,
    ground_color: np.ndarray,
    rng: np.random.Generator,
    ranges: ClutterLook = _ANY_CLUTTER,
) -> list[Mesh]:
    """Caps, lids, discs, hoses and litter lying on the ground at centre (3,), `keep_clear` mm from the plant."""
    meshes = []
    room = max(view_radius - keep_clear, 0.3 * view_radius)
    for _ in range(count):
        look, pose = draw(ranges, rng), draw(_CLUTTER_POSE, rng)
        radius = view_radius * look.size
        distance = keep_clear + 1.2 * radius + room * pose.distance
        place = np.array(
            [distance * math.cos(pose.heading), distance * math.sin(pose.heading), centre[2] + 0.002 * radius]
        )
        tallest = min(0.3 * radius, 0.2 * keep_clear)
        if look.kind in _LITTER:
            meshes.append(_LITTER[look.kind](place, radius, tallest, rng))
            continue
        if rng.random() < look.ground_colored:
            color = ground_color * hsv(45, pose.yellowing, pose.shade)
        else:
            color = hsv(look.hue, look.saturation, look.brightness)
        if look.kind == "hose":
            meshes.append(litter.hose(place, tallest / 2, color, rng))
            continue
        material, color = worn(color, look.dirt, pose.marks, pose.gloss)
        piece = lathe(
            place[None],
            radius,
            tallest * pose.height,
            _CLUTTER[look.kind],
            color=color,
            material=material,
            tile=3 * radius,
            aspect=min(pose.aspect, 1),
            squareness=min(max(pose.squareness, 0), 1),
            angle=pose.turn,
            sides=20,
        )
        meshes.append(piece)
    return meshes


def neighbours(plant: Mesh, camera: Camera, count: int, radius: float, rng: np.random.Generator) -> list[Mesh]:
    """Unlabelled, turned copies of the plant, rooted outside the frame with their leaves reaching in."""
    meshes = []
    copy = plant.as_scenery()
    sideways = camera.world_to_camera[:2, :2]
    half = np.array([camera.width, camera.height]) / (2 * camera.pixels_per_mm)
    for _ in range(count):
        pose = draw(_NEIGHBOUR, rng)
        heading = np.array([math.cos(pose.heading), math.sin(pose.heading)])
        to_edge = 1 / max((np.abs(sideways @ heading) / half).max(), 0.5 / half.max())
        place = camera.target[:2] + heading * (to_edge + radius * pose.scale * pose.beyond_edge)
        nearest = radius * (0.75 + 0.7 * pose.scale)  # tips may touch, no more
        place *= max(1, nearest / (math.hypot(*place) + 1e-9))
        meshes.append(copy.transformed(rotation_z(pose.turn) * pose.scale, (*place, 0)))
    return meshes
