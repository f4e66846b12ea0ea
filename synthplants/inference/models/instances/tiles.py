"""Finds small organs in a photograph of any size, in tiles that overlap."""

import math
from collections.abc import Sequence

import numpy as np

from synthplants.inference.models.flips import HORIZONTAL_FLIPS, Flip
from synthplants.inference.models.instances.decoding import predict_view
from synthplants.inference.models.instances.layers import Segmenter, white_level
from synthplants.inference.models.instances.masks import Mask, masks_of
from synthplants.inference.models.windows import Window

_LARGEST_TILE = 384  # pixels of the network's input, at a fixed scale
_LARGEST_SNUG_TILE = 512  # the same in a pyramid, where tiles are cut to fit the picture
_OVERLAP = 48  # on each side of a tile's own part: an organ whose centre is in that part is then seen whole
# Two tiles may place one centre a little differently. Both then keep it, and it is pasted once.
_LEEWAY = 3


def organs_in_tiles(
    segmenter: Segmenter,
    image: np.ndarray,
    scale: float,
    min_score: float,
    flips: Sequence[Flip] = HORIZONTAL_FLIPS,
    tile_size: int | None = None,
) -> list[Mask]:
    """scale: the network's pixels for one of the photograph's. flips: the test-time augmentation."""
    height, width = image.shape[:2]
    level = white_level(image)
    size = tile_size or min(16 * math.ceil(max(height, width) * scale / 16), _LARGEST_TILE)
    side, leeway = size / scale, _LEEWAY / scale
    masks = []
    for y, top, bottom in _tiles_along_axis(height, side, _OVERLAP / scale):
        for x, left, right in _tiles_along_axis(width, side, _OVERLAP / scale):
            window = Window(x, y, side)
            prediction = predict_view(segmenter, window.image(image, size), level, flips, min_score)
            for mask in masks_of(prediction, len(prediction.scores), window, image.shape):
                if (
                    left - leeway <= mask.point[0] <= right + leeway
                    and top - leeway <= mask.point[1] <= bottom + leeway
                ):
                    masks.append(mask)
    return masks


def snug_tile_size(length: float) -> int:
    """The size of tiles that cover so many of the network's pixels, and overlap no more than they must."""
    tiles = max(math.ceil((length - 2 * _OVERLAP) / (_LARGEST_SNUG_TILE - 2 * _OVERLAP)), 1)
    return 16 * math.ceil((length + (tiles - 1) * 2 * _OVERLAP) / tiles / 16)


def _tiles_along_axis(length: int, side: float, overlap: float) -> list[tuple[float, float, float]]:
    """Along one axis: each tile's middle, and where its own part begins and ends."""
    if length <= side + 1e-6:
        return [(side / 2, 0, length)]
    middles = np.linspace(side / 2, length - side / 2, math.ceil((length - side) / (side - 2 * overlap)) + 1)
    borders = [0, *((middles[:-1] + middles[1:]) / 2).tolist(), length]
    return list(zip(middles.tolist(), borders, borders[1:], strict=False))
