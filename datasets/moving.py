"""Keeps an item's labels true when a dataset's `transform` moves the image's pixels.

torchvision's v2 transforms take a dict's first plain tensor for the image, and pass over the other plain tensors in
silence. So the item is given one more map, a `Mask` that holds each pixel's number. What comes back in it says whether
pixels were moved, and from where.
"""

import sys
import warnings
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import torch

from synthplants.errors import ConfigError

PIXEL_NUMBERS = "_pixel_numbers"
MAPS = ("instances", "classes", "depth", "plants", "metamers", "leaflets", "roles", "species", "health")  # each (H, W)
NOT_MOVABLE = ("normals", "camera", "individuals")  # a move changes their values, and not only their places
_ROWS_IN_PIXELS = ("boxes", "corners", "masks", "amodal", "keypoints", "blade_base")
_IN_PIXELS = (*MAPS, *_ROWS_IN_PIXELS, *NOT_MOVABLE)


def pixel_numbers(image: torch.Tensor) -> torch.Tensor:
    """int32 (H, W), from 1 in reading order. Padding then shows as 0."""
    height, width = image.shape[-2:]
    return torch.arange(1, height * width + 1, dtype=torch.int32).reshape(height, width)


def have_moved(numbers: torch.Tensor, image: torch.Tensor) -> bool:
    """Whether `pixel_numbers(image)` came back changed."""
    return numbers.shape[-2:] != image.shape[-2:] or not bool((numbers == pixel_numbers(image)).all())


def followed(values: torch.Tensor, numbers: torch.Tensor) -> torch.Tensor:
    """A map (H, W) moved as its pixels' numbers were; 0 where they are padding."""
    places = numbers.as_subclass(torch.Tensor).long().clamp(0, values.numel())
    return torch.cat([values.new_zeros(1), values.flatten()])[places]


def transformed_item(item: dict[str, Any], transform: Callable[[Any], Any]) -> Any:
    before = dict(item)
    if _has_v2_transforms() and any(key in item for key in _IN_PIXELS):
        _add_pixel_numbers(item)
    return _with_labels_moved(before, transform(item))


def transformed_clip(frames: Sequence[dict[str, Any]], transform: Callable[[Any], Any]) -> Any:
    if not _has_v2_transforms():
        return transform(frames)
    from torchvision import tv_tensors

    befores = [dict(item) for item in frames]
    for item in frames:
        item["image"] = tv_tensors.Image(item["image"])  # or else only the first frame would be transformed
        if any(key in item for key in _IN_PIXELS):
            _add_pixel_numbers(item)
    results = transform(frames)
    if not isinstance(results, list):
        return results
    for result in results:
        if isinstance(result, dict) and isinstance(result.get("image"), tv_tensors.Image):
            result["image"] = result["image"].as_subclass(torch.Tensor)
    by_index = {before["index"]: before for before in befores}  # a transform may drop frames or reorder them
    return [
        _with_labels_moved(by_index[result["index"]], result)
        if isinstance(result, dict) and result.get("index") in by_index
        else result
        for result in results
    ]


def _has_v2_transforms() -> bool:
    """They cannot be in use unless they were imported."""
    return "torchvision.transforms.v2" in sys.modules


def _add_pixel_numbers(item: dict[str, Any]) -> None:
    from torchvision import tv_tensors

    item[PIXEL_NUMBERS] = tv_tensors.Mask(pixel_numbers(item["image"]))


def _with_labels_moved(before: Mapping[str, Any], result: Any) -> Any:
    """Moves the maps that the transform left behind, and refuses if it left other labels."""
    if not isinstance(result, dict):
        return result
    numbers = result.pop(PIXEL_NUMBERS, None)
    left_behind = [key for key in _IN_PIXELS if key in before and _is_untouched(before[key], result.get(key))]
    if not left_behind:
        return result
    if isinstance(numbers, torch.Tensor) and have_moved(numbers, before["image"]):
        if stuck := [key for key in left_behind if key not in MAPS]:
            advice = (
                f"Leave {stuck[0]} out of the targets, or change only colours."
                if stuck[0] in NOT_MOVABLE
                else "Give it to for_torchvision(dataset, transforms) instead, which moves labels with the image."
            )
            raise ConfigError(f"The transform moves the image's pixels, and would leave {stuck[0]} behind. {advice}")
        result.update({key: followed(before[key], numbers) for key in left_behind})
    elif _is_mirrored(before["image"], result.get("image")):
        warnings.warn(
            f"The transform flipped the image and left {left_behind[0]} as it was, so the two no longer match. Flip "
            "the labels too, or use for_torchvision(dataset, transforms).",
            stacklevel=2,
        )
    return result


def _is_untouched(before: Any, after: Any) -> bool:
    # v2 transforms build lists and dicts anew, but keep the tensors in them.
    return after is before if isinstance(before, torch.Tensor) else after is not None


def _is_mirrored(before: torch.Tensor, after: Any) -> bool:
    if (
        after is before
        or not isinstance(after, torch.Tensor)
        or (after.shape, after.device) != (before.shape, before.device)
    ):
        return False
    if torch.equal(after, before):
        return False
    # The first row tells nearly always, and costs little.
    first_rows = {(-1,): before[:, 0].flip(-1), (-2,): before[:, -1], (-2, -1): before[:, -1].flip(-1)}
    return any(
        torch.equal(after[:, 0], row) and torch.equal(after, before.flip(axes)) for axes, row in first_rows.items()
    )
