from types import SimpleNamespace

import numpy as np
import torch

from synthplants.inference.models.instances import layers
from synthplants.inference.models.instances.decoding import peak_count, soft_count


def view(weak_score):
    return SimpleNamespace(scores=np.array([0.9] * 10 + [weak_score] * 2), density_count=11.6)


def test_peaks_at_the_threshold_do_not_make_a_soft_count_flicker():
    assert [peak_count(view(score), 0.3) for score in (0.29, 0.31)] == [10, 12]
    assert [soft_count([view(score)], 0.3) for score in (0.29, 0.31, 0.8)] == [11, 11, 12]


def test_a_network_in_float32_answers_alike_with_and_without_bfloat16(monkeypatch):
    image, level = torch.arange(32 * 32 * 3).view(1, 32, 32, 3).to(torch.uint8), torch.full((1, 3), 200.0)
    for in_float32 in (True, False):
        segmenter, centres = layers.Segmenter(8, False, None, in_float32).eval(), []
        for has_it in (True, False):
            monkeypatch.setattr(layers, "has_bfloat16", lambda device, has_it=has_it: has_it)
            centres.append(segmenter(image, level).centre)
        assert torch.equal(*centres) == in_float32
