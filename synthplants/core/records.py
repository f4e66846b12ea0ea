"""Tables whose rows a kernel reads and writes by name, as `leaves[i].width_mm`.

A dataclass declares the columns, and stands for one row in annotations. Outside kernels, `leaves["width_mm"]` gives
a whole column.
"""

from dataclasses import fields
from functools import cache
from operator import attrgetter
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

Triple: TypeAlias = list[float]  # a column of points, directions or colours


@cache
def row_type(declared: type) -> np.dtype:
    """Every column is float64; whole numbers and flags too. Fields that are not numbers are left out."""
    numbers = [(item.name, np.float64) for item in fields(declared) if item.type in (float, int, bool)]
    return np.dtype(
        numbers + [(item.name, np.float64, 3) for item in fields(declared) if item.type == Triple], align=True
    )


def blank_rows(declared: type, count: int) -> np.ndarray:
    """(count,) rows of zeros."""
    kind = row_type(declared)
    return np.ndarray(count, kind, np.zeros(count * kind.itemsize, np.uint8))  # ten times quicker than by `np.zeros`


def copied_rows(rows: np.ndarray) -> np.ndarray:
    """`rows.copy()`, which is slow because it copies field by field."""
    return np.ndarray(len(rows), rows.dtype, bytearray(rows.tobytes()))


def filled_rows(declared: type, count: int, **columns: ArrayLike) -> np.ndarray:
    """(count,) rows with these columns, each one value for all or one for each."""
    rows = blank_rows(declared, count)
    for name, values in columns.items():
        rows[name] = values
    return rows


def as_one_row(values: object, *properties: str) -> np.ndarray:
    """(1,): a dataclass's numbers, and those of these properties. A kernel takes this quicker than the bare row."""
    declared: Any = type(values)
    kind, read = _reader(declared, properties)
    return np.ndarray(1, kind, np.array(read(values), np.float64))


@cache
def _reader(declared: type, properties: tuple[str, ...]) -> tuple[np.dtype, Any]:
    names = (*(row_type(declared).names or ()), *properties)
    return np.dtype([(name, np.float64) for name in names], align=True), attrgetter(*names)
