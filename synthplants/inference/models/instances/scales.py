"""Finds organs of any size with a model of tiles, by running it over an image pyramid.

The pyramid goes from coarse to fine, until the usual organ is large enough to be seen well. A true organ is found at
several scales, and a false one seldom is, so each organ's score is its mean over the scales that suit its size.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from synthplants.inference.models.flips import HORIZONTAL_FLIPS
from synthplants.inference.models.instances.layers import Segmenter
from synthplants.inference.models.instances.masks import Mask
from synthplants.inference.models.instances.tiles import organs_in_tiles, snug_tile_size
from synthplants.inference.results import enclosing

# The network's pixels for one of the photograph's. The last is used only if organs were found, and are tiny.
_SCALES = [2 ** (half_octaves / 2) for half_octaves in range(-12, 3)]
_SMALLEST_SIDE = 40  # a scale is skipped if it leaves the photograph's longer side with fewer pixels
_FEWEST_SCALES = 3
_CANDIDATE_SCORE = 0.1  # at one scale
_SAME_ORGAN_IOU = 0.45
# A scale weighs most where it makes an organ this many times the model's own organ size, since a half-hidden organ is
# seen better when it is large. The weight falls as a Gaussian in the logarithm of the size, with this deviation.
_BEST_RELATIVE_SIZE = 1.5
_LOG_SIZE_SD = 0.65
# The mean is of the scores to this power, so that the scales which do find a half-hidden organ count for more.
_MEAN_POWER = 1.5
# The mean also takes in a score of 0 with this weight, so that an organ which only one scale suits scores lower.
_ZERO_SCORE_WEIGHT = 1.0
# The weights of most organs' scales add up to this. The mean is raised by what the score of 0 costs such an organ.
_USUAL_TOTAL_WEIGHT = 2.8
# Organs with this score show the usual size, which is taken as known once their scores add up to enough.
_EVIDENCE_SCORE = 0.375
_ENOUGH_TOTAL_SCORE = 0.75
# The usual organ's width over the model's own organ size, at which the pyramid ends, and below which it is tiny.
_WELL_SEEN_SIZE = 1.2
_TINY_SIZE = 0.65
# People count only the nearer tree's fruit. So a score falls to 0 as an organ's share of the usual width falls from
# that of a near organ to that of a far one.
_NEAR_ORGAN_WIDTH = 0.8
_FAR_ORGAN_WIDTH = 0.3


def organs_at_any_scale(segmenter: Segmenter, image: np.ndarray, organ_px: float, min_score: float) -> list[Mask]:
    """organ_px: the width, in the network's pixels, at which it finds an organ best."""
    scales = [scale for scale in _SCALES[:-1] if max(image.shape[:2]) * scale >= _SMALLEST_SIDE] + _SCALES[-1:]
    levels: list[list[Mask]] = []
    for level, scale in enumerate(scales):
        flip = HORIZONTAL_FLIPS[level % 2]  # test-time augmentation at no cost
        tile_size = snug_tile_size(max(image.shape[:2]) * scale)
        levels.append(organs_in_tiles(segmenter, image, scale, _CANDIDATE_SCORE, [flip], tile_size))
        organs = _merged(levels, scales[: level + 1], organ_px)
        evidence = [organ for organ in organs if organ.score >= _EVIDENCE_SCORE]
        usual = _usual_width(evidence)
        is_known = len(levels) >= _FEWEST_SCALES and sum(organ.score for organ in evidence) >= _ENOUGH_TOTAL_SCORE
        if is_known and usual * scale >= _WELL_SEEN_SIZE * organ_px:
            break
        if scale == _SCALES[-2] and not 0 < usual * scale < _TINY_SIZE * organ_px:
            break
    if usual:
        shares = [_width(organ) / usual for organ in organs]
        nearness = np.interp(shares, (_FAR_ORGAN_WIDTH, _NEAR_ORGAN_WIDTH), (0, 1)).tolist()
        organs = [replace(organ, score=organ.score * factor) for organ, factor in zip(organs, nearness, strict=True)]
    return [organ for organ in organs if organ.score >= min_score]


def scale_for(usual_width: float, organ_px: float) -> float:
    """The factor that suits a photograph whose organs are usually so many pixels wide."""
    return min(organ_px / max(usual_width, 1), _SCALES[-1])


def _merged(levels: Sequence[list[Mask]], scales: Sequence[float], organ_px: float) -> list[Mask]:
    """Weighted box fusion. An organ has its best scale's mask, and the mean of its boxes."""
    masks = [mask for level in levels for mask in level]
    if not masks:
        return []
    level_of = np.repeat(np.arange(len(levels)), [len(level) for level in levels])
    boxes = np.array([enclosing([mask.box, mask.whole or mask.box]) for mask in masks], float)
    widths, middles = boxes[:, 2:].max(axis=1), boxes[:, :2] + boxes[:, 2:] / 2
    weights = np.exp(-0.5 * (np.log(np.outer(widths, scales) / (_BEST_RELATIVE_SIZE * organ_px)) / _LOG_SIZE_SD) ** 2)
    votes = np.array([mask.score for mask in masks]) ** _MEAN_POWER * weights[np.arange(len(masks)), level_of]
    neighbours = KDTree(middles).query_ball_point(middles, widths / 2)
    free, organs = np.ones(len(masks), bool), []
    for best in np.argsort(-votes, kind="stable"):
        if not free[best]:
            continue
        near = np.array([best, *sorted(neighbours[best], key=lambda other: -votes[other])])
        near = near[free[near] & (_iou(boxes[best], boxes[near]) > _SAME_ORGAN_IOU)]
        members = near[np.unique(level_of[near], return_index=True)[1]]  # the best of each scale
        free[members] = False
        mean = votes[members].sum() / (weights[best].sum() + _ZERO_SCORE_WEIGHT)
        mean *= 1 + _ZERO_SCORE_WEIGHT / _USUAL_TOTAL_WEIGHT
        organ = replace(masks[best], score=min(float(mean) ** (1 / _MEAN_POWER), 1.0))
        if organ.whole is not None:
            edges = np.hstack([boxes[members, :2], boxes[members, :2] + boxes[members, 2:]])
            left, top, right, bottom = map(round, np.average(edges, axis=0, weights=votes[members] + 1e-12))
            organ = replace(organ, whole=(left, top, right - left, bottom - top))
        organs.append(organ)
    return organs


def _iou(box: np.ndarray, others: np.ndarray) -> np.ndarray:
    """(n,), of one box (4,) with each of others (n, 4)."""
    sides = np.minimum(box[:2] + box[2:], others[:, :2] + others[:, 2:]) - np.maximum(box[:2], others[:, :2])
    shared = sides.clip(min=0).prod(axis=1)
    return shared / (math.prod(box[2:]) + others[:, 2:].prod(axis=1) - shared)


def _usual_width(organs: list[Mask]) -> float:
    """The median, weighted steeply by size and score, so that it is that of the nearer and clearer organs; or 0."""
    if not organs:
        return 0.0
    widths, scores = np.array([(_width(organ), organ.score) for organ in organs]).T
    return float(np.quantile(widths, 0.5, weights=widths**3 * scores**4, method="inverted_cdf"))


def _width(mask: Mask) -> float:
    """In the photograph's pixels. The longer side is taken, since the frame's edge may cut the other."""
    return max(*(mask.whole or mask.box)[2:], *mask.box[2:])
