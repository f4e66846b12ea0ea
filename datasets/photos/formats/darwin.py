"""V7's Darwin JSON, 1.0 and 2.0: a file for each photograph. Shapes that share an `instance_id` are one organ."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.datasets.photos.formats.documents import at, canvas_of, class_name, json_with_keys, load_json
from synthplants.datasets.photos.shapes import figures
from synthplants.datasets.photos.shapes.figures import numbers, points
from synthplants.datasets.photos.shapes.record import Geometry, ImageLabels, RunLengths, Shape

Entry = dict[str, Any]


def find(files: Sequence[Path]) -> list[Path]:
    return json_with_keys(files, ("annotations", "item"), ("annotations", "image", "(?:original_)?filename"))


def read_file(file: Path) -> ImageLabels:
    data = load_json(file)
    item = data["item"] if "item" in data else data["image"]
    slots = item.get("slots") or [item]  # 1.0 has no slots, and gives the size beside the name
    if len(slots) > 1 or any("frames" in annotation for annotation in data["annotations"]):
        raise ValueError("it labels a video or several pictures, not one photograph")
    canvas = canvas_of(slots[0].get("width"), slots[0].get("height"))
    names = [item[key] for key in ("name", "filename", "original_filename") if item.get(key)]
    names += [source["file_name"] for source in slots[0].get("source_files") or () if "file_name" in source]
    folder = str(item.get("path") or "").strip("/")
    names = [f"{folder}/{name}" if folder else str(name) for name in names]
    return ImageLabels(file, list(_shapes(data["annotations"], canvas)), names, canvas, own_name=file.stem)


def _shapes(annotations: Sequence[Entry], canvas: tuple[int, int] | None) -> Iterator[Shape]:
    raster = next((annotation["raster_layer"] for annotation in annotations if "raster_layer" in annotation), None)
    for number, annotation in enumerate(annotations, 1):
        if "tag" in annotation or "raster_layer" in annotation:
            continue
        with at(f"annotation {number}") as place:
            geometry = _painted(annotation["id"], raster, canvas) if "mask" in annotation else _geometry(annotation)
            instance = (annotation.get("instance_id") or {}).get("value")
            shape = Shape(place, class_name(annotation["name"]), geometry, None if instance is None else str(instance))
        yield shape


def _geometry(annotation: Entry) -> Geometry:
    """A polygon's `bounding_box` is only the box round it, so polygons come first."""
    if outline := annotation.get("polygon") or annotation.get("complex_polygon"):
        paths = outline["paths"] if "paths" in outline else outline["path"]
        paths = paths if paths and isinstance(paths[0], list) else [paths]
        rings = [_points(path) for path in (*paths, *(outline.get("additional_paths") or ()))]
        return Geometry(polygons=[ring for ring in rings if len(ring) >= 3], has_holes=True)
    if oval := annotation.get("ellipse"):
        centre, radii = _points([oval["center"], oval["radius"]])
        return figures.ellipse(centre, radii, oval.get("angle") or 0)
    if "keypoint" in annotation:
        return Geometry(point=_points([annotation["keypoint"]])[0])
    if "line" in annotation:
        return figures.path(_points(annotation["line"]["path"]))
    if "bounding_box" in annotation:
        return Geometry(box=numbers([annotation["bounding_box"][key] for key in "xywh"]))
    if "skeleton" in annotation:
        return Geometry(line=_points(annotation["skeleton"]["nodes"]))
    return Geometry(unread=" or ".join(sorted(annotation.keys() - {"id", "name", "slot_names"})))


def _painted(annotation_id: str, raster: Entry | None, canvas: tuple[int, int] | None) -> Geometry:
    """A brushed mask. The pixels of all masks are in one layer: pairs of a value and a length, along the rows."""
    if raster is None or canvas is None:
        raise ValueError("it is a mask, but the file has no raster_layer or no size")
    values, lengths = points(raster["dense_rle"]).T
    is_own = values == raster["mask_annotation_ids_mapping"][annotation_id]
    # Runs of other values are joined into runs of background.
    edges = np.cumsum([0, *lengths])
    changes = edges[np.flatnonzero(np.diff(is_own, prepend=False))]
    return Geometry(runs=RunLengths(np.diff(changes, prepend=0, append=edges[-1]), canvas))


def _points(path: Sequence[Entry]) -> np.ndarray:
    return points([(corner["x"], corner["y"]) for corner in path])
