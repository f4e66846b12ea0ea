"""Reads stored samples, with no torch."""

import io
import json
import os
import tarfile
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.config.mixing import MAIN
from synthplants.datasets.formats.arrays import decode_array
from synthplants.datasets.storage.manifest import Manifest, read_finished_manifest
from synthplants.datasets.storage.paths import LABELS, MANIFEST, open_inside
from synthplants.errors import ConfigError, SynthplantsError
from synthplants.labels.amodal import AmodalMasks
from synthplants.labels.choosing import plant_of
from synthplants.labels.sample import Organ, Sample

Labels = dict[str, Any]
LAYOUTS = ("folder", "webdataset")
SPLITS = ("train", "val", "test")
CLASS_MAPS = ("roles", "species", "health")  # the layers that are uint8 (H, W)
_ROLES = ("crop", "weed")
_REQUIRED = {"index": int, "image": str, "counts": dict, "visible_counts": dict, "organs": list}
_DTYPES = {"image": np.uint8, "instances": np.uint16, **dict.fromkeys(CLASS_MAPS, np.uint8), "classes": np.uint8}


def ids_by_kind(labels: Labels) -> dict[str, list[int]]:
    """The organs behind each count that is above 0."""
    found = dict(labels.get("tallies", {}))
    for organ in labels["organs"]:
        found.setdefault(organ["kind"], []).append(organ["id"])
    return found


def _is_sound(labels: Labels) -> bool:
    """Whether a line has the shape that readers rely on. One of another shape may raise instead."""
    if not all(isinstance(labels[key], kind) for key, kind in _REQUIRED.items()):
        return False
    for organ in labels["organs"]:
        numbers = organ["id"], organ["area"], *(organ["bbox"] or ())
        if len(numbers) != (6 if organ["area"] else 2) or set(map(type, numbers)) != {int}:
            return False
    if not all(map(_is_individual, labels.get("individuals", ()))) or type(labels.get("min_area", 1)) is not int:
        return False
    ids = {organ["id"] for organ in labels["organs"]}
    known = all(kind in labels["counts"] and ids.issuperset(own) for kind, own in ids_by_kind(labels).items())
    counts = *labels["counts"].values(), *labels["visible_counts"].values()
    return known and all(type(count) is int for count in counts) and labels.setdefault("split", "train") in SPLITS


def _is_individual(label: Labels) -> bool:
    shapes = type(label["number"]), type(label["area"]), type(label["species"]), type(label["traits"])
    return shapes == (int, int, str, dict) and label["role"] in _ROLES and len(list(map(float, label["stem"]))) == 3


def _individuals_of_organs(labels: Labels) -> list[Labels]:
    """For a line that has no `individuals`. It does not say where the stems are, so they are left unlabelled."""
    traits = labels.get("traits", {})
    boxes: dict[int, list[tuple[int, list[int]]]] = {}
    for organ in labels["organs"]:
        if organ["area"]:
            boxes.setdefault(plant_of(organ), []).append((organ["area"], organ["bbox"]))
    individuals = []
    for number, own in enumerate(traits.get("plants", [traits]), 1):
        label = {"number": number, "species": str(own.get("species", "plant")), "role": "crop", "area": 0, "bbox": None}
        if number in boxes:
            areas, extents = map(np.array, zip(*boxes[number], strict=True))
            low, high = extents[:, :2].min(axis=0), (extents[:, :2] + extents[:, 2:]).max(axis=0)
            label.update(area=int(areas.sum()), bbox=[*low.tolist(), *(high - low).tolist()])
        individuals.append({**label, "stem": [0, 0, 0], "traits": own})
    return individuals


