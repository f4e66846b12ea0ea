"""A species' own ageing as labels, and the shares of each leaf's blade that are in each state."""

from dataclasses import replace

import numpy as np

from synthplants.core.plant import Organs, Plant
from synthplants.plants.health import states
from synthplants.plants.health.tiles import Tiles
from synthplants.runtime.jit import kernel

# A leaf with one of these fields is in that state beyond the given share of each blade's length.
_AGEING_FIELDS = {"yellow_from": states.YELLOWED, "dead_from": states.DEAD}
_SHARE_FIELDS = {"lesion_share": states.LESION, "yellowed_share": states.YELLOWED, "dead_share": states.DEAD}
_V_OF_BASE = 0.02  # see `organs.blades`
_V_OF_TIP = 0.98


def has_aged(plant: Plant) -> bool:
    return any(
        (np.asarray(group.fields[name], float) < 1).any()
        for group in plant.organs
        for name in _AGEING_FIELDS
        if name in group.fields
    )


def own_ageing(plant: Plant, tiles: Tiles) -> np.ndarray:
    """uint8 (texels,): the state in which the species itself left each texel."""
    labels = np.full(tiles.texel_count, states.HEALTHY, np.uint8)
    if not has_aged(plant):
        return labels
    layout = tiles.layout()
    for name, state in _AGEING_FIELDS.items():
        front_of_id = np.ones(max(plant.highest_id(), tiles.organ.max()) + 1)
        for group in plant.organs:
            if name in group.fields:
                front_of_id[group.ids] = group.fields[name]
        fronts = front_of_id[tiles.organ]
        for number in np.flatnonzero(fronts < 1).tolist():
            start, rows, columns = layout[number]
            v = _V_OF_BASE + (_V_OF_TIP - _V_OF_BASE) * fronts[number] if fronts[number] > 0 else 0
            labels[start + round(v * rows) * columns : start + rows * columns] = state
    return labels


@kernel
def areas_by_state(labels: np.ndarray, areas: np.ndarray, table: np.ndarray) -> np.ndarray:
    """(n, STATE_COUNT): each tile's area in each state, mm2."""
    sums = np.zeros((len(table), states.STATE_COUNT))
    for number in range(len(table)):
        tile = table[number]
        healthy = lesion = yellowed = dead = 0.0
        for texel in range(np.uint64(tile.start), np.uint64(tile.start + tile.rows * tile.columns)):
            label, area = labels[texel], areas[texel]
            healthy += area if label == states.HEALTHY else 0
            lesion += area if label == states.LESION else 0
            yellowed += area if label == states.YELLOWED else 0
            dead += area if label == states.DEAD else 0
        sums[number, states.HEALTHY], sums[number, states.LESION] = healthy, lesion
        sums[number, states.YELLOWED], sums[number, states.DEAD] = yellowed, dead
    return sums


def with_shares(plant: Plant, organ: np.ndarray, by_state: np.ndarray, severity: float) -> Plant:
    """organ (n,): each tile's id. by_state: from `areas_by_state`. A leaf that has no blade has shares of 0."""
    sums = np.zeros((max(plant.highest_id(), organ.max(initial=0)) + 1, states.STATE_COUNT))
    np.add.at(sums, organ, by_state)
    wholes = sums.sum(axis=1, keepdims=True)
    shares = sums / np.maximum(wholes, 1e-30)

    def measured(group: Organs) -> Organs:
        if group.kind != "leaf" and not wholes[group.ids].any():
            return group
        own = shares[group.ids]
        return replace(group, fields={**group.fields, **{name: own[:, k] for name, k in _SHARE_FIELDS.items()}})

    traits = {**plant.traits, "severity": round(severity, 4)}
    return replace(plant, organs=tuple(map(measured, plant.organs)), traits=traits)
