"""What is seen round a leaf that faces upwards: what it lies on, or the foliage behind it, and shadows."""

import math
from dataclasses import dataclass, replace

import numpy as np

from synthplants.config.drawing import between, chance, draw, draw_each, scatter, varies
from synthplants.core.camera import Camera
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, ORGAN, Mesh, rotation_z
from synthplants.core.scene import Light
from synthplants.imaging.colors import hsv
from synthplants.organs import blades, tubes
from synthplants.staging.props import litter
from synthplants.staging.scenes.leaf.cutting import only_faces

_FINGERS = 4
# Rings of a finger, from its tip to the wrist: their distance from the tip and their radius, in widths of a finger.
_FINGER_RINGS = np.array([
    (0, 0.01), (0.04, 0.17), (0.14, 0.3), (0.3, 0.39), (0.6, 0.45), (1.2, 0.46), (1.35, 0.43), (1.5, 0.48),
    (2.4, 0.5), (2.55, 0.46), (2.7, 0.52), (3.8, 0.52), (4.4, 0.75), (9, 0.8),
])  # fmt: skip
_LEAST_GAP = 0.03  # between a leaf and the loose leaves behind it, as a share of the way to the ground


@dataclass(frozen=True)
class _Copy:
    """Lengths are in widths of the view."""

    turn: float = between(0, 2 * math.pi, "Radians about its own stem")
    scale: float = between(0.7, 1.25, "Factor on its size")
    point: float = between(0, 1, "Which of its points is put behind the leaf")
    x: float = scatter(0.4, "Where that point is put")
    y: float = scatter(0.4, "Likewise")
    depth: float = between(0.25, 1, "How far behind the leaf, as a share of the way to the ground")
    shade: float = between(0.55, 1.2, "Factor on its colours")
    warmth: float = scatter(0.12, "Log of a further factor on red")


@dataclass(frozen=True)
class _Canopy:
    disorder: float = varies("loguniform(0.2, 1.5)", "Scatter of its leaves' headings about that of the leaf, radians")
    shade: float = between(0.65, 1.35, "Factor on their colours")


@dataclass(frozen=True)
class _LooseLeaf:
    """Lengths are in widths of the view."""

    turn: float = scatter(1, "Its heading, in units of the canopy's `disorder`")
    roll: float = between(-1.1, 1.1, "Radians about its midrib")
    scale: float = between(0.6, 1.2, "Factor on its size")
    along: float = between(-0.35, 0.35, "Which part of it is put behind the leaf, from its middle, in its own lengths")
    x: float = between(-0.9, 0.9, "Where that part is put")
    y: float = between(-0.9, 0.9, "Likewise")
    depth: float = varies("triangular(0, 0.3, 1)", "How far behind the leaf, as a share of the way to the ground")
    shade: float = scatter(0.25, "Log of a factor on its colours")
    warmth: float = scatter(0.1, "Log of a further factor on red")


@dataclass(frozen=True)
class _FallenLeaf:
    """Lengths are in widths of the view."""

    turn: float = between(0, 2 * math.pi, "Its heading, radians")
    scale: float = between(0.35, 1, "Factor on its size")
    x: float = between(-0.6, 0.6, "Its place")
    y: float = between(-0.6, 0.6, "Likewise")
    height: float = between(0.1, 0.9, "Above the ground, as a share of the room there is")
    hue: float = between(22, 48, "Degrees")
    saturation: float = between(0.25, 0.6, "Of its colour")
    value: float = between(0.25, 0.8, "Likewise")


@dataclass(frozen=True)
class _Litter:
    is_straw: bool = chance(0.6, "Otherwise it is a stone")
    x: float = scatter(0.4, "Its place, in widths of the view")
    y: float = scatter(0.4, "Likewise")
    size: float = varies("loguniform(0.03, 0.2)", "A stone's radius, in widths of the view; straws are longer")


@dataclass(frozen=True)
class _Hand:
    hue: float = between(10, 28, "Degrees")
    saturation: float = between(0.18, 0.5, "Of the skin")
    value: float = between(0.35, 0.88, "Likewise")
    heading: float = between(0, 2 * math.pi, "Radians that the fingers point at")
    finger: float = between(0.15, 0.4, "A finger's width, in widths of the view")
    past: float = between(0.1, 0.9, "How far the fingertips reach past the middle, in widths of the view")


@dataclass(frozen=True)
class _Finger:
    short: np.ndarray = between(0, 1.2, "How far it falls short of the longest, in its own widths")


@dataclass(frozen=True)
class _Shadow:
    heading: float = between(0, 2 * math.pi, "Radians")
    width: float = varies("loguniform(0.15, 1.5)", "In widths of the view")
    aside: float = between(-0.4, 0.3, "How far its edge is from the middle of the view, in widths of that")


_COPY, _LITTER, _HAND, _FINGER, _SHADOW = _Copy(), _Litter(), _Hand(), _Finger(), _Shadow()
_CANOPY, _LOOSE_LEAF, _FALLEN_LEAF = _Canopy(), _LooseLeaf(), _FallenLeaf()


def clear_of(mesh: Mesh, centre: np.ndarray, radius: float, ceiling: float) -> Mesh:
    """As scenery, less each organ that rises above the ceiling within `radius` of the upright line through centre."""
    points = mesh.positions
    in_the_way = (points[:, 2] > ceiling) & (np.square(points[:, :2] - centre[:2]).sum(axis=1) < radius * radius)
    organs = mesh.faces[:, ORGAN]
    blocks = np.zeros(organs.max(initial=0) + 1, bool)
    blocks[organs[in_the_way[mesh.faces[:, 0]]]] = True
    return only_faces(mesh, ~blocks[organs]).as_scenery()


