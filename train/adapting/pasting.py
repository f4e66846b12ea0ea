"""Copy-paste augmentation: the user's own organs, pasted into their other tiles in new light and partly hidden."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from synthplants.config.drawing import between, draw, varies
from synthplants.train.tasks.labelled import LabelledImage

_EXAMPLES = 400  # that are made
_ORGAN_SHARE = 0.012  # of a tile's area that the pasted organs cover
_MOST_ORGANS = 12  # in a tile
_FEWEST_PIXELS = 20


@dataclass(frozen=True)
class _Paste:
    organ: float = between(0, 1, "Which organ")
    across: float = between(0, 1, "Where in the tile")
    down: float = between(0, 1, "The same from the top")
    light: float = varies("triangular(0.55, 1, 1.2)", "Factor on its brightness, beside what its new place gives")
    fading: float = varies("triangular(0, 0, 0.4)", "How far its colour is drawn towards that of its new place")
    cover: float = between(0.8, 2.2, "From its middle to that of a round leaf in front, in its radii")
    cover_angle: float = between(0, 2 * np.pi, "Where that leaf is")


_PASTE = _Paste()


@dataclass(frozen=True, eq=False)
class _CutOut:
    """pixels: float (h, w, 3). mask: (h, w). extent: the whole organ's edges in it. ground: the colour round it."""

    pixels: np.ndarray
    mask: np.ndarray
    extent: np.ndarray
    ground: np.ndarray


def with_pasted_organs(tiles: Sequence[LabelledImage], rng: np.random.Generator) -> list[LabelledImage]:
    """Copies of the tiles with more organs. A few dozen organs alone would soon be learnt by heart."""
    cut_outs = [cut_out for tile in tiles for cut_out in _cut_outs(tile)]
    if not cut_outs:
        return list(tiles)
    return [_pasted(tiles[number % len(tiles)], cut_outs, rng) for number in range(max(_EXAMPLES, len(tiles)))]


def _cut_outs(tile: LabelledImage) -> list[_CutOut]:
    """The organs that the tile's edge does not cut."""
    assert tile.instances is not None
    height, width = tile.instances.shape
    cut_outs = []
    for organ in np.flatnonzero(tile.measured[:, 0] >= _FEWEST_PIXELS):
        left, top, right, bottom = tile.measured[organ, 1:] + (-2, -2, 3, 3)
        if left >= 0 and top >= 0 and right <= width and bottom <= height:
            window = np.s_[top:bottom, left:right]
            extent, ground = tile.whole[organ] - (left, top) * 2, _colour_round(tile.image, left, top, right - left)
            cut_outs.append(_CutOut(tile.image[window].astype(float), tile.instances[window] == organ, extent, ground))
    return cut_outs


def _colour_round(image: np.ndarray, left: int, top: int, side: int) -> np.ndarray:
    return np.median(image[max(top - side, 0) : top + 2 * side, max(left - side, 0) : left + 2 * side], axis=(0, 1)) + 5


def _pasted(tile: LabelledImage, cut_outs: Sequence[_CutOut], rng: np.random.Generator) -> LabelledImage:
    assert tile.instances is not None
    image, labels, extents = tile.image.copy(), tile.instances.copy(), list(tile.whole)
    usual_area = np.median([cut_out.mask.sum() for cut_out in cut_outs[:50]])
    for _ in range(int(np.clip(_ORGAN_SHARE * labels.size / usual_area, 1, _MOST_ORGANS))):
        drawn = draw(_PASTE, rng)
        cut_out = cut_outs[int(drawn.organ * len(cut_outs))]
        height, width = cut_out.mask.shape
        top, left = int(drawn.down * (labels.shape[0] - height)), int(drawn.across * (labels.shape[1] - width))
        window, mask = np.s_[top : top + height, left : left + width], cut_out.mask & ~_cover(drawn, height, width)
        if min(top, left) < 0 or labels[window].any() or mask.sum() < _FEWEST_PIXELS:
            continue
        ground = _colour_round(tile.image, left, top, width)
        pixels = cut_out.pixels * drawn.light * (ground.mean() / cut_out.ground.mean()) ** 0.5
        pixels += drawn.fading * (ground - pixels)
        opacity = ndimage.gaussian_filter(mask.astype(float), 0.7)[..., None]
        image[window] = (opacity * pixels + (1 - opacity) * image[window]).clip(0, 255)
        labels[window][mask] = len(extents)
        extents.append(cut_out.extent + (left, top) * 2)
    return replace(
        tile, image=image, count=len(np.unique(labels[labels > 0])), instances=labels, extents=np.array(extents)
    )


def _cover(drawn: _Paste, height: int, width: int) -> np.ndarray:
    """bool (height, width): a disc, as large as the organ, in which the tile's own leaves stay in front."""
    radius = max(height, width) / 2
    middle = complex(width, height) / 2 + drawn.cover * radius * np.exp(1j * drawn.cover_angle)
    return np.abs(np.arange(width) + 1j * np.arange(height)[:, None] - middle) < radius
