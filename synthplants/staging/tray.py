"""Many plants in a tray's cells or a grid of pots, each labelled as its own."""

import math
from dataclasses import dataclass, replace

import numpy as np

from synthplants.config.drawing import between, chance, draw, varies
from synthplants.config.settings import choice, number, section
from synthplants.core.camera import Camera
from synthplants.core.limits import MAX_ORGAN_ID, MAX_TRAY_PLANTS, check_triangles
from synthplants.core.material import MATTE, Material
from synthplants.core.mesh import EMPTY, ORGAN, PIECE, Mesh, merge
from synthplants.core.plant import Organs, Plant
from synthplants.errors import SynthplantsError
from synthplants.runtime.jit import in_place_kernel, most
from synthplants.staging.lighting import Lighting, make_light
from synthplants.staging.props import cells, furniture, markers
from synthplants.staging.props.grounds import GROUNDS, surface, table_top
from synthplants.staging.props.shapes import floor, slabs
from synthplants.staging.stage import Aim, Grow, Staged
from synthplants.textures.ground import ribbed_plastic

_LONGEST_ROW = math.isqrt(MAX_TRAY_PLANTS)
_SIDES = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])  # of a tray, as steps in world x and y
_JOINED = ("cells", "round_cells")
# Lengths in pitches, the distance from one cell to the next.
_DEPTH = 0.7  # from the rim to the bench
_POT_RADIUS = 0.45
_FARTHEST_OFF_CENTRE = 0.27  # along each axis, which keeps a plant on the soil of the narrowest round cell
_CLEARANCE = 0.002  # between surfaces that must not flicker through each other


@dataclass(frozen=True)
class _Arrangement:
    """Lengths are in pitches."""

    gap: float = between(0.02, 0.3, "Between the edges of two trays")
    shown: float = between(0.2, 1.1, "How much of a neighbouring tray the frame takes in at least")
    neighbour_age: float = varies("triangular(0.5, 1, 1)", "A neighbouring tray's age over this one's")
    recess: float = between(0.02, 0.14, "From the rim down to the soil, where no leaf has to pass over it")
    flat_overhang: float = between(0.3, 2.5, "How far a flat reaches beyond one end of the tray")
    flat_color: float = between(0, 0.5, "Picks its colour from the darker ones")
    white_bench: bool = chance(0.35, "The bench is white")
    bench_grain: float = varies("loguniform(1.5, 6)", "Size of the bench's texture")
    sticker_heading: float = between(0, 2 * math.pi, "Radians from a cell's middle to its sticker")


_ARRANGEMENT = _Arrangement()


@dataclass(frozen=True)
class _Cell:
    """tray: 1 for the framed one. row, column: from 1 in that tray. x, y: its middle, in pitches."""

    tray: int
    row: int
    column: int
    x: float
    y: float