def neighbour(
    plant: Mesh, axes: np.ndarray, centre: np.ndarray, view: float, depth: float, rng: np.random.Generator
) -> Mesh:
    """A copy of the plant behind the leaf. axes: turn the plant as the leaf was turned. depth: of the ground, mm."""
    copy = draw(_COPY, rng)
    matrix = copy.scale * axes @ rotation_z(copy.turn)
    point = matrix @ plant.positions[int(copy.point * len(plant.vertices))]
    mesh = plant.transformed(matrix, centre + (copy.x * view, copy.y * view, -copy.depth * depth) - point)
    mesh.vertices[:, COLOR] *= copy.shade * np.array([math.exp(copy.warmth), 1, 1], np.float32)
    return clear_of(mesh, centre, 1.2 * view, centre[2] - 0.15 * depth)


def loose_leaves(
    leaf: Mesh, count: int, centre: np.ndarray, view: float, depth: float, rng: np.random.Generator
) -> list[Mesh]:
    """Copies of a leaf that was laid down, between centre (3,) and the ground `depth` below it.

    They stand for a dense canopy, which would take too many whole plants. They cast no shadows, so it stays well lit.
    """
    canopy, leaf, meshes = draw(_CANOPY, rng), leaf.as_scenery(), []
    leaf = replace(leaf, materials=tuple(replace(material, casts_shadow=False) for material in leaf.materials))
    length = np.ptp(leaf.bounds()[:, 1])
    for _ in range(count):
        own = draw(_LOOSE_LEAF, rng)
        cos, sin = math.cos(own.roll), math.sin(own.roll)
        matrix = own.scale * rotation_z(canopy.disorder * own.turn) @ [[cos, 0, sin], [0, 1, 0], [-sin, 0, cos]]
        mesh = leaf.transformed(matrix, centre + (own.x * view, own.y * view, 0) - own.along * length * matrix[:, 1])
        behind = depth * (_LEAST_GAP + own.depth * (1 - _LEAST_GAP))
        mesh.vertices[:, 2] -= mesh.bounds()[1, 2] - centre[2] + behind
        shade = canopy.shade * math.exp(own.shade)
        mesh.vertices[:, COLOR] *= np.array([shade * math.exp(own.warmth), shade, shade], np.float32)
        meshes.append(mesh)
    return meshes


def fallen_leaves(
    leaf: Mesh, count: int, centre: np.ndarray, view: float, height: float, rng: np.random.Generator
) -> list[Mesh]:
    """Dry, flat copies of a leaf that was laid down, on the ground at centre (3,). They are litter, and no plant."""
    materials = tuple(Material(own.texture, relief=own.relief, cutout=own.cutout) for own in leaf.materials)
    leaf, meshes = replace(leaf.as_scenery(), materials=materials), []
    for _ in range(count):
        own = draw(_FALLEN_LEAF, rng)
        mesh = leaf.transformed(own.scale * rotation_z(own.turn), centre + (own.x * view, own.y * view, 0))
        mesh.vertices[:, 2] = centre[2] + own.height * height
        mesh.vertices[:, COLOR] = hsv(own.hue, own.saturation, own.value)
        meshes.append(mesh)
    return meshes


def strewn(count: int, centre: np.ndarray, view: float, height: float, rng: np.random.Generator) -> list[Mesh]:
    """Straws and stones on the ground at centre (3,), no higher than `height`."""
    meshes = []
    for _ in range(count):
        thing = draw(_LITTER, rng)
        place, radius = centre + (thing.x * view, thing.y * view, 0), thing.size * view
        make, radius = (litter.straws, 4 * radius) if thing.is_straw else (litter.stone, radius)
        meshes.append(make(place, radius, min(height, 0.6 * radius), rng))
    return meshes


def fingers(centre: np.ndarray, view: float, rng: np.random.Generator) -> Mesh:
    """Four fingers that lie just below centre (3,), as when someone holds a leaf to the camera."""
    hand, each = draw(_HAND, rng), draw_each(_FINGER, rng, _FINGERS)
    right, ahead, up = rotation_z(hand.heading).T
    width = hand.finger * view
    aside = 0.92 * width * (np.arange(_FINGERS) - (_FINGERS - 1) / 2)
    tips = centre + np.outer(aside, right) + np.outer(hand.past * view - each.short * width, ahead) - 0.5 * width * up
    color = hsv(hand.hue, hand.saturation, hand.value)
    distances, radii = width * _FINGER_RINGS.T
    paths = tips[:, None] - distances[:, None] * ahead
    skin = Material(gloss=0.04, shininess=10)
    radii = np.tile(radii, (_FINGERS, 1))
    return tubes(paths, radii, color=color * (1, 0.9, 0.9), tip_color=color, sides=14, flatten=0.6, material=skin)


def shadow_caster(camera: Camera, light: Light, view: float, rng: np.random.Generator) -> Mesh:
    """Something between the lamp and the leaf, higher than the camera, such as the photographer's arm."""
    shadow = draw(_SHADOW, rng)
    right, ahead, up = rotation_z(shadow.heading).T
    to_lamp, target = np.array(light.direction), camera.target
    height = 1.1 * max(camera.position[2] - target[2], view)
    middle = target + to_lamp * height / to_lamp[2] + right * view * (shadow.aside + shadow.width / 2)
    return blades((middle - 2 * view * ahead)[None], ahead, up, 4 * view, shadow.width * view, color=(0.3, 0.3, 0.3))
