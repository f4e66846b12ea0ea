"""Fine-tuning uses each photograph's mask, or says why it does not."""

import numpy as np
from PIL import Image

from synthplants.datasets.photos import labelled_photos
from synthplants.inference.models.ubbens import Ubbens
from synthplants.train.photos import load_photos


def test_a_smaller_mask_is_scaled_and_one_that_does_not_fit_is_named(tmp_path, caplog):
    mask = np.zeros((40, 60), np.uint8)
    mask[4:20, 4:20], mask[10:30, 30:50] = 1, 2
    masks = {"small": mask[::2, ::2], "short": mask, "cropped": mask[:32], "whole": mask.clip(0, 1)}
    for name, own in masks.items():
        Image.new("RGB", (60, 40)).save(tmp_path / f"{name}.png")
        Image.fromarray(own).save(tmp_path / f"{name}_label.png")
    (tmp_path / "counts.csv").write_text("small,2\nshort,3\ncropped,2\nwhole,2")
    photos = labelled_photos(tmp_path)
    caplog.clear()
    *unused, small, whole = load_photos(photos, Ubbens())
    np.testing.assert_array_equal(small.instances, mask)
    assert all(image.instances is None for image in (*unused, whole)) and "small" not in caplog.text
    assert "short_label.png shows 2 organs, but its count is 3" in caplog.text
    assert "cropped_label.png is 60x32" in caplog.text and "whole_label.png does not tell" in caplog.text
