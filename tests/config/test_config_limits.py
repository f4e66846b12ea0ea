"""Sweeps and configs that are too large are refused before they fill memory or the stack."""

import pytest

from synthplants.cli.options import compose_jobs
from synthplants.config.composition import compose
from synthplants.config.overrides import MAX_SWEEP_JOBS, expand_sweep
from synthplants.errors import ConfigError
from synthplants.runtime.parsing import MAX_YAML_DEPTH


@pytest.mark.parametrize(
    "sweep",
    [
        "seed=range(0,100000000)",
        f"seed=range({10**30})",
        "seed=shuffle(range(0,100000000000))",
        "seed=sort(range(100000000000,0,-1))",
        "camera.fill=range(0,1,1e-12)",
        "camera.fill=range(0,inf)",
        "seed=range(0,100) size=range(16,116) n=range(1,101) views=range(1,101)",
        f"seed=range({MAX_SWEEP_JOBS}) plant=tobacco,brassica",
    ],
)
def test_a_huge_sweep_is_refused(sweep):
    with pytest.raises(ConfigError, match="limit of 1,000 jobs"):
        expand_sweep(sweep.split())


def test_a_sweep_may_reach_the_limit():
    jobs = expand_sweep([f"seed=shuffle(range({MAX_SWEEP_JOBS // 2}))", "camera.fill=range(0.5,1,0.25)"])
    assert len({tuple(overrides) for overrides, _ in jobs}) == MAX_SWEEP_JOBS


@pytest.mark.parametrize("values", ["range(5,5)", "range(0,5,0)", "range(0,5,0.0)", "range(0,nan)"])
def test_a_range_that_gives_nothing_is_named(values):
    with pytest.raises(ConfigError, match=r"seed=range"):
        expand_sweep([f"seed={values}"])


def test_jobs_that_share_a_seed_get_a_warning_whose_remedy_works(capsys):
    def seeds(*words):
        configs = compose_jobs("render", ["-m", "plant=tobacco,brassica", *words], "")
        return [config["seed"] for config in configs], capsys.readouterr().err

    shared, warning = seeds()
    assert shared == [0, 0] and "plant=tobacco and plant=brassica" in warning and "leak" in warning
    assert seeds(warning.split("'")[1]) == ([0, 1], "")


@pytest.mark.parametrize(
    "line",
    ["layers=" + "[" * 2000 + "]" * 2000, "+a" + ".a" * 2000 + "=1", "out=" + "${" * 2000 + "n" + "}" * 2000],
    ids=["lists", "keys", "interpolations"],
)
def test_a_deep_override_is_refused(line):
    with pytest.raises(ConfigError, match="levels deep") as refusal:
        compose("render", [line])
    assert len(str(refusal.value)) < 200


def test_unquoted_overrides_in_a_mix_get_their_own_advice():
    with pytest.raises(ConfigError, match="double quotes"):
        compose("train", ["+mix.ears={overrides:[plant=wheat],share:0.5}"])


def test_a_deep_file_is_named_but_only_if_it_is_used(tmp_path):
    (tmp_path / "plant").mkdir()
    for name, depth in (("deepest_allowed", MAX_YAML_DEPTH - 1), ("deep", 2000)):
        (tmp_path / f"plant/{name}.yaml").write_text("a: " + "{a: " * depth + "1" + "}" * depth)
    assert "a" in compose("render", ["plant=deepest_allowed"], tmp_path)["plant"]
    with pytest.raises(ConfigError, match=rf"{tmp_path}.plant.deep\.yaml: it is nested more than"):
        compose("render", ["plant=deep"], tmp_path)


def test_configs_that_lead_back_to_themselves_are_refused(tmp_path):
    (tmp_path / "loop.yaml").write_text("defaults: [loop, _self_]")
    with pytest.raises(ConfigError, match="loop.yaml"):
        compose("loop", [], tmp_path)
    node = {}
    node["plant"] = node
    with pytest.raises(ConfigError, match="holds itself"):
        compose("render", node)
