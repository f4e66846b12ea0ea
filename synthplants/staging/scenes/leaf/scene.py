"""The `leaf` scene. The leaf is the sample's whole plant, so the severity that was asked is that leaf's."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from synthplants.config.drawing import between, draw
from synthplants.config.settings import choice, number, section
from synthplants.core.camera import Camera
from synthplants.core.material import Material
from synthplants.core.mesh import ORGAN, POSITION, VERTEX_COLUMNS, Mesh
from synthplants.core.plant import Plant
from synthplants.imaging.colors import hsv
from synthplants.plants.health import with_health_measured
from synthplants.staging.lighting import Lighting, make_light
from synthplants.staging.props.grounds import GROUNDS, surface
from synthplants.staging.props.shapes import floor
from synthplants.staging.scenes.leaf import surroundings
from synthplants.staging.scenes.leaf.cutting import cut_leaf, only_faces, pick_leaf
from synthplants.staging.scenes.leaf.laying import focus_on, framed_share, laid_down
from synthplants.staging.stage import Aim, Grow, Staged

_PLANT_OVER_LEAF = 3.5  # about how many times the framed part of a leaf its plant spans
_BACKGROUND_PIXELS = 256  # what is out of focus needs no finer tessellation or labels
_SCANNED_FLATNESS = 0.9  # at least
_SCANNER_SOFTNESS = 0.012  # at most
_GAP = 0.004  # between a leaf and what it lies on, in widths of the view
_VIEW_RADIUS = 0.65  # of a disc that holds nearly all of the view, in widths of that
_LITTER_DEPTH = 0.2  # the height of litter behind a leaf on its plant, as a share of the way to the ground


@dataclass(frozen=True)
class _Luck:
    leaf: float = between(0, 1, "Which leaf")
    stretch: float = between(0, 1, "Which part of a long blade")
    to_seek: float = between(0, 1, "That part has a lesion if this is below `seeks_lesions`")
    to_turn_over: float = between(0, 1, "Its underside is shown if this is below `underside`")
    to_shade: float = between(0, 1, "A shadow falls on it if this is below `shadow`")
    to_hold: float = between(0, 1, "It is held if this is below `hand`")
    unevenness: float = between(0, 0.12, "Slow change in the brightness of what is behind it")


_LUCK = _Luck()


@dataclass(frozen=True, eq=False)
class _Behind:
    """The room behind a leaf on its plant. centre: (3,), on the line of sight, level with the framed part's bottom.

    view: the frame's width, mm. depth: from there to the ground, mm. top: the z of the framed part's highest point.
    """

    centre: np.ndarray
    view: float
    depth: float
    top: float


@dataclass(frozen=True)
class Paper:
    hue: float = number(-360, 360, "Degrees")
    saturation: float = number(0, 1, "0 is white, grey or black")
    brightness: float = number(0, 1, "1 is white")


@dataclass(frozen=True)
class LeafScene:
    DEFAULTS = "scene/leaf"

    place: str = choice(("paper", "scanner", "ground", "plant"), "What the leaf lies on, or that it is on its plant")
    underside: float = number(0, 1, "Chance that its underside is shown")
    longest: float = number(1, 1000, "A blade longer than this many widths is framed in part")
    seeks_lesions: float = number(0, 1, "Chance that such a part is one with a lesion, if the blade has any")
    flatness: float = number(0, 1, "How far a detached leaf's folds and ripples are pressed out")
    paper: Paper = section(Paper, "The colour of the paper, or of the scanner's lid")
    ground: str = choice(GROUNDS, "What is under a leaf on the ground or on its plant")
    ground_brightness: float = number(0, 3, "Factor on its colour")
    grain: float = number(0.2, 10, "Size of its texture, in widths of the view")
    litter: int = number(0, 30, "Straws and stones on it", integer=True)
    fallen_leaves: int = number(0, 30, "Dry leaves on it", integer=True)
    ground_depth: float = number(0.05, 10, "How far it is behind a leaf on its plant, in distances of the camera")
    neighbours: int = number(0, 30, "Healthy plants behind a leaf on its plant", integer=True)
    loose_leaves: int = number(0, 200, "Further healthy leaves behind it, as in a dense canopy", integer=True)
    hand: float = number(0, 1, "Chance that fingers hold a leaf on its plant from behind")
    shadow: float = number(0, 1, "Chance that something out of view casts a shadow; never in a scanner")
    light: Lighting = section(Lighting, "The lamp and the sky")

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        drawn, luck = draw(self, rng), draw(_LUCK, rng)
        whole = grow(0, _PLANT_OVER_LEAF, healthy=True).planted()
        leaf_id, face_down = pick_leaf(whole, luck.leaf), luck.to_turn_over < drawn.underside
        prepare = _preparing(drawn, leaf_id, face_down)
        healthy = prepare(whole)
        share = framed_share(healthy, drawn.longest)
        leaf = grow.with_health(healthy, 1 / share)
        focus = focus_on(leaf, share, luck.stretch, luck.to_seek < drawn.seeks_lesions)

        # On its plant, the whole plant is turned until the leaf faces upwards, where the camera is.
        axes = (
            np.diag([-1.0, 1, -1] if face_down else [1.0, 1, 1]) @ focus.axes if drawn.place == "plant" else np.eye(3)
        )
        plant = leaf.moved(axes)
        subject = _points_to_frame(plant, focus.outline @ axes.T)
        camera = aim(subject)
        light = make_light(_in_scanner(drawn.light) if drawn.place == "scanner" else drawn.light)
        view = max(camera.frame_mm)
        if drawn.place == "plant":
            behind = _room_behind(plant, subject, camera, drawn.ground_depth)
            spare = with_health_measured(laid_down(healthy, 0.0, False), _BACKGROUND_PIXELS).mesh
            scenery = _plants_behind(drawn, grow, whole, leaf_id, axes, behind, rng)
            scenery += surroundings.loose_leaves(spare, drawn.loose_leaves, behind.centre, view, behind.depth, rng)
            if luck.to_hold < drawn.hand:
                scenery.append(surroundings.fingers(behind.centre, view, rng))
            ground, ground_view = behind.centre - (0, 0, behind.depth), view * (1 + drawn.ground_depth)
            scenery += _underlay(drawn, luck, spare, ground, ground_view, _LITTER_DEPTH * behind.depth, rng)
        else:
            ground = np.array([*camera.target[:2], -_GAP * view])
            scenery = _underlay(drawn, luck, healthy.mesh, ground, view, _GAP * view, rng)
        if luck.to_shade < drawn.shadow and drawn.place != "scanner":
            scenery.append(surroundings.shadow_caster(camera, light, view, rng))

        def younger(progress: float) -> Plant:
            young = prepare(grow(0, _PLANT_OVER_LEAF, progress=progress, healthy=True).planted())
            return grow.with_health(healthy, 1 / share, (young, progress)).moved(axes)

        return Staged(plant, tuple(scenery), light, subject=subject, younger=younger)


def _preparing(drawn: LeafScene, leaf_id: int, face_down: bool) -> Callable[[Plant], Plant]:
    """A function that cuts the leaf from its plant at any age, and lays it down unless it stays on the plant."""
    if drawn.place == "plant":
        return lambda plant: cut_leaf(plant, leaf_id)
    flatness = max(drawn.flatness, _SCANNED_FLATNESS) if drawn.place == "scanner" else drawn.flatness
    return lambda plant: laid_down(cut_leaf(plant, leaf_id), flatness, face_down)


def _points_to_frame(plant: Plant, points: np.ndarray) -> Plant:
    vertices = np.zeros((len(points), VERTEX_COLUMNS), np.float32)
    vertices[:, POSITION] = points
    return replace(plant, mesh=Mesh(vertices, plant.mesh.faces[:0], ()))


def _room_behind(leaf: Plant, subject: Plant, camera: Camera, ground_depth: float) -> _Behind:
    view, points = max(camera.frame_mm), leaf.mesh.positions
    in_view = np.square(points[:, :2] - camera.target[:2]).sum(axis=1) < (_VIEW_RADIUS * view) ** 2
    heights = np.concatenate([points[in_view, 2], subject.mesh.positions[:, 2]])
    return _Behind(np.array([*camera.target[:2], heights.min()]), view, ground_depth * camera.distance, heights.max())


def _in_scanner(light: Lighting) -> Lighting:
    """A scanner's lamp is white, steady and close to its line of sight."""
    softness = min(light.softness, _SCANNER_SOFTNESS)
    return replace(light, elevation=max(light.elevation, 70), intensity=1.05, direct=0.5, softness=softness, warmth=0)


