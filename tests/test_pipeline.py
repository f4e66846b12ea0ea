import json
import pickle
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from synthplants import Pipeline, SynthplantsError
from synthplants.config.composition import group_options
from synthplants.core.parts import CLASS_NAMES

GROUPS = group_options()


def assert_labels_are_facts(sample, min_area=1):
    organs = {organ["id"]: organ for organ in sample.organs}
    assert len(organs) == len(sample.organs)
    areas = np.bincount(sample.instances.ravel(), minlength=max(organs, default=0) + 1)
    assert set(np.flatnonzero(areas).tolist()) - {0} <= set(organs)
    for organ_id, organ in organs.items():
        assert organ["area"] == areas[organ_id]
        assert organ["parent"] is None or organ["parent"] in organs
        if organ["area"]:
            ys, xs = np.nonzero(sample.instances == organ_id)
            assert organ["bbox"] == [xs.min(), ys.min(), np.ptp(xs) + 1, np.ptp(ys) + 1]
        else:
            assert organ["bbox"] is None
    for kind in {organ["kind"] for organ in sample.organs}:
        shown = [organ["area"] >= min_area for organ in sample.organs if organ["kind"] == kind]
        assert (sample.counts[kind], sample.visible_counts[kind]) == (len(shown), sum(shown))
    assert np.array_equal(sample.classes > 0, sample.instances > 0)
    assert sample.classes.max() < len(CLASS_NAMES)
    assert np.isfinite(sample.depth).all() and (sample.depth[sample.instances > 0] > 0).all()
    json.dumps([sample.organs, sample.counts, sample.visible_counts, sample.traits, sample.camera], allow_nan=False)


@pytest.mark.parametrize("plant", GROUPS["plant"])
def test_labels_of_every_species_agree_with_the_mask(plant):
    pipeline = Pipeline([f"plant={plant}", "size=96", "min_area=3"])
    for index in range(2):
        sample = pipeline.sample(index)
        assert sample.instances.any()
        assert_labels_are_facts(sample, 3)


@pytest.mark.parametrize("scene", [name for name in GROUPS["scene"] if name != "plate"])  # see test_plate.py
def test_labels_agree_with_the_mask_in_every_scene(scene):
    sample = Pipeline([f"scene={scene}", "size=96"]).sample(1)
    assert sample.instances.any()
    assert_labels_are_facts(sample)


@pytest.mark.parametrize("seed", range(12))
def test_labels_agree_with_the_mask_for_random_configs(seed):
    rng = np.random.default_rng(seed)
    width, height = rng.integers(16, 150, 2)
    min_area = rng.integers(1, 30)
    pipeline = Pipeline(
        [
            f"seed={seed}",
            f"size={width}x{height}",
            f"min_area={min_area}",
            "plant.leaf_count=[2,64]",
            "plant.holes=[0,1]",
            "plant.irregularity=[0,3]",
            "plant.habit=[0.05,3]",
            "plant.inclination=[0,80]",
            "camera.projection=[perspective,orthographic]",
            "camera.elevation=[-30,90]",
            "camera.roll=[-180,180]",
            "camera.fill=[0.02,4]",
            "camera.field_of_view=[2,90]",
            "scene.neighbours=[0,6]",
            "scene.clutter=[0,30]",
        ]
    )
    for index in range(5):
        sample = pipeline.sample(index)
        assert sample.image.shape == (height, width, 3) and sample.image.dtype == np.uint8
        assert (sample.instances.dtype, sample.classes.dtype, sample.depth.dtype) == (np.uint16, np.uint8, np.float32)
        assert_labels_are_facts(sample, min_area)


def test_a_sample_depends_on_nothing_made_before_it():
    first, second = Pipeline(["size=64"]), pickle.loads(pickle.dumps(Pipeline(["size=64"])))
    forwards = [first.sample(index) for index in range(6)]
    backwards = [second.sample(index) for index in reversed(range(6))][::-1]
    for a, b in zip(forwards, backwards, strict=True):
        assert np.array_equal(a.image, b.image) and np.array_equal(a.depth, b.depth) and a.organs == b.organs
    assert np.array_equal(first.sample(5).image, forwards[5].image)


def test_seeds_and_indices_never_name_the_same_sample():
    pipelines = [Pipeline(["size=32", f"seed={seed}"]) for seed in (0, 1, 2**32)]
    assert len({p.sample(index).image.tobytes() for p in pipelines for index in (0, 1, 2**32)}) == 9


def test_changing_the_light_keeps_the_plant_and_the_view():
    a, b = (Pipeline(["size=64", f"scene.light.direct={share}"]).sample(3) for share in (0.1, 0.9))
    assert np.array_equal(a.instances, b.instances) and a.organs == b.organs
    assert not np.array_equal(a.image, b.image)


def test_size_scene_and_camera_keep_the_plant():
    def measures(*overrides):
        return [(o.length_mm, o.azimuth_deg) for o in Pipeline(overrides).sample(2).organs]

    assert measures("size=32") == measures("size=300", "scene=moss", "camera=side")


@pytest.mark.parametrize("projection", ["perspective", "orthographic"])
@pytest.mark.parametrize("fill", [0.3, 0.9])
def test_the_plant_spans_the_share_of_the_frame_that_is_asked(projection, fill):
    pipeline = Pipeline(["scene=black", f"camera.fill={fill}", f"camera.projection={projection}", "size=200"])
    for index in range(5):
        span = np.ptp(np.nonzero(pipeline.sample(index).instances), axis=1).max() + 1
        assert span == pytest.approx(200 * fill, abs=3)


