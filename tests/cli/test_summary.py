"""`synthplants summary`, against what the stored masks show."""

import json
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from synthplants.cli import main
from synthplants.datasets.summary.histograms import Measures, histograms


@pytest.fixture(scope="module")
def dataset(tmp_path_factory):
    out = tmp_path_factory.mktemp("summary") / "set"
    settings = "n=9 views=2 size=48x32 scene=black layers=[amodal] min_area=8 splits.val=0.4 splits.test=0 workers=1"
    mix = '+mix.lone={overrides:["scene=black","min_area=8"],share:0.4}'
    assert main(["render", *settings.split(), mix, f"out={out}"]) == 0
    return out


@pytest.fixture
def photos(tmp_path):
    """With 2 and 3 leaves, whose boxes are 10, 20 and 30 px long in an image of 200 px."""
    (tmp_path / "photos").mkdir()
    for count in (2, 3):
        mask = np.zeros((100, 200), np.uint8)
        for leaf in range(1, count + 1):
            mask[10 * leaf : 10 * leaf + 5, : 10 * leaf] = leaf
        Image.new("RGB", (200, 100)).save(tmp_path / f"photos/{count}.png")
        Image.fromarray(mask).save(tmp_path / f"photos/{count}_label.png")
    return tmp_path / "photos"


def test_the_numbers_are_those_of_the_masks(run, dataset, photos):
    summary = json.loads(run("summary", dataset, "--against", photos, "--json")[1])
    lines = [json.loads(line) for line in (dataset / "labels.jsonl").read_text().splitlines()]
    assert summary["plants"] == len({line["plant_index"] for line in lines}) < summary["samples"] == 9
    for key, names in {"split": ("train", "val", "test"), "source": ("main", "lone")}.items():
        plants = {name: [line["plant_index"] for line in lines if line[key] == name] for name in names}
        assert summary[f"{key}s"] == {name: {"samples": len(v), "plants": len(set(v))} for name, v in plants.items()}
    counts, sides, hidden_areas = [], [], []
    for line in lines:
        mask, runs = np.array(Image.open(dataset / line["instances"])), np.load(dataset / line["amodal"])
        leaves = [np.argwhere(mask == k) for k in np.unique(mask) if k and (mask == k).sum() >= 8]
        counts.append(len(leaves))
        sides += [np.ptp(leaf, axis=0).max() + 1 for leaf in leaves]
        hidden_areas += [100 - 100 * (mask == k).sum() / runs[runs[:, 0] == k, 3].sum() for k in np.unique(runs[:, 0])]
    expected = {
        "count": counts,
        "size_px": sides,
        "size_percent": np.divide(sides, 0.48),
        "hidden_organs_percent": 100 - 100 * np.divide(counts, [line["leaf_count"] for line in lines]),
        "hidden_area_percent": hidden_areas,
    }
    for name, values in expected.items():
        found = summary["kinds"]["leaf"][name]
        assert found["n"] == sum(found["frequencies"]) == len(values)
        statistics = [found[key] for key in ("min", "median", "mean", "max")]
        assert statistics == pytest.approx([f(values) for f in (np.min, np.median, np.mean, np.max)], abs=0.051)
    real = summary["against"]["kinds"]["leaf"]
    assert [real[name]["median"] for name in ("count", "size_px", "size_percent")] == [2.5, 20, 10]
    assert real["count"]["edges"] == summary["kinds"]["leaf"]["count"]["edges"]


@pytest.mark.parametrize("values", [[0], [7, 7], [1, 2, 3], [1, 24], [0, 24], [3, 900, 65_535]])
def test_every_value_falls_in_its_bin(values):
    measures = Measures()
    measures.add("count", values)
    measures.add_sizes(values, (333, 100))
    described = histograms([measures])[0]
    edges = described["count"]["edges"]
    in_bins = [sum(low <= value < high for value in values) for low, high in zip(edges, edges[1:], strict=False)]
    assert described["count"]["frequencies"] == in_bins and len(in_bins) <= 24
    assert [sum(described[name]["frequencies"]) for name in ("count", "size_px", "size_percent")] == [len(values)] * 3


def test_it_draws_without_the_torch_extra_and_prints_to_an_ascii_terminal(dataset, photos, tmp_path):
    program = (
        "import sys; sys.modules.update(torch=None, matplotlib=None); sys.stdout.reconfigure(encoding='ascii'); "
        "from synthplants.cli import main; sys.exit(main())"
    )
    words = ["summary", dataset, "--against", photos, "--out", tmp_path / "new/summary.png"]
    done = subprocess.run([sys.executable, "-c", program, *words], capture_output=True, text=True)
    assert done.returncode == 0 and "Sources: " in done.stdout and "@" in done.stdout, done.stderr
    red, _, blue = np.array(Image.open(tmp_path / "new/summary.png"), int).T
    assert (red - blue > 80).sum() > 3000 and (blue - red > 50).sum() > 3000  # the bars of both sides


def test_mistakes_are_named(run, dataset, photos):
    (photos / "counts.csv").write_text("file,nodule_count\n2.png,2\n3.png,3")
    for words, message in (
        ([photos], "not a synthplants dataset"),
        ([dataset, "--target", "fruit"], "--target fruit"),
        ([dataset, "--against", photos], "labelled for nodule, and the dataset has leaf"),
        ([dataset, "--out", dataset / "preview.png"], "would replace"),
        ([dataset, "--out", photos / "summary.txt"], "not a picture's name"),
    ):
        status, printed, errors = run("summary", *words)
        assert (status, printed) == (2, "") and message in errors
