"""Tells one generator from another. A version number cannot: many commits share one, and users add classes.

A manifest's `generator` holds two checksums. `code` is of the source files that a sample's bytes depend on. `trials` is
of the first sample of each source of the mix, so it also shows what no source file does, such as another kind of CPU.
"""

import hashlib
import inspect
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import synthplants
from synthplants.config.building import target_of
from synthplants.config.trust import foreign_targets
from synthplants.datasets.storage.manifest import Manifest
from synthplants.datasets.storage.records import Record
from synthplants.errors import ConfigError

_SOURCE_SUFFIXES = (".py", ".yaml", ".frag", ".vert")
# Folders that are packages of their own in a checkout, so that they are found by name.
_FOUND_BY_NAME = ("conf", "renderers", "datasets.formats")
# Folders of the package that only use samples, or that are found by name.
_LEFT_OUT = ("cli", "conf", "datasets", "growth", "inference", "renderers", "train")
_STORAGE_FILES = ("records.py", "splits.py")  # these write a sample's line of labels
_SHOWN_DIGITS = 12


def generator_fingerprint(config: Mapping[str, Any]) -> str:
    """A SHA-256 of our source files, and of those that define the config's other classes. It imports those."""
    digest = hashlib.sha256(_checksum_of_our_code())
    for target in foreign_targets(config):
        with suppress(ConfigError):  # building the config names one that cannot be imported
            digest.update(_checksum_of_class(target_of({"_target_": target}, "")))
    return digest.hexdigest()


def trials_checksum(trials: Iterable[Record]) -> str:
    digest = hashlib.sha256()
    for trial in trials:
        digest.update(trial.labels + "".join(checksum for _, _, checksum in trial.pieces).encode())
    return digest.hexdigest()


def same_code(stored: Manifest, wanted: Manifest) -> bool | None:
    """None if the stored manifest has no fingerprint."""
    return _agree(stored, wanted, "code")


def same_trials(stored: Manifest, wanted: Manifest) -> bool | None:
    """None if the stored manifest has no fingerprint."""
    return _agree(stored, wanted, "trials")


def maker_of(manifest: Manifest) -> str:
    """Such as "synthplants 0.4.0 (generator 3f09c2a1b7de)"."""
    code = _recorded(manifest, "code")
    generator = "" if code is None else f" (generator {str(code)[:_SHOWN_DIGITS]})"
    return f"synthplants {manifest.get('package_version', 'of an unknown version')}{generator}"


def _agree(stored: Manifest, wanted: Manifest, key: str) -> bool | None:
    recorded = _recorded(stored, key)
    return None if recorded is None else bool(recorded == _recorded(wanted, key))


def _recorded(manifest: Manifest, key: str) -> Any:
    generator = manifest.get("generator")
    return generator.get(key) if isinstance(generator, dict) else generator


@cache  # once in a process, since the files may change while it runs on the code that it has loaded
def _checksum_of_our_code() -> bytes:
    digest = hashlib.sha256()
    for name, file in sorted(_our_files()):
        digest.update(name.encode() + _checksum_of_text(file))
    return digest.digest()


def _our_files() -> Iterator[tuple[str, Path]]:
    """Each with a name that is the same in a checkout and in an installed wheel."""
    package = Path(synthplants.__file__).parent
    folders = {entry.name: entry for entry in package.iterdir() if entry.is_dir() and entry.name not in _LEFT_OUT}
    for name in _FOUND_BY_NAME:
        spec = find_spec(f"synthplants.{name}")
        assert spec is not None and spec.origin is not None
        folders[name] = Path(spec.origin).parent
    files = {file.name: file for file in package.iterdir()}
    files |= {f"storage/{name}": Path(__file__).with_name(name) for name in _STORAGE_FILES}
    for name, folder in folders.items():
        files |= {f"{name}/{file.relative_to(folder).as_posix()}": file for file in folder.rglob("*")}
    for name, file in files.items():
        is_hidden = any(part.startswith(".") for part in name.split("/"))  # as what editors and desktops leave is
        is_for_training = name.startswith(("conf/train", "conf/model/"))
        if file.suffix in _SOURCE_SUFFIXES and not is_hidden and not is_for_training:
            yield name, file


@cache
def _checksum_of_class(defined: Any) -> bytes:
    """Of the files that define a user's class and its bases, or a user's function. A notebook's has no file."""
    digest = hashlib.sha256()
    for base in getattr(defined, "__mro__", (defined,)):
        package = str(getattr(base, "__module__", "")).partition(".")[0]
        if package != "synthplants" and package not in sys.stdlib_module_names:
            with suppress(TypeError, OSError):
                digest.update(_checksum_of_text(Path(inspect.getfile(base))))
    return digest.digest()


def _checksum_of_text(file: Path) -> bytes:
    return hashlib.sha256(file.read_bytes().replace(b"\r\n", b"\n")).digest()  # git on Windows changes line ends
