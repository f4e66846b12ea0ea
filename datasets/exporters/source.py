"""A stored dataset as exporters see it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from synthplants.datasets.exporters.kinds import class_order
from synthplants.datasets.formats.arrays import check_png
from synthplants.datasets.storage.reader import Labels, Reader, ids_by_kind
from synthplants.errors import ConfigError, SynthplantsError, suggest
from synthplants.labels.amodal import AmodalMasks
from synthplants.labels.choosing import Census, Choice, plant_of
from synthplants.runtime.progress import progress_bar


@dataclass(frozen=True, eq=False)
class Picture:
    """labels: its line of labels.jsonl. png: the image file. instances: uint16 (H, W). amodal: None if not stored."""

    labels: Labels
    png: bytes
    instances: np.ndarray
    amodal: AmodalMasks | None

    def objects(self, kinds: Sequence[str]) -> list[tuple[int, dict[str, Any]]]:
        """The organs of these kinds that count as visible, by id, each after its kind's place in `kinds`.

        One that is of two of the kinds comes once, as the first.
        """
        first_place: dict[int, tuple[int, dict[str, Any]]] = {}
        for place, organ in _census(self.labels).visible(kinds):
            first_place.setdefault(organ["id"], (place, organ))
        return list(first_place.values())

    def crop(self, organ: dict[str, Any]) -> np.ndarray:
        """bool: a visible organ's mask within its box."""
        x, y, width, height = organ["bbox"]
        return self.instances[y : y + height, x : x + width] == organ["id"]


class Source:
    """Gives one `Picture` at a time, with the labels and the instance mask of what the user chose to keep.

    asked: the kinds that the user named. kinds: those, or else every kind that the species can have.
    present: the kinds of which some sample has an organ. counted: all that can be asked for.
    notes: what an exporter has to tell the user, who sees it once the export is whole.
    """

    def __init__(self, reader: Reader, asked: Sequence[str] = (), choice: Choice | None = None) -> None:
        self._reader, self._choice, self._length = reader, choice or Choice(), 0
        self.notes: list[str] = []
        self.present: set[str] = set()
        self.counted: set[str] = set()
        tallied: set[str] = set()
        plants = {1}
        for labels in Reader(reader.folder):
            self._choice.check_stored(labels, reader.folder)
            self.present.update(organ["kind"] for organ in labels["organs"])
            self.counted.update(labels["counts"])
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
        self.asked = list(dict.fromkeys(asked))
        for kind in self.asked:
            if kind not in self.counted:
                raise ConfigError(f"--kinds: {reader.folder} has no {kind}. {suggest(kind, self.counted)}")
        self.kinds = self.asked or classes

    def __len__(self) -> int:
        return self._length

    def __iter__(self) -> Iterator[Picture]:
        with progress_bar("Exporting", len(self)) as advance:
            for labels in self._reader:
                yield self._picture(labels)
                advance()

    def classes(self, picture: Picture) -> np.ndarray:
        """uint8 (H, W): a picture's part classes."""
        return self._classes(picture.labels, picture.instances.shape)

    def _classes(self, labels: Labels, shape: tuple[int, ...]) -> np.ndarray:
        classes = self._reader.array(labels, "classes")
        if classes.shape != shape:
            raise SynthplantsError(f"{self._reader.folder}/{labels['classes']} is not the size of its image.")
        return classes

    def _picture(self, labels: Labels) -> Picture:
        reader = self._reader
        png, instances = reader.file(labels, "image"), reader.array(labels, "instances")
        check_png(png, f"{reader.folder}/{labels['image']}")
        areas = np.bincount(instances.ravel())
        shown = {int(organ_id): areas[organ_id] for organ_id in np.flatnonzero(areas) if organ_id}
        if shown != {organ["id"]: organ["area"] for organ in labels["organs"] if organ["area"]}:
            raise SynthplantsError(f"{reader.folder}/{labels['instances']} does not match its organs' labels.")
        amodal = reader.layer(labels, "amodal", instances.shape) if "amodal" in labels else None
        if not self._choice.keeps_all:
            classes = self._classes(labels, instances.shape) if self._choice.without_parts else None
            census, instances = self._choice.apply(_census(labels), instances, classes)
            labels = _with_census(labels, census)
        return Picture(labels, png, instances, amodal)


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
