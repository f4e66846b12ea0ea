"""From a sample to a dataset item: a dict that PyTorch's default collate function batches."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import torch

from synthplants.errors import ConfigError, SynthplantsError, suggest
from synthplants.labels.choosing import Census, Choice
from synthplants.labels.layers import LAYERS
from synthplants.labels.sample import Organ, Sample

Item = dict[str, Any]
Transform = Callable[[Item], Any]
_MASKS = ("instances", "classes", "depth")
_PER_OBJECT = ("boxes", "masks", "keypoints", "amodal")


class ItemMaker:
    """Called with a sample, gives its item.

    targets: what to add to the image, index and leaf counts: instances, classes, depth, counts,
    boxes, masks, or a layer's name. kinds: the organs that get a row in per-organ targets. max_objects:
    the rows that those are padded to, since a batch needs one shape. choice: the organs and parts to keep.
    """

    def __init__(
        self,
        targets: Sequence[str] = (),
        kinds: Sequence[str] = ("leaf",),
        max_objects: int = 64,
        choice: Choice | None = None,
    ) -> None:
        self.choice = choice or Choice()
        self.targets, self.kinds, self.max_objects = _names(targets), _names(kinds), max_objects
        known = {*_MASKS, "counts", *_PER_OBJECT, *LAYERS}
        for name in self.targets:
            if name not in known:
                raise ConfigError(f"targets: {name} is unknown. {suggest(str(name), known)}")
        if not self.kinds:
            raise ConfigError("kinds is empty. Name at least one kind of organ, such as leaf.")
        if not isinstance(max_objects, int) or max_objects < 1:
            raise ConfigError(f"max_objects={max_objects} is not allowed. Allowed: a whole number from 1.")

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

    def __call__(self, sample: Sample) -> Item:
        sample = self.choice.apply_to_sample(sample)
        item: Item = {
            "image": image_tensor(sample.image),
            "leaf_count": sample.leaf_count,
            "visible_leaf_count": sample.visible_leaf_count,
            "index": sample.index,
        }
        for name in self.targets:
            if name == "counts":
                item.update(counts=dict(sample.counts), visible_counts=dict(sample.visible_counts))
            elif name not in _PER_OBJECT:
                item[name] = map_tensor(getattr(sample, name) if name in _MASKS else sample.layers[name])
        if set(self.targets) & set(_PER_OBJECT):
            item.update(self._detection(sample))
        return item

    def _detection(self, sample: Sample) -> Item:
        objects = self._objects(sample)
        organs = [organ for _, organ in objects]
        frame = sample.instances.shape

        def padded(rows: Sequence[Any], shape: tuple[int, ...], dtype: type) -> torch.Tensor:
            array: np.ndarray = np.zeros((self.max_objects, *shape), dtype)
            for k, row in enumerate(rows):
                array[k] = row
            return torch.from_numpy(array)

        item = {
            "labels": padded([label for label, _ in objects], (), np.int64),
            "organ_ids": padded([organ["id"] for organ in organs], (), np.int64),
        }
        if "boxes" in self.targets:
            boxes = [organ["bbox"] for organ in organs]
            item["boxes"] = padded([(x, y, x + w, y + h) for x, y, w, h in boxes], (4,), np.float32)
        if "masks" in self.targets:
            item["masks"] = padded([sample.instances == organ["id"] for organ in organs], frame, np.bool_)
        if "keypoints" in self.targets:
            item["keypoints"] = padded([organ["keypoints"] for organ in organs], (2, 3), np.float32)
        if "amodal" in self.targets:
            item["amodal"] = padded([sample.layers["amodal"][organ["id"]] for organ in organs], frame, np.bool_)
            item["visible_fraction"] = padded([organ["visible_fraction"] for organ in organs], (), np.float32)
        return item

    def _objects(self, sample: Sample) -> list[tuple[int, Organ]]:
        """The label and the organ of each that counts as visible, by id."""
        for kind in self.kinds:
            if kind not in sample.counts:
                raise ConfigError(f"kinds: this plant has no {kind}. {suggest(kind, sample.counts)}")
        objects = [(place + 1, organ) for place, organ in Census.of_sample(sample).visible(self.kinds)]
        if len(objects) > self.max_objects:
            raise SynthplantsError(
                f"Sample {sample.index} shows {len(objects)} objects and max_objects is {self.max_objects}. Raise it."
            )
        return objects


def image_tensor(image: np.ndarray) -> torch.Tensor:
    """uint8 (H, W, 3) to float32 (3, H, W), 0 to 1."""
    return torch.from_numpy(np.divide(image.transpose(2, 0, 1), np.float32(255), order="C"))


def map_tensor(values: np.ndarray) -> torch.Tensor:
    """(H, W) or (H, W, C) to (H, W) or (C, H, W): float32, or int64 as PyTorch's losses take labels."""
    planes = values.transpose(2, 0, 1) if values.ndim == 3 else values
    return torch.from_numpy(planes.astype(np.float32 if values.dtype.kind == "f" else np.int64, order="C"))


def _names(names: Sequence[str]) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(dict.fromkeys(names))
