"""From a sample to a dataset item: a dict that PyTorch's default collate function batches."""

import copy
import math
import warnings
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import torch

from synthplants.config.mixing import MAIN
from synthplants.datasets.batching import MEASURE, UnevenItem, has_rows
from synthplants.datasets.rows import MaxObjects, checked_max_objects, padded, row_count
from synthplants.errors import ConfigError, suggest
from synthplants.labels.choosing import Census, Choice
from synthplants.labels.layers import LAYERS
from synthplants.labels.sample import Sample

Item = dict[str, Any]
Transform = Callable[[Item], Any]
_MASKS = ("instances", "classes", "depth")
_OF_THE_SAMPLE = ("counts", "traits", "source")
_SHAPES = ("boxes", "masks", "keypoints", "amodal")
_ORGAN_KEYS = ("code", "stage", "length_mm")  # any other measure is a target too
_NO_STAGE = -1


class ItemMaker:
    """Called with a sample, gives its item.

    targets: what to add to the image, index and counts. kinds: the organs that `count` counts and that get a row
    in per-organ targets. max_objects: the rows that those are padded to. choice: the organs and parts to keep.
    """

    def __init__(
        self,
        targets: Sequence[str] = (),
        kinds: Sequence[str] = ("leaf",),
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

    @property
    def layers(self) -> list[str]:
        """The targets that are read from `Sample.layers`."""
        return [name for name in self.targets if name in LAYERS and name not in (*_MASKS, "keypoints")]

    @property
    def arrays(self) -> list[str]:
        """The masks and layers that are read from a sample."""
        needed = set(self.targets)
        if "masks" in self.targets:
            needed.add("instances")
        if self.choice.without_parts:
            needed.update(("instances", "classes"))
        return [name for name in _MASKS if name in needed] + self.layers

    def with_boxes(self) -> "ItemMaker":
        """A maker that also gives boxes, and masks too if this one gives no rows at all."""
        added = ("boxes",) if any(map(has_rows, self.targets)) else ("boxes", "masks")
        return ItemMaker((*self.targets, *added), self.kinds, self.max_objects, self.choice)

    def check_kinds(self, counted: Mapping[str, Collection[str]]) -> None:
        """Warn where `kinds` would give a count that is always 0. counted: each source's kinds of organ."""
        known = {kind for kinds in counted.values() for kind in kinds}
        unknown = [kind for kind in self.kinds if kind not in known]
        if len(unknown) == len(self.kinds) and any(map(has_rows, self.targets)):
            raise ConfigError(f"kinds: this plant has no {' or '.join(unknown)}. {suggest(str(unknown[0]), known)}")
        for source, kinds in counted.items():
            if not any(kind in kinds for kind in self.kinds):
                plant = "this plant" if len(counted) == 1 else _plant_of(source)
                warnings.warn(
                    f"kinds: {plant} has no {' or '.join(map(str, self.kinds))}, so its `count` is always 0. "
                    f"Name the organs to count with kinds=[...], from: {', '.join(sorted(kinds))}.",
                    stacklevel=2,
                )
        if unknown and len(unknown) < len(self.kinds):
            warnings.warn(f"kinds: no plant here has a {unknown[0]}. {suggest(str(unknown[0]), known)}", stacklevel=2)

    def check_organ_keys(self, keys_of_organs: Iterable[Collection[str]]) -> None:
        """Refuse a stage or a measure that no organ has. The iterable is read only until all of them are found."""
        missing = [name for name in self.targets if name == "stage" or MEASURE.fullmatch(name)]
        if not missing:
            return
        seen: set[str] = set()
        for keys in keys_of_organs:
            seen.update(keys)
            missing = [name for name in missing if name not in seen]
            if not missing:
                return
        usable = [key for key in seen if key == "stage" or MEASURE.fullmatch(key)]
        raise ConfigError(f"targets: the organs of this plant have no {missing[0]}. {suggest(missing[0], usable)}")

    def __call__(self, sample: Sample) -> Item:
        sample = self.choice.apply_to_sample(sample)
        item: Item = {
            "image": image_tensor(sample.image),
            "count": sum(sample.visible_counts.get(kind, 0) for kind in self.kinds),
            "leaf_count": sample.leaf_count,
            "visible_leaf_count": sample.visible_leaf_count,
            "index": sample.index,
        }
        for name in self.targets:
            if name == "counts":
                item.update(counts=dict(sample.counts), visible_counts=dict(sample.visible_counts))
            elif name in _OF_THE_SAMPLE:
                item[name] = copy.deepcopy(getattr(sample, name))
            elif not has_rows(name):
                item[name] = map_tensor(getattr(sample, name) if name in _MASKS else sample.layers[name])
        if any(map(has_rows, self.targets)):
            item.update(self._rows(sample))
        return item

    def _rows(self, sample: Sample) -> Item:
        objects = Census.of_sample(sample).visible(self.kinds)
        organs = [organ for _, organ in objects]
        rows, frame = row_count(len(organs), self.max_objects, f"Sample {sample.index}"), sample.instances.shape
        item: Item = {
            "labels": padded([place + 1 for place, _ in objects], (rows,), np.int64),
            "organ_ids": padded([organ["id"] for organ in organs], (rows,), np.int64),
        }
        if "boxes" in self.targets:
            boxes = [organ["bbox"] for organ in organs]
            item["boxes"] = padded([(x, y, x + w, y + h) for x, y, w, h in boxes], (rows, 4), np.float32)
        if "masks" in self.targets:
            item["masks"] = padded([sample.instances == organ["id"] for organ in organs], (rows, *frame), np.bool_)
        if "keypoints" in self.targets:
            item["keypoints"] = padded([organ["keypoints"] for organ in organs], (rows, 2, 3), np.float32)
        if "amodal" in self.targets:
            whole = [sample.layers["amodal"][organ["id"]] for organ in organs]
            item["amodal"] = padded(whole, (rows, *frame), np.bool_)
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
    uneven = any(key in item for key in ("labels", "counts", "traits"))
    result = item if transform is None else transform(item)
    return UnevenItem(result) if uneven and type(result) is dict else result


def finished_clip(frames: Iterable[Item], transform: Transform | None) -> Any:
    """A list of a clip's items. The transform is given the whole list, so that it can treat all frames alike."""
    clip: Any = [finished(item, None) for item in frames]
    return clip if transform is None else transform(clip)


def image_tensor(image: np.ndarray) -> torch.Tensor:
    """uint8 (H, W, 3) to float32 (3, H, W), 0 to 1."""
    return torch.from_numpy(np.divide(image.transpose(2, 0, 1), np.float32(255), order="C"))


def map_tensor(values: np.ndarray) -> torch.Tensor:
    """(H, W) or (H, W, C) to (H, W) or (C, H, W): float32, or int64 as PyTorch's losses take labels."""
    planes = values.transpose(2, 0, 1) if values.ndim == 3 else values
    return torch.from_numpy(planes.astype(np.float32 if values.dtype.kind == "f" else np.int64, order="C"))


def _plant_of(source: str) -> str:
    return "the main config's plant" if source == MAIN else f"the plant of mix.{source}"


def _names(names: Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(names))