def _underlay(
    drawn: LeafScene, luck: _Luck, leaf: Mesh, centre: np.ndarray, view: float, room: float, rng: np.random.Generator
) -> list[Mesh]:
    """The paper or the ground through centre (3,), with litter that is no higher than `room`. leaf: one laid down."""
    if drawn.place in ("paper", "scanner"):
        color = hsv(drawn.paper.hue, drawn.paper.saturation, drawn.paper.brightness)
        unevenness = luck.unevenness if drawn.place == "paper" else 0.0
        return [floor(centre, view / 2, view, color, Material(), rng, unevenness)]
    material, color = surface(drawn.ground, drawn.ground_brightness, rng)
    ground = floor(centre, view / 2, view * drawn.grain, color, material, rng, luck.unevenness)
    fallen = surroundings.fallen_leaves(leaf, drawn.fallen_leaves, centre, view, room, rng)
    return [ground, *fallen, *surroundings.strewn(drawn.litter, centre, view, room, rng)]


def _plants_behind(
    drawn: LeafScene, grow: Grow, whole: Plant, leaf_id: int, axes: np.ndarray, room: _Behind, rng: np.random.Generator
) -> list[Mesh]:
    """The rest of the plant and its neighbours, turned by axes (3, 3). Whatever would hide the leaf is left out."""
    rest = replace(whole, mesh=only_faces(whole.mesh, whole.mesh.faces[:, ORGAN] != leaf_id))
    mesh = with_health_measured(rest, _BACKGROUND_PIXELS).mesh.transformed(axes)
    meshes = [surroundings.clear_of(mesh, room.centre, _VIEW_RADIUS * room.view, (room.centre[2] + room.top) / 2)]
    if drawn.neighbours:
        other = grow(0, 1.0, pixels=_BACKGROUND_PIXELS, healthy=True).planted()
        mesh = with_health_measured(other, _BACKGROUND_PIXELS).mesh
        for _ in range(drawn.neighbours if len(mesh.faces) else 0):
            meshes.append(surroundings.neighbour(mesh, axes, room.centre, room.view, room.depth, rng))
    return meshes
