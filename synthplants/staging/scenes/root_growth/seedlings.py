"""What these scenes share: laying seedlings in a row, choosing the view, and keeping thin roots' masks whole."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from synthplants.config.distributions import Fixed
from synthplants.config.drawing import between, chance, draw, draw_each, scatter
from synthplants.config.settings import number, section
from synthplants.core.camera import Camera
from synthplants.core.mesh import COLOR, CORNERS, EMPTY, NORMAL, ORGAN, PART, VERTEX_COLUMNS, rotation_z
from synthplants.core.parts import Part
from synthplants.core.plant import Plant
from synthplants.staging.gathering import gather
from synthplants.staging.lighting import Lighting
from synthplants.staging.scenes.flatbed import lay_flat
from synthplants.staging.stage import ForView, Grow, Staged

ROOT_PARTS = (Part.PRIMARY_ROOT, Part.LATERAL_ROOT)

_TYPICAL_SPAN_MM = 110.0  # of a seedling; a close view needs its tessellation before it is grown
_VARIETY = 0.45  # among the seedlings of one row: see `Grow`
_SMALLEST_FRAME_MM = 30.0
_NARROWEST = 0.55  # a root's diameter near its tip, as a share of the `diameter_mm` at its base
_TYPICAL = 0.8  # the same along most of its length


@dataclass(frozen=True)
class SeedlingScene:
    view = "overhead"

    seedlings: int = number(1, 30, "Plants in the row; a growth series needs exactly 1", integer=True)
    spacing_mm: float = number(1, 500, "From one seed to the next")
    view_mm: float | None = number(
        5, 2000, "The camera frames a patch this wide, not the plants; null frames the plants", optional=True
    )
    root_views: float = number(0, 1, "Chance that the patch holds a part of a plant; else it lies anywhere near them")
    thinnest_px: float = number(
        0, 5, "Thinner roots are drawn this wide and as much fainter, so that their masks are unbroken; 0 for never"
    )
    light: Lighting = section(Lighting, "The lamp and the sky")


@dataclass(frozen=True)
class _Seat:
    across: np.ndarray = scatter(0.1, "How far a seed is out of its place, as a share of the spacing")
    down_mm: np.ndarray = scatter(1.2, "How far it is out of line")
    tilt: np.ndarray = scatter(0.08, "Radians that the seedling is turned")
    heading: np.ndarray = between(0, 2 * math.pi, "Radians that it is turned if roots run in all directions")
    depth_mm: np.ndarray = between(0, 0.05, "How far it lies in front of the others")


@dataclass(frozen=True)
class _Patch:
    luck: float = between(0, 1, "It holds a part of a plant if this is below `root_views`")
    on_a_root: bool = chance(0.8, "Whether that part must be a root")
    which: float = between(0, 1, "Picks that part")
    x: float = between(-1, 1, "Where that part lies in the patch, or else where the patch lies among the plants")
    y: float = between(-1, 1, "Likewise")


_SEAT, _PATCH = _Seat(), _Patch()


def lay_seedlings(
    settings: SeedlingScene,
    drawn: SeedlingScene,
    grow: Grow,
    rng: np.random.Generator,
    *,
    prepare: Callable[[Plant], Plant] = lambda plant: plant,
    tangled: bool = False,
) -> tuple[Plant, Callable[[Plant], Plant] | None]:
    """The seedlings as one plant, with their seeds along y = 0, and the `pose` of a `Staged`.

    prepare: is given each once it lies flat. tangled: each is turned at random, with its middle in its seed's place.
    """
    seats = draw_each(_SEAT, rng, drawn.seedlings)
    share = _TYPICAL_SPAN_MM / drawn.view_mm if drawn.view_mm else 1.0

    def laid(plant: Plant) -> Plant:
        return prepare(lay_flat(plant, on_side=True, turn=0.0, thickness=None))

    variety = _VARIETY if drawn.seedlings > 1 else 1.0
    plants = [laid(grow(number, share, variety=variety)) for number in range(drawn.seedlings)]
    turns = np.array([rotation_z(angle) for angle in (seats.heading if tangled else seats.tilt)])
    across = (np.arange(drawn.seedlings) - (drawn.seedlings - 1) / 2 + seats.across) * drawn.spacing_mm
    shifts = np.column_stack([across, seats.down_mm, seats.depth_mm])
    if tangled:
        middles = np.array([plant.mesh.bounds().mean(axis=0) * (1, 1, 0) for plant in plants])
        shifts -= np.einsum("nij,nj->ni", turns, middles)
    if drawn.seedlings > 1:
        return gather(plants, turns=turns, shifts=shifts), None
    alone = plants[0].moved(turns[0], shifts[0])
    if settings.seedlings != Fixed(1):  # the same picture as with seedlings=1, labelled as the other rows are
        return replace(gather([alone], numbering="after_first"), draws=alone.draws), None
    return alone, lambda younger: laid(younger).moved(turns[0], shifts[0])


def framed(plant: Plant, drawn: SeedlingScene, rng: np.random.Generator) -> Plant:
    """Bare points for the camera to frame: the corners of a box round the plants, or a ring round a patch of them."""
    patch, (low, high) = draw(_PATCH, rng), plant.mesh.bounds()[:, :2]
    middle, offset = (low + high) / 2, np.array([patch.x, patch.y])
    if drawn.view_mm is None:
        half = np.maximum(1.1 * (high - low), _SMALLEST_FRAME_MM) / 2
        outline = middle + half * np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
    else:
        if patch.luck < drawn.root_views:
            centre = _a_point_on(plant, patch.which, patch.on_a_root) + 0.35 * drawn.view_mm * offset
        else:
            centre = middle + offset * (high - low + drawn.view_mm) / 2
        turn = np.linspace(0, 2 * np.pi, 32, endpoint=False)
        outline = centre + drawn.view_mm / 2 * np.stack([np.cos(turn), np.sin(turn)], axis=1)
    vertices = np.zeros((len(outline), VERTEX_COLUMNS), np.float32)
    vertices[:, :2] = outline
    return Plant(replace(EMPTY, vertices=vertices), ())


def _a_point_on(plant: Plant, pick: float, on_a_root: bool) -> np.ndarray:
    """(2,): a corner of a labelled face, or the origin if there is none."""
    faces = plant.mesh.faces
    labelled = np.flatnonzero(np.isin(faces[:, PART], ROOT_PARTS) if on_a_root else faces[:, ORGAN])
    return plant.mesh.positions[faces[labelled[int(pick * len(labelled))], 0], :2] if len(labelled) else np.zeros(2)


def root_vertices(plant: Plant) -> np.ndarray:
    """bool (V,): those of roots and of what is unlabelled, such as their hairs."""
    chosen, faces = np.zeros(len(plant.mesh.vertices), bool), plant.mesh.faces
    chosen[faces[np.isin(faces[:, PART], (Part.BACKGROUND, *ROOT_PARTS)), CORNERS]] = True
    return chosen


def with_roots_faded(plant: Plant, color: np.ndarray, share: np.ndarray | float) -> Plant:
    """Roots and their hairs take a share, for all or for each vertex (V,), of a colour (3,) or (V, 3)."""
    vertices = plant.mesh.vertices.copy()
    vertices[:, COLOR] += (share * root_vertices(plant))[:, None] * (color - vertices[:, COLOR])
    return replace(plant, mesh=replace(plant.mesh, vertices=vertices))


def keeping_masks_whole(thinnest_px: float, ground: np.ndarray, first: Callable[[Plant], Plant]) -> ForView:
    """The `for_view` that applies `first` to the plant, and then widens its thin roots. ground: the colour behind."""

    def for_view(staged: Staged, camera: Camera, _: np.random.Generator) -> Staged:
        return replace(staged, plant=_widened(first(staged.plant), thinnest_px / camera.pixels_per_mm, ground))

    return for_view


def _widened(plant: Plant, width_mm: float, ground: np.ndarray) -> Plant:
    """A mask holds the pixels whose centres a root covers, so one that is thinner than a pixel would come out dotted.

    Such a root is spread sideways and mixed with the ground's colour, which leaves the light that it sends as it was.
    """
    diameter_of_id = np.full(plant.highest_id() + 1, np.inf, np.float32)
    for group in plant.organs:
        if group.kind.endswith("_root") and "diameter_mm" in group.fields:
            diameter_of_id[group.ids] = group.fields["diameter_mm"]
    faces, vertices = plant.mesh.faces, plant.mesh.vertices.copy()
    diameter = np.full(len(vertices), np.inf, np.float32)
    diameter[faces[:, CORNERS]] = diameter_of_id[faces[:, ORGAN], None]
    thin = np.flatnonzero(_NARROWEST * diameter < width_mm)
    added = width_mm - _NARROWEST * diameter[thin]
    sideways = vertices[thin, NORMAL][:, :2]
    sideways /= np.maximum(np.linalg.norm(sideways, axis=1, keepdims=True), 0.5)
    vertices[thin, :2] += sideways * added[:, None] / 2
    vertices[thin, NORMAL] = (0, 0, 1)  # lit as the ground is, or its flanks would be darker than that
    filled = (_TYPICAL * diameter[thin] / (_TYPICAL * diameter[thin] + added))[:, None]
    vertices[thin, COLOR] = np.sqrt(filled * vertices[thin, COLOR] ** 2 + (1 - filled) * ground**2)
    return replace(plant, mesh=replace(plant.mesh, vertices=vertices))
