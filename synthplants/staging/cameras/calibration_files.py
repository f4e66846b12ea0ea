"""Reads the entries of a calibration file: OpenCV's FileStorage as YAML, XML or JSON, or ROS's camera_info."""

import codecs
import re
from pathlib import Path
from typing import Any

import yaml
from defusedxml import ElementTree

from synthplants.runtime.parsing import MAX_YAML_DEPTH, parse_json, parse_yaml, too_deep

_MOST_BYTES = 16 << 20  # a file may also list every corner that the calibration found


class _Loader(yaml.SafeLoader):
    """Reads OpenCV's tags, such as !!opencv-matrix, as the plain mappings that they mark."""


_Loader.add_multi_constructor("tag:yaml.org,2002:opencv-", lambda loader, _, node: loader.construct_mapping(node, True))


def read_entries(file: Path) -> dict[str, Any]:
    """The file's top-level entries. Numbers may be left as text. Raises ValueError with the reason."""
    text = _read_text(file).strip()
    if re.search(r"(?m)^\[(image|externals)\]\s*$", text):
        raise ValueError(
            "it is in ROS's INI form, which is not read. Give the YAML file that the calibrator also saves"
        )
    parse = _parse_xml if text.startswith("<") else _parse_json if text.startswith("{") else _parse_yaml
    entries = parse(text)
    if not isinstance(entries, dict) or not entries:
        raise ValueError("it holds no named entries")
    return {str(name): value for name, value in entries.items()}


def numbers_in(value: Any) -> list[float] | None:
    """The numbers of a matrix, a list, a list of rows or a single value; None if it holds anything else."""
    if isinstance(value, dict):
        return numbers_in(value["data"]) if "data" in value else None
    if isinstance(value, list):
        parts = [numbers_in(item) for item in value]
        return None if None in parts else [number for part in parts for number in part or ()]
    try:
        # OpenCV writes .Nan and .Inf.
        return [float(re.sub(r"\.(?=nan|inf)", "", word)) for word in str(value).lower().split()]
    except ValueError:
        return None


def _read_text(file: Path) -> str:
    if not file.is_file():
        raise ValueError("it is a folder, not a file" if file.is_dir() else "there is no such file")
    try:
        with open(file, "rb") as stream:
            data = stream.read(_MOST_BYTES + 1)
    except OSError as error:
        raise ValueError(f"it cannot be read ({error.strerror})") from None
    if len(data) > _MOST_BYTES:
        raise ValueError(f"it is over {_MOST_BYTES >> 20} MB")
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    # OpenCV writes the date in the system's own encoding. Only names and numbers matter here.
    text = data.decode("utf-16" if is_utf16 else "utf-8-sig", errors="replace")
    if "\0" in text:
        raise ValueError("it is not a text file")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _parse_yaml(text: str) -> Any:
    text = re.sub(r"\A%YAML.*", "", text)  # OpenCV before 5 writes %YAML:1.0, which is not YAML
    return parse_yaml(text.removesuffix("---"), _Loader)  # a message that ROS prints ends with those dashes


def _parse_json(text: str) -> Any:
    try:
        return parse_json(text)
    except ValueError:  # OpenCV's JSON may hold comments and .Nan
        return parse_yaml(re.sub(r"(?m)^[ \t]*//.*", "", text).expandtabs(), _Loader)


def _parse_xml(text: str) -> Any:
    try:
        root = ElementTree.fromstring(text)
    except ElementTree.ParseError as error:
        raise ValueError(f"its XML is damaged ({error})") from None
    return {entry.tag: _xml_value(entry, MAX_YAML_DEPTH) for entry in root}


def _xml_value(element: Any, levels_left: int) -> Any:
    if not len(element):
        return (element.text or "").strip('"\n ')
    if not levels_left:
        raise too_deep(MAX_YAML_DEPTH)
    return {part.tag: _xml_value(part, levels_left - 1) for part in element}
