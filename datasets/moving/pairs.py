"""Applies the transforms of `for_torchvision` to an image and its target, and keeps the target's rows matched."""

from collections.abc import Callable, Mapping
from importlib import import_module
from importlib.util import find_spec
from typing import Any

import torch

from synthplants.datasets.batching import has_rows
from synthplants.datasets.moving.boxes import (
    FORMATS,
    as_corners,
    boxes_of_masks,
    boxes_of_rows,
    each_holds_its_mask,
    tightened,
)
from synthplants.datasets.moving.pixels import (
    MAPS,
    NOT_MOVABLE,
    PIXEL_NUMBERS,
    followed,
    is_flipped_or_turned,
    is_resized,
    origins_of,
    pixel_numbers,
)
from synthplants.errors import ConfigError

Target = dict[str, Any]
Pair = tuple[torch.Tensor, Target]
Transforms = Callable[[torch.Tensor, Target], Pair]
OBJECT_MASKS = ("masks", "amodal")  # each (n, H, W)
ROW_MAPS = "_row_maps"  # an item's key for int32 (kinds, H, W): the row of the object at each pixel, plus 1
_POINTS = ("keypoints", "blade_base", "corners")  # the first two end in a visibility
_KNOWN_TO_TRANSFORMS = ("boxes", "labels", *OBJECT_MASKS)
_LABEL_BITS = 32
_PIXEL_CENTRE = 0.5  # of the first pixel, in our coordinates. torchvision flips points as if it were at 0


def transformed_pair(
    item: Mapping[str, Any], target: Target, transforms: Transforms
) -> tuple[torch.Tensor, Target, str]:
    """The image, the target with its boxes as x1, y1, x2, y2, and the format that the transforms gave the boxes."""
    # Transforms that drop objects know of boxes, masks and labels only. The other rows are set aside, and while the
    # transforms run each label carries its row's number in its high bits, which tells afterwards who is left.
    aside = {key: rows for key, rows in target.items() if has_rows(key) and key not in _KNOWN_TO_TRANSFORMS}
    count = len(target["labels"])
    numbered = bool(aside) or _is_all_torchvisions(transforms)
    given = {key: value for key, value in target.items() if key not in (*aside, "normals")}
    given.update({key: aside[key][..., :2] - _PIXEL_CENTRE for key in _POINTS if key in aside})
    if numbered:
        given["labels"] = target["labels"] + (torch.arange(1, count + 1) << _LABEL_BITS)

    image, moved, origins = _applied(transforms, item["image"], given)

    rows_left = torch.arange(count) if len(moved["labels"]) == count else None
    if numbered:
        rows_left = (moved["labels"] >> _LABEL_BITS) - 1
        if (rows_left < 0).any():
            lost = min(aside, default="boxes")
            raise ConfigError(f"The transforms replaced `labels`, so the rows of {lost} cannot be matched to them.")
        moved["labels"] = moved["labels"] % 2**_LABEL_BITS
    pixels_moved = origins is not None or _shows_a_move(item["image"], target, image, moved, rows_left)
    for key in NOT_MOVABLE:
        if key in item and pixels_moved:
            raise ConfigError(
                f"targets: the transforms move the image's pixels, which would leave {key} wrong. Leave {key} out, "
                "or change only colours."
            )
    for key in _POINTS:
        if key in aside:
            aside[key] = _moved_points(key, aside[key], moved[key], image, pixels_moved)
    if rows_left is not None:
        moved.update(keep_rows(aside, rows_left))
    if "normals" in target:
        moved["normals"] = target["normals"]

    tight = None
    if "masks" in moved and len(moved["masks"]) == len(moved["boxes"]):
        tight = boxes_of_masks(moved["masks"].as_subclass(torch.Tensor))
    elif ROW_MAPS in item and rows_left is not None and len(rows_left) == len(moved["boxes"]):
        if origins is not None:
            tight = boxes_of_rows([followed(own, origins) for own in item[ROW_MAPS]], count)[rows_left]
        elif not pixels_moved:
            tight = target["boxes"][rows_left]
    box_format = _format_of(moved["boxes"], tight)
    moved["boxes"] = as_corners(moved["boxes"].as_subclass(torch.Tensor), box_format or "XYXY")
    # A function of the user's own may have moved the boxes and left the masks, which then say nothing of the boxes.
    if tight is not None and pixels_moved and box_format:
        masks_moved_too = origins is not None or each_holds_its_mask(moved["boxes"], tight)
        moved["boxes"] = tightened(moved["boxes"], tight) if masks_moved_too else moved["boxes"]
    return image, moved, box_format or "XYXY"


