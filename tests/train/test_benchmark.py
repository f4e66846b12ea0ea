"""`synthplants benchmark`, at toy size."""

import json
import re
import shutil
from pathlib import Path

import numpy as np
import pytest
from markdown_it import MarkdownIt
from PIL import Image

from synthplants import __version__
from synthplants.cli import main
from synthplants.datasets.photos import LabelledPhoto
from synthplants.train.benchmark.report import markdown
from synthplants.train.benchmark.splits import held_out, plants_of
from synthplants.train.benchmark.summary import estimate, summarise
from synthplants.train.fitting import Training

FORMAT_1 = Path(__file__).with_name("benchmark_format1.json")  # stored by version 0.2.1: never make it again
TOY = "size=32 scene=black model.size=32 model.width=8 steps=1 batch_size=2 synthetic_test=1 workers=0 threads=1"


@pytest.fixture
def folders(tmp_path):
    for folder, rows in (("real", {"p1_d1": 2, "p1_d2": 3, "p2_d1": 6, "p2_d2": 9}), ("other", {"q": 5})):
        (tmp_path / folder).mkdir()
        for name, count in rows.items():
            Image.new("RGB", (40, 30), (0, 20 * count, 0)).save(tmp_path / folder / f"{name}.png")
        (tmp_path / folder / "counts.csv").write_text("".join(f"{name},{count}\n" for name, count in rows.items()))
    return tmp_path


def benchmark(folders, *overrides):
    return main(["benchmark", *TOY.split(), f"real={folders / 'real'}", f"out={folders / 'out'}", *overrides])


def test_three_counters_meet_three_sets_and_the_run_resumes(folders, monkeypatch, capsys):
    trainings, train = [], Training.run

    def watched(self, **options):
        batches = self.batches
        trainings.append((batches.seed, batches.photo_rows, sorted(photo.count for photo in batches.photos)))
        return train(self, **options)

    monkeypatch.setattr(Training, "run", watched)
    options = [r"group=p(\d+)_", f"shifted={folders / 'other'}"]
    assert benchmark(folders, *options, "seeds=1") == benchmark(folders, *options, "seeds=2") == 0
    results = json.loads((folders / "out/results.json").read_text())
    tested = [run["tests"]["held_out"]["true"] for run in results["runs"]]
    assert sorted(tested) == [[2, 3], [6, 9]]
    # Each seed ran once, and no counter saw the plant that it was tested on.
    assert trainings == [arm for s in (0, 1) for arm in ((s, 2, tested[1 - s]), (s, 0, []), (s, 1, tested[1 - s]))]
    assert list(results["summary"]) == ["held_out", "shifted", "synthetic"]
    rows = results["summary"]["held_out"]
    assert sorted(rows["training_median"]["abs_dic"]["seeds"]) == [3.5, 5.5]
    errors = [
        np.abs(np.subtract(r["tests"]["held_out"]["predicted"]["mixed"], t))
        for r, t in zip(results["runs"], tested, strict=True)
    ]
    assert rows["mixed"]["abs_dic"]["mean"] == pytest.approx(np.mean(errors))
    assert "| Median of the training photographs | 4.50 [0.00, 17.21] |" in (folders / "out/results.md").read_text()
    assert all(np.ptp(Image.open(folders / f"out/{test}.png")) for test in results["summary"])
    assert "warning" not in capsys.readouterr().err
    assert benchmark(folders, *options, "steps=2") == 2 and "differs in steps" in capsys.readouterr().err
    Image.new("RGB", (40, 30), "red").save(folders / "real/p1_d1.png")
    assert benchmark(folders, *options) == 2 and "the photographs' pixels" in capsys.readouterr().err


def test_a_curve_and_a_further_config_without_a_group(folders, monkeypatch, capsys):
    trainings = []

    def untrained(self, **options):
        trainings.append((len(self.batches.photos), self.samples.pipeline.config["plant"]["leaf_count"]))
        return self.model

    monkeypatch.setattr(Training, "run", untrained)
    further = '+synthetic.young=["plant.leaf_count=2"]'
    assert benchmark(folders, "seeds=1", "plant.leaf_count=5", "real_sizes=[2]", further) == 0
    assert trainings == [(3, 5), (0, 5), (3, 5), (0, 2), (3, 2), (2, 5), (2, 5)]
    page = (folders / "out/results.md").read_text()
    assert "on both sides" in capsys.readouterr().err and "on both sides" in page
    assert "| Trained on real + synthetic (young) |" in page
    pictures = re.findall(r"\]\((.*)\)", page)
    assert pictures == ["curve.png", "held_out.png", "synthetic.png", "synthetic_young.png"]
    assert all(np.ptp(Image.open(folders / "out" / name)) for name in pictures)


