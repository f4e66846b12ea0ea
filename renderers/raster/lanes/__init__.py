"""Sixteen numbers at a time inside Numba kernels, as LLVM vectors. LLVM fits them to any CPU.

Lanes hold float32, float64, int32 or booleans, and take Python's operators. A plain number beside
them takes their type, so float64 cannot creep in. Arrays are C-contiguous and indexed as if flat;
NUMBA_BOUNDSCHECK=1 checks those indices too.
"""

from typing import Any, TypeAlias

from synthplants.renderers.raster.lanes.arithmetic import (
    bits,
    f32,
    f64,
    first_set,
    floor,
    greater,
    i32,
    lesser,
    ramp,
    raw,
    sqrt,
    where,
)
from synthplants.renderers.raster.lanes.memory import (
    aligned,
    gather,
    gather_rows,
    load,
    load_first,
    load_rows,
    load_square,
    prefetch,
    scratch,
    spread,
    store,
    store_rows,
    store_square,
    store_where,
)
from synthplants.renderers.raster.lanes.vector import COUNT

Vector: TypeAlias = Any  # for annotations

__all__ = [
    "COUNT",
    "Vector",
    "aligned",
    "bits",
    "f32",
    "f64",
    "first_set",
    "floor",
    "gather",
    "gather_rows",
    "greater",
    "i32",
    "lesser",
    "load",
    "load_first",
    "load_rows",
    "load_square",
    "prefetch",
    "ramp",
    "raw",
    "scratch",
    "spread",
    "sqrt",
    "store",
    "store_rows",
    "store_square",
    "store_where",
    "where",
]
