"""Areas, boxes and the organ table, against NumPy and plain values."""

import numpy as np
import pytest

from synthplants.core.mesh import EMPTY
from synthplants.core.plant import Organs, Plant
from synthplants.labels.counts import measure_mask
from synthplants.labels.organ_table import describe_organs


@pytest.mark.parametrize("share", [0.02, 0.5, 1.0])
def test_each_id_has_the_area_and_box_of_its_pixels(share):
    rng = np.random.default_rng(0)
    ids = (rng.integers(1, 9, (30, 45)) * (rng.random((30, 45)) < share)).astype(np.int32)
    masks = [ids > 0, *(ids == organ for organ in range(1, 7)), ids > 6]
    for measured, mask in zip(measure_mask(ids, 6).tolist(), masks, strict=True):
        y, x = np.nonzero(mask)
        assert measured == ([len(x), x.min(), y.min(), x.max(), y.max()] if len(x) else [0, 45, 30, 0, 0])


def test_the_table_is_by_id_with_plain_values_and_no_gaps():
    fields = {
        "length_mm": np.array([1.234567, np.nan], np.float32),
        "side": np.array(["L", "R"]),
        "note": [None, "bent"],
        "place_mm": np.array([[0.00004, 1], [2, 3]]),
    }
    points = np.zeros((2, 3))
    leaves = Organs("leaf", np.array([3, 1]), np.array([1, 0]), points, points, ["b", "a"], fields)
    measured = measure_mask(np.array([[0, 3, 3]], np.int32), 3)
    keypoints = np.arange(12.0).reshape(2, 2, 3)
    first, second = describe_organs(Plant(EMPTY, (leaves,)), measured, keypoints, {1: {"amodal_area": 4}})
    assert first == {
        **{"id": 1, "kind": "leaf", "parent": None, "code": "a", "area": 0, "bbox": None, "amodal_area": 4},
        **{"side": "R", "note": "bent", "place_mm": [2, 3], "keypoints": [[6, 7, 8], [9, 10, 11]]},
    }
    assert second == {
        **{"id": 3, "kind": "leaf", "parent": 1, "code": "b", "area": 2, "bbox": [1, 0, 2, 1]},
        **{"length_mm": 1.2346, "side": "L", "place_mm": [0, 1], "keypoints": [[0, 1, 2], [3, 4, 5]]},
    }
