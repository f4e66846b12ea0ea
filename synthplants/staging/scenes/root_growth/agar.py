"""Seedlings on a square plate of agar."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from synthplants.config.drawing import between, draw, varies
from synthplants.config.settings import choice, number
from synthplants.core.material import Material
from synthplants.core.mesh import Mesh
from synthplants.imaging.colors import hsv
from synthplants.staging.lighting import make_light
from synthplants.staging.scenes.root_growth import marks
from synthplants.staging.scenes.root_growth.seedlings import (
    SeedlingScene,
    framed,
    keeping_masks_whole,
    lay_seedlings,
    with_roots_faded,
)
from synthplants.staging.scenes.root_growth.surface import LAYER_MM, Area, Surface, make_surface
from synthplants.staging.stage import Aim, Grow, Staged
from synthplants.textures.root_media import paper_texture

# What shows through the gel, as the least and the greatest hue, saturation and value.
_GELS = {
    "dark": ((40, 0.0, 0.08), (230, 0.2, 0.35)),
    "blue": ((200, 0.3, 0.25), (230, 0.75, 0.6)),
    "backlit": ((35, 0.0, 0.65), (70, 0.15, 0.92)),
}
_BACKLIT_ROOT = 0.3  # share of the light from behind that passes through a root
_SMALLEST_PLATE_MM = 120.0
_CORNER_MM = 6.0
_LAYERS = 8  # of marks, between the gel and the plants


@dataclass(frozen=True)
class _Plate:
    top_mm: float = between(12, 25, "From the seeds up to the rim")
    unevenness: float = between(0.02, 0.15, "Slow change in the gel's brightness")
    outside: float = between(0.3, 1.05, "Brightness of what lies round the plate, over the gel's")
    rim: float = between(0.25, 0.7, "How near white the rim is; a backlit one is as much darker")
    grid_mm: float = varies("oneof(13, 15, 20)", "Between the lines that are moulded into its floor")
    grid_gain: float = between(0.75, 1.35, "Factor on the gel's colour along them")
    mist_width: float = between(0.1, 0.6, "Of the patch of condensation, in reaches of the view")
    drop_mm: float = varies("loguniform(0.4, 2)", "The usual width of its drops")


_PLATE = _Plate()


@dataclass(frozen=True)
class Agar(SeedlingScene):
    DEFAULTS = "scene/agar"

    ground: str = choice(tuple(_GELS), "What shows through the gel; against a backlit one the roots are dark")
    grid: float = number(0, 1, "Chance that the plate has a grid")
    droplets: int = number(0, 5000, "Drops of condensation in and round the view", integer=True)
    scratches: int = number(0, 100, "Scratches there", integer=True)
    specks: int = number(0, 2000, "Specks of dust there", integer=True)
    writing: float = number(0, 1, "Chance that a number is written on the plate")

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        drawn, plate = draw(self, rng), draw(_PLATE, rng)
        plant, pose = lay_seedlings(self, drawn, grow, rng)
        subject = framed(plant, drawn, rng)
        area = Area.seen_by(aim(subject))
        bounds = plant.mesh.bounds()
        top = max(plate.top_mm, bounds[1, 1] + 2)
        side = max(_SMALLEST_PLATE_MM, top - bounds[0, 1] + _CORNER_MM, 2 * np.abs(bounds[:, 0]).max() + _CORNER_MM)
        edges = np.array([[-side / 2, top - side], [side / 2, top]])
        color, level = hsv(*rng.uniform(*_GELS[drawn.ground])), bounds[0, 2] - _LAYERS * LAYER_MM
        material, backlit = Material(paper_texture(0), lit=drawn.ground != "backlit"), drawn.ground == "backlit"
        gel = make_surface(level, color, material, 600, plate.unevenness, rng, edges)
        bench = make_surface(level - 0.3, color * plate.outside, material, 600, plate.unevenness, rng)
        rim_color = color * (1 - plate.rim) + (0 if backlit else plate.rim)
        scenery = [bench.mesh(area, 2), gel.mesh(area), _rim(gel, rim_color), *_wear(gel, area, drawn, plate, rng)]
        fade = partial(with_roots_faded, color=color * _BACKLIT_ROOT, share=0.85 * backlit)
        for_view = keeping_masks_whole(drawn.thinnest_px, color, fade)
        return Staged(plant, tuple(scenery), make_light(drawn.light), pose=pose, subject=subject, for_view=for_view)


def _rim(gel: Surface, color: np.ndarray) -> Mesh:
    """The walls of the plate and of its lid: two squares with round corners."""
    (left, bottom), (right, top) = gel.edges + np.array([[_CORNER_MM], [-_CORNER_MM]])
    corners = np.array([(right, top), (left, top), (left, bottom), (right, bottom)])
    walls = []
    for radius_mm in (_CORNER_MM + 0.8, _CORNER_MM + 3):
        arcs = marks.arcs_round(corners, np.full(4, radius_mm), np.pi / 2 * (np.arange(4) + 0.5), np.full(4, np.pi / 2))
        walls.append(np.concatenate([*arcs, arcs[0, :2]]))
    return gel.paint(np.array(walls), [[1.8], [0.9]], color, 7)


def _wear(gel: Surface, area: Area, drawn: Agar, plate: _Plate, rng: np.random.Generator) -> list[Mesh]:
    mist = area.places(1, rng) + rng.normal(0, plate.mist_width * area.reach_mm, (drawn.droplets, 2))
    mist = mist[((mist > gel.edges[0]) & (mist < gel.edges[1])).all(axis=1)]
    scratches = marks.long_lines(area, drawn.scratches, 0, 2, rng)
    meshes = [
        gel.film(scratches, marks.tapering(np.full(drawn.scratches, 0.25)), rng.uniform(1.05, 1.35), 2),
        *marks.drops(gel, mist, plate.drop_mm, gel.color, 4, rng),
        marks.specks(gel, area, drawn.specks, 5, rng),
    ]
    to_rule, to_write = rng.random(2)
    if to_rule < drawn.grid:
        steps = np.arange(plate.grid_mm / 2, np.ptp(gel.edges[:, 0]), plate.grid_mm)[:, None, None]
        across = np.linspace(0, np.ptp(gel.edges[:, 0]), 8)[:, None] * (1, 0) + steps * (0, 1)
        meshes.append(gel.film(gel.edges[0] + np.concatenate([across, across[..., ::-1]]), 0.4, plate.grid_gain, 1))
    if to_write < drawn.writing:
        meshes.append(marks.writing(gel, np.array([0.6 * rng.uniform(*gel.edges[:, 0]), gel.edges[1, 1] - 12]), 3, rng))
    return meshes
