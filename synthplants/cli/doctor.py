"""`synthplants doctor`: tries each part of the installation and names what is missing."""

import os
import platform
import sys
import textwrap
from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from importlib import import_module, metadata
from pathlib import Path
from tempfile import TemporaryDirectory

import synthplants
from synthplants.cli.options import command_parser
from synthplants.errors import SynthplantsError
from synthplants.runtime.files import is_draft

_LIBRARIES = (
    "numpy",
    "numba",
    "llvmlite",
    "hydra-core",
    "filelock",
    "pillow",
    "pyyaml",
    "rich",
    "trimesh",
    "pyrender2",
    "pyopengl",
)
_DETAILS = "The exit status is 1 if the default renderer cannot work. Optional parts that are missing leave it 0."


class _Mended(Exception):
    """A check found a fault, and has put it right."""


def main(argv: Sequence[str]) -> int:
    command_parser("doctor", "doctor", _DETAILS).parse_args(argv)
    checks: list[tuple[str, Callable[[], str], bool]] = [
        ("synthplants", _versions, False),
        ("libraries", _libraries, False),
        ("cache files", _cache_files, False),  # before anything is drawn, which would mend some of them unseen
        ("raster", partial(_renderer, "raster"), True),
        ("Numba cache", _numba_cache, False),
        ("file locks", _locks, False),
        ("pyrender", partial(_renderer, "pyrender"), False),
        ("HEIC", _heic, False),
        ("torch", _torch, False),
        ("dask", _dask, False),
    ]
    status = 0
    for name, check, required in checks:
        try:
            verdict, text = "ok", check()
        except _Mended as mended:
            verdict, text = "mended", str(mended)
        except Exception as error:  # whatever is broken, the remaining checks still run
            verdict = "FAILED" if required else "missing"
            text = str(error) if isinstance(error, SynthplantsError) else f"{type(error).__name__}: {error}"
            status |= required
        print(f"{verdict:<8}{name:<13}{textwrap.indent(text, ' ' * 21).lstrip()}", flush=True)
    return status


def _versions() -> str:
    return f"{synthplants.__version__} on Python {platform.python_version()}, {sys.platform} {platform.machine()}"


def _libraries() -> str:
    found, absent = [], []
    for name in _LIBRARIES:
        try:
            found.append(f"{name} {metadata.version(name)}")
        except metadata.PackageNotFoundError:
            absent.append(name)
    if absent:
        raise SynthplantsError(f"{', '.join(found)}\nInstall the rest: pip install {' '.join(absent)}")
    return ", ".join(found)


def _renderer(name: str) -> str:
    sample = synthplants.Pipeline([f"renderer={name}", "size=64"]).sample(0)
    if not sample.instances.any() or not sample.image.any():
        raise SynthplantsError("It drew an empty picture.")
    drawn = f"drew a rosette with {sample.visible_leaf_count} leaves in view"
    if name == "pyrender":
        from synthplants.renderers.opengl import PyrenderRenderer

        return f"{drawn} ({PyrenderRenderer().describe()})"
    return drawn


def _numba_cache() -> str:
    from synthplants.labels.counts import measure_mask

    stats = getattr(measure_mask, "stats", None)
    if stats is None:
        raise SynthplantsError("Compiling is switched off, which is very slow. Unset NUMBA_DISABLE_JIT.")
    if stats.cache_path is None:
        raise SynthplantsError("No folder can be written, so every run compiles. Set NUMBA_CACHE_DIR to one that can.")
    return (
        f"{stats.cache_path} ({'warm' if stats.cache_hits else 'filled just now' if stats.cache_misses else 'unused'})"
    )


def _cache_files() -> str:
    from synthplants.runtime.jit import is_whole_kernel_file
    from synthplants.textures.bank import is_whole_texture_file

    is_whole = {".nbi": is_whole_kernel_file, ".nbc": is_whole_kernel_file, ".npz": is_whole_texture_file}
    files = [file for folder in _cache_folders() for file in sorted(folder.iterdir()) if file.suffix in is_whole]
    files = [file for file in files if not is_draft(file)]  # another process may be writing those
    damaged = [file for file in files if not is_whole[file.suffix](file)]
    if not damaged:
        return f"none of {len(files)} stored kernels and textures is damaged"
    for file in damaged:
        file.unlink(missing_ok=True)
    raise _Mended(
        f"Damaged files were removed ({len(damaged)}), such as {damaged[0]}. They are made again when needed."
    )


def _cache_folders() -> list[Path]:
    """Numba keeps a cache for each folder of source code. This gives those of our folders that mention `jit`."""
    from synthplants.runtime.jit import cache_folder

    def stand_in() -> None:
        """Numba chooses a cache by the file that a function says it is from."""

    folders = set()
    for package in ("synthplants", "synthplants.renderers"):  # in a checkout, the latter lies outside the former
        for source in Path(import_module(package).__path__[0]).rglob("*.py"):
            if b"jit" in source.read_bytes():
                stand_in.__code__ = stand_in.__code__.replace(co_filename=str(source))
                folders.add(cache_folder(stand_in))
    return sorted({folder.resolve() for folder in folders if folder is not None})


def _heic() -> str:
    from synthplants.imaging.images import heic_decoder

    decoder = heic_decoder()
    return f"{decoder.__name__} {decoder.__version__}"


def _locks() -> str:
    from synthplants.datasets.storage.locks import FolderLock

    here = os.getcwd() if os.access(".", os.W_OK) else None
    with TemporaryDirectory(prefix=".synthplants-", dir=here) as folder, closing(FolderLock(Path(folder))) as lock:
        lock.claim()
        place = Path(folder).parent
        return f"the system's own in {place}" if lock.native else f"marker files, as {place} has no locks"


def _torch() -> str:
    versions = _extra("torch", "training and counting", ("torch", "safetensors", "matplotlib"))
    import torch

    devices = ["cpu", *(f"cuda:{n} ({torch.cuda.get_device_name(n)})" for n in range(torch.cuda.device_count()))]
    if torch.backends.mps.is_available():
        devices.append("mps")
    return f"{versions}; devices: {', '.join(devices)}"


def _dask() -> str:
    return _extra("dask", "rendering on a cluster", ("dask", "distributed"))


def _extra(extra: str, purpose: str, modules: Sequence[str]) -> str:
    try:
        return ", ".join(f"{name} {import_module(name).__version__}" for name in modules)
    except ModuleNotFoundError as error:
        raise SynthplantsError(f"No {error.name}, which {purpose} would need: pip install '.[{extra}]'") from None
