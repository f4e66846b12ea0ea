"""`draws=true`: what a sample says of the settings that made it."""

import copy
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.config.building import build
from synthplants.config.composition import group_options
from synthplants.config.drawing import draw, draw_each
from synthplants.config.recording import Record, recording
from synthplants.config.settings import choice, number, section

OPTIONS = group_options()
NOT_ONE_PLANT = ("tray", "chamber", "plot")
NEEDS_FILES = ("plate",)
YOUNG = {"apple": ["plant.year=2"], "soybean": ["plant.day=8"]}


def fixed_at(config, draws):
    """Refuses a key that the config lacks, which an override could not set either. An ear lists only some keys."""
    config, unlisted = copy.deepcopy(config), [["plant", "ear"]]
    for key, value in draws.items():
        *path, name = key.split(".")
        if len(path) == 2 and config[path[0]][path[1]] == "preset":  # a section that the presets give
            config[path[0]][path[1]], unlisted = {}, [*unlisted, path]
        node = reduce(dict.__getitem__, path, config)
        assert (name in node or path in unlisted) and type(value) in (int, float, str, bool), key
        node[name] = value
    return Pipeline.from_config(config)


def assert_draws_make_the_picture(pipeline, indices):
    for index in indices:
        sample = pipeline.sample(index)
        again = fixed_at(pipeline.config, sample.draws).sample(index)
        assert np.array_equal(again.image, sample.image) and np.array_equal(again.instances, sample.instances)
        assert again.draws == sample.draws


@pytest.mark.parametrize(
    "choice",
    [
        f"{group}={name}"
        for group in ("plant", "scene", "camera", "health")
        for name in OPTIONS.get(group, ())
        if name not in (*NOT_ONE_PLANT, *NEEDS_FILES)
    ],
)
def test_the_draws_of_every_config_make_its_picture_again(quick_pipeline, choice):
    pipeline = Pipeline([choice, "size=32", "draws=true", *YOUNG.get(choice.partition("=")[2], ())])
    assert_draws_make_the_picture(pipeline, [1, 2])


@pytest.mark.parametrize("settings", [["views=3"], ["clip.frames=3"], ["plant.leaf_count=cycle(4,6)"]])
def test_so_do_those_of_views_clips_and_cycles(quick_pipeline, settings):
    assert_draws_make_the_picture(quick_pipeline(["size=32", "draws=true", "camera=any_rig", *settings]), range(4))


def test_draws_are_overrides_with_presets_resolved_and_change_nothing():
    sample = Pipeline(["size=48", "draws=true"]).sample(5)
    plain = Pipeline(["size=48"]).sample(5)
    assert plain.draws is None and np.array_equal(plain.image, sample.image)
    again = Pipeline(["size=48", *(f"{key}={value}" for key, value in sample.draws.items())]).sample(5)
    assert np.array_equal(again.image, sample.image)
    assert sample.draws["plant.leaf_count"] == sample.leaf_count
    assert 0 <= sample.draws["camera.effects.blur"] <= 0.55 and "scene.light.elevation" in sample.draws
    assert not any("presets" in key or "clutter_look" in key for key in sample.draws)


def test_the_draws_of_a_presets_sections_are_overrides_too():
    sample = Pipeline(["plant=any_shoot", "size=48", "draws=true"]).sample(1)
    overrides = [f"{key}={value}" for key, value in sample.draws.items()]
    assert np.array_equal(Pipeline(["plant=any_shoot", "size=48", *overrides]).sample(1).image, sample.image)


@pytest.mark.parametrize("plant", ["maize", "wheat_plant", "bean"])
def test_an_ears_draws_are_overrides_too_and_a_plant_that_never_heads_has_none(plant):
    settings = [f"plant={plant}", "size=48", *([] if plant == "bean" else ["plant.leaf_count=18"])]
    sample = Pipeline([*settings, "draws=true"]).sample(0)
    of_ear = [f"{key}={value}" for key, value in sample.draws.items() if key.startswith("plant.ear.")]
    assert bool(of_ear) == (plant != "bean")
    assert np.array_equal(Pipeline([*settings, *of_ear]).sample(0).image, sample.image)


def test_later_views_report_their_own_effects_in_any_order(quick_pipeline):
    settings = ["size=32", "draws=true", "views=2"]
    first, second = map(quick_pipeline(settings).sample, (0, 1))
    assert second.draws == quick_pipeline(settings).sample(1).draws
    assert first.draws["scene.grain"] == second.draws["scene.grain"]
    assert first.draws["camera.effects.blur"] != second.draws["camera.effects.blur"]


def test_each_plant_of_a_tray_has_its_own(quick_pipeline):
    tray = ["scene=tray", "scene.rows=2", "scene.columns=3", "scene.runts=0.5", "scene.empty=0", "scene.variety=0.5"]
    sample = quick_pipeline([*tray, "scene.neighbours=0", "size=64", "draws=true"]).sample(0)
    assert "scene.spacing" in sample.draws and not any(key.startswith("plant.") for key in sample.draws)
    assert len({plant["draws"]["plant.vigour"] for plant in sample.individuals}) == 6
    assert len({plant["draws"]["plant.preset"] for plant in sample.individuals}) == 1


def test_the_entries_of_a_mix_record_theirs():
    pipeline = Pipeline(["size=32", "draws=true", '+mix.ears={overrides:["plant=wheat"],share:0.5}'])
    ear = pipeline.sample(pipeline.schedule.first_sample_of("ears"))
    assert ear.draws["plant.spikelets"] == ear.counts["spikelet"]
    assert round(ear.draws["plant.internode_mm"], 4) == ear.traits["internode_mm"]


@dataclass(frozen=True)
class Hairs:
    length: float = number(0, 9, "mm", default=[1, 2])


@dataclass(frozen=True)
class Moss:
    height: float = number(0, 9, "mm", default=[1, 2])
    shade: str = choice(("dark", "pale"), "Its colour", default=["dark", "pale"])
    once: Hairs = section(Hairs, "Drawn with the rest")
    twice: Hairs = section(Hairs, "Drawn again for each shoot")
    for_each: Hairs = section(Hairs, "Drawn for all hairs together")


def test_a_users_own_settings_need_no_code():
    moss, rng = build(Moss, {}), np.random.default_rng(0)
    with recording(Record({"plant": moss})) as record:
        drawn = draw(replace(moss), rng)
        draw(moss.twice, rng)
        draw_each(moss.for_each, rng, 3)
        draw(build(Moss, {}), rng)
    expected = {"plant.height": drawn.height, "plant.shade": drawn.shade, "plant.once.length": drawn.once.length}
    assert record.draws() == expected
