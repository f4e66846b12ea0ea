"""Lists the files in a folder of photographs."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from synthplants.errors import SynthplantsError
from synthplants.imaging.images import File

_SYSTEM_FOLDERS = ("__MACOSX", "@eaDir", "lost+found", "$RECYCLE.BIN", "System Volume Information")


def walk(folder: Path) -> Iterator[Path]:
    """Every file that is not hidden, in a fixed order. Of a rendered dataset, only the images."""
    if not folder.is_dir():
        raise SynthplantsError(f"{folder} is not a folder." if folder.exists() else f"{folder} does not exist.")
    return _walk(folder, frozenset())


def _walk(folder: Path, above: frozenset[Path]) -> Iterator[Path]:
    if folder.resolve() in above:  # a link back up
        return
    with os.scandir(folder) as scan:
        entries = sorted(scan, key=lambda entry: entry.name)
    for entry in [entry for entry in entries if entry.name == "images"] if is_rendered(folder) else entries:
        if entry.name.startswith((".", "~$")) or entry.name in _SYSTEM_FOLDERS:
            continue
        if entry.is_dir():
            yield from _walk(folder / entry.name, above | {folder.resolve()})
        elif entry.is_file() or entry.is_symlink():
            yield folder / entry.name


def without(files: Sequence[Path], ignored: File | None, root: Path) -> list[Path]:
    """Less a file, or all that is in a folder. A folder that holds root itself takes nothing away."""
    if ignored is None or not Path(ignored).resolve().is_relative_to(root.resolve()):
        return list(files)
    place = root / Path(ignored).resolve().relative_to(root.resolve())
    return [file for file in files if place == root or not file.is_relative_to(place)]


def is_rendered(folder: Path) -> bool:
    manifest = folder / "manifest.json"
    return manifest.is_file() and b'"format_version"' in manifest.read_bytes()
