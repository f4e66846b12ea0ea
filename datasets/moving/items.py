"""Applies a dataset's `transform` to an item, and sees to it that no label is left behind.

torchvision's v2 transforms take a dict's first plain tensor for the image, and pass over the other plain tensors in
silence. Afterwards, the maps that they passed over are moved here, and any other labels lead to a refusal.
"""

import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import torch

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

_COORDINATES = ("boxes", "corners", "keypoints", "blade_base")
_IN_PIXELS = (*MAPS, "masks", "amodal", *_COORDINATES, *NOT_MOVABLE)


class _Before:
    """An item as it was before the transform, which may change the dict and its coordinates in place."""

    def __init__(self, item: Mapping[str, Any]) -> None:
        self.item = dict(item)
        self._coordinates = {key: item[key].clone() for key in _COORDINATES if key in item}

    def left_in(self, result: Any) -> list[str]:
        """The labels that a transform's result, a dict or a tuple, holds just as they were."""
        values = list(result.values() if isinstance(result, dict) else result)
        left = []
        for key in _IN_PIXELS:
            label = self.item.get(key)
            if isinstance(label, torch.Tensor):
                is_left = any(value is label for value in values) and label.numel() > 0
                is_left = is_left and (key not in self._coordinates or torch.equal(label, self._coordinates[key]))
            else:  # v2 transforms build lists and dicts anew, so these cannot be known by their identity
                is_left = label is not None and isinstance(result, dict) and key in result
            left += [key] if is_left else []
        return left


def transformed_item(item: dict[str, Any], transform: Callable[[Any], Any]) -> Any:
    if not any(key in item for key in _IN_PIXELS):
        return transform(item)
    before = _Before(item)
    if _has_v2_transforms():
        _add_pixel_numbers(item)
    return _with_labels_moved(before, transform(item))


def transformed_clip(frames: Sequence[dict[str, Any]], transform: Callable[[Any], Any]) -> Any:
    by_index = {item["index"]: _Before(item) for item in frames}  # a transform may drop frames or reorder them
    if _has_v2_transforms():
        from torchvision import tv_tensors

        for item in frames:
            item["image"] = tv_tensors.Image(item["image"])  # or else only the first frame would be transformed
            if any(key in item for key in _IN_PIXELS):
                _add_pixel_numbers(item)
    results = transform(frames)
    if isinstance(results, dict):  # the frames were stacked
        results.pop(PIXEL_NUMBERS, None)
    if not isinstance(results, list):
        return results
    for result in results:
        if isinstance(result, dict) and result.get("index") in by_index:
            if isinstance(result.get("image"), torch.Tensor):
                result["image"] = result["image"].as_subclass(torch.Tensor)
            _with_labels_moved(by_index[result["index"]], result)
    return results


def _has_v2_transforms() -> bool:
    """They cannot be in use unless they were imported."""
    return "torchvision.transforms.v2" in sys.modules


def _add_pixel_numbers(item: dict[str, Any]) -> None:
    from torchvision import tv_tensors

    item[PIXEL_NUMBERS] = tv_tensors.Mask(pixel_numbers(item["image"]))


def _with_labels_moved(before: _Before, result: Any) -> Any:
    """Moves, in place, the maps that a v2 transform left behind. Refuses if it left other labels."""
    if not isinstance(result, dict | tuple | list):
        return result
    numbers = result.pop(PIXEL_NUMBERS, None) if isinstance(result, dict) else None
    left = before.left_in(result)
    if not left:
        return result
    origins = origins_of(numbers, before.item["image"])
    if origins is None:
        _check_own_function(before.item, result, left[0])
        return result
    assert isinstance(result, dict)
    if stuck := [key for key in left if key not in MAPS]:
        raise _left_behind(stuck[0])
    for name, value in result.items():  # the transform may have given a map another name
        for key in left:
            if value is before.item[key]:
                result[name] = followed(value, origins)
    return result


def _check_own_function(item: Mapping[str, Any], result: Any, left: str) -> None:
    """For a function that did not move the pixels' numbers: the image itself may still show that it was moved."""
    is_dict = isinstance(result, dict)
    image = result.get("image") if is_dict else result[0]
    is_flipped = is_flipped_or_turned(item["image"], image)
    # Under a key of its own, the function may have given the moved labels, or a note of how to move them.
    if is_flipped and (not is_dict or result.keys() <= item.keys()):
        raise _left_behind(left)
    if is_flipped or is_resized(item["image"], image):
        warnings.warn(
            f"The transform moved the image's pixels and left {left} as it was, so the two no longer match. Move the "
            "labels too, or use for_torchvision(dataset, transforms).",
            stacklevel=2,
        )


def _left_behind(key: str) -> ConfigError:
    advice = (
        f"Leave {key} out of the targets, or change only colours."
        if key in NOT_MOVABLE
        else "Give it to for_torchvision(dataset, transforms) instead, which moves labels with the image."
    )
    return ConfigError(f"The transform moves the image's pixels, and would leave {key} behind. {advice}")
