"""Runs the examples, and the commands and snippets of the README and the docs."""

import os
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from PIL import Image

from synthplants import Pipeline
from synthplants.cli import main
from synthplants.train.adapting import run
from synthplants.train.adapting.config_file import write_config

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
RECIPES = {"train_wheat": "wheat", "train_apple": "apple", "train_soybean": "soybean_field"}
SLOW_OR_NOT_ALONE = re.compile(r"executor=dask|shard=|--config-dir")


def python(*arguments, **environment):
    done = subprocess.run([sys.executable, *arguments], env=os.environ | environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def at_toy_size(words):
    """A `train` or `benchmark` command that takes seconds, with rendered images for the photographs that it names."""
    given = dict(word.split("=", 1) for word in words if "=" in word)
    plant = given.get("plant", RECIPES.get(words[2] if words[1] in ("--config-name", "-cn") else None))
    species = [f"plant={plant}"] if plant else []
    for seed, key in enumerate(("real", "shifted")):
        if key in given and not Path(given[key]).exists():
            assert main(["render", *species, "n=2", "size=64", "workers=1", f"seed={seed}", f"out={given[key]}"]) == 0
    toy = ["steps=1", "batch_size=2", "size=64", "views=1", "reuse=1", "workers=0", "threads=1"]
    if words[0] == "train":
        return [*words, *toy, "validation=1"]
    curve = ["real_sizes=[1]"] if "real_sizes" in given else []
    return [*words, *toy, *curve, "seeds=1", "synthetic_test=1", "group=null"]


def run_command(words, as_written):
    if words[0] in ("train", "benchmark"):
        words = at_toy_size(words)
    elif words[0] == "adapt":
        words = [*words, "--steps", "1"]
    elif words[0] == "count" and words[1].startswith("data/"):
        words = ["count", *map(str, sorted(Path(words[1]).iterdir())[:3]), *words[2:]]
    elif words[0] == "preview":
        words = [*words, "size=64", "n=2"]
    elif words[0] == "probe":
        words = [*words, "-n", "2", "size=64"]
    elif "--from" in words:
        words = [*words, "workers=1"]
    elif words[0] == "complement":
        return  # the species' own tests run it
    elif words[0] in ("render", "grow") and "--cfg" not in words and not as_written:
        if SLOW_OR_NOT_ALONE.search(" ".join(words)) and not Path("my_conf").exists():
            if "--config-dir" in words:
                return  # the species' own tests run these, with their files
            words = [*words, "--cfg", "job"]  # still fails on an unknown key or option
        else:
            words = [*words, "size=64", *(["n=4", "workers=1"] if words[0] == "render" else ["frames=2"])]
    assert main(words) == 0, words


def make_photos(count):
    """Labelled pictures in photos/, and some of their masks again in five/."""
    assert main(["render", f"n={count}", "size=96", "workers=1", "out=made"]) == 0
    assert main(["export", "made", "--to", "cvppp", "--out", "photos"]) == 0
    Path("five").mkdir()
    for mask in sorted(Path("photos").glob("*_label.png"))[:5]:
        shutil.copy(mask, "five")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_a_pages_commands_and_snippets_run_and_its_links_resolve(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    text = page.read_text()
    if "photos/" in text:
        make_photos(10 if "synthplants adapt" in text else 3)
    # Fitting a config takes long, and tests/train/test_adapt.py tries it.
    monkeypatch.setattr(run, "fit_config", lambda out, *_: write_config(out, {"plant": "rosette"}, {"size": 64}, 10))
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "yaml" and page.stem == "add_your_crop":
            assert block == (ROOT / "examples/conf/plant/cotton.yaml").read_text()
            shutil.copytree(ROOT / "examples/conf", "my_conf")
        if language == "python":
            python("-c", block, HF_HUB_OFFLINE="1", HF_HOME=str(tmp_path / "cache"))
        for line in re.findall(r"^(?:\S*/)?synthplants ([^>\n]*)", block, re.MULTILINE) if language == "sh" else ():
            line = line.replace("$SLURM_ARRAY_TASK_ID", "1")  # as the shell of an array job would
            run_command(shlex.split(line, comments=True), as_written=page.stem == "README")
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists()
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [title.lower().replace(" ", "-") for title in titles]


def test_the_declared_public_surface_is_what_the_modules_export():
    section = (ROOT / "docs/architecture.md").read_text().partition("## Public surface")[2]
    rows = re.findall(r"^\| `(synthplants[\w.]*)` \| (.*) \|$", section, re.MULTILINE)
    assert len(rows) > 10
    for name, listed in rows:
        module = import_module(name)
        assert set(re.findall(r"`(\w+)`", listed)) == {item for item in module.__all__ if hasattr(module, item)}


def test_the_training_loop_beats_the_median(tmp_path, capsys):
    assert main(["render", "task=leaf_count", "seed=1", "n=40", "size=64", "workers=0", f"out={tmp_path}/set"]) == 0
    example = runpy.run_path(str(ROOT / "examples/training_loop.py"))["main"]
    example.__globals__.update(SIZE=64, BATCH_SIZE=16)
    try:
        example.__globals__["Counter"]()
    except OSError as error:
        pytest.skip(f"The pretrained network cannot be downloaded: {error}")
    example(f"{tmp_path}/set", 60)
    error, median = re.findall(r"\d+\.\d+", capsys.readouterr().out.splitlines()[-1])
    assert float(error) < 0.8 * float(median)


def test_the_detection_loader_gives_leaves():
    leaves = re.findall(r"'leaf': (\d+)", python(ROOT / "examples/detection_loader.py"))
    assert len(leaves) == 4 and min(map(int, leaves)) > 5


def test_the_curriculum_raises_the_share_of_hard_samples(capsys):
    runpy.run_path(str(ROOT / "examples/curriculum.py"))["main"](1)
    assert re.findall(r"(\d+) of 8 hard", capsys.readouterr().out) == ["1", "4", "7"]


def test_the_tray_example_gives_a_row_for_each_plant(tmp_path):
    tray = "scene=tray plant=arabidopsis plant.leaf_count=10 scene.rows=2 scene.columns=3 scene.spacing=1.3"
    whole = "scene.neighbours=0 scene.empty=0 scene.runts=0 scene.ground=soil size=900x600"
    Image.fromarray(Pipeline(f"{tray} {whole}".split()).sample(0).image).save(tmp_path / "tray.jpg")
    rows = python(ROOT / "examples/tray_to_table.py", tmp_path / "tray.jpg", "4").splitlines()[1:]
    assert [row[:3] for row in rows] == ["1,1", "1,2", "1,3", "2,1", "2,2", "2,3"]


def test_the_fine_tuning_example_scores_before_and_after(tmp_path):
    for seed, name in enumerate(("learn", "test")):
        assert main(["render", "n=2", "size=96", "workers=1", f"seed={seed}", f"out={tmp_path / name}"]) == 0
    command = ["bash", ROOT / "examples/fine_tune.sh", "learn", "test", "tuned", "steps=2", "batch_size=2", "workers=0"]
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    done = subprocess.run(command, cwd=tmp_path, env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert done.returncode == 0 and done.stdout.count("Symmetric best Dice") == 2, done.stderr


def test_the_detector_example_learns_from_an_export(tmp_path):
    data, coco = str(tmp_path / "data"), str(tmp_path / "coco")
    plants = ["plant=rosette_ubbens", "plant.leaf_count=3", "scene=black", "camera=clean", "size=48"]
    assert main(["render", *plants, "n=200", "workers=1", f"out={data}"]) == 0
    assert main(["export", data, "--to", "coco", "--min-area", "10", "--out", coco]) == 0
    assert float(python(ROOT / "examples/detector_from_export.py", coco, "250").split()[-1]) > 0.4


def test_the_segmenter_example_learns_plants_from_soil(capsys):
    runpy.run_path(str(ROOT / "examples/crop_weed_segmenter.py"))["main"](25, "sugar_beet")
    soil, crop, weed = map(float, re.findall(r"\d\.\d+", capsys.readouterr().out))
    assert soil > 0.8 and crop + weed > 0.2


def test_the_boxes_example_writes_crop_and_weed_for_yolo(tmp_path):
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    command = ["bash", ROOT / "examples/crop_weed_boxes.sh", tmp_path, "n=3", "size=160", "workers=1"]
    done = subprocess.run(command, env=os.environ | {"PATH": path}, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    rows = [line.split() for file in tmp_path.glob("yolo/labels/*/*.txt") for line in file.read_text().splitlines()]
    assert {row[0] for row in rows} == {"0", "1"} and {len(row) for row in rows} == {5}


def test_the_point_cloud_lies_on_the_mesh(tmp_path, capsys):
    runpy.run_path(str(ROOT / "examples/point_cloud.py"))["main"](str(tmp_path / "cloud.ply"))
    words = capsys.readouterr().out.split()
    assert int(words[0]) > 1000 and float(words[-1]) < 0.1 and (tmp_path / "cloud.ply").exists()


def test_the_lesion_example_writes_masks_that_agree_with_its_table(tmp_path):
    runpy.run_path(str(ROOT / "examples/lesion_masks.py"))["main"](tmp_path / "out", 3)
    shares = [float(line.split(",")[1]) for line in (tmp_path / "out/severities.csv").read_text().splitlines()[1:]]
    counts = [Image.open(file).histogram() for file in sorted(tmp_path.glob("out/*_health.png"))]
    assert max(shares) > 0 and shares == pytest.approx([own[2] / sum(own[1:]) for own in counts], abs=1e-4)


def test_the_hydra_example_takes_our_groups(tmp_path):
    words = ["plant@synth.plant=wheat", "count=2", f"hydra.run.dir={tmp_path}"]
    assert python(ROOT / "examples/own_hydra_program.py", *words).count("size=128x128") == 2


def test_one_command_makes_the_pictures_and_they_are_small(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "docs")
    made = set(runpy.run_path(str(ROOT / "docs/make_pictures.py"))["PICTURES"])
    stored = list((ROOT / "docs/pictures").iterdir())
    assert {file.stem for file in stored} == made and sum(file.stat().st_size for file in stored) < 4e6
    python(ROOT / "docs/make_pictures.py", tmp_path, "rosette", "layers")
    assert Image.open(tmp_path / "layers.jpg").size == Image.open(ROOT / "docs/pictures/layers.jpg").size


def test_a_species_from_outside_the_package(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")
    monkeypatch.chdir(tmp_path)
    grass = ["--config-dir", str(ROOT / "examples/conf"), "plant=grass", "plant.leaf_count=6", "size=128"]
    assert main(["render", *grass, "n=2", "workers=1", "out=set"]) == 0
    assert main(["export", "set", "--to", "cvppp", "--out", "cvppp"]) == 0
    assert Path("cvppp/Leaf_counts.csv").read_text().count(",6\n") == 2
    assert main(["grow", *grass, "out=grass.glb"]) == 0
    assert len((ROOT / "examples/grass.py").read_text().splitlines()) < 60
