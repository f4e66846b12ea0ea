"""One upright plant on the ground, in a pot or in a tray's cell, as in a growth chamber."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from synthplants.config.drawing import between, chance, draw
from synthplants.config.settings import choice, number, preset, section, setting
from synthplants.core.camera import Camera
from synthplants.core.material import Material
from synthplants.core.mesh import Mesh, rotation_z
from synthplants.imaging.colors import hsv
from synthplants.staging.lighting import Lighting, make_light
from synthplants.staging.props import cells, furniture, markers
from synthplants.staging.props.backgrounds import list_backgrounds, own_ground
from synthplants.staging.props.furniture import ClutterLook, Plug
from synthplants.staging.props.grounds import GROUNDS, surface, table_top
from synthplants.staging.props.rough_ground import LOOSE_GROUNDS, rough_ground
from synthplants.staging.props.shapes import floor, lathe, opened, sees_only_ground, wall
from synthplants.staging.stage import Aim, Grow, Staged
from synthplants.textures.ground import ground_texture

_NINE_CELLS = np.array([(x, y, 0.0) for x in (-1, 0, 1) for y in (-1, 0, 1)])
_STEEPEST_SIDE_VIEW = 40.0  # degrees above the horizontal
_IN_POT = 0.85  # of a site's reach: clods stay clear of the rim of a pot that stands off centre
_FARTHEST_CLOD = 16.0  # in radii of the view


@dataclass(frozen=True)
class _Place:
    own_background: float = between(0, 1, "Below `background_share`, a user's picture is the ground")
    background: float = between(0, 1, "Picks that picture")
    unevenness: float = between(0, 0.2, "Slow change in the ground's brightness")
    backdrop_hue: float = between(0, 360, "Degrees")
    backdrop_tint: float = between(0, 0.5, "The square root of its saturation")
    backdrop_value: float = between(0.08, 0.93, "Its brightness")
    backdrop_folds: float = between(0, 1, "Picks its texture")


@dataclass(frozen=True)
class _Potting:
    x: float = between(-0.15, 0.15, "The pot's middle from the plant, in its radii; in a cell, three times as far")
    y: float = between(-0.15, 0.15, "The same, along y")
    depth: float = between(0.9, 1.7, "The pot's depth over its radius")
    turn: float = between(0, 2 * math.pi, "Radians about the vertical")
    cell_is_square: bool = chance(0.8, "A tray's cell is square, not round")


@dataclass(frozen=True)
class _Marker:
    heading: float = between(0, 2 * math.pi, "Radians round the plant")
    distance: float = between(0.9, 1.7, "From the plant, in its radii")
    lean: float = between(-1.2, 1.2, "Radians between a label's lean and straight away from the plant")


_PLACE, _POTTING, _MARKER = _Place(), _Potting(), _Marker()


@dataclass(frozen=True)
class _Site:
    """A plant's container and what that stands on. Heights and distances are in mm.

    ground: the floor's material and vertex colour. level: the floor's height. top: the height of the soil or
    rim on which markers go, no farther than `reach` from the plant. keep_clear: how near clutter may come.
    loose: the material and vertex colour of the soil at `top`, if it lies open and is of a kind that has lumps.
    """

    meshes: list[Mesh]
    ground: tuple[Material, np.ndarray]
    level: float
    top: float
    keep_clear: float
    reach: float = math.inf
    loose: tuple[Material, np.ndarray] | None = None


@dataclass(frozen=True)
class Bench:
    DEFAULTS = "scene/mixed"
    DRAWN_FOR_EACH = ("clutter_look",)

    preset: str = preset("The kind of place")
    ground: str = choice(GROUNDS, "What the plant grows from")
    ground_brightness: float = number(0.1, 3, "Factor on the ground's colour")
    grain: float = number(0.2, 10, "Size of the ground's texture, in widths of the view")
    container: str = choice(
        ("none", "round", "square", "plug", "cell"), "A pot, a planting plug in the ground, or a cell of a tray"
    )
    pot_size: float = number(0.2, 5, "The pot's or cell's radius over the plant's")
    pot_mm: float | None = number(
        5,
        2000,
        "Its width inside the rim, in place of `pot_size`; null sizes it to the plant",
        optional=True,
        default=None,
    )
    dirt: float = number(0, 1, "How stained, scratched and soiled pots and trays are", default=0)
    clutter: int = number(0, 30, "Things lying about: see `clutter_look`", integer=True)
    neighbours: int = number(0, 6, "Unlabelled plants that reach into the frame", integer=True)
    backgrounds: tuple[Path, ...] | None = setting(
        list_backgrounds, "a folder of pictures", "Your own pictures, to use as ground", optional=True
    )
    background_share: float = number(0, 1, "Chance that one of those replaces the ground")
    light: Lighting = section(Lighting, "The lamp and the sky")
    stickers: int = number(0, 30, "Coloured dots or strips of tape beside the plant", integer=True, default=0)
    labels: int = number(0, 10, "Stake labels beside the plant", integer=True, default=0)
    plug: Plug = section(Plug, "The sponge of container=plug")
    clutter_look: ClutterLook = section(ClutterLook, "Drawn for each piece of clutter")

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        drawn, place = draw(self, rng), draw(_PLACE, rng)
        plant = grow(0, 1.0).planted()
        camera = aim(plant)
        (left, front, bottom), (right, back, top) = plant.mesh.bounds().tolist()
        radius = max(-left, -front, right, back, 0.25 * (top - bottom), 1e-3)
        # What is sized to the plant would tell a fixed camera how large the plant is.
        scale = drawn.pot_mm / 2 if drawn.pot_mm else radius
        view = max(camera.width, camera.height) / (2 * camera.pixels_per_mm)
        level = min(bottom, 0) - 0.01 * scale
        tile = 2 * (view if drawn.pot_mm else max(view, radius)) * drawn.grain
        if drawn.backgrounds and place.own_background < drawn.background_share:
            site = _Site([], own_ground(drawn.backgrounds, place.background), level, level, 0.5 * scale)
        else:
            site = _site(drawn, scale, level, tile, rng)

        material, color = site.ground
        centre = np.array([*camera.target[:2], site.level])
        scenery = [*site.meshes, floor(centre, view, tile, color, material, rng, place.unevenness)]
        seen_as = np.minimum(2 * color * (0.9 if drawn.ground == "board" else 0.4), 1)  # with the texture's mean
        scenery += furniture.clutter(drawn.clutter, centre, view, site.keep_clear, seen_as, rng, self.clutter_look)
        scenery += _markers(drawn, site, scale, rng)
        if drawn.neighbours:
            scenery += furniture.neighbours(plant.mesh, camera, drawn.neighbours, radius, rng)
        if site.loose and _looks_from_the_side(camera):
            scenery += _relief(site, site.loose, view, tile, rng)

        backdrop = hsv(place.backdrop_hue, place.backdrop_tint**2, place.backdrop_value) * (drawn.ground != "black")

        def behind(seen_by: Camera) -> list[Mesh]:  # each view stands at its own distance, and must be inside it
            reach = max(1.6 * seen_by.distance, 4 * view)
            if sees_only_ground(seen_by, centre, reach):
                return []
            curtain = Material(ground_texture("cloth", place.backdrop_folds), casts_shadow=False, lit=False)
            return [opened(wall(centre, reach, backdrop, curtain), seen_by)]

        red, green, blue = backdrop.tolist()
        return Staged(plant, tuple(scenery), make_light(drawn.light), (red, green, blue), in_view=behind)


def _site(drawn: Bench, radius: float, level: float, tile: float, rng: np.random.Generator) -> _Site:
    """For a plant of that radius, whose lowest point is just above `level`."""
    ground = surface(drawn.ground, drawn.ground_brightness, rng)
    if drawn.container in ("round", "square"):
        return _in_a_pot(drawn, ground, radius, level, tile, rng)
    if drawn.container == "cell":
        return _in_a_cell(drawn, ground, radius, level, rng)
    meshes = [furniture.plug(drawn.plug, level, radius, rng)] if drawn.container == "plug" else []
    return _Site(meshes, ground, level, level, 0.5 * radius, loose=ground if drawn.ground in LOOSE_GROUNDS else None)


def _container_radius(drawn: Bench, radius: float) -> float:
    return drawn.pot_mm / 2 if drawn.pot_mm else radius * drawn.pot_size


def _in_a_pot(
    drawn: Bench,
    ground: tuple[Material, np.ndarray],
    radius: float,
    level: float,
    tile: float,
    rng: np.random.Generator,
) -> _Site:
    potting, (material, color) = draw(_POTTING, rng), ground
    size, square = _container_radius(drawn, radius), drawn.container == "square"
    depth, top = size * potting.depth, max(level, -0.1 * radius)
    centre = np.array([[size * potting.x, size * potting.y, top]])
    pot, squareness = furniture.pots(centre, size, depth, square, potting.turn, drawn.dirt, rng)
    soil = lathe(
        centre,
        size,
        0,
        furniture.DISC,
        color=color,
        material=material,
        squareness=squareness,
        angle=potting.turn,
        tile=tile,
        sides=furniture.pot_sides(square, 1),
    )
    table, loose = table_top(drawn.dirt, rng), ground if drawn.ground in LOOSE_GROUNDS else None
    return _Site([soil, pot], table, min(level, top - depth), top, 1.2 * size, reach=0.85 * size, loose=loose)


def _in_a_cell(
    drawn: Bench, ground: tuple[Material, np.ndarray], radius: float, level: float, rng: np.random.Generator
) -> _Site:
    """The middle one of nine cells. The floor is their soil, and the rim lies low so that leaves pass over it."""
    potting, make = draw(_POTTING, rng), draw(cells.MOULDING, rng)
    size, rim = _container_radius(drawn, radius), level + 0.008 * radius
    pitch = size / make.opening
    soil = _NINE_CELLS * pitch + (3 * size * potting.x, 3 * size * potting.y, level)
    sheet = cells.moulded_cells(soil, rim, pitch, potting.cell_is_square, make, drawn.dirt)
    return _Site([sheet.transformed(rotation_z(potting.turn))], ground, level, rim, 0.5 * radius)


def _looks_from_the_side(camera: Camera) -> bool:
    return bool(-camera.world_to_camera[2, 2] < math.sin(math.radians(_STEEPEST_SIDE_VIEW)))


def _relief(
    site: _Site, ground: tuple[Material, np.ndarray], view: float, tile: float, rng: np.random.Generator
) -> list[Mesh]:
    """From above, the soil's texture is enough. From the side it would look like a printed sheet."""
    centre = np.array([0, 0, site.top])
    if site.reach < math.inf:
        far = _IN_POT * site.reach
        return rough_ground(centre, min(view, far), far, ground, tile, rng)
    return rough_ground(centre, view, _FARTHEST_CLOD * view, ground, tile, rng)


def _markers(drawn: Bench, site: _Site, radius: float, rng: np.random.Generator) -> list[Mesh]:
    """Stickers, which lie below every leaf, and labels, which lean away from the plant."""

    def spot(marker: _Marker) -> np.ndarray:
        distance = min(marker.distance * radius, site.reach)
        return np.array([distance * math.cos(marker.heading), distance * math.sin(marker.heading), height])

    height = site.top + 0.001 * radius
    meshes = []
    for _ in range(drawn.labels):
        marker = draw(_MARKER, rng)
        meshes.append(markers.stake(spot(marker), marker.heading + marker.lean, 1.3 * radius, rng))
    if drawn.stickers:
        spots = np.array([spot(draw(_MARKER, rng)) for _ in range(drawn.stickers)])
        meshes.append(markers.stickers(spots, 0.18 * min(radius, site.reach), rng))
    return meshes
