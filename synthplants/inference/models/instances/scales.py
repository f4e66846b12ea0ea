"""Finds organs of any size with a model of tiles, by choosing each photograph's scale from the organs themselves.

A quick search goes from coarse to fine, until it finds organs that are large enough to measure. The photograph is
then segmented at the scale that suits them. Much smaller organs, such as the fruit of trees behind, score lower.
"""

import math
from dataclasses import replace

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
# The search trusts organs between these multiples of the model's organ size. A smaller one may be a blurred cluster.
_TRUSTED_SIZES = (0.75, 2.0)
# Organs with this score are evidence of the usual size, and the search ends once their scores add up to the second.
_EVIDENCE_SCORE, _ENOUGH_EVIDENCE = 0.45, 1.5
# Organs that are over this multiple of the model's organ size in the last pass are taken from the search instead.
_OVERSIZED = 2.0
# People count the nearer tree's fruit. So an organ's score is kept if it has the second share of the usual width,
# and falls to 0 at the first.
_FAR_WIDTHS = (0.25, 0.7)


def organs_at_any_scale(segmenter: Segmenter, image: np.ndarray, organ_px: float, min_score: float) -> list[Mask]:
    """organ_px: the width, in the network's pixels, at which it finds an organ best."""
    found = _search(segmenter, image, organ_px)
    # With no organ so far, they may all be too small for the search.
    scale = scale_for(_usual_width(found), organ_px) if found else _GREATEST_SCALE
    oversized = [mask for mask in found if _width(mask) * scale > _OVERSIZED * organ_px]
    masks = organs_in_tiles(segmenter, image, scale, min(min_score, _EVIDENCE_SCORE))
    # At this scale a part of an oversized organ can pass for a whole one.
    masks = [*oversized, *(mask for mask in masks if not any(_lies_on(mask, large) for large in oversized))]
    return [mask for mask in _with_far_organs_lowered(masks) if mask.score >= min_score]


def scale_for(usual_width: float, organ_px: float) -> float:
    """The factor on a photograph whose organs are usually so many pixels wide."""
    return min(organ_px / max(usual_width, 1), _GREATEST_SCALE)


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


def _with_far_organs_lowered(masks: list[Mask]) -> list[Mask]:
    confident = [mask for mask in masks if mask.score >= _EVIDENCE_SCORE]
    if not confident:
        return masks
    factors = np.interp(np.array([_width(mask) for mask in masks]) / _usual_width(confident), _FAR_WIDTHS, (0, 1))
    return [replace(mask, score=mask.score * factor) for mask, factor in zip(masks, factors.tolist(), strict=True)]


def _usual_width(masks: list[Mask]) -> float:
    """The median, weighted by area and steeply by score, so that it is that of the nearer and clearer organs."""
    widths, scores = np.array([(_width(mask), mask.score) for mask in masks]).T
    return float(np.quantile(widths, 0.5, weights=widths**2 * scores**4, method="inverted_cdf"))


def _width(mask: Mask) -> float:
    """In the photograph's pixels. The longer side is taken, since the frame's edge may cut the other."""
    return max(*(mask.whole or mask.box)[2:], *mask.box[2:])


def _lies_on(mask: Mask, other: Mask) -> bool:
    column, row = math.floor(mask.point[0]) - other.box[0], math.floor(mask.point[1]) - other.box[1]
    return 0 <= column < other.box[2] and 0 <= row < other.box[3] and bool(other.pixels[row, column])
