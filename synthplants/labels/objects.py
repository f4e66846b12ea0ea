"""The things in one image that get a row, a box and a mask: organs, whole plants and lesions."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from synthplants.core.limits import MAX_ORGAN_ID
from synthplants.labels.amodal import AmodalMasks
from synthplants.labels.choosing import Census, Choice, plant_of
from synthplants.labels.sample import Organ, Sample

PLANT_KINDS = ("plant", "crop", "weed")
LESION = "lesion"
_LESION_VALUE = 2  # in the health layer
_NO_POINT = (0.0, 0.0, 0.0)
_EIGHT_NEIGHBOURS = np.ones((3, 3), bool)  # pixels that touch at a corner belong to one lesion


@dataclass(frozen=True, eq=False)
class Objects:
    """One image's labels as they were rendered, and what the user chose to keep of them.

    An object is a dict like an organ's label, and its `id` is its value in `id_map(object)`. A whole plant's is its
    number. min_area: the config's. classes, health, amodal: those arrays, or None where they are not needed.
    """

    census: Census
    instances: np.ndarray
    individuals: Sequence[Mapping[str, Any]]
    min_area: int
    choice: Choice = field(default_factory=Choice)
    classes: np.ndarray | None = None
    health: np.ndarray | None = None
    amodal: AmodalMasks | None = None

    @classmethod
    def of_sample(cls, sample: Sample, choice: Choice, kinds: Iterable[str]) -> "Objects":
        """kinds: those that will be asked for, so that the table of plants is made only if it is read."""
        individuals = sample.individuals if any(kind in PLANT_KINDS for kind in kinds) else ()
        health, amodal = sample.layers.get("health"), sample.layers.get("amodal")
        census = Census.of_sample(sample)
        return cls(census, sample.instances, individuals, sample._min_area, choice, sample.classes, health, amodal)

    @cached_property
    def chosen(self) -> tuple[Census, np.ndarray]:
        """The census and the instance mask of the organs that are kept."""
        if self.choice.keeps_all:
            return self.census, self.instances
        return self.choice.apply(self.census, self.instances, self.classes)

    def visible(self, kinds: Sequence[str]) -> list[tuple[int, Organ]]:
        """Organs by id, then whole plants by number, then lesions, each after its kind's place in `kinds`.

        One that is of two of the kinds comes once for each.
        """
        found = self.chosen[0].visible(kinds)
        others = {kind: place for place, kind in enumerate(kinds) if kind not in self.census.counts}
        if any(kind in others for kind in PLANT_KINDS):
            found += [
                (place, Organ(plant, kind=kind))
                for plant in self._plants
                for kind, place in others.items()
                if kind in ("plant", plant["role"])
            ]
        if LESION in others:
            found += [(others[LESION], lesion) for lesion in self._lesions]
        return found

    def id_map(self, thing: Mapping[str, Any]) -> np.ndarray:
        """int (H, W), in which the object's pixels hold its id."""
        if map_of(thing) == "instances":
            return self.chosen[1]
        return self._plant_map if map_of(thing) == "plants" else self._lesion_map

    def crop(self, thing: Mapping[str, Any]) -> np.ndarray:
        """bool: a visible object's mask within its box."""
        return self.id_map(thing)[box_of(thing)] == thing["id"]

    def whole_mask(self, thing: Mapping[str, Any]) -> np.ndarray:
        """bool (H, W): what an organ or a plant would cover if nothing else were there."""
        assert self.amodal is not None
        if map_of(thing) == "instances":
            return self.amodal[thing["id"]]
        runs = self.amodal.runs[self._plant_by_id[self.amodal.runs[:, 0]] == thing["id"]]
        mask = np.zeros(self.instances.shape, bool)
        for _, row, column, length in runs.tolist():
            mask[row, column : column + length] = True
        return mask

    @cached_property
    def _plant_by_id(self) -> np.ndarray:
        numbers = np.zeros(MAX_ORGAN_ID + 1, np.int32)
        numbers[[organ["id"] for organ in self.census.organs]] = list(map(plant_of, self.census.organs))
        return numbers

    @cached_property
    def _plant_map(self) -> np.ndarray:
        # From all the organs: one that is too small to be kept as an organ is still part of its plant.
        return np.where(self._left_out, 0, self._plant_by_id[self.instances])

    @cached_property
    def _lesion_map(self) -> np.ndarray:
        from scipy import ndimage

        assert self.health is not None
        return ndimage.label((self.health == _LESION_VALUE) & ~self._left_out, _EIGHT_NEIGHBOURS)[0]

    @cached_property
    def _left_out(self) -> np.ndarray:
        """bool (H, W): the pixels of the parts and plants that the user did not choose."""
        left_out = np.zeros(self.instances.shape, bool)
        if self.choice.without_parts:
            left_out |= self.choice.pixels_of_parts(self.classes)
        if self.choice.plants is not None:
            left_out |= ~np.isin(self._plant_by_id[self.instances], self.choice.plants)
        return left_out

    @cached_property
    def _plants(self) -> list[Organ]:
        regions, plants = _regions(self._plant_map, self.choice.min_area or self.min_area), []
        for individual in self.individuals:
            number = individual["number"]
            if number not in regions:
                continue
            measures = {name: value for name, value in individual["traits"].items() if isinstance(value, int | float)}
            plant = Organ(measures, id=number, id_map="plants", code=None, plant=number, **regions[number])
            plant.update(species=individual["species"], role=individual["role"])
            plant["keypoints"] = [list(map(float, individual["stem"])), list(_NO_POINT)]
            if self.amodal is not None:
                whole = _regions(self.whole_mask(plant).view(np.uint8), 1)[1]
                shown = individual["area"] / whole["area"]
                plant.update(amodal_area=whole["area"], amodal_bbox=whole["bbox"], visible_fraction=shown)
            if not self.choice.min_visible or plant["visible_fraction"] >= self.choice.min_visible:
                plants.append(plant)
        return plants

    @cached_property
    def _lesions(self) -> list[Organ]:
        lesions = []
        for number, region in _regions(self._lesion_map, self.choice.min_area or self.min_area).items():
            box = box_of(region)
            parent = int(np.bincount(self.instances[box][self._lesion_map[box] == number]).argmax())
            lesion = Organ(id=number, id_map="lesions", kind=LESION, code=None, parent=parent or None, **region)
            lesion.update(plant=int(self._plant_by_id[parent]), keypoints=[list(_NO_POINT), list(_NO_POINT)])
            lesions.append(lesion)
        return lesions


def map_of(thing: Mapping[str, Any]) -> str:
    """What an object's id numbers: "instances" for an organ, "plants" or "lesions"."""
    return thing.get("id_map", "instances")


def box_of(thing: Mapping[str, Any]) -> tuple[slice, slice]:
    """The rows and columns of a visible object's `bbox`."""
    x, y, width, height = thing["bbox"]
    return slice(y, y + height), slice(x, x + width)


def _regions(ids: np.ndarray, min_area: int) -> dict[int, dict[str, Any]]:
    """The `area` and `bbox` of each id above 0 that has so many pixels."""
    from scipy import ndimage

    areas, regions = np.bincount(ids.ravel()).tolist(), {}
    for number, box in enumerate(ndimage.find_objects(ids), 1):
        if box is not None and areas[number] >= min_area:
            rows, columns = box
            bbox = [columns.start, rows.start, columns.stop - columns.start, rows.stop - rows.start]
            regions[number] = {"area": areas[number], "bbox": bbox}
    return regions
