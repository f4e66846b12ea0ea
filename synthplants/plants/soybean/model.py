"""The soybean seedling."""

import copy
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from synthplants.config.drawing import draw
from synthplants.core.mesh import Mesh, merge
from synthplants.core.plant import Organs, Plant, SpeciesFacts
from synthplants.plants.roots.paths import ONTO_ITS_BACK
from synthplants.plants.roots.rsml import to_rsml
from synthplants.plants.soybean.autoregulation import run_signals
from synthplants.plants.soybean.foliage import cut_off, grow_shoot
from synthplants.plants.soybean.nodules import Nodules, draw_nodules
from synthplants.plants.soybean.root_mesh import root_meshes
from synthplants.plants.soybean.root_system import root_system
from synthplants.plants.soybean.roots import Roots, draw_fine_roots, draw_roots
from synthplants.plants.soybean.settings import SoybeanSettings
from synthplants.plants.soybean.shoot import Shoot, ShootSizes, draw_shoot
from synthplants.plants.soybean.signal_map import COLOR_KEYS, SignalMap
from synthplants.plants.soybean.tables import GENOTYPES, LATIN_NAME


@dataclass(frozen=True)
class Soybean(SoybeanSettings):
    species_names = ("soybean",)
    FACTS = SpeciesFacts(
        age_setting="day",
        kinds=("leaf", "fine_root", "internode", "lateral_root", "nodule", "primary_root"),
        form="spread",
    )

    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        drawn = draw(self, rng)
        genotype, day, laid = GENOTYPES[drawn.genotype], drawn.day * progress, drawn.pose == "laid"
        shoot, roots, nodules = draw_individual(drawn, rng)
        # Streams of their own: how many numbers one part takes must not change the others.
        shoot_seed, *seeds = rng.integers(2**63, size=4)
        fine_rng, root_rng, tint_rng = map(np.random.default_rng, seeds)
        fine = draw_fine_roots(roots, drawn.fine_roots, drawn.fine_root_mm, fine_rng)
        nodule_mm = drawn.nodule_scale * nodules.diameters(day, drawn.nodule_emergence_mm, genotype.nodule_mm_per_day)
        history = run_signals(nodules, shoot, drawn.signals) if drawn.autoregulation else None
        if history:
            nodule_mm *= history.formed

        sizes, oldest = shoot.on(day), shoot.on(drawn.day)
        if drawn.stump_mm is not None:
            sizes, oldest = cut_off(sizes, drawn.stump_mm), cut_off(oldest, drawn.stump_mm)
        system = root_system(roots, fine, nodules, nodule_mm, sizes.internodes[0, 1], day, drawn, root_rng)
        signals = SignalMap(history, day, nodules, system, shoot.on(day)) if history else None
        shown = drawn.signals.show if drawn.signals.show in COLOR_KEYS else None
        traits = {
            "species": "soybean",
            "genotype": drawn.genotype,
            "day": round(day, 4),
            "autoregulation": drawn.autoregulation,
            "root_length_mm": system.length_mm,
            **({"color_key": copy.deepcopy(COLOR_KEYS[shown])} if shown else {}),
        }

        def assembled(meshes: list[Mesh], shoot_organs: tuple[Organs, ...], shoot_traits: dict[str, float]) -> Plant:
            mesh, organs = merge(meshes), (*shoot_organs, *system.organs)
            if signals:
                organs = tuple(map(signals.labelled, organs))
                mesh = signals.painted(shown, mesh, organs) if shown else mesh
            documents = {".rsml": partial(to_rsml, system, LATIN_NAME, traits, signals.in_roots if signals else None)}
            return Plant(mesh, organs, traits | shoot_traits, {"root": system.root_ids}, documents)

        pixels_per_mm = detail / (_height(oldest) + 0.8 * roots.primary_length(drawn.day))
        meshes, organs, shoot_traits = grow_shoot(
            sizes, day, drawn, laid, pixels_per_mm, np.random.default_rng(shoot_seed)
        )
        paint = partial(signals.root_colors, shown) if signals and shown else None
        plant = assembled([*meshes, *root_meshes(system, drawn, pixels_per_mm, paint, tint_rng)], organs, shoot_traits)

        def on_soil() -> Plant:
            if drawn.stump_mm is not None:  # washed roots lie on it
                return plant.moved(ONTO_ITS_BACK, (0, 0.4 * roots.primary_length(drawn.day), 0))
            scale = detail / _height(oldest)
            return assembled(*grow_shoot(sizes, day, drawn, False, scale, np.random.default_rng(shoot_seed)))

        return replace(plant, on_soil=on_soil)


def draw_individual(drawn: SoybeanSettings, rng: np.random.Generator) -> tuple[Shoot, Roots, Nodules]:
    """One plant's whole course, as the tables give it."""
    genotype = GENOTYPES[drawn.genotype]
    shoot = draw_shoot(genotype, drawn.variation, rng)
    roots = draw_roots(genotype, drawn.variation, rng)
    return shoot, roots, draw_nodules(genotype, roots, drawn.variation, rng)


def _height(sizes: ShootSizes) -> float:
    """About how far the shoot reaches, mm."""
    return float(sizes.internodes[:, 0].sum() + sizes.blades[:, 0].max())
