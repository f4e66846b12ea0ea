"""These need torchvision, whose build may not match the torch of the other tests: run `make torchvision-test`."""

import os

import numpy as np
import pytest
import torch
from torch.utils.data import DataLoader

from synthplants import Pipeline, SynthplantsError
from synthplants.datasets import SyntheticDataset, collate, for_torchvision

if os.environ.get("NEEDS_TORCHVISION") != "true":
    pytest.importorskip("torchvision")

from torchvision import tv_tensors
from torchvision.models.detection import maskrcnn_resnet50_fpn
from torchvision.ops import masks_to_boxes
from torchvision.transforms import v2

FLIP = v2.RandomHorizontalFlip(1)
CROP = v2.CenterCrop((16, 24))  # of 48 by 48: rows 16 to 32 and columns 12 to 36


@pytest.fixture(scope="module")
def dataset():
    config = Pipeline(["plant=maize", "plant.leaf_count=9", "size=48", "scene=black", "camera=side"]).config
    return lambda targets, **arguments: SyntheticDataset(config, 3, targets=targets, **arguments)


@pytest.mark.parametrize("moves", [v2.Compose([FLIP, CROP, v2.ToPureTensor()]), lambda item: CROP(FLIP(item))])
def test_maps_follow_a_transform_of_the_item(dataset, moves):
    targets = ["instances", "roles", "depth"]
    before, after = dataset(targets)[0], dataset(targets, transform=moves)[0]
    assert after.keys() == before.keys() and before["instances"][16:32, 12:36].any()
    for key in ("image", *targets):
        assert torch.equal(after[key], before[key].flip(-1)[..., 16:32, 12:36]) and type(after[key]) is torch.Tensor


def test_a_turned_map_is_what_torchvision_makes_of_a_mask(dataset):
    turn = v2.Compose([v2.RandomRotation((30, 30), expand=True), v2.Resize(70)])
    expected = turn(tv_tensors.Mask(dataset(["instances"])[0]["instances"]))
    assert torch.equal(dataset(["instances"], transform=turn)[0]["instances"], expected)


@pytest.mark.parametrize("target", ["boxes", "masks", "keypoints", "blade_base", "normals", "camera", "individuals"])
def test_other_labels_refuse_a_transform_of_the_item_that_moves_pixels(dataset, target):
    with pytest.raises(SynthplantsError, match=f"would leave {target} behind"):
        dataset(["instances", target], transform=FLIP)[0]
    grey = dataset([target], transform=v2.Grayscale(3))[0]
    assert torch.equal(grey["image"][0], grey["image"][1]) and grey.keys() == dataset([target])[0].keys()


def test_every_frame_of_a_clip_is_moved():
    overrides = ["size=32", "scene=black", "clip.frames=2"]
    plain, flipped = (
        SyntheticDataset(overrides, 1, targets=["instances"], clips=True, transform=move)[0] for move in (None, FLIP)
    )
    for before, after in zip(plain, flipped, strict=True):
        assert all(torch.equal(after[key], before[key].flip(-1)) for key in ("image", "instances"))


def test_flips_and_crops_move_every_label_of_a_pair(dataset):
    items = dataset(["masks", "instances", "keypoints", "blade_base", "length_mm"], kinds=["leaf"])
    moves = v2.Compose([FLIP, CROP, v2.SanitizeBoundingBoxes()])
    dropped = 0
    for (image, before), (cut, after) in zip(for_torchvision(items), for_torchvision(items, moves), strict=True):
        rows = before["masks"][:, 16:32, 12:36].flatten(1).any(1).bool()
        dropped += int((~rows).sum())
        for old, new in (
            (image, cut),
            (before["masks"][rows], after["masks"]),
            (before["instances"], after["instances"]),
        ):
            assert torch.equal(old.flip(-1)[..., 16:32, 12:36], new)
        assert torch.equal(after["boxes"], masks_to_boxes(after["masks"]) + torch.tensor([0, 0, 1, 1]))
        for key in ("keypoints", "blade_base"):
            x, y, seen = before[key][rows].unbind(-1)
            seen = seen * ((x - 24).abs() <= 12) * ((y - 24).abs() <= 8)
            torch.testing.assert_close(after[key], torch.stack([36 - x, y - 16, seen], -1))
        assert all(torch.equal(after[key], before[key][rows]) for key in ("labels", "length_mm"))
    assert dropped


