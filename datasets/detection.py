"""Our datasets as torchvision's detection models and v2 transforms take them."""

from collections.abc import Callable, Iterator, Mapping
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import torch
from torch.utils.data import Dataset, IterableDataset

from synthplants.datasets.batching import has_rows
from synthplants.datasets.boxes import FORMATS, as_corners, boxes_of_masks, boxes_of_rows, hold, in_format
from synthplants.datasets.items import ROW_MAPS
from synthplants.datasets.moving import MAPS, NOT_MOVABLE, PIXEL_NUMBERS, followed, have_moved, pixel_numbers
from synthplants.datasets.rendered import RenderedDataset
from synthplants.datasets.synthetic import SyntheticItems
from synthplants.errors import ConfigError

Target = dict[str, Any]
Pair = tuple[torch.Tensor, Target]
Transforms = Callable[[torch.Tensor, Target], Pair]
_MAPS = (*MAPS, PIXEL_NUMBERS)
_ORGAN_MASKS = ("masks", "amodal")  # each (n, H, W)
_POINTS = ("keypoints", "blade_base", "corners")  # the first two end in a visibility
_OF_THE_IMAGE = ("traits", "source", "plant_index", "draws", "camera", "individuals")
_LABEL_BITS = 32
_PIXEL_CENTRE = 0.5  # of the first pixel, in our coordinates. torchvision flips points as if it were at 0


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
    target = {key: value for key, value in item.items() if has_rows(key) or key in (*MAPS, "normals")}
    del target["organ_ids"]
    target = _keep_rows(target, target["labels"] > 0)
    target.update({key: target[key].to(torch.uint8) for key in _ORGAN_MASKS if key in target})
    image, box_format = item["image"], "XYXY"
    if transforms is not None:
        image, target, box_format = _transformed(item, target, transforms)
    sides = target["boxes"][:, 2:] - target["boxes"][:, :2]
    target = _keep_rows(target, (sides > 0).all(dim=1))
    areas = sides.prod(dim=1)[(sides > 0).all(dim=1)]
    target.update(area=areas, iscrowd=torch.zeros_like(target["labels"]), image_id=item["index"])
    target.update({key: item[key] for key in _OF_THE_IMAGE if key in item})
    return _as_tv_tensors(image, {**target, "boxes": in_format(target["boxes"], box_format)}, box_format)


def _transformed(item: Mapping[str, Any], target: Target, transforms: Transforms) -> tuple[torch.Tensor, Target, str]:
    """The image, the target with its boxes as x1, y1, x2, y2, and the format that the transforms gave them."""
    # Transforms that drop objects know of boxes, masks and labels only. The other rows are set aside, and while the
    # transforms run each label carries its row's number in its high bits, which tells afterwards who is left.
    aside = {
        key: rows for key, rows in target.items() if has_rows(key) and key not in ("boxes", "labels", *_ORGAN_MASKS)
    }
    count, numbered = len(target["labels"]), bool(aside) or (ROW_MAPS in item and _is_all_torchvisions(transforms))
    given = {key: value for key, value in target.items() if key not in (*aside, "normals")}
    if numbered:
        given["labels"] = target["labels"] + (torch.arange(1, count + 1) << _LABEL_BITS)
    given.update({key: aside[key][..., :2] - _PIXEL_CENTRE for key in _POINTS if key in aside})
    given["boxes"], given[PIXEL_NUMBERS] = target["boxes"].clone(), pixel_numbers(item["image"])
    if count != 1:  # SanitizeBoundingBoxes takes a map with as many pixel rows as boxes for their masks
        given.update({key: given[key][None] for key in _MAPS if key in given})

    image, moved = transforms(*_as_tv_tensors(item["image"], given, with_points=True))

    moved = dict(moved)
    moved.update({key: moved[key].reshape(moved[key].shape[-2:]) for key in _MAPS if key in moved})
    numbers = moved.pop(PIXEL_NUMBERS, None)
    if numbers is not None and not have_moved(numbers, item["image"]):
        numbers = None
    left = torch.arange(count) if len(moved["labels"]) == count else None
    if numbered:
        left = (moved["labels"] >> _LABEL_BITS) - 1
        if (left < 0).any():
            raise ConfigError(
                f"The transforms replaced `labels`, so the rows of {min(aside, default='boxes')} cannot be matched."
            )
        for key in _POINTS:
            if key in aside:
                aside[key] = _moved_points(key, aside[key], moved[key], image, numbers is not None)
        moved.update(_keep_rows(aside, left), labels=moved["labels"] % 2**_LABEL_BITS)

    pixels_moved = numbers is not None or _own_function_moved(item["image"], target, image, moved)
    tight = None
    if "masks" in moved:
        tight = boxes_of_masks(moved["masks"].as_subclass(torch.Tensor))
    elif ROW_MAPS in item and left is not None and (numbers is not None or not pixels_moved):
        row_maps = [own if numbers is None else followed(own, numbers) for own in item[ROW_MAPS]]
        tight = boxes_of_rows(row_maps, count)[left]
    moved["boxes"], box_format = _corners(moved["boxes"], tight, tighten=pixels_moved)

    for key in NOT_MOVABLE:
        if key in item and pixels_moved:
            raise ConfigError(
                f"targets: the transforms move the image's pixels, which would leave {key} wrong. Leave {key} out, "
                "or change only colours."
            )
    if "normals" in target:
        moved["normals"] = target["normals"]
    return image, moved, box_format