@dataclass(frozen=True)
class Tray:
    DEFAULTS = "scene/tray"

    rows: int = number(1, _LONGEST_ROW, "Rows of cells or pots", integer=True)
    columns: int = number(1, _LONGEST_ROW, "Cells or pots in a row", integer=True)
    spacing: float = number(0.3, 5, "Distance between them, over the width of a large plant")
    container: str = choice(("round", "square", *_JOINED), "Separate round or square pots, or joined cells")
    ground: str = choice(GROUNDS, "What they hold")
    light: Lighting = section(Lighting, "The lamp and the sky")
    smallest_cell_mm: float = number(0, 1000, "The least distance between them, however small the plants", default=0)
    off_centre: float = number(0, 0.3, "Standard deviation of a plant's place, over that distance", default=0.04)
    variety: float = number(0, 1, "0 gives all plants the same settings; 1 draws each afresh", default=1)
    age_spread: float = number(0, 0.9, "How much younger than the oldest a plant may be, as a share", default=0)
    runts: float = number(0, 1, "Chance that a plant is a runt", default=0)
    runt_age: float = number(0.01, 1, "Each runt's age over the oldest plant's", default=[0.15, 0.6])
    empty: float = number(0, 1, "Chance that a cell is empty; one always holds a plant", default=0)
    neighbours: int = number(
        0, 4, "Further trays, cut by the frame; their plants are labelled too", integer=True, default=0
    )
    ground_brightness: float = number(0.1, 3, "Factor on the ground's colour", default=1)
    grain: float = number(0.2, 10, "Size of the ground's texture, in cells", default=1.5)
    algae: float = number(0, 1, "Chance that algae or moss grow in a cell", default=0)
    stickers: float = number(0, 1, "Chance that a cell has a coloured sticker", default=0)
    labels: float = number(0, 1, "Chance that a cell has a stake label", default=0)
    flat: float = number(0, 1, "Chance that the tray stands in a ribbed flat", default=0)
    color_card: float = number(0, 1, "Chance that a colour card lies beside it", default=0)

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        drawn, arrangement, make = draw(self, rng), draw(_ARRANGEMENT, rng), draw(cells.MOULDING, rng)
        half_size = np.array([drawn.columns, drawn.rows]) / 2
        sides = _SIDES[rng.permutation(len(_SIDES))]  # neighbours take the first; the last is free for a flat or card
        between_trays = 2 * make.flange + arrangement.gap
        middles = np.vstack([(0, 0), sides[: drawn.neighbours] * (2 * half_size + between_trays)])

        own_cells = _cells_of(1, middles[0], drawn)
        plants = self._sow(own_cells, drawn, 1.0, {}, grow, rng)
        pitch = max(2 * drawn.spacing * _large_radius(list(plants.values())), drawn.smallest_cell_mm)
        subject = _outline(plants, half_size, sides[: drawn.neighbours] * (between_trays + arrangement.shown), pitch)
        camera = aim(subject)
        further = [cell for k in range(1, len(middles)) for cell in _cells_of(k + 1, middles[k], drawn)]
        seen = _in_frame(further, pitch, camera, margin=1.0)
        plants = self._sow(
            _in_frame(seen, pitch, camera, margin=0.4), drawn, arrangement.neighbour_age, plants, grow, rng
        )

        every_cell = own_cells + seen
        soil, planted = _plant_out(every_cell, plants, drawn, pitch, arrangement.recess, make.opening, rng)
        tray = gather(planted)
        level = min(-_DEPTH * pitch, tray.mesh.bounds()[0, 2])
        scenery = _containers(soil, middles, half_size, drawn, make, pitch, rng)
        scenery += _markers(soil, drawn, arrangement, pitch, rng)
        scenery += _surroundings(half_size, sides[-1], level, drawn, arrangement, pitch, camera, rng)
        return Staged(tray, tuple(scenery), make_light(drawn.light), pose=None, subject=subject)

    def _sow(
        self,
        places: list[_Cell],
        drawn: "Tray",
        age: float,
        sown: dict[_Cell, Plant],
        grow: Grow,
        rng: np.random.Generator,
    ) -> dict[_Cell, Plant]:
        """`sown`, and a plant for each of those cells that is not empty. The first sowing has one of full age."""
        plants = dict(sown)
        oldest = None if sown else rng.integers(len(places))
        share = 1 / (max(drawn.rows, drawn.columns) * max(drawn.spacing, 1))
        triangles = sum(len(plant.mesh.faces) for plant in plants.values())
        for k, cell in enumerate(places):
            if k == oldest:
                progress = age
            elif rng.random() < drawn.empty or len(plants) == MAX_TRAY_PLANTS:
                continue
            elif rng.random() < drawn.runts:
                progress = age * draw(self, rng).runt_age
            else:
                progress = age * (1 - drawn.age_spread * rng.random())
            plants[cell] = grow(len(plants), share, progress=progress, variety=drawn.variety).planted()
            triangles += len(plants[cell].mesh.faces)
            check_triangles(triangles)
        return plants


def _cells_of(tray: int, middle: np.ndarray, drawn: Tray) -> list[_Cell]:
    """In reading order, seen from above with world x to the right."""
    left, top = middle[0] - (drawn.columns - 1) / 2, middle[1] + (drawn.rows - 1) / 2
    return [
        _Cell(tray, row + 1, column + 1, left + column, top - row)
        for row in range(drawn.rows)
        for column in range(drawn.columns)
    ]


def _large_radius(plants: list[Plant]) -> float:
    radii = sorted(float(np.abs(plant.mesh.bounds()[:, :2]).max()) for plant in plants)
    return max(radii[round(0.9 * (len(radii) - 1))], 1e-3)


def _outline(plants: dict[_Cell, Plant], half_size: np.ndarray, reaches: np.ndarray, pitch: float) -> Plant:
    """What the camera frames: a block round the tray and its plants, longer by reaches (n, 2), in pitches."""
    boxes = np.array([plant.mesh.bounds() / pitch + (cell.x, cell.y, 0) for cell, plant in plants.items()])
    low = np.minimum(boxes[:, 0, :2].min(axis=0), reaches.min(axis=0, initial=0) - half_size) * pitch
    high = np.maximum(boxes[:, 1, :2].max(axis=0), reaches.max(axis=0, initial=0) + half_size) * pitch
    half_length, half_width = (high - low) / 2
    centre, height = np.array([[*(low + high) / 2, 0]]), boxes[:, 1, 2].max() * pitch
    return Plant(slabs(centre, half_length, half_width, height, color=(0, 0, 0), material=MATTE), ())


