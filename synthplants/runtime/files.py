"""The one way this package writes a file whole or not at all."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from uuid import uuid4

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


def is_draft(path: Path) -> bool:
    """Whether this is what `replacing` leaves when its process is killed."""
    return _DRAFT.fullmatch(path.name) is not None
