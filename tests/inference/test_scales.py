"""The choice of a photograph's scale, with a detector that knows organs only from 9 to 56 of its own pixels."""

import numpy as np
import pytest

from synthplants.inference.models.instances import scales
from synthplants.inference.models.instances.masks import Mask

PHOTOGRAPH = np.zeros((1000, 1200, 3), np.uint8)


def found_widths(true_widths, monkeypatch):
    """The widths of the organs that are found, and the scale of the last pass."""
    lefts, asked = np.cumsum([0, *true_widths]).tolist(), []
    organs = [
        Mask(0.9, (left, 0, width, width), np.ones((width, width), bool), (left + width / 2, width / 2))
        for left, width in zip(lefts, true_widths, strict=False)
    ]

    def detect(segmenter, image, scale, min_score, flips=None):
        asked.append(scale)
        return [organ for organ in organs if 9 <= organ.box[2] * scale <= 56]

    monkeypatch.setattr(scales, "organs_in_tiles", detect)
    return sorted(mask.box[2] for mask in scales.organs_at_any_scale(None, PHOTOGRAPH, 27, 0.4)), asked[-1]


@pytest.mark.parametrize("width", [10, 16, 27, 60, 130, 300])
def test_organs_of_any_size_are_brought_to_the_models_size(width, monkeypatch):
    assert found_widths([width] * 3, monkeypatch) == ([width] * 3, pytest.approx(min(27 / width, 1.6)))


def test_much_smaller_organs_are_taken_for_far_ones(monkeypatch):
    assert found_widths([60, 60, 60, 45, 22], monkeypatch)[0] == [45, 60, 60, 60]
