"""Moves lanes to and from arrays."""

import math
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numpy.typing import DTypeLike

from synthplants.renderers.raster.lanes.vector import COUNT, INT, INTEGERS, Lanes, convert, intrinsic, shuffle

_CACHE_LINE = 64


def aligned(shape: tuple[int, ...], dtype: DTypeLike) -> np.ndarray:
    """Zeros that start on a cache line, where lanes load fastest. For use outside kernels."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    room = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -room.ctypes.data % _CACHE_LINE
    return room[start : start + size].view(dtype).reshape(shape)


def _flat(array: Any) -> bool:
    return isinstance(array, types.Array) and array.layout == "C"


def _pointer(context: Any, builder: Any, kind: Any, array: Any, at: Any, length: int) -> Any:
    """To `length` elements from index `at`, as one vector."""
    parts = context.make_array(kind)(context, builder, array)
    if at.type.width < parts.nitems.type.width:
        at = builder.zext(at, parts.nitems.type)
    if context.enable_boundscheck:
        for end in (at, builder.add(at, at.type(length - 1))):
            cgutils.do_boundscheck(context, builder, end, parts.nitems)
    vector = ir.VectorType(context.get_data_type(kind.dtype), length)
    return builder.bitcast(builder.gep(parts.data, [at]), vector.as_pointer())


def _read(context: Any, builder: Any, kind: Any, array: Any, at: Any, length: int) -> Any:
    vector = ir.VectorType(context.get_data_type(kind.dtype), length)
    return builder.load(_pointer(context, builder, kind, array, at, length), align=1, typ=vector)


def _columns(context: Any, builder: Any, kind: Any, array: Any, starts: Any, length: int) -> list[Any]:
    rows = [_read(context, builder, kind, array, builder.extract_element(starts, INT(k)), length) for k in range(COUNT)]
    while len(rows) > length:
        rows = [shuffle(builder, a, b, range(2 * a.type.count)) for a, b in zip(rows[::2], rows[1::2], strict=True)]
    for _ in range(length.bit_length() - 1):  # parting even from odd places, this often, transposes
        pairs = list(zip(rows[::2], rows[1::2], strict=True))
        rows = [shuffle(builder, a, b, range(odd, 2 * COUNT, 2)) for odd in (0, 1) for a, b in pairs]
    return rows


def _steps(builder: Any, start: Any, step: int, count: int) -> list[Any]:
    return [builder.add(start, start.type(k * step)) for k in range(count)]


def _tuple_of_lanes(array: Any, place: Any, count: Any, emit: Any) -> Any:
    """The typing of a function of an array, a place in it and a constant count."""
    if _flat(array) and isinstance(count, types.IntegerLiteral):
        return types.UniTuple(Lanes(array.dtype), count.literal_value)(array, place, count), emit
    return None


@intrinsic(prefer_literal=True)
def scratch(typing: Any, dtype: Any, first: Any, second: Any = None, third: Any = None) -> Any:
    """An unfilled array with up to three constant sides, on the stack. It lasts until the kernel returns."""
    sides = [side for side in (first, second, third) if side is not None]
    if not all(isinstance(side, types.IntegerLiteral) for side in sides):
        return None
    shape, kind = [side.literal_value for side in sides], types.Array(dtype.dtype, len(sides), "C")

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        element = context.get_data_type(kind.dtype)
        with builder.goto_entry_block():
            room = builder.alloca(ir.ArrayType(element, math.prod(shape)))
        room.align, size = _CACHE_LINE, context.get_abi_sizeof(element)
        array = context.make_array(kind)(context, builder)
        context.populate_array(
            array,
            data=builder.bitcast(room, element.as_pointer()),
            shape=[context.get_constant(types.intp, side) for side in shape],
            strides=[context.get_constant(types.intp, size * math.prod(shape[k + 1 :])) for k in range(len(shape))],
            itemsize=size,
            meminfo=None,
        )
        return array._getvalue()

    return kind(dtype, first, second or types.Omitted(None), third or types.Omitted(None)), emit


@intrinsic
def load(typing: Any, array: Any, at: Any) -> Any:
    """Elements at to at + 15."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _read(context, builder, array, values[0], values[1], COUNT)

    return (Lanes(array.dtype)(array, types.intp), emit) if _flat(array) else None


@intrinsic(prefer_literal=True)
def load_first(typing: Any, array: Any, at: Any, length: Any) -> Any:
    """A constant number of elements, then zeros."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        row = _read(context, builder, array, values[0], values[1], length.literal_value)
        return shuffle(builder, row, row.type(None), (min(k, length.literal_value) for k in range(COUNT)))

    if _flat(array) and isinstance(length, types.IntegerLiteral):
        return Lanes(array.dtype)(array, types.intp, length), emit
    return None


@intrinsic(prefer_literal=True)
def load_rows(typing: Any, array: Any, at: Any, count: Any) -> Any:
    """A constant number of `load`s, one after another, as a tuple."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        starts = _steps(builder, values[1], COUNT, count.literal_value)
        rows = [_read(context, builder, array, values[0], start, COUNT) for start in starts]
        return context.make_tuple(builder, signature.return_type, rows)

    return _tuple_of_lanes(array, types.intp, count, emit)


