"""The apple tree: its life up to a day, and its organs on that day."""

from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np

from synthplants.config.drawing import draw
from synthplants.core.mesh import merge
from synthplants.core.plant import Organs, Plant, SpeciesFacts
from synthplants.plants.apple import season
from synthplants.plants.apple.blossom import build_blossom
from synthplants.plants.apple.canopy import canopy_of
from synthplants.plants.apple.descriptors import describe_units
from synthplants.plants.apple.fruit import build_fruit
from synthplants.plants.apple.hull import crown_hull
from synthplants.plants.apple.leaves import build_leaves
from synthplants.plants.apple.mechanics import Shape, shape_at
from synthplants.plants.apple.mtg import mtg_text
from synthplants.plants.apple.numbering import Ids, number_organs
from synthplants.plants.apple.settings import AppleSettings
from synthplants.plants.apple.topology import plan_tree
from synthplants.plants.apple.wood import build_rootstock, build_wood
from synthplants.plants.measures import leaf_traits

_GRASS_GREENS, _GRASS_FADES = 90, 320  # days of the year


@dataclass(frozen=True)
class Apple(AppleSettings):
    species_names = ("apple",)
    FACTS = SpeciesFacts(
        age_setting="year",
        kinds=("leaf", "flower", "fruit", "growth_unit", "rootstock"),
        form="spread",
        labelled_without_stalk=("fruit",),
    )

    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        drawn = draw(self, rng)
        # Its life starts at the first bud break.
        time = season.time_of(drawn.year, drawn.day)
        time -= (1 - progress) * max(time - season.BUD_BREAK, 0)
        return build_tree(*_life(drawn, int(rng.integers(1 << 63)), time), drawn, detail)


@lru_cache(maxsize=1)  # an orchard asks for each tree twice, fine and coarse
def _life(drawn: AppleSettings, seed: int, time: float) -> tuple[Shape, Ids]:
    tree = plan_tree(drawn, seed)
    return shape_at(tree, time, drawn), number_organs(tree)


_hull = lru_cache(maxsize=1)(crown_hull)


def build_tree(shape: Shape, ids: Ids, drawn: AppleSettings, detail: float) -> Plant:
    scale = detail / max(np.ptp(shape.end[:, :2], axis=0).max(), shape.end[:, 2].max())
    canopy = canopy_of(shape)
    fruit_mesh, fruit, fruit_spheres = build_fruit(shape, canopy, ids, drawn, scale)
    leaf_mesh, leaves = build_leaves(shape, canopy, ids, drawn, scale, fruit_spheres)
    built = (
        build_rootstock(shape.sizes.radius[0], drawn),
        (build_wood(shape, canopy, ids, drawn, scale), describe_units(shape, ids)),
        (leaf_mesh, leaves),
        build_blossom(shape, canopy, ids, scale),
        (fruit_mesh, fruit),
    )
    organs = [group for _, group in built]
    # A grouped organ has its unit's id, so it is counted but has no row of its own.
    grouped = {group.kind: group.ids for group in organs if (group.ids == group.parent).any()}
    year, day = season.date_of(shape.time)
    hull_area, hull_volume = _hull(shape)
    traits = {
        "species": "apple",
        "cultivar": drawn.cultivar,
        "year": year,
        "day": round(day, 4),
        **leaf_traits(leaves.fields["blade_area_mm2"], _top(shape, organs)),
        "trunk_diameter_mm": round(2 * float(shape.sizes.radius[0]), 2),
        "leaf_area_m2": round(float(shape.sizes.leaf_area.sum()) / 1e6, 4),
        "crop_kg": round(float(shape.sizes.fruit_mass.sum()) / 1e3, 4),
        "crown_hull_area_m2": round(hull_area / 1e6, 4),
        "crown_hull_volume_m3": round(hull_volume / 1e9, 4),
        "grouped": list(grouped),
    }
    return Plant(
        merge([mesh for mesh, _ in built]),
        tuple(_emptied(group) if group.kind in grouped else group for group in organs),
        traits,
        grouped,
        {".mtg": partial(mtg_text, shape)},
        dormant=not _GRASS_GREENS <= day <= _GRASS_FADES,
    )


def _top(shape: Shape, organs: list[Organs]) -> float:
    """The highest end of any shoot, leaf, flower or fruit."""
    ends = [shape.end, *(points for group in organs for points in (group.tip, group.blade_base) if points is not None)]
    return max(points[:, 2].max(initial=0) for points in ends)


def _emptied(group: Organs) -> Organs:
    return replace(group.take(np.zeros(0, int)), codes=None, fields={})
