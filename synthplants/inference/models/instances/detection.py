"""Runs the finder over an image pyramid, since it is trained on plants of about one size."""

import math
from collections.abc import Iterator

import numpy as np
import torch
from PIL import Image

from synthplants.inference.models.base import peaks
from synthplants.inference.models.instances.filtering import Detection
from synthplants.inference.models.instances.layers import (
    AXIS,
    FINDER_CELL,
    HEAT,
    SHIFT,
    SPAN,
    TYPICAL_SPAN,
    Finder,
    white_level,
)
from synthplants.inference.models.instances.regions import Region

DETECTED_SPANS = (18, 52)  # pixels. The range is wider than a pyramid's step of 2, so every plant has a scale
_COARSEST_SIDE = 40  # pixels of the photograph's longer side; a plant that fills it is then found
_GREATEST_ENLARGEMENT = 1.5
_BORDER = 16  # black pixels round the photograph, as in training
_PEAK_THRESHOLD = 0.25  # a lower peak is not worth the segmenter's time
_MOST_AT_A_SCALE = 1000


def pyramid_sides(image: np.ndarray, finest: int) -> list[int]:
    """The longer sides, in pixels and up to `finest`, to scale the photograph to."""
    sides = [_COARSEST_SIDE]
    while 2 * sides[-1] <= min(finest, _GREATEST_ENLARGEMENT * max(image.shape[:2])):
        sides.append(2 * sides[-1])
    return sides


def detect_plants(finder: Finder, image: np.ndarray, sides: list[int]) -> list[Detection]:
    """The detections at all of these scales, the likeliest first. One plant may be detected at two."""
    device = next(finder.parameters()).device
    level = torch.tensor(white_level(image)[None], device=device)
    picture = Image.fromarray(image)
    found: list[Detection] = []
    height, width = image.shape[:2]
    for side in sorted(sides, reverse=True):
        scale = side / max(height, width)
        size = max(round(width * scale), 1), max(round(height * scale), 1)
        picture = picture.resize(size, Image.Resampling.BILINEAR, reducing_gap=3)
        padding = [(_BORDER, _BORDER + -length % 16) for length in size[::-1]]
        padded = torch.tensor(np.pad(np.asarray(picture), [*padding, (0, 0)])[None], device=device)
        maps = finder(padded, level)[0]
        found += _detections(maps.cpu(), width / size[0], height / size[1])
    return sorted(found, key=lambda detection: -detection.score)


def _detections(maps: torch.Tensor, x_step: float, y_step: float) -> Iterator[Detection]:
    """x_step, y_step: the photograph's pixels in one of the scaled picture's."""
    heat = maps[HEAT].sigmoid()
    rows, columns = peaks(heat, _PEAK_THRESHOLD, _MOST_AT_A_SCALE)
    for row, column in zip(rows.tolist(), columns.tolist(), strict=True):
        cell = maps[:, row, column]
        (right, down), (cos, sin) = cell[SHIFT].tolist(), cell[AXIS].tolist()
        x = ((column + 0.5 + right) * FINDER_CELL - _BORDER) * x_step
        y = ((row + 0.5 + down) * FINDER_CELL - _BORDER) * y_step
        span = TYPICAL_SPAN * float(cell[SPAN].clamp(-2, 2).exp()) * max(x_step, y_step)
        yield Detection(Region(x, y, span, math.atan2(sin, cos) / 2), float(heat[row, column]))
