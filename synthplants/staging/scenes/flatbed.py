"""A plant laid flat on a scanner's bed, a cloth or a table."""

import math
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from synthplants.config.drawing import between, draw
from synthplants.config.settings import choice, number, option, section, setting
from synthplants.core.material import Material
from synthplants.core.mesh import CORNERS, ORGAN, PART, Mesh
from synthplants.core.parts import Part
from synthplants.core.plant import Plant
from synthplants.imaging.colors import hsv
from synthplants.staging.lighting import Lighting, make_light
from synthplants.staging.props import furniture
from synthplants.staging.props.backgrounds import list_backgrounds, own_ground
from synthplants.staging.props.grounds import GROUNDS, surface
from synthplants.staging.props.holders import hold_stalk
from synthplants.staging.props.shapes import floor
from synthplants.staging.props.specimen import Props, lay_props
from synthplants.staging.stage import VIEWS, Aim, Grow, Staged
from synthplants.textures.ground import ground_texture

# Plain sheets, as the least and the greatest hue, saturation and value.
_SHEETS = {
    "white": ((30, 0.0, 0.82), (240, 0.03, 0.96)),
    "grey": ((30, 0.0, 0.35), (240, 0.05, 0.75)),
    "dark": ((200, 0.0, 0.04), (260, 0.2, 0.16)),
    "blue": ((192, 0.55, 0.35), (228, 1.0, 0.85)),
    "colored": ((0, 0.15, 0.15), (360, 0.95, 0.85)),
    "black_cloth": ((150, 0.0, 0.015), (330, 0.25, 0.1)),
}


@dataclass(frozen=True)
class _Ground:
    own: float = between(0, 1, "A user's picture is taken if this is below `background_share`")
    picture: float = between(0, 1, "Which of those")
    unevenness: float = between(0, 0.06, "Slow change in its brightness")
    backdrop: float = between(0, 1, "It takes no shadow if this is below the setting `backdrop`")


@dataclass(frozen=True)
class _Sheet:
    hue: float = between(0, 1, "Share of the way from the sheet's least to its greatest")
    saturation: float = between(0, 1, "Likewise")
    value: float = between(0, 1, "Likewise")
    texture: float = between(0, 1, "Which of its textures")


_GROUND, _SHEET = _Ground(), _Sheet()


@dataclass(frozen=True)
class Flatbed:
    DEFAULTS = "scene/scanner"

    view: str = option(VIEWS, "The preset that camera=suited takes here")
    ground: str = choice((*_SHEETS, *GROUNDS), "What the plant lies on")
    grain: float = number(0.2, 10, "Size of the ground's texture, in widths of the view")
    backdrop: float = number(0, 1, "Chance that the ground is lit on its own, so that no shadow falls on it", default=0)
    lay: str = choice(("auto", "side", "base"), "What it lies on; auto lays a plant on its side unless it is low")
    turn: float = number(-360, 360, "Degrees that it is turned about its own axis before it is laid down")
    quarter_turn: float = number(0, 1, "Chance of a further 90 degrees, which shows an ear's other face", default=0)
    framed: str = choice(
        ("whole", "body"),
        "What `camera.fill` measures; body lets awns and a cut stalk leave the frame",
        default="whole",
    )
    thickness_mm: float | None = number(
        0.1, 10_000, "What stands out further is bent to fit this thickness; null keeps the shape", optional=True
    )
    clutter: int = number(
        0, 30, "Labels, caps and crumbs lying about, less those that would touch the plant", integer=True
    )
    props: Props = section(Props, "What is laid beside the specimen, and what has fallen there")
    backgrounds: tuple[Path, ...] | None = setting(
        list_backgrounds, "a folder of pictures", "Your own pictures, to use as ground", optional=True
    )
    background_share: float = number(0, 1, "Chance that one of those replaces the ground")
    light: Lighting = section(Lighting, "The lamp and the sky")

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        drawn = draw(self, rng)
        grown = grow(0, 1.0)
        size = np.diff(grown.mesh.bounds(), axis=0)[0].tolist()
        on_side = drawn.lay == "side" or (drawn.lay == "auto" and size[2] > 0.7 * max(size[:2]))
        turn = math.radians(drawn.turn + 90 * (rng.random() < drawn.quarter_turn))
        pose = partial(lay_flat, on_side=on_side, turn=turn, thickness=drawn.thickness_mm)
        plant = pose(grown)
        subject = _body(plant) if drawn.framed == "body" else None
        camera = aim(subject or plant)
        view = max(camera.width, camera.height) / (2 * camera.pixels_per_mm)
        centre = np.array([*camera.target[:2], plant.mesh.bounds()[0, 2] - 0.002 * view])
        ground = draw(_GROUND, rng)
        material, color = _sheet(drawn.ground, rng) if drawn.ground in _SHEETS else surface(drawn.ground, 1.0, rng)
        if drawn.backgrounds and ground.own < drawn.background_share:
            material, color = own_ground(drawn.backgrounds, ground.picture)
        if ground.backdrop < drawn.backdrop:
            material = replace(material, lit=False)
        scenery = [floor(centre, view, 2 * view * drawn.grain, color, material, rng, unevenness=ground.unevenness)]
        for thing in furniture.clutter(drawn.clutter, centre, 0.5 * view, 0.5 * view, np.full(3, 0.85), rng):
            thing = thing.transformed(np.eye(3), (*centre[:2], 0))
            if not _touches(thing, plant.mesh, 0.1 * view):
                scenery.append(thing)
        scenery += lay_props(drawn.props, plant.mesh, centre, view, rng)
        scenery += hold_stalk(drawn.props, plant, rng)
        return Staged(plant, tuple(scenery), make_light(drawn.light), pose=pose, subject=subject)


