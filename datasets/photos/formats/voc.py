"""Pascal VOC's boxes: an XML file for each photograph, as LabelImg, CVAT and Roboflow write it too."""

from collections.abc import Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from synthplants.datasets.photos.formats.documents import at, canvas_of, class_name, files_matching, load_xml
from synthplants.datasets.photos.shapes import figures
from synthplants.datasets.photos.shapes.figures import points
from synthplants.datasets.photos.shapes.record import Geometry, ImageLabels, Shape
from synthplants.datasets.photos.text import as_number


def find(files: Sequence[Path]) -> list[Path]:
    return files_matching(files, ".xml", (r"<annotation[\s>]", "<(object|filename|size)"))


def read_file(file: Path) -> ImageLabels:
    root = load_xml(file)
    shapes = []
    for number, entry in enumerate(root.findall("object"), 1):  # an object's own <part>s are no organs
        with at(f"object {number}") as place:
            shapes.append(Shape(place, class_name(_text(entry, "name")), _geometry(entry)))
    canvas = canvas_of(_text(root, "size/width"), _text(root, "size/height"))
    return ImageLabels(file, shapes, [_text(root, "filename"), _text(root, "path")], canvas, own_name=file.stem)


def _geometry(entry: Element) -> Geometry:
    if (rotated := entry.find("robndbox")) is not None:  # roLabelImg's
        x, y, width, height, angle = _numbers(rotated, "cx", "cy", "w", "h", "angle")
        return figures.rotated_box((x, y), (width, height), angle)
    box = None
    if (upright := entry.find("bndbox")) is not None:
        left, top, right, bottom = _numbers(upright, "xmin", "ymin", "xmax", "ymax")
        left, right = sorted((left, right))
        top, bottom = sorted((top, bottom))
        # VOC numbers pixels from 1 and includes the last. Tools that number from 0 write a 0 at the frame.
        left, top = (start - 1 if start >= 1 else start for start in (left, top))
        box = np.array([left, top, right - left, bottom - top])
        if angle := _cvat_rotation(entry):
            return figures.rotated_box(box[:2] + box[2:] / 2, box[2:], np.radians(angle))
    outline = _outline(entry.find("polygon"))
    return Geometry(box, polygons=[outline] if len(outline) >= 3 else [])


def _cvat_rotation(entry: Element) -> float:
    """In degrees."""
    attributes = (own for own in entry.findall("attributes/attribute") if _text(own, "name") == "rotation")
    return next((_numbers(own, "value")[0] for own in attributes), 0)


def _outline(polygon: Element | None) -> np.ndarray:
    """(n, 2), from Roboflow's <x1>, <y1>, <x2> and so on, or from a <pt> for each corner."""
    leaves = [] if polygon is None else [own for own in polygon.iter() if own.tag.rstrip("0123456789") in ("x", "y")]
    return points([_numbers(own, ".")[0] for own in leaves])


def _numbers(element: Element, *tags: str) -> list[float]:
    values = []
    for tag in tags:
        value = as_number(_text(element, tag))
        if value is None:
            raise ValueError(f"its {element.tag if tag == '.' else tag}, {_text(element, tag)[:40]!r}, is not a number")
        values.append(value)
    return values


def _text(element: Element, tag: str) -> str:
    return (element.findtext(tag) or "").strip()
