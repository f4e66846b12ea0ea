"""`compare`, with counters whose answers are known."""

import json
import re
import runpy
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest
import torch
from PIL import Image

from synthplants import SynthplantsError, __version__
from synthplants.train import compare
from synthplants.train.benchmark.plots import curve_figure
from synthplants.train.benchmark.report import markdown

TOY = ["size=32", "scene=black", "plant.leaf_count=3", "synthetic_test=1"]
PLANT = r"p(\d)_"


@pytest.fixture(autouse=True)
def no_plots(monkeypatch):
    """Drawing them takes most of the time here, and test_benchmark.py looks at them."""
    for name in ("scatter_figure", "curve_figure", "save_figure"):
        monkeypatch.setattr(f"synthplants.train.benchmark.run.{name}", Mock())


@pytest.fixture
def photos(tmp_path):
    """Three plants of four photographs. Each has its own count, which is a tenth of its green."""
    (tmp_path / "photos").mkdir()
    counts = {f"p{plant}_d{day}.png": 1 + 4 * plant + day for plant in range(3) for day in range(4)}
    for name, count in counts.items():
        Image.new("RGB", (40, 40), (0, 10 * count, 0)).save(tmp_path / "photos" / name)
    (tmp_path / "photos/counts.csv").write_text("".join(f"{name},{count}\n" for name, count in counts.items()))
    return tmp_path / "photos"


def wrong_by(error):
    return lambda images: images[:, 1].mean((1, 2)) * 25.5 + error


def test_the_curve_of_a_counter_that_gains_from_each_photograph(photos):
    given = []

    def fit(real, synthetic):
        given.append((real and {item["count"] for item in real}, synthetic and synthetic.pipeline.config["seed"]))
        return wrong_by(max(8.2 - len(real or ()) - (5 if synthetic else 0), 0))

    results = compare(fit, photos, TOY, real_sizes=np.array([6, 2]), seeds=3, group=PLANT)
    curve = results["curve"]["held_out"]
    assert curve["sizes"] == [2, 6, 8] and curve["synthetic"]["synthetic"]["mean"] == 3
    assert [[point["mean"] for point in curve[line]] for line in ("real", "mixed")] == [[6, 2, 0], [1, 0, 0]]
    assert curve["synthetic_worth"] == {"more_than": 2, "at_most": 6}
    assert "worth between 2 and 6 labelled photographs.\n" in markdown(results)
    curve["synthetic"]["synthetic"]["ci95"] = [0, 9]
    assert "intervals overlap at every size" in markdown(results)
    for seed, run in enumerate(results["runs"]):
        seen, seeds = zip(*given[7 * seed : 7 * seed + 7], strict=True)
        assert seeds == (None, seed, seed, None, seed, None, seed) and seen[1] is None
        assert seen[3] == seen[4] < seen[5] == seen[6] < seen[0] == seen[2]
        assert seen[0] == set(range(1, 13)) - set(run["tests"]["held_out"]["true"])
    assert sorted(run["tests"]["held_out"]["true"][0] for run in results["runs"]) == [1, 5, 9]
    assert [path.name for path in photos.parent.iterdir()] == ["photos"]


def test_the_report_names_its_setting_and_says_who_loses_to_guessing(photos):
    def fit(real, synthetic):
        return wrong_by(0 if real else 30)

    results = compare(fit, photos, [*TOY, "seed=7"], real_sizes=[2], seeds=2, group=PLANT)
    page = markdown(results)
    held_out = page.partition("## Held-out")[2].partition("## Synthetic")[0]
    assert held_out.count("guessing") == 1
    assert "trained on synthetic loses to guessing the median of the training photographs:** its mean" in held_out
    assert re.search(r"no better than guessing the median,.*: synthetic images alone\.", page)
    assert f"synthplants {__version__}, seeds 7, 8." in page and f"`{' '.join(TOY)} seed=7`" in page


def test_every_interval_lies_inside_the_plot():
    curves = json.loads((Path(__file__).parents[2] / "docs/learning_curve.json").read_text())
    curve = curves["held_out"]
    low, high = curve_figure(curves).axes[0].get_ylim()
    ends = [end for error in (*curve["real"], *curve["mixed"], *curve["synthetic"].values()) for end in error["ci95"]]
    assert low < min(ends) and max(ends) < high


def test_a_stopped_run_resumes_to_the_same_results(photos, tmp_path):
    calls = []

    def fit(real, synthetic):
        calls.append(real)
        if len(calls) == 5:
            raise KeyboardInterrupt
        return wrong_by(torch.rand(()) * 50)

    out, state = tmp_path / "out", torch.get_rng_state()
    with pytest.raises(KeyboardInterrupt):
        compare(fit, photos, TOY, seeds=2, group=PLANT, out=out)
    resumed = compare(fit, photos, TOY, seeds=2, group=PLANT, out=out)
    assert len(calls) == 8 and resumed == json.loads((out / "results.json").read_text())
    assert resumed["runs"] == compare(fit, photos, TOY, seeds=2, group=PLANT)["runs"]
    assert torch.equal(state, torch.get_rng_state()) and "<locals>.fit`" in (out / "results.md").read_text()
    with pytest.raises(SynthplantsError, match="differs in synthetic"):
        compare(fit, photos, [*TOY, '+synthetic.b=["scene=soil"]'], seeds=2, group=PLANT, out=out)
    (out / "results.json").write_text(json.dumps(resumed | {"runs": [{}]}))
    with pytest.raises(SynthplantsError, match="results.json is damaged"):
        compare(fit, photos, TOY, seeds=2, group=PLANT, out=out)


def test_further_configs_are_trained_on_and_tested_on_in_turn(photos):
    def fit(real, synthetic):
        leaves = synthetic[0]["leaf_count"] if synthetic else 0
        return lambda images: [leaves] * len(images)

    overrides = [*TOY, "plant=rosette_ubbens", '+synthetic.S1=["plant.leaf_count=6"]']
    results = compare(fit, photos, overrides, seeds=1, group=PLANT)
    for test, errors in {"synthetic": [0, 3], "synthetic_S1": [-3, 0]}.items():
        assert [results["summary"][test][name]["dic"]["mean"] for name in ("synthetic", "synthetic_S1")] == errors


@pytest.mark.parametrize(
    ("counter", "overrides", "message"),
    [
        (None, [], "fit returned a NoneType"),
        (lambda images: torch.zeros(len(images), 2), [], r"given 4 images, and gave the shape \(4, 2\)"),
        (lambda images: torch.full((len(images), 1), torch.nan), [], "not finite"),
        (None, ["steps=3"], "steps is not a setting"),
        (None, ["seeds=3"], "seeds is an argument"),
        (None, ["target=fruit"], "target=fruit is not a kind"),
    ],
)
def test_mistakes_are_named(photos, counter, overrides, message):
    with pytest.raises(SynthplantsError, match=message):
        compare(lambda real, synthetic: counter, photos, [*TOY, *overrides], group=PLANT)


def test_the_example_trains_its_network_on_both_datasets(photos, tmp_path, monkeypatch, capsys):
    words = [
        str(photos),
        str(tmp_path / "out"),
        *TOY,
        "--group",
        PLANT,
        *["--sizes", "2", "--seeds", "1", "--steps", "1"],
    ]
    monkeypatch.setattr("sys.argv", ["own_counter.py", *words])
    runpy.run_path(str(Path(__file__).parents[2] / "examples/own_counter.py"))
    assert re.findall(r"(\d+) photographs: \d", capsys.readouterr().out) == ["2", "8"]
