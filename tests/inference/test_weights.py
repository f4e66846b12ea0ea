"""Weights files: the released counter's, shipped names, and damage."""

import json

import numpy as np
import pytest
import torch
from PIL import Image
from safetensors import safe_open
from safetensors.torch import load_file, save_file

from synthplants import SynthplantsError
from synthplants.inference import load_model
from synthplants.inference.model import SHIPPED, save_model, shipped_names
from synthplants.inference.storage import read_tensors
from synthplants.train.counter import load_counter

RELEASED = SHIPPED / "leaf_counter.safetensors"  # as version 0.1.0 shipped it, with no checksum


def drawn_plant(leaves):
    """Discs on stalks, which no change to the generator alters."""
    y, x = np.mgrid[-80:80, -100:100]
    plant = np.zeros(x.shape, bool)
    for turn in np.arange(leaves) * 2 * np.pi / leaves:
        along, aside = x * np.cos(turn) + y * np.sin(turn), y * np.cos(turn) - x * np.sin(turn)
        plant |= (np.hypot(along - 40, 1.3 * aside) < 17) | ((abs(aside) < 2) & (along > 0) & (along < 40))
    return np.where(plant[..., None], (90, 150, 50), (60, 45, 35)).astype(np.uint8)


def test_the_released_counter_gives_what_version_0_1_0_gave():
    counted = [load_counter(RELEASED).count(drawn_plant(leaves)) for leaves in (3, 5, 8)]
    assert [(one.count, one.box) for one in counted] == [
        (3, (65, 29, 94, 103)),
        (5, (49, 23, 109, 114)),
        (8, (43, 23, 115, 115)),
    ]


def test_a_model_takes_an_array_a_pil_image_or_a_path(tmp_path):
    model, image = load_model("leaf_counter"), drawn_plant(5)
    Image.fromarray(image).save(tmp_path / "a.png")
    forms = (image, Image.fromarray(image), tmp_path / "a.png", str(tmp_path / "a.png"))
    assert len({(one.count, one.box) for one in map(model.count, forms)}) == 1


def test_a_file_of_a_shipped_name_wins_and_a_folder_of_photographs_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "leaf_counter").mkdir()
    model = load_model("leaf_counter")
    save_model(
        type(model)(model.architecture, model.network, "petal"), tmp_path / "leaf_counter/weights.safetensors", {}
    )
    assert (model.target, load_model("leaf_counter").target) == ("leaf", "petal")
    with pytest.raises(SynthplantsError, match="Shipped models: .*leaf_counter"):
        load_model("leaf_countre")


@pytest.mark.parametrize("name", shipped_names())
def test_shipped_weights_are_small_finished_and_saw_no_photograph(name):
    file = SHIPPED / f"{name}.safetensors"
    recipe = read_tensors(file, "weights")[1]["recipe"]
    assert file.stat().st_size <= 6e6 and recipe["steps_done"] == recipe["steps"]
    assert (recipe["real"], recipe["init"], recipe["scene"].get("backgrounds")) == (None, None, None)
    assert recipe.get("warm_start") in (None, *shipped_names()) and "backgrounds=" not in json.dumps(recipe)


@pytest.fixture(params=["with a checksum", "released"])
def sound(request, tmp_path):
    if request.param == "released":
        return RELEASED
    save_model(load_model(RELEASED), tmp_path / "new", {})
    return tmp_path / "new"


@pytest.mark.parametrize(("start", "end"), [(0.5, 1), (0.3, 0.31), (0.9, 1)])
def test_a_file_with_a_stretch_of_zeros_is_refused(sound, tmp_path, start, end):
    data = bytearray(sound.read_bytes())
    first, last = int(start * len(data)), int(end * len(data))
    data[first:last] = bytes(last - first)
    (tmp_path / "damaged").write_bytes(data)
    with pytest.raises(SynthplantsError, match="is damaged"):
        load_model(tmp_path / "damaged")


@pytest.mark.parametrize("value", [float("nan"), float("inf"), 0])
def test_weights_that_were_overwritten_are_refused(sound, tmp_path, value):
    tensors = load_file(sound)
    for name in sorted(tensors)[::2]:
        if tensors[name].is_floating_point():
            tensors[name] = torch.full_like(tensors[name], value)
    with safe_open(sound, "pt") as file:
        save_file(tensors, tmp_path / "damaged", file.metadata())
    with pytest.raises(SynthplantsError, match="is damaged"):
        load_model(tmp_path / "damaged")


def test_weights_whose_large_tensors_are_all_zero_are_refused(tmp_path):
    tensors = {name: tensor * (tensor.numel() < 5000) for name, tensor in load_file(RELEASED).items()}
    with safe_open(RELEASED, "pt") as file:
        save_file(tensors, tmp_path / "damaged", file.metadata())
    with pytest.raises(SynthplantsError, match="overwritten with zeros"):
        load_model(tmp_path / "damaged")
