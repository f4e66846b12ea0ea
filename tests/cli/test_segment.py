"""`synthplants segment` and `--each-plant`, with the shipped models on synthetic images."""

import csv
import json

import numpy as np
import pytest
from PIL import Image

from synthplants import Pipeline
from synthplants.inference.metrics import symmetric_best_dice

PLAIN = ["plant=rosette_ubbens", "plant.leaf_count=5", "scene=soil", "scene.neighbours=0", "camera=clean"]
TRAY = [
    *("scene=tray", "plant=arabidopsis", "plant.leaf_count=10", "size=1100x800", "camera.azimuth=0"),
    *("scene.rows=3", "scene.columns=4", "scene.spacing=1.2", "scene.empty=0.2", "scene.neighbours=0", "scene.runts=0"),
]


def rows_of(text):
    return list(csv.DictReader(text.splitlines()))


def saved(image, path, **options):
    path.parent.mkdir(exist_ok=True)
    Image.fromarray(image).save(path, **options)
    return path


def test_the_mask_the_table_and_the_count_agree_on_the_upright_photograph(run, tmp_path):
    sample, turned = Pipeline([*PLAIN, "size=300x200"]).sample(1), Image.Exif()
    turned[0x0112] = 6
    photo = saved(np.rot90(sample.image), tmp_path / "photos/a.jpg", exif=turned, quality=95)
    assert run("segment", photo.parent, "--out", tmp_path / "out", "--px-per-mm", 4)[0] == 0
    labels, table = np.array(Image.open(tmp_path / "out/a_label.png")), (tmp_path / "out/organs.csv").read_text()
    assert labels.dtype == np.uint16 and labels.shape == (200, 300)
    assert symmetric_best_dice(labels, sample.instances) > 0.85
    assert table.startswith("file,plant,organ,kind,score,x,y,width,height,area_px")
    assert run("count", photo.parent)[1] == f"file,leaf_count\na.jpg,{len(rows_of(table))}\n"
    for row in rows_of(table):
        ys, xs = np.nonzero(labels == int(row["organ"]))
        measured = [xs.min(), ys.min(), np.ptp(xs) + 1, np.ptp(ys) + 1, len(xs)]
        assert [int(row[key]) for key in ("x", "y", "width", "height", "area_px")] == measured
        assert float(row["area_mm2"]) == pytest.approx(len(xs) / 16, rel=1e-5)


def test_a_least_score_of_1_keeps_nothing_and_says_so(run, tmp_path):
    photo = saved(Pipeline(PLAIN).sample(0).image, tmp_path / "a.png")
    status, _, said = run("segment", photo, "--out", tmp_path / "out", "--min-score", 1)
    assert status == 0 and "count is 0" in said and not np.array(Image.open(tmp_path / "out/a_label.png")).any()


def test_a_labs_own_masks_are_never_overwritten(run, tmp_path):
    saved(np.zeros((40, 40, 3), np.uint8), tmp_path / "photos/a.png")
    theirs = saved(np.ones((40, 40), np.uint8), tmp_path / "photos/a_label.png")
    before = theirs.read_bytes()
    status, _, said = run("segment", theirs.parent, "--out", theirs.parent)
    assert status == 2 and "would be lost" in said and theirs.read_bytes() == before


def test_each_plant_of_a_tray_gets_its_cell_and_one_count_warns(run, tmp_path):
    sample = Pipeline(TRAY).sample(0)
    photo = saved(sample.image, tmp_path / "tray.jpg", quality=92)
    status, table, said = run("count", photo, "--each-plant")
    assert (status, table.splitlines()[0]) == (0, "file,plant,row,column,x,y,width,height,leaf_count")
    cells = sorted((plant["row"], plant["column"]) for plant in sample.traits["plants"])
    assert len(cells) < 12 and [(int(row["row"]), int(row["column"])) for row in rows_of(table)] == cells
    assert "--each-plant" not in said
    _, table, said = run("count", photo)
    assert len(rows_of(table)) == 1 and "--each-plant" in said


def test_a_small_plant_in_a_corner_counts(run, tmp_path):
    pipeline = Pipeline([*PLAIN, "size=160"])
    frame = np.tile(pipeline.without_plant(1).image, (5, 7, 1))
    frame[:160, -160:] = pipeline.sample(1).image
    assert rows_of(run("count", saved(frame, tmp_path / "corner.png"))[1])[0]["leaf_count"] == "5"


@pytest.mark.parametrize(
    ("name", "column", "config"),
    [
        ("wheat", "spikelet_count", "plant=wheat size=512 camera.fill=0.6 scene.quarter_turn=0"),
        ("soybean", "nodule_count", "plant=soybean_field size=512 scene.view_mm=60"),
        ("apple", "fruit_count", "plant=apple camera=canopy size=640 plant.cultivar=red camera.width_mm=600"),
    ],
)
def test_the_other_shipped_models_find_their_organs(name, column, config, run, tmp_path):
    kind, shown = column.removesuffix("_count"), []
    for index in range(3):
        sample = Pipeline(config.split()).sample(index)
        photo = saved(sample.image, tmp_path / f"{index}.png")
        assert run("segment", photo, "--weights", name, "--out", tmp_path / "out")[0] == 0
        labels = np.array(Image.open(tmp_path / f"out/{index}_label.png"))
        on_organ = np.isin(sample.instances, sample.ids_of(kind))
        shown += [on_organ[labels == organ].mean() > 0.5 for organ in range(1, labels.max() + 1)]
    assert len(shown) > 10 and np.mean(shown) > 0.8
    assert rows_of(run("count", photo, "--weights", name)[1])[0][column] == str(labels.max())


def test_evaluate_scores_the_models_masks_as_it_does_the_files_of_segment(run, tmp_path):
    assert run("render", *PLAIN, "n=2", "workers=1", f"out={tmp_path / 'set'}")[0] == 0
    assert run("export", tmp_path / "set", "--to", "cvppp", "--out", tmp_path / "photos")[0] == 0
    assert run("segment", tmp_path / "photos", "--out", tmp_path / "out")[0] == 0
    direct, stored = (
        json.loads(run("evaluate", tmp_path / "photos", "--json", *more)[1])["symmetric_best_dice"]
        for more in ((), ("--predictions", tmp_path / "out"))
    )
    assert direct == pytest.approx(stored) and direct > 0.8


def test_with_a_grid_each_cell_has_a_row_though_the_top_row_is_empty(run, tmp_path):
    plant, tray = Pipeline([*PLAIN, "size=128"]).sample(1).image, np.full((384, 256, 3), (40, 35, 30), np.uint8)
    tray[128:256, :128] = tray[256:, :128] = tray[256:, 128:] = plant
    photo = saved(tray, tmp_path / "tray.png")
    status, table, said = run("count", photo, "--grid", "3x2")
    assert status == 0 and "an outer row has no plant" in said
    assert run("segment", photo, "--grid", "3x2", "--out", tmp_path / "out")[0] == 0
    expected = ["110", "120", "215", "220", "315", "325"]
    for text in (table, (tmp_path / "out/plants.csv").read_text()):
        assert [row["row"] + row["column"] + row["leaf_count"] for row in rows_of(text)] == expected
    organs = rows_of((tmp_path / "out/organs.csv").read_text())
    assert {(row["plant"], row["row"], row["column"]) for row in organs} == {tuple("321"), tuple("531"), tuple("632")}
