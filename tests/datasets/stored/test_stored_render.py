import hashlib
import io
import json
import tarfile

import numpy as np
import pytest
import webdataset
from PIL import Image

import synthplants
from synthplants import Pipeline, SynthplantsError
from synthplants.cli import main
from synthplants.datasets.formats.png import PALETTE, encode_png
from synthplants.datasets.storage.job import Splits
from synthplants.datasets.storage.writer import write_samples

TARS = ("format=webdataset", "format.samples_per_tar=4")


@pytest.mark.parametrize("shape, dtype", [((17, 23, 3), np.uint8), ((17, 23), np.uint16), ((1, 5), np.uint8)])
def test_pillow_reads_our_png(shape, dtype):
    noise = np.random.default_rng(0).integers(0, np.iinfo(dtype).max, shape, dtype, endpoint=True)
    for pixels in (noise, noise[:, ::-1], np.full(shape, 7, dtype)):
        Image.open(io.BytesIO(encode_png(pixels))).verify()
        assert np.array_equal(Image.open(io.BytesIO(encode_png(pixels))), pixels)
    assert len(np.unique(PALETTE, axis=0)) == 256


def test_format_1_holds_the_pipelines_samples(tmp_path, render, lines, capsys):
    out = render(tmp_path / "a set (é)", "n=3", "seed=5", "size=64x40")
    assert capsys.readouterr().out.splitlines()[-1].endswith(str(out / "preview.png"))
    names = ["classes", "images", "instances", "labels.jsonl", "manifest.json", "preview.png"]
    assert sorted(path.name for path in out.iterdir()) == names
    pipeline = Pipeline(["seed=5", "size=64x40", "scene=soil"])
    manifest = json.loads((out / "manifest.json").read_text())
    assert (manifest["format_version"], manifest["n"], manifest["complete"]) == (1, 3, True)
    assert manifest["config"].items() >= pipeline.config.items()
    assert manifest["class_names"][:3] == ["background", "blade", "petiole"]
    assert [line["image"] for line in lines(out)] == [f"images/00000{index}.png" for index in range(3)]
    for line in lines(out):
        sample = pipeline.sample(line["index"])
        for name, mode in (("image", "RGB"), ("instances", "I;16"), ("classes", "P")):
            with Image.open(out / line[name]) as picture:
                assert picture.mode == mode and np.array_equal(picture, getattr(sample, name))
        for key in ("leaf_count", "visible_leaf_count", "counts", "visible_counts", "traits", "camera", "organs"):
            assert line[key] == getattr(sample, key)
        for span in line["files"]:
            assert hashlib.sha256((out / span["path"]).read_bytes()).hexdigest() == span["sha256"]


def test_workers_give_the_same_bytes_without_torch_or_stray_files(tmp_path, render, render_command, start, tree):
    script = "import sys; sys.modules['torch'] = None; from synthplants.cli import main; sys.exit(main())"
    process = start("-c", script, *render_command("three", "n=40", "workers=3"))
    assert process.communicate()[1] == "" and process.returncode == 0
    assert [path.name for path in tmp_path.iterdir()] == ["three"]
    assert tree(tmp_path / "three") == tree(render(tmp_path / "one", "n=40"))


def test_spawned_workers_give_the_same_bytes(tmp_path, render, tree, monkeypatch):
    monkeypatch.setattr("threading.active_count", lambda: 2)
    assert tree(render(tmp_path / "two", "workers=2")) == tree(render(tmp_path / "one"))


@pytest.mark.parametrize("settings", [(), TARS])
def test_extension_and_shards_give_the_same_bytes(tmp_path, render, tree, refused, settings):
    whole = tree(render(tmp_path / "whole", "n=14", *settings))
    render(tmp_path / "grown", "n=6", *settings)
    assert tree(render(tmp_path / "grown", "n=14", *settings)) == whole
    render(tmp_path / "parts", "n=6", *settings)
    for shard in ("2/5", "0/5", "2/5", "1/3", "3/5"):
        render(tmp_path / "parts", "n=14", f"shard={shard}", *settings)
        assert "unfinished" in refused("verify", tmp_path / "parts")
    assert tree(render(tmp_path / "parts", "n=14", "shard=4/5", *settings)) == whole
    assert tree(render(tmp_path / "parts", "n=14", "shard=5/5", *settings)) == whole


@pytest.mark.parametrize(
    "override, said",
    [
        ("n=0", "n=0"),
        ("n=1e12", "Allowed"),
        ("workers=-1", "workers=-1"),
        ("worker=2", "Did you mean workers"),
        ("shard=17/16", "K/N"),
        ("shard=1/0", "K/N"),
        ("size=5000", "4096"),
        ("plant.leaf_count=[9,3]", "plant.leaf_count"),
        ("layers=[metamers]", "no metamers"),
        ("splits.val=0.95", "add up"),
        ("format=zip", "webdataset"),
        ("format._target_=stored_plugins.Serial", "lacks `layout`"),
        ("executor=dask", "executor.address"),
    ],
)
def test_bad_settings_write_nothing(tmp_path, render_command, refused, override, said):
    assert said in refused(*render_command(tmp_path / "new" / "set", override))
    assert not any(tmp_path.iterdir())


def test_a_sweep_checks_every_job_first(tmp_path, render, render_command, refused):
    assert "size=3" in refused(*render_command(tmp_path, "-m", "size=32,3"))
    assert not any(tmp_path.iterdir())
    render(tmp_path, "-m", "n=1", "seed=1,2")
    assert (tmp_path / "seed=1/images/000000.png").read_bytes() != (tmp_path / "seed=2/images/000000.png").read_bytes()


