"""The VGG Image Annotator: one file for many photographs. JSON exports and projects of versions 1 to 3, and CSV."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.datasets.photos.formats.documents import files_matching, json_with_keys, load_json, reading
from synthplants.datasets.photos.shapes import figures
from synthplants.datasets.photos.shapes.record import (
    UNNAMED,
    Geometry,
    ImageLabels,
    LabelSet,
    Shape,
    at,
    numbers,
    points,
)
from synthplants.datasets.photos.text import as_number, read_text
from synthplants.datasets.photos.titles import CLASS_TITLES, KINDS, names_kind, spelled
from synthplants.runtime.parsing import parse_json

Entry = dict[str, Any]
_Region = tuple[Entry, Entry]  # its shape as version 2 writes it, and the user's attributes
_Images = list[tuple[str, list[_Region]]]
# Version 3 gives a shape as its number and then its values, whose names in version 2 are these.
_NUMBERED_SHAPES = {
    1: ("point", "cx", "cy"),
    2: ("rect", "x", "y", "width", "height"),
    3: ("circle", "cx", "cy", "r"),
    4: ("ellipse", "cx", "cy", "rx", "ry"),
    5: ("polyline",),
    6: ("polyline",),
    7: ("polygon",),
    8: ("extremes",),
}


def find(files: Sequence[Path]) -> list[Path]:
    projects = json_with_keys(files, ("regions", "filename"), ("fid_list", "metadata", "fname"))
    return projects + find_tables(files)


def find_tables(files: Sequence[Path]) -> list[Path]:
    return files_matching(files, ".csv", ("region_shape_attributes",))


def read(files: Sequence[Path]) -> Iterator[LabelSet]:
    # People keep the project beside its exports, so a file with the same regions as an earlier one is passed over.
    seen: set[str] = set()
    for file in files:
        with reading(file, "VIA"):
            images = _from_table(file) if file.suffix.lower() == ".csv" else _from_json(load_json(file))
            title = _class_attribute([attributes for _, regions in images for _, attributes in regions])
            labels = [ImageLabels(file, _shapes(name, regions, title), [name]) for name, regions in images]
        content = repr((file.parent, sorted(images, key=lambda image: image[0])))
        if content not in seen:
            seen.add(content)
            yield LabelSet(labels)


def _from_json(data: Any) -> _Images:
    if "view" in data and "metadata" in data:
        return _from_version_3(data)
    entries = data.get("_via_img_metadata", data) if isinstance(data, dict) else data
    return [
        (
            str(entry["filename"]),
            [(own["shape_attributes"], own.get("region_attributes") or {}) for own in _listed(entry["regions"])],
        )
        for entry in _listed(entries)
    ]


def _listed(entries: Any) -> list[Entry]:
    """Version 1 numbers its regions in a mapping, where version 2 has a list."""
    return [entry for entry in (entries.values() if isinstance(entries, dict) else entries) if entry]


def _from_table(file: Path) -> _Images:
    text = read_text(file).lstrip("#")
    separator = max(",;\t", key=text.partition("\n")[0].count)
    regions: dict[str, list[_Region]] = defaultdict(list)
    try:
        for row in csv.DictReader(io.StringIO(text, newline=None), delimiter=separator):
            own = regions[row["filename"]]
            if shape := parse_json(row["region_shape_attributes"] or "{}"):
                own.append((shape, parse_json(row.get("region_attributes") or "{}")))
    except csv.Error as error:
        raise ValueError(error) from None
    return list(regions.items())


def _from_version_3(data: Entry) -> _Images:
    regions: dict[str, list[_Region]] = {view: [] for view in data["view"]}
    for entry in data["metadata"].values():
        if not entry["xy"]:  # said of the whole picture
            continue
        number, *values = entry["xy"]
        name, *keys = _NUMBERED_SHAPES.get(number, (f"number {number}",))
        shape = dict(zip(keys, values, strict=False)) or {"all_points_x": values[::2], "all_points_y": values[1::2]}
        attributes = {}
        for key, value in entry.get("av", {}).items():
            attribute = data["attribute"][key]
            attributes[attribute["aname"]] = (attribute.get("options") or {}).get(value, value)
        regions[str(entry["vid"])].append(({"name": name, **shape}, attributes))
    files = {view: data["file"][str(entry["fid_list"][0])] for view, entry in data["view"].items()}
    return [(str(files[view]["fname"]), own) for view, own in regions.items()]


def _class_attribute(regions: Sequence[Entry]) -> str | None:
    """VIA has no classes, only attributes that the user makes up. This is the one that most likely serves as class."""
    values: dict[str, set[str]] = defaultdict(set)
    for attributes in regions:
        for title, value in attributes.items():
            values[title].add(_as_text(value))

    def evidence(title: str) -> tuple[bool, bool, bool]:
        """Best first: a value names an organ, the title says class, a value is a word."""
        words = [value for value in values[title] if value and as_number(value) is None]
        is_titled = spelled(title) in map(spelled, CLASS_TITLES) and (bool(words) or spelled(title) != "name")
        return any(names_kind(word, kind) for word in words for kind in KINDS), is_titled, bool(words)

    best = max(values, key=evidence, default=None)
    return best if best is not None and any(evidence(best)) else None


def _as_text(value: Any) -> str:
    """A set of check boxes is a mapping from each to whether it is ticked."""
    if isinstance(value, dict):
        return " ".join(key for key, ticked in value.items() if ticked)
    return "" if value is None else str(value).strip()


def _shapes(name: str, regions: Sequence[_Region], class_attribute: str | None) -> list[Shape]:
    shapes = []
    for number, (shape, attributes) in enumerate(regions, 1):
        with at(f"region {number} of {name}") as place:
            label = _as_text(attributes.get(class_attribute or ""))
            shapes.append(Shape(place, label or UNNAMED, _geometry(shape)))
    return shapes


def _geometry(shape: Entry) -> Geometry:
    match shape["name"]:
        case "rect":
            return Geometry(box=numbers([shape[key] for key in ("x", "y", "width", "height")]))
        case "circle":
            return figures.ellipse((shape["cx"], shape["cy"]), shape["r"])
        case "ellipse":
            return figures.ellipse((shape["cx"], shape["cy"]), (shape["rx"], shape["ry"]), shape.get("theta") or 0)
        case "point":
            return figures.point(shape["cx"], shape["cy"])
        case "polygon":
            return figures.polygon(_points(shape))
        case "polyline":
            return figures.path(_points(shape))
        case "extremes":
            return figures.box_between(_points(shape))
        case _:
            return Geometry(unread=str(shape["name"]))


def _points(shape: Entry) -> np.ndarray:
    if len(shape["all_points_x"]) != len(shape["all_points_y"]):
        raise ValueError("it has not as many x as y")
    return points(list(zip(shape["all_points_x"], shape["all_points_y"], strict=True)))
