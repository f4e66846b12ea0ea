"""A seedling that has grown against a flat surface: paper, agar or glass."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from synthplants.config.drawing import draw
from synthplants.core.mesh import merge
from synthplants.core.plant import Organs, Plant, SpeciesFacts
from synthplants.plants.roots.paths import ONTO_ITS_BACK
from synthplants.plants.roots.rsml import to_rsml
from synthplants.plants.roots.system import RootOrder, RootSystem
from synthplants.plants.seedling_roots.architecture import FIRST_ROOT_ID, draw_courses
from synthplants.plants.seedling_roots.settings import SeedlingSettings
from synthplants.plants.seedling_roots.shoot import seed_and_shoot
from synthplants.plants.seedling_roots.surfaces import root_surfaces

_SMALLEST_SPAN_MM = 60.0  # a smaller seedling is tessellated as if it were this long, since it is seldom framed closely


@dataclass(frozen=True)
class SeedlingRoots(SeedlingSettings):
    species_names = ("seedling_roots",)
    FACTS = SpeciesFacts(
        age_setting="day", kinds=("primary_root", "lateral_root", "fine_root", "seed", "shoot"), form="spread"
    )

    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        drawn = draw(self, rng)
        day = drawn.day * progress
        orders = tuple(course.on(day) for course in draw_courses(drawn, rng))
        system = RootSystem(orders, tuple(map(_organs, orders)))
        meshes, organs = seed_and_shoot(drawn, day, rng)
        span_mm = max(drawn.growth_mm_per_day * drawn.day, _SMALLEST_SPAN_MM)
        traits = {
            "species": "seedling_roots",
            "preset": drawn.preset,
            "day": round(day, 4),
            "root_length_mm": system.length_mm,
        }
        plant = Plant(
            merge([*meshes, *root_surfaces(orders, drawn, detail / span_mm, rng)]),
            (*organs, *system.organs),
            traits,
            tallies={"root": system.root_ids},
            documents={".rsml": partial(to_rsml, system, drawn.preset, traits)},
        )
        lying = partial(
            plant.moved, ONTO_ITS_BACK, (0, 0.4 * drawn.growth_mm_per_day * drawn.day, 2 * drawn.diameter_mm)
        )
        return replace(plant, on_soil=lying)


def _organs(group: RootOrder) -> Organs:
    """The primary root is P, and the seminal roots S1, S2 and so on. A lateral's code is its order and its number."""

    def codes() -> list[str]:
        if group.order == 0:
            return [f"S{own - FIRST_ROOT_ID}" if own > FIRST_ROOT_ID else "P" for own in group.ids.tolist()]
        return [f"{group.order}.{row + 1}" for row in group.rows.tolist()]

    # These are the path's own corners. Those that a growing root has not yet reached stand at its tip.
    corners_mm = group.paths.step_mm[group.rows, None] * np.arange(group.paths.points.shape[1])
    along = np.minimum(corners_mm, group.length_mm[:, None])
    return replace(group.organs(codes, {}), centre_lines=group.paths.points_at(group.rows[:, None], along))
