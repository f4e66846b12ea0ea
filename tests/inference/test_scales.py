"""The search over scales, with a detector that knows organs only from 9 to 56 of its own pixels."""

import numpy as np
import pytest

from synthplants.inference.models.instances import scales
from synthplants.inference.models.instances.masks import Mask
from synthplants.inference.models.instances.tiles import snug_tile_size

PHOTOGRAPH = np.zeros((1000, 1200, 3), np.uint8)


def organ(left, width, top=0):
    return Mask(0.8, (left, top, width, width), np.ones((width, width), bool), (left + width / 2, top + width / 2))


def found_widths(true_widths, monkeypatch, false_at=None):
    """The widths of the organs that are found, and the finest scale. false_at: a scale that adds a false organ."""
    lefts, asked = np.cumsum([0, *true_widths]).tolist(), []
    organs = [organ(left, width) for left, width in zip(lefts, true_widths, strict=False)]

    def detect(segmenter, image, scale, *options):
        asked.append(scale)
        false = [organ(0, 100, top=500)] if scale == false_at else []
        return [organ for organ in organs if 9 <= organ.box[2] * scale <= 56] + false

    monkeypatch.setattr(scales, "organs_in_tiles", detect)
    return sorted(mask.box[2] for mask in scales.organs_at_any_scale(None, PHOTOGRAPH, 27, 0.3)), asked[-1]


@pytest.mark.parametrize("width", [10, 16, 27, 60, 130, 300])
def test_organs_of_any_size_are_found_once_and_no_finer_scale_is_spent(width, monkeypatch):
    widths, finest = found_widths([width] * 3, monkeypatch)
    assert widths == [width] * 3
    assert 20 <= width * finest < 46


def test_much_smaller_organs_are_taken_for_far_ones(monkeypatch):
    assert found_widths([60, 60, 60, 45, 22], monkeypatch)[0] == [45, 60, 60, 60]


def test_what_only_one_scale_sees_neither_counts_nor_hides_the_small_organs(monkeypatch):
    assert found_widths([16] * 3, monkeypatch, false_at=0.25)[0] == [16] * 3


@pytest.mark.parametrize(("length", "size"), [(40, 48), (453, 464), (512, 512), (513, 320), (2000, 480)])
def test_tiles_are_as_few_and_as_small_as_will_cover_the_picture(length, size):
    assert snug_tile_size(length) == size
