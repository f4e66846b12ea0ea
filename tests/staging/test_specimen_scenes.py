"""The scanner, cloth and field scenes, their mixture and the camera that follows it."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.config.building import build
from synthplants.config.settings import rules_of
from synthplants.core.camera import Camera
from synthplants.core.mesh import EMPTY, PART
from synthplants.core.parts import Part
from synthplants.errors import ConfigError, SynthplantsError
from synthplants.staging.props.specimen import Props, lay_props
from synthplants.staging.scenes.flatbed import lay_flat
from synthplants.textures.stationery import ruler_texture


def elevation(sample):
    return np.degrees(np.arcsin(-sample.camera["world_to_camera"][2][2]))


def test_each_place_gets_the_camera_that_suits_it():
    pipeline = Pipeline(["plant=spike", "size=48"])
    places = Counter()
    for sample in map(pipeline.sample, range(45)):
        in_field = (sample.classes == Part.STEM).any() or sample.depth.max() > 2 * sample.depth.min()
        assert elevation(sample) < 30 if in_field else elevation(sample) > 65
        places["field" if in_field else sample.camera["projection"]] += 1
    assert len(places) == 3 and min(places.values()) >= 8


def test_a_users_camera_setting_wins_over_the_scenes_view():
    for override, low, high in (("camera.elevation=50", 49.9, 50.1), ("camera.preset=side", -4, 28)):
        pipeline = Pipeline(["plant=spike", "size=32", override])
        assert all(low <= elevation(pipeline.sample(index)) <= high for index in range(6))


def test_shares_choose_the_places():
    pipeline = Pipeline(["plant=spike", "size=32", "scene.shares.cloth=0", "scene.shares.field=0"])
    assert {pipeline.sample(index).camera["projection"] for index in range(8)} == {"orthographic"}
    with pytest.raises(ConfigError, match="no share is above 0"):
        Pipeline(["scene=specimen", "scene.shares={scanner:0,cloth:0,field:0}"])
    with pytest.raises(ConfigError, match=r"moon is not in scene\.places"):
        Pipeline(["scene=specimen", "+scene.shares.moon=1"])


def test_laying_flat_bends_mesh_and_keypoints_alike_and_leaves_the_plant_alone():
    plant = Pipeline(["plant=spike", "plant.rows=six"]).plant(0)
    before = plant.mesh.vertices.copy()
    flat = lay_flat(plant, True, 0.0, 6.0)
    np.testing.assert_array_equal(plant.mesh.vertices, before)
    np.testing.assert_allclose(flat.mesh.positions[:, :2], before[:, [0, 2]], atol=1e-4)
    assert np.abs(flat.mesh.positions[:, 2]).max() < 3 < np.abs(before[:, 1]).max()
    for tip in flat.organs[2].tip:
        assert np.linalg.norm(flat.mesh.positions - tip, axis=1).min() < 1e-3


def test_a_rosette_lies_on_its_base_at_every_age():
    clean = ["size=64", "camera=clean", "camera.projection=orthographic"]
    flat, standing = (Pipeline([*clean, *scene]) for scene in (["scene=scanner", "scene.turn=0"], ["scene=black"]))
    for progress in (0.3, 1.0):
        a, b = (pipeline.growth(0, progress).instances > 0 for pipeline in (flat, standing))
        assert a.any() and (a != b).sum() <= 0.02 * b.sum()


def test_in_a_field_the_stalk_runs_out_of_the_frame_as_the_same_organ():
    pipeline = Pipeline(["plant=spike", "scene=field", "size=384", "camera.fill=0.7"])
    for sample in (pipeline.sample(0), pipeline.growth(1, 0.3)):
        stem = sample.classes == Part.STEM
        assert stem[-5:].any() or stem[:, :5].any() or stem[:, -5:].any()
        (peduncle,) = (organ for organ in sample.organs if organ.kind == "peduncle")
        assert set(sample.instances[stem].tolist()) == {peduncle.id}


@pytest.mark.parametrize("projection", ["perspective", "orthographic"])
@pytest.mark.parametrize("scene", ["field", "soil"])
def test_the_backdrop_never_hides_the_plant(scene, projection):
    camera = ["camera=side", f"camera.projection={projection}", "camera.field_of_view=oneof(5,40)"]
    pipeline = Pipeline([f"scene={scene}", *camera, "camera.elevation=[3,90]", "views=4", "size=48"])
    assert all(pipeline.sample(index).instances.any() for index in range(32))


def test_only_a_declared_cut_stalk_is_carried_to_the_ground():
    pipeline = Pipeline(["plant=wheat", "scene=field", "camera=side", "size=32"])
    ear, field = pipeline.plant(0), build(object, pipeline.config["scene"], "scene")
    camera = Camera(32, 32, 100.0, np.eye(4), 500.0)

    def staged(cut_stalk):
        plant = replace(ear, cut_stalk=cut_stalk)
        return field.stage(lambda *_: plant, lambda _: camera, np.random.default_rng(0)).plant.mesh

    assert (staged(ear.cut_stalk).faces[:, PART] == Part.STEM).any()
    assert not (staged(None).faces[:, PART] == Part.STEM).any()
    with pytest.raises(SynthplantsError, match="cut_stalk is 999"):
        staged(999)


def test_framing_the_body_lets_awns_and_stalk_leave_the_frame():
    straight_down = ["camera.fill=0.8", "camera.azimuth=0", "camera.elevation=90", "camera.off_centre=0"]
    ear = ["plant=wheat", "plant.awns=awned", "plant.peduncle_mm=80", "size=200"]
    pipeline = Pipeline([*ear, *straight_down, "scene.props.clip=0", "scene.props.pins=0"])  # they hide the stalk
    for sample in map(pipeline.sample, range(4)):
        body = ~np.isin(sample.classes, (Part.BACKGROUND, Part.AWN, Part.PEDUNCLE))
        assert np.ptp(np.flatnonzero(body.any(axis=1))) == pytest.approx(160, abs=8)
        assert (sample.classes[-1] == Part.PEDUNCLE).any()


def test_a_quarter_turn_shows_the_other_face():
    common = ["plant=wheat", "size=64"]
    turned, chosen = ["scene.turn=90", "scene.quarter_turn=0"], ["scene.turn=0", "scene.quarter_turn=1"]
    a, b = (Pipeline([*common, *own]).sample(0).instances for own in (turned, chosen))
    np.testing.assert_array_equal(a, b)


@pytest.mark.parametrize("prop", ["color_card=1", "ruler=1", "disc=1", "tags=3", "strings=3", "dust=900", "chaff=80"])
def test_each_prop_shows_and_changes_no_label(prop):
    none = [f"scene.props.{name}=0" for name in rules_of(Props)]
    common = ["plant=wheat", "size=128", "scene.ground=black", "scene.clutter=0", "camera=clean", "camera.fill=0.3"]
    bare, littered = Pipeline([*common, *none]), Pipeline([*common, *none, f"scene.props.{prop}"])
    changed = 0
    for index in range(4):
        without, beside = bare.sample(index), littered.sample(index)
        np.testing.assert_array_equal(beside.instances, without.instances)
        changed += (beside.image.max(axis=2) > without.image.max(axis=2).astype(int) + 10).sum()
    assert changed > 20


@pytest.mark.parametrize("holder", ["clip=1", "pins=2"])
def test_a_holder_hides_part_of_the_stalk_and_no_spikelet(holder):
    none = [f"scene.props.{name}=0" for name in rules_of(Props)]
    common = ["plant=wheat", "plant.peduncle_mm=50", "size=400", "scene.clutter=0", "scene.framed=whole", *none]
    common += ["plant.awns=awnless", "camera=clean"]
    free, held = Pipeline(common), Pipeline([*common, f"scene.props.{holder}"])
    for index in range(5):
        without, within = free.sample(index), held.sample(index)
        hidden = without.instances != within.instances
        assert set(without.classes[hidden].tolist()) == {Part.PEDUNCLE}
        assert not within.instances[hidden].any()


def test_a_plant_with_no_cut_stalk_gets_no_holder():
    common = ["scene=scanner", "size=48"]
    free, held = Pipeline(common), Pipeline([*common, "scene.props.clip=1", "scene.props.pins=3"])
    np.testing.assert_array_equal(held.sample(0).image, free.sample(0).image)


def test_no_shadow_falls_on_a_backdrop():
    none = [f"scene.props.{name}=0" for name in rules_of(Props)]
    common = ["plant=wheat", "size=96", "camera=clean", "scene.ground=grey", "scene.clutter=0", *none]
    common += ["scene.light.direct=0.8", "scene.light.elevation=45"]
    for backdrop in (0, 1):
        pipeline = Pipeline([*common, f"scene.backdrop={backdrop}"])
        sample, empty = pipeline.sample(0), pipeline.without_plant(0)
        shaded = (sample.image[..., 1] < 0.7 * empty.image[..., 1]) & (sample.instances == 0)
        assert shaded.sum() < 10 if backdrop else shaded.sum() > 100


def test_a_ruler_is_true_to_the_plants_scale():
    ticks = ruler_texture().pixels[:, :, 0] < 64
    starts = [np.flatnonzero(np.diff(ticks[row].astype(int)) == 1) for row in (5, 45)]
    mm, cm = (np.diff(found).mean() / ticks.shape[1] for found in starts)
    only_ruler = Props(color_card=0, ruler=1, disc=0, tags=0, strings=0, dust=0, chaff=0)
    (ruler,) = lay_props(only_ruler, EMPTY, np.zeros(3), 200, np.random.default_rng(0))
    length = np.linalg.norm(ruler.positions[1] - ruler.positions[0])
    assert (mm * length, cm * length) == pytest.approx((1, 10), rel=0.01)
