"""The `task` group: whose values win, and what reaches a task's own mix."""

import hydra
import numpy as np
import pytest

from synthplants import Pipeline, SynthplantsError
from synthplants.cli import main
from synthplants.config.composition import compose, group_options
from synthplants.config.mixing import entry_configs

TASK = """\
# Two sizes of tobacco.
defaults:
  - optional /task_groups@_global_.task_groups: _task
  - optional /task_plant@_global_.task_plant: tobacco
  - optional /task_camera@_global_.task_camera: oblique

name: tiny
kinds: [leaf]
min_area: 7
plant: {leaf_count: 5}
camera: {fill: 0.5, roll: 20}
mix:
  large: {overrides: [plant.leaf_count=9, camera.fill=0.9], share: 0.5}
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("conf")
    (folder / "task").mkdir()
    (folder / "task/tiny.yaml").write_text(TASK)
    return folder


def sources(config):
    return {"main": config, **entry_configs(config)}


def test_a_task_sets_its_groups_and_values_and_its_entries_stand_on_them(folder):
    config = compose("train", ["task=tiny", "kinds=[flower]"], folder)
    main_config, large = sources(config).values()
    assert config["task"] == "tiny" and config["target"] == "flower"
    assert config["camera"] == {**compose("pipeline", ["camera=oblique"])["camera"], "fill": 0.5, "roll": 20}
    assert (main_config["plant"]["leaf_count"], large["plant"]["leaf_count"]) == (5, 9)
    assert (large["plant"]["preset"], large["camera"]["roll"], large["min_area"]) == ("tobacco", 20, 7)


def test_the_users_values_win_in_every_source_even_where_they_are_the_defaults(folder):
    given = {"camera.roll": 0, "camera.fill": 0.3, "min_area": 1, "size": 48}
    config = compose("pipeline", ["task=tiny", *(f"{key}={value}" for key, value in given.items())], folder)
    for own in sources(config).values():
        assert (own["camera"]["roll"], own["camera"]["fill"], own["min_area"], own["size"]) == (0, 0.3, 1, 48)
    assert compose("pipeline", {"task": "tiny", **given}, folder) == config


def test_a_root_config_of_the_users_wins_too(folder):
    (folder / "mine.yaml").write_text("defaults: [render, {override task: tiny}, _self_]\ncamera: {roll: 0}\n")
    assert [own["camera"]["roll"] for own in sources(compose("mine", [], folder)).values()] == [0, 0]


def test_a_replaced_group_drops_the_tasks_values(folder):
    plain = compose("pipeline", ["plant=brassica"])["plant"]
    for own in sources(compose("pipeline", ["task=tiny", "plant=brassica"], folder)).values():
        assert own["plant"] == plain and own["camera"]["roll"] == 20


def test_a_users_own_entry_inherits_nothing_of_the_task(folder):
    mine = "+mix.mine={overrides:['scene=black'],share:0.1}"
    config = Pipeline(["task=tiny", mine, "mix.large.share=0.2", "camera.roll=5"], config_dir=folder).config
    own = entry_configs(config)["mine"]
    assert config["mix"]["large"]["share"] == 0.2
    assert (own["min_area"], own["camera"]["roll"], own["plant"]["leaf_count"]) == (1, 0, "preset")


@pytest.mark.parametrize("line", ["mix={}", "~mix.large"])
def test_a_tasks_entries_can_be_taken_out(folder, line):
    assert compose("pipeline", ["task=tiny", line], folder)["mix"] == {}


def test_a_task_nests_in_a_users_hydra_program(tmp_path):
    text = "defaults: [pipeline@synth, _self_]\nhydra:\n  searchpath: [pkg://synthplants.conf]\n"
    (tmp_path / "app.yaml").write_text(text)
    with hydra.initialize_config_dir(str(tmp_path), version_base="1.3"):
        nested = hydra.compose("app", ["task@synth.task=leaf_count", "plant@synth.plant=tobacco", "synth.min_area=3"])
    assert (
        Pipeline.from_config(nested.synth).config == Pipeline(["task=leaf_count", "plant=tobacco", "min_area=3"]).config
    )


def test_a_resolved_config_needs_no_task_file(folder):
    pipeline = Pipeline(["task=tiny", "size=32"], config_dir=folder)
    assert Pipeline(pipeline.config).config == Pipeline.from_config(pipeline.config).config == pipeline.config


@pytest.mark.parametrize("task", group_options()["task"])
def test_every_source_of_a_task_gives_the_size_and_the_kinds(task):
    pipeline = Pipeline([f"task={task}", "size=128"])
    for source in pipeline.sources:
        sample = pipeline.sample(pipeline.schedule.first_sample_of(source))
        assert sample.image.shape == (128, 128, 3) and np.ptp(sample.image) > 0
    assert pipeline.config["kinds"] and all(own["kinds"] for own in entry_configs(pipeline.config).values())


def test_tasks_are_listed_in_a_line_each_and_an_unknown_one_names_them(folder, capsys):
    assert main(["list", "task", "--config-dir", str(folder)]) == 0
    lines = [line.split(maxsplit=1) for line in capsys.readouterr().out.splitlines() if line.startswith("  ")]
    assert list(dict(lines)) == group_options(folder)["task"] and dict(lines)["tiny"] == "Two sizes of tobacco."
    with pytest.raises(SynthplantsError, match="The tasks are apples, .*leaf_count"):
        Pipeline(["task=counting"])


@pytest.mark.parametrize(
    "given",
    [["plant=[tobacco,brassica]"], ["scene=[soil,moss]"], ["plant=[medicago,wheat]"], {"camera": ["top", "side"]}],
)
def test_a_list_of_a_groups_files_is_refused_with_the_mix_to_write(given):
    with pytest.raises(SynthplantsError, match=r"mix them: \w+=\w+ '\+mix\.") as refusal:
        Pipeline(given)
    advised = [word.strip("'") for word in str(refusal.value).partition("mix them: ")[2].split()]
    assert len(Pipeline(advised).sources) == 2


@pytest.mark.parametrize(
    "text", ["[pipeline, {override plant: [tobacco, brassica]}]", "[{plant: [tobacco, brassica]}]"]
)
def test_such_a_list_is_refused_in_a_file_too(tmp_path, text):
    (tmp_path / "mine.yaml").write_text(f"defaults: {text}\n")
    with pytest.raises(SynthplantsError, match="mix them"):
        compose("mine", [], tmp_path)


def test_the_names_of_a_mix_keep_their_spelling(tmp_path):
    entries = "".join(f"  {name}: {{overrides: [], share: 0.1}}\n" for name in ("2024.10", "no", "010"))
    (tmp_path / "mine.yaml").write_text(f"defaults: [pipeline, _self_]\nmix:\n{entries}")
    assert list(compose("mine", [], tmp_path)["mix"]) == ["2024.10", "no", "010"]
