"""Our groups and classes inside a user's own program, composed by Hydra itself."""

import pickle

import hydra
import numpy as np
import pytest
from omegaconf import OmegaConf

from synthplants import Pipeline, SynthplantsError
from synthplants.config.composition import compose, group_options, with_weed_plants
from synthplants.config.defaults import BUILT_IN

NESTED = "[pipeline@synth, _self_]"


@pytest.fixture
def their_config(tmp_path):
    def composed(defaults, *overrides):
        text = f"defaults: {defaults}\nhydra:\n  searchpath: [pkg://synthplants.conf]\nside: 48\n"
        (tmp_path / "app.yaml").write_text(text)
        with hydra.initialize_config_dir(str(tmp_path), version_base="1.3"):
            return hydra.compose("app", list(overrides))

    return composed


@pytest.mark.parametrize("group", ["plant", "scene"])
def test_every_species_and_scene_nests_with_its_own_scene_and_camera(their_config, group):
    for name in group_options()[group]:
        if group == "scene" and "@_global_" not in (BUILT_IN / f"scene/{name}.yaml").read_text():
            continue  # a scene that chooses no camera
        config = their_config(NESTED, f"{group}@synth.{group}={name}")
        assert set(config) == {"synth", "side"}
        nested = with_weed_plants(OmegaConf.to_container(config.synth, resolve=True))  # as `Pipeline` does
        assert nested == compose("pipeline", [f"{group}={name}"]), name


def test_a_nested_node_gives_the_samples_of_the_same_overrides(their_config):
    chosen = ["plant@synth.plant=spike", "camera@synth.camera=side", "synth.size=${side}", "synth.camera.fill=0.5"]
    config = their_config(NESTED, *chosen)
    wanted = Pipeline(["plant=spike", "camera=side", "size=48", "camera.fill=0.5"])
    for pipeline in (Pipeline(config.synth), Pipeline.from_config(config.synth)):
        assert pipeline.config == wanted.config and b"omegaconf" not in pickle.dumps(pipeline)
    assert np.array_equal(Pipeline(config.synth).sample(1).image, wanted.sample(1).image)


def test_a_species_nested_alone_brings_its_scene(their_config):
    config = their_config("[{plant@synth.plant: soybean}, _self_]")
    assert Pipeline(config.synth).config == Pipeline(["plant=soybean"]).config


def test_two_nested_pipelines_cannot_take_each_others_scene(their_config):
    both = "[pipeline@a, pipeline@b, _self_]"
    assert their_config(both, "b.seed=1").b.seed == 1
    for key in "ab":
        with pytest.raises(hydra.errors.ConfigCompositionException, match="plant_scene"):
            their_config(both, f"plant@{key}.plant=soybean")


def test_a_dict_chooses_groups_and_changes_values():
    given = {"plant": "spike", "size": np.int64(48), "camera": {"fill": (0.4, 0.5)}, "camera.effects.blur": 0}
    same = ["plant=spike", "size=48", "camera.fill=[0.4,0.5]", "camera.effects.blur=0"]
    assert Pipeline(given).config == Pipeline(OmegaConf.create({**given, "size": 48})).config == Pipeline(same).config
    assert Pipeline({}).config == Pipeline().config


def test_the_datasets_take_them_too(their_config):
    from synthplants.datasets import SyntheticDataset, SyntheticStream

    node = their_config(NESTED, "synth.size=${side}").synth
    assert SyntheticDataset(node, 1, targets=["normals"])[0]["image"].shape == (3, 48, 48)
    assert next(iter(SyntheticStream({"size": 32})))["image"].shape == (3, 32, 32)


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"sise": 3}, "Did you mean size"),
        ({"plant": "rose"}, "Did you mean rosette"),
        ({"plant": {"leaf_count": -1}}, "plant.leaf_count=-1"),
        (OmegaConf.create({"size": "???"}), "size"),
    ],
)
def test_a_bad_dict_is_explained(given, said):
    with pytest.raises(SynthplantsError, match=said):
        Pipeline(given)


@pytest.mark.parametrize("overrides", [[], ["n=3"], ["plant=spike"]])
def test_an_empty_config_is_called_empty(tmp_path, overrides):
    (tmp_path / "mine.yaml").touch()
    with pytest.raises(SynthplantsError, match=r"mine\.yaml is empty"):
        compose("mine", overrides, tmp_path)


@pytest.mark.parametrize(
    ("name", "overrides"),
    [
        ("train_apple", ["reuse=3", "~mix.drone", "plant.year=[4,5]"]),
        ("grow", ["plant=soybean_roots", "+extra={a:1}", "camera.effects={blur:1}"]),
        ("render", ["scene=specimen", "camera=fixed", "executor=dask", "~splits.val"]),
    ],
)
def test_our_quick_composing_gives_what_hydras_loader_does(name, overrides, tmp_path):
    assert compose(name, overrides) == compose(name, overrides, config_dir=tmp_path)
