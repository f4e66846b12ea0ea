"""`synthplants evaluate --predictions`: the right column, and the scores of boxes, masks and points."""

import json

import numpy as np
import pytest
from PIL import Image

from synthplants.cli import main
from synthplants.inference import FoundOrgan, Segmentation

HEADER = "file,plant,organ,kind,score,x,y,width,height,area_px\n"


@pytest.fixture
def evaluate(tmp_path, monkeypatch, capsys):
    """Writes files, then gives the scores of photos/, or the error."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "photos").mkdir()
    for name in ("001.png", "002.png"):
        Image.new("RGB", (100, 50)).save(tmp_path / "photos" / name)

    def evaluate(files, words):
        for name, content in files.items():
            (tmp_path / name).parent.mkdir(exist_ok=True)
            if isinstance(content, str):
                (tmp_path / name).write_text(content)
            else:
                Image.fromarray(content).save(tmp_path / name)
        status = main(["evaluate", "photos", *words.split()])
        printed, errors = capsys.readouterr()
        return errors if status else json.loads(printed) if "--json" in words else printed

    return evaluate


BOTH = {"photos/counts.csv": "file,leaf_count,nodule_count\n001.png,3,20\n002.png,4,30"}


@pytest.mark.parametrize(
    ("title", "words"), [("nodule_count", ""), ("count", "--target nodule"), ("count", "--column nodule_count")]
)
def test_the_kind_comes_from_the_predictions_or_the_user(evaluate, title, words):
    files = BOTH | {"p.csv": f"file,{title}\n001.png,21\n002.png,31"}
    assert evaluate(files, f"--predictions p.csv --json {words}")["dic"] == 1
    assert "counts.csv, column nodule_count" in evaluate({}, f"--predictions p.csv {words}")


def test_leaves_are_not_assumed(evaluate):
    files = BOTH | {"p.csv": "file,count\n001.png,21\n002.png,31"}
    assert "counts leaf and nodule. Choose with --target" in evaluate(files, "--predictions p.csv")
    files = {"p.csv": "file,leaf_count\n001.png,21\n002.png,31"}
    assert "leaf_count does not look like a nodule count" in evaluate(files, "--predictions p.csv --target nodule")


def test_tray_numbers_are_not_counts(evaluate):
    files = {"photos/layout.csv": "file,tray\n001.png,1\n002.png,1", "p.csv": "001.png,2\n002.png,3"}
    assert "layout.csv: column tray does not look like" in evaluate(files, "--predictions p.csv")


def test_box_ap_of_an_organs_table(evaluate, caplog):
    files = {"photos/001.txt": "0 .2 .4 .2 .4\n0 .7 .4 .2 .4", "photos/002.txt": "0 .5 .5 .2 .2"}
    files["organs.csv"] = (
        HEADER + "photos/001.png,1,1,fruit,0.9,10,10,20,20,1\nphotos/001.png,1,2,fruit,0.5,60,10,20,12,1"
    )
    scores = evaluate(files, "--predictions organs.csv --json")
    # The second box overlaps by 0.6. Precision is 1 up to a recall of 2/3 or 1/3, on COCO's 101 steps.
    assert (scores["box_ap50"], scores["box_ap75"]) == pytest.approx((67 / 101, 34 / 101))
    assert scores["dic"] == -0.5 and "002.png" in caplog.text
    assert evaluate({"organs.csv": HEADER}, "--predictions organs.csv --json")["box_ap"] == 0


@pytest.mark.parametrize("out", ["out", "photos/out"])
def test_a_folder_that_segment_wrote(evaluate, out):
    mask = np.zeros((50, 100), np.uint16)
    mask[10:30, 10:30], mask[5:10, 60:90] = 1, 2
    files = {f"{folder}/{name}_label.png": mask for folder in ("photos", out) for name in ("001", "002")}
    rows = [f"{name}.png,1,1,leaf,0.9,{box},1\n" for name in ("001", "002") for box in ("10,10,20,20", "60,5,30,5")]
    scores = evaluate(files | {f"{out}/organs.csv": HEADER + "".join(rows)}, f"--predictions {out} --json")
    assert [scores[key] for key in ("n", "abs_dic", "symmetric_best_dice", "box_ap")] == pytest.approx([2, 0, 1, 1])
    assert "Box AP 1.000, AP50 1.000" in evaluate({}, f"--predictions {out}")
    whole_plants = {f"photos/{name}_label.png": mask.clip(0, 1) for name in ("001", "002")}
    scores = evaluate(whole_plants | {"photos/counts.csv": "001.png,2\n002.png,2"}, f"--predictions {out} --json")
    assert (scores["symmetric_best_dice"], scores["foreground_dice"], "box_ap" in scores) == (None, 1, False)


def test_centres_are_scored_against_points(evaluate):
    files = {"photos/nodules.csv": "file,x,y\n001.png,20,20\n001.png,80,20\n002.png,5,5"}
    files["organs.csv"] = HEADER + "001.png,1,1,nodule,0.9,20,10,20,20,1"
    scores = evaluate(files, "--predictions organs.csv --json")
    assert (scores["point_precision"], scores["point_f1"], "box_ap" in scores) == (1, 0.5, False)
    assert "within 9 px: F1 0.000" in evaluate({}, "--predictions organs.csv --within 9")


def test_intervals_are_by_plant_where_groups_are_given(evaluate):
    """Two plants of 20 photographs each: one is always counted right, and the other always 2 too high."""
    names = [f"p{plant}_d{day}.png" for plant in (0, 1) for day in range(20)]
    files = {f"photos/{name}": np.zeros((8, 8, 3), np.uint8) for name in names}
    files["photos/counts.csv"] = "file,leaf_count,pot\n" + "".join(f"{name},5,{name[:2]}\n" for name in names)
    files["p.csv"] = "".join(f"{name},{5 + 2 * int(name[1])}\n" for name in names)
    by_photograph = evaluate(files, "--predictions p.csv --json")
    assert by_photograph["ci95"]["abs_dic"] == pytest.approx([1 - 1.96 / 40**0.5, 1 + 1.96 / 40**0.5], abs=0.06)
    for group in ("pot", r"p(\d)"):
        scores = evaluate({}, f"--predictions p.csv --json --group {group}")
        assert (scores["ci95"]["abs_dic"], scores["ci95"]["agreement"], scores["n_groups"]) == ([0, 2], [0, 100], 2)
    assert "over 2 plants, which are too few" in evaluate({}, "--predictions p.csv --group pot")
    assert "only one plant" in evaluate({}, "--predictions p.csv --group p")
    assert "--group tray does not match p0_d0.png" in evaluate({}, "--predictions p.csv --group tray")


class KnownModel:
    """Finds one of two organs, and the other too at a lower threshold or among all plants."""

    target, makes_masks = "leaf", True

    def __init__(self, takes_tiles):
        self.takes_tiles = takes_tiles

    def check_segmenting(self, each_plant, min_score):
        pass

    def segment(self, image, each_plant=False, min_score=None, grid=None):
        boxes = [(10, 10, 20, 20), (60, 10, 20, 20)][: 2 if each_plant or min_score else 1]
        organs = tuple(FoundOrgan(k, 1, "leaf", 1 / k, box, 400, box[:2]) for k, box in enumerate(boxes, 1))
        return Segmentation(np.zeros(image.shape[:2], np.uint16), (), organs, other_plants=0 if each_plant else 1)

    count_or_segment = segment


@pytest.mark.parametrize(("takes_tiles", "ap"), [(True, 1), (False, 51 / 101)])
def test_masks_and_boxes_of_the_same_organs_give_one_ap(evaluate, monkeypatch, tmp_path, takes_tiles, ap):
    monkeypatch.setattr("synthplants.cli.evaluate.chosen_model", lambda args: KnownModel(takes_tiles))
    mask = np.zeros((50, 100), np.uint8)
    mask[10:30, 10:30], mask[10:30, 60:80] = 1, 2
    of_masks = evaluate({f"photos/{name}_label.png": mask for name in ("001", "002")}, "--json")
    for file in tmp_path.glob("photos/*_label.png"):
        file.unlink()
    of_boxes = evaluate({f"photos/{name}.txt": "0 .2 .4 .2 .4\n0 .7 .4 .2 .4" for name in ("001", "002")}, "--json")
    assert of_masks["box_ap"] == of_boxes["box_ap"] == pytest.approx(ap)
    assert of_masks["ci95"]["box_ap50"] == pytest.approx([ap, ap])


def test_a_tray_gets_a_warning_and_can_be_counted_whole(evaluate, monkeypatch, run):
    monkeypatch.setattr("synthplants.cli.evaluate.chosen_model", lambda args: KnownModel(takes_tiles=False))
    assert evaluate({"photos/counts.csv": "001.png,2\n002.png,2"}, "--json")["dic"] == -1
    assert "001.png: shows 2 plants or more, and one was taken" in run("evaluate", "photos")[2]
    _, printed, errors = run("evaluate", "photos", "--each-plant", "--json")
    assert json.loads(printed)["dic"] == 0 and "one was taken" not in errors
