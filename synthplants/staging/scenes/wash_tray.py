"""Washed roots spread in a wet tray, whole or seen close up."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from synthplants.config.drawing import draw
from synthplants.config.settings import choice, number, section, setting
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, ORGAN, POSITION, VERTEX_COLUMNS, Mesh
from synthplants.core.plant import Plant
from synthplants.imaging.colors import hsv
from synthplants.organs import tubes
from synthplants.organs.crumbs import crumbs
from synthplants.staging.lighting import Lighting, make_light
from synthplants.staging.props.backgrounds import list_backgrounds, own_ground
from synthplants.staging.props.shapes import floor
from synthplants.staging.scenes.flatbed import lay_flat
from synthplants.staging.stage import Aim, Grow, Staged
from synthplants.textures.ground import ground_texture

# The least and the greatest hue, saturation and value.
_TRAYS = {
    "blue": ((199, 0.68, 0.64), (210, 0.85, 0.84)),
    "white": ((30, 0.0, 0.75), (240, 0.06, 0.95)),
    "grey": ((30, 0.0, 0.4), (240, 0.08, 0.75)),
    "dark": ((200, 0.0, 0.03), (260, 0.2, 0.14)),
    "green": ((110, 0.35, 0.4), (175, 0.8, 0.7)),
}
_BOARD_GAIN = 1.8  # of the board's texture
_TYPICAL_SPAN_MM = 220.0  # of a root system; a close view needs its tessellation before it is grown
_CLEAR_MM = 0.55  # the tray shows through organs about this thick, and thinner ones
_SEEN_THROUGH = np.array([0.9, 0.8, 0.65])  # factors on its colour there: root is yellowish
_SPECKS_A_SHRED = 25
_UP = np.array([0.0, 0.0, 1.0])


@dataclass(frozen=True)
class WashTray:
    DEFAULTS = "scene/wash_tray"
    view = "overhead"

    ground: str = choice(tuple(_TRAYS), "The tray's colour")
    view_mm: float | None = number(
        5, 2000, "The camera frames a patch this wide, not the plant; null frames the plant", optional=True
    )
    nodule_views: float = number(0, 1, "Chance that the patch holds a nodule; else it holds any part of the plant")
    show_through: float = number(0, 1, "How much of the tray's colour the thinnest roots take")
    water_mm: float = number(0, 50, "How far the plant floats above the tray, which spreads its shadow")
    specks: int = number(0, 5000, "Grains of soil in and round the view, with a few shreds of root", integer=True)
    backgrounds: tuple[Path, ...] | None = setting(
        list_backgrounds, "a folder of pictures", "Your own pictures, to use as ground", optional=True
    )
    background_share: float = number(0, 1, "Chance that one of those replaces the tray")
    light: Lighting = section(Lighting, "The lamp and the sky")

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        drawn = draw(self, rng)
        material, vertex_color, shown_color = _ground(drawn, rng)
        pose = partial(_lay_in_water, tray=shown_color, show_through=drawn.show_through)
        plant = pose(grow(0, _TYPICAL_SPAN_MM / drawn.view_mm if drawn.view_mm else 1.0))
        patch = _patch(plant, drawn.view_mm, drawn.nodule_views, rng) if drawn.view_mm else None
        camera = aim(patch or plant)
        view = max(camera.width, camera.height) / (2 * camera.pixels_per_mm)
        centre = np.array([*camera.target[:2], plant.mesh.positions[:, 2].min() - drawn.water_mm])
        scenery = [floor(centre, view, 6 * view, vertex_color, material, rng, unevenness=0.06)]
        if drawn.specks:
            scenery += _dirt(drawn.specks, centre, 1.3 * view, shown_color, rng)
        return Staged(plant, tuple(scenery), make_light(drawn.light), pose=pose, subject=patch)


def _ground(drawn: WashTray, rng: np.random.Generator) -> tuple[Material, np.ndarray, np.ndarray]:
    """Its material, its vertex colour and the colour that they show together."""
    color = hsv(*rng.uniform(*_TRAYS[drawn.ground]))
    luck, pick = rng.random(2).tolist()
    if drawn.backgrounds and luck < drawn.background_share:
        material, vertex_color = own_ground(drawn.backgrounds, pick)
        assert material.texture is not None
        return material, vertex_color, material.texture.pixels[::16, ::16].mean(axis=(0, 1)) / 255
    return Material(ground_texture("board", pick)), color / _BOARD_GAIN, color


def _lay_in_water(plant: Plant, tray: np.ndarray, show_through: float) -> Plant:
    """Wet roots are translucent, so each organ takes the tray's colour by how thin its `diameter_mm` says it is."""
    plant = lay_flat(plant, on_side=True, turn=0.0, thickness=None)
    by_organ = np.zeros(plant.highest_id() + 1, np.float32)
    for group in plant.organs:
        if "diameter_mm" in group.fields:
            by_organ[group.ids] = show_through / (1 + np.square(np.asarray(group.fields["diameter_mm"]) / _CLEAR_MM))
    faces, share = plant.mesh.faces, np.zeros(len(plant.mesh.vertices), np.float32)
    by_face = by_organ[faces[:, ORGAN]]
    for corner in range(3):
        share[faces[:, corner]] = by_face
    # Laying it made these vertices, so they are ours to change.
    for channel, seen_through in zip(plant.mesh.vertices[:, COLOR].T, (_SEEN_THROUGH * tray).tolist(), strict=True):
        channel += share * (seen_through - channel)
    return plant


