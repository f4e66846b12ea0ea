"""Finds organs of any size with a model of tiles, by choosing each photograph's scale from the organs themselves.

A quick search goes from coarse to fine, until it finds organs that are large enough to measure. The photograph is
then segmented at the scale that suits them. Much smaller organs, such as the fruit of trees behind, are not sought.
"""

import math

import numpy as np

from synthplants.inference.models.flips import NO_FLIP
from synthplants.inference.models.instances.layers import Segmenter
from synthplants.inference.models.instances.masks import Mask
from synthplants.inference.models.instances.tiles import organs_in_tiles

# The network's pixels for one of the photograph's: the search's steps, and the most that is ever used.
_SEARCH_SCALES = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 1)
_GREATEST_SCALE = 1.6
# Scales that leave the photograph's longer side below the first number of pixels are skipped. Those that leave it
# below the second cost little, and are always searched.
_SMALLEST_SIDE, _CHEAP_SIDE = 40, 320
# The search trusts organs between these multiples of the model's organ size, which is about its training's range.
_TRUSTED_SIZES = (0.45, 2.0)
# Organs with this score are evidence of the usual size, and the search ends once their scores add up to the second.
_EVIDENCE_SCORE, _ENOUGH_EVIDENCE = 0.45, 1.5
# Organs that are over this multiple of the model's organ size in the last pass are taken from the search instead.
_OVERSIZED = 2.0


def organs_at_any_scale(segmenter: Segmenter, image: np.ndarray, organ_px: float, min_score: float) -> list[Mask]:
    """organ_px: the width, in the network's pixels, at which it finds an organ best."""
    found = _search(segmenter, image, organ_px)
    scale = _best_scale(found, organ_px)
    oversized = [mask for mask in found if _width(mask) * scale > _OVERSIZED * organ_px and mask.score >= min_score]
    masks = organs_in_tiles(segmenter, image, scale, min_score)
    # At this scale a part of an oversized organ can pass for a whole one.
    return [*oversized, *(mask for mask in masks if not any(_lies_on(mask, large) for large in oversized))]


def _search(segmenter: Segmenter, image: np.ndarray, organ_px: float) -> list[Mask]:
    """The confident organs of every scale that was needed. One organ may be found at two."""
    longest, found = max(image.shape[:2]), list[Mask]()
    smallest, largest = (multiple * organ_px for multiple in _TRUSTED_SIZES)
    for scale in _SEARCH_SCALES:
        if longest * scale > _CHEAP_SIDE and sum(mask.score for mask in found) >= _ENOUGH_EVIDENCE:
            break
        if longest * scale >= _SMALLEST_SIDE:
            masks = organs_in_tiles(segmenter, image, scale, _EVIDENCE_SCORE, NO_FLIP)
            found += [mask for mask in masks if smallest <= _width(mask) * scale <= largest]
    return found


def _best_scale(found: list[Mask], organ_px: float) -> float:
    """That brings the median organ to `organ_px`. With no organ, they may all be too small for the search."""
    if not found:
        return _GREATEST_SCALE
    widths, scores = np.array([(_width(mask), mask.score) for mask in found]).T
    usual = np.quantile(widths, 0.5, weights=scores**2, method="inverted_cdf")
    return min(organ_px / float(usual), _GREATEST_SCALE)


def _width(mask: Mask) -> float:
    """In the photograph's pixels. The longer side is taken, since the frame's edge may cut the other."""
    return max(*(mask.whole or mask.box)[2:], *mask.box[2:])


def _lies_on(mask: Mask, other: Mask) -> bool:
    column, row = math.floor(mask.point[0]) - other.box[0], math.floor(mask.point[1]) - other.box[1]
    return 0 <= column < other.box[2] and 0 <= row < other.box[3] and bool(other.pixels[row, column])