def _in_frame(places: list[_Cell], pitch: float, camera: Camera, margin: float) -> list[_Cell]:
    """Those whose middle is in the frame, or within `margin` pitches of it."""
    middles = np.array([(cell.x, cell.y, 0) for cell in places]).reshape(-1, 3) * pitch
    seen = camera.project(middles)
    half = np.array([camera.width, camera.height]) / 2
    inside = (np.abs(seen[:, :2] - half) < half + margin * pitch * camera.pixels_per_mm).all(axis=1) & (seen[:, 2] > 0)
    return [cell for cell, shows in zip(places, inside, strict=True) if shows]


def _plant_out(
    places: list[_Cell],
    plants: dict[_Cell, Plant],
    drawn: Tray,
    pitch: float,
    recess: float,
    opening: float,
    rng: np.random.Generator,
) -> tuple[np.ndarray, list[Plant]]:
    """The middle of each cell's soil (n, 3), and the plants standing on it, with traits that say where."""
    soil = np.array([(cell.x, cell.y, 0.0) for cell in places]) * pitch
    shifts = np.clip(rng.normal(0, drawn.off_centre, (len(places), 2)), -_FARTHEST_OFF_CENTRE, _FARTHEST_OFF_CENTRE)
    inner_radius = 0.9 * opening * pitch
    planted = []
    for cell, middle, shift in zip(places, soil, shifts * pitch, strict=True):
        plant = plants.get(cell)
        bounds = plant.mesh.bounds() if plant else np.zeros((2, 3))
        if drawn.container in _JOINED:
            # A cell is filled to the brim if its plant reaches the rim, which would cut through the leaves.
            fits = np.abs(bounds[:, :2] + shift).max() < inner_radius * (1 if drawn.container == "cells" else 0.7)
            middle[2] = -pitch * (recess if fits else _CLEARANCE)
        if plant:
            lift = min(max(-bounds[0, 2], 0), 0.05 * pitch) + 3 * _CLEARANCE * pitch
            base = middle + np.array([*shift, lift])
            where = {"tray": cell.tray, "row": cell.row, "column": cell.column, "position_mm": base.tolist()}
            planted.append(replace(plant.moved(np.eye(3), base), traits={**plant.traits, **where}))
    return soil, planted


def _containers(
    soil: np.ndarray,
    middles: np.ndarray,
    half_size: np.ndarray,
    drawn: Tray,
    make: cells.Moulding,
    pitch: float,
    rng: np.random.Generator,
) -> list[Mesh]:
    """Cells or pots round soil (n, 3), and what fills them. middles (T, 2), half_size (2,): of trays, in pitches."""
    square = drawn.container in ("square", "cells")
    if drawn.container in _JOINED:
        meshes = [cells.moulded_cells(soil, 0, pitch, square, make)]
        for x, y in middles * pitch:
            meshes.append(cells.flange(np.array([x, y, 0]), half_size * pitch, _DEPTH * pitch, pitch, make))
        radius, squareness, sides = make.opening * pitch, make.squareness * square, 12 if square else 20
    else:
        radius, sides = _POT_RADIUS * pitch, furniture.pot_sides(square, len(soil))
        pots, squareness = furniture.pots(soil, radius, _DEPTH * pitch, square, 0, rng)
        meshes = [pots]
    ground = surface(drawn.ground, drawn.ground_brightness, rng)
    return [*meshes, cells.fillings(soil, radius, squareness, sides, ground, drawn.grain * pitch, drawn.algae, rng)]