def test_results_of_format_1_resume(folders, monkeypatch, capsys):
    monkeypatch.chdir(folders)
    monkeypatch.setattr("synthplants.train.resuming.__version__", "later")  # so the generator's ranges may differ
    Path("out").mkdir()
    shutil.copy(FORMAT_1, "out/results.json")
    assert benchmark(Path(), r"group=p(\d+)_", "real_sizes=[1]") == 2
    assert "differs in real_sizes" in capsys.readouterr().err
    assert benchmark(Path(), r"group=p(\d+)_", "seeds=2") == 0
    stored, resumed = json.loads(FORMAT_1.read_text()), json.loads(Path("out/results.json").read_text())
    assert resumed["runs"][:1] == stored["runs"] and summarise(stored["runs"]) == stored["summary"]
    assert sorted(run["tests"]["held_out"]["true"] for run in resumed["runs"]) == [[2, 3], [6, 9]]
    assert f"synthplants 0.2.1, seed 0; synthplants {__version__}, seed 1." in Path("out/results.md").read_text()


@pytest.mark.parametrize("text", ["a`b", "`a``", " a ", "a\n# b", r"_(\d*)_|*<b>&amp;[c](d)", "caf\udce9"])
def test_the_page_shows_any_path_or_pattern_as_it_is(text):
    results = json.loads(FORMAT_1.read_text()) | {"fit": None, "curve": {}, "synthetic_configs": {}}
    results["config"]["real"], results["warnings"] = text, [f"group={text}."]
    blocks = [token.children for token in MarkdownIt().parse(markdown(results).encode().decode()) if token.children]
    shown = text.replace("\n", r"\n").replace("\udce9", r"\udce9")
    assert (blocks[1][0].type, blocks[1][0].content) == ("code_inline", shown)
    assert blocks[3][-1].content == f" group={shown}."


@pytest.mark.parametrize(
    ("override", "message"),
    [
        ("real=null", "real=FOLDER"),
        ("group=plant", "does not match p1_d1.png"),
        ("group=p", "only one plant"),
        ("shifted={}/real", "in real too"),
        ("out={}/other", "holds other files"),
        ("test_share=1", "test_share"),
        ("real_sizes=[2,4]", "4 is more than the 3 photographs"),
        ("real_sizes=[0]", "real_sizes"),
        ('+synthetic.long=["steps=9"]', "synthetic.long: steps is the same for all"),
    ],
)
def test_bad_settings_write_nothing(folders, capsys, override, message):
    before = sorted(folders.rglob("*"))
    assert benchmark(folders, override.format(folders)) == 2
    assert message in capsys.readouterr().err and sorted(folders.rglob("*")) == before


def test_a_column_names_the_plant_and_seeds_take_turns():
    photos = [LabelledPhoto(Path(), str(k), 1, columns={"Plant": f"p{k % 10}"}) for k in range(30)]
    tests = np.array([held_out(plants_of(photos, "plant"), 0.2, 0, repeat) for repeat in range(5)])
    assert (tests.sum(0) == 1).all() and (tests.sum(1) == 6).all()
    assert (tests[:, :10] == tests[:, 10:20]).all()


@pytest.mark.parametrize(("seeds", "student"), [(2, 12.706), (3, 4.303), (5, 2.776), (31, 2.042)])
def test_intervals_match_the_t_table(seeds, student):
    values = np.arange(seeds, dtype=float)
    low, high = estimate(values.tolist())["ci95"]
    assert (high - low) / 2 / (values.std(ddof=1) / seeds**0.5) == pytest.approx(student, abs=1e-3)


def test_intervals_stay_within_what_a_score_can_be():
    tests = [{"true": [1, 9], "predicted": {"real": counts}} for counts in ([1, 9], [1, 7], [0, 0])]
    row = summarise([{"training_median": 1, "tests": {"held_out": test}} for test in tests])["held_out"]["real"]
    assert row["agreement"]["ci95"] == [0, 100] and row["r2"]["ci95"][1] == 1
    assert row["abs_dic"]["ci95"][0] == row["mse"]["ci95"][0] == 0 and row["dic"]["ci95"][1] > 0
