"""`synthplants count` and `evaluate`, with a network whose answer is known."""

import csv
import io
import json
import shutil

import numpy as np
import pytest
import torch
from PIL import Image

from synthplants import Pipeline, SynthplantsError
from synthplants.datasets.photos import labelled_photos, read_leaf_mask
from synthplants.datasets.photos.text import csv_line, from_text_cell
from synthplants.inference.model import Model, new_network, save_model
from synthplants.inference.models.ubbens import Ubbens
from synthplants.inference.results import Counted
from synthplants.inference.results.overlay import draw_overlay


@pytest.fixture(scope="module")
def weights(tmp_path_factory):
    """They count 4 in any photograph."""
    network = new_network(Ubbens(), 0)
    torch.nn.init.zeros_(network.output.weight)
    torch.nn.init.constant_(network.output.bias, 4)
    path = tmp_path_factory.mktemp("weights") / "four.safetensors"
    save_model(Model(Ubbens(), network, "leaf"), path, {})
    return path


@pytest.fixture
def photos(tmp_path):
    folder = tmp_path / "photos"
    (folder / "day2").mkdir(parents=True)
    for name, count in (("=1+1.png", 3), ("a, b.JPG", 4), ("day2/c.tif", 8)):
        Image.new("RGB", (40, 30), "green").save(folder / name)
        mask = np.zeros((30, 40), np.uint8)
        mask[5:25, 4 : 4 + 4 * count] = np.repeat(np.arange(1, count + 1), 4)
        Image.fromarray(mask).save(folder / f"{name[:-4]}_label.png")
    return folder


def test_count_prints_a_table_that_evaluate_reads_back(run, photos, weights):
    status, table, _ = run("count", photos, "--weights", weights, "--overlay", photos / "seen")
    rows = [["file", "leaf_count"], ["'=1+1.png", "4"], ["a, b.JPG", "4"], ["day2/c.tif", "4"]]
    assert (status, list(csv.reader(table.splitlines()))) == (0, rows)
    assert (photos / "seen/day2/c_overlay.jpg").is_file()
    assert run("count", photos, "--weights", weights)[1] == table  # overlays are not photographs
    (photos / "mine.csv").write_text(table)
    scores = json.loads(run("evaluate", photos, "--predictions", photos / "mine.csv", "--json")[1])
    assert (scores["n"], scores["dic"], scores["abs_dic"]) == (3, -1, pytest.approx(5 / 3))
    (photos / "mine.csv").unlink()
    assert json.loads(run("evaluate", photos, "--weights", weights, "--json")[1]) == scores


def test_awkward_names_are_safe_in_a_spreadsheet_and_read_back_one_to_one(run, tmp_path, weights):
    stems = ["=1+1", "'=1+1", "''=1+1", "'a", "a", " a", "a;=1+1;b", "a\t=1", "b\r", "b\n", "b\r\n", "\rb", 'say "b"']
    names = sorted(f"{stem}.png" for stem in [*stems, "@c", " -c", "\uff1dc", "d\u200e"])
    for name in names:
        Image.new("RGB", (40, 30), "green").save(tmp_path / name)
    table = run("count", tmp_path, "--weights", weights)[1]
    for separator in ",;\t":
        rows = list(csv.reader(io.StringIO(table, newline=""), delimiter=separator))
        assert len(rows) == len(names) + 1
        assert not any(cell.lstrip().startswith(tuple("=+-@\uff1d")) for row in rows for cell in row)
    cells = [row[0] for row in csv.reader(io.StringIO(table, newline=""))][1:]
    assert sorted(map(from_text_cell, cells)) == names and "'a.png" in cells

    lines = [csv_line([cell, names.index(from_text_cell(cell))]) for cell in cells]
    (tmp_path / "counts.csv").write_bytes("".join(["file,count\n", *lines]).encode())
    assert {photo.path.name: photo.count for photo in labelled_photos(tmp_path)} == {n: k for k, n in enumerate(names)}


