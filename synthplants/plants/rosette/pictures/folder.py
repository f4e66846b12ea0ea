"""Reads the folder that `plant.leaf_pictures` names."""

from functools import lru_cache
from pathlib import Path

from synthplants.errors import SynthplantsError
from synthplants.plants.rosette.pictures.leaf import LeafPicture

# The way to each side of a picture, as column + 1j * row.
_TOWARDS = {"auto": None, "bottom": 1j, "top": -1j, "left": -1 + 0j, "right": 1 + 0j}
STALK_SIDES = tuple(_TOWARDS)


def leaves_in(file: Path, stalk: str = "auto") -> tuple[LeafPicture, ...]:
    """The one or more leaves that a picture shows. It is read again only if it has changed.

    stalk: one of `STALK_SIDES`.
    """
    try:
        status = file.stat()
    except OSError as error:
        raise SynthplantsError(f"{file}: cannot be read: {error.strerror}") from None
    return _read(file, stalk, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=2048)  # a leaf takes a quarter of a megabyte
def _read(file: Path, stalk: str, _modified: int, _size: int) -> tuple[LeafPicture, ...]:
    # These load SciPy, which a run without leaf pictures need not wait for.
    from synthplants.plants.rosette.pictures.aligning import align_leaf
    from synthplants.plants.rosette.pictures.cutting import cut_out_leaves

    leaves = []
    for colors, mask in cut_out_leaves(file):
        try:
            leaves.append(align_leaf(colors, mask, _TOWARDS[stalk]))
        except ValueError as error:
            raise SynthplantsError(f"{file}: {error}.") from None
    return tuple(leaves)
