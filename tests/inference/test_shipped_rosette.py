"""The weights in the package, on images that they were not trained on."""

import csv
import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from synthplants import Pipeline
from synthplants.cli import main
from synthplants.textures.ground import SURFACES, ground_texture
from synthplants.train.counter import load_counter

KOMATSUNA = Path(__file__).parents[3] / "shared/photos/komatsuna"
PLAIN = ["plant=rosette_ubbens", "plant.leaf_count=5", "scene=soil", "scene.neighbours=0", "camera=clean"]


@pytest.fixture(scope="module")
def counter():
    return load_counter()


def test_new_rosettes_are_counted_and_their_leaves_marked(counter):
    samples = list(map(Pipeline(["seed=77", "plant.leaf_count=[2,14]", "min_area=50"]).sample, range(20)))
    counted = [counter.count(sample.image) for sample in samples]
    assert np.mean([abs(c.count - s.visible_leaf_count) for c, s in zip(counted, samples, strict=True)]) < 1
    under = [s.instances[int(y), int(x)] for c, s in zip(counted, samples, strict=True) for x, y in c.points]
    assert np.mean(np.array(under) > 0) > 0.9


def test_a_frame_with_no_plant_counts_0(counter):
    frames = {name: ground_texture(name, 0.5).pixels for name in SURFACES}
    frames |= {f"grey {level}": np.full((90, 160, 3), level, np.uint8) for level in (0, 128, 255)}
    frames["noise"] = np.random.default_rng(0).integers(0, 256, (200, 200, 3), np.uint8)
    frames["one pixel"] = np.zeros((1, 1, 3), np.uint8)
    assert {name: counter.count(frame).count for name, frame in frames.items()} == dict.fromkeys(frames, 0)


def test_a_stone_is_not_a_plant_of_one_leaf(counter):
    image = Path(__file__).with_name("stone.png")  # our own render of blurred stones, with no plant
    assert counter.segment(image, min_score=0.3).count == 1 and counter.count(image).count == 0


@pytest.mark.parametrize("rig", ["sensor=grey", "sensor=near_infrared", "sensor=fluorescence", "lamp=magenta", "dim=1"])
def test_other_rigs_count_the_same(counter, rig):
    assert counter.count(Pipeline([*PLAIN, f"camera.effects.{rig}"]).sample(1).image).count == 5


def test_every_form_of_a_photograph_counts_the_same(tmp_path, capsys):
    clean = Image.fromarray(Pipeline([*PLAIN, "size=300x200"]).sample(1).image)
    turned = Image.Exif()
    turned[0x0112] = 6
    clean.save(tmp_path / "clean.png")
    clean.save(tmp_path / "lossy.webp")
    clean.convert("RGBA").save(tmp_path / "alpha.TIF")
    clean.quantize().save(tmp_path / "palette.png")
    clean.convert("CMYK").save(tmp_path / "print.jpg")
    clean.rotate(90, expand=True).save(tmp_path / "turned.JPEG", exif=turned)
    clean.resize((6000, 4000)).save(tmp_path / "large.jpg")
    clean.crop((-300, 0, 500, 200)).save(tmp_path / "wide.png")
    assert main(["count", str(tmp_path)]) == 0
    counts = dict(list(csv.reader(capsys.readouterr().out.splitlines()))[1:])
    assert counts == {file.name: "5" for file in tmp_path.iterdir()}


@pytest.mark.skipif(not KOMATSUNA.is_dir(), reason="the KOMATSUNA photographs are not here")
def test_real_komatsuna_plants(capsys):
    assert main(["evaluate", str(KOMATSUNA), "--json"]) == 0
    scores = json.loads(capsys.readouterr().out)  # the model card's, give or take another CPU's rounding
    assert scores["abs_dic"] <= 0.35 and scores["symmetric_best_dice"] >= 0.875
