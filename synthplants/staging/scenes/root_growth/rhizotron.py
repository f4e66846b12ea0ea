"""Roots in soil, behind the glass of a rhizotron box or the wall of a minirhizotron's tube."""

from dataclasses import dataclass, replace
from statistics import NormalDist

import numpy as np

from synthplants.config.drawing import between, chance, draw, varies
from synthplants.config.settings import choice, number
from synthplants.core.material import Material, Texture
from synthplants.core.mesh import CORNERS, MATERIAL, PART, UV, Mesh
from synthplants.core.plant import Plant
from synthplants.imaging.colors import hsv
from synthplants.staging.lighting import make_light
from synthplants.staging.scenes.root_growth import marks
from synthplants.staging.scenes.root_growth.seedlings import (
    ROOT_PARTS,
    SeedlingScene,
    framed,
    keeping_masks_whole,
    lay_seedlings,
    root_vertices,
    with_roots_faded,
)
from synthplants.staging.scenes.root_growth.surface import ENDLESS, Area, Surface, make_surface, smooth_field
from synthplants.staging.stage import Aim, Grow, Staged
from synthplants.textures.root_media import PRESSED_SOIL_GAIN, paper_texture, pressed_soil_texture, veiled_soil_texture

_SOIL_CELLS = 56
_SOIL_SLOPE_MM = 1.6  # how far the soil rises for each standard deviation of its lumps
_ROOT_TOP_MM = 0.35  # about where the roots' near sides lie
_DEEPEST_MM = -1.3  # the soil behind roots that show
_FILM_SPREAD = 0.28  # standard deviation of the logarithm of the contrast that the film of soil leaves a root
_GLASS_MM = 1.6
_EDGE_POINTS = 60
_GRAINS = 250  # of soil that touch the glass, in and round the view


@dataclass(frozen=True)
class _Soil:
    tile_mm: float = varies("loguniform(95, 175)", "What its texture spans")
    unevenness: float = between(0.03, 0.14, "Slow change in its brightness")
    surface_mm: float = between(2, 15, "From the seeds up to the soil's surface, in a box")
    backdrop: float = varies("weighted(0.05=2, 0.4=1, 0.8=2)", "The grey of what is seen above that")
    scratch_bearing: float = varies("oneof(0, 1.57)", "Radians; a scanner or a wiper leaves scratches one way")
    scratch_gain: float = between(1.08, 1.35, "Factor on the soil's colour along them")
    mist_width: float = between(0.12, 0.4, "Of the patch of condensation, in reaches of the view")
    mist_grey: float = between(0.33, 0.6, "The grey of its drops")


@dataclass(frozen=True)
class _Tape:
    edge: float = between(-1, 0.8, "Where its edge crosses the view, in reaches from the centre")
    to_the_right: bool = chance(0.5, "The side of that edge that it covers")
    hue: float = between(140, 240, "Degrees")
    saturation: float = between(0.1, 0.6, "Of its colour")
    value: float = between(0.04, 0.17, "Likewise")
    wrinkles: float = between(2, 14, "How many, rounded down")
    glue_grey: float = between(0.5, 0.95, "Of the glue along its edge")
    glue_mm: float = between(0, 2.2, "The usual width of that")


@dataclass(frozen=True)
class _Seam:
    place: float = between(-0.7, 0.7, "Where it crosses the view, in reaches from the centre")
    width_mm: float = between(2, 6, "Of the strip")
    grey: float = between(0.13, 0.32, "Its brightness")


_SOIL, _TAPE, _SEAM = _Soil(), _Tape(), _Seam()


