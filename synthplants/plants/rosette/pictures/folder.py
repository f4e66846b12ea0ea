"""Reads the folder that `plant.leaf_pictures` names."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from synthplants.errors import SynthplantsError
from synthplants.imaging.folders import list_pictures
from synthplants.plants.rosette.pictures.leaf import LeafPicture


def list_leaf_pictures(raw: Any) -> tuple[Path, ...]:
    """The pictures in a folder. Each is read now, so that a bad one stops a run before its first sample."""
    files = list_pictures(raw)
    try:
        for file in files:
            leaves_in(file)
    except SynthplantsError as error:
        raise ValueError(str(error).removesuffix(".")) from None
    return files


def leaves_in(file: Path) -> tuple[LeafPicture, ...]:
    """The one or more leaves that a picture shows. It is read again only if it has changed."""
    try:
        status = file.stat()
    except OSError as error:
        raise SynthplantsError(f"{file}: cannot be read: {error.strerror}") from None
    return _read(file, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=2048)  # a leaf takes a quarter of a megabyte
def _read(file: Path, _modified: int, _size: int) -> tuple[LeafPicture, ...]:
    # These load SciPy, which a run without leaf pictures need not wait for.
    from synthplants.plants.rosette.pictures.aligning import align_leaf
    from synthplants.plants.rosette.pictures.cutting import cut_out_leaves

    leaves = []
    for colors, mask in cut_out_leaves(file):
        try:
            leaves.append(align_leaf(colors, mask))
        except ValueError as error:
            raise SynthplantsError(f"{file}: {error}.") from None
    return tuple(leaves)