@intrinsic(prefer_literal=True)
def spread(typing: Any, array: Any, at: Any, count: Any) -> Any:
    """A constant number of elements from `at`, each in all the lanes: `gather_rows` where every start is the same."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        starts = _steps(builder, values[1], 1, count.literal_value)
        elements = [_read(context, builder, array, values[0], start, 1) for start in starts]
        rows = [shuffle(builder, element, element, [0] * COUNT) for element in elements]
        return context.make_tuple(builder, signature.return_type, rows)

    return _tuple_of_lanes(array, types.intp, count, emit)


@intrinsic
def gather(typing: Any, array: Any, places: Any) -> Any:
    """The element at each lane's index."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return _columns(context, builder, array, values[0], values[1], 1)[0]

    return (Lanes(array.dtype)(array, INTEGERS), emit) if _flat(array) else None


@intrinsic(prefer_literal=True)
def gather_rows(typing: Any, array: Any, starts: Any, length: Any) -> Any:
    """`gather` at starts, starts + 1 and so on, for much less work. length: the constant 2, 4, 8 or 16."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        columns = _columns(context, builder, array, values[0], values[1], length.literal_value)
        return context.make_tuple(builder, signature.return_type, columns)

    return _tuple_of_lanes(array, INTEGERS, length, emit)


@intrinsic
def prefetch(typing: Any, array: Any, at: Any) -> Any:
    """Ask the CPU to fetch an element into its cache, without waiting for it."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        place = builder.bitcast(_pointer(context, builder, array, values[0], values[1], 1), cgutils.voidptr_t)
        shape = ir.FunctionType(ir.VoidType(), [place.type, INT, INT, INT])
        for_reading, in_every_cache, as_data = INT(0), INT(3), INT(1)
        function = cgutils.get_or_insert_function(builder.module, shape, "llvm.prefetch.p0")
        builder.call(function, [place, for_reading, in_every_cache, as_data])

    return (types.void(array, types.intp), emit) if _flat(array) else None


class _WholeStore(ir.instructions.StoreInstr):
    """A store that LLVM must leave as it is written."""

    def descr(self, text: list[str]) -> None:
        super().descr(text)
        text[-1] = text[-1].replace("store", "store volatile", 1)


@intrinsic
def store_where(typing: Any, array: Any, at: Any, mask: Any, value: Any) -> Any:
    """Replace those of elements at to at + 15 that the mask marks.

    It writes all sixteen. Given `store` and `where`, LLVM would use a masked store, which takes AMD's CPUs some forty
    cycles unless they have AVX-512.
    """

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        new = convert(context, builder, values[3], value, Lanes(array.dtype))
        blended = builder.select(values[2], new, _read(context, builder, array, values[0], values[1], COUNT))
        pointer = _pointer(context, builder, array, values[0], values[1], COUNT)
        builder.store(blended, pointer, align=1).__class__ = _WholeStore
        return context.get_dummy_value()

    return (types.void(array, types.intp, mask, value), emit) if _flat(array) and array.mutable else None


@intrinsic
def store(typing: Any, array: Any, at: Any, value: Any) -> Any:
    """Set elements at to at + 15 from lanes or one number, in the array's type."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        stored = convert(context, builder, values[2], value, Lanes(array.dtype))
        builder.store(stored, _pointer(context, builder, array, values[0], values[1], COUNT), align=1)

    return (types.void(array, types.intp, value), emit) if _flat(array) and array.mutable else None


@intrinsic
def store_rows(typing: Any, array: Any, at: Any, rows: Any) -> Any:
    """`store` each of a tuple of lanes of the array's type, one after another."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        starts = _steps(builder, values[1], COUNT, len(rows))
        for start, row in zip(starts, cgutils.unpack_tuple(builder, values[2]), strict=True):
            builder.store(row, _pointer(context, builder, array, values[0], start, COUNT), align=1)

    fits = _flat(array) and array.mutable and isinstance(rows, types.UniTuple) and rows.dtype == Lanes(array.dtype)
    return (types.void(array, types.intp, rows), emit) if fits else None


@intrinsic
def load_square(typing: Any, array: Any, at: Any, stride: Any) -> Any:
    """`load` from four rows of four, `stride` elements apart."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        starts = (builder.add(values[1], builder.mul(values[2], values[2].type(row))) for row in range(4))
        a, b, c, d = (_read(context, builder, array, values[0], start, 4) for start in starts)
        return shuffle(builder, shuffle(builder, a, b, range(8)), shuffle(builder, c, d, range(8)), range(COUNT))

    return (Lanes(array.dtype)(array, types.intp, types.intp), emit) if _flat(array) else None


@intrinsic
def store_square(typing: Any, array: Any, at: Any, stride: Any, value: Any) -> Any:
    """`store` as four rows of four, `stride` elements apart."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> None:
        stored, start = convert(context, builder, values[3], value, Lanes(array.dtype)), values[1]
        for first in range(0, COUNT, 4):
            row = shuffle(builder, stored, stored, range(first, first + 4))
            builder.store(row, _pointer(context, builder, array, values[0], start, 4), align=1)
            start = builder.add(start, values[2])

    return (types.void(array, types.intp, types.intp, value), emit) if _flat(array) and array.mutable else None
