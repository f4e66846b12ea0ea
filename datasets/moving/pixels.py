"""Finds out whether a transform moved an image's pixels, and from where.

The transform is given one more map, a torchvision `Mask` in which each pixel holds its own number. The v2 transforms
move it with the image, so what comes back says where each pixel came from.
"""

from typing import Any

import torch

PIXEL_NUMBERS = "_pixel_numbers"
MAPS = ("instances", "classes", "depth", "plants", "metamers", "leaflets", "roles", "species", "health")  # each (H, W)
NOT_MOVABLE = ("normals", "camera", "individuals")  # a move changes their values, and not only their places
# A transform writes its `fill` into the padding of a mask too. So pixels are numbered below any fill that is in use.
_LAST_NUMBER = -256


def pixel_numbers(image: torch.Tensor) -> torch.Tensor:
    """int32 (H, W), rising in reading order."""
    height, width = image.shape[-2:]
    return torch.arange(_LAST_NUMBER + 1 - height * width, _LAST_NUMBER + 1, dtype=torch.int32).reshape(height, width)


def origins_of(numbers: Any, image: torch.Tensor) -> torch.Tensor | None:
    """From what a transform gave back for `pixel_numbers(image)`; None if that shows no move, or is no longer a map.

    int64 (H, W) at the new size: the place in the old image of each pixel, in reading order from 1; 0 for padding.
    """
    if not isinstance(numbers, torch.Tensor) or numbers.shape[:-2] not in ((), (1,)) or numbers.ndim < 2:
        return None
    numbers, before = numbers.as_subclass(torch.Tensor).reshape(numbers.shape[-2:]).long(), pixel_numbers(image)
    if numbers.shape == before.shape and bool((numbers == before).all()):
        return None
    return torch.where(numbers <= _LAST_NUMBER, numbers - _LAST_NUMBER + before.numel(), 0).clamp(min=0)


def followed(values: torch.Tensor, origins: torch.Tensor) -> torch.Tensor:
    """A map (H, W) moved as the image was, with 0 in the padding."""
    return torch.cat([values.new_zeros(1), values.flatten()])[origins]


def is_resized(before: torch.Tensor, after: Any) -> bool:
    """Whether an image (3, H, W) came back at another size. One with its channels last has kept its size."""
    if not isinstance(after, torch.Tensor) or after.ndim != 3:
        return False
    return before.shape[1:] not in (after.shape[1:], after.shape[:2])


def is_flipped_or_turned(before: torch.Tensor, after: Any) -> bool:
    """Whether an image (3, H, W) came back exactly mirrored, or turned by right angles."""
    if after is before or not isinstance(after, torch.Tensor) or after.device != before.device:
        return False
    if after.shape == before.shape and torch.equal(after, before):
        return False
    for upright in (before, before.transpose(1, 2)):
        if after.shape != upright.shape:
            continue
        for upside_down in (False, True):
            for mirrored in (False, True):
                first_row = upright[:, -1 if upside_down else 0]  # it tells nearly always, and costs little
                axes = [axis for axis, flips in ((1, upside_down), (2, mirrored)) if flips]
                is_likely = torch.equal(after[:, 0], first_row.flip(1) if mirrored else first_row)
                if is_likely and torch.equal(after, upright.flip(axes)):
                    return True
    return False