def test_refusals_change_nothing(tmp_path, render, render_command, refused, tree):
    out = render(tmp_path / "set")
    for name in ("theirs/notes.txt", "app/manifest.json"):
        (tmp_path / name).parent.mkdir()
        (tmp_path / name).write_text("{}")
    (out / "images/000011.png").write_text("someone's own")
    before = tree(tmp_path)
    assert "seed is 0 there and 1 here" in refused(*render_command(out, "seed=1"))
    assert "format._target_" in refused(*render_command(out, *TARS))
    assert "not shrink" in refused(*render_command(out, "n=5"))
    assert "images/000011.png is not part" in refused(*render_command(out, "n=20"))
    assert "notes.txt" in refused(*render_command(tmp_path / "theirs"))
    assert "other files" in refused(*render_command(tmp_path / "app"))
    assert "must be a folder" in refused(*render_command(tmp_path / "theirs/notes.txt/set"))
    assert tree(tmp_path) == before
    (out / "manifest.json").write_text((out / "manifest.json").read_text().replace(synthplants.__version__, "0.0.1"))
    assert "made by synthplants 0.0.1" in refused(*render_command(out))


def test_a_rerun_remakes_lost_files_and_spares_edited_ones(tmp_path, render, render_command, refused, tree, capsys):
    out = render(tmp_path / "set")
    whole = tree(out)
    assert tree(render(out)) == whole and "(0 rendered now)" in capsys.readouterr().out
    (out / "images/000003.png").write_text("retouched")
    assert "images/000003.png" in refused(*render_command(out))
    for name in ("images/000003.png", "classes/000007.png", "preview.png"):
        (out / name).unlink()
    assert tree(render(out)) == whole and "(2 rendered now)" in capsys.readouterr().out
    (out / "labels.jsonl").unlink()
    assert tree(render(out)) == whole


def test_splits_keep_their_shares_and_never_share_a_plant(tmp_path, render, lines):
    names = [Splits(0.2, 0.05).of(plant) for plant in range(1000)]
    assert [names.count(name) for name in ("train", "val", "test")] == pytest.approx([750, 200, 50], abs=3)
    assert {Splits(0, 0).of(plant) for plant in range(1000)} == {"train"}
    stored = lines(render(tmp_path, "n=30", "views=3"))
    assert len({(line["plant_index"], line["split"]) for line in stored}) == 10
    assert {line["split"] for line in stored} == {"train", "val", "test"}
    assert len({json.dumps(line["camera"]) for line in stored[:3]}) == 3


def test_the_webdataset_library_reads_the_tars(tmp_path, render):
    out = render(tmp_path, *TARS, "layers=[depth]")
    tars = sorted(map(str, out.glob("shards/*.tar")))
    for tar, samples in zip(tars, (4, 4, 2), strict=True):
        with tarfile.open(tar) as archive:
            assert len(archive.getnames()) == 5 * samples
    masks = webdataset.handle_extension(
        "instances.png classes.png", lambda data: np.array(Image.open(io.BytesIO(data)))
    )
    read = list(webdataset.WebDataset(tars, shardshuffle=False).decode(masks, "rgb8"))
    pipeline = Pipeline(["size=48", "scene=soil"])
    assert len(read) == 10
    for index, item in enumerate(read):
        sample = pipeline.sample(index)
        assert item["json"]["organs"] == sample.organs
        for key in ("image.png", "instances.png", "classes.png", "depth.npy"):
            assert np.array_equal(item[key], getattr(sample, key[:-4]))


def test_hugging_face_loads_a_folder(tmp_path, render, start, lines):
    out = render(tmp_path / "set", "plant=medicago", "n=6")
    script = """
from datasets import Image, load_dataset
data = load_dataset("json", data_files="set/labels.jsonl", split="train")
data = data.map(lambda row: {"image": f"set/{row['image']}"}).cast_column("image", Image())
print([(row["image"].size, row["leaf_count"], len(row["organs"])) for row in data])
"""
    printed, errors = start("-c", script, HF_HUB_OFFLINE=1, HF_HOME=tmp_path / "cache").communicate()
    assert printed.strip() == str([((48, 48), line["leaf_count"], len(line["organs"])) for line in lines(out)]), errors


def test_a_users_own_format_and_executor(tmp_path, render, refused):
    out = render(tmp_path / "set", "format=raw", "executor=serial", "n=4")
    render(out, "format=raw", "n=5")
    pipeline = Pipeline(["size=48", "scene=soil"])
    assert (out / "raw/1.bin").read_bytes() == pipeline.sample(3).image.tobytes() + pipeline.sample(4).image.tobytes()
    assert main(["verify", str(out)]) == 0
    assert "layout raw" in refused("export", out, "--to", "coco", "--out", tmp_path / "coco")


def test_writing_given_samples_is_whole_or_nothing(tmp_path, lines):
    pipeline = Pipeline(["size=32", "scene=soil"])
    write_samples((pipeline.growth(7, share) for share in (0.5, 1)), tmp_path / "life", pipeline.config)
    assert [(line["index"], line["plant_index"]) for line in lines(tmp_path / "life")] == [(0, 7), (1, 7)]
    assert main(["verify", str(tmp_path / "life")]) == 0
    with pytest.raises(SynthplantsError, match="progress=2"):
        write_samples((pipeline.growth(7, share) for share in (1, 2)), tmp_path / "new" / "life", {})
    assert not (tmp_path / "new").exists()
