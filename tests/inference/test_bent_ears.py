"""The shipped `wheat` on ears that curve like a C."""

import numpy as np

from synthplants import Pipeline
from synthplants.inference import load_model


def test_a_bent_ear_is_seen_whole_and_counted():
    model = load_model("wheat")
    settings = ["plant=wheat", "plant.species=bread", "plant.nod=120", "plant.awns=awnless", "scene.quarter_turn=0"]
    samples = list(map(Pipeline([*settings, "camera.fill=0.85", "size=320", "seed=5"]).sample, range(8)))
    found = [model.segment(sample.image) for sample in samples]
    errors = [abs(own.count - sample.visible_counts["spikelet"]) for own, sample in zip(found, samples, strict=True)]
    spikelets = [np.isin(sample.instances, sample.ids_of("spikelet")) for sample in samples]
    assert np.median(errors) <= 1
    assert np.median([(own.labels[mask] > 0).mean() for own, mask in zip(found, spikelets, strict=True)]) > 0.9
