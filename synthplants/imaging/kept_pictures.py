"""Reads a user's background photographs once each. Decoding one takes many times as long as making a sample."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import Any, TypeVar

from PIL import Image
from PIL.JpegImagePlugin import JpegImageFile

from synthplants.errors import SynthplantsError
from synthplants.imaging.images import as_photo, photo_size, read_photo

Kept = TypeVar("Kept")
_MOST_BYTES_KEPT = 384 << 20  # in each process: 2,000 plates of 256 px, or 500 grounds
# A photograph is shrunk quickly to this many times the pixels that are needed, and carefully from there.
_SPARE_RESOLUTION = 2
_JPEG_START = b"\xff\xd8"

_kept: OrderedDict[Hashable, tuple[Any, int]] = OrderedDict()  # each with its bytes; the least lately used is first
_bytes_kept = 0
_lock = threading.Lock()


def kept_picture(file: Path, use: Hashable, make: Callable[[], Kept], bytes_of: Callable[[Kept], int]) -> Kept:
    """What `make` makes of the file. It is kept until the file changes, or until its room is needed.

    use: tells apart the things that are made of one file, such as pictures of several sizes.
    """
    global _bytes_kept
    try:
        status = file.stat()
    except OSError as error:
        raise SynthplantsError(f"{file} cannot be read: {error.strerror}.") from None
    # Links to one file share their picture. Some network file systems give every file the number 0.
    identity = (status.st_dev, status.st_ino) if status.st_ino else file
    key = (identity, status.st_mtime_ns, status.st_ctime_ns, status.st_size, use)
    with _lock:
        if key in _kept:
            _kept.move_to_end(key)
            return _kept[key][0]
    made = make()
    with _lock:
        if key not in _kept:
            _kept[key] = made, bytes_of(made)
            _bytes_kept += _kept[key][1]
        while _bytes_kept > _MOST_BYTES_KEPT:
            _bytes_kept -= _kept.popitem(last=False)[1][1]
    return made


def read_reduced(file: Path, width: int, height: int) -> Image.Image:
    """The upright photograph, at a size that is enough to cover a frame of this size. A small one is left as it is."""
    with_spare = _SPARE_RESOLUTION * width, _SPARE_RESOLUTION * height
    picture = _read_reduced_jpeg(file, *with_spare) or Image.fromarray(read_photo(file))
    shrink = min(picture.width / with_spare[0], picture.height / with_spare[1])
    if shrink <= 1:
        return picture
    return picture.resize((round(picture.width / shrink), round(picture.height / shrink)), reducing_gap=3)


def _read_reduced_jpeg(file: Path, width: int, height: int) -> Image.Image | None:
    """A JPEG can be decoded at a half, a quarter or an eighth of its size, which is several times quicker.

    None for any other file, and for a damaged one, whose fault `read_photo` then names.
    """
    try:
        with open(file, "rb") as stream:
            if stream.read(len(_JPEG_START)) != _JPEG_START:
                return None
        own_width, own_height = photo_size(file)
        shrink = min(own_width // width, own_height // height)
        if shrink < 2:
            return None
        with JpegImageFile(file) as picture:
            picture.draft(None, (picture.width // shrink, picture.height // shrink))
            return Image.fromarray(as_photo(picture))
    except (OSError, SyntaxError, SynthplantsError):
        return None
