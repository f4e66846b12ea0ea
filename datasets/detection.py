"""Our datasets as torchvision's detection models and v2 transforms take them."""

from collections.abc import Callable, Iterator, Mapping
from importlib.util import find_spec
from typing import Any

import torch
from torch.utils.data import Dataset, IterableDataset

from synthplants.datasets.batching import has_rows
from synthplants.errors import ConfigError

Target = dict[str, Any]
Pair = tuple[torch.Tensor, Target]
Transforms = Callable[[torch.Tensor, Target], Pair]
_MAPS = ("instances", "classes", "depth", "plants", "metamers", "leaflets")  # each (H, W)
_ORGAN_MASKS = ("masks", "amodal")  # each (n, H, W)
_POINTS = ("keypoints", "corners")
_LABEL_BITS = 32
_PIXEL_CENTRE = 0.5  # of the first pixel, in our coordinates. torchvision flips points as if it were at 0


def for_torchvision(dataset: Dataset[Any], transforms: Transforms | None = None) -> Dataset[Pair]:
    """The same samples as `(image, target)` pairs. A stream stays a stream, and resumes as it does.

    A target has `boxes` (n, 4), `labels` (n,) from 1, `area`, `iscrowd`, `image_id` and the dataset's other targets,
    with no padding. `masks` are uint8 (n, H, W). A dataset that has no per-organ targets is given boxes and masks.
    transforms: called with the image and the target, as a `v2.Compose` is. Boxes, masks and keypoints move with the
    image. Organs that it leaves with an empty box are dropped, since the models refuse those.
    """
    if getattr(dataset, "clips", False):
        raise ConfigError("for_torchvision takes single pictures. Make the dataset without clips=True.")
    if hasattr(dataset, "with_boxes"):
        dataset = dataset.with_boxes()
    if not isinstance(dataset, IterableDataset):
        return _Pairs(dataset, transforms)
    return (_ResumablePairs if hasattr(dataset, "state_dict") else _StreamedPairs)(dataset, transforms)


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


class _ResumablePairs(_StreamedPairs):
    @property
    def position(self) -> int:
        return self.dataset.position

    def state_dict(self) -> dict[str, int]:
        return self.dataset.state_dict()

    def load_state_dict(self, state: Mapping[str, int]) -> None:
        self.dataset.load_state_dict(state)


def _pair(item: Any, transforms: Transforms | None) -> Pair:
    if not isinstance(item, Mapping) or "boxes" not in item:
        raise ConfigError('for_torchvision needs items that are dicts with boxes. Give the dataset targets=["boxes"].')
    target = {key: value for key, value in item.items() if has_rows(key) or key in (*_MAPS, "normals")}
    del target["organ_ids"]
    target = _keep_rows(target, target["labels"] > 0)
    target.update({key: target[key].to(torch.uint8) for key in _ORGAN_MASKS if key in target})
    image = item["image"]
    if transforms is not None:
        image, target = _transformed(image, target, transforms)
    sides = target["boxes"][:, 2:] - target["boxes"][:, :2]
    target = _keep_rows(target, (sides > 0).all(dim=1))
    areas = sides.prod(dim=1)[(sides > 0).all(dim=1)]
    target.update(area=areas, iscrowd=torch.zeros_like(target["labels"]), image_id=item["index"])
    target.update({key: item[key] for key in ("traits", "source") if key in item})
    return _as_tv_tensors(image, target)


def _transformed(image: torch.Tensor, target: Target, transforms: Transforms) -> Pair:
    if "normals" in target:
        raise ConfigError("targets: a flip or a turn would leave normals pointing the wrong way. Leave them out.")
    # Transforms that drop organs know of boxes, masks and labels only. The other rows are set aside, and while the
    # transforms run each label carries its row's number in its high bits, which tells afterwards who is left.
    aside = {
        key: rows for key, rows in target.items() if has_rows(key) and key not in ("boxes", "labels", *_ORGAN_MASKS)
    }
    given = {key: value for key, value in target.items() if key not in aside}
    if aside:
        given["labels"] = target["labels"] + (torch.arange(1, len(target["labels"]) + 1) << _LABEL_BITS)
    given.update({key: aside[key][..., :2] - _PIXEL_CENTRE for key in _POINTS if key in aside})
    if len(target["labels"]) != 1:  # SanitizeBoundingBoxes takes a map with as many pixel rows as boxes for their masks
        given.update({key: target[key][None] for key in _MAPS if key in target})

    image, moved = transforms(*_as_tv_tensors(image, given, with_points=True))

    moved = dict(moved)
    moved.update({key: moved[key].reshape(moved[key].shape[-2:]) for key in _MAPS if key in moved})
    if aside:
        if "keypoints" in aside:
            aside["keypoints"] = _with_visibility(moved["keypoints"], aside["keypoints"][..., 2], image)
        if "corners" in aside:
            aside["corners"] = moved["corners"].as_subclass(torch.Tensor) + _PIXEL_CENTRE
        left = (moved["labels"] >> _LABEL_BITS) - 1
        if (left < 0).any():
            raise ConfigError(
                f"The transforms replaced `labels`, so the rows of {min(aside)} cannot be matched to them."
            )
        moved.update(_keep_rows(aside, left), labels=moved["labels"] % 2**_LABEL_BITS)
    return image, moved


def _with_visibility(points: torch.Tensor, visibility: torch.Tensor, image: torch.Tensor) -> torch.Tensor:
    """(n, 2, 3) of moved points (n, 2, 2). Those that are now outside the image get the visibility 0."""
    points = points.as_subclass(torch.Tensor) + _PIXEL_CENTRE
    height, width = image.shape[-2:]
    inside = ((points >= 0) & (points <= torch.tensor([width, height]))).all(dim=-1)
    return torch.cat([points, (visibility * inside)[..., None]], dim=-1)


def _keep_rows(target: Target, which: torch.Tensor) -> Target:
    """which: a bool for each row, or the numbers of those to keep."""
    rows = which.nonzero()[:, 0] if which.dtype == torch.bool else which

    def kept(values: Any) -> Any:
        return [values[row] for row in rows.tolist()] if isinstance(values, list) else values[rows]

    return {key: kept(values) if has_rows(key) else values for key, values in target.items()}


def _as_tv_tensors(image: torch.Tensor, target: Target, with_points: bool = False) -> Pair:
    """Marked with the classes by which v2 transforms know what to move. Without torchvision they stay plain."""
    if find_spec("torchvision") is None:
        return image, target
    from torchvision import tv_tensors

    image = tv_tensors.Image(image)
    size = tuple(image.shape[-2:])
    marked = {key: tv_tensors.Mask(target[key]) for key in (*_MAPS, *_ORGAN_MASKS) if key in target}
    marked["boxes"] = tv_tensors.BoundingBoxes(target["boxes"], format="XYXY", canvas_size=size)
    if with_points:
        marked.update({key: tv_tensors.KeyPoints(target[key], canvas_size=size) for key in _POINTS if key in target})
    return image, {**target, **marked}
