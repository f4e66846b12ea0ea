"""Boxes, masks and points are read from YOLO files, COCO files and tables."""

import json
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from synthplants import Pipeline, SynthplantsError
from synthplants.cli import main
from synthplants.datasets import PhotoDataset
from synthplants.datasets.photos import labelled_photos, read_boxes, read_instances, read_points

SHARED = Path(__file__).parents[4] / "shared/photos"
BOX = [[30, 10], [70, 10], [70, 30], [30, 30]]
YOLO_BOX = "0 0.25 0.2 0.2 0.2\n"  # BOX in a photograph of 200 x 100


def make(root, files):
    """None is a photograph of 200 x 100, black but for BOX."""
    for name, content in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        if content is None:
            image = Image.new("RGB", (200, 100))
            image.paste("white", (30, 10, 70, 30))
            image.save(root / name)
        else:
            (root / name).write_text(content if isinstance(content, str) else json.dumps(content))
    return root


def coco(*annotations, size=(200, 100), names=("apple",)):
    return {
        "images": [{"id": 5, "file_name": "a.png", "width": size[0], "height": size[1]}],
        "categories": [{"id": k, "name": name} for k, name in enumerate(names, 1)],
        "annotations": [{"id": k, "image_id": 5, "category_id": 1} | own for k, own in enumerate(annotations)],
    }


@pytest.mark.parametrize(
    ("files", "folder", "labels"),
    [
        ({"images/val/a.png": None, "labels/val/a.txt": YOLO_BOX}, "", None),
        ({"images/val/a.png": None, "labels/val/a.txt": YOLO_BOX}, "images/val", None),
        ({"p/a.png": None, "boxes/a.txt": YOLO_BOX}, "p", "boxes"),
        ({"a.rf.1.png": None, "a.rf.1.txt": "\ufeff0\t0,25\t0,2\t0,2\t0,2\r\n\r\n", "notes.txt": "dry"}, "", None),
        ({"a.png": None, "a.txt": "0 .15 .1 .35 .1 .35 .3 .15 .3"}, "", None),
        ({"a.png": None, "a.txt": "0 .25 .2 .2 .2 .1 .1 2 .2 .2 2", "data.yaml": "kpt_shape: [2, 3]"}, "", None),
        ({"images/a.png": None, "annotations/x.json": coco({"bbox": [30, 10, 40, 20], "segmentation": []})}, "", None),
        ({"p/a.png": None, "x.json": coco({"bbox": [60, 20, 80, 40]}, size=(400, 200))}, "p", "x.json"),
        ({"a.png": None, "x.csv": "filename,width,height,xmin,ymin,xmax,ymax\na,200,100,30,10,70,30\na"}, "", None),
    ],
)
def test_one_box_in_every_form(tmp_path, files, folder, labels):
    [photo] = labelled_photos(make(tmp_path, files) / folder, labels and tmp_path / labels)
    assert photo.count == 1 and read_instances(photo) is None
    np.testing.assert_allclose(read_boxes(photo), [BOX])


def test_rotated_flat_and_no_boxes(tmp_path, caplog):
    rows = "0 .5 0 1 .5 .5 1 0 .5\n0 .5 .5 0 .2"
    files = {"a.png": None, "a.txt": rows, "b.png": None, "b.txt": "", "c.png": None, "d.txt": YOLO_BOX}
    marked, empty = labelled_photos(make(tmp_path, files))
    expected = [[[100, 0], [200, 50], [100, 100], [0, 50]], [[100, 40], [100, 40], [100, 60], [100, 60]]]
    np.testing.assert_allclose(read_boxes(marked), expected)
    assert (marked.count, empty.count, read_boxes(empty).shape) == (2, 0, (0, 4, 2))
    assert "c.png" in caplog.text and "d.txt" in caplog.text


def test_shares_are_of_the_upright_photograph(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.new("RGB", (100, 200)).save(tmp_path / "a.jpg", exif=exif)
    np.testing.assert_allclose(read_boxes(labelled_photos(make(tmp_path, {"a.txt": YOLO_BOX}))[0]), [BOX])


def test_classes_are_chosen_by_kind_or_by_the_user(tmp_path):
    rows = "".join(f"{class_id} .5 .5 .1 .1\n" for class_id in (0, 1, 1, 2, 2, 2, 2))
    make(tmp_path, {"a.png": None, "a.txt": rows, "data.yaml": "names: [flower, green apple, ripe_apple]"})
    choices = [{"kind": "flower"}, {"kind": "fruit"}, {"column": "ripe apple"}, {"column": "0,1"}]
    assert [labelled_photos(tmp_path, **choice)[0].count for choice in choices] == [1, 6, 4, 3]
    with pytest.raises(SynthplantsError, match="several classes.*flower, green apple"):
        labelled_photos(tmp_path)


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a.txt": YOLO_BOX + "0 50 20 40 20"}, "a.txt, line 2.*pixels"),
        ({"a.txt": "0 .5 .5 .1 .1 .9"}, "5 numbers follow"),
        ({"a.txt": YOLO_BOX + "0 .5 nan .1 .1"}, "'nan' is not a number"),
        ({"a.txt": "0 .5 .5 -.1 .1"}, "negative"),
        ({"x.json": coco({"bbox": [1, 2, 3]})}, "not x, y, width and height"),
        ({"x.json": coco({})}, "lacks 'bbox'"),
        ({"x.json": json.dumps(coco({"bbox": [1, 2, 3, 4]}))[:-5]}, "not a sound COCO file"),
        ({"x.json": coco({"bbox": [1, 2, 3, 4], "image_id": 6})}, "image 6"),
        ({"x.json": coco({"bbox": [1, 2, 3, 4]}, size=(100, 200))}, "100x200, but upright it is 200x100"),
        ({"x.json": coco({"bbox": [1, 2, 3, 4]}, names=["flower"])}, "marks flower, not fruit"),
        ({"x.csv": "file,x,y\na,1,2\na,3,5,4"}, "line 3: it has more cells"),
        ({"x.csv": "file;x;y\na;10,5;2\na;1.200;4"}, "line 3: 1.200 could hold decimals or thousands"),
        ({"places.csv": "file,x,y\na,1,2"}, "x and y could each"),
    ],
)
def test_bad_labels_are_named(tmp_path, files, message):
    with pytest.raises(SynthplantsError, match=message):
        read_boxes(labelled_photos(make(tmp_path, {"a.png": None, **files}), kind="fruit")[0])