@dataclass(frozen=True)
class Rhizotron(SeedlingScene):
    DEFAULTS = "scene/rhizotron"

    window: str = choice(("box", "tube"), "A box shows seedlings from the side; past a tube, roots run all ways")
    soil_hue: float = number(0, 360, "The soil's hue in degrees")
    soil_saturation: float = number(0, 1, "Its saturation")
    soil_brightness: float = number(0.02, 1, "Its brightness")
    coarseness: float = number(0, 0.999, "From even silt to grit with voids")
    buried: float = number(0, 0.95, "About the share of the glass at which soil lies in front of the roots")
    dimming: float = number(0, 0.95, "How much of the soil's colour a film of it gives the roots")
    scratches: int = number(0, 100, "Scratches on the glass, in and round the view", integer=True)
    condensation: int = number(0, 5000, "Drops in a patch of mist there", integer=True)
    tape: float = number(0, 1, "Chance that black tape covers one side of the view")
    seam: float = number(0, 1, "Chance that a glued joint crosses it")

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        drawn, look = draw(self, rng), draw(_SOIL, rng)
        in_tube = drawn.window == "tube"
        plant, pose = lay_seedlings(
            self, drawn, grow, rng, prepare=_roots_alone if in_tube else _whole, tangled=in_tube
        )
        subject = framed(plant, drawn, rng)
        area = Area.seen_by(aim(subject))
        color = hsv(drawn.soil_hue, drawn.soil_saturation, drawn.soil_brightness)
        material = Material(pressed_soil_texture(drawn.coarseness))
        edges = ENDLESS if in_tube else np.array([ENDLESS[0], [ENDLESS[1, 0], look.surface_mm]])
        soil = make_surface(0, color / PRESSED_SOIL_GAIN, material, look.tile_mm, look.unevenness, rng, edges)
        lumps, film = smooth_field(7, 45, rng), smooth_field(6, 60, rng)
        threshold = NormalDist().inv_cdf(1 - drawn.buried) if drawn.buried else np.inf

        def soil_height(points: np.ndarray) -> np.ndarray:
            return np.clip(_ROOT_TOP_MM + _SOIL_SLOPE_MM * (lumps(points) - threshold), _DEEPEST_MM, _GLASS_MM - 0.1)

        def dimmed(roots: Plant) -> Plant:
            points = roots.mesh.positions[:, :2]
            clear = np.minimum((1 - drawn.dimming) * np.exp(_FILM_SPREAD * film(points)), 1)
            faded = with_roots_faded(roots, color * soil.shade(points)[:, None], 1 - clear)
            return _mottled(faded, soil, veiled_soil_texture(drawn.coarseness))

        scenery = (
            soil.mesh(area, _SOIL_CELLS, soil_height),
            *_on_the_glass(replace(soil, level=_GLASS_MM), area, drawn, look, rng),
        )
        for_view = keeping_masks_whole(drawn.thinnest_px, color, dimmed)
        backdrop = (look.backdrop,) * 3
        return Staged(plant, scenery, make_light(drawn.light), backdrop, pose, subject=subject, for_view=for_view)


def _mottled(plant: Plant, soil: Surface, texture: Texture) -> Plant:
    """The soil's grains show faintly through its roots, in their own places. Changes the plant's vertices."""
    mesh, chosen = plant.mesh, root_vertices(plant)
    mesh.vertices[chosen, UV] = mesh.vertices[chosen, :2] @ soil.to_uv[:2] + soil.to_uv[2]
    of_roots = set(np.unique(mesh.faces[chosen[mesh.faces[:, CORNERS.start]], MATERIAL]).tolist())
    materials = [
        replace(material, texture=texture) if k in of_roots else material for k, material in enumerate(mesh.materials)
    ]
    return replace(plant, mesh=replace(mesh, materials=tuple(materials)))


def _whole(plant: Plant) -> Plant:
    return plant


def _roots_alone(plant: Plant) -> Plant:
    """The seed and the shoot are far from a tube. They stay listed, with no faces. A rootless plant stays whole."""
    faces = plant.mesh.faces
    if not np.isin(faces[:, PART], ROOT_PARTS).any():
        return plant
    return replace(plant, mesh=replace(plant.mesh, faces=faces[root_vertices(plant)[faces[:, CORNERS.start]]]))


