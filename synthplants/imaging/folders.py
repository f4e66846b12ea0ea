"""Lists a folder of pictures that a setting names."""

from pathlib import Path
from typing import Any

from synthplants.config.paths import user_path
from synthplants.imaging.images import SUFFIXES


def list_pictures(raw: Any) -> tuple[Path, ...]:
    """The pictures in a folder, in an order that every machine agrees on."""
    folder = user_path(raw)
    if not folder.is_dir():
        raise ValueError("there is no such folder")
    files = [f for f in folder.rglob("*") if f.suffix.lower() in SUFFIXES and not f.name.startswith(".")]
    if not files:
        raise ValueError("it holds no pictures")
    return tuple(sorted(files, key=Path.as_posix))
