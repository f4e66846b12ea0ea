"""The transfer benchmark's scores on answers that are known."""

import subprocess
import sys
from importlib import import_module
from pathlib import Path

import numpy as np
import pytest
import torch
from PIL import Image

FOLDER = Path(__file__).parents[1] / "benchmarks/transfer"


@pytest.fixture
def scores(monkeypatch):
    monkeypatch.syspath_prepend(FOLDER)
    return import_module("scores")


def marks_what_is_bright(images):
    """Stands for a network: logits (B, 2, H, W) from uint8 images (B, H, W, 3)."""
    bright = images[..., 0].float() - 127
    return torch.stack([-bright, bright], dim=1)


def photo_with(*boxes):
    pixels = np.zeros((200, 300, 3), np.uint8)
    for x, y, width, height in boxes:
        pixels[y : y + height, x : x + width] = 255
    return Image.fromarray(pixels)


def test_masks_are_scored_across_the_windows_of_a_large_photograph(scores):
    truth = np.array(photo_with((100, 50, 100, 10)))[..., 0] // 255
    half_right, two_pixels_off = photo_with((150, 50, 100, 10)), photo_with((100, 52, 100, 10))
    assert scores.iou(marks_what_is_bright, [(half_right, truth)], {"plant": [1]}) == {"plant": pytest.approx(1 / 3)}
    assert scores.root_f1(marks_what_is_bright, [(two_pixels_off, truth)])["F1"] == 1


def test_a_point_is_right_only_in_a_box_of_its_own(scores):
    photo = photo_with((20, 20, 9, 9), (50, 20, 9, 9), (250, 150, 9, 9))
    found = scores.point_f1(marks_what_is_bright, [(photo, [[10, 10, 60, 30], [150, 100, 20, 20]])])
    assert found == pytest.approx({"F1": 0.4, "precision": 1 / 3, "recall": 0.5})


def test_a_missing_folder_is_named_before_any_training(tmp_path):
    command = [sys.executable, FOLDER / "run.py", "lesions", "--photos", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 2 and "coffee_leaves is not a folder" in done.stderr
