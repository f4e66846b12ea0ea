"""Our datasets as torchvision's detection models and v2 transforms take them."""

from collections.abc import Iterator, Mapping
from typing import Any

import torch
from torch.utils.data import Dataset, IterableDataset

from synthplants.datasets.batching import has_rows
from synthplants.datasets.moving.boxes import in_format
from synthplants.datasets.moving.pairs import OBJECT_MASKS, Pair, Transforms, as_tv_tensors, keep_rows, transformed_pair
from synthplants.datasets.moving.pixels import MAPS
from synthplants.datasets.rendered import RenderedDataset
from synthplants.datasets.synthetic import SyntheticItems
from synthplants.errors import ConfigError

_OF_THE_IMAGE = ("traits", "source", "plant_index", "draws", "camera", "individuals")


def for_torchvision(dataset: Dataset[Any], transforms: Transforms | None = None) -> Dataset[Pair]:
    """The same samples as `(image, target)` pairs. A stream stays a stream, and resumes as it does.

    A target has `boxes` (n, 4), `labels` (n,) from 1, `area`, `iscrowd`, `image_id` and the dataset's other targets,
    with no padding. `masks` are uint8 (n, H, W). A dataset that has no per-organ targets is given boxes and masks.
    transforms: called with the image and the target, as a `v2.Compose` is. Boxes, masks and keypoints move with the
    image. Boxes are then drawn tight round what is left of their masks, and objects of which nothing is left are
    dropped, since the models refuse those.
    """
    if getattr(dataset, "clips", False):
        raise ConfigError("for_torchvision takes single pictures. Make the dataset without clips=True.")
    if isinstance(dataset, SyntheticItems | RenderedDataset):
        dataset = dataset.with_boxes(row_maps=transforms is not None)
    elif hasattr(dataset, "with_boxes"):
        dataset = dataset.with_boxes()
    has_state = hasattr(dataset, "state_dict")
    if isinstance(dataset, IterableDataset):
        return (_ResumableStream if has_state else _StreamedPairs)(dataset, transforms)
    return (_ResumablePairs if has_state else _Pairs)(dataset, transforms)


class _Pairs(Dataset[Pair]):
    def __init__(self, dataset: Any, transforms: Transforms | None) -> None:
        self.dataset, self._transforms = dataset, transforms

    def __len__(self) -> int:
        return len(self.dataset)

    def __getitem__(self, index: int) -> Pair:
        return _pair(self.dataset[index], self._transforms)


class _StreamedPairs(IterableDataset[Pair]):
    def __init__(self, dataset: Any, transforms: Transforms | None) -> None:
        self.dataset, self._transforms = dataset, transforms

    def __iter__(self) -> Iterator[Pair]:
        # A generator expression calls `iter` at once, and a stream needs that to join its pass.
        return (_pair(item, self._transforms) for item in self.dataset)


class _SharesItsState:
    dataset: Any

    def state_dict(self) -> dict[str, int]:
        return self.dataset.state_dict()

    def load_state_dict(self, state: Mapping[str, int]) -> None:
        self.dataset.load_state_dict(state)


class _ResumablePairs(_Pairs, _SharesItsState):
    pass


class _ResumableStream(_StreamedPairs, _SharesItsState):
    @property
    def position(self) -> int:
        return self.dataset.position


def _pair(item: Any, transforms: Transforms | None) -> Pair:
    if not isinstance(item, Mapping) or "boxes" not in item:
        raise ConfigError('for_torchvision needs items that are dicts with boxes. Give the dataset targets=["boxes"].')
    target = {key: value for key, value in item.items() if has_rows(key) or key in (*MAPS, "normals")}
    del target["organ_ids"]
    target = keep_rows(target, target["labels"] > 0)
    target.update({key: target[key].to(torch.uint8) for key in OBJECT_MASKS if key in target})
    image, box_format = item["image"], "XYXY"
    if transforms is not None:
        image, target, box_format = transformed_pair(item, target, transforms)
    sides = target["boxes"][:, 2:] - target["boxes"][:, :2]
    target = keep_rows(target, (sides > 0).all(dim=1))
    areas = sides.prod(dim=1)[(sides > 0).all(dim=1)]
    target.update(area=areas, iscrowd=torch.zeros_like(target["labels"]), image_id=item["index"])
    target.update({key: item[key] for key in _OF_THE_IMAGE if key in item})
    return as_tv_tensors(image, {**target, "boxes": in_format(target["boxes"], box_format)}, box_format)
