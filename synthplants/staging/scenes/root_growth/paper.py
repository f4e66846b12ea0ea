"""Seedlings on a sheet of wet germination paper."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from synthplants.config.drawing import between, chance, draw, draw_each, scatter, varies
from synthplants.config.settings import choice, number
from synthplants.core.material import Material
from synthplants.core.mesh import Mesh
from synthplants.imaging.colors import hsv
from synthplants.staging.lighting import make_light
from synthplants.staging.scenes.root_growth import fixtures, marks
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

# The least and the greatest hue, saturation and value.
_PAPERS = {
    "grey": ((0, 0.0, 0.33), (360, 0.06, 0.62)),
    "blue": ((198, 0.2, 0.18), (232, 0.88, 0.7)),
    "black": ((180, 0.0, 0.04), (260, 0.35, 0.24)),
    "brown": ((22, 0.25, 0.35), (40, 0.55, 0.62)),
}
_FIXTURES = (fixtures.ruler, fixtures.bar_coded_tag, fixtures.fold_back_clips)
_FIRST_FIXTURE_LAYER = 8
_LAYERS = 11  # of marks and fixtures, between the paper and the plants
_STAIN = np.array([1.15, 0.85, 0.45])  # factors on the paper's colour, where solutes have dried at its edge


@dataclass(frozen=True)
class _Sheet:
    texture: float = between(0, 1, "Picks the paper's texture")
    tile_mm: float = varies("loguniform(70, 220)", "What that texture spans")
    unevenness: float = between(0.01, 0.1, "Slow change in its brightness")
    top_mm: float = between(4, 40, "From the seeds up to the sheet's edge")
    side_mm: float = between(18, 90, "From the outer seeds to its sides")
    bottom_mm: float = between(3, 90, "From the longest root to its lower edge")
    bench: float = varies("weighted(0.03=4, 0.1=3, 0.25=1, 0.6=1, 0.85=1)", "The grey of what it lies on")
    edge_gain: float = between(0.6, 2.3, "Factor on its colour along its cut edge")
    edge_mm: float = between(0.2, 1.2, "The width of that")
    stained: bool = chance(0.3, "Whether its sides are stained brown")
    ruled: bool = chance(0.5, "Whether a pencil line marks where the seeds go")
    rule_gain: float = between(0.45, 0.85, "Factor on its colour along that line")
    crease_bearing: float = varies("oneof(0, 0.8, 1.57, 1.57)", "Radians; creases tend to run one way")
    clips: bool = chance(0.45, "Whether clear round clips hold its edges")


@dataclass(frozen=True)
class _Fold:
    width_mm: np.ndarray = varies("loguniform(0.3, 2)", "Of a crease")
    contrast: np.ndarray = between(0.04, 0.3, "How much paler its one flank is, and darker its other")


@dataclass(frozen=True)
class _WetPatch:
    width_mm: np.ndarray = varies("loguniform(4, 45)", "Of a patch that is wetter or drier than the rest")
    stretch: np.ndarray = varies("loguniform(1, 8)", "Its height over its width")
    gain: np.ndarray = scatter(0.15, "Logarithm of a factor on the paper's colour")


_SHEET, _FOLD, _WET_PATCH = _Sheet(), _Fold(), _WetPatch()


@dataclass(frozen=True)
class Paper(SeedlingScene):
    DEFAULTS = "scene/paper"

    ground: str = choice(tuple(_PAPERS), "The paper's colour")
    show_through: float = number(0, 1, "How much of the paper's colour the wet roots take")
    creases: int = number(0, 100, "Creases in and round the view", integer=True)
    wet_patches: int = number(0, 100, "Patches there that are darker or paler", integer=True)
    droplets: int = number(0, 2000, "Drops and bubbles there", integer=True)
    specks: int = number(0, 2000, "Specks of dust there", integer=True)
    glints: int = number(0, 5000, "Tiny highlights in a wet patch there", integer=True)
    writing: float = number(0, 1, "Chance that a number is written on the sheet")
    fixtures: float = number(0, 1, "Chance of each of these at its edges: fold-back clips, a bar-coded tag, a ruler")

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        drawn, sheet = draw(self, rng), draw(_SHEET, rng)
        plant, pose = lay_seedlings(self, drawn, grow, rng)
        subject = framed(plant, drawn, rng)
        area = Area.seen_by(aim(subject))
        low = plant.mesh.bounds()[0]
        half_width = (drawn.seedlings - 1) / 2 * drawn.spacing_mm + sheet.side_mm
        half_width = max(half_width, float(np.abs(plant.mesh.bounds()[:, 0]).max()))
        edges = np.array([[-half_width, low[1] - sheet.bottom_mm], [half_width, sheet.top_mm]])
        color, level = hsv(*rng.uniform(*_PAPERS[drawn.ground])), low[2] - _LAYERS * LAYER_MM
        material = Material(paper_texture(sheet.texture))
        paper = make_surface(level, color, material, sheet.tile_mm, sheet.unevenness, rng, edges)
        bench = make_surface(level - 0.3, np.full(3, sheet.bench), material, 300, 0.1, rng)
        scenery = [bench.mesh(area, 2), paper.mesh(area), *_wear(paper, area, drawn, sheet, rng)]
        scenery += _edges(paper, sheet, rng)
        for layer, fixture in enumerate(_FIXTURES, _FIRST_FIXTURE_LAYER):
            if rng.random() < drawn.fixtures:
                scenery += fixture(paper, layer, rng)
        fade = partial(with_roots_faded, color=color, share=drawn.show_through)
        for_view = keeping_masks_whole(drawn.thinnest_px, color, fade)
        return Staged(plant, tuple(scenery), make_light(drawn.light), pose=pose, subject=subject, for_view=for_view)


def _wear(paper: Surface, area: Area, drawn: Paper, sheet: _Sheet, rng: np.random.Generator) -> list[Mesh]:
    patch = draw_each(_WET_PATCH, rng, drawn.wet_patches)
    patches = marks.blobs(area.places(drawn.wet_patches, rng), patch.width_mm, patch.stretch)
    fold = draw_each(_FOLD, rng, drawn.creases)
    folds, fold_mm = (
        marks.long_lines(area, drawn.creases, sheet.crease_bearing, 0.3, rng),
        marks.tapering(fold.width_mm),
    )
    meshes = [
        paper.film(*patches, np.exp(patch.gain)[:, None], 1),
        paper.film(folds + 0.7 * fold.width_mm[:, None, None], fold_mm, 1 - fold.contrast[:, None], 2),
        paper.film(folds, fold_mm, 1 + fold.contrast[:, None], 3),
        *marks.drops(paper, area.places(drawn.droplets, rng), rng.uniform(0.8, 3), paper.color, 5, rng),
        marks.glints(paper, area, drawn.glints, 5.75, rng),
        marks.specks(paper, area, drawn.specks, 6, rng),
    ]
    if sheet.ruled:
        rule = np.linspace((paper.edges[0, 0], 0), (paper.edges[1, 0], 0), 8) + rng.normal(0, 0.1, (8, 2))
        meshes.append(paper.film(rule[None], 0.45, sheet.rule_gain, 4))
    if rng.random() < drawn.writing:
        place = np.array([0.7 * rng.uniform(*paper.edges[:, 0]), sheet.top_mm - 12])
        meshes.append(marks.writing(paper, place, 4, rng))
    return meshes


def _edges(paper: Surface, sheet: _Sheet, rng: np.random.Generator) -> list[Mesh]:
    """The sheet's cut edges, the stains along its sides, and the clips on them."""
    (left, bottom), (right, top) = paper.edges
    starts = np.array([(left, bottom), (right, bottom), (left, top), (left, bottom)])
    ends = np.array([(left, top), (right, top), (right, top), (right, bottom)])
    sides = np.linspace(starts, ends, 12, axis=1)
    meshes = [paper.film(sides, 2 * sheet.edge_mm * rng.random(sides.shape[:2]), sheet.edge_gain, 7)]
    if sheet.stained:
        for layer, (width_mm, strength) in enumerate([(14, 0.2), (8, 0.45), (4, 0.9)]):
            meshes.append(
                paper.film(sides[:2], width_mm * rng.uniform(0.6, 1.2, (2, 12)), _STAIN**strength, 1.2 + layer / 4)
            )
    if sheet.clips:
        centres = sides[[0, 0, 1, 1, 2], rng.integers(1, 11, 5)]
        radius_mm = np.full(len(centres), rng.uniform(3, 7))
        rims = marks.arcs_round(centres, radius_mm, rng.uniform(0, 2 * np.pi, 5), rng.uniform(2.5, 6, 5))
        meshes.append(paper.film(*marks.blobs(centres, 2 * radius_mm), 1.1, 6.5))
        meshes.append(paper.paint(rims, marks.tapering(np.full(5, 0.4)), rng.uniform(0.55, 0.9), 7.5))
    return meshes
