"""What the readers of tools' files share: opening JSON and XML, and saying where a file is at fault."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import numpy as np

from synthplants.core.limits import MAX_PHOTO_PIXELS
from synthplants.datasets.photos.shapes.record import UNNAMED
from synthplants.datasets.photos.text import read_bytes, read_text
from synthplants.errors import SynthplantsError
from synthplants.runtime.parsing import parse_json

# What a reader raises when a file does not hold what its format promises.
_MALFORMED = (ValueError, TypeError, KeyError, IndexError, AttributeError, OverflowError)


def files_matching(files: Sequence[Path], suffix: str, *choices: Sequence[str]) -> list[Path]:
    """The files whose text has every pattern of one of the choices. Nothing is parsed, so damaged ones are found."""

    def matches(file: Path) -> bool:
        text = read_text(file)
        return any(all(re.search(pattern, text) for pattern in patterns) for patterns in choices)

    return [file for file in files if file.suffix.lower() == suffix and matches(file)]


def json_with_keys(files: Sequence[Path], *choices: Sequence[str]) -> list[Path]:
    """The JSON files that have every key of one of the choices, at any depth."""
    return files_matching(files, ".json", *([rf'"{key}"\s*:' for key in keys] for keys in choices))


@contextmanager
def reading(file: Path, tool: str) -> Iterator[None]:
    try:
        with np.errstate(invalid="ignore", over="ignore"):  # the checks refuse what is not finite, and say where
            yield
    except _MALFORMED as error:
        raise SynthplantsError(f"{file} is not a sound {tool} file: {_reason(error).rstrip('.')}.") from None


def load_json(file: Path) -> Any:
    """Raises ValueError with the reason."""
    return parse_json(read_text(file))


def load_xml(file: Path) -> Element:
    """Raises ValueError with the reason. Entities could fill memory or read other files, so they are refused."""
    from defusedxml import DefusedXmlException, ElementTree

    try:
        try:
            return ElementTree.fromstring(read_bytes(file))
        except (ParseError, ValueError, LookupError):  # tools on Windows write their code page and do not declare it
            return ElementTree.fromstring(read_text(file).lstrip())
    except DefusedXmlException:
        raise ValueError("it declares XML entities, which are not expanded. Remove its DOCTYPE") from None
    except ParseError as error:
        raise ValueError(str(error)) from None


def canvas_of(width: Any, height: Any) -> tuple[int, int] | None:
    """None if the file leaves the size out or gives 0, as tools do that could not open the picture."""
    size = int(float(width or 0)), int(float(height or 0))
    if max(size) > MAX_PHOTO_PIXELS:
        raise ValueError(f"{width}x{height} is the size of no photograph")
    return size if min(size) > 0 else None


def class_name(written: Any) -> str:
    return ("" if written is None else str(written).strip()) or UNNAMED


def _reason(error: Exception) -> str:
    return f"it lacks {error}" if isinstance(error, KeyError) else str(error)


@contextmanager
def at(place: str) -> Iterator[str]:
    """A fault of the file that is met inside the block is said to be at this place."""
    try:
        yield place
    except _MALFORMED as error:
        raise ValueError(f"{place}: {_reason(error)}") from None
