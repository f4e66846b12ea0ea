"""CVAT for images 1.1: one XML file for many photographs. Shapes of one label that share a `group_id` are one organ."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from xml.etree.ElementTree import Element

import numpy as np

from synthplants.datasets.photos.formats.documents import at, canvas_of, class_name, files_matching, load_xml, reading
from synthplants.datasets.photos.shapes import figures
from synthplants.datasets.photos.shapes.figures import numbers, points
from synthplants.datasets.photos.shapes.record import Geometry, ImageLabels, LabelSet, RunLengths, Shape


def find(files: Sequence[Path]) -> list[Path]:
    return files_matching(files, ".xml", (r"<annotations[\s>]", r"<(image|track)\s"))


def read(files: Sequence[Path]) -> Iterator[LabelSet]:
    for file in files:
        with reading(file, "CVAT"):
            root = load_xml(file)
            if root.find("track") is not None:
                raise ValueError('it holds the tracks of a video. Export it as "CVAT for images"')
            names = [(label.findtext("name") or "").strip() for label in root.findall("meta/*/labels/label")]
            images = [_image(file, image) for image in root.findall("image")]
        yield LabelSet(images, {name: name for name in names})


def _image(file: Path, image: Element) -> ImageLabels:
    name = image.attrib["name"]
    shapes = []
    for number, entry in enumerate(image, 1):
        if entry.tag == "tag" or entry.get("outside") == "1":  # a word on the whole picture, or a track that has left
            continue
        with at(f"shape {number} of {name}") as place:
            group = None if entry.get("group_id", "0") in ("0", "") else entry.get("group_id")
            label, layer = class_name(entry.attrib["label"]), int(entry.get("z_order") or 0)
            shapes += [Shape(place, label, geometry, group, layer=layer) for geometry in _geometries(entry)]
    # A project's export keeps each subset's photographs in a folder of that name.
    names = [f"{image.get('subset')}/{name}", name] if image.get("subset") else [name]
    return ImageLabels(file, shapes, names, canvas_of(image.get("width"), image.get("height")))


def _geometries(entry: Element) -> list[Geometry]:
    angle = np.radians(float(entry.get("rotation") or 0))
    match entry.tag:
        case "box":
            corners = _numbers(entry, "xtl", "ytl", "xbr", "ybr").reshape(2, 2)
            if angle:
                return [figures.rotated_box(corners.mean(axis=0), np.ptp(corners, axis=0), angle)]
            return [figures.box_between(corners)]
        case "ellipse":
            return [figures.ellipse(_numbers(entry, "cx", "cy"), _numbers(entry, "rx", "ry"), angle)]
        case "polygon":
            return [figures.polygon(_points(entry))]
        case "polyline":
            return [figures.path(_points(entry))]
        case "points":
            return [figures.point(x, y) for x, y in _points(entry)]
        case "skeleton":
            shown = [_points(node) for node in entry.findall("points") if node.get("outside") != "1"]
            return [Geometry(line=np.concatenate(shown))] if shown else []
        case "mask":
            left, top, width, height = map(int, _numbers(entry, "left", "top", "width", "height"))
            lengths = numbers(entry.attrib["rle"].split(","))
            if lengths.sum() == (width + 1) * (height + 1):  # until March 2023, CVAT wrote both sides one short
                width, height = width + 1, height + 1
            return [Geometry(runs=RunLengths(lengths, (width, height), (left, top)))]
        case _:
            return [Geometry(unread=entry.tag)]


def _numbers(entry: Element, *names: str) -> np.ndarray:
    return numbers([entry.attrib[name] for name in names])


def _points(entry: Element) -> np.ndarray:
    return points(entry.attrib["points"].strip("; ").replace(";", ",").split(","))
