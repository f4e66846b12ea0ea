"""Many plants in a tray's cells or a grid of pots, each labelled as its own."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import draw, draw_again
from synthplants.config.settings import choice, number, section
from synthplants.core.limits import MAX_TRAY_PLANTS, check_triangles
from synthplants.core.plant import Plant
from synthplants.staging.lighting import Lighting, make_light
from synthplants.staging.props import cells, trays
from synthplants.staging.props.grounds import GROUNDS
from synthplants.staging.scenes.tray_layout import Cell, cells_of, framed_block, in_frame, large_radius, plant_out
from synthplants.staging.stage import Aim, Grow, Staged

_LONGEST_ROW = math.isqrt(MAX_TRAY_PLANTS)
_SIDES = np.array([(1, 0), (0, 1), (-1, 0), (0, -1)])  # of a tray, as steps in world x and y


@dataclass(frozen=True)
class Tray:
    DEFAULTS = "scene/tray"
    DRAWN_FOR_EACH = ("runt_age",)

    rows: int = number(1, _LONGEST_ROW, "Rows of cells or pots", integer=True)
    columns: int = number(1, _LONGEST_ROW, "Cells or pots in a row", integer=True)
    spacing: float = number(0.3, 5, "Distance between them, over the width of a large plant")
    container: str = choice(("round", "square", *trays.JOINED), "Separate round or square pots, or joined cells")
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
    dirt: float = number(0, 1, "How stained, scratched and soiled pots and trays are", default=0)
    stickers: float = number(0, 1, "Chance that a cell has a coloured sticker", default=0)
    labels: float = number(0, 1, "Chance that a cell has a stake label", default=0)
    flat: float = number(0, 1, "Chance that the tray stands in a ribbed flat", default=0)
    color_card: float = number(0, 1, "Chance that a colour card lies beside it", default=0)

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        drawn, arrangement, make = draw(self, rng), draw(trays.ARRANGEMENT, rng), draw(cells.MOULDING, rng)
        half_size = np.array([drawn.columns, drawn.rows]) / 2
        sides = _SIDES[rng.permutation(len(_SIDES))]  # neighbours take the first; the last is free for a flat or card
        between_trays = 2 * make.flange + arrangement.gap
        middles = np.vstack([(0, 0), sides[: drawn.neighbours] * (2 * half_size + between_trays)])

        shape = drawn.rows, drawn.columns
        own_cells = cells_of(1, middles[0], *shape)
        plants = self._sow(own_cells, drawn, 1.0, {}, grow, rng)
        pitch = max(2 * drawn.spacing * large_radius(list(plants.values())), drawn.smallest_cell_mm)
        subject = framed_block(
            plants, half_size, sides[: drawn.neighbours] * (between_trays + arrangement.shown), pitch
        )
        camera = aim(subject)
        further = [cell for k in range(1, len(middles)) for cell in cells_of(k + 1, middles[k], *shape)]
        seen = in_frame(further, pitch, camera, margin=1.0)
        plants = self._sow(
            in_frame(seen, pitch, camera, margin=0.4), drawn, arrangement.neighbour_age, plants, grow, rng
        )

        every_cell = own_cells + seen
        soil, tray = plant_out(
            every_cell, plants, drawn.container, drawn.off_centre, pitch, arrangement.recess, make.opening, rng
        )
        level = min(-trays.DEPTH * pitch, tray.mesh.bounds()[0, 2])
        scenery = trays.containers(
            soil,
            middles,
            half_size,
            make,
            pitch,
            rng,
            container=drawn.container,
            ground=drawn.ground,
            ground_brightness=drawn.ground_brightness,
            grain=drawn.grain,
            algae=drawn.algae,
            dirt=drawn.dirt,
        )
        scenery += trays.cell_markers(
            soil, arrangement, pitch, rng, container=drawn.container, labels=drawn.labels, stickers=drawn.stickers
        )
        scenery += trays.surroundings(
            half_size,
            sides[-1],
            level,
            arrangement,
            pitch,
            camera,
            rng,
            flat=drawn.flat,
            color_card=drawn.color_card,
            dirt=drawn.dirt,
        )
        return Staged(tray, tuple(scenery), make_light(drawn.light), pose=None, subject=subject)

    def _sow(
        self,
        places: list[Cell],
        drawn: "Tray",
        age: float,
        sown: dict[Cell, Plant],
        grow: Grow,
        rng: np.random.Generator,
    ) -> dict[Cell, Plant]:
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
                progress = age * draw_again(self, rng).runt_age
            else:
                progress = age * (1 - drawn.age_spread * rng.random())
            plants[cell] = grow(len(plants), share, progress=progress, variety=drawn.variety).planted()
            triangles += len(plants[cell].mesh.faces)
            check_triangles(triangles)
        return plants
