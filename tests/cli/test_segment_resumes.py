"""`synthplants segment` after a kill. The model is a real one whose search is replaced by a quick, known answer."""

import json
from dataclasses import replace

import numpy as np
import pytest
import torch
from PIL import Image, PngImagePlugin

from synthplants.cli import segment
from synthplants.datasets.photos.text import as_text_cell, csv_line
from synthplants.inference import FoundOrgan, FoundPlant, Model, Segmentation, load_model, outputs

WIDTHS = {"a.png": 5, "b.png": 6, "day2/c.png": 7}


@pytest.fixture(scope="module")
def model():
    return load_model()


@pytest.fixture
def job(run, model, tmp_path, monkeypatch):
    """Runs the command, and gives the widths of the photographs that it segmented."""
    (tmp_path / "photos/day2").mkdir(parents=True)
    for name, width in WIDTHS.items():
        Image.new("RGB", (width, 4), "green").save(tmp_path / "photos" / name)

    def job(*words, out="out", stop_at=None, model=model):
        seen = []

        def find_one_leaf(self, image, **_):
            width = image.shape[1]
            if width == stop_at:
                raise KeyboardInterrupt
            seen.append(width)
            box = (0, 0, width, 4)
            leaf = FoundOrgan(1, 1, "leaf", np.float32(1 / width), box, np.int64(4 * width), (1.5, 2.5))
            return Segmentation(np.ones((4, width), np.uint16), (FoundPlant(1, 1, 1, box, 1),), (leaf,))

        monkeypatch.setattr(Model, "segment", find_one_leaf)
        monkeypatch.setattr(segment, "chosen_model", lambda _: model)
        job.status, _, job.said = run("segment", tmp_path / "photos", "--out", tmp_path / out, *words)
        return sorted(seen)

    return job


def files_in(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def test_an_interrupted_run_goes_on_to_the_same_bytes_and_leaves_no_partial_file(job, tmp_path):
    job("--overlay", tmp_path / "whole", out="whole")
    job(stop_at=7)
    (tmp_path / "out/day2").mkdir()
    for draft in (".organs.0123456789ab.partial.csv", "day2/.c_label.0123456789ab.partial.png"):
        (tmp_path / "out" / draft).write_text("cut")
    assert job("--overlay", tmp_path / "out") == [7] and job.status == 0
    assert files_in(tmp_path / "out") == files_in(tmp_path / "whole")


def test_an_older_table_never_stands_beside_new_masks(job, tmp_path):
    job()
    job("--min-score", 0.1, stop_at=5)
    assert (tmp_path / "out/organs.csv").exists()
    job("--min-score", 0.1, stop_at=6)
    assert not (tmp_path / "out/organs.csv").exists()


def test_a_mask_is_kept_only_for_the_same_photograph_model_and_options(job, model, tmp_path):
    everything = job()
    assert job("--px-per-mm", 2) == [] and ",5,\n" in (tmp_path / "out/organs.csv").read_text()
    Image.new("RGB", (6, 4), "olive").save(tmp_path / "photos/b.png")
    assert job() == [6]

    retrained = load_model()
    with torch.no_grad():
        next(retrained.network.parameters()).add_(0.01)
    resized = replace(model, architecture=replace(model.architecture, photo_scale=0.123))
    for words, other in (
        ([], retrained),
        ([], resized),
        (["--each-plant"], model),
        (["--grid", "1x2"], model),
        (["--min-score", 0.5], model),
    ):
        assert job(*words, model=other) == everything
        assert job() == everything


@pytest.mark.parametrize("length", [0, 5, 40, 100, -30, -12])
def test_a_mask_that_a_power_cut_damaged_is_made_again(job, tmp_path, length):
    job()
    whole, mask = files_in(tmp_path / "out"), tmp_path / "out/b_label.png"
    mask.write_bytes(mask.read_bytes()[:length])
    assert job() == [6] and files_in(tmp_path / "out") == whole


def paint_over(mask, keys):
    """As an editor that keeps this much of the metadata."""
    notes = PngImagePlugin.PngInfo()
    with Image.open(mask) as picture:
        for key in keys:
            notes.add_text(key, picture.info[key])
    Image.fromarray(np.zeros((4, 6), np.uint16)).save(mask, pnginfo=notes)


def test_a_mask_of_an_older_version_is_made_again(job, tmp_path):
    job()
    paint_over(tmp_path / "out/b_label.png", ["Software"])
    assert job() == [6]


@pytest.mark.parametrize("words", [[], ["--min-score", 0.5]])
def test_a_mask_or_a_table_that_the_user_has_edited_is_never_replaced(job, tmp_path, words):
    job()
    job(out="other")
    paint_over(tmp_path / "out/b_label.png", ["Software", "synthplants result"])
    table = tmp_path / "other/organs.csv"
    table.write_text(table.read_text().replace("code", "code,genotype"))
    for out, name in (("out", "b_label.png"), ("other", "organs.csv")):
        before = files_in(tmp_path / out)
        assert job(*words, out=out) == [] and name in job.said and files_in(tmp_path / out) == before


def test_other_files_stay_and_masks_without_rows_are_named(job, tmp_path):
    job()
    (tmp_path / "photos/b.png").write_text("not a picture")
    (tmp_path / "out/download.partial").touch()
    assert job() == [] and job.status == 1 and "b_label.png" in job.said
    assert (tmp_path / "out/download.partial").exists() and "b.png" not in (tmp_path / "out/organs.csv").read_text()


def test_awkward_names_are_matched_to_their_own_masks_and_rows(job, run, tmp_path):
    for stem in ("a\r", " a", "a ", "=1", "'=1", "a;=1"):
        Image.new("RGB", (8, 4)).save(tmp_path / f"photos/{stem}.png")
    job()
    names = [photo.relative_to(tmp_path / "photos").as_posix() for photo in (tmp_path / "photos").rglob("*.png")]
    (tmp_path / "photos/counts.csv").write_bytes("".join(csv_line([as_text_cell(n), 1]) for n in names).encode())
    status, printed, said = run("evaluate", tmp_path / "photos", "--predictions", tmp_path / "out", "--json")
    assert status == 0, said
    assert (json.loads(printed)["n"], json.loads(printed)["agreement"]) == (9, 100)


def test_two_runs_do_not_share_a_folder(job, tmp_path):
    pytest.importorskip("fcntl")
    (tmp_path / "out").mkdir()
    with outputs.sole_writer(tmp_path / "out"):
        assert job() == [] and "Another run" in job.said
    assert job() == [5, 6, 7]
