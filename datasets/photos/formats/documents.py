"""Opens JSON and XML label files, and names the file in whatever is wrong with one."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import numpy as np

from synthplants.datasets.photos.shapes.record import MALFORMED, reason
from synthplants.datasets.photos.text import read_bytes, read_text
from synthplants.errors import SynthplantsError
from synthplants.runtime.parsing import parse_json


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
    except MALFORMED as error:
        raise SynthplantsError(f"{file} is not a sound {tool} file: {reason(error).rstrip('.')}.") from None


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
