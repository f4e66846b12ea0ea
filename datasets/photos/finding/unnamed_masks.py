"""Knows a mask by its pixels, where no word in its path says that it is one: `a_bin.png`, or `painted/a.png`."""

import re
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import Literal

import numpy as np
from PIL import Image

from synthplants.datasets.photos.finding.file_names import split_role
from synthplants.datasets.photos.finding.headers import read_header
from synthplants.datasets.photos.text import fold
from synthplants.errors import SynthplantsError
from synthplants.imaging.images import decode

_LOSSLESS = (".png", ".tif", ".tiff", ".bmp", ".gif", ".pgm", ".pbm")
_MOST_PNG_BYTES_PER_PIXEL = 0.5  # a mask packs into far fewer, so most photographs need not be decoded
_PNG_HEADER_BYTES = 4096
_FLAT_SHARE = 0.8  # of a mask's foreground pixels, at least this many equal their right neighbour
_MOST_VALUES = 1024
_ROWS_LOOKED_AT = 256


def unnamed_masks(pictures: Sequence[Path], in_mask_folder: bool = False) -> set[Path]:
    """Pictures of a few flat colours whose name holds that of a photograph; in a mask folder, whatever their name."""
    by_name = defaultdict(list)
    for picture in pictures:
        by_name[split_role(fold(picture.stem))[0]].append(picture)
    look = cache(_look)

    def is_mask(picture: Path) -> bool:
        if in_mask_folder:
            return look(picture) == "mask"
        # Thousands may share a name, in a folder each, so only the first and last two are asked.
        namesakes = (by_name.get(name, []) for name in _names_within(fold(picture.stem)))
        others = [other for own in namesakes for other in (*own[:2], *own[-2:]) if other != picture]
        return bool(others) and look(picture) == "mask" and any(look(other) == "photograph" for other in others)

    return {picture for picture in pictures if picture.suffix.lower() in _LOSSLESS and is_mask(picture)}


def _names_within(stem: str) -> list[str]:
    """Itself, and each run of its first or last words."""
    gaps = [gap.start() for gap in re.finditer(r"[-_. ]", stem)]
    return [stem, *(stem[:gap] for gap in gaps), *(stem[gap + 1 :] for gap in gaps)]


def _look(file: Path) -> Literal["mask", "photograph"] | None:
    """None for a picture of one colour, or one that cannot be read."""
    header = read_header(file)
    if header is not None and file.suffix.lower() == ".png":
        pixels = header.size[0] * header.size[1]
        if file.stat().st_size > _PNG_HEADER_BYTES + _MOST_PNG_BYTES_PER_PIXEL * pixels:
            return "photograph"
    try:
        picture = decode(file)
    except SynthplantsError:
        return None
    channels = np.atleast_3d(np.asarray(picture) if isinstance(picture, Image.Image) else picture.values)
    channels = channels[:: max(len(channels) // _ROWS_LOOKED_AT, 1)]
    values = channels @ 256.0 ** np.arange(channels.shape[2])
    distinct, areas = np.unique(values, return_counts=True)
    foreground = values[:, 1:] != distinct[areas.argmax()]
    if not foreground.any():
        return None
    is_flat = (values[:, 1:] == values[:, :-1])[foreground].mean() >= _FLAT_SHARE
    return "mask" if is_flat and len(distinct) <= _MOST_VALUES else "photograph"
