"""Describes an image and a model's answer for it, alike for training images and for photographs."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.inference.models.base import Network
from synthplants.inference.models.windows import Window
from synthplants.inference.results import Counted, Segmentation

MEASURES = ("brightness", "contrast", "colour", "sharpness", "organ_width", "count", "confidence")
_VIEW_SIZE = 96  # pixels
_PLANT_MARGIN = 1.1
_ORGANS_ACROSS_A_TILE = 5


@dataclass(frozen=True, eq=False)
class Description:
    """measures: one for each of MEASURES; NaN where it is unknown. All but confidence are logarithms.

    embedding: how the network sees the part of the image that its answer is about.
    """

    measures: np.ndarray
    embedding: np.ndarray

    def measure(self, name: str) -> float:
        return float(self.measures[MEASURES.index(name)])


def describe(
    network: Network, image: np.ndarray, found: Counted | Segmentation, in_tiles: bool, scale: float
) -> Description:
    """scale: the fixed factor by which the model scales photographs, or else 1."""
    window, organ_width, count, confidence = _subject(image, found, in_tiles)
    view = window.image(image, _VIEW_SIZE)
    shown = view[view.any(axis=2)].astype(np.float32)  # beyond the picture a view is black
    shown = shown if len(shown) else np.zeros((1, 3), np.float32)
    darkest, brightest = np.percentile(shown.mean(axis=1), [2, 98])
    grey = view.mean(axis=2)
    # An edge's step over one pixel, as a share of its step over four, falls as the picture gets softer.
    fine, coarse = (np.mean((grey[:, lag:] - grey[:, :-lag]) ** 2) + 0.01 for lag in (1, 4))
    ratios = [
        brightest + 1,
        (brightest - darkest + 1) / (brightest + 1),
        np.ptp(shown, axis=1).mean() / (shown.mean() + 1) + 0.02,
        fine / coarse,
        organ_width * scale,
        count,
    ]
    return Description(np.append(np.log(ratios), confidence).astype(np.float32), network.embed(view))


def _subject(image: np.ndarray, found: Counted | Segmentation, in_tiles: bool) -> tuple[Window, float, float, float]:
    """The window to look at; and the usual organ's width in pixels, one plant's count, and the mean score."""
    height, width = image.shape[:2]
    whole = Window(width / 2, height / 2, min(width, height))
    if not found.count:
        return whole, math.nan, math.nan, math.nan
    if isinstance(found, Counted):
        window = whole if found.box is None else Window.around(found.box, _PLANT_MARGIN)
        return window, math.nan, found.count, math.nan
    organ_width = math.sqrt(np.median([organ.area_px for organ in found.organs]))
    confidence = float(np.mean([organ.score for organ in found.organs]))
    if not in_tiles:
        usual = sorted(found.plants, key=lambda plant: max(plant.box[2:]))[len(found.plants) // 2]
        return Window.around(usual.box, _PLANT_MARGIN), organ_width, usual.count, confidence
    side = min(_ORGANS_ACROSS_A_TILE * max(organ_width, 8), whole.side)
    surest = max(found.organs, key=lambda organ: organ.score).point
    x, y = np.clip(surest, side / 2, (width - side / 2, height - side / 2)).tolist()
    return Window(x, y, side), organ_width, math.nan, confidence
