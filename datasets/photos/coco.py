"""Reads COCO files: boxes, and masks where they are given."""

import json
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.datasets.photos.cells import read_text
from synthplants.datasets.photos.marks import Marks, boxes_round, choose_classes, corners_of
from synthplants.datasets.photos.names import PhotoIndex
from synthplants.datasets.photos.problems import warn_of_files
from synthplants.datasets.photos.roles import fold
from synthplants.datasets.photos.titles import LabelRequest
from synthplants.errors import SynthplantsError

Record = dict[str, Any]
_LEAST_OUTLINE = 6  # numbers; pycocotools would take four for a box


def is_coco(file: Path) -> bool:
    if file.suffix.lower() != ".json":
        return False
    text = read_text(file)
    return all(f'"{key}"' in text for key in ("images", "annotations", "file_name"))


def read_coco(file: Path, index: PhotoIndex, wanted: LabelRequest) -> dict[Path, Marks]:
    """The marks of each photograph that the file lists. One that it lists with no annotation has no organs."""
    try:
        return _read(file, json.loads(read_text(file)), index, wanted)
    except KeyError as error:
        raise SynthplantsError(f"{file} is not a whole COCO file: an entry lacks {error}.") from None
    except (ValueError, TypeError, AttributeError) as error:
        raise SynthplantsError(f"{file} is not a sound COCO file: {error}.") from None


def _read(file: Path, data: Record, index: PhotoIndex, wanted: LabelRequest) -> dict[Path, Marks]:
    names = {str(category["id"]): str(category["name"]) for category in data.get("categories", ())}
    classes = choose_classes(file, names, {str(own["category_id"]) for own in data["annotations"]}, wanted)
    images = {str(image["id"]): image for image in data["images"]}
    if len(images) < len(data["images"]):
        raise ValueError("two images have one id")
    by_image = defaultdict(list)
    for annotation in data["annotations"]:
        if str(annotation["image_id"]) not in images:
            raise ValueError(f"an annotation is of image {annotation['image_id']}, which it does not list")
        if str(annotation["category_id"]) in classes:
            by_image[str(annotation["image_id"])].append(annotation)
    has_masks = any(_outline(annotation) for own in by_image.values() for annotation in own)

    marks, missing = {}, []
    for key, image in images.items():
        photo = _photo(image["file_name"], file, index)
        if photo is None:
            missing.append(Path(image["file_name"]))
        elif photo in marks:
            raise ValueError(f"it lists {image['file_name']} twice")
        else:
            marks[photo] = _marks(file, tuple(classes.values()), image, by_image[key], has_masks)
    warn_of_files(file, f"listed but missing from {index.root}, so left out", missing)
    warn_of_files(
        index.root, "their counts lack the organs in crowds", [photo for photo in marks if len(marks[photo].crowds)]
    )
    return marks


def _photo(name: str, file: Path, index: PhotoIndex) -> Path | None:
    found = index.find(name)
    in_split = [photo for photo in found if fold(file.stem).endswith(fold(photo.parent.name))]  # instances_val.json
    if len(in_split) == 1:
        return in_split[0]
    return index.one(name) if found else None


def _marks(file: Path, classes: tuple[str, ...], image: Record, annotations: Sequence[Record], masks: bool) -> Marks:
    canvas = (int(image["width"]), int(image["height"])) if image.get("width") and image.get("height") else None
    organs = [annotation for annotation in annotations if not annotation.get("iscrowd")]
    crowds = [annotation for annotation in annotations if annotation.get("iscrowd")]
    outlines = [_outline(annotation) for annotation in organs]
    return Marks(
        file,
        classes,
        canvas,
        corners_of([_box(annotation) for annotation in organs]),
        outlines=outlines if masks and all(outlines) else None,
        crowds=corners_of([_box(annotation) for annotation in crowds]),
    )


def _outline(annotation: Record) -> Any:
    """Run lengths as they are, or polygons as arrays; empty if there is neither."""
    segmentation = annotation.get("segmentation") or []
    if isinstance(segmentation, dict):
        return {"size": segmentation["size"], "counts": segmentation["counts"]}
    return [np.array(polygon, float).reshape(-1, 2) for polygon in segmentation if len(polygon) >= _LEAST_OUTLINE]


def _box(annotation: Record) -> np.ndarray:
    """(4,): left, top, width, height. Without a bbox, that of the mask."""
    if annotation.get("bbox") or not (outline := _outline(annotation)):
        box = np.array(annotation["bbox"], float)
    elif isinstance(outline, dict):
        from pycocotools import mask as coco_mask

        box = coco_mask.toBbox(compressed(outline))
    else:
        box = boxes_round(np.concatenate(outline)[None])[0]
    if box.shape != (4,) or not np.isfinite(box).all() or box[2:].min() < 0:
        raise ValueError(f"annotation {annotation.get('id')} has the bbox {box.tolist()}, not x, y, width and height")
    return box


def compressed(runs: Record) -> Any:
    """Run lengths in the form that pycocotools decodes."""
    from pycocotools import mask as coco_mask

    return coco_mask.frPyObjects(runs, *runs["size"]) if isinstance(runs["counts"], list) else runs
