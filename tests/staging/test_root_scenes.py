"""Paper, agar and rhizotrons, and the labels of the roots in them."""

import csv
import runpy
from pathlib import Path

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

from synthplants.core.parts import Part

SCENES = ("paper", "agar", "rhizotron", "minirhizotron")
ONE_THIN_ROOT = [
    "plant=seedling_roots",
    "size=96",
    "scene.seedlings=1",
    "plant.preset=arabidopsis",
    "plant.day=12",
    "plant.laterals_per_cm=0",
]
CLEAR_GLASS = ["scene.tape=0", "scene.seam=0", "scene.condensation=0", "scene.scratches=0"]


def root_mask(sample):
    return np.isin(sample.classes, (Part.PRIMARY_ROOT, Part.LATERAL_ROOT))


def pieces(mask):
    return ndimage.label(mask, np.ones((3, 3)))[1]


@pytest.mark.parametrize("scene", SCENES)
def test_every_root_pixel_lies_on_the_centre_line_in_its_label(quick_pipeline, scene):
    pipeline = quick_pipeline(["plant=seedling_roots", f"scene={scene}", "size=96", "scene.seedlings=2", "plant.day=6"])
    seen = 0
    for sample in map(pipeline.sample, range(3)):
        assert ((sample.instances > 0) == (sample.classes > 0)).all()
        assert {organ["plant"] for organ in sample.organs} == {1, 2}
        camera = sample.camera
        pixels_per_mm = camera["intrinsics"][0][0] / camera["world_to_camera"][2][3]
        for organ in sample.organs:
            if organ["kind"].endswith("_root") and organ["area"]:
                line = np.array(organ["centre_line"])
                fine = np.linspace(line[:-1], line[1:], 8).reshape(-1, 2)
                pixels = np.argwhere(sample.instances == organ["id"])[:, ::-1] + 0.5
                off = np.linalg.norm(pixels[:, None] - fine, axis=-1).min(axis=1)
                assert off.max() < organ["diameter_mm"] * pixels_per_mm / 2 + 1.3
                length = np.linalg.norm(np.diff(line, axis=0), axis=1).sum() / pixels_per_mm
                assert length == pytest.approx(organ["length_mm"], rel=0.04, abs=0.1)
                seen += 1
    assert seen > 5


@pytest.mark.parametrize("scene", ["paper", "agar"])
def test_a_root_thinner_than_a_pixel_has_an_unbroken_mask(quick_pipeline, scene):
    whole = quick_pipeline([*ONE_THIN_ROOT, f"scene={scene}"])
    true_width = quick_pipeline([*ONE_THIN_ROOT, f"scene={scene}", "scene.thinnest_px=0"])
    for index in range(6):
        assert pieces(root_mask(whole.sample(index))) == 1
    assert pieces(root_mask(true_width.sample(0))) > 3


def test_a_widened_root_sends_as_much_light_as_a_true_one(quick_pipeline):
    plain = ["scene=pouch", "scene.ground=black", "plant.hair_mm=0", "plant.shoot_mm_per_day=0", "scene.light.direct=0"]
    effects = {"exposure": 0, "gamma": 1, "haze": 0, "noise": 0, "sharpening": 0, "jpeg": 0, "occlusion": 0, "blur": 0}
    plain += [f"camera.effects.{name}={value}" for name, value in effects.items()]

    def added_light(*overrides):
        pipeline = quick_pipeline([*ONE_THIN_ROOT, *plain, *overrides])
        pairs = [(pipeline.sample(k).image / 255, pipeline.without_plant(k).image / 255) for k in range(3)]
        return sum((planted**2 - bare**2).mean() for planted, bare in pairs)

    # In the large picture the root is over a pixel wide as it is.
    assert added_light() == pytest.approx(added_light("scene.thinnest_px=0", "size=960"), rel=0.25)


def test_soil_hides_about_the_share_of_root_that_was_asked(quick_pipeline):
    def seen(buried):
        pipeline = quick_pipeline(["plant=soil_roots", "size=96", *CLEAR_GLASS, f"scene.buried={buried}"])
        return sum(root_mask(pipeline.sample(index)).sum() for index in range(8))

    assert seen(0.5) / seen(0) == pytest.approx(0.5, abs=0.13)


def test_a_tube_shows_no_seed_or_shoot(quick_pipeline):
    sample = quick_pipeline(["plant=soil_roots", "size=96", "scene.view_mm=null"]).sample(0)
    assert sample.counts["seed"] > 0 and (root_mask(sample) == (sample.instances > 0)).all()


def test_one_seedling_can_be_followed_as_it_grows(quick_pipeline):
    pipeline = quick_pipeline(["plant=seedling_roots", "size=96", "plant.preset=rapeseed", "plant.day=9"])
    young, old = root_mask(pipeline.growth(0, 0.5)), root_mask(pipeline.sample(0))
    assert 0 < young.sum() < old.sum() and ndimage.binary_dilation(old)[young].all()


@pytest.mark.parametrize("scene", ["paper", "agar", "rhizotron"])
def test_soybean_grows_there_too(quick_pipeline, scene):
    sample = quick_pipeline(["plant=soybean", f"scene={scene}", "size=96", "plant.day=8"]).sample(0)
    assert sample.visible_counts["lateral_root"] > 0


@pytest.mark.parametrize("distraction", ["fixtures=1", "glints=300", "writing=1", "creases=9", "droplets=40"])
def test_what_lies_on_the_paper_shows_and_changes_no_label(quick_pipeline, distraction):
    clean = [f"scene.{name}=0" for name in ("fixtures", "glints", "writing", "creases", "droplets")]
    common = ["plant=seedling_roots", "size=96", "plant.day=5", "camera.fill=0.5", "camera.effects.noise=0", *clean]
    plain, marked = quick_pipeline(common).sample(1), quick_pipeline([*common, f"scene.{distraction}"]).sample(1)
    assert (plain.instances == marked.instances).all()
    assert (np.abs(plain.image.astype(int) - marked.image).max(axis=-1) > 12).sum() > 3


def test_the_example_writes_masks_and_a_row_for_each_root_in_them(tmp_path):
    runpy.run_path(str(Path(__file__).parents[2] / "examples/root_tracings.py"))["main"](tmp_path / "out", 4)
    rows = list(csv.DictReader((tmp_path / "out/roots.csv").read_text().splitlines()))
    assert {row["order"] for row in rows} >= {"0", "1"}
    for name in ("00000", "00001", "00002", "00003"):
        mask = np.array(Image.open(tmp_path / f"out/{name}_mask.png"))
        assert mask.sum() == sum(int(row["area"]) for row in rows if row["image"] == name)