class Reader:
    """A finished dataset, or one split of it. manifest: given only by the run that is finishing it."""

    def __init__(
        self, folder: str | os.PathLike[str], split: str | None = None, manifest: Manifest | None = None
    ) -> None:
        self.folder, self.split = Path(folder).expanduser().absolute(), split
        if split is not None and split not in SPLITS:
            raise ConfigError(f"split={split} is unknown. Allowed: {', '.join(SPLITS)}.")
        self.manifest = manifest or read_finished_manifest(self.folder)
        if self.manifest["layout"] not in LAYOUTS:
            raise SynthplantsError(
                f"{folder} has the layout {self.manifest['layout']}; synthplants reads {' and '.join(LAYOUTS)}."
            )

    def kinds_by_source(self) -> dict[str, list[str]]:
        """What the species of each source of a mix counts; empty for a dataset that is no mix."""
        sources = self.manifest.get("sources", {})
        if not isinstance(sources, dict) or not all(isinstance(kinds, list) for kinds in sources.values()):
            raise SynthplantsError(f"{self.folder / MANIFEST} is damaged: `sources` has an impossible value.")
        return {source: list(map(str, kinds)) for source, kinds in sources.items()}

    def default_kinds(self) -> list[str]:
        """The `kinds` of the config that it was rendered from; empty if that names none."""
        kinds = self.manifest["config"].get("kinds") or []
        return list(map(str, kinds if isinstance(kinds, list) else [kinds]))

    def species_names(self) -> list[str]:
        """As in `Sample.species_names`; empty for a dataset that does not record them."""
        names = self.manifest.get("species_names", [])
        if not isinstance(names, list):
            raise SynthplantsError(f"{self.folder / MANIFEST} is damaged: `species_names` has an impossible value.")
        return list(map(str, names))

    def individuals(self, labels: Labels) -> list[Labels]:
        return labels["individuals"] if "individuals" in labels else _individuals_of_organs(labels)

    def min_area(self, labels: Labels) -> int:
        """The pixels that an object of this line must show to count as visible."""
        min_area = labels.get("min_area", self.manifest["config"].get("min_area", 1))
        return min_area if isinstance(min_area, int) else 1

    def offsets(self) -> Iterator[int]:
        """Where each sample's line starts."""
        return (offset for offset, _ in self._lines())

    def __iter__(self) -> Iterator[Labels]:
        return (self._parse(line, offset) for offset, line in self._lines())

    def labels_at(self, offset: int) -> Labels:
        with self._open(LABELS) as file:
            file.seek(offset)
            return self._parse(file.readline(), offset)

    def file(self, labels: Labels, name: str) -> bytes:
        """The encoded bytes of `image`, `instances`, `classes` or a layer."""
        if self.manifest["layout"] == "folder":
            with self._open(labels[name]) as file:
                return file.read()
        try:
            span = labels["files"][0]
            with self._open(span["path"]) as file:
                file.seek(span["offset"])
                data = file.read(min(span["bytes"], os.fstat(file.fileno()).st_size))
            with tarfile.open(fileobj=io.BytesIO(data), mode="r:") as tar:
                member = next(member for member in tar if member.name == labels[name])
            return data[member.offset_data : member.offset_data + member.size]
        except (tarfile.TarError, StopIteration, LookupError, TypeError, ValueError):
            raise SynthplantsError(f"{labels[name]} is not whole in its tar file in {self.folder}.") from None

    def array(self, labels: Labels, name: str) -> np.ndarray:
        path = f"{self.folder}/{labels[name]}"
        array = decode_array(self.file(labels, name), path)
        if name in _DTYPES and (array.dtype != _DTYPES[name] or array.shape[2:] != ((3,) if name == "image" else ())):
            raise SynthplantsError(f"{path} is damaged: it holds {array.dtype} of shape {array.shape}.")
        return array

    def layer(self, labels: Labels, name: str, shape: tuple[int, ...]) -> Any:
        """As in `Sample.layers`. shape: the image's height and width."""
        array = self.array(labels, name)
        if name in ("instances", "classes", *CLASS_MAPS) and array.shape != shape:
            raise SynthplantsError(f"{self.folder}/{labels[name]} is not the size of its image.")
        if name != "amodal":
            return array
        if array.dtype != np.int32 or array.shape[1:] != (4,) or (array < 0).any() or (array[:, 1] >= shape[0]).any():
            raise SynthplantsError(f"{self.folder}/{labels[name]} is damaged: it does not hold runs of pixels.")
        return AmodalMasks(array, shape)

    def sample(self, labels: Labels, arrays: Collection[str]) -> Sample:
        """arrays: the masks and layers to read beside the image. Other masks are left as zeros."""
        image = self.array(labels, "image")
        shape = image.shape[:2]
        layers = {name: self.layer(labels, name, shape) for name in arrays}
        instances, classes = (layers.pop(name, np.zeros(shape, _DTYPES[name])) for name in ("instances", "classes"))
        return Sample(
            index=labels["index"],
            plant_index=labels["plant_index"],
            image=image,
            instances=instances,
            classes=classes,
            depth=layers.get("depth", np.zeros(shape, np.float32)),
            counts=labels["counts"],
            visible_counts=labels["visible_counts"],
            traits=labels.get("traits", {}),
            camera=labels.get("camera", {}),
            layers=layers,
            source=labels["source"],
            frame=labels.get("frame"),
            draws=labels.get("draws"),
            _describe_individuals=lambda: list(map(Organ, self.individuals(labels))),
            _name_species=self.species_names,
            _min_area=self.min_area(labels),
            _describe_organs=lambda: list(map(Organ, labels["organs"])),
            _ids_by_kind={kind: np.array(ids) for kind, ids in ids_by_kind(labels).items()},
        )

    def _open(self, path: object) -> Any:
        try:
            return open_inside(self.folder, path)
        except FileNotFoundError:
            raise SynthplantsError(f"{self.folder}/{path} is missing. `synthplants verify` lists all faults.") from None

    def _lines(self) -> Iterator[tuple[int, bytes]]:
        offset = count = 0
        with self._open(LABELS) as file:
            for line in file:
                if not line.endswith(b"\n"):
                    self._parse(line, offset)
                if self.split is None or self._parse(line, offset)["split"] == self.split:
                    yield offset, line
                offset += len(line)
                count += 1
        if count != self.manifest["n"]:
            raise SynthplantsError(f"{self.folder / LABELS} has {count:,} lines for {self.manifest['n']:,} samples.")

    def _parse(self, line: bytes, offset: int) -> Labels:
        try:
            labels = json.loads(line)
            sound = _is_sound(labels)
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            sound = False
        if not sound:
            raise SynthplantsError(f"{self.folder / LABELS} is damaged in the line at byte {offset:,}.")
        labels.setdefault("plant_index", labels["index"])
        labels.setdefault("source", MAIN)
        for name in ("instances", "classes"):
            labels.setdefault(name, f"{name}/{labels['index']:06d}.png")
        return labels
