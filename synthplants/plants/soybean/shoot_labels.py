"""The organ tables of the shoot. Leaves have ids 1 to 6 and internodes 7 to 10."""

import numpy as np

from synthplants.core.plant import Organs
from synthplants.plants.soybean.shoot import COTYLEDON, LEAF_OF_BLADE, MAIN_BLADE, PHYTOMER, ShootSizes

INTERNODE_IDS = np.arange(7, 11)
_LEAF_CODES = np.array(["C1", "C2", "U1", "U2", "T1", "T2"])
_LEAST_BLADE_MM = 1.0  # a smaller one is still part of the bud


def present_blades(sizes: ShootSizes) -> np.ndarray:
    """bool (10,). A side leaflet is never there without its terminal one."""
    large = sizes.blades[:, 0] >= _LEAST_BLADE_MM
    return large & large[MAIN_BLADE][LEAF_OF_BLADE]


def leaf_organs(
    sizes: ShootSizes, base: np.ndarray, blade_base: np.ndarray, tip: np.ndarray, area: np.ndarray
) -> Organs:
    """Three points (6, 3) and the blades' area (6,) of every leaf, present or not."""
    present = present_blades(sizes)
    k = np.flatnonzero(present[MAIN_BLADE])
    main, trifoliate = MAIN_BLADE[k], PHYTOMER[k] > 1
    fields = {
        "cotyledon": COTYLEDON[k],
        "phytomer": PHYTOMER[k] + 1,
        "length_mm": sizes.petioles[k, 0] + sizes.petiolules[main, 0] + sizes.blades[main, 0],
        "petiole_length_mm": sizes.petioles[k, 0],
        "petiole_diameter_mm": sizes.petioles[k, 1],
        "blade_length_mm": sizes.blades[main, 0],
        "blade_width_mm": sizes.blades[main, 1],
        "blade_area_mm2": area[k],
    }
    for number in (1, 2, 3):
        blade = main + number - 1
        values = np.hstack([sizes.blades[blade], sizes.petiolules[blade]])
        values[~(trifoliate & present[blade])] = np.nan
        for name, column in zip(("length", "width", "petiolule_length", "petiolule_diameter"), values.T, strict=True):
            fields[f"leaflet{number}_{name}_mm"] = column
    # A leaf can be out before its own internode has any length.
    parent = INTERNODE_IDS[np.minimum(PHYTOMER[k], np.count_nonzero(sizes.internodes[:, 0]) - 1)]
    return Organs("leaf", k + 1, parent, base[k], tip[k], _LEAF_CODES[k].tolist(), fields, blade_base[k])


def internode_organs(sizes: ShootSizes, paths: np.ndarray) -> Organs:
    """paths: (4, K, 3), the centre line of every internode."""
    k = np.flatnonzero(sizes.internodes[:, 0])
    fields = {"phytomer": k + 1, "length_mm": sizes.internodes[k, 0], "diameter_mm": sizes.internodes[k, 1]}
    ids, codes = INTERNODE_IDS[k], [f"I{number + 1}" for number in k]
    return Organs("internode", ids, np.where(k, ids - 1, 0), paths[k, 0], paths[k, -1], codes, fields)
