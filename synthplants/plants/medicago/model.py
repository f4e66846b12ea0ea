"""Medicago truncatula after Bucciarelli, Hanan, Palmquist and Vance (2006)."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import draw
from synthplants.core.mesh import merge
from synthplants.core.plant import Plant, SpeciesFacts
from synthplants.plants.measures import leaf_traits
from synthplants.plants.medicago.colors import choose_colors
from synthplants.plants.medicago.development import Metamers, develop
from synthplants.plants.medicago.flowers import build_flowers
from synthplants.plants.medicago.foliage import build_foliage
from synthplants.plants.medicago.nutrition import TREATMENTS, fed
from synthplants.plants.medicago.organs import list_organs
from synthplants.plants.medicago.settings import MedicagoSettings
from synthplants.plants.medicago.shoots import build_stems, lay_shoots


@dataclass(frozen=True)
class Medicago(MedicagoSettings):
    species_names = ("medicago",)
    FACTS = SpeciesFacts(age_setting="day", kinds=("leaf", "flower", "internode", "pod"))

    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        drawn = draw(self, rng)
        day = round(drawn.day * progress, 9)  # 40 * (3 / 40) must be day 3, not just after it
        handedness = -1 if rng.random() < 0.5 and drawn.variation else 1
        metamers = develop(fed(self.tables.layout, TREATMENTS[drawn.nutrition]), drawn, day, rng)
        colors = choose_colors(metamers, drawn, rng)
        scale = detail / _span_mm(metamers)
        shoots = lay_shoots(metamers, drawn, handedness, points=3 if scale < 2.5 else 5)
        stems = build_stems(metamers, shoots, colors.stem, sides=4 if scale < 5 else 8)
        foliage = build_foliage(metamers, shoots, drawn, colors, scale, rng)
        flowers = build_flowers(metamers, shoots, colors, drawn.vigour, scale)
        top = max(foliage.top, shoots.nodes[:, 2].max(), foliage.blade_base[:, 2].max(), *flowers.tip[:, 2])
        traits = {
            "species": "medicago",
            "phenotype": self.phenotype,
            "nutrition": drawn.nutrition,
            "day": round(day, 4),
            "main_metamers": int(np.count_nonzero(metamers.axis == 0)) - 2,
            "branches": int(np.count_nonzero(metamers.axis[metamers.node == 1])),
            **leaf_traits(foliage.area_mm2, top),
        }
        mesh = merge([*foliage.meshes, stems, *flowers.meshes])
        organs = list_organs(metamers, shoots, foliage, flowers)
        return Plant(mesh, organs, traits, {"metamer": metamers.leaf_ids[2:]})


def _span_mm(metamers: Metamers) -> float:
    """About how wide the plant will be, for choosing its tessellation."""
    longest_shoot = np.bincount(metamers.axis, metamers.internode_mm).max()
    return float(0.8 * longest_shoot + 1.7 * (metamers.petiole_mm + metamers.leaflet_mm).max())
