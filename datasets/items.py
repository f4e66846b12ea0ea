"""From a sample to a dataset item: a dict that PyTorch's default collate function batches."""

import copy
import math
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import torch

from synthplants.config.mixing import MAIN
from synthplants.datasets.batching import MEASURE, UnevenItem, has_rows, is_uneven
from synthplants.datasets.moving.items import transformed_clip, transformed_item
from synthplants.datasets.moving.pairs import ROW_MAPS
from synthplants.datasets.rows import MaxObjects, checked_max_objects, padded, row_count
from synthplants.errors import ConfigError, suggest
from synthplants.labels.choosing import Choice
from synthplants.labels.layers import LAYERS
from synthplants.labels.objects import LESION, PLANT_KINDS, Objects, box_of
from synthplants.labels.sample import Organ, Sample

Item = dict[str, Any]
Transform = Callable[[Item], Any]
_MASKS = ("instances", "classes", "depth")
_OF_THE_SAMPLE = ("counts", "traits", "source", "plant_index", "camera", "draws", "individuals")
_SHAPES = ("boxes", "masks", "keypoints", "blade_base", "amodal")
_ORGAN_KEYS = ("code", "stage", "length_mm")  # any other measure is a target too
_NO_STAGE = -1
_NO_POINT = (0, 0, 0)
_CAMERA_ARRAYS = ("intrinsics", "world_to_camera", "distortion")
_DEFAULT_KINDS = ("leaf",)


def chosen_kinds(asked: Sequence[str] | None, of_config: Sequence[str] | None) -> Sequence[str]:
    """The kinds that the user asked a dataset for, or else the config's `kinds`, or else leaves."""
    return asked if asked is not None else of_config or _DEFAULT_KINDS


