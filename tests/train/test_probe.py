"""`probe`, with counters whose weakness is planted, and with counters that have none."""

import json

import numpy as np
import pytest
import torch
from PIL import Image
from scipy import stats

from synthplants import Pipeline, SynthplantsError
from synthplants.cli import main
from synthplants.train import probe
from synthplants.train.probing.causes import find_causes

TOY = ["size=32", "scene=black", "plant=arabidopsis", "plant.leaf_count=[3,8]"]
BLUR, BLURS = "camera.effects.blur", [0, 0.3, 1, 2]
PLANTS = 60


@pytest.fixture(scope="module")
def counter_erring_by():
    """A counter that knows each image by its bytes, and adds an error that may depend on what made the sample."""
    variants = [[], *([f"{BLUR}={blur}"] for blur in BLURS)]
    pipelines = [Pipeline([*TOY, "draws=true", *variant]) for variant in variants]
    known = {sample.image.tobytes(): sample for own in pipelines for sample in map(own.sample, range(PLANTS))}

    def counter(error_of):
        def predict(images):
            pictures = (images * 255).round().to(torch.uint8).permute(0, 2, 3, 1).numpy()
            samples = [known[picture.tobytes()] for picture in pictures]
            return torch.tensor([sample.visible_leaf_count + error_of(sample) for sample in samples])

        return predict

    return counter


def noise(sample):
    return int(np.random.default_rng(sample.index).integers(-1, 2))


def test_planted_weaknesses_are_found(counter_erring_by, tmp_path):
    def error_of(sample):
        return noise(sample) - 3 * (sample.draws[BLUR] > 0.9) + 5 * (sample.draws["scene.light.azimuth"] > 240)

    results = probe(counter_erring_by(error_of), {BLUR: np.array(BLURS)}, TOY, n=PLANTS, out=tmp_path)
    sharp, soft, blurred, _ = results["sweeps"][BLUR]
    assert [point["value"] for point in results["sweeps"][BLUR]] == BLURS
    assert soft["error"] == sharp["error"] and blurred["bias"] == pytest.approx(sharp["bias"] - 3)
    errors = [np.abs(np.subtract(point["predicted"], point["true"])) for point in (blurred, sharp)]
    assert blurred["interval"] == pytest.approx(list(stats.ttest_1samp(errors[0], 0).confidence_interval()))
    assert blurred["increase_interval"] == pytest.approx(
        list(stats.ttest_rel(*errors).confidence_interval(1 - 0.05 / 6))
    )
    assert results["causes"] == ["scene.light.azimuth"] and results["evidence"]["scene.light.azimuth"]["share"] > 0.6
    assert "scene.light.azimuth explains" in results["findings"][-1] and "is above 2" in results["findings"][-1]
    worst = results["worst"][0]
    assert worst["predicted"] - worst["true"] == 6
    assert Pipeline([*TOY, "draws=true"]).sample(worst["index"]).draws["scene.light.azimuth"] > 240
    assert results == json.loads((tmp_path / "results.json").read_text()) and np.ptp(Image.open(tmp_path / "probe.png"))


def test_the_value_that_doubles_the_error_is_named(counter_erring_by):
    predict = counter_erring_by(lambda sample: noise(sample) - 3 * int(sample.draws[BLUR]))
    finding = probe(predict, {BLUR: BLURS}, TOY, n=30)["findings"][1]
    assert finding.startswith(f"{BLUR} at least doubles the error") and " at 1, against " in finding
    assert "At 2, the counter finds" in finding and "too few" in finding


@pytest.mark.parametrize("error_of", [noise, lambda sample: 0, lambda sample: 5 - sample.visible_leaf_count])
def test_a_counter_without_a_weakness_is_given_none(counter_erring_by, error_of):
    results = probe(counter_erring_by(error_of), {BLUR: [0, 2]}, TOY, n=PLANTS)
    assert results["causes"] == [] and "no drawn setting" in results["findings"][-1]
    assert "no clear effect" in results["findings"][1]


def made_up_draws(rng, plants=150):
    """Counts, and settings among which some follow the count and some follow a preset."""
    true, tobacco = rng.integers(3, 20, plants), rng.random(plants) < 0.3
    columns = {f"setting{number}": rng.random(plants) for number in range(15)}
    columns |= {"leaf_count": true + rng.integers(0, 3, plants), "preset": np.where(tobacco, "tobacco", "cress")}
    columns |= {"hairs": tobacco + rng.normal(0, 0.4, plants), "gloss": tobacco * 0.5}
    return [{key: own[plant].item() for key, own in columns.items()} for plant in range(plants)], true, columns


