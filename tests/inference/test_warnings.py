"""Results that should not be trusted say so."""

import numpy as np
import pytest
from PIL import Image

from synthplants import Pipeline
from synthplants.cli import main
from synthplants.inference import FoundPlant, load_model
from synthplants.inference.models.instances.masks import Mask
from synthplants.inference.models.instances.pasting import paste
from synthplants.inference.results.warnings import tray_warnings

PLAIN = ["plant=rosette_ubbens", "plant.leaf_count=13", "scene=black", "camera=clean", "camera.fill=0.9", "size=160"]


@pytest.fixture(scope="module")
def plants():
    return [Pipeline(PLAIN).sample(index) for index in range(2)]


@pytest.mark.parametrize("weights", ["rosette", "leaf_counter"])
def test_a_photograph_with_the_lamps_off_is_named(plants, weights, tmp_path, capsys):
    Image.fromarray(plants[0].image).save(tmp_path / "day.png")
    Image.fromarray(plants[0].image // 40).save(tmp_path / "night.png")
    assert main(["count", str(tmp_path), "--weights", weights]) == 0
    errors = capsys.readouterr().err
    assert "night.png: the photograph is too dark" in errors and "day.png" not in errors


def test_two_plants_that_have_grown_together_are_parted_or_named(plants):
    image = np.zeros((200, 280, 3), np.uint8)
    for plant, left in zip(plants, (20, 95), strict=True):
        np.copyto(image[20:180, left : left + 160], plant.image, where=plant.instances[..., None] > 0)
    model = load_model()
    one = model.segment(image)
    assert one.other_plants or "may be two plants" in " ".join(one.warnings)
    assert not model.segment(plants[0].image).warnings


def test_a_second_seedling_is_numbered_last_and_named():
    def plant(x, y, side):
        return [Mask(1.0, (x - side // 2, y - side // 2, side, side), np.ones((side, side), bool), (x, y))]

    tray = [plant(x, y, 30) for y in (60, 160) for x in (60, 160, 260)]
    found = paste([plant(22, 64, 10), *tray], np.zeros((220, 320, 3), np.uint8), "leaf")
    cells = [(plant.row, plant.column) for plant in found.plants]
    assert cells == [(1, 1), (1, 2), (1, 3), (2, 1), (2, 2), (2, 3), (1, 1)] and found.plants[-1].box[2] == 10
    assert tray_warnings(found.plants) == ["row 1, column 1 holds 2 plants."]


@pytest.mark.parametrize(("across", "down", "named"), [(100, 200, "rows"), (200, 100, "columns"), (100, 130, None)])
def test_lines_that_may_hide_empty_ones_are_named(across, down, named):
    plants = [FoundPlant(0, r, c, (c * across, r * down, 20, 20), 4) for r in (1, 2) for c in (1, 2, 3)]
    assert [warning.split()[1] for warning in tray_warnings(plants)] == ([named] if named else [])
