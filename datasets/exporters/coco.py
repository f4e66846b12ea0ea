"""COCO: boxes, masks, and base and tip keypoints, in one file or in one for each split."""

import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO, Any

import numpy as np
from pycocotools import mask as coco_mask

from synthplants.datasets.exporters.outline import outlines
from synthplants.datasets.exporters.source import Picture, Source
from synthplants.datasets.formats.labels import to_json
from synthplants.labels.amodal import row_runs
from synthplants.labels.objects import map_of

_ID_KEYS = {"instances": "organ_id", "plants": "plant", "lesions": "lesion_id"}
_PLANT_KEYS = ("number", "species", "role", "area", "bbox", "stem")  # the traits of a plot would fill most of the file


def write(source: Source, out: Path, masks: str = "rle", keypoint_origin: str = "corner") -> None:
    """images/, a folder for each stored map of classes, and annotations.json, whose file names start at `out`."""
    (out / "images").mkdir()
    with _coco_file(out / "annotations.json", source) as file:
        for picture in source:
            name = f"{picture.labels['index']:06d}.png"
            (out / "images" / name).write_bytes(picture.png)
            image = _image(source, picture, f"images/{name}") | source.write_maps(picture, out, name)
            file.add(image, _annotations(source, picture, masks, keypoint_origin))


def write_by_split(source: Source, out: Path, masks: str = "rle", keypoint_origin: str = "corner") -> None:
    """images/SPLIT/ and annotations/instances_SPLIT.json, with bare file names, as CVAT and Datumaro read it."""
    (out / "annotations").mkdir()
    files: dict[str, _Lists] = {}
    with ExitStack() as stack:
        for picture in source:
            split, name = picture.labels["split"], f"{picture.labels['index']:06d}.png"
            if split not in files:
                (out / "images" / split).mkdir(parents=True)
                path = out / "annotations" / f"instances_{split}.json"
                files[split] = stack.enter_context(_coco_file(path, source))
            (out / "images" / split / name).write_bytes(picture.png)
            image = _image(source, picture, name) | source.write_maps(picture, out, f"{split}/{name}")
            files[split].add(image, _annotations(source, picture, masks, keypoint_origin))


class _Lists:
    """A file's images and annotations. Both are streamed, so memory does not grow with the dataset."""

    def __init__(self, images: IO[bytes], annotations: IO[bytes]) -> None:
        self._images, self._annotations = images, annotations
        self._image_count = self._annotation_count = 0

    def add(self, image: dict[str, Any], annotations: Iterator[dict[str, Any]]) -> None:
        self._images.write((b",\n" if self._image_count else b"\n") + to_json(image))
        self._image_count += 1
        for annotation in annotations:
            self._annotations.write(b",\n" if self._annotation_count else b"\n")
            self._annotation_count += 1  # ids run from 1: COCOeval reads the id 0 as no match
            self._annotations.write(to_json({"id": self._annotation_count, **annotation}))


@contextmanager
def _coco_file(path: Path, source: Source) -> Iterator[_Lists]:
    categories = [
        {"id": place + 1, "name": kind, "supercategory": "plant", "keypoints": ["base", "tip"], "skeleton": [[1, 2]]}
        for place, kind in enumerate(source.kinds)
    ]
    with open(path, "wb") as file, TemporaryFile(dir=path.parent) as annotations:
        file.write(
            b'{"info":%s,"licenses":[],"categories":%s,"images":[' % (to_json(info(source)), to_json(categories))
        )
        yield _Lists(file, annotations)
        file.write(b'],"annotations":[')
        annotations.seek(0)
        shutil.copyfileobj(annotations, file)
        file.write(b"]}\n")


def info(source: Source) -> dict[str, Any]:
    names = {"species_names": source.species_names} if source.species_names else {}
    return {"description": "Synthetic plants from synthplants", **names}


def _image(source: Source, picture: Picture, file_name: str) -> dict[str, Any]:
    labels, (height, width) = picture.labels, picture.instances.shape
    image = {"id": labels["index"], "file_name": file_name, "width": width, "height": height}
    image |= {key: labels[key] for key in ("split", "source", "plant_index", "counts", "visible_counts")}
    return image | {"individuals": [{key: own[key] for key in _PLANT_KEYS} for own in source.individuals(picture)]}


def _annotations(source: Source, picture: Picture, masks: str, keypoint_origin: str) -> Iterator[dict[str, Any]]:
    objects = picture.objects(source.kinds)
    segment = _polygons if masks == "polygon" else organ_rles
    for (place, organ), segmentation in zip(objects, segment(picture, [organ for _, organ in objects]), strict=True):
        base, tip = (_keypoint(point, keypoint_origin) for point in organ.get("keypoints", [[0, 0, 0]] * 2))
        annotation = {
            "image_id": picture.labels["index"],
            "category_id": place + 1,
            "segmentation": segmentation,
            "area": organ["area"],
            "bbox": organ["bbox"],
            "iscrowd": 0,
            "keypoints": base + tip,
            "num_keypoints": (base[2] > 0) + (tip[2] > 0),
            **identity(organ),
        }
        annotation.update({key: organ[key] for key in ("plant", "species", "role") if key in organ})
        if "blade_base" in organ:
            annotation["blade_base"] = _keypoint(organ["blade_base"], keypoint_origin)
        yield annotation | (_amodal(picture, organ) if picture.amodal is not None and "amodal_bbox" in organ else {})


def identity(organ: dict[str, Any]) -> dict[str, int]:
    """An object's id, under the key that says what it numbers."""
    return {_ID_KEYS[map_of(organ)]: organ["id"]}


def _keypoint(point: list[float], origin: str) -> list[float]:
    x, y, seen = point
    if not seen:
        return [0, 0, 0]
    return [round(x - 0.5, 2), round(y - 0.5, 2), int(seen)] if origin == "center" else [x, y, int(seen)]


def _polygons(picture: Picture, organs: list[dict[str, Any]]) -> Iterator[Any]:
    for organ in organs:
        yield [(piece + organ["bbox"][:2]).round(2).ravel().tolist() for piece in outlines(picture.crop(organ))]


def organ_rles(picture: Picture, organs: list[dict[str, Any]]) -> Iterator[Any]:
    return map(_compressed, plain_organ_rles(picture, organs))


def plain_organ_rles(picture: Picture, organs: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    """Run-length masks whose counts are a list of numbers."""
    for organ in organs:
        left, top = organ["bbox"][:2]
        runs = row_runs(picture.crop(organ).T)  # COCO counts down the columns
        yield _plain_rle(np.add(runs, (0, left, top, 0)), *picture.instances.shape)


def _amodal(picture: Picture, organ: dict[str, Any]) -> dict[str, Any]:
    segmentation = _compressed(_plain_rle(row_runs(picture.whole_mask(organ).T), *picture.instances.shape))
    return {"amodal_segmentation": segmentation} | {key: organ[key] for key in ("amodal_bbox", "visible_fraction")}


def _plain_rle(runs: np.ndarray, height: int, width: int) -> dict[str, Any]:
    """runs: (R, 4) of one organ: id, column, first row and length."""
    starts = runs[:, 1] * height + runs[:, 2]
    edges, uses = np.unique([starts, starts + runs[:, 3]], return_counts=True)
    edges = edges[(uses == 1) & (edges < height * width)]  # a run that goes on in the next column has no edge there
    return {"size": [height, width], "counts": np.diff(edges, prepend=0, append=height * width).tolist()}


def _compressed(rle: dict[str, Any]) -> dict[str, Any]:
    return {"size": rle["size"], "counts": coco_mask.frPyObjects(rle, *rle["size"])["counts"].decode()}