class ItemMaker:
    """Called with a sample, gives its item.

    targets: what to add to the image, index and counts. kinds: the organs, whole plants or lesions that `count` counts
    and that get a row in targets such as boxes. max_objects: the rows that those are padded to. choice: what to keep.
    """

    def __init__(
        self,
        targets: Sequence[str] = (),
        kinds: Sequence[str] = _DEFAULT_KINDS,
        max_objects: MaxObjects = "auto",
        choice: Choice | None = None,
    ) -> None:
        self.choice = choice or Choice()
        self.targets, self.kinds, self.max_objects = _names(targets), _names(kinds), checked_max_objects(max_objects)
        known = {*_MASKS, *_OF_THE_SAMPLE, *_SHAPES, *_ORGAN_KEYS, *LAYERS}
        for name in self.targets:
            if name not in known and not MEASURE.fullmatch(str(name)):
                raise ConfigError(f"targets: {name} is unknown. {suggest(str(name), known)}")
        if not self.kinds:
            raise ConfigError("kinds is empty. Name at least one kind of organ, such as leaf.")
        self.choice.check_kinds(self.kinds)
        if LESION in self.kinds and "amodal" in self.targets:
            raise ConfigError("targets: lesions have no amodal masks. Leave out the target amodal or the kind lesion.")
        self._with_row_maps = False

    @property
    def layers(self) -> list[str]:
        """The layers that are read from `Sample.layers`."""
        names = [name for name in self.targets if name in LAYERS and name not in (*_MASKS, "keypoints")]
        if LESION in self.kinds:
            names.append("health")
        if self.choice.min_visible:
            names.append("amodal")
        return list(dict.fromkeys(names))

    @property
    def arrays(self) -> list[str]:
        """The masks and layers that are read from a sample."""
        needed = set(self.targets)
        if "masks" in self.targets or self._with_row_maps or {*PLANT_KINDS, LESION}.intersection(self.kinds):
            needed.add("instances")
        if self.choice.without_parts:
            needed.update(("instances", "classes"))
        return [name for name in _MASKS if name in needed] + self.layers

    def with_boxes(self, row_maps: bool = False) -> "ItemMaker":
        """A maker that also gives boxes, and masks too if this one gives no rows at all.

        row_maps: where it gives no masks, give `ROW_MAPS`, by which boxes can be drawn tight after a transform.
        """
        added = ("boxes",) if any(map(has_rows, self.targets)) else ("boxes", "masks")
        other = ItemMaker((*self.targets, *added), self.kinds, self.max_objects, self.choice)
        other._with_row_maps = row_maps and "masks" not in other.targets
        return other

    def check_kinds(self, counted: Mapping[str, Collection[str]]) -> None:
        """Warn where `kinds` would give a count that is always 0. counted: each source's kinds of organ."""
        counted = {source: (*kinds, *PLANT_KINDS, LESION) for source, kinds in counted.items()}
        known = {kind for kinds in counted.values() for kind in kinds}
        unknown = [kind for kind in self.kinds if kind not in known]
        if len(unknown) == len(self.kinds) and any(map(has_rows, self.targets)):
            raise ConfigError(f"kinds: this plant has no {' or '.join(unknown)}. {suggest(str(unknown[0]), known)}")
        for source, kinds in counted.items():
            if not any(kind in kinds for kind in self.kinds):
                plant = "this plant" if len(counted) == 1 else _plant_of(source)
                warnings.warn(
                    f"kinds: {plant} has no {' or '.join(map(str, self.kinds))}, so its `count` is always 0. "
                    f"Name the organs to count with kinds=[...], from: {', '.join(kinds)}.",
                    stacklevel=2,
                )
        if unknown and len(unknown) < len(self.kinds):
            warnings.warn(f"kinds: no plant here has a {unknown[0]}. {suggest(str(unknown[0]), known)}", stacklevel=2)

    def check_organ_keys(self, keys_of_organs: Iterable[Collection[str]]) -> None:
        """Refuse a stage, a blade's base or a measure that no object has. The iterable is read until all are found."""
        missing = list(filter(_is_optional, self.targets))
        if not missing:
            return
        seen: set[str] = set()
        for keys in keys_of_organs:
            seen.update(keys)
            missing = [name for name in missing if name not in seen]
            if not missing:
                return
        usable = list(filter(_is_optional, seen))
        raise ConfigError(f"targets: the organs of this plant have no {missing[0]}. {suggest(missing[0], usable)}")

    def __call__(self, sample: Sample) -> Item:
        wants_rows = any(map(has_rows, self.targets))
        counts, visible_counts, instances = sample.counts, sample.visible_counts, sample.instances
        count, rows = sum(visible_counts.get(kind, 0) for kind in self.kinds), {}
        # Most training needs only the counts, and so is spared the table of organs.
        if wants_rows or not self.choice.keeps_all or {*PLANT_KINDS, LESION}.intersection(self.kinds):
            objects = Objects.of_sample(sample, self.choice, self.kinds)
            census, instances = objects.chosen
            counts, visible_counts, found = census.counts, census.visible_counts, objects.visible(self.kinds)
            count, rows = len(found), self._rows(objects, found, sample.index) if wants_rows else {}
        item: Item = {
            "image": image_tensor(sample.image),
            "count": count,
            "leaf_count": counts.get("leaf", 0),
            "visible_leaf_count": visible_counts.get("leaf", 0),
            "index": sample.index,
        }
        for name in self.targets:
            if name == "counts":
                item.update(counts=dict(counts), visible_counts=dict(visible_counts))
            elif name == "camera":
                item[name] = _camera_tensors(sample.camera)
            elif name == "individuals":
                item[name] = [copy.deepcopy(dict(individual)) for individual in sample.individuals]
            elif name in _OF_THE_SAMPLE:
                item[name] = copy.deepcopy(getattr(sample, name))
            elif name == "instances":
                item[name] = map_tensor(instances)
            elif not has_rows(name):
                item[name] = map_tensor(getattr(sample, name) if name in _MASKS else sample.layers[name])
        return item | rows

    def _rows(self, objects: Objects, found: Sequence[tuple[int, Organ]], index: int) -> Item:
        organs = [organ for _, organ in found]
        rows, frame = row_count(len(organs), self.max_objects, f"Sample {index}"), objects.instances.shape
        item: Item = {
            "labels": padded([place + 1 for place, _ in found], (rows,), np.int64),
            "organ_ids": padded([organ["id"] for organ in organs], (rows,), np.int64),
        }
        if "boxes" in self.targets:
            boxes = [organ["bbox"] for organ in organs]
            item["boxes"] = padded([(x, y, x + w, y + h) for x, y, w, h in boxes], (rows, 4), np.float32)
        if "masks" in self.targets:
            masks = np.zeros((rows, *frame), np.bool_)
            for mask, organ in zip(masks, organs, strict=False):
                mask[box_of(organ)] = objects.crop(organ)
            item["masks"] = torch.from_numpy(masks)
        if self._with_row_maps:
            row_maps = np.zeros((len(self.kinds), *frame), np.int32)  # objects of one kind never overlap
            for row, (place, organ) in enumerate(found, 1):
                row_maps[place][box_of(organ)][objects.crop(organ)] = row
            item[ROW_MAPS] = torch.from_numpy(row_maps)
        if "keypoints" in self.targets:
            item["keypoints"] = padded([organ["keypoints"] for organ in organs], (rows, 2, 3), np.float32)
        if "blade_base" in self.targets:
            item["blade_base"] = padded([organ.get("blade_base", _NO_POINT) for organ in organs], (rows, 3), np.float32)
        if "amodal" in self.targets:
            item["amodal"] = padded(list(map(objects.whole_mask, organs)), (rows, *frame), np.bool_)
            item["visible_fraction"] = padded([organ["visible_fraction"] for organ in organs], (rows,), np.float32)
        if "code" in self.targets:
            item["code"] = [organ.get("code") or "" for organ in organs] + [""] * (rows - len(organs))
        if "stage" in self.targets:
            item["stage"] = padded([organ.get("stage", _NO_STAGE) for organ in organs], (rows,), np.int64)
        for name in filter(MEASURE.fullmatch, self.targets):
            item[name] = padded([organ.get(name, math.nan) for organ in organs], (rows,), np.float32)
        return item