def lay_flat(plant: Plant, on_side: bool, turn: float, thickness: float | None) -> Plant:
    """Turn it about z (radians), tip its top towards +y if `on_side`, and bend it into a slab about z = 0.

    What is near the slab's middle keeps its shape. Organs' measures stay those of the unbent plant.
    """
    cos, sin = math.cos(turn), math.sin(turn)
    rows = [[cos, -sin, 0], [0, 0, 1], [-sin, -cos, 0]] if on_side else [[cos, -sin, 0], [sin, cos, 0], [0, 0, 1]]
    plant = plant.moved(np.array(rows, np.float64))
    if thickness is not None:  # `moved` made these arrays, so they are ours to change
        half = thickness / 2
        for points in (plant.mesh.vertices, *(end for group in plant.organs for end in (group.base, group.tip))):
            height = points[:, 2]
            height /= np.sqrt(1 + np.square(height / half))  # never level, so what was on top stays on top
    return plant


def _body(plant: Plant) -> Plant | None:
    """The plant's points less those of its awns and its cut stalk, to aim at. None if it has no others."""
    mesh = plant.mesh
    kept = mesh.faces[:, PART] != Part.AWN
    if plant.cut_stalk is not None:
        kept &= mesh.faces[:, ORGAN] != plant.cut_stalk
    used = np.zeros(len(mesh.vertices), bool)
    used[mesh.faces[kept, CORNERS]] = True
    return replace(plant, mesh=Mesh(mesh.vertices[used], mesh.faces[:0], ())) if used.any() else None


def _touches(thing: Mesh, plant: Mesh, margin: float) -> bool:
    """Whether, seen from above, a vertex of the plant is within `margin` mm of the thing's box."""
    low, high = thing.bounds()[:, :2]
    points = plant.positions[:, :2]
    return bool(((points > low - margin) & (points < high + margin)).all(axis=1).any())


def _sheet(name: str, rng: np.random.Generator) -> tuple[Material, np.ndarray]:
    sheet = draw(_SHEET, rng)
    least, greatest = np.array(_SHEETS[name])
    color = hsv(*(least + (greatest - least) * (sheet.hue, sheet.saturation, sheet.value)))
    if name == "black_cloth":
        return Material(ground_texture("cloth", sheet.texture)), color
    return Material(ground_texture("board", sheet.texture)), color * 0.54  # the board's texture nearly doubles it
