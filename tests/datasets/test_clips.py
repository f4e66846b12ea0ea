"""Clips: one plant at several ages, from the pipeline to a tracking format."""

import json
from collections import defaultdict

import numpy as np
import pytest
import torch
from PIL import Image
from pycocotools import mask as coco_mask
from torch.utils.data import DataLoader

from synthplants import Pipeline, SynthplantsError
from synthplants.cli import main
from synthplants.datasets import RenderedDataset, SyntheticDataset, SyntheticStream, collate, for_torchvision
from synthplants.datasets.exporters import export

CLIPS = ["clip.frames=3", "size=64", "plant.leaf_count=9"]
STILL = ["clip.leaf_lift=0", "clip.leaf_sway=0", "clip.turn=0", "clip.shift=0", "clip.light_change=0"]


@pytest.fixture(scope="module")
def dataset(tmp_path_factory):
    out = tmp_path_factory.mktemp("clips") / "set"
    assert main(["render", *CLIPS, "n=18", "workers=1", "splits.val=0.3", "splits.test=0.3", f"out={out}"]) == 0
    return out


def test_a_clip_is_one_plant_that_grows_and_keeps_its_ids_and_codes(quick_pipeline):
    pipeline = quick_pipeline(["clip.frames=5", "size=96", "plant.preset=arabidopsis", "plant.leaf_count=14"])
    frames = [pipeline.sample(index) for index in range(5, 10)]
    assert [(frame.plant_index, frame.frame) for frame in frames] == [(1, k) for k in range(5)]
    assert frames[0].leaf_count < frames[-1].leaf_count == 14
    for before, after in zip(frames, frames[1:], strict=False):
        for young, old in zip(before.organs, after.organs, strict=False):
            assert (young.id, young.code) == (old.id, old.code) and young.blade_length_mm <= old.blade_length_mm


def test_with_nothing_moving_a_frame_is_the_plant_at_that_age(quick_pipeline):
    clip = quick_pipeline([*CLIPS, *STILL, "clip.start=0.5"])
    single = quick_pipeline(CLIPS[1:])
    assert np.array_equal(clip.sample(4).instances, single.growth(1, 0.75).instances)


@pytest.mark.parametrize("change", ["leaf_lift=25", "leaf_sway=10", "turn=40", "shift=0.1", "light_change=0.5"])
def test_each_change_shows_and_the_labels_follow_it(change, quick_pipeline):
    common = ["clip.frames=2", "size=160", "plant.leaf_count=6", "camera=clean", "scene=soil", *STILL]
    still, moved = (quick_pipeline([*common, *more]).sample(1) for more in ([], [f"clip.{change}"]))
    assert np.abs(still.image.astype(int) - moved.image).mean() > 0.5
    assert np.array_equal(still.instances, moved.instances) == change.startswith("light")
    for organ in moved.organs:
        x, y, visibility = organ.keypoints[1]
        rows, columns = np.nonzero(moved.instances == organ.id)
        assert visibility < 2 or np.hypot(columns + 0.5 - x, rows + 0.5 - y).min() < 2.5


def test_a_turned_pot_turns_the_picture(quick_pipeline):
    above = ["clip.frames=2", "size=128", "camera=fixed", "camera.mm_per_px=0.5", "camera.off_centre=0", *STILL]
    still, turned = (quick_pipeline([*above, "plant.leaf_count=7", f"clip.turn={turn}"]).sample(1) for turn in (0, 90))

    def first_leaf(sample):
        base, tip = np.array(sample.organs[2].keypoints)[:, :2]
        return complex(*(tip - base))

    assert np.degrees(np.angle(first_leaf(turned) / first_leaf(still))) == pytest.approx(-90, abs=8)  # y runs down


def test_a_clip_stays_in_one_split(dataset):
    splits = defaultdict(set)
    for line in map(json.loads, (dataset / "labels.jsonl").read_text().splitlines()):
        assert line["frame"] == line["index"] % 3
        splits[line["plant_index"]].add(line["split"])
    assert all(len(own) == 1 for own in splits.values()) and len(set.union(*splits.values())) == 3


def test_stored_and_fresh_clips_are_alike_and_batch_frame_by_frame(dataset):
    options = {"clips": True, "targets": ["masks", "code"]}
    stored, fresh = RenderedDataset(dataset, **options), SyntheticDataset(CLIPS, 6, **options)
    assert len(stored) == 6 and [frame["index"] for frame in stored[-1]] == [15, 16, 17]
    for theirs, ours in zip(stored[2], fresh[2], strict=True):
        assert torch.equal(theirs["masks"], ours["masks"]) and theirs["code"] == ours["code"]
    for collate_fn in (None, collate):
        batch = next(iter(DataLoader(SyntheticStream(CLIPS, **options), batch_size=2, collate_fn=collate_fn)))
        assert [frame["index"].tolist() for frame in batch] == [[0, 3], [1, 4], [2, 5]]


def test_youtube_vis_follows_each_organ(dataset, tmp_path):
    export(dataset, "youtube_vis", tmp_path / "vis")
    written = json.loads((tmp_path / "vis/annotations.json").read_text())
    assert [video["length"] for video in written["videos"]] == [3] * 6
    for video in written["videos"]:
        tracks = [track for track in written["annotations"] if track["video_id"] == video["id"]]
        for number, name in enumerate(video["file_names"]):
            assert Image.open(tmp_path / "vis/JPEGImages" / name).size == (video["width"], video["height"])
            shown = [track for track in tracks if track["segmentations"][number]]
            # As TrackEval reads them, which fails on compressed counts.
            masks = [coco_mask.frPyObjects(t["segmentations"][number], t["height"], t["width"]) for t in shown]
            painted = sum(coco_mask.decode(mask) * track["organ_id"] for mask, track in zip(masks, shown, strict=True))
            truth = Image.open(dataset / f"instances/{3 * video['plant_index'] + number:06d}.png")
            assert np.array_equal(painted, truth)
    assert any(track["segmentations"][0] is None for track in written["annotations"])  # a leaf that came later


def test_what_cannot_be_a_clip_is_refused(tmp_path):
    assert main(["render", "n=1", "size=32", "workers=1", f"out={tmp_path / 'stills'}"]) == 0
    for attempt, reason in [
        (lambda: Pipeline(["clip.frames=3", "views=2"]), "a clip has one view"),
        (lambda: SyntheticDataset(["size=32"], clips=True), "clip.frames"),
        (lambda: RenderedDataset(tmp_path / "stills", clips=True), "holds no clips"),
        (lambda: export(tmp_path / "stills", "youtube_vis", tmp_path / "vis"), "needs clips"),
        (lambda: for_torchvision(SyntheticDataset(CLIPS, clips=True)), "single pictures"),
    ]:
        with pytest.raises(SynthplantsError, match=reason):
            attempt()
