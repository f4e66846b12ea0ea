"""Labelme: a JSON file for each photograph. Shapes of one label that share a `group_id` are one organ."""

import base64
import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

from synthplants.core.limits import MAX_PHOTO_PIXELS
from synthplants.datasets.photos.formats.documents import at, canvas_of, class_name, json_with_keys, load_json
from synthplants.datasets.photos.shapes import figures
from synthplants.datasets.photos.shapes.figures import points
from synthplants.datasets.photos.shapes.record import Geometry, ImageLabels, Shape

_BACKGROUND, _IGNORED = "_background_", "__ignore__"  # labels that Labelme's own converters treat so


def find(files: Sequence[Path]) -> list[Path]:
    return json_with_keys(files, ("shapes", "imagePath"), ("shapes", "label", "points"))


def read_file(file: Path) -> ImageLabels:
    data = load_json(file)
    shapes = [shape for number, entry in enumerate(data["shapes"], 1) for shape in _shapes(number, entry)]
    canvas = canvas_of(data.get("imageWidth"), data.get("imageHeight"))
    return ImageLabels(file, shapes, [str(data.get("imagePath") or "")], canvas, own_name=file.stem)


def _shapes(number: int, entry: dict[str, Any]) -> list[Shape]:
    with at(f"shape {number}") as place:
        label = class_name(entry["label"])
        if label == _BACKGROUND:
            return []
        if label == _IGNORED:
            return [Shape(place, None, geometry, is_crowd=True) for geometry in _geometries(entry)]
        group = None if entry.get("group_id") in (None, "") else str(entry["group_id"])
        return [Shape(place, label, geometry, group) for geometry in _geometries(entry)]


def _geometries(entry: dict[str, Any]) -> list[Geometry]:
    drawn = points(entry["points"])
    match entry.get("shape_type") or "polygon":
        case "polygon" | "quadrilateral":  # the second is X-AnyLabeling's word
            return [figures.polygon(drawn)]
        case "rectangle":
            return [figures.box_between(drawn)]
        case "oriented_rectangle" | "rotation":
            return [Geometry(corners=drawn.reshape(4, 2))]
        case "circle":
            centre, on_the_rim = drawn
            return [figures.ellipse(centre, np.linalg.norm(on_the_rim - centre))]
        case "point" | "points":
            return [figures.point(x, y) for x, y in drawn]
        case "line" | "linestrip":
            return [figures.path(drawn)]
        case "mask":
            left, top = drawn.min(axis=0).tolist()
            return [figures.pixels(_decoded(entry["mask"]), round(left), round(top))]
        case other:
            return [Geometry(unread=str(other))]


def _decoded(text: str) -> np.ndarray:
    """bool (H, W), from a PNG file in base64."""
    try:
        picture = Image.open(io.BytesIO(base64.b64decode(text)), formats=["PNG"])
        if picture.width * picture.height > MAX_PHOTO_PIXELS:
            raise Image.DecompressionBombError
        if len(picture.getbands()) > 1:
            return np.asarray(picture.convert("RGB")).max(axis=2) > 0
        return np.asarray(picture) > 0
    except (OSError, SyntaxError, Image.DecompressionBombError):
        raise ValueError("its mask is not a readable PNG picture") from None
