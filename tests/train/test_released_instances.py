"""A run of `model=instances` that version 0.2.1 stored, with that version's answers. Never make the archive again.

Its weights were rounded and its momentum zeroed before the answers were taken, so that it packs small.
"""

from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest
import torch
from PIL import Image

from synthplants.cli import main
from synthplants.config.composition import compose
from synthplants.inference import load_model
from synthplants.inference.models.instances import layers
from synthplants.train.checkpoint import load_checkpoint
from synthplants.train.resuming import differences, with_stored_recipe

COMMAND = (
    "train model=instances plant=rosette_ubbens plant.leaf_count=[4,6] scene=black camera=clean size=64 model.size=48 "
    "model.width=8 batch_size=6 learning_rate=0.01 validation=0 workers=0 threads=1"
)


@pytest.fixture
def run(tmp_path):
    ZipFile(Path(__file__).with_name("instances_format1.zip")).extractall(tmp_path)
    return tmp_path / "instances"


def test_its_weights_answer_as_they_did(run, monkeypatch):
    monkeypatch.setattr(layers, "has_bfloat16", lambda device: False)  # as on the CPU that gave the answers
    model = load_model(run)
    for number in range(3):
        labels = model.segment(run.parent / f"photo{number}.png").labels
        stored = np.array(Image.open(run.parent / f"found{number}.png"))
        assert labels.max() == stored.max() > 3 and np.count_nonzero(labels != stored) <= 2


def test_the_same_command_resumes_it_with_the_network_that_it_had(run):
    before = load_checkpoint(run / "checkpoint.safetensors").history
    assert main([*COMMAND.split(), "steps=201", f"out={run}"]) == 0
    after = load_checkpoint(run / "checkpoint.safetensors").history
    assert len(after) == 201 and torch.equal(after[:200], before) and not load_model(run).architecture.steady


def test_a_run_of_a_recipe_that_has_changed_since_keeps_its_own_values_but_not_the_users():
    stored = compose("train_apple", ["batch_size=24", "steps=4000", "model.photo_scale=0.45", "reuse=9"]) | {"mix": {}}
    config = with_stored_recipe(stored, compose("train_apple", ["reuse=7"]), "0.2.1")
    assert (config["batch_size"], config["steps"], config["model"]["photo_scale"], config["mix"]) == (
        24,
        4000,
        0.45,
        {},
    )
    assert differences(stored, config, (), "0.2.1") == ["reuse"]


def test_a_run_of_the_wheat_recipe_keeps_the_seed_that_the_recipe_then_had():
    stored = compose("train_wheat", ["seed=100"])
    assert with_stored_recipe(stored, compose("train_wheat"), "0.3.0")["seed"] == 100
    assert with_stored_recipe(stored, compose("train_wheat", ["seed=7"]), "0.3.0")["seed"] == 7