def _is_all_torchvisions(transform: object) -> bool:
    """Whether no step is the user's own, which might read the values of `labels`."""
    is_theirs = type(transform).__module__.startswith("torchvision.") and type(transform).__name__ != "Lambda"
    return is_theirs and all(map(_is_all_torchvisions, getattr(transform, "transforms", ())))


def _own_function_moved(image: torch.Tensor, target: Target, new_image: Any, moved: Target) -> bool:
    """Whether pixels were moved by a function that did not know of their numbers, as its other results show."""
    if isinstance(new_image, torch.Tensor) and new_image.shape[-2:] != image.shape[-2:]:
        return True
    if hasattr(moved["boxes"], "format") and "masks" not in moved:
        return False
    key = "masks" if "masks" in moved else "boxes"
    if key not in target or moved[key].shape != target[key].shape:
        return False
    return bool((moved[key] != target[key]).any()) and not (
        torch.is_tensor(new_image) and torch.equal(new_image, image)
    )


def _corners(boxes: torch.Tensor, tight: torch.Tensor | None, tighten: bool) -> tuple[torch.Tensor, str]:
    """Transformed boxes as x1, y1, x2, y2, and the format that they had. tight: the boxes of their masks, if known."""
    plain = boxes.as_subclass(torch.Tensor)
    if tight is not None and len(tight) != len(plain):
        tight = None
    box_format = boxes.format.name if hasattr(boxes, "format") else None
    if box_format is None and tight is not None:  # as after ToPureTensor, when only the masks can tell
        box_format = next((name for name in FORMATS if hold(as_corners(plain, name), tight)), None)
    if box_format is None:
        return plain, "XYXY"
    if box_format not in FORMATS:
        raise ConfigError(f"The transforms gave boxes of the format {box_format}. Allowed: {', '.join(FORMATS)}.")
    corners = as_corners(plain, box_format)
    if tighten and tight is not None:
        kept = (corners[:, 2:] > corners[:, :2]).all(dim=1, keepdim=True)  # RandomIoUCrop empties those that it drops
        corners = torch.where(kept, tight.to(corners.dtype), corners)
    return corners, box_format


def _moved_points(key: str, before: torch.Tensor, moved: torch.Tensor, image: Any, pixels_moved: bool) -> torch.Tensor:
    """The rows of one of `_POINTS` at their new places. Those that are now outside the image get the visibility 0."""
    if pixels_moved and _torchvision_lacks("tv_tensors", "KeyPoints"):
        raise ConfigError(
            f"targets: moving {key} with the image needs torchvision 0.23 or later. Upgrade it, or leave {key} out."
        )
    if len(moved) != len(before):
        raise ConfigError(
            f"The transforms dropped rows of {key}, as v2.SanitizeKeyPoints does, so they no longer match the boxes. "
            "Leave that transform out: a point that leaves the image gets the visibility 0."
        )
    points = moved.as_subclass(torch.Tensor) + _PIXEL_CENTRE
    if key == "corners":
        return points
    size = torch.tensor(image.shape[-2:][::-1])
    inside = (points >= 0) & (points <= size)
    if pixels_moved and _torchvision_lacks("transforms.v2", "SanitizeKeyPoints"):
        inside &= (points != _PIXEL_CENTRE) & (points != size - _PIXEL_CENTRE)  # 0.23 draws outer points to the edge
    return torch.cat([points, (before[..., 2] * inside.all(dim=-1))[..., None]], dim=-1)


def _torchvision_lacks(module: str, name: str) -> bool:
    """Whether an older torchvision is installed, which does not have this name."""
    return find_spec("torchvision") is not None and not hasattr(import_module(f"torchvision.{module}"), name)


def _keep_rows(target: Target, which: torch.Tensor) -> Target:
    """which: a bool for each row, or the numbers of those to keep."""
    rows = which.nonzero()[:, 0] if which.dtype == torch.bool else which

    def kept(values: Any) -> Any:
        return [values[row] for row in rows.tolist()] if isinstance(values, list) else values[rows]

    return {key: kept(values) if has_rows(key) else values for key, values in target.items()}


def _as_tv_tensors(image: torch.Tensor, target: Target, box_format: str = "XYXY", with_points: bool = False) -> Pair:
    """Marked with the classes by which v2 transforms know what to move. Without torchvision they stay plain."""
    if find_spec("torchvision") is None:
        return image, target
    from torchvision import tv_tensors

    image = tv_tensors.Image(image)
    size = tuple(image.shape[-2:])
    marked = {key: tv_tensors.Mask(target[key]) for key in (*_MAPS, *_ORGAN_MASKS) if key in target}
    marked["boxes"] = tv_tensors.BoundingBoxes(target["boxes"], format=box_format, canvas_size=size)
    if with_points and not _torchvision_lacks("tv_tensors", "KeyPoints"):
        marked.update({key: tv_tensors.KeyPoints(target[key], canvas_size=size) for key in _POINTS if key in target})
    return image, {**target, **marked}