def _applied(transforms: Transforms, image: torch.Tensor, given: Target) -> tuple[Any, Target, torch.Tensor | None]:
    """The transformed image and target, and `origins_of` its pixels."""

    def apply(target: Target) -> Pair:
        target = {**target, "boxes": target["boxes"].clone()}  # a function of the user's own may change them in place
        if len(target["labels"]) != 1:  # SanitizeBoundingBoxes takes a map with as many pixel rows as boxes for masks
            target.update({key: target[key][None] for key in (*MAPS, PIXEL_NUMBERS) if key in target})
        return transforms(*as_tv_tensors(image, target, with_points=True))

    try:
        new_image, moved = apply({**given, PIXEL_NUMBERS: pixel_numbers(image)})
    except (IndexError, KeyError, RuntimeError, TypeError, ValueError):
        # Some transforms take no mask beside the objects' own, such as a padding that is filled with a colour.
        # One that fails for another reason fails again here.
        new_image, moved = apply(given)
    moved = dict(moved)
    origins = origins_of(moved.pop(PIXEL_NUMBERS, None), image)
    moved.update({key: moved[key].reshape(moved[key].shape[-2:]) for key in MAPS if key in moved})
    if origins is not None and not origins.all():  # a transform's `fill` also lands in the padding of the masks
        for key in OBJECT_MASKS:
            if key in moved and moved[key].shape[-2:] == origins.shape:
                moved[key] = moved[key] * (origins > 0)
    return new_image, moved, origins


def _is_all_torchvisions(transform: object) -> bool:
    """Whether no step is the user's own, which might read the values of `labels`."""
    is_theirs = type(transform).__module__.startswith("torchvision.") and type(transform).__name__ != "Lambda"
    return is_theirs and all(map(_is_all_torchvisions, getattr(transform, "transforms", ())))


def _shows_a_move(
    image: torch.Tensor, target: Target, new_image: Any, moved: Target, rows_left: torch.Tensor | None
) -> bool:
    """For transforms that did not move the pixels' numbers: whether their other results show that pixels moved."""
    if is_resized(image, new_image) or is_flipped_or_turned(image, new_image):
        return True
    if rows_left is None or (isinstance(new_image, torch.Tensor) and torch.equal(new_image, image)):
        return False
    if "masks" in target and "masks" in moved:
        before, after = target["masks"][rows_left], moved["masks"]
        return before.shape == after.shape and bool((before != after).any())
    box_format = _format_of(moved["boxes"])
    if box_format is None:  # plain boxes may have changed only their format or their unit
        return False
    corners = as_corners(moved["boxes"].as_subclass(torch.Tensor), box_format)
    return not torch.equal(corners.float(), target["boxes"][rows_left])


def _format_of(boxes: torch.Tensor, tight: torch.Tensor | None = None) -> str | None:
    """One of `FORMATS`, or None for plain boxes of which that is unknown. tight: the boxes of their masks."""
    if not hasattr(boxes, "format"):  # as after ToPureTensor, when only the masks can tell
        fitting = (
            name for name in FORMATS if tight is not None and each_holds_its_mask(as_corners(boxes, name), tight)
        )
        return next(fitting, None)
    if boxes.format.name not in FORMATS:
        raise ConfigError(
            f"The transforms gave boxes of the format {boxes.format.name}. Allowed: {', '.join(FORMATS)}."
        )
    return boxes.format.name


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


def keep_rows(target: Target, which: torch.Tensor) -> Target:
    """which: a bool for each row, or the numbers of those to keep."""
    rows = which.nonzero()[:, 0] if which.dtype == torch.bool else which

    def kept(values: Any) -> Any:
        return [values[row] for row in rows.tolist()] if isinstance(values, list) else values[rows]

    return {key: kept(values) if has_rows(key) else values for key, values in target.items()}


def as_tv_tensors(image: torch.Tensor, target: Target, box_format: str = "XYXY", with_points: bool = False) -> Pair:
    """Marked with the classes by which v2 transforms know what to move. Without torchvision they stay plain."""
    if find_spec("torchvision") is None:
        return image, target
    from torchvision import tv_tensors

    image = tv_tensors.Image(image)
    size = tuple(image.shape[-2:])
    marked = {key: tv_tensors.Mask(target[key]) for key in (*MAPS, PIXEL_NUMBERS, *OBJECT_MASKS) if key in target}
    marked["boxes"] = tv_tensors.BoundingBoxes(target["boxes"], format=box_format, canvas_size=size)
    if with_points and not _torchvision_lacks("tv_tensors", "KeyPoints"):
        marked.update({key: tv_tensors.KeyPoints(target[key], canvas_size=size) for key in _POINTS if key in target})
    return image, {**target, **marked}