@pytest.mark.parametrize("last", [v2.Identity(), v2.SanitizeBoundingBoxes(), v2.ToPureTensor()])
def test_boxes_are_tight_after_a_turn_with_or_without_masks(dataset, last):
    moves = v2.Compose([v2.RandomRotation((40, 40)), CROP, last])
    with_masks, without = (
        for_torchvision(dataset(targets, kinds=["leaf", "plant"]), moves)[0][1] for targets in (["masks"], ["boxes"])
    )
    tight = masks_to_boxes(with_masks["masks"]) + torch.tensor([0, 0, 1, 1])
    assert len(tight) > 2 and torch.equal(with_masks["boxes"], tight) and torch.equal(without["boxes"], tight)
    assert torch.equal(without["labels"], with_masks["labels"])
    assert set(without) == {"boxes", "labels", "area", "iscrowd", "image_id"}


@pytest.mark.parametrize("name", ["XYWH", "CXCYWH"])
def test_boxes_keep_the_format_that_they_are_converted_to(dataset, name):
    convert, items = v2.ConvertBoundingBoxFormat(name), dataset(["boxes"])
    for first in (v2.Identity(), FLIP):
        plain = for_torchvision(items, first)[0][1]
        for last in (v2.Identity(), v2.ToPureTensor()):
            target = for_torchvision(items, v2.Compose([first, convert, last]))[0][1]
            assert target["boxes"].format.name == name and torch.equal(target["boxes"], convert(plain["boxes"]))
            assert torch.equal(target["area"], plain["area"])


def test_normals_allow_a_change_of_colour_and_no_move(dataset):
    items = dataset(["boxes", "normals"])
    image, target = for_torchvision(items, v2.Compose([v2.RandomInvert(1), v2.ToDtype(torch.float32)]))[0]
    assert torch.equal(target["normals"], items[0]["normals"]) and torch.equal(image, 1 - items[0]["image"])
    with pytest.raises(SynthplantsError, match="leave normals wrong"):
        for_torchvision(items, FLIP)[0]


def test_sanitize_keypoints_is_refused_by_name(dataset):
    pairs = for_torchvision(dataset(["keypoints"]), v2.Compose([CROP, v2.SanitizeKeyPoints()]))
    with pytest.raises(SynthplantsError, match="SanitizeKeyPoints"):
        pairs[0]


def test_a_torchvision_without_keypoints_changes_colour_and_refuses_to_move_them(dataset, monkeypatch):
    items = dataset(["keypoints"])
    monkeypatch.setattr("synthplants.datasets.moving.pairs._torchvision_lacks", lambda module, name: True)
    np.testing.assert_allclose(
        for_torchvision(items, v2.RandomInvert(1))[0][1]["keypoints"], for_torchvision(items)[0][1]["keypoints"], 1e-6
    )
    with pytest.raises(SynthplantsError, match="torchvision 0.23 or later"):
        for_torchvision(items, FLIP)[0]


def test_mask_rcnn_takes_a_step(dataset):
    torch.manual_seed(0)
    moves = v2.Compose([v2.RandomIoUCrop(), v2.RandomHorizontalFlip(), v2.SanitizeBoundingBoxes()])
    pairs = for_torchvision(dataset([], kinds=["leaf", "plant"]), moves)
    small = {"min_size": 64, "max_size": 64, "box_batch_size_per_image": 8}
    model = maskrcnn_resnet50_fpn(weights=None, weights_backbone=None, num_classes=3, **small)
    losses = model(*next(iter(DataLoader(pairs, 2, collate_fn=collate))))
    sum(losses.values()).backward()
    assert all(loss.isfinite() for loss in losses.values()) and losses["loss_mask"] > 0
    assert model.roi_heads.mask_predictor.mask_fcn_logits.weight.grad.any()
