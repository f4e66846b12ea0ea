"""The organ table: codes, parents and measures."""

from collections.abc import Callable
from typing import Any

import numpy as np

from synthplants.core.plant import Organs
from synthplants.plants.medicago.codes import Code
from synthplants.plants.medicago.development import Metamers, flower_stage, leaf_stage
from synthplants.plants.medicago.flowers import POD_FROM, Flowers
from synthplants.plants.medicago.foliage import Foliage
from synthplants.plants.medicago.shoots import Shoots


def list_organs(metamers: Metamers, shoots: Shoots, foliage: Foliage, flowers: Flowers) -> tuple[Organs, ...]:
    """Leaves, internodes, flowers and pods. An internode is the parent of all that its node bears."""
    layout, rows, bearers = metamers.layout, metamers.rows, metamers.internode_ids
    number, stage = layout.metamer[rows], leaf_stage(metamers.grown)
    fields: dict[str, Any] = {
        "metamer": number,
        "stage": stage,
        "cotyledon": metamers.node == 0,
        "leaflets": foliage.leaflets,
        "petiole_length_mm": metamers.petiole_mm,
        "blade_length_mm": metamers.leaflet_mm,
        "blade_width_mm": foliage.width_mm,
        "blade_area_mm2": foliage.area_mm2,
        "azimuth_deg": np.degrees(foliage.azimuth) % 360,
    }
    codes = _codes(metamers, np.arange(len(rows)), False, stage)
    groups = [Organs("leaf", metamers.leaf_ids, bearers, shoots.nodes, foliage.tip, codes, fields, foliage.blade_base)]

    at = np.flatnonzero(rows != 1)
    below = layout.parent[rows[at]]
    fields = {"metamer": number[at], "length_mm": metamers.internode_mm[at]}
    parent = np.where(below < 0, 0, bearers[0] + below)
    codes = _codes(metamers, at, False, None)
    groups.append(Organs("internode", bearers[at], parent, shoots.paths[at, 0], shoots.nodes[at], codes, fields))

    is_pod = metamers.bloom[flowers.at] > POD_FROM
    for kind, chosen in (("flower", ~is_pod), ("pod", is_pod)):
        at = flowers.at[chosen]
        stage = flower_stage(metamers.bloom[at])
        fields = {"metamer": number[at], "stage": stage, "length_mm": flowers.length_mm[chosen]}
        codes = _codes(metamers, at, True, stage)
        groups.append(
            Organs(kind, metamers.flower_ids[at], bearers[at], shoots.nodes[at], flowers.tip[chosen], codes, fields)
        )
    return tuple(groups)


def _codes(metamers: Metamers, at: np.ndarray, flower: bool, stage: np.ndarray | None) -> Callable[[], list[str]]:
    def codes() -> list[str]:
        stages = [None] * len(at) if stage is None else stage.tolist()
        places = zip(metamers.axis[at].tolist(), metamers.node[at].tolist(), stages, strict=True)
        return [str(Code(axis or node, node if axis else 0, flower, own)) for axis, node, own in places]

    return codes
