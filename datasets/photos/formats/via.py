"""The VGG Image Annotator: one file for many photographs. Projects of versions 1 to 3, exports of 1 and 2."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.datasets.photos.formats.documents import at, files_matching, json_with_keys, load_json, reading
from synthplants.datasets.photos.shapes import figures
from synthplants.datasets.photos.shapes.figures import numbers, points
from synthplants.datasets.photos.shapes.record import UNNAMED, Geometry, ImageLabels, LabelSet, Shape
from synthplants.datasets.photos.text import as_number, read_text
from synthplants.datasets.photos.titles import CLASS_TITLES, KINDS, names_kind, spelled
from synthplants.runtime.parsing import parse_json

Entry = dict[str, Any]
_Region = tuple[Entry, Entry]  # its shape as version 2 writes it, and the user's attributes
_Images = list[tuple[str, list[_Region]]]
_Menus = dict[str, dict[str, str]]  # for each attribute with options: the words for each option's id
_MOST_NUMBERED_CLASSES = 10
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
    9: ("rim",),
}


def find(files: Sequence[Path]) -> list[Path]:
    projects = json_with_keys(files, ("regions", "filename"), ("fid_list", "metadata", "fname"))
    tables = files_matching(files, ".csv", ("region_shape_attributes",)) if projects else find_tables(files)
    return projects + tables


def find_tables(files: Sequence[Path]) -> list[Path]:
    return files_matching(files, ".csv", ("region_shape_attributes",), ("spatial_coordinates",))


def read(files: Sequence[Path]) -> Iterator[LabelSet]:
    # People keep the project beside its exports. Only the project has the menus, and the same regions are read once.
    contents: dict[str, tuple[Path, _Images, _Menus]] = {}
    for file in files:
        with reading(file, "VIA"):
            data = None if file.suffix.lower() == ".csv" else load_json(file)
            images, menus = _from_table(file) if data is None else _from_json(data), _menus(data)
        content = repr((file.parent, sorted(images, key=lambda image: image[0])))
        if menus or content not in contents:
            contents[content] = file, images, menus
    for file, images, menus in contents.values():
        with reading(file, "VIA"):
            title = _class_attribute(images, menus)
            labels = [ImageLabels(file, _shapes(name, regions, title), [name]) for name, regions in images]
        used = {shape.label for image in labels for shape in image.shapes if shape.label}
        yield LabelSet(labels, {label: _in_words(label, menus.get(title, {})) for label in sorted(used)})


def _menus(data: Any) -> _Menus:
    if not isinstance(data, dict):
        return {}
    of_version_3 = {attribute["aname"]: attribute for attribute in data.get("attribute", {}).values()}
    attributes = data.get("_via_attributes", {}).get("region") or of_version_3
    return {title: own["options"] for title, own in attributes.items() if own.get("options")}


def _in_words(ids: str, menu: dict[str, str]) -> str:
    """A region holds the ids of the options that were chosen. An id that names an organ needs no description."""
    return " ".join(own if _names_an_organ(own) else str(menu.get(own) or own) for own in ids.split(","))


def _names_an_organ(text: str) -> bool:
    return any(names_kind(text, kind) for kind in KINDS)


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
    if "spatial_coordinates" in text:
        raise ValueError("the CSV export of VIA 3 is not read. In VIA, save the project, which is a JSON file")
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
        attributes = {data["attribute"][key]["aname"]: value for key, value in entry.get("av", {}).items()}
        regions[str(entry["vid"])].append(({"name": name, **shape}, attributes))
    files = {view: data["file"][str(entry["fid_list"][0])] for view, entry in data["view"].items()}
    return [(str(files[view]["fname"]), own) for view, own in regions.items()]


def _class_attribute(images: _Images, menus: _Menus) -> str:
    """VIA has no classes, only attributes that the user makes up. This is the one that most likely serves as class."""
    values: dict[str, list[tuple[str, str]]] = defaultdict(list)  # with the photograph of each
    for name, regions in images:
        for title, value in (pair for _, attributes in regions for pair in attributes.items() if _as_text(pair[1])):
            values[title].append((name, _in_words(_as_text(value), menus.get(title, {}))))

    def evidence(title: str) -> tuple[bool, ...]:
        """Best first: a value names an organ, the title says class, a value is a word, a few numbers repeat."""
        distinct = {value for _, value in values[title]}
        words = [value for value in distinct if as_number(value) is None]
        is_titled = spelled(title) in map(spelled, CLASS_TITLES) and (bool(words) or spelled(title) != "name")
        repeats = len(set(values[title])) < len(values[title])  # numbers that tell a photograph's organs apart do not
        are_class_ids = repeats and 1 < len(distinct) <= _MOST_NUMBERED_CLASSES and all(map(str.isdecimal, distinct))
        return any(map(_names_an_organ, words)), is_titled, bool(words), are_class_ids

    return max((title for title in values if any(evidence(title))), key=evidence, default="")


def _as_text(value: Any) -> str:
    """A set of check boxes is a mapping from each to whether it is ticked."""
    if isinstance(value, dict):
        return ",".join(key for key, ticked in value.items() if ticked)
    return "" if value is None else str(value).strip()


def _shapes(name: str, regions: Sequence[_Region], class_attribute: str) -> list[Shape]:
    shapes = []
    for number, (shape, attributes) in enumerate(regions, 1):
        with at(f"region {number} of {name}") as place:
            label = _as_text(attributes.get(class_attribute))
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
        case "rim":
            return figures.circle_through(_points(shape))
        case _:
            return Geometry(unread=str(shape["name"]))


def _points(shape: Entry) -> np.ndarray:
    if len(shape["all_points_x"]) != len(shape["all_points_y"]):
        raise ValueError("it has not as many x as y")
    return points(list(zip(shape["all_points_x"], shape["all_points_y"], strict=True)))
