"""Where a setting that names a user's file or folder, such as `scene.backgrounds`, points."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

_command_folder: ContextVar[Path | None] = ContextVar("command_folder", default=None)


def user_path(raw: Any) -> Path:
    """The absolute path of a setting's value, for the setting's parser.

    Keep this path, or those of the files below it, in the parsed value: datasets fingerprint each file found there.
    A cluster's worker looks for a relative path in the command's folder, and if it is not there, in its own.
    """
    path = Path(os.path.expanduser(str(raw)))
    folder = command_folder()
    if folder is not None and (os.path.exists(folder / path) or not os.path.exists(path)):
        return folder / path
    return path.absolute()


def command_folder() -> Path | None:
    """On a cluster's worker, the working folder of the command that sent the task. Elsewhere None."""
    return _command_folder.get()


@contextmanager
def working_for(folder: Path) -> Iterator[None]:
    """Sets `command_folder` in this thread alone: a worker's other threads may serve other commands."""
    token = _command_folder.set(folder)
    try:
        yield
    finally:
        _command_folder.reset(token)
