"""The one way this package writes a file whole or not at all."""

import errno
import io
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any
from uuid import uuid4

if TYPE_CHECKING:
    from PIL.Image import Image

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)  # a full disk, a used-up quota, and a limit on a file's size
_KEPT_CHARACTERS = 40  # of a file's name in its draft's, which must stay within the 255 bytes of a name
_DRAFT = re.compile(r"\..*\.[0-9a-f]{12}\.partial(\.[^.]*)?|.+\.partial")  # the latter are version 0.1.0's


@contextmanager
def replacing(path: Path, *, drafts: Path | None = None, durable: bool = True) -> Iterator[Path]:
    """A temporary path to write, which becomes `path` if the block ends well. Until then an older file stays.

    The temporary path has the same suffix, and is this caller's alone. Close it inside the block.
    drafts: the folder for it, on the same file system; by default the file's own.
    durable: wait until the bytes are on disk, so that a power cut cannot leave an empty file.
    """
    draft = (drafts or path.parent) / f".{path.stem[:_KEPT_CHARACTERS]}.{uuid4().hex[:12]}.partial{path.suffix}"
    try:
        with writing_to(path):
            yield draft
            if durable:
                with open(draft, "rb+") as file:  # Windows flushes only what is open for writing
                    os.fsync(file.fileno())
        os.replace(draft, path)
    except OSError as error:
        if str(error.filename) == str(draft):  # the user knows the file by its real name
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        with suppress(OSError):
            draft.unlink()


def save_picture(picture: "Image", path: Path, *, durable: bool = False, **options: Any) -> None:
    """In the format that the name's suffix says. options: those of Pillow's `save`.

    Pillow writes a JPEG straight to a file without checking that all of it fitted, so this encodes it in memory.
    """
    encoded = io.BytesIO()
    encoded.name = path.name  # Pillow takes the format from it
    picture.save(encoded, **options)
    with replacing(path, durable=durable) as draft:
        draft.write_bytes(encoded.getbuffer())


@contextmanager
def writing_to(place: str | Path) -> Iterator[None]:
    """The system names no file when a write fails for lack of room. This gives such an error the place's name."""
    try:
        yield
    except OSError as error:
        if error.filename is None and error.errno in NO_ROOM:
            error.filename = str(place)
        raise


def is_draft(path: Path) -> bool:
    """Whether this is what `replacing` leaves when its process is killed."""
    return _DRAFT.fullmatch(path.name) is not None
