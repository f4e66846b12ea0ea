"""A model doubts photographs that are unlike its training images, and the commands say so once."""

import csv
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from synthplants import Pipeline
from synthplants.cli import main
from synthplants.inference import load_model

PHOTOS = Path(__file__).parents[3] / "shared/photos"
ROSETTES = ["seed=9", "plant.leaf_count=[4,9]", "camera.fill=0.8"]


def folder_of(path, overrides, change=lambda image: image, n=3):
    path.mkdir()
    pipeline = Pipeline(overrides)
    for index in range(n):
        Image.fromarray(change(pipeline.sample(index).image)).save(path / f"{index}.png")
    return str(path)


def advice(caplog):
    return [message for message in caplog.messages if "synthplants adapt" in message]


def test_familiar_photographs_get_no_warning_and_the_column_is_only_added_on_request(tmp_path, capsys, caplog):
    photos = folder_of(tmp_path / "photos", ROSETTES)
    assert main(["count", photos]) == 0
    plain = list(csv.reader(capsys.readouterr().out.splitlines()))
    assert main(["count", photos, "--doubt"]) == 0
    rows = list(csv.reader(capsys.readouterr().out.splitlines()))
    assert [row[:-1] for row in rows] == plain and rows[0][-1] == "doubt" and not advice(caplog)
    assert float(rows[1][-1]) == pytest.approx(load_model().segment(f"{photos}/0.png").doubt, abs=1e-3)


@pytest.mark.parametrize(
    ("weights", "overrides"),
    [
        ("rosette", ["plant=apple", "camera=canopy"]),
        ("rosette", ["plant=wheat"]),
        ("wheat", ROSETTES),
        ("soybean", ["plant=apple", "camera=canopy", "plant.cultivar=red"]),
    ],
)
def test_another_kind_of_plant_gets_one_warning(weights, overrides, tmp_path, caplog):
    assert main(["count", folder_of(tmp_path / "photos", overrides), "--weights", weights]) == 0
    assert len(advice(caplog)) == 1 and "kind of plant" in advice(caplog)[0]


@pytest.mark.parametrize(
    ("word", "change"),
    [("dark", lambda image: image // 12), ("small", lambda image: np.array(Image.fromarray(image).reduce(9)))],
)
def test_the_warning_says_what_differs_and_a_resumed_run_repeats_it(word, change, tmp_path, caplog):
    photos = folder_of(tmp_path / "photos", ROSETTES, change)
    for _ in range(2):
        assert main(["segment", photos, "--out", str(tmp_path / "masks")]) == 0
    assert [word in message for message in advice(caplog)] == [True, True]


def test_older_weights_have_no_doubt(tmp_path, capsys):
    assert main(["count", folder_of(tmp_path / "photos", ROSETTES, n=1), "--weights", "leaf_counter", "--doubt"]) == 0
    said = capsys.readouterr()
    assert said.out.splitlines()[1].endswith(",") and "doubt column is empty" in said.err


@pytest.mark.parametrize("model", ["instances", "centres", "ubbens"])
def test_every_new_model_remembers_its_training_images(model, tmp_path):
    bright = ["scene=board", "camera=clean", "size=64"]
    toy = ["steps=2", "batch_size=2", "validation=0", "workers=0"]
    assert main(["train", f"model={model}", *bright, *toy, f"out={tmp_path}"]) == 0
    assert 0.9 < load_model(tmp_path).count(Pipeline(bright).sample(0).image // 16).doubt <= 1


@pytest.mark.skipif(not PHOTOS.is_dir(), reason="the real photographs are not here")
@pytest.mark.parametrize(
    ("weights", "folder", "warns"),
    [
        ("rosette", "komatsuna/rgb", False),
        ("wheat", "wheat/images", False),
        ("apple", "apple_ripe/images", False),
        ("rosette", "apple_ripe/images", True),
        ("wheat", "komatsuna/rgb", True),
    ],
)
def test_real_photographs(weights, folder, warns, caplog):
    photos = sorted((PHOTOS / folder).iterdir())
    assert main(["count", *map(str, photos[:: len(photos) // 4]), "--weights", weights]) == 0
    assert len(advice(caplog)) == warns