def test_noise_that_grows_with_the_count_seldom_raises_an_alarm():
    rng = np.random.default_rng(0)
    runs = (made_up_draws(rng, 80) for _ in range(60))
    alarms = [find_causes(draws, true, np.abs(rng.normal(0, true**2 / 50).round())) for draws, true, _ in runs]
    assert sum(map(bool, alarms)) <= 2


@pytest.mark.parametrize("counts_differ_widely", [False, True])
def test_causes_are_ranked_and_what_only_goes_along_with_one_is_not_named(counts_differ_widely):
    rng = np.random.default_rng(1)
    draws, true, columns = made_up_draws(rng)
    true = true * 50 + rng.integers(0, 50, len(true)) if counts_differ_widely else true
    at_either_end = np.abs(columns["setting3"] - 0.5) > 0.25
    errors = 10 * true / true.max() + 4 * (columns["preset"] == "tobacco") + 2 * at_either_end + rng.random(len(true))
    preset, setting = find_causes(draws, true, errors)
    assert (preset["key"], preset["where"], setting["key"]) == ("preset", "tobacco", "setting3")
    assert setting["where"].startswith("below 0.") and 0.5 < preset["share"] + setting["share"] <= 1


def count_three(images):
    return [3] * len(images)


@pytest.mark.parametrize(
    ("predict", "vary", "options", "message"),
    [
        (count_three, {"camera.effects.blurr": [1]}, {}, "Did you mean blur"),
        (count_three, {BLUR: [0, 900]}, {}, "Cannot vary camera.effects.blur to 900"),
        (count_three, {BLUR: 1}, {}, "a list of values"),
        (count_three, {BLUR: []}, {}, "one value or more"),
        (count_three, {BLUR: [float("nan")]}, {}, "finite"),
        (count_three, {"seed": [1, 2]}, {}, "other plants"),
        (count_three, [BLUR], {}, "a dict"),
        (count_three, {}, {"kinds": ["fruit"]}, "no fruit"),
        (count_three, {}, {"n": 1}, "n=1"),
        (3, {}, {}, "of the type int"),
        ("wheat", {}, {}, "no spikelet"),
        (lambda images: images.mean((2, 3)), {}, {}, r"the shape \(2, 3\)"),
        (lambda images: images.mean(), {}, {}, r"the shape \(\)"),
        (lambda images: torch.full((len(images),), torch.nan), {}, {}, "NaN"),
        (lambda images: None, {}, {}, "NoneType"),
    ],
)
def test_mistakes_are_named_before_the_long_work(tmp_path, predict, vary, options, message):
    with pytest.raises(SynthplantsError, match=message):
        probe(predict, vary, TOY, **{"n": 20_000, "out": tmp_path / "out", **options})
    assert not any(tmp_path.iterdir())


def test_a_setting_that_changes_no_picture_is_said_to(tmp_path):
    overrides = {"size": 32, "scene": "black", "camera.effects.jpeg": 0}
    results = probe(count_three, {"camera.effects.jpeg_quality": [20, 90]}, overrides, n=3)
    assert "changed no picture" in results["findings"][1]
    (tmp_path / "results.json").write_text('{"benchmark_version": 1}')
    with pytest.raises(SynthplantsError, match="not a probe's"):
        probe(count_three, {}, overrides, out=tmp_path)


def test_the_command_probes_our_weights(tmp_path, capsys):
    vary = ["--vary", "plant.leaf_count=[3,4],normal(9,1)", "--vary", "scene=soil,moss"]
    assert main(["probe", "size=64", *vary, "--weights", "leaf_counter", "-n", "2", "--out", str(tmp_path)]) == 0
    sweeps = json.loads((tmp_path / "results.json").read_text())["sweeps"]
    assert [point["value"] for own in sweeps.values() for point in own] == [[3, 4], "normal(9,1)", "soil", "moss"]
    assert sweeps["plant.leaf_count"][0]["mean_count"] <= 4 < sweeps["plant.leaf_count"][1]["mean_count"]
    assert "no drawn setting" in capsys.readouterr().out.splitlines()[-1]
