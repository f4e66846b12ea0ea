"""Scores against values worked out from their definitions."""

import re
from itertools import permutations

import numpy as np
import pytest

from synthplants import SynthplantsError
from synthplants.inference.detection_metrics import MatchedBoxes, matched_points, point_scores
from synthplants.inference.metrics import (
    bootstrap_intervals,
    foreground_dice,
    format_scores,
    score_counts,
    symmetric_best_dice,
)


def box_ap(*arguments):
    return MatchedBoxes(*arguments).scores()


def test_count_scores():
    scores = score_counts([3, 4, 4, 12], [2, 4, 6, 8])  # differences 1, 0, -2, 4
    baseline = scores.pop("median_baseline")
    expected = {"n": 4, "dic": 0.75, "dic_sd": 2.5, "abs_dic": 1.75, "abs_dic_sd": (8.75 / 3) ** 0.5}
    assert scores == pytest.approx(expected | {"agreement": 25, "mse": 5.25, "r2": 1 - 21 / 20})
    assert [baseline[key] for key in ("guess", "dic", "abs_dic", "agreement", "mse")] == [4, -1, 2, 25, 6]


def test_unsigned_counts_and_undefined_scores():
    scores = score_counts(np.array([2], np.uint8), np.array([5], np.uint8))
    assert (scores["dic"], scores["dic_sd"], scores["r2"]) == (-3, None, None)
    assert "undefined" in format_scores(scores)
    with pytest.raises(SynthplantsError, match="1 predicted counts against 2"):
        score_counts([1], [1, 2])


def test_fractions_agree_when_they_round_to_the_same_count():
    scores = score_counts(np.array([[4.9], [6.2], [7.6], [3.0]], np.float32), [5, 6, 7, 3.3])
    assert (scores["agreement"], scores["abs_dic"]) == (75, pytest.approx(0.3))
    assert score_counts([1, 1, 1], [0.1, 0.1, 0.1])["r2"] is None
    with pytest.raises(SynthplantsError, match="predicted count at index 1 is nan"):
        score_counts([1, np.nan], [1, 2])
    with pytest.raises(SynthplantsError, match=r"shape \(2, 2\)"):
        score_counts(np.ones((2, 2)), np.ones(4))


@pytest.mark.parametrize(("images", "largest"), [(3, 9), (3, 9000), (100_000, 10**7)])
def test_the_tables_columns_stay_apart(images, largest):
    lines = format_scores(score_counts(np.zeros(images), np.linspace(0, largest, images))).splitlines()
    cells = [re.split("  +", line) for line in lines]
    assert {len(row) for row in cells} == {3}
    assert len({line.rindex(row[2]) for line, row in zip(lines, cells, strict=True)}) == 1


def test_dice_of_merged_and_empty_masks():
    true, merged = np.array([[1, 1, 1, 2, 0, 0]]), np.array([[9, 9, 9, 9, 9, 0]])
    assert symmetric_best_dice(merged, true) == pytest.approx((6 / 8 + 2 / 6) / 2)
    assert foreground_dice(merged, true) == pytest.approx(8 / 9)
    assert symmetric_best_dice(0 * true, true) == foreground_dice(0 * true, true) == 0
    assert symmetric_best_dice(np.kron(true, np.ones((2, 2), int)), true) == 1


@pytest.mark.parametrize("seed", range(10))
def test_best_dice_equals_its_plain_definition(seed):
    def best_dice(a, b):
        leaves = [[mask == k for k in np.unique(mask) if k] for mask in (a, b)]
        return np.mean([max(2 * (x & y).sum() / (x.sum() + y.sum()) for y in leaves[1]) for x in leaves[0]])

    rng = np.random.default_rng(seed)
    a, b = rng.integers(seed % 2, 5, (6, 7)) * 3, rng.integers(0, 9, (6, 7))
    assert symmetric_best_dice(a, b) == pytest.approx(min(best_dice(a, b), best_dice(b, a)))


def test_box_ap_ranks_across_photographs_and_prints_nothing(capsys):
    box, elsewhere = np.array([[0, 0, 10, 10]]), np.array([[50, 50, 10, 10]])
    predicted, scores = [box, np.vstack([elsewhere, box])], [np.array([0.9]), np.array([0.8, 0.7])]
    # Right, wrong, right: precision 1 up to half the recall and 2/3 after, on 101 steps.
    assert box_ap(predicted, scores, [box, box])["box_ap"] == pytest.approx((51 + 50 * 2 / 3) / 101)
    assert box_ap(predicted, scores, [box, box], [box[:0], elsewhere])["box_ap"] == pytest.approx(1)
    assert box_ap(predicted, scores, [box[:0], box[:0]])["box_ap50"] is None
    assert not capsys.readouterr().out


def test_box_ap_takes_more_than_a_hundred_organs():
    boxes = np.array([[20 * k, 0, 10, 10] for k in range(130)])
    assert box_ap([boxes], [np.ones(130)], [boxes])["box_ap75"] == pytest.approx(1)


@pytest.mark.parametrize("seed", range(10))
def test_as_many_points_are_matched_as_by_trying_every_pairing(seed):
    rng = np.random.default_rng(seed)
    predicted, true = rng.uniform(0, 40, (5, 2)), rng.uniform(0, 40, (6, 2))
    near = np.linalg.norm(predicted[:, None] - true, axis=2) <= 15
    most = max(near[range(5), order].sum() for order in permutations(range(6), 5))
    expected = {"point_precision": most / 5, "point_recall": most / 8, "point_f1": 2 * most / 13}
    assert point_scores(matched_points(predicted, true, 15), 5, 8) == pytest.approx(expected)
    assert matched_points(predicted[:0], true, 15) == 0 and matched_points(true, true, 1e-9) == 6


@pytest.mark.parametrize("seed", range(5))
def test_weighted_ap_is_what_pycocotools_gives_for_repeated_photographs(seed):
    rng = np.random.default_rng(seed)
    true = [np.hstack([rng.uniform(0, 60, (n, 2)), np.full((n, 2), 20)]) for n in (4, 0, 6, 3)]
    predicted = [np.vstack([boxes[1:] + rng.normal(0, 3, boxes[1:].shape), [(90, 90, 9, 9)]]) for boxes in true]
    scores, crowds = [rng.random(len(boxes)) for boxes in predicted], [np.array([(80, 80, 40, 40)]), [], [], []]
    weights, lists = rng.multinomial(6, [0.25] * 4), (predicted, scores, true, crowds)
    repeated = ([own[k] for k in np.repeat(range(4), weights)] for own in lists)
    assert MatchedBoxes(*lists).weighted_ap50(weights) == pytest.approx(box_ap(*repeated)["box_ap50"])


def test_the_bootstrap_of_a_mean_is_as_wide_as_its_standard_error_over_plants():
    of_plants = np.random.default_rng(0).normal(size=200)
    values, plants = of_plants.repeat(9), np.arange(200).repeat(9).astype(str)
    low, high = bootstrap_intervals(lambda weights: {"mean": np.average(values, weights=weights)}, plants)["mean"]
    assert (high - low) / 2 == pytest.approx(1.96 * of_plants.std() / 200**0.5, rel=0.1)
    assert low < values.mean() < high
