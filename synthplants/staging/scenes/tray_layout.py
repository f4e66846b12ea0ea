"""Where a tray's cells are, which of them the camera sees, and where each plant stands.

Lengths are in mm, or in pitches: the distance from one cell to the next.
"""

from dataclasses import dataclass

import numpy as np

from synthplants.core.camera import Camera
from synthplants.core.material import MATTE
from synthplants.core.plant import Plant
from synthplants.staging.gathering import gather
from synthplants.staging.props.shapes import slabs
from synthplants.staging.props.trays import CLEARANCE, JOINED

_FARTHEST_OFF_CENTRE = 0.27  # in pitches along each axis, which keeps a plant on the soil of the narrowest round cell


@dataclass(frozen=True)
class Cell:
    """tray: 1 for the framed one. row, column: from 1 in that tray. x, y: its middle, in pitches."""

    tray: int
    row: int
    column: int
    x: float
    y: float


def cells_of(tray: int, middle: np.ndarray, rows: int, columns: int) -> list[Cell]:
    """In reading order, seen from above with world x to the right."""
    left, top = middle[0] - (columns - 1) / 2, middle[1] + (rows - 1) / 2
    return [
        Cell(tray, row + 1, column + 1, left + column, top - row) for row in range(rows) for column in range(columns)
    ]


def large_radius(plants: list[Plant]) -> float:
    """The radius in mm that nine plants in ten stay within."""
    radii = sorted(float(np.abs(plant.mesh.bounds()[:, :2]).max()) for plant in plants)
    return max(radii[round(0.9 * (len(radii) - 1))], 1e-3)


def framed_block(plants: dict[Cell, Plant], half_size: np.ndarray, reaches: np.ndarray, pitch: float) -> Plant:
    """What the camera frames: a block round the tray and its plants, longer by reaches (n, 2), in pitches."""
    boxes = np.array([plant.mesh.bounds() / pitch + (cell.x, cell.y, 0) for cell, plant in plants.items()])
    low = np.minimum(boxes[:, 0, :2].min(axis=0), reaches.min(axis=0, initial=0) - half_size) * pitch
    high = np.maximum(boxes[:, 1, :2].max(axis=0), reaches.max(axis=0, initial=0) + half_size) * pitch
    half_length, half_width = (high - low) / 2
    centre, height = np.array([[*(low + high) / 2, 0]]), boxes[:, 1, 2].max() * pitch
    return Plant(slabs(centre, half_length, half_width, height, color=(0, 0, 0), material=MATTE), ())


def in_frame(places: list[Cell], pitch: float, camera: Camera, margin: float) -> list[Cell]:
    """Those whose middle is in the frame, or within `margin` pitches of it."""
    middles = np.array([(cell.x, cell.y, 0) for cell in places]).reshape(-1, 3) * pitch
    seen = camera.project(middles)
    half = np.array([camera.width, camera.height]) / 2
    inside = (np.abs(seen[:, :2] - half) < half + margin * pitch * camera.pixels_per_mm).all(axis=1) & (seen[:, 2] > 0)
    return [cell for cell, shows in zip(places, inside, strict=True) if shows]


def plant_out(
    places: list[Cell],
    plants: dict[Cell, Plant],
    container: str,
    off_centre: float,
    pitch: float,
    recess: float,
    opening: float,
    rng: np.random.Generator,
) -> tuple[np.ndarray, Plant]:
    """The middle of each cell's soil (n, 3), and the plants on it gathered into one, with traits that say where."""
    soil = np.array([(cell.x, cell.y, 0.0) for cell in places]) * pitch
    shifts = np.clip(rng.normal(0, off_centre, (len(places), 2)), -_FARTHEST_OFF_CENTRE, _FARTHEST_OFF_CENTRE)
    inner_radius = 0.9 * opening * pitch
    planted, bases, addresses = [], [], []
    for cell, middle, shift in zip(places, soil, shifts * pitch, strict=True):
        plant = plants.get(cell)
        bounds = plant.mesh.bounds() if plant else np.zeros((2, 3))
        if container in JOINED:
            # A cell is filled to the brim if its plant reaches the rim, which would cut through the leaves.
            fits = np.abs(bounds[:, :2] + shift).max() < inner_radius * (1 if container == "cells" else 0.7)
            middle[2] = -pitch * (recess if fits else CLEARANCE)
        if plant:
            lift = min(max(-bounds[0, 2], 0), 0.05 * pitch) + 3 * CLEARANCE * pitch
            base = middle + np.array([*shift, lift])
            planted.append(plant)
            bases.append(base)
            addresses.append({"tray": cell.tray, "row": cell.row, "column": cell.column, "position_mm": base.tolist()})
    return soil, gather(planted, shifts=np.array(bases), traits=addresses)
