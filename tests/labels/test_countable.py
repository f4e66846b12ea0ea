"""The `counting` section: organs that a person would not count."""

import math
from pathlib import Path

import numpy as np
import pytest

from synthplants.config.composition import compose
from synthplants.datasets.photos import read_leaf_mask
from synthplants.labels.choosing import Census

KOMATSUNA = Path(__file__).parents[3] / "shared/photos/komatsuna/label"
PLANT = ["plant=arabidopsis", "plant.leaf_count=24", "scene=black", "camera=clean", "camera.fill=0.9"]


def test_the_limit_is_a_share_of_each_plants_own_largest_leaf(quick_pipeline):
    tray = ["scene=tray", "plant=arabidopsis", "scene.runts=0.5", "size=200", "counting.min_share=0.2"]
    sample = quick_pipeline(tray).sample(0)
    largest = {organ.plant: max(o.area for o in sample.organs if o.plant == organ.plant) for organ in sample.organs}
    wanted = {organ.id for organ in sample.organs if organ.area >= max(0.2 * largest[organ.plant], 1)}
    assert min(organ.area for organ in sample.organs if organ.id in wanted) < 0.2 * max(largest.values())
    assert {organ.id for _, organ in Census.of_sample(sample).visible(["leaf"])} == wanted
    assert sample.visible_leaf_count == len(wanted) < np.count_nonzero([organ.area for organ in sample.organs])


def test_a_leaf_that_blur_wipes_out_is_not_counted(quick_pipeline):
    sample = quick_pipeline([*PLANT, "size=100", "camera.effects.blur=2", "counting.min_blur_radii=2"]).sample(0)
    areas = np.array([organ.area for organ in sample.organs])
    assert sample.visible_leaf_count == (areas >= math.pi * 4**2).sum() < (areas > 0).sum()


def test_the_count_hardly_depends_on_the_images_size(quick_pipeline):
    def mean_difference(*rule):
        small, large = (quick_pipeline([*PLANT, *rule, f"size={size}"]) for size in (96, 384))
        return np.mean([large.sample(k).visible_leaf_count - small.sample(k).visible_leaf_count for k in range(25)])

    assert abs(mean_difference("counting.min_share=0.025")) < 0.2 < mean_difference()


@pytest.mark.skipif(not KOMATSUNA.is_dir(), reason="needs the KOMATSUNA masks")
def test_the_tasks_rule_keeps_nearly_all_the_leaves_that_people_outlined():
    least = compose("pipeline", ["task=leaf_count"])["counting"]["min_share"]
    areas = [np.bincount(read_leaf_mask(path).ravel())[1:] for path in sorted(KOMATSUNA.iterdir())[::3]]
    assert np.concatenate([own >= least * own.max() for own in areas]).mean() > 0.95
