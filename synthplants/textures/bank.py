"""Keeps textures on disk beside the compiled kernels: making them would cost every process seconds."""

import re
import zipfile
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache, lru_cache, wraps
from pathlib import Path
from typing import Any

import numpy as np
import PIL

from synthplants.core.material import Texture
from synthplants.runtime.files import replacing
from synthplants.runtime.jit import cache_folder

_PACKAGE = Path(__file__).parent.parent
_OUR_IMPORT = re.compile(r"from (synthplants\.(?:textures\.\w+|imaging\.colors|core\.material)) import")
_KEPT_IN_MEMORY = 192  # of each function's textures; the rest are read from disk again


def banked(make: Callable[..., Texture]) -> Callable[..., Texture]:
    """For a pure function in this folder, of a few names and numbers. The same arguments give the same object."""

    @lru_cache(maxsize=_KEPT_IN_MEMORY)
    @wraps(make)
    def texture(*arguments: Any, **named: Any) -> Texture:
        folder = _folder()
        if folder is None:
            return make(*arguments, **named)
        words = [make.__name__, *map(str, arguments), *(f"{key}={value}" for key, value in named.items())]
        path = folder / f"{'-'.join(words)}.npz"
        maker = _maker(make.__code__.co_filename)
        # A file that is missing, damaged (zip has a checksum) or from other code is made again.
        with suppress(Exception), open(path, "rb") as file:
            return Texture(np.load(file, allow_pickle=False)[maker])
        made = make(*arguments, **named)
        _store(path, maker, made.pixels)
        return made

    return texture


def is_whole_texture_file(path: Path) -> bool:
    """Whether a stored texture (.npz) matches its checksum. Raises OSError if it cannot be opened."""
    with open(path, "rb") as file:
        try:
            return zipfile.ZipFile(file).testzip() is None
        except Exception:  # a damaged archive can raise nearly anything
            return False


@cache
def _folder() -> Path | None:
    return cache_folder(banked)


@cache
def _maker(file: str) -> str:
    """Names all that the pixels of a file's textures depend on: its source, what it imports, and two libraries."""
    sources = [Path(file)]
    for source in sources:  # the list grows while it is read
        modules = _OUR_IMPORT.findall(source.read_text(encoding="utf-8"))
        paths = [_PACKAGE.joinpath(*module.split(".")[1:]).with_suffix(".py") for module in modules]
        sources += [path for path in dict.fromkeys(paths) if path not in sources and path.is_file()]
    return f"{sum(zlib.crc32(source.read_bytes()) for source in sources):x}-{np.__version__}-{PIL.__version__}"


def _store(path: Path, maker: str, pixels: np.ndarray) -> None:
    arrays: dict[str, Any] = {maker: pixels}
    with suppress(OSError), replacing(path, durable=False) as draft:
        np.savez(draft, **arrays)