def finished(item: Item, transform: Transform | None) -> Any:
    """The item after the user's transform, marked if the default collate function needs help to batch it."""
    uneven = is_uneven(item)
    result = item if transform is None else transformed_item(item, transform)
    return UnevenItem(result) if uneven and type(result) is dict else result


def finished_clip(frames: Iterable[Item], transform: Transform | None) -> Any:
    """A list of a clip's items. The transform is given the whole list, so that it can treat all frames alike."""
    clip: Any = list(frames)
    uneven = any(map(is_uneven, clip))
    result = clip if transform is None else transformed_clip(clip, transform)
    if not (uneven and type(result) is list):
        return result
    return [UnevenItem(frame) if type(frame) is dict else frame for frame in result]


def image_tensor(image: np.ndarray) -> torch.Tensor:
    """uint8 (H, W, 3) to float32 (3, H, W), 0 to 1."""
    return torch.from_numpy(np.divide(image.transpose(2, 0, 1), np.float32(255), order="C"))


def map_tensor(values: np.ndarray) -> torch.Tensor:
    """(H, W) or (H, W, C) to (H, W) or (C, H, W): float32, or int64 as PyTorch's losses take labels."""
    planes = values.transpose(2, 0, 1) if values.ndim == 3 else values
    return torch.from_numpy(planes.astype(np.float32 if values.dtype.kind == "f" else np.int64, order="C"))


def _camera_tensors(camera: Mapping[str, Any]) -> dict[str, Any]:
    return {
        key: torch.tensor(value, dtype=torch.float32) if key in _CAMERA_ARRAYS else value
        for key, value in camera.items()
    }


def _is_optional(key: str) -> bool:
    """Whether only some species' organs have this target."""
    return key in ("stage", "blade_base") or MEASURE.fullmatch(key) is not None


def _plant_of(source: str) -> str:
    return "the main config's plant" if source == MAIN else f"the plant of mix.{source}"


def _names(names: Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(names))
