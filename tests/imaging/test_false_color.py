"""The false colour of a camera for red and near infrared."""

import numpy as np


def test_plants_are_green_soil_is_grey_and_no_label_moves(quick_pipeline):
    plot = ["plant=brassica", "scene=plot", "camera=red_nir", "size=64", "scene.width_in_plants=2", "layers=[roles]"]
    plot += ["scene.ground.color=red", "scene.ground.surface=crusted", "scene.light.preset=lamps"]
    plot += ["camera.effects.noise=0", "scene.ground.algae=0"]
    false, true = quick_pipeline(plot), quick_pipeline([*plot, "camera.effects.sensor=colour"])
    for index in range(3):
        sample = false.sample(index)
        assert np.array_equal(sample.instances, true.sample(index).instances)
        red, infrared, blue = sample.image.astype(float).transpose(2, 0, 1)
        assert np.abs(red - blue).max() <= 1
        ratio, plant = infrared / np.maximum(red, 1), sample.layers["roles"] > 0
        assert np.median(ratio[plant]) > 1.4
        assert 0.85 < np.median(ratio[~plant]) < 1.3
