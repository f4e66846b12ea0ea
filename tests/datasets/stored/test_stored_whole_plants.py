"""Whole plants and lesions in datasets and exports, against masks that are worked out here from the layers."""

import io
import json
from pathlib import Path

import numpy as np
import pyarrow.parquet
import pytest
import torch
import yaml
from PIL import Image
from pycocotools.coco import COCO
from scipy import ndimage
from torch.utils.data import DataLoader

from synthplants import Pipeline, SynthplantsError
from synthplants.cli import main
from synthplants.datasets import RenderedDataset, SyntheticDataset, SyntheticStream
from synthplants.datasets.exporters import export

PLOT = ["scene=plot", "plant=sugar_beet", "scene.weeds=[pigweed]", "scene.weed_cover=0.3", "size=96", "min_area=4"]
PLOT += ["kinds=[crop,weed]", "layers=[roles,species,plants]"]
SICK = ["plant=tobacco", "scene=black", "health=spots", "health.severity=0.2", "size=96", "layers=[health]"]
RELEASED = Path(__file__).parent / "format1"


def rendered(folder, *overrides):
    assert main(["render", *overrides, "n=2", "workers=0", f"out={folder}"]) == 0
    return folder


@pytest.fixture(scope="module")
def plot(tmp_path_factory):
    return rendered(tmp_path_factory.mktemp("plot"), *PLOT)


@pytest.fixture(scope="module")
def sick(tmp_path_factory):
    return rendered(tmp_path_factory.mktemp("sick"), *SICK, "format=webdataset")


def layer(folder, name):
    return np.array(Image.open(folder / name / "000000.png"))


def plants_of(folder, min_area=4):
    """The first sample's plants that show enough: each one's role, as 1 or 2, and its mask."""
    plants, roles = layer(folder, "plants"), layer(folder, "roles")
    masks = [plants == number for number in np.unique(plants[plants > 0])]
    return [(int(roles[mask][0]), mask) for mask in masks if mask.sum() >= min_area]


def lesions_of(health):
    numbers, count = ndimage.label(health == 2, np.ones((3, 3)))
    assert count > 3
    return [numbers == number for number in range(1, count + 1)]


def corners(mask):
    rows, columns = np.nonzero(mask)
    return [columns.min(), rows.min(), columns.max() + 1, rows.max() + 1]


def test_every_dataset_gives_a_row_for_each_plant_of_the_configs_kinds(plot, lines):
    arguments = {"targets": ["boxes", "masks", "keypoints", "roles", "species", "height_mm"], "max_objects": None}
    stored, expected = RenderedDataset(plot, **arguments), plants_of(plot)
    assert {role for role, _ in expected} == {1, 2}
    by_number = {own["number"]: own for own in lines(plot)[0]["individuals"]}
    for dataset in (stored, SyntheticDataset(PLOT, **arguments), SyntheticStream(PLOT, **arguments)):
        item = next(iter(dataset))
        assert item["count"] == len(expected) and item["labels"].tolist() == [role for role, _ in expected]
        assert (item["masks"].numpy() == [mask for _, mask in expected]).all()
        assert item["boxes"].tolist() == [corners(mask) for _, mask in expected]
        plants = [by_number[number] for number in item["organ_ids"].tolist()]
        np.testing.assert_allclose(item["keypoints"][:, 0], [own["stem"] for own in plants], 1e-6)
        np.testing.assert_allclose(item["height_mm"], [own["traits"]["height_mm"] for own in plants], 1e-6)
        assert all((item[name].numpy() == layer(plot, name)).all() for name in ("roles", "species"))
    names = json.loads((plot / "manifest.json").read_text())["species_names"]
    assert names == ["sugar_beet", "pigweed"] and (layer(plot, "species") == layer(plot, "roles")).all()


def test_a_least_area_is_asked_of_the_plant_and_not_of_its_organs(plot):
    least = int(np.median([mask.sum() for _, mask in plants_of(plot)]))
    item = RenderedDataset(plot, targets=["masks"], kinds=["plant"], min_area=least, max_objects=None)[0]
    assert np.array_equal(item["masks"], [mask for _, mask in plants_of(plot, least)])


