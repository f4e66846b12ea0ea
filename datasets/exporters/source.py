"""A stored dataset as exporters see it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.datasets.exporters.kinds import class_order
from synthplants.datasets.formats.arrays import check_png
from synthplants.datasets.formats.png import PALETTE, encode_png
from synthplants.datasets.storage.reader import CLASS_MAPS, Labels, Reader, ids_by_kind
from synthplants.errors import ConfigError, SynthplantsError, suggest
from synthplants.labels.amodal import AmodalMasks
from synthplants.labels.choosing import Census, Choice, plant_of
from synthplants.labels.objects import LESION, PLANT_KINDS, Objects, map_of
from synthplants.runtime.progress import progress_bar


@dataclass(frozen=True, eq=False)
class Picture:
    """labels: its line of labels.jsonl. png: the image file. instances: uint16 (H, W). amodal: None if not stored."""

    labels: Labels
    png: bytes
    instances: np.ndarray
    amodal: AmodalMasks | None
    _objects: Objects | None = None

    @cached_property
    def _all(self) -> Objects:
        labels = self.labels
        return self._objects or Objects(
            _census(labels), self.instances, labels.get("individuals", ()), 1, amodal=self.amodal
        )

    def objects(self, kinds: Sequence[str]) -> list[tuple[int, dict[str, Any]]]:
        """The objects of these kinds that count as visible, each after its kind's place in `kinds`.

        Organs come first, by id. Whole plants and lesions follow, as dicts with an organ's keys. One that is of two of
        the kinds comes once, as the first.
        """
        first_place: dict[tuple[str, int], tuple[int, dict[str, Any]]] = {}
        for place, organ in self._all.visible(kinds):
            first_place.setdefault((map_of(organ), organ["id"]), (place, organ))
        return list(first_place.values())

    def crop(self, organ: dict[str, Any]) -> np.ndarray:
        """bool: a visible object's mask within its box."""
        return self._all.crop(organ)

    def whole_mask(self, organ: dict[str, Any]) -> np.ndarray:
        """bool (H, W): the amodal mask of an organ or a whole plant."""
        return self._all.whole_mask(organ)


class Source:
    """Gives one `Picture` at a time, with the labels and the instance mask of what the user chose to keep.

    asked: the kinds that the user named, or else the config's `kinds`. kinds: those, or else every kind of organ that
    the species can have, and lesions if there is a health layer. present: the kinds of which some sample has an organ.
    counted: the kinds that have a count. maps: the layers of `roles`, `species` and `health` that every sample has.
    species_names: what the `species` map numbers from 1.
    notes: what an exporter has to tell the user, who sees it once the export is whole.
    """

    def __init__(self, reader: Reader, asked: Sequence[str] = (), choice: Choice | None = None) -> None:
        self._reader, self._choice, self._length = reader, choice or Choice(), 0
        self.notes: list[str] = []
        self.present: set[str] = set()
        self.counted: set[str] = set()
        tallied: set[str] = set()
        plants = {1}
        self.maps = list(CLASS_MAPS)
        for labels in Reader(reader.folder):
            self._choice.check_stored(labels, reader.folder)
            self.present.update(organ["kind"] for organ in labels["organs"])
            self.counted.update(labels["counts"])
            self.maps = [name for name in self.maps if name in labels]
            tallied.update(labels.get("tallies", ()))
            if self._choice.plants:
                plants.update(map(plant_of, labels["organs"]))
            self._length += reader.split in (None, labels["split"])
        if not self._length:
            raise SynthplantsError(f"{reader.folder} has no sample in the split {reader.split}.")
        for number in self._choice.plants or ():
            if number not in plants:
                raise ConfigError(f"--plants: {reader.folder} has no plant {number}. Its highest is {max(plants)}.")
        classes = class_order(reader.manifest, self.present, self.counted - tallied)
        self.counted.update(classes)
        self.asked = list(dict.fromkeys(asked or reader.default_kinds()))
        lesions = [LESION] if "health" in self.maps else []
        for kind in self.asked:
            if kind not in (known := {*self.counted, *PLANT_KINDS, *lesions}):
                advice = "Render it with layers=[health]." if kind == LESION else suggest(kind, known)
                raise ConfigError(f"{'--kinds' if asked else 'kinds'}: {reader.folder} has no {kind}. {advice}")
        self._choice.check_kinds(self.asked)
        self.kinds = self.asked or list(dict.fromkeys([*classes, *([] if self._choice.min_visible else lesions)]))
        self.species_names = reader.species_names()

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Picture]:
        with progress_bar("Exporting", len(self)) as advance:
            for labels in self._reader:
                yield self._picture(labels)
                advance()

    def classes(self, picture: Picture) -> np.ndarray:
        """uint8 (H, W): a picture's part classes."""
        return self.layer(picture, "classes")

    def layer(self, picture: Picture, name: str) -> np.ndarray:
        """uint8 (H, W): one of `maps`, as it was rendered."""
        return self._reader.layer(picture.labels, name, picture.instances.shape)

    def write_maps(self, picture: Picture, out: Path, name: str) -> dict[str, str]:
        """Writes each of `maps` as the palette image `out/LAYER/name`, and gives those paths from `out` by layer."""
        paths = {layer: f"{layer}/{name}" for layer in self.maps}
        for layer, path in paths.items():
            (out / path).parent.mkdir(parents=True, exist_ok=True)
            (out / path).write_bytes(encode_png(self.layer(picture, layer), PALETTE))
        return paths

    def individuals(self, picture: Picture) -> list[dict[str, Any]]:
        """A picture's whole plants as they were rendered, hidden ones too."""
        return self._reader.individuals(picture.labels)

    def _picture(self, labels: Labels) -> Picture:
        reader = self._reader
        png, instances = reader.file(labels, "image"), reader.array(labels, "instances")
        check_png(png, f"{reader.folder}/{labels['image']}")
        areas = np.bincount(instances.ravel())
        shown = {int(organ_id): areas[organ_id] for organ_id in np.flatnonzero(areas) if organ_id}
        if shown != {organ["id"]: organ["area"] for organ in labels["organs"] if organ["area"]}:
            raise SynthplantsError(f"{reader.folder}/{labels['instances']} does not match its organs' labels.")
        amodal = reader.layer(labels, "amodal", instances.shape) if "amodal" in labels else None
        classes = reader.layer(labels, "classes", instances.shape) if self._choice.without_parts else None
        health = reader.layer(labels, "health", instances.shape) if "health" in self.maps else None
        individuals, min_area = reader.individuals(labels), reader.min_area(labels)
        objects = Objects(_census(labels), instances, individuals, min_area, self._choice, classes, health, amodal)
        census, instances = objects.chosen
        return Picture(
            labels if self._choice.keeps_all else _with_census(labels, census), png, instances, amodal, objects
        )


def _census(labels: Labels) -> Census:
    return Census(labels["organs"], ids_by_kind(labels), labels["counts"], labels["visible_counts"])


def _with_census(labels: Labels, census: Census) -> Labels:
    return labels | {
        "organs": census.organs,
        "tallies": {name: list(census.members[name]) for name in labels.get("tallies", ())},
        "counts": census.counts,
        "visible_counts": census.visible_counts,
        "leaf_count": census.counts.get("leaf", 0),
        "visible_leaf_count": census.visible_counts.get("leaf", 0),
    }