def test_a_shell_pattern_leaves_out_the_label_files(run, photos, weights):
    (photos / "day2/counts.csv").write_text("c,8")
    status, table, _ = run("count", *sorted(photos.glob("day2/*")), "--weights", weights)
    assert (status, table) == (0, f"file,leaf_count\n{photos}/day2/c.tif,4\n")


def test_an_unreadable_file_is_named_and_the_rest_counted(run, photos, weights):
    (photos / "a, b.JPG").write_text("not a picture")
    status, table, errors = run("count", photos, photos / "gone.png", "--weights", weights)
    assert (status, len(table.splitlines())) == (1, 3) and "a, b.JPG" in errors and "gone.png" in errors
    status, printed, errors = run("evaluate", photos, "--weights", weights, "--json")
    assert (status, json.loads(printed)["n"], json.loads(printed)["unreadable"]) == (1, 2, ["a, b.JPG"])


def test_bad_arguments_print_no_table(run, photos, weights, tmp_path):
    for words, message in (
        ([tmp_path / "none"], "does not exist"),
        ([photos, "--weights", photos / "day2/c.tif"], "not a weights file"),
        ([photos, "--weights", weights, "--overlay", photos / "day2/c.tif"], "--overlay"),
    ):
        status, table, errors = run("count", *words)
        assert (status, table) == (2, "") and message in errors


def test_predictions_are_rounded_and_must_be_complete(run, photos, tmp_path):
    table = tmp_path / "theirs.csv"
    table.write_text("image;true;predicted\n=1+1;0;2,6\na, b;0;4.4\nc;0;7.5\n")
    assert json.loads(run("evaluate", photos, "--predictions", table, "--json")[1])["agreement"] == 100
    table.write_text("c,8\n")
    status, _, errors = run("evaluate", photos, "--predictions", table)
    assert status == 2 and "no prediction for a, b.JPG" in errors


def test_predicted_masks(run, photos, tmp_path, caplog):
    masks = tmp_path / "masks"
    masks.mkdir()
    shutil.copy(photos / "day2/c_label.png", masks / "c.png")  # right
    Image.fromarray(read_leaf_mask(photos / "a, b_label.png") > 0).save(masks / "a, b_label.png")  # 4 leaves as 1
    scores = json.loads(run("evaluate", photos, "--predictions", masks, "--json")[1])
    assert scores["symmetric_best_dice"] == pytest.approx((1 + 2 / 5 + 0) / 3)
    assert (scores["foreground_dice"], scores["dic"]) == (pytest.approx(2 / 3), -2)
    assert "=1+1.png" in caplog.text


def test_a_rendered_dataset_and_its_cvppp_export_are_labelled_photographs(run, weights, tmp_path):
    out = tmp_path / "set"
    assert run("render", "n=3", "size=48", "workers=1", f"out={out}")[0] == 0
    assert run("export", out, "--to", "cvppp", "--out", tmp_path / "cvppp")[0] == 0
    visible = [Pipeline(["size=48"]).sample(k).visible_leaf_count for k in range(3)]
    for folder in (out, tmp_path / "cvppp"):
        assert [(p.count, read_leaf_mask(p.mask_path).max()) for p in labelled_photos(folder)] == [
            (n, n) for n in visible
        ]
        assert len(run("count", folder, "--weights", weights)[1].splitlines()) == 4
    lines = out / "labels.jsonl"
    lines.write_text(lines.read_text().replace("images/000001.png", "../cvppp/plant000001_rgb.png"))
    with pytest.raises(SynthplantsError, match="leads out"):
        labelled_photos(out)


def test_the_overlay_marks_the_points_where_they_are():
    counted = Counted(1, (20, 20, 80, 40), np.array([[90.0, 50.0]]))
    drawn = np.asarray(draw_overlay(np.zeros((64, 128, 3), np.uint8), counted.as_marks(), "leaf")).astype(int)
    rows, columns = np.nonzero(drawn[..., 0] - drawn[..., 1] > 100)
    assert drawn.shape == (256, 512, 3) and (columns.mean(), rows.mean()) == pytest.approx((360, 200), abs=1)
