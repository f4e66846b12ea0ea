"""`synthplants track`, with the shipped model on rendered series."""

import csv

import numpy as np
import pytest
from PIL import Image

from synthplants import Pipeline, SynthplantsError
from synthplants.cli import main
from synthplants.datasets.photos import find_photos, labelled_photos
from synthplants.inference import Model, track

PLAIN = ["plant=brassica", "plant.leaf_count=5", "scene=soil", "scene.neighbours=0", "camera=clean", "camera.fill=0.7"]


@pytest.fixture(scope="module")
def clip():
    pipeline = Pipeline([*PLAIN, "seed=2", "clip.frames=6", "clip.start=0.6", "clip.turn=[0,360]", "size=256"])
    return [pipeline.sample(frame) for frame in range(6)]


def saved(folder, images):
    folder.mkdir()
    for number, image in enumerate(images, 7):  # t9 must come before t10
        Image.fromarray(image).save(folder / f"t{number}.png")
    return folder


def rows_of(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_leaves_keep_their_values_and_their_growth_is_the_true_one(clip, tmp_path):
    photos, out = saved(tmp_path / "photos", [frame.image for frame in clip]), tmp_path / "out"
    (tmp_path / "times.csv").write_text("file,day\n" + "".join(f"t{k + 7}.png,{10 + 2 * k}\n" for k in range(6)))
    options = ["--times", tmp_path / "times.csv", "--px-per-mm", 2, "--overlay", tmp_path / "drawn"]
    assert main(list(map(str, ["track", photos, "--out", out, *options]))) == 0
    masks = [np.array(Image.open(out / f"t{k + 7}_label.png")) for k in range(6)]
    growth = {int(row["organ"]): row for row in rows_of(out / "growth.csv")}
    for leaf in (3, 4):
        (value,) = {
            np.bincount(mask[frame.instances == leaf]).argmax() for mask, frame in zip(masks, clip, strict=True)
        }
        areas = [frame.organs[leaf - 1].area / 4 for frame in clip]
        assert (growth[value]["first_file"], growth[value]["first_day"], growth[value]["last_day"]) == (
            "t7.png",
            "0",
            "10",
        )
        assert float(growth[value]["area_mm2"]) == pytest.approx(areas[-1], rel=0.1)
        slope = np.polyfit(range(0, 12, 2), areas, 1)[0]
        assert float(growth[value]["growth_rate_mm2_per_day"]) == pytest.approx(slope, rel=0.15)
    for row in rows_of(out / "organs.csv"):
        assert int(row["area_px"]) == np.count_nonzero(masks[int(row["file"][1:-4]) - 7] == int(row["organ"]))
        assert row["code"] == growth[int(row["organ"])]["code"]
    assert [row["code"] for row in growth.values()][:4] == ["C1", "C2", "L1", "L2"]
    assert len(list((tmp_path / "drawn").iterdir())) == 6 and len(list(out.iterdir())) == 6 + 4
    for day, (row, mask) in enumerate(zip(rows_of(out / "plants.csv"), masks, strict=True)):
        expected = [2 * day, np.count_nonzero(mask) / 4, len(np.unique(mask)) - 1]
        assert [float(row[key]) for key in ("day", "area_mm2", "leaf_count")] == pytest.approx(expected, rel=1e-5)


def test_odd_frames_get_warnings_and_the_rest_go_on(clip, tmp_path, caplog):
    last = clip[-1].image
    halved = np.array(Image.fromarray(last).reduce(2))
    photos = saved(tmp_path / "photos", [last, last // 40, np.full_like(last, 120), halved, last])
    (photos / "t12.png").write_bytes(b"no picture")
    tracked = track(photos, tmp_path / "out")
    for warning in (
        "t8.png: too dark",
        "t9.png: no plant",
        "t10.png, t11.png: the picture's size changes. It seems scaled",
    ):
        assert warning in caplog.text
    assert tracked.unreadable == ("t12.png",) and not np.array(Image.open(tmp_path / "out/t8_label.png")).any()
    largest = max(tracked.organs, key=lambda organ: organ.areas[0])
    assert largest.times.tolist() == [0, 3, 4] and largest.areas == pytest.approx(largest.areas[0], rel=0.1)
    plants = rows_of(tmp_path / "out/plants.csv")
    assert [row["leaf_count"] for row in plants[1:3]] == ["", "0"]  # nothing is known of the night
    assert int(plants[3]["area_px"]) == pytest.approx(int(plants[0]["area_px"]), rel=0.1)


def test_each_plant_of_a_tray_is_followed(clip, tmp_path):
    trays = [np.vstack([np.hstack([a.image, b.image])] * 2) for a, b in zip(clip[2:5], clip[3:], strict=True)]
    tracked = track(saved(tmp_path / "photos", trays), tmp_path / "out", each_plant=True)
    assert {(organ.plant, organ.row, organ.column) for organ in tracked.organs} == {
        (1, 1, 1),
        (2, 1, 2),
        (3, 2, 1),
        (4, 2, 2),
    }
    assert [organ.id for organ in tracked.organs] == list(range(1, len(tracked.organs) + 1))
    assert sum(len(organ.times) == 3 for organ in tracked.organs) >= 12


def test_an_interrupted_run_goes_on_and_the_users_files_are_safe(clip, tmp_path, monkeypatch):
    photos, out = saved(tmp_path / "photos", [frame.image for frame in clip[3:]]), tmp_path / "out"
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(
            "synthplants.inference.tracking.run.leaves_of", lambda *_: (_ for _ in ()).throw(KeyboardInterrupt)
        )
        track(photos, out)
    monkeypatch.setattr(Model, "segment", lambda *_, **__: pytest.fail("a frame was segmented again"))
    assert track(photos, out).organs
    (out / "growth.csv").write_text("my,own,table\n")
    with pytest.raises(SynthplantsError, match="was not written by track"):
        track(photos, out)


def test_what_is_no_series_is_refused(tmp_path):
    photos = saved(tmp_path / "photos", [np.full((64, 64, 3), 120, np.uint8)] * 2)
    for arguments, reason in [
        ({"photos": photos / "t7.png"}, "two photographs or more"),
        ({"photos": photos}, "No plant was found"),
        ({"photos": photos, "weights": "apple"}, "whole plants"),
        ({"photos": photos, "weights": "leaf_counter"}, "no masks"),
        *(({"photos": photos, "px_per_mm": scale}, "out of range") for scale in (0, 1e-200, 1e200, np.nan)),
    ]:
        with pytest.raises(SynthplantsError, match=reason):
            track(out=tmp_path / "out", **arguments)


def test_empty_rows_and_columns_are_warned_of_or_given_by_a_grid(clip, tmp_path, caplog):
    trays = np.full((2, 384, 384, 3), (40, 35, 30), np.uint8)
    for tray, frame in zip(trays, clip[4:], strict=True):
        for top, left in [(128, 0), (128, 256), (256, 0), (256, 256)]:
            tray[top : top + 128, left : left + 128] = Image.fromarray(frame.image).reduce(2)
    photos = saved(tmp_path / "photos", trays)
    track(photos, tmp_path / "out", each_plant=True)
    assert "columns are much farther apart" in caplog.text
    tracked = track(photos, tmp_path / "out", grid="3x3")
    assert {(o.plant, o.row, o.column) for o in tracked.organs} == {(4, 2, 1), (6, 2, 3), (7, 3, 1), (9, 3, 3)}
    rows = rows_of(tmp_path / "out/plants.csv")
    assert [row["leaf_count"] != "0" for row in rows] == [number in (4, 6, 7, 9) for number in range(1, 10)] * 2


def test_its_files_pass_for_no_photograph_and_no_truth_and_do_not_outlive_its_masks(clip, run, tmp_path):
    photos = saved(tmp_path / "photos", [frame.image for frame in clip[4:]])
    track(photos, photos / "out")
    assert [photo.name for photo in find_photos(photos)] == ["t7.png", "t8.png"]
    with pytest.raises(SynthplantsError):
        labelled_photos(photos)
    assert run("segment", photos, "--out", photos / "out")[0] == 0
    assert {file.name for file in (photos / "out").iterdir()} == {"organs.csv", "t7_label.png", "t8_label.png"}