def test_exports_hold_the_same_plants(plot, tmp_path):
    expected = plants_of(plot)
    for to in ("coco", "yolo", "yolo_boxes", "cvppp", "huggingface"):
        export(plot, to, tmp_path / to)
    coco = COCO(tmp_path / "coco/annotations.json")
    annotations = coco.imgToAnns[0]
    assert [category["name"] for category in coco.cats.values()] == ["crop", "weed"]
    assert [own["category_id"] for own in annotations] == [role for role, _ in expected]
    assert np.array_equal([coco.annToMask(own) for own in annotations], [mask for _, mask in expected])
    assert {(own["role"], own["species"]) for own in annotations} == {("crop", "sugar_beet"), ("weed", "pigweed")}
    assert (np.array(Image.open(tmp_path / "coco" / coco.imgs[0]["roles"])) == layer(plot, "roles")).all()

    (boxes,), (polygons,) = (list((tmp_path / to).glob("labels/*/000000.txt")) for to in ("yolo_boxes", "yolo"))
    kind, x, y, width, height = np.loadtxt(boxes).T
    found = 96 * np.column_stack([x - width / 2, y - height / 2, x + width / 2, y + height / 2])
    np.testing.assert_allclose(found, [corners(mask) for _, mask in expected], atol=1e-3)
    assert (
        kind.tolist()
        == [role - 1 for role, _ in expected]
        == [int(row[0]) for row in polygons.read_text().splitlines()]
    )
    assert yaml.safe_load((tmp_path / "yolo_boxes/data.yaml").read_text())["names"] == {0: "crop", 1: "weed"}

    label = np.array(Image.open(tmp_path / "cvppp/plant000000_label.png"))
    assert all(np.array_equal(label == number, mask) for number, (_, mask) in enumerate(expected, 1))
    rows = [
        row
        for file in (tmp_path / "huggingface/data").iterdir()
        for row in pyarrow.parquet.read_table(file).to_pylist()
    ]
    row = next(row for row in rows if row["index"] == 0)
    assert row["objects"]["area"] == [mask.sum() for _, mask in expected]
    assert (np.array(Image.open(io.BytesIO(row["roles"]["bytes"]))) == layer(plot, "roles")).all()
    with pytest.raises(SynthplantsError, match="same pixels"):
        export(plot, "cvppp", tmp_path / "both", kinds=["leaf", "crop"])
    with pytest.raises(SynthplantsError, match=r"no lesion. Render it with layers=\[health\]"):
        export(plot, "coco", tmp_path / "healthy", kinds=["lesion"])


def test_a_released_dataset_has_whole_plants_too():
    item = RenderedDataset(RELEASED, targets=["boxes", "masks", "instances", "individuals"], kinds=["plant"])[0]
    whole = item["instances"].numpy() > 0
    assert item["count"] == 1 and (item["masks"][0].numpy() == whole).all()
    left, top, right, bottom = item["boxes"][0].tolist()
    assert [left, top, right, bottom] == corners(whole)
    assert item["individuals"][0]["bbox"] == [left, top, right - left, bottom - top]


def test_each_connected_lesion_gets_a_row(sick):
    arguments = {"targets": ["health", "boxes", "masks"], "kinds": ["lesion"], "max_objects": None}
    stored, fresh = RenderedDataset(sick, **arguments)[0], SyntheticDataset(SICK[:-1], **arguments)[0]
    expected = lesions_of(stored["health"].numpy())
    assert stored["count"] == len(expected) and np.array_equal(stored["masks"], expected)
    assert stored["boxes"].tolist() == list(map(corners, expected))
    assert all(torch.equal(stored[key], fresh[key]) for key in ("health", "boxes", "masks"))


def test_exports_carry_lesions_beside_the_leaves(sick, tmp_path):
    export(sick, "coco", tmp_path / "coco")
    export(sick, "yolo", tmp_path / "yolo", kinds=["lesion"])
    coco = COCO(tmp_path / "coco/annotations.json")
    health = np.array(Image.open(tmp_path / "coco" / coco.imgs[0]["health"]))
    assert (health == Pipeline(SICK).sample(0).layers["health"]).all()
    assert [category["name"] for category in coco.cats.values()] == ["leaf", "lesion"]
    lesions = [own for own in coco.imgToAnns[0] if own["category_id"] == 2]
    assert np.array_equal([coco.annToMask(own) for own in lesions], lesions_of(health))
    (polygons,) = (tmp_path / "yolo").glob("labels/*/000000.txt")
    assert len(polygons.read_text().splitlines()) == len(lesions)
    with pytest.raises(SynthplantsError, match="cannot follow lesions"):
        export(sick, "youtube_vis", tmp_path / "video", kinds=["lesion"])


def test_geometry_and_draws_reach_the_loader(tmp_path, lines):
    overrides = ["plant=maize", "scene=black", "size=48", "views=2"]
    folder = rendered(tmp_path / "maize", *overrides, "draws=true")
    targets = ["camera", "plant_index", "draws", "blade_base", "individuals"]
    for dataset in (RenderedDataset(folder, targets=targets), SyntheticDataset(overrides, 2, targets=targets)):
        batch = next(iter(DataLoader(dataset, 2)))
        assert batch["plant_index"].tolist() == [0, 0]
        for row, line in enumerate(lines(folder)):
            for key in ("intrinsics", "world_to_camera"):
                np.testing.assert_allclose(batch["camera"][key][row], line["camera"][key], 1e-6, 1e-6)
            assert batch["draws"]["plant.leaf_count"][row] == line["draws"]["plant.leaf_count"]
            assert batch["individuals"][row][0]["bbox"] == line["individuals"][0]["bbox"]
            leaves = [organ for organ in line["organs"] if organ["kind"] == "leaf" and organ["area"]]
            np.testing.assert_allclose(
                batch["blade_base"][row, : len(leaves)], [own["blade_base"] for own in leaves], 1e-6
            )
    with pytest.raises(SynthplantsError, match="draws=true"):
        RenderedDataset(RELEASED, targets=["draws"])
    with pytest.raises(SynthplantsError, match="no blade_base"):
        RenderedDataset(RELEASED, targets=["blade_base"])
