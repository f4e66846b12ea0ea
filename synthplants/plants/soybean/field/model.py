"""A soybean root system dug from a field, washed and spread out."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from synthplants.config.drawing import draw
from synthplants.core.mesh import merge
from synthplants.core.plant import Organs, Plant, SpeciesFacts
from synthplants.plants.roots.paths import ONTO_ITS_BACK
from synthplants.plants.roots.rsml import to_rsml
from synthplants.plants.roots.system import RootOrder, RootSystem
from synthplants.plants.soybean.field.nodules import field_nodules
from synthplants.plants.soybean.field.roots import grown_roots, younger
from synthplants.plants.soybean.field.settings import FieldSettings
from synthplants.plants.soybean.field.surfaces import root_surfaces, stump
from synthplants.plants.soybean.model import Soybean
from synthplants.plants.soybean.tables import LATIN_NAME


@dataclass(frozen=True)
class FieldRoots(FieldSettings):
    species_names = ("soybean",)
    FACTS = SpeciesFacts(kinds=Soybean.FACTS.kinds, form="spread")  # the seedling's, so that the two share class ids

    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        drawn = draw(self, rng)
        grown = grown_roots(drawn, rng)
        orders = grown if progress == 1 else younger(grown, progress)
        nodules = field_nodules(grown, orders, drawn, rng)
        stem_mesh, stem = stump(float(orders[0].base_mm[0]), drawn, rng)
        span_mm = drawn.stump_mm + max(drawn.taproot_mm, 1.5 * drawn.lateral_mm)
        system = RootSystem(tuple(orders), (*map(_organs, orders), nodules))
        traits = {"species": "soybean", "root_length_mm": system.length_mm}
        plant = Plant(
            merge([stem_mesh, *root_surfaces(orders, nodules, drawn, detail / span_mm, rng)]),
            (stem, *system.organs),
            traits,
            tallies={"root": system.root_ids},
            documents={".rsml": partial(to_rsml, system, LATIN_NAME, traits)},
        )
        lying = partial(plant.moved, ONTO_ITS_BACK, (0, 0.4 * drawn.taproot_mm, drawn.crown_mm / 2))
        return replace(plant, on_soil=lying)


def _organs(group: RootOrder) -> Organs:
    """The taproot is P. Another root's code is its order and its number in that order, as in 2.417."""
    if group.order == 0:
        return group.organs(["P"], {})
    return group.organs(lambda: [f"{group.order}.{row + 1}" for row in group.rows.tolist()], {})
