"""A tray as an object: its cells or pots, their markers, and the bench that it stands on."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, chance, varies
from synthplants.core.camera import Camera
from synthplants.core.material import Material
from synthplants.core.mesh import Mesh
from synthplants.staging.props import cells, furniture, markers
from synthplants.staging.props.grounds import surface, table_top
from synthplants.staging.props.shapes import floor, slabs
from synthplants.textures.ground import ribbed_plastic

JOINED = ("cells", "round_cells")  # the containers that are moulded as one sheet
# Lengths in pitches, the distance from one cell to the next.
DEPTH = 0.7  # from the rim to the bench
CLEARANCE = 0.002  # between surfaces that must not flicker through each other
_POT_RADIUS = 0.45


@dataclass(frozen=True)
class Arrangement:
    """How a tray is placed and what is round it. Lengths are in pitches."""

    gap: float = between(0.02, 0.3, "Between the edges of two trays")
    shown: float = between(0.2, 1.1, "How much of a neighbouring tray the frame takes in at least")
    neighbour_age: float = varies("triangular(0.5, 1, 1)", "A neighbouring tray's age over this one's")
    recess: float = between(0.02, 0.14, "From the rim down to the soil, where no leaf has to pass over it")
    flat_overhang: float = between(0.3, 2.5, "How far a flat reaches beyond one end of the tray")
    flat_color: float = between(0, 0.5, "Picks its colour from the darker ones")
    white_bench: bool = chance(0.35, "The bench is white")
    bench_grain: float = varies("loguniform(1.5, 6)", "Size of the bench's texture")
    sticker_heading: float = between(0, 2 * math.pi, "Radians from a cell's middle to its sticker")


ARRANGEMENT = Arrangement()


def containers(
    soil: np.ndarray,
    middles: np.ndarray,
    half_size: np.ndarray,
    make: cells.Moulding,
    pitch: float,
    rng: np.random.Generator,
    *,
    container: str,
    ground: str,
    ground_brightness: float,
    grain: float,
    algae: float,
    dirt: float,
) -> list[Mesh]:
    """Cells or pots round soil (n, 3), and what fills them. middles (T, 2), half_size (2,): of trays, in pitches.

    Here and below, the keyword arguments are one draw of the settings of `Tray` that have those names.
    """
    square = container in ("square", "cells")
    if container in JOINED:
        meshes = [cells.moulded_cells(soil, 0, pitch, square, make, dirt)]
        for x, y in middles * pitch:
            meshes.append(cells.flange(np.array([x, y, 0]), half_size * pitch, DEPTH * pitch, pitch, make, dirt))
        radius, squareness, sides = make.opening * pitch, make.squareness * square, 12 if square else 20
    else:
        radius, sides = _POT_RADIUS * pitch, furniture.pot_sides(square, len(soil))
        pots, squareness = furniture.pots(soil, radius, DEPTH * pitch, square, 0, dirt, rng)
        meshes = [pots]
    filling = surface(ground, ground_brightness, rng)
    return [*meshes, cells.fillings(soil, radius, squareness, sides, filling, grain * pitch, algae, rng)]


def cell_markers(
    soil: np.ndarray,
    arrangement: Arrangement,
    pitch: float,
    rng: np.random.Generator,
    *,
    container: str,
    labels: float,
    stickers: float,
) -> list[Mesh]:
    """Stickers in the same place on each cell's edge, and labels that lean out of their cells."""

    def at_edge(middles: np.ndarray, heading: float, reach: float) -> np.ndarray:
        direction = np.array([math.cos(heading), math.sin(heading), 0])
        return middles + direction * reach * pitch / (np.abs(direction).max() if square else 1)

    square = container in ("square", "cells")
    meshes = []
    for middle in soil[rng.random(len(soil)) < labels]:
        heading = rng.uniform(0, 2 * math.pi)
        meshes.append(markers.stake(at_edge(middle, heading, 0.35), heading + rng.uniform(-1.3, 1.3), 0.5 * pitch, rng))
    spots = at_edge(soil[rng.random(len(soil)) < stickers], arrangement.sticker_heading, 0.42)
    if len(spots):
        spots[:, :2] += rng.normal(0, 0.015 * pitch, (len(spots), 2))
        spots[:, 2] = pitch * (CLEARANCE / 2 if container in JOINED else 0.05 * DEPTH + CLEARANCE)
        meshes.append(markers.stickers(spots, 0.075 * pitch, rng))
    return meshes


def surroundings(
    half_size: np.ndarray,
    free_side: np.ndarray,
    level: float,
    arrangement: Arrangement,
    pitch: float,
    camera: Camera,
    rng: np.random.Generator,
    *,
    flat: float,
    color_card: float,
    dirt: float,
) -> list[Mesh]:
    """The bench at height `level`, and the flat and the colour card that show on the tray's free side (2,)."""
    view = max(camera.width, camera.height) / (2 * camera.pixels_per_mm)
    material, color = surface("board", 1.0, rng) if arrangement.white_bench else table_top(dirt, rng)
    meshes = [
        floor((*camera.target[:2], level), view, arrangement.bench_grain * pitch, color, material, rng, unevenness=0.15)
    ]
    thickness = 0.05 * pitch
    if rng.random() < flat:
        overhang = free_side * arrangement.flat_overhang / 2
        half_length, half_width = (half_size + 0.2 + np.abs(overhang)) * pitch
        ribbed = slabs(
            np.array([[*overhang * pitch, level]]),
            half_length,
            half_width,
            thickness,
            color=furniture.pot_color(arrangement.flat_color),
            material=Material(ribbed_plastic(), gloss=0.05),
            tile=1.5 * pitch,
        )
        meshes.append(ribbed)
    if rng.random() < color_card:
        x, y = free_side * (half_size + 0.7) * pitch
        turn = abs(free_side[0]) * math.pi / 2 + rng.normal(0, 0.06)
        meshes += markers.color_card(np.array([x, y, level + 2 * thickness]), 1.4 * pitch, turn, rng)
    return meshes
