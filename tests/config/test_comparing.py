import re

import pytest

from synthplants.config.comparing import changed_keys, changes
from synthplants.config.defaults import BUILT_IN

STORED = {"lr": 1, "out": "a", "plant": {"age": [1, 2], "_target_": "A"}, "retired": 0}
WANTED = {"lr": 2, "out": "b", "plant": {"age": [1, 3], "_target_": "B", "added": None}}


def test_changed_keys_are_dotted_and_the_most_telling_come_first():
    assert changed_keys(STORED, WANTED, ["out"]) == ["plant._target_", "plant.age", "lr"]
    assert changed_keys(STORED, WANTED, ["plant.age", "lr", "out"]) == ["plant._target_"]
    assert changed_keys(STORED, WANTED, ["plant", "lr", "out"]) == []


def test_within_one_version_a_key_on_one_side_is_a_change():
    assert list(map(str, changes(STORED, WANTED, ["lr", "out", "plant._target_", "plant.age"]))) == [
        "plant.added is not set there and null here",
        "retired is 0 there and not set here",
    ]


@pytest.mark.parametrize(
    ("choice", "released"),
    [
        ("scene=mixed", "bench.Bench"),
        ("scene=field", "field.Field"),
        ("scene=scanner", "flatbed.Flatbed"),
        ("scene=specimen", "mixture.Mixture"),
        ("scene=orchard", "orchard.Orchard"),
        ("scene=plate", "plate.Plate"),
        ("scene=tray", "tray.Tray"),
        ("scene=wash_tray", "wash_tray.WashTray"),
        ("camera=canopy", "framing.CanopyFraming"),
        ("camera=nodules", "framing.CloseFraming"),
        ("camera=suited", "framing.SuitedFraming"),
        ("camera=fixed", "fixed_camera.FixedFraming"),
    ],
)
def test_a_released_target_is_no_change_from_todays(choice, released):
    group, name = choice.split("=")
    today = {"_target_": re.search(r"_target_: (\S+)", (BUILT_IN / group / f"{name}.yaml").read_text())[1]}
    assert changed_keys({"_target_": f"synthplants.staging.{released}"}, today) == []
    assert changed_keys({"_target_": "synthplants.staging.stage.Staged"}, today) == ["_target_"]
