import cv2
import numpy as np
import pytest
from PIL import Image

from synthplants import Pipeline, SynthplantsError

SUNNY = ["scene.light.elevation=45", "scene.light.azimuth=0", "scene.light.direct=0.75", "scene.light.warmth=0"]
CLEAN = [
    *(f"camera.effects.{one}" for one in ("noise=0", "jpeg=0", "blur=0", "haze=0", "gamma=1")),
    "scene.light.softness=0.01",
]


@pytest.fixture
def photograph(tmp_path):
    pixels = np.random.default_rng(0).integers(120, 256, (96, 128, 3), np.uint8)
    Image.fromarray(pixels).save(tmp_path / "rig.png")
    return pixels


@pytest.fixture
def on_plate(quick_pipeline, tmp_path):
    usual = ["scene=plate", f"scene.backgrounds={tmp_path}", "size=128x96", "plant=arabidopsis"]
    return lambda *settings: quick_pipeline([*usual, *settings])


def away_from_plant(sample, pixels):
    return cv2.distanceTransform((sample.instances == 0).astype(np.uint8), cv2.DIST_L2, 5) > pixels


@pytest.mark.parametrize("camera", ["fixed", "any_rig", "near_infrared", "side"])
def test_the_photograph_is_kept_as_it_is_under_any_effects(on_plate, tmp_path, photograph, camera):
    pipeline = on_plate(f"camera={camera}")
    for index in range(4):
        assert np.array_equal(pipeline.without_plant(index).image, photograph)


def test_a_lens_leaves_the_photograph_alone(on_plate, tmp_path, photograph):
    (tmp_path / "c.json").write_text('{"K": [[110, 0, 70], [0, 110, 45], [0, 0, 1]], "D": [-0.2, 0.05, 0, 0]}')
    sample = on_plate(f"camera.calibration={tmp_path / 'c.json'}", "camera.distance_mm=200").sample(0)
    far = away_from_plant(sample, 25)
    assert sample.instances.any() and far.mean() > 0.4 and np.array_equal(sample.image[far], photograph[far])


@pytest.mark.parametrize("renderer", ["raster", "pyrender"])
def test_the_plant_covers_it_and_shades_it_on_the_side_away_from_the_lamp(
    request, on_plate, tmp_path, photograph, renderer
):
    if renderer == "pyrender":
        request.getfixturevalue("opengl")
    settings = [*SUNNY, *CLEAN, f"renderer={renderer}", "plant=medicago", "plant.day=40", "camera=fixed"]
    sample = on_plate(*settings, "camera.mm_per_px=1.2").sample(0)
    kept = (sample.image / photograph).mean(axis=-1)
    shaded = away_from_plant(sample, 1.5) & (kept < 0.9)
    assert shaded.sum() > 30 and np.nonzero(shaded)[1].mean() < np.nonzero(sample.instances)[1].mean() - 5
    assert np.quantile(kept[shaded], 0.1) == pytest.approx(0.5, abs=0.06)  # a quarter of the light shows as half

    Image.fromarray(255 - photograph).save(tmp_path / "rig.png", compress_level=0)
    other = on_plate(*settings, "camera.mm_per_px=1.2").sample(0)
    within = cv2.erode((sample.instances > 0).astype(np.uint8), np.ones((3, 3), np.uint8)) > 0
    assert within.any() and np.median(np.abs(other.image[within] - sample.image[within].astype(int))) == 0
    assert np.array_equal(other.image[0, -1], 255 - photograph[0, -1])


def test_a_small_low_plant_casts_a_shadow_too(on_plate, tmp_path, photograph):
    sample = on_plate(*SUNNY, *CLEAN, "plant.leaf_count=8", "camera.mm_per_px=0.4").sample(0)
    assert (away_from_plant(sample, 1.5) & ((sample.image / photograph).mean(axis=-1) < 0.8)).sum() > 10


def test_a_photograph_of_another_shape_is_cut_about_its_middle_and_not_stretched(on_plate, tmp_path, photograph):
    assert np.array_equal(on_plate("size=96").without_plant(0).image, photograph[:, 16:112])


def test_a_cut_ear_lies_in_the_middle(on_plate, tmp_path, photograph):
    sample = on_plate("plant=spike", "camera=fixed", "camera.mm_per_px=2").sample(0)
    rows, columns = np.nonzero(sample.instances)
    assert np.ptp(rows) > 20 and abs(np.median(rows) - 48) < 25 and abs(np.median(columns) - 64) < 15


def test_missing_and_damaged_pictures_are_named(on_plate, tmp_path):
    with pytest.raises(SynthplantsError, match=r"scene\.backgrounds=FOLDER"):
        Pipeline(["scene=plate"])
    (tmp_path / "cut.jpg").write_bytes(b"\xff\xd8\xff")
    with pytest.raises(SynthplantsError, match=r"scene\.backgrounds: .*cut\.jpg"):
        on_plate().sample(0)
