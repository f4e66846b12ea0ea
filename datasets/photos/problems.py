"""Tells the user of many files in one message."""

import logging
from collections.abc import Sequence
from pathlib import Path

_NAMES_SHOWN = 10
_log = logging.getLogger("synthplants")


def warn_of_files(root: Path, what: str, files: Sequence[Path]) -> None:
    """One line for all the files, if there are any."""
    if files:
        names = [(file.relative_to(root) if file.is_relative_to(root) else file).as_posix() for file in files]
        more = " ..." if len(names) > _NAMES_SHOWN else ""
        _log.warning("%s: %s (%d): %s%s", root, what, len(names), ", ".join(names[:_NAMES_SHOWN]), more)
