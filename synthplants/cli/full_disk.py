"""What to say when a disk is full."""

from typing import Any, TextIO

from synthplants.runtime.files import NO_ROOM, writing_to

STANDARD_OUTPUT = "the standard output"
_STARTS_AFRESH = "It starts from the beginning."
_ON_RUNNING_AGAIN = {
    "render": "It goes on where it stopped.",
    "segment": "It goes on where it stopped.",
    "train": "It goes on from the last checkpoint, if one was saved.",
    "adapt": "It goes on from the last step that was saved.",
    "benchmark": "It goes on after the last seed that was saved.",
}


class NamedOutput:
    """Stands in for the standard output, so that an error names it if it goes to a file on a full disk."""

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        with writing_to(STANDARD_OUTPUT):
            return self._stream.write(text)

    def flush(self) -> None:
        with writing_to(STANDARD_OUTPUT):
            self._stream.flush()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


def lack_of_room(error: BaseException | None) -> OSError | None:
    """The system's report of a full disk, if that is this error or led to it."""
    seen: list[BaseException] = []
    found = None
    while error is not None and not any(error is earlier for earlier in seen):
        seen.append(error)
        if isinstance(error, OSError) and error.errno in NO_ROOM:
            if error.filename is not None:
                return error
            found = found or error
        error = error.__cause__ or error.__context__
    return found


def full_disk_advice(command: str, error: OSError) -> str:
    place = "a temporary file" if error.filename is None else error.filename
    return (
        f"Cannot write {place}: {error.strerror}. Make room, then run the same command again. "
        f"{_ON_RUNNING_AGAIN.get(command, _STARTS_AFRESH)}"
    )
