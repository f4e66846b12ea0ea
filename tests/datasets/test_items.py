"""Counts, rows and traits in the items of all four datasets, and their batches."""

import io
import json
import pydoc
from itertools import islice

import numpy as np
import pytest
import torch
from PIL import Image
from torch.utils.data import ConcatDataset, DataLoader

from synthplants import Pipeline, SynthplantsError, extend
from synthplants.cli import main
from synthplants.datasets import (
    PhotoDataset,
    RenderedDataset,
    SyntheticDataset,
    SyntheticStream,
    collate,
    for_torchvision,
)

MIXED = ["size=48", "scene=black", "+mix.ears={overrides:['plant=wheat','scene=black'],share:0.5}"]
KINDS = ["leaf", "spikelet"]


@pytest.fixture(scope="module")
def mixed():
    return Pipeline(MIXED).config


@pytest.fixture(scope="module")
def stored(tmp_path_factory):
    folder = tmp_path_factory.mktemp("mixed")
    assert main(["render", *MIXED, "n=4", "workers=1", f"out={folder}"]) == 0
    return folder


@pytest.fixture
def photos(tmp_path):
    """Two photographs of 96 by 48 pixels, with one rectangular leaf and with two."""
    mask = np.zeros((48, 96), np.uint8)
    for number, (x, y) in enumerate([(60, 20), (8, 4)], 1):
        mask[y : y + 10, x : x + 20] = number
        Image.new("RGB", (96, 48), "green").save(tmp_path / f"p{number}_rgb.png")
        Image.fromarray(mask).save(tmp_path / f"p{number}_label.png")
    return tmp_path


def boxes_of(masks):
    places = [np.nonzero(np.asarray(mask)) for mask in masks]
    return [[x.min(), y.min(), x.max() + 1, y.max() + 1] for y, x in places]


def test_mixed_species_batch_together_and_share_their_kinds(mixed, stored):
    arguments = {"targets": ["boxes", "counts", "traits", "source", "code", "length_mm", "awn_mm"], "kinds": KINDS}
    lines = [json.loads(line) for line in (stored / "labels.jsonl").read_text().splitlines()]
    for dataset in (SyntheticStream(mixed, **arguments), RenderedDataset(stored, **arguments)):
        batch = next(iter(DataLoader(dataset, 4)))
        assert sorted(batch["source"]) == ["ears", "ears", "main", "main"] and batch["boxes"].shape == (4, 64, 4)
        for k, line in enumerate(lines):
            label, kind = (1, "leaf") if line["source"] == "main" else (2, "spikelet")
            organs = [organ for organ in line["organs"] if organ["kind"] == kind and organ["area"]]
            n = len(organs)
            assert 0 < n == batch["count"][k] == batch["visible_counts"][kind][k] == (batch["labels"][k] == label).sum()
            assert batch["code"][k] == [organ["code"] for organ in organs] + [""] * (64 - n)
            for name in ("length_mm", "awn_mm"):
                np.testing.assert_allclose(batch[name][k, :n], [organ.get(name, np.nan) for organ in organs], 1e-6)
            assert batch["traits"]["species"][k] == line["traits"]["species"]
            np.testing.assert_allclose(batch["traits"]["ripeness"][k], line["traits"].get("ripeness", np.nan), 1e-6)


def test_a_species_without_the_kinds_is_warned_of(mixed, stored):
    with pytest.warns(UserWarning, match="this plant has no leaf.*spikelet"):
        assert SyntheticDataset(["plant=wheat", "size=32", "scene=black"])[0]["count"] == 0
    with pytest.warns(UserWarning, match="mix.ears has no leaf"):
        RenderedDataset(stored)
    with pytest.warns(UserWarning, match="has a grian"):
        SyntheticStream(mixed, kinds=[*KINDS, "grian"])


def test_stages_are_the_organs_and_a_plant_without_any_is_refused(stored):
    dataset = SyntheticDataset(["plant=medicago", "size=48", "scene=black"], targets="stage", max_objects=None)
    stages = {organ["id"]: organ.get("stage") for organ in dataset.pipeline.sample(0).organs}
    item = dataset[0]
    assert item["stage"].tolist() == [stages[organ] for organ in item["organ_ids"].tolist()] != []
    with pytest.raises(SynthplantsError, match="no stage"):
        RenderedDataset(stored, targets=["stage"], kinds=KINDS)


