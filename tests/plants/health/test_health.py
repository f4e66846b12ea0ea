"""Symptoms, against what the pictures themselves show."""

import numpy as np
import pytest

from synthplants import Pipeline, SynthplantsError
from synthplants.core.parts import Part
from synthplants.plants.health.symptoms import SYMPTOMS

HEALTHY, LESION, YELLOWED, DEAD = 1, 2, 3, 4
PLAIN = ["scene=black", "camera=clean", "camera.fill=0.95", "layers=[health]"]
# A young plant whose blades lie flat and hardly overlap, so that shares of its pixels are shares of its blade area.
FLAT = [
    "plant=shoot",
    "plant.leaf_count=5",
    "plant.irregularity=0",
    "plant.leaf.petiole_mm=40",
    "plant.cotyledons.insertion=88",
    *(f"plant.pose.{name}=0" for name in ("curvature", "fold", "young_fold", "curl", "twist", "sag", "sinking")),
    "plant.pose.insertion=88",
    "plant.pose.young_insertion=88",
]
SPECIES = {
    "rosette": ["plant.yellowing=0"],
    "medicago": ["plant=medicago", "plant.day=24"],
    "soybean": ["plant=soybean", "plant.day=14"],
    "apple": ["plant=apple", "plant.year=1", "plant.day=170"],
    "maize": ["plant=maize", "plant.leaf_count=5"],
    "carrot": ["plant=carrot", "plant.leaf_count=5"],
}


def ill_share(leaves):
    areas = np.array([leaf.blade_area_mm2 for leaf in leaves])
    return (
        np.array([leaf.lesion_share + leaf.yellowed_share + leaf.dead_share for leaf in leaves]) @ areas / areas.sum()
    )


def leaves_of(sample):
    return [organ for organ in sample.organs if organ.kind == "leaf"]


@pytest.mark.parametrize("symptom", SYMPTOMS)
def test_the_share_of_ill_pixels_is_the_severity_that_was_asked(quick_pipeline, symptom):
    settings = ["health=spots", f"health.symptom={symptom}", "health.severity=0.2", "size=256"]
    sample = quick_pipeline([*FLAT, *PLAIN, *settings]).sample(1)
    on_blades = sample.layers["health"][sample.classes == Part.BLADE]
    assert sample.traits["severity"] == pytest.approx(0.2, abs=0.005)
    assert (on_blades > HEALTHY).mean() == pytest.approx(0.2, abs=0.035)
    assert np.array_equal(sample.layers["health"] > 0, sample.instances > 0)


@pytest.mark.parametrize("species", SPECIES)
def test_every_plant_with_blades_falls_ill_and_keeps_its_other_labels(quick_pipeline, species):
    settings = [*SPECIES[species], *PLAIN, "size=128"]
    healthy = quick_pipeline(settings).sample(0)
    sick = quick_pipeline([*settings, "health=spots", "health.severity=0.25"]).sample(0)
    assert sick.traits["severity"] == pytest.approx(0.25, abs=0.01) and healthy.traits["severity"] == 0
    assert ill_share(leaves_of(sick)) == pytest.approx(0.25, abs=0.04)
    assert (sick.layers["health"] == LESION).any() and not (healthy.layers["health"] == LESION).any()
    assert np.array_equal(sick.instances, healthy.instances) and sick.counts == healthy.counts


def test_the_picture_changes_where_the_layer_says_and_hardly_elsewhere(quick_pipeline):
    settings = [*FLAT, *PLAIN, "size=256"]
    healthy = quick_pipeline(settings).sample(0)
    sick = quick_pipeline([*settings, "health=blight", "health.symptom=blotches", "health.severity=0.3"]).sample(0)
    change = np.abs(sick.image.astype(int) - healthy.image).max(axis=2)
    assert (change[sick.layers["health"] == LESION] > 12).mean() > 0.9
    assert (change[sick.layers["health"] == HEALTHY] > 12).mean() < 0.1


def test_things_that_only_look_like_disease_are_healthy(quick_pipeline):
    settings = [*FLAT, *PLAIN, "size=128"]
    plain = quick_pipeline(settings).sample(0)
    for name in ("glare", "water_drops", "soil_splash", "dust", "pale_veins", "mottling"):
        sample = quick_pipeline([*settings, f"health.look_alikes.{name}=1"]).sample(0)
        assert not np.array_equal(sample.image, plain.image) and sample.layers["health"].max() == HEALTHY, name


def test_a_rosettes_own_yellowing_shows_in_the_layer_but_is_no_severity(quick_pipeline):
    sample = quick_pipeline(["plant=arabidopsis", "plant.leaf_count=18", "plant.yellowing=1", *PLAIN]).sample(0)
    assert (sample.layers["health"] == YELLOWED).any() and sample.traits["severity"] == 0
    assert max(leaf.yellowed_share for leaf in leaves_of(sample)) > 0.2


def test_symptoms_stay_in_place_across_views(quick_pipeline):
    settings = [*FLAT, *PLAIN, "health=spots", "health.severity=0.25", "views=2", "camera.off_centre=0", "size=192"]
    first, second = map(quick_pipeline(settings).sample, (0, 1))
    one, turned = first.layers["health"] == LESION, np.rot90(second.layers["health"], 2) == LESION
    assert (one & turned).sum() > 0.85 * (one | turned).sum()


def test_symptoms_spread_through_a_clip(quick_pipeline):
    pipeline = quick_pipeline([*FLAT, *PLAIN, "health=spots", "health.severity=0.3", "clip.frames=4", "size=64"])
    severities = [pipeline.sample(index).traits["severity"] for index in range(4)]
    assert severities == sorted(set(severities)) and severities[-1] == pytest.approx(0.3, abs=0.01)


def test_wilting_lowers_the_leaves(quick_pipeline):
    settings = ["plant=sunflower", "plant.leaf_count=10"]
    tips = [
        next(group for group in quick_pipeline([*settings, f"health.wilting={wilting}"]).plant(0).organs).tip[:, 2]
        for wilting in (0, 1)
    ]
    assert tips[1].mean() < tips[0].mean() - 20


@pytest.mark.parametrize("scene", [["scene=tray"], ["plant=sugar_beet", "scene=plot", "scene.weeds=[]"]])
def test_the_plants_of_a_tray_or_plot_differ_in_severity(scene):
    sample = Pipeline([*scene, "health=rust", "health.severity=[0.1,0.4]", "layers=[health]", "size=128"]).sample(0)
    severities = {plant["traits"]["severity"] for plant in sample.individuals}
    assert len(severities) > 2 and all(0.09 < own < 0.41 for own in severities)
    assert (sample.layers["health"] == LESION).any()


@pytest.mark.parametrize("place", ["paper", "scanner", "ground"])
@pytest.mark.parametrize("species", ["rosette", "medicago", "maize"])
def test_a_detached_leaf_is_the_only_one_and_has_the_severity(quick_pipeline, species, place):
    settings = [*SPECIES[species], "scene=leaf", f"scene.place={place}", "health=spots", "health.severity=0.2"]
    sample = quick_pipeline([*settings, "layers=[health]", "size=96"]).sample(0)
    (leaf,) = leaves_of(sample)
    assert leaf.area > 200 and leaf.lesion_share == pytest.approx(0.2, abs=0.01)


def test_a_plant_without_blades_is_refused():
    with pytest.raises(SynthplantsError, match="no leaf blades"):
        Pipeline(["plant=wheat", "health=spots", "size=32"]).sample(0)