def test_the_mask_lies_on_the_plant_in_the_image():
    sample = Pipeline(["scene=black", "camera=clean", "plant=rosette_ubbens"]).sample(0)
    green, mask = sample.image[..., 1].astype(float), sample.instances > 0
    assert green[mask].min() > 0
    shown = np.minimum(green / np.quantile(green[mask], 0.05), 1)
    assert np.average(np.indices(mask.shape), (1, 2), shown) == pytest.approx(np.argwhere(mask).mean(0), abs=0.3)


def test_the_camera_label_takes_pixels_back_to_the_ground():
    sample = Pipeline(["scene=black", "camera=oblique", "camera.elevation=60", "size=90x60"]).sample(0)
    ys, xs = np.nonzero(sample.instances == 0)
    rays = np.linalg.inv(sample.camera["intrinsics"]) @ np.stack([xs + 0.5, ys + 0.5, np.ones(len(xs))])
    seen = np.vstack([rays * sample.depth[ys, xs], np.ones(len(xs))])
    heights = (np.linalg.inv(sample.camera["world_to_camera"]) @ seen)[2]
    assert np.ptp(heights) < 1e-3 * sample.depth.mean() and heights.max() < 0


def test_effects_change_the_image_and_no_label():
    clean = Pipeline(["camera=clean", "scene=soil", "size=96"]).sample(0)
    effects = "occlusion=1 exposure=1 warmth=0.2 tint=0.2 gamma=2 haze=0.2 saturation=0 vignette=0.5 blur=2 noise=0.1"
    for effect in [*effects.split(), "low_resolution=1", "jpeg=1", "padding=1"]:
        changed = Pipeline(["camera=clean", "scene=soil", "size=96", f"camera.effects.{effect}"]).sample(0)
        assert not np.array_equal(changed.image, clean.image), effect
        assert np.array_equal(changed.instances, clean.instances), effect


def test_padding_never_covers_the_plant():
    pipeline = Pipeline(["camera=clean", "scene=board", "camera.fill=0.4", "camera.effects.padding=1", "size=64"])
    for sample in map(pipeline.sample, range(5)):
        assert sample.image[sample.instances > 0].any(axis=1).all() and not sample.image[0].any()


def test_neighbours_show_and_are_not_counted():
    base = ["scene=black", "camera=clean", "camera.fill=0.6", "size=96"]
    alone, crowded = (Pipeline([*base, f"scene.neighbours={n}"]).sample(0) for n in (0, 6))
    assert crowded.counts == alone.counts and np.array_equal(crowded.instances, alone.instances)
    assert crowded.image.any(axis=2).sum() > alone.image.any(axis=2).sum() + 50


def test_a_users_backgrounds_are_the_ground(tmp_path):
    Image.new("RGB", (70, 40), (200, 0, 200)).save(tmp_path / "magenta.JPG")
    overrides = [f"scene.backgrounds={tmp_path}", "scene.background_share=1", "scene.clutter=0", "scene.neighbours=0"]
    sample = Pipeline([*overrides, "camera=clean", "size=64"]).sample(0)
    red, green, blue = np.median(sample.image[sample.instances == 0], axis=0)
    assert min(red, blue) > 150 and green < 10


def test_a_tray_is_labelled_plant_by_plant():
    overrides = ["scene=tray", "scene.rows=5", "scene.columns=6", "plant=arabidopsis", "plant.leaf_count=10"]
    overrides += ["scene.age_spread=0", "scene.runts=0", "scene.empty=0", "scene.neighbours=0"]
    sample = Pipeline([*overrides, "layers=[plants]", "size=384"]).sample(0)
    assert sample.leaf_count == 300 and sample.instances.max() > 255 and len(sample.traits["plants"]) == 30
    assert np.bincount([organ.plant for organ in sample.organs]).tolist() == [0] + [10] * 30
    for organ in sample.organs[::17]:
        assert (sample.layers["plants"][sample.instances == organ.id] == organ.plant).all()


def test_without_its_plant_a_sample_keeps_its_scene():
    pipeline = Pipeline(["scene=pot", "size=64"])
    whole, bare = pipeline.sample(2), pipeline.without_plant(2)
    plant = whole.instances > 0
    assert not bare.instances.any() and (bare.visible_leaf_count, bare.leaf_count) == (0, whole.leaf_count)
    assert (bare.depth[plant] > whole.depth[plant]).all() and np.array_equal(bare.depth[~plant], whole.depth[~plant])


def test_growth_refuses_a_tray():
    with pytest.raises(SynthplantsError, match="follows one plant"):
        Pipeline(["scene=tray", "size=32"]).growth(0, 0.5)


def test_views_show_one_plant_from_different_sides():
    samples = [Pipeline(["views=3", "size=48", "camera=oblique"]).sample(index) for index in (2, 1, 0, 3)]
    lengths = [[organ.length_mm for organ in sample.organs] for sample in samples]
    assert lengths[0] == lengths[1] == lengths[2] != lengths[3]
    assert [sample.plant_index for sample in samples] == [0, 0, 0, 1]
    assert len({str(sample.camera) for sample in samples}) == 4


def test_a_sample_survives_pickling():
    sample = Pipeline(["size=32"]).sample(0)
    assert pickle.loads(pickle.dumps(sample)).organs == sample.organs


def test_a_negative_index_is_refused():
    with pytest.raises(SynthplantsError, match="index -1"):
        Pipeline(["size=32"]).sample(-1)


def test_importing_loads_nothing_heavy_and_rendering_needs_no_torch():
    code = """
import sys, synthplants
assert not {"torch", "OpenGL", "numba"} & set(sys.modules)
synthplants.Pipeline(["size=32"]).sample(0)
assert not {"torch", "OpenGL"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", code], check=True)
