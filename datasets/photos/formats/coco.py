"""COCO: one JSON file for many photographs, with boxes, and polygons or run lengths where they are given."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.datasets.photos.formats.documents import at, canvas_of, json_with_keys, load_json, reading
from synthplants.datasets.photos.shapes.figures import numbers, points
from synthplants.datasets.photos.shapes.record import UNNAMED, Geometry, ImageLabels, LabelSet, RunLengths, Shape

Entry = dict[str, Any]
_YES, _NO = ("1", "1.0", "true", "yes"), ("0", "0.0", "false", "no", "none", "null", "")


def find(files: Sequence[Path]) -> list[Path]:
    return json_with_keys(files, ("images", "annotations", "file_name"))


def read(files: Sequence[Path]) -> Iterator[LabelSet]:
    for file in files:
        with reading(file, "COCO"):
            labels = _read(file, load_json(file))
        yield labels


def _read(file: Path, data: Entry) -> LabelSet:
    shapes: dict[str, list[Shape]] = {str(image["id"]): [] for image in data["images"]}
    if len(shapes) < len(data["images"]):
        raise ValueError("two images have one id")
    for number, annotation in enumerate(data["annotations"], 1):
        with at(f"annotation {annotation.get('id', number)}") as place:
            if str(annotation["image_id"]) not in shapes:
                raise ValueError(f"it is of image {annotation['image_id']}, which the file does not list")
            label = str(annotation.get("category_id", UNNAMED))
            shape = Shape(place, label, _geometry(annotation), is_crowd=_is_crowd(annotation))
            shapes[str(annotation["image_id"])].append(shape)
    images = [
        ImageLabels(
            file,
            shapes[str(image["id"])],
            [str(image["file_name"])],
            canvas_of(image.get("width"), image.get("height")),
        )
        for image in data["images"]
    ]
    used = {shape.label for own in shapes.values() for shape in own}
    return LabelSet(images, _classes(data.get("categories") or (), used))


def _classes(categories: Sequence[Entry], used: set[str | None]) -> dict[str, str]:
    """Without empty parents: Roboflow puts one above the real classes, and names it after the project."""
    parents = {own.get("supercategory") for own in categories if own.get("supercategory") != own["name"]}
    return {
        str(own["id"]): str(own["name"]) for own in categories if str(own["id"]) in used or own["name"] not in parents
    }


def _is_crowd(annotation: Entry) -> bool:
    """Scripts that convert from XML or CSV leave it as text."""
    written = str(annotation.get("iscrowd")).strip().lower()
    if written not in (*_YES, *_NO):
        raise ValueError(f"its iscrowd is {written[:20]!r}, not 0 or 1")
    return written in _YES


def _geometry(annotation: Entry) -> Geometry:
    box = numbers(annotation["bbox"]) if annotation.get("bbox") else None
    segmentation = annotation.get("segmentation") or []
    if isinstance(segmentation, dict):
        height, width = map(int, segmentation["size"])
        counts = segmentation["counts"]
        lengths = _unpacked(counts) if isinstance(counts, str) else numbers(counts)
        return Geometry(box, runs=RunLengths(lengths, (width, height), by_column=True))
    if segmentation and not isinstance(segmentation[0], list):  # VIA's export leaves out the outer list
        segmentation = [segmentation]
    polygons = [points(polygon) for polygon in segmentation]
    if len(polygons) >= 3 and all(len(polygon) == 1 for polygon in polygons):  # one polygon, written as pairs
        polygons = [np.concatenate(polygons)]
    return Geometry(box, polygons=[polygon for polygon in polygons if len(polygon) >= 3])


def _unpacked(text: str) -> np.ndarray:
    """Run lengths from COCO's string, which pycocotools decodes without any check.

    Each letter, less 48, has five bits of a signed number, lowest first, and a sixth bit that says that more follow.
    From the fourth on, a number is the difference from the run two before it.
    """
    codes = np.frombuffer(text.encode(), np.uint8).astype(np.int64) - 48
    is_last = codes & 32 == 0
    if not len(codes) or codes.min() < 0 or codes.max() > 63 or not is_last[-1]:
        raise ValueError("its counts are not COCO's packed run lengths")
    ends = np.flatnonzero(is_last)
    widths = np.diff(ends, prepend=-1)
    starts = ends + 1 - widths
    positions = np.arange(len(codes)) - np.repeat(starts, widths)
    lengths = np.add.reduceat((codes & 31) * 32.0 ** positions.clip(max=12), starts)
    lengths -= (codes[ends] & 16 > 0) * 32.0 ** widths.clip(max=13)
    lengths[1::2], lengths[2::2] = np.cumsum(lengths[1::2]), np.cumsum(lengths[2::2])
    return lengths
