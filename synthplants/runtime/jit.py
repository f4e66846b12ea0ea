"""The one way this package compiles with Numba."""

import gc
import hashlib
import io
import logging
import multiprocessing
import pickle
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from types import ModuleType
from typing import Any

import numba
from numba import extending, types
from numba.core import caching, event

from synthplants.runtime.files import replacing

# Everything but the flags that assume finite numbers: kernels must see NaN and infinity to reject them.
_FAST = {"contract", "reassoc", "arcp", "nsz", "afn"}
_NOTICE = "synthplants: compiling for this machine, which takes up to a minute. "
_KEPT = "Later runs start at once."
_CHECKSUM_MARK = b"synthplants crc32"  # ends a file of the cache, followed by four bytes
_NOT_KEPT = "No folder can keep the result, so every run does this: set NUMBA_CACHE_DIR to one that can."


def kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile on first use, for one thread, and keep the result on disk."""
    return _compile(function, fastmath=_FAST)


def in_place_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A kernel that makes no array, and only fills those it is given. It is quicker to compile and to call."""
    return _compile(function, fastmath=_FAST, _nrt=False)


def exact_kernel(function: Callable[..., Any]) -> Callable[..., Any]:
    """A kernel whose arithmetic is not reordered."""
    return _compile(function)


def subroutine(function: Callable[..., Any]) -> Callable[..., Any]:
    """A helper that kernels call in several places. It makes no array, and Python cannot call it."""
    options: Any = {"_nrt": False, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(error_model="numpy", fastmath=_FAST, **options)(function)


def inlined(function: Callable[..., Any]) -> Callable[..., Any]:
    """A helper of kernels. Keep it in their file, or reach it through its module (`tiles.start`)."""
    return numba.njit(inline="always", error_model="numpy")(function)


def _chooser(sign: str) -> Any:
    @extending.intrinsic
    def choose(typing: Any, first: Any, second: Any) -> Any:
        def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
            compare = builder.fcmp_ordered if isinstance(kind, types.Float) else builder.icmp_signed
            return builder.select(compare(sign, *values), *values)

        kind = typing.unify_types(first, second)
        return (
            (kind(kind, kind), emit)
            if isinstance(kind, types.Float | types.Integer) and kind not in types.unsigned_domain
            else None
        )

    return choose


# `min` and `max` of two numbers in a kernel, as one instruction: they compile and run quicker than the built-ins.
# They give their second argument where either is NaN.
least, most = _chooser("<"), _chooser(">")


def cache_folder(function: Callable[..., Any]) -> Path | None:
    """Where Numba keeps the kernels of a function's file; None if it can write nowhere."""
    try:
        return Path(str(numba.njit(cache=True)(function).stats.cache_path))
    except (RuntimeError, AttributeError):  # the latter when compiling is switched off
        return None


def is_whole_kernel_file(path: Path) -> bool:
    """Whether an index (.nbi) or data file (.nbc) of the cache is as it was written. Raises OSError."""
    data = path.read_bytes()
    pickled, mark, checksum = data.rpartition(_CHECKSUM_MARK)
    if not mark:  # cut short, or written by Numba's own code
        return data.endswith(pickle.STOP)
    return checksum == zlib.crc32(pickled).to_bytes(4)


def _compile(function: Callable[..., Any], **options: Any) -> Callable[..., Any]:
    # Numba's cache watches only a kernel's own file. The name carries the modules of ours that the file imports whole.
    modules = [value for value in function.__globals__.values() if isinstance(value, ModuleType)]
    if shared := [_checksum(module) for module in modules if module.__name__.startswith("synthplants.")]:
        function.__qualname__ += f"_{sum(shared):x}"
    options.update(error_model="numpy", no_cfunc_wrapper=True)
    try:
        compiled = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither the install nor the user's cache folder can be written
        return numba.njit(**options)(function)
    if not numba.config.DISABLE_JIT:  # type: ignore[attr-defined]
        compiled._cache._cache_file.__class__ = _SharedCacheFiles
    return compiled


class _SharedCacheFiles(caching.IndexDataCacheFile):
    """A kernel's files, which machines with different CPUs may fill at once.

    Numba gives each version of a kernel the first free number. Two machines can take the same one, and then one
    runs the other's instructions. Here a file is named for its CPU and signature, and is written before the index
    lists it, so a race costs at most compiling again.

    So does a file that a power cut or a full disk has damaged. Each file ends in a checksum, which unpickling ignores,
    since damaged machine code may unpickle well and then crash the process.
    """

    def load(self, key: Any) -> Any:
        with suppress(Exception):  # a damaged pickle can raise nearly anything
            name = self._load_index().get(key)
            if name is not None and is_whole_kernel_file(Path(self._data_path(name))):
                return self._load_data(name)
        return None

    def save(self, key: Any, data: Any) -> None:
        digest = hashlib.sha256(repr((key, self._version)).encode()).digest()
        name = self._data_name(int.from_bytes(digest[:6]))
        with suppress(OSError):  # the kernel runs all the same, and the next process compiles it again
            self._save_data(name, data)
            self._save_index({**self._load_index(), key: name})

    def _load_index(self) -> dict[Any, str]:
        with suppress(Exception):
            if is_whole_kernel_file(Path(self._index_path)):
                return super()._load_index()
        return {}

    @contextmanager
    def _open_for_write(self, filepath: str) -> Iterator[io.BytesIO]:
        pickled = io.BytesIO()
        yield pickled
        data = pickled.getvalue()
        with replacing(Path(filepath), durable=False) as draft:
            draft.write_bytes(data + _CHECKSUM_MARK + zlib.crc32(data).to_bytes(4))


class _Notice(event.Listener):
    """Says once why the first run is slow. Numba tells it of real compiling only, not of loading from disk."""

    said = False

    def on_start(self, event: Any) -> None:
        compiled = event.data["dispatcher"]
        # A DataLoader compiles only in its workers, so the first of those speaks for them all.
        speaks = multiprocessing.parent_process() is None or multiprocessing.current_process().name.endswith("-1")
        if _is_ours(event) and speaks and not self.said:
            self.said = True
            logging.getLogger("synthplants").warning(_NOTICE + (_KEPT if compiled.stats.cache_path else _NOT_KEPT))

    def on_end(self, event: Any) -> None:
        pass


class _CollectorPause(event.Listener):
    """Compiling makes millions of objects, and a tenth of its time would go on searching them for cycles."""

    paused_for: Any = None

    def on_start(self, event: Any) -> None:
        if _is_ours(event) and gc.isenabled():
            self.paused_for = event.data["dispatcher"]
            gc.disable()

    def on_end(self, event: Any) -> None:
        if event.data["dispatcher"] is self.paused_for:
            self.paused_for = None
            gc.enable()


def _is_ours(event: Any) -> bool:
    return str(event.data["dispatcher"].py_func.__module__).startswith("synthplants.")


event.register("numba:compile", _Notice())
event.register("numba:compile", _CollectorPause())


@cache
def _checksum(module: ModuleType) -> int:
    path = Path(module.__file__ or "")
    files = path.parent.glob("*.py") if path.stem == "__init__" else [path]
    return sum(zlib.crc32(file.read_bytes()) for file in files if file.is_file())