def test_bad_boxes_do_not_cost_a_table_of_counts(tmp_path, caplog):
    [photo] = labelled_photos(make(tmp_path, {"a.png": None, "a.txt": "0 50 20 40 20", "counts.csv": "a,4"}))
    assert (photo.count, read_boxes(photo)) == (4, None) and "pixels" in caplog.text


def test_coco_polygons_run_lengths_and_a_crowd(tmp_path):
    small = {"segmentation": {"size": [100, 200], "counts": [40 * 100 + 15, 5, 160 * 100 - 20]}}  # down column 40
    large = {"segmentation": [np.ravel(BOX).tolist()]}
    crowd = {"bbox": [100, 0, 50, 50], "iscrowd": 1}
    [photo] = labelled_photos(make(tmp_path, {"a.png": None, "x.json": coco(small, large, crowd)}))
    expected = np.zeros((100, 200))
    expected[10:30, 30:70], expected[15:20, 40] = 2, 1
    np.testing.assert_array_equal(read_instances(photo), expected)
    np.testing.assert_allclose(read_boxes(photo), [[[40, 15], [41, 15], [41, 20], [40, 20]], BOX])


def test_points_are_truth_but_a_models_table_is_not(tmp_path):
    files = {"a.png": None, "b.png": None, "clicks.csv": "file;X;Y\na;1,125;2\na;300,125;4\nb;;"}
    files["organs.csv"] = "file,score,x,y,width,height\na,0.9,1,1,2,2"
    marked, empty = labelled_photos(make(tmp_path, files))
    assert (read_points(marked).tolist(), read_boxes(marked), empty.count) == ([[1.125, 2], [300.125, 4]], None, 0)


def test_a_rendered_dataset_and_its_exports_give_the_samples_organs(tmp_path):
    settings = ["plant=medicago", "size=96"]
    assert main(["render", *settings, "n=2", "workers=1", f"out={tmp_path / 'set'}"]) == 0
    for form in ("coco", "yolo", "cvat"):
        assert main(["export", str(tmp_path / "set"), "--to", form, "--out", str(tmp_path / form)]) == 0
    samples = [Pipeline(settings).sample(index) for index in range(2)]
    for form in ("set", "coco", "yolo", "cvat"):
        photos = sorted(labelled_photos(tmp_path / form, kind="leaf"), key=lambda photo: photo.path.name)
        for photo, sample in zip(photos, samples, strict=True):
            leaves = np.isin(sample.instances, sample.ids_of("leaf"))
            assert photo.count == len(read_boxes(photo)) == sample.visible_leaf_count
            wrong = (read_instances(photo) > 0) != leaves
            assert wrong.sum() <= (0.2 * leaves.sum() if form == "yolo" else 0)


def test_photo_dataset_moves_boxes_with_the_picture(tmp_path):
    make(tmp_path, {"a.png": None, "a.txt": YOLO_BOX + "0 1 .5 0 .2"})
    item = PhotoDataset(tmp_path, size=100, targets=["boxes", "corners"], max_objects=3)[0]
    rows, columns = np.nonzero(item["image"][0].numpy() > 0.5)
    white = [columns.min(), rows.min(), columns.max() + 1, rows.max() + 1]
    np.testing.assert_allclose(item["boxes"], [white, [99, 45, 100, 55], [0, 0, 0, 0]], atol=1e-4)
    assert item["labels"].tolist() == [1, 1, 0] and item["corners"].shape == (3, 4, 2)
    with pytest.raises(SynthplantsError, match="no leaf mask"):
        PhotoDataset(tmp_path, targets=["instances"])


@pytest.mark.skipif(not (SHARED / "wheat").is_dir(), reason="needs the wheat photographs")
def test_the_wheat_boxes_agree_with_its_table():
    photos = labelled_photos(SHARED / "wheat", kind="spikelet")
    assert len(photos) == 24 and [len(read_boxes(photo)) for photo in photos] == [photo.count for photo in photos]
