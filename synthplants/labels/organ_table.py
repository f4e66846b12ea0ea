"""The table of a sample's organs, in plain JSON values."""

import math
from collections.abc import Mapping
from operator import itemgetter
from typing import Any

import numpy as np

from synthplants.core.plant import Organs, Plant
from synthplants.labels.sample import Organ
from synthplants.runtime.heap import collector_paused

_DECIMALS = 4


def describe_organs(
    plant: Plant, measured: np.ndarray, keypoints: np.ndarray | None, extra: Mapping[int, Mapping[str, Any]]
) -> list[Organ]:
    """By id. measured: from `measure_mask`. keypoints: (N, 2, 3), in the plant's order. extra: further keys by id."""
    with collector_paused():  # a tree's table is tens of thousands of lists
        organs: list[Organ] = []
        for group in plant.organs:
            if len(group.ids):
                own = None if keypoints is None else keypoints[len(organs) : len(organs) + len(group.ids)]
                organs += _describe_group(group, measured, own)
        if extra:
            for organ in organs:
                organ.update(extra.get(organ["id"], ()))
        organs.sort(key=itemgetter("id"))
        return organs


def _describe_group(group: Organs, measured: np.ndarray, keypoints: np.ndarray | None) -> list[Organ]:
    extents = measured.take(group.ids, axis=0).tolist()
    fields, gappy = _plain_fields(group.fields)
    columns = {
        "id": group.ids.tolist(),
        "kind": [group.kind] * len(extents),
        "parent": [parent or None for parent in group.parent.tolist()],
        "code": group.code_list(),
        "area": [extent[0] for extent in extents],
        "bbox": [[x, y, right - x + 1, bottom - y + 1] if area else None for area, x, y, right, bottom in extents],
        **fields,
    }
    if keypoints is not None:
        columns["keypoints"] = keypoints.tolist()
    blank = dict.fromkeys(columns)  # a copy of it has room for every key, so filling it is quick
    organs = [Organ(blank) for _ in extents]
    for name, column in columns.items():
        for organ, value in zip(organs, column, strict=True):
            organ[name] = value
    for name in gappy:
        for organ, value in zip(organs, fields[name], strict=True):
            if value is None or value != value:
                del organ[name]
    return organs


def _plain_fields(fields: Mapping[str, Any]) -> tuple[dict[str, list[Any]], list[str]]:
    """Each column as a list, and the names of those that may hold None or NaN."""
    plain: dict[str, list[Any]] = {name: [] for name in fields}  # in their order
    measures, gappy = [], []
    for name, column in fields.items():
        if not isinstance(column, np.ndarray) or column.dtype.kind == "O":
            plain[name] = list(column)
            gappy.append(name)
        elif column.dtype.kind != "f":
            plain[name] = column.tolist()
        elif column.ndim > 1:
            plain[name] = column.astype(np.float64).round(_DECIMALS).tolist()
        else:
            measures.append(name)
    if measures:
        table = np.array([fields[name] for name in measures], np.float64).round(_DECIMALS)
        plain.update(zip(measures, table.tolist(), strict=True))
        gappy += [name for name in measures if math.isnan(sum(plain[name]))]
    return plain, gappy
