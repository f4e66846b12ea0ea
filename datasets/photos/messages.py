"""Warnings and errors that the readers share. Many files or problems are told in one message."""

import logging
from collections.abc import Sequence
from pathlib import Path

from synthplants.errors import SynthplantsError

_NAMES_SHOWN = 10
_SHOWN_PROBLEMS = 20
HOW_TO_CHOOSE = "--column (in Python, column=)"
_log = logging.getLogger("synthplants")


def warn_of_files(root: Path, what: str, files: Sequence[Path]) -> None:
    """One line for all the files, if there are any."""
    if files:
        names = [(file.relative_to(root) if file.is_relative_to(root) else file).as_posix() for file in files]
        more = " ..." if len(names) > _NAMES_SHOWN else ""
        _log.warning("%s: %s (%d): %s%s", root, what, len(names), ", ".join(names[:_NAMES_SHOWN]), more)


def refuse(problems: Sequence[str]) -> None:
    """Raises all the problems at once, if there are any, so that they can be mended in one go."""
    if problems:
        more = [f"... and {len(problems) - _SHOWN_PROBLEMS} more."] if len(problems) > _SHOWN_PROBLEMS else []
        raise SynthplantsError("\n".join([*problems[:_SHOWN_PROBLEMS], *more]))


def several_kinds(place: object, kinds: list[str]) -> SynthplantsError:
    return SynthplantsError(
        f"{place} counts {' and '.join(kinds)}. Choose with --target (in Python, kind=) or {HOW_TO_CHOOSE}."
    )
