"""The one model of a herbaceous shoot, against botany's rules and the published shapes of its crops."""

import re
from pathlib import Path

import numpy as np
import pytest

from synthplants import Pipeline, SynthplantsError
from synthplants.core.mesh import CORNERS, ORGAN, PART
from synthplants.core.parts import Part

GRASSES = ["maize", "sorghum", "wheat_plant", "barley_plant"]
CROPS = [*GRASSES, "sugar_beet", "lettuce", "carrot", "celery", "bean", "tomato", "sunflower"]
WEEDS = ["lambsquarters", "pigweed", "purslane", "barnyard_grass", "chamomile", "cleavers", "dandelion"]
REGULAR = [
    "plant.irregularity=0",
    "plant.pose.sway=0",
    "plant.phyllotaxis.angle_sd=0",
    "plant.stem.lean=0",
    "plant.stem.bow=0",
]


def group_of(plant, kind):
    return next(group for group in plant.organs if group.kind == kind)


@pytest.mark.parametrize("name", [*CROPS, *WEEDS, "any_shoot"])
def test_every_shoot_is_labelled_and_keeps_its_ids_as_it_grows(quick_pipeline, name):
    pipeline = quick_pipeline([f"plant={name}", "size=64", "layers=[metamers,leaflets]"])
    for index in range(3):
        sample, young = pipeline.sample(index), pipeline.growth(index, 0.6)
        leaves = [organ for organ in sample.organs if organ.kind == "leaf"]
        assert sample.traits["species"] == name and sample.leaf_count == len(leaves) >= sample.visible_leaf_count > 0
        assert len({leaf.code for leaf in leaves}) == len(leaves)
        for leaf in leaves:
            assert (sample.layers["metamers"][sample.instances == leaf.id] == leaf.metamer).all()
        codes = {organ.id: (organ.kind, organ.code) for organ in sample.organs}
        assert all(codes[organ.id] == (organ.kind, organ.code) for organ in young.organs if organ.id in codes)
        assert young.traits["main_leaves"] <= sample.traits["main_leaves"]
        assert np.isfinite(pipeline.plant(index).mesh.vertices).all()


@pytest.mark.parametrize(("per_node", "angle"), [(1, 137.5), (1, 180), (2, 90), (4, 45)])
def test_leaves_stand_at_their_divergence_angle_and_evenly_round_a_whorl(quick_pipeline, per_node, angle):
    settings = [f"plant.phyllotaxis.leaves_per_node={per_node}", f"plant.phyllotaxis.angle={angle}"]
    plant = quick_pipeline(["plant=shoot", *REGULAR, *settings, f"plant.leaf_count={2 + 4 * per_node}"]).plant(0)
    fields = group_of(plant, "leaf").fields
    azimuths = np.radians(fields["azimuth_deg"][fields["rank"] > 0]).reshape(4, per_node)
    assert np.cos(np.diff(azimuths[:, 0])) == pytest.approx(np.cos(np.radians(angle)), abs=0.02)
    assert np.cos(np.diff(azimuths, axis=1)) == pytest.approx(np.cos(2 * np.pi / per_node), abs=0.02)


@pytest.mark.parametrize("leaf_count", [2, 7, 15])
def test_maize_sheds_no_leaf_and_has_no_cotyledon(quick_pipeline, leaf_count):
    leaves = group_of(quick_pipeline(["plant=maize", f"plant.leaf_count={leaf_count}"]).plant(0), "leaf")
    assert list(leaves.code_list()) == [f"m{rank}" for rank in range(1, leaf_count + 1)]


def test_a_maize_blade_has_prevots_area(quick_pipeline):
    flat = ["plant.outline.wave=0", "plant.pose.twist=0", "plant.pose.breaks=0"]
    fields = group_of(quick_pipeline(["plant=maize", "plant.leaf_count=12", *REGULAR, *flat]).plant(0), "leaf").fields
    shape = fields["blade_area_mm2"] / (fields["blade_length_mm"] * fields["blade_width_mm"])
    assert shape[3:8] == pytest.approx(0.75, abs=0.04)


def test_wheats_first_blades_are_those_of_the_cultivar_maxwell(quick_pipeline):
    settings = ["plant=wheat_plant", "plant.leaf_count=7", "plant.vigour=1", "plant.timing.lifespan=5000", *REGULAR]
    fields = group_of(quick_pipeline(settings).plant(0), "leaf").fields
    first_five = (fields["axis"] == 0) & (fields["rank"] <= 5)
    assert fields["blade_length_mm"][first_five] == pytest.approx([96, 93, 82, 101, 116], abs=0.5)
    assert fields["blade_width_mm"][first_five] == pytest.approx([3.8, 3.7, 4.5, 5.8, 6.7], abs=0.1)


def test_a_beans_first_leaves_are_a_simple_pair_and_the_rest_trifoliate(quick_pipeline):
    plant = quick_pipeline(["plant=bean", "plant.leaf_count=7", "plant.branches.most=0"]).plant(0)
    fields = group_of(plant, "leaf").fields
    assert fields["leaflets"][fields["rank"] > 0].tolist() == [1, 1, 3, 3, 3]


def test_each_fertile_shoot_of_wheat_has_one_ear_whose_parts_keep_their_classes(quick_pipeline):
    settings = ["plant=wheat_plant", "plant.leaf_count=10", "plant.heading.stage=0.5", "plant.ear.awns=awned"]
    plant = quick_pipeline([*settings, "plant.heading.fertile=1", "size=1024"]).plant(0)
    ears, faces = group_of(plant, "ear"), plant.mesh.faces
    assert len(ears.ids) == 1 + plant.traits["branches"] > 1
    assert all({Part.GRAIN, Part.AWN} <= set(faces[faces[:, ORGAN] == ear, PART]) for ear in ears.ids)
    assert len(group_of(quick_pipeline([*settings, "plant.heading.fertile=0"]).plant(0), "ear").ids) == 1


def test_a_grasss_sheath_is_stem_and_a_prostrate_plant_stays_low(quick_pipeline):
    grass = quick_pipeline(["plant=maize", "plant.leaf_count=5"]).plant(0)
    assert set(grass.mesh.faces[:, PART]) == {Part.BLADE, Part.STEM}
    mesh = quick_pipeline(["plant=purslane", "plant.leaf_count=16"]).plant(0).mesh
    width, depth, height = np.ptp(mesh.positions[mesh.faces[:, CORNERS].ravel()], axis=0)
    assert height < 0.6 * max(width, depth)


@pytest.mark.parametrize(
    ("overrides", "key"),
    [
        (["plant=bean", "plant.leaf_count=1"], "plant.leaf_count"),
        (["plant=shoot", "plant.leaf_count=90", "plant.branches.most=90"], "plant.branches.most"),
        (
            ["plant=carrot", "plant.leaf_count=60", "plant.branches.most=30", "plant.leaflets.pairs=16"],
            "leaflets.pairs",
        ),
        (["plant=maize", "plant.leaf.length_mm=0"], "plant.leaf.length_mm"),
        (["plant=maize", "plant.leaf.length_mm='by_rank(5=10,2=20)'"], "plant.leaf.length_mm"),
    ],
)
def test_settings_that_make_no_plant_or_too_many_organs_are_named(overrides, key):
    with pytest.raises(SynthplantsError, match=re.escape(key)):
        Pipeline(overrides)


def test_a_users_file_names_its_species():
    pipeline = Pipeline(["plant=cotton", "size=64"], config_dir=Path(__file__).parents[3] / "examples/conf")
    assert pipeline.sample(0).species_names == ["cotton"]
