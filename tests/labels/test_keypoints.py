import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.config.composition import group_options
from synthplants.core.camera import Camera
from synthplants.core.mesh import EMPTY
from synthplants.core.plant import Organs, Plant
from synthplants.core.scene import Frame
from synthplants.labels.keypoints import HIDDEN, OUTSIDE, VISIBLE, locate_keypoints

SMALL_TREE = ["plant.year=2", "scene.neighbours=0", "scene.rows=0"]


@pytest.mark.parametrize("plant", group_options()["plant"])
def test_a_keypoint_is_visible_only_on_or_beside_its_organ_and_always_on_it(plant):
    visible = 0
    pipeline = Pipeline([f"plant={plant}", "size=128", "seed=24", *(SMALL_TREE if plant == "apple" else ())])
    for sample in map(pipeline.sample, range(2)):
        mask = np.pad(sample.instances, 2)
        for organ in sample.organs:
            for x, y, flag in organ.keypoints:
                if flag != OUTSIDE:
                    near = mask[int(y) : int(y) + 5, int(x) : int(x) + 5] == organ.id
                    assert near.any() if flag == VISIBLE else not near[2, 2], (sample.index, organ.id)
                    visible += flag == VISIBLE
    assert visible


@pytest.mark.parametrize(
    ("x", "depth", "flag"),
    [
        (3.5, 60, VISIBLE),  # under the organ's own skin
        (5.2, 50, VISIBLE),  # a tip just beyond its last pixel, over the ground
        (9.5, 50, HIDDEN),  # in the open, where the organ is too thin to show
        (1.5, 50, HIDDEN),  # beside its mask, behind another organ
        (1.5, 20, VISIBLE),  # the same, before it
        (12.5, 50, OUTSIDE),
        (3.5, -5, OUTSIDE),
    ],
)
def test_visibility_by_hand(x, depth, flag):
    ids = np.array([[2, 2, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0]], np.int32)
    frame = Frame(None, ids, ids.astype(np.uint8), np.array([100, 50, 30], np.float32)[ids])
    point = np.array([[x - 6, 0, depth]])
    plant = Plant(EMPTY, (Organs("leaf", np.array([1]), np.array([0]), point, point),))
    assert locate_keypoints(plant, Camera(12, 1, 1.0, np.eye(4), 50.0, True), frame)[0, 1, 2] == flag
