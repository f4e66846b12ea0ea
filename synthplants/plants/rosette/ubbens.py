"""The Arabidopsis model of Ubbens, Cieslak, Prusinkiewicz and Stavness (2018).

Its constants are the paper's. Its four hand-drawn functions were not published, and as printed it
has no plastochron: those are ours (see docs/rosette.md).
"""

from dataclasses import dataclass
from functools import partial

import numpy as np

from synthplants.config.drawing import draw, draw_each, scatter
from synthplants.config.settings import choice, number
from synthplants.core.material import Material
from synthplants.core.mesh import merge, rotation_z
from synthplants.core.parts import Part
from synthplants.core.plant import Plant, SpeciesFacts
from synthplants.organs import blade_tips, blades, tubes
from synthplants.organs.pose import pose_leaves
from synthplants.plants.measures import MEASURING_GRID, leaf_traits, measure_blades
from synthplants.plants.rosette.development import spiral
from synthplants.plants.rosette.leaves import blade_grid, leaf_organs

_PETIOLE_OVER_BLADE = 0.65
_DROOP = np.radians(15)  # over the petiole, and again over the blade
_GREEN = (0.3, 0.55, 0.16)
# Blade length by rank, over the longest: the Col-0 measurements in docs/rosette.md.
_FINAL_LENGTH = np.array([6.4, 6.2, 10.0, 10.8, 14.4, 18.0, 20.0, 20.7, 21.8]) / 21.8


@dataclass(frozen=True)
class _LeafScatter:
    rank: np.ndarray = scatter(0.05, "Factor on the rank at which a leaf's final length is read", mean=1)
    length: np.ndarray = scatter(0.01, "Factor on that length", mean=1)


_LEAF_SCATTER = _LeafScatter()


@dataclass(frozen=True)
class UbbensRosette:
    DEFAULTS = "plant/rosette_ubbens"
    species_names = ("arabidopsis",)
    FACTS = SpeciesFacts(age_setting="leaf_count", kinds=("leaf",), form="rosette")

    leaf_count: int = number(1, 64, "Leaves; this model has no cotyledons", integer=True)
    divergence: float = number(0, 180, "Mean degrees between successive leaves")
    divergence_sd: float = number(0, 45, "Its standard deviation, degrees")
    handedness: str = choice(("left", "right"), "Seen from above, a right spiral turns anticlockwise")
    tilt_sd: float = number(0, 30, "Standard deviation of the whole rosette's tilt, degrees")
    largest_leaf_mm: float = number(1, 500, "Final length of the longest blades")

    def grow(self, rng: np.random.Generator, detail: float, progress: float) -> Plant:
        drawn = draw(self, rng)
        azimuth = (
            spiral(drawn.leaf_count, drawn.divergence, drawn.divergence_sd, rng).cumsum() + 2 * np.pi * rng.random()
        )
        azimuth *= 1 if drawn.handedness == "right" else -1
        age = progress * (drawn.leaf_count - rng.random())  # plastochrons
        count = max(int(np.ceil(age)), 1)
        node, azimuth = np.arange(count), azimuth[:count]
        own = draw_each(_LEAF_SCATTER, rng, drawn.leaf_count, count)

        final = np.interp(node / own.rank, np.arange(len(_FINAL_LENGTH)), _FINAL_LENGTH)
        grown = 1 / (1 + np.exp(-0.6 * (age - node - 3)))
        blade = drawn.largest_leaf_mm * own.length * final * grown
        petiole, width = _PETIOLE_OVER_BLADE * blade, 0.62 * blade
        pitch = np.radians(20 + 25 * np.minimum(node / 19, 1))
        start = np.outer(node + 1, (0, 0, 0.004 * drawn.largest_leaf_mm))
        pose = pose_leaves(start, azimuth, pitch, petiole, sag=_DROOP, blade_pitch=pitch - _DROOP, points=4)
        paths = pose.petioles
        rows, columns = blade_grid(blade, petiole, detail)
        ids = node + 1
        # A turn about the vertical, with the axes exchanged, is a tilt about x.
        tilt = np.roll(rotation_z(np.radians(drawn.tilt_sd) * rng.standard_normal()), 1, axis=(0, 1))
        blades_on_grid = partial(
            blades,
            pose.blade_base,
            pose.direction,
            pose.up,
            blade,
            width,
            organ=ids,
            part=Part.BLADE,
            color=_GREEN,
            widest=0.55,
            base_taper=0.9,
            neck=0.12 * width,
            droop=_DROOP,
            fold=0.15,
            curl=0.5,
            material=Material(translucency=0.3),  # the paper's leaves are plain
        )
        laminas = blades_on_grid(rows=rows, columns=columns)
        measured = blades_on_grid(rows=MEASURING_GRID[0], columns=MEASURING_GRID[1]).transformed(tilt)
        areas, top = measure_blades(measured.vertices)
        stalks = tubes(paths, 0.06 * width[:, None], organ=ids, part=Part.PETIOLE, color=_GREEN, flatten=0.4, sides=4)
        tips = blade_tips(laminas, rows, columns)
        organs = leaf_organs(ids, paths, tips, azimuth, pitch, petiole, blade, width, blade_area_mm2=areas)
        traits = {
            "species": "arabidopsis",
            "age_plastochrons": round(age, 4),
            "handedness": drawn.handedness,
            **leaf_traits(areas, max(top, (paths @ tilt[2]).max())),
        }
        return Plant(merge([laminas, stalks]), (organs,), traits).moved(tilt)