def test_the_default_rows_grow_for_a_crowded_sample():
    config = ["plant=spike", "plant.rows=six", "plant.nodes=oneof(6,40)", "scene=black", "size=160"]
    dataset = SyntheticDataset(config, 4, targets=["boxes"], kinds=["spikelet"], transform=lambda item: {**item})
    batch = next(iter(DataLoader(dataset, 4, num_workers=1, multiprocessing_context="fork")))
    assert batch["count"].min() < 64 < batch["count"].max() == batch["boxes"].shape[1]
    assert torch.equal((batch["labels"] > 0).sum(1), batch["count"])
    file = io.BytesIO()
    torch.save(dataset[0], file)
    assert torch.load(io.BytesIO(file.getvalue()), weights_only=True)["count"] == batch["count"][0]


def test_unpadded_rows_of_photographs_and_samples_batch_together(stored, photos):
    arguments = {"targets": ["boxes", "masks", "counts", "source"], "max_objects": None}
    both = ConcatDataset(
        [PhotoDataset(photos, size=48, **arguments), RenderedDataset(stored, kinds=KINDS, **arguments)]
    )
    batch = next(iter(DataLoader(both, 6, collate_fn=collate)))
    assert batch["image"].shape == (6, 3, 48, 48) and batch["count"][:2].tolist() == [1, 2]
    assert [len(boxes) for boxes in batch["boxes"]] == batch["count"].tolist()
    assert torch.equal(batch["visible_counts"]["leaf"] + batch["visible_counts"]["spikelet"], batch["count"])
    assert batch["boxes"][1].tolist() == [[30, 22, 40, 27], [4, 14, 14, 19]]
    for boxes, masks in zip(batch["boxes"], batch["masks"], strict=True):
        assert boxes.tolist() == boxes_of(masks)


def test_a_photographs_counts_are_named_for_what_was_counted(photos):
    (photos / "counts.csv").write_text("file,spikelet_count\np1_rgb.png,17\np2_rgb.png,19\n")
    item = PhotoDataset(photos, targets=["counts"])[1]
    assert (item["count"], item["counts"], item["visible_counts"]) == (19, {"spikelet": 19}, {"spikelet": 19})


def test_a_mask_of_the_whole_plant_gives_no_masks_of_organs(photos):
    (photos / "counts.csv").write_text("file,count\np1_rgb.png,7\np2_rgb.png,2\n")
    with pytest.raises(SynthplantsError, match="p1_label.png marks 7 organs as one"):
        PhotoDataset(photos, targets=["masks"])[0]


def test_pairs_have_no_padding_and_a_stream_of_them_resumes(mixed, photos):
    pairs, resumed = (for_torchvision(SyntheticStream(mixed, kinds=KINDS)) for _ in range(2))
    images, targets = collate([*islice(pairs, 2), for_torchvision(PhotoDataset(photos, size=None))[1]])
    assert [tuple(image.shape) for image in images] == [(3, 48, 48), (3, 48, 48), (3, 48, 96)]
    for target in targets:
        assert target["masks"].dtype == torch.uint8 and target["boxes"].tolist() == boxes_of(target["masks"])
        assert len(target["labels"]) == len(target["area"]) == len(target["boxes"]) > 0 and target["labels"].all()
    resumed.load_state_dict(pairs.state_dict())
    assert next(iter(resumed))[1]["image_id"] == 2


def test_rows_stay_matched_when_a_transform_drops_organs(stored):
    def drop_first_and_empty_last(image, target):
        target = {key: target[key][1:].clone() for key in ("boxes", "labels")}
        target["boxes"][-1] = 0
        return image, target

    dataset = RenderedDataset(stored, targets=["code", "length_mm"], kinds=KINDS)
    whole, cut = for_torchvision(dataset)[0][1], for_torchvision(dataset, drop_first_and_empty_last)[0][1]
    assert cut["code"] == whole["code"][1:-1] != []
    assert all(torch.equal(cut[key], whole[key][1:-1]) for key in ("boxes", "labels", "length_mm", "area"))


def test_the_help_of_a_builder_is_readable():
    text = pydoc.plain(pydoc.render_doc(extend.blades))
    assert len(text) < 2500 and "tooth_count=5.0" in text