def _markers(
    soil: np.ndarray, drawn: Tray, arrangement: _Arrangement, pitch: float, rng: np.random.Generator
) -> list[Mesh]:
    """Stickers in the same place on each cell's edge, and labels that lean out of their cells."""

    def at_edge(middles: np.ndarray, heading: float, reach: float) -> np.ndarray:
        direction = np.array([math.cos(heading), math.sin(heading), 0])
        return middles + direction * reach * pitch / (np.abs(direction).max() if square else 1)

    square = drawn.container in ("square", "cells")
    meshes = []
    for middle in soil[rng.random(len(soil)) < drawn.labels]:
        heading = rng.uniform(0, 2 * math.pi)
        meshes.append(markers.stake(at_edge(middle, heading, 0.35), heading + rng.uniform(-1.3, 1.3), 0.5 * pitch, rng))
    spots = at_edge(soil[rng.random(len(soil)) < drawn.stickers], arrangement.sticker_heading, 0.42)
    if len(spots):
        spots[:, :2] += rng.normal(0, 0.015 * pitch, (len(spots), 2))
        spots[:, 2] = pitch * (_CLEARANCE / 2 if drawn.container in _JOINED else 0.05 * _DEPTH + _CLEARANCE)
        meshes.append(markers.stickers(spots, 0.075 * pitch, rng))
    return meshes


def _surroundings(
    half_size: np.ndarray,
    free_side: np.ndarray,
    level: float,
    drawn: Tray,
    arrangement: _Arrangement,
    pitch: float,
    camera: Camera,
    rng: np.random.Generator,
) -> list[Mesh]:
    """The bench at height `level`, and the flat and the colour card that show on the tray's free side (2,)."""
    view = max(camera.width, camera.height) / (2 * camera.pixels_per_mm)
    material, color = surface("board", 1.0, rng) if arrangement.white_bench else table_top(rng)
    meshes = [
        floor((*camera.target[:2], level), view, arrangement.bench_grain * pitch, color, material, rng, unevenness=0.15)
    ]
    thickness = 0.05 * pitch
    if rng.random() < drawn.flat:
        overhang = free_side * arrangement.flat_overhang / 2
        half_length, half_width = (half_size + 0.2 + np.abs(overhang)) * pitch
        flat = slabs(
            np.array([[*overhang * pitch, level]]),
            half_length,
            half_width,
            thickness,
            color=furniture.pot_color(arrangement.flat_color),
            material=Material(ribbed_plastic(), gloss=0.05),
            tile=1.5 * pitch,
        )
        meshes.append(flat)
    if rng.random() < drawn.color_card:
        x, y = free_side * (half_size + 0.7) * pitch
        turn = abs(free_side[0]) * math.pi / 2 + rng.normal(0, 0.06)
        meshes += markers.color_card(np.array([x, y, level + 2 * thickness]), 1.4 * pitch, turn, rng)
    return meshes


def gather(plants: list[Plant]) -> Plant:
    """One plant of many, with ids renumbered. Each organ gains `plant`, from 1; traits go under `plants`."""
    mesh = merge([EMPTY, *(plant.mesh for plant in plants)])  # always a copy
    organs: list[Organs] = []
    tallies: dict[str, list[np.ndarray]] = {}
    used = pieces = first_face = 0
    for number_in_tray, plant in enumerate(plants, 1):
        ids = np.sort(np.concatenate([group.ids for group in plant.organs])).astype(int)
        if used + len(ids) > MAX_ORGAN_ID:
            raise SynthplantsError(
                f"The tray holds more than {MAX_ORGAN_ID:,} organs. Lower scene.rows or scene.columns."
            )
        new_id = np.zeros(plant.highest_id() + 1, np.int32)
        new_id[ids] = used + 1 + np.arange(len(ids))
        faces = mesh.faces[first_face : first_face + len(plant.mesh.faces)]
        pieces = _renumber(faces, new_id, pieces)
        if pieces < 0:
            raise SynthplantsError("The plant's mesh carries organ ids that its organs do not list.")
        for group in plant.organs:
            fields = {**group.fields, "plant": np.full(len(group.ids), number_in_tray)}
            organs.append(replace(group, ids=new_id[group.ids], parent=new_id[group.parent], fields=fields))
        for name, members in plant.tallies.items():
            tallies.setdefault(name, []).append(new_id[members])
        used, first_face = used + len(ids), first_face + len(faces)
    traits = {"plants": [dict(plant.traits) for plant in plants]}
    return Plant(mesh, tuple(organs), traits, {name: np.concatenate(parts) for name, parts in tallies.items()})


@in_place_kernel
def _renumber(faces: np.ndarray, new_id: np.ndarray, pieces: int) -> int:
    """Gives faces their new ids, and their pieces numbers after `pieces`. Gives the last piece, or -1 at a bad id."""
    last = pieces
    for f in range(len(faces)):
        if not 0 <= faces[f, ORGAN] < len(new_id):
            return -1
        faces[f, ORGAN] = new_id[faces[f, ORGAN]]
        if faces[f, PIECE] > 0:
            faces[f, PIECE] += pieces
            last = most(last, faces[f, PIECE])
    return last