def _on_the_glass(glass: Surface, area: Area, drawn: Rhizotron, look: _Soil, rng: np.random.Generator) -> list[Mesh]:
    """These lie in front of the roots, and so hide them."""
    scratches = marks.long_lines(area, drawn.scratches, look.scratch_bearing, 0.04, rng)
    spread_mm = look.mist_width * area.reach_mm * np.array([1.5, 0.8])
    mist = area.places(1, rng) + rng.normal(0, spread_mm, (drawn.condensation, 2))
    greys = look.mist_grey * rng.lognormal(0, 0.22, (len(mist), 1)) * (0.95, 1, 1.06)
    meshes = [
        glass.film(scratches, marks.tapering(np.full(drawn.scratches, 0.3)), look.scratch_gain, 1),
        glass.paint(*marks.blobs(mist, rng.lognormal(-0.3, 0.35, len(mist)), 0.7), greys, 2),
    ]
    grains = marks.blobs(area.places(_GRAINS, rng), rng.lognormal(-0.5, 0.35, _GRAINS))
    meshes.append(glass.film(*grains, rng.lognormal(0.15, 0.35, (_GRAINS, 1)), 0))
    to_seam, to_tape = rng.random(2)
    if to_seam < drawn.seam:
        meshes += _seam(glass, area, rng)
    if to_tape < drawn.tape:
        meshes += _tape(glass, area, rng)
    return meshes


def _upright_edge(area: Area, place: float, rng: np.random.Generator) -> np.ndarray:
    """(K, 2): a wavering line up the area, so many reaches to the right of its centre."""
    points = area.centre + area.reach_mm * np.linspace((place, -1.3), (place, 1.3), _EDGE_POINTS)
    points[:, 0] += 1.3 * smooth_field(60, 250, rng)(points) + 0.2 * smooth_field(5, 20, rng)(points)
    return points


def _seam(glass: Surface, area: Area, rng: np.random.Generator) -> list[Mesh]:
    seam = draw(_SEAM, rng)
    line = _upright_edge(area, seam.place, rng)
    width_mm = seam.width_mm * np.exp(0.15 * smooth_field(6, 40, rng)(line))
    color = seam.grey * np.array([0.88, 1, 1.02])
    core_mm = width_mm * np.clip(0.5 + 0.25 * smooth_field(10, 60, rng)(line), 0, 0.85)
    return [
        glass.paint(line[None], width_mm, color * rng.uniform(1, 1.35), 3),
        glass.paint(line[None], core_mm, color * rng.uniform(0.4, 0.95), 4),
    ]


def _tape(glass: Surface, area: Area, rng: np.random.Generator) -> list[Mesh]:
    """Black tape that keeps light out of a tube, with its wrinkles and the glue along its edge."""
    tape = draw(_TAPE, rng)
    side = np.array([1.0 if tape.to_the_right else -1.0, 0])
    edge, color = _upright_edge(area, tape.edge * side[0], rng), hsv(tape.hue, tape.saturation, tape.value)
    plastic = make_surface(glass.level, color, Material(paper_texture(0)), 300, 0.2, rng)
    band = plastic.film(edge[None], 1.0, 1.0, 5)
    outer = band.vertices[int(tape.to_the_right == (band.vertices[1, 0] > band.vertices[0, 0])) :: 2]
    outer[:, :2] += 40 * area.reach_mm * side

    count = int(tape.wrinkles)
    wrinkles = np.array([_upright_edge(area, tape.edge * side[0], rng) for _ in range(count)])
    slants = rng.normal(0, 3, (count, 1)) * np.linspace(-1, 1, _EDGE_POINTS)
    wrinkles += side * np.maximum(3 + rng.uniform(0, 1.6 * area.reach_mm, (count, 1)) + slants, 3)[..., None]
    wrinkle_mm = np.maximum(0.5 + 0.3 * smooth_field(15, 80, rng)(wrinkles.reshape(-1, 2)), 0).reshape(count, -1)
    smudges = edge[rng.integers(_EDGE_POINTS, size=40)] + side * rng.exponential(15, (40, 1)) + 3 * side
    glue_mm = tape.glue_mm * np.clip(0.4 + smooth_field(8, 90, rng)(edge), 0, 2)
    return [
        band,
        glass.paint(wrinkles, wrinkle_mm, color + rng.uniform(0.03, 0.16, (count, 1)), 6),
        glass.paint(
            *marks.blobs(smudges, rng.lognormal(-0.3, 0.6, 40), 1.8), color + rng.uniform(0.03, 0.2, (40, 1)), 7
        ),
        glass.paint(edge[None] + side, rng.uniform(0.5, 2.5), color + rng.uniform(0.05, 0.25), 8),
        glass.paint(edge[None] + 1.5 * side, glue_mm, tape.glue_grey, 9),
    ]
