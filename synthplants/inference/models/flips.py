"""The eight ways to mirror and turn a picture, for augmentation in training and at test time."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

import numpy as np
import torch

Array = TypeVar("Array", np.ndarray, torch.Tensor)


@dataclass(frozen=True)
class Flip:
    """Mirrors left to right, then top to bottom, and then swaps rows with columns."""

    horizontal: bool = False
    vertical: bool = False
    transposed: bool = False

    @classmethod
    def random(cls, rng: np.random.Generator) -> "Flip":
        return cls(*(rng.random(3) < 0.5).tolist())

    def apply(self, picture: Array) -> Array:
        """picture: (H, W, ...)."""
        mirrored = self._mirror(picture, 0)
        return mirrored.swapaxes(0, 1) if self.transposed else mirrored

    def undo(self, maps: Array) -> Array:
        """maps: (..., H, W), as a network gives them for the flipped picture."""
        return self._mirror(maps.swapaxes(-2, -1) if self.transposed else maps, -2)

    def apply_to_boxes(self, edges: np.ndarray, width: int, height: int) -> np.ndarray:
        """edges: (..., 4), the left, top, right and bottom of boxes in a picture of this size."""
        left, top, right, bottom = np.moveaxis(edges, -1, 0)
        if self.horizontal:
            left, right = width - right, width - left
        if self.vertical:
            top, bottom = height - bottom, height - top
        return np.stack([top, left, bottom, right] if self.transposed else [left, top, right, bottom], axis=-1)

    def _mirror(self, array: Array, row_axis: int) -> Array:
        axes = (row_axis,) * self.vertical + (row_axis + 1,) * self.horizontal
        if isinstance(array, torch.Tensor):
            return array.flip(axes)
        return np.flip(array, axes)


NO_FLIP = (Flip(),)
HORIZONTAL_FLIPS = (Flip(), Flip(horizontal=True))
MIRROR_FLIPS = (*HORIZONTAL_FLIPS, Flip(vertical=True), Flip(horizontal=True, vertical=True))
ALL_FLIPS = (*MIRROR_FLIPS, *(Flip(flip.horizontal, flip.vertical, transposed=True) for flip in MIRROR_FLIPS))


def flipped_copies(image: torch.Tensor, flips: Sequence[Flip]) -> torch.Tensor:
    """A batch (flips, H, W, C) from one image (H, W, C), which must be square if any flip transposes it."""
    return torch.stack([flip.apply(image) for flip in flips])


def flipped_back(maps: torch.Tensor, flips: Sequence[Flip]) -> torch.Tensor:
    """maps: (flips, ..., H, W), a network's output for `flipped_copies`. Each is brought back to the image's layout."""
    return torch.stack([flip.undo(own) for flip, own in zip(flips, maps, strict=True)])