def _patch(plant: Plant, width_mm: float, nodule_views: float, rng: np.random.Generator) -> Plant:
    """A ring for the camera to frame. The chosen point lies anywhere within it."""
    nodules = [group.tip for group in plant.organs if group.kind == "nodule" and len(group.ids)]
    points = np.concatenate(nodules) if rng.random() < nodule_views and nodules else plant.mesh.positions
    centre = points[rng.integers(len(points)), :2] + rng.uniform(-0.33, 0.33, 2) * width_mm
    turn = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    vertices = np.zeros((len(turn), VERTEX_COLUMNS), np.float32)
    vertices[:, POSITION][:, :2] = centre + width_mm / 2 * np.stack([np.cos(turn), np.sin(turn)], axis=1)
    return Plant(replace(plant.mesh, vertices=vertices, faces=plant.mesh.faces[:0]), ())


def _dirt(count: int, centre: np.ndarray, reach_mm: float, tray: np.ndarray, rng: np.random.Generator) -> list[Mesh]:
    """Silt that barely darkens the tray, a few black grains, and broken shreds of root."""
    places = centre + rng.uniform(-reach_mm, reach_mm, (count, 3)) * (1, 1, 0) + 0.1 * _UP
    size_mm = np.minimum(rng.lognormal(-1.4, 0.7, count), 2.5)
    opacity = np.minimum(size_mm + rng.uniform(0, 0.4, count), 0.95)[:, None]
    soil = np.array([0.13, 0.12, 0.09]) * rng.lognormal(0, 0.35, (count, 1))
    colors = tray + opacity * (soil - tray)
    meshes = [crumbs(places, size_mm, colors, _UP, rng)]
    if shreds := count // _SPECKS_A_SHRED:
        angle = rng.uniform(0, 2 * np.pi, (shreds, 1)) + rng.normal(0, 0.35, (shreds, 5)).cumsum(axis=1)
        strides = np.stack([np.cos(angle), np.sin(angle), 0 * angle], axis=-1) * rng.uniform(0.2, 1.5, (shreds, 1, 1))
        radius = rng.uniform(0.05, 0.2, (shreds, 1)) * (0.4, 1, 1, 1, 0.4)
        meshes.append(tubes(places[:shreds, None] + strides.cumsum(axis=1), radius, color=colors[:shreds], sides=2))
    return meshes
