import json
import signal
import subprocess
import sys
import time
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest
import torch
from PIL import Image
from safetensors import safe_open
from safetensors.torch import load_file, save_file

from synthplants import Pipeline, SynthplantsError
from synthplants.cli import main
from synthplants.config.composition import compose
from synthplants.inference.models.flips import ALL_FLIPS, flipped_back, flipped_copies
from synthplants.inference.models.ubbens import Ubbens, UbbensNetwork
from synthplants.inference.models.windows import Strip, Window
from synthplants.inference.results import mask_box
from synthplants.train.batches import Samples
from synthplants.train.checkpoint import load_checkpoint
from synthplants.train.counter import load_counter
from synthplants.train.run import prepare
from synthplants.train.tasks.augmentation import augmented_photo
from synthplants.train.tasks.targets import gaussian_maps, organ_centres

TINY = ["size=48", "model.size=32", "model.width=8", "batch_size=4", "validation=0", "workers=0", "threads=1"]


def train(out, *overrides):
    assert main(["train", *TINY, f"out={out}", *overrides]) == 0
    return load_file(out / "weights.safetensors")


def same(a, b):
    return a.keys() == b.keys() and all(torch.equal(a[name], b[name]) for name in a)


def released_run(model, folder):
    """A run of 2 steps by version 0.1.0. Its tensors were zeroed to pack small, so they are filled again."""
    ZipFile(Path(__file__).with_name("runs_format1.zip")).extractall(folder)
    weights, generator = folder / model / "weights.safetensors", torch.Generator().manual_seed(0)
    with safe_open(weights, "pt") as file:
        header, tensors = file.metadata(), {name: file.get_tensor(name).clone() for name in list(file.keys())}
    for tensor in tensors.values():
        if tensor.is_floating_point() and tensor.ndim and not tensor.any():
            tensor.uniform_(0.001, 0.02, generator=generator)
    save_file(tensors, weights, header)
    return folder / model


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    out = tmp_path_factory.mktemp("run")
    train(out, "steps=3")
    return out


def test_the_reference_network_has_the_layers_of_deep_plant_phenomics():
    shapes = [tuple(p.shape) for p in UbbensNetwork(Ubbens()).parameters() if p.ndim > 1]
    assert shapes == [(32, 3, 5, 5), (64, 32, 5, 5), (64, 64, 3, 3), (64, 64, 3, 3), (1, 64 * 8 * 8)]


def test_the_reference_network_trains_and_counts(tmp_path):
    overrides = ["model=ubbens", "size=64", "steps=2", "batch_size=2", "validation=3", "workers=0", f"out={tmp_path}"]
    assert main(["train", *overrides]) == 0
    assert Image.open(tmp_path / "loss.png").width > 500
    assert load_counter(tmp_path).count(np.zeros((50, 90, 3), np.uint8)).count >= 0


def test_a_short_run_beats_guessing_the_median(tmp_path):
    easy = ["plant=rosette_ubbens", "plant.leaf_count=[1,9]", "scene=black", "camera=clean"]
    train(tmp_path, *easy, "steps=120", "batch_size=8", "learning_rate=0.01")
    counter, pipeline = load_counter(tmp_path), Pipeline([*easy, "size=48", "seed=5"])
    samples = [pipeline.sample(index) for index in range(20)]
    true = np.array([sample.visible_leaf_count for sample in samples])
    error = np.abs([counter.count(sample.image).count for sample in samples] - true).mean()
    assert error < 0.6 * np.abs(true - np.median(true)).mean()


def test_a_killed_run_resumes_to_the_weights_of_an_undisturbed_one(tmp_path):
    overrides = ["steps=40", "checkpoint_every=2"]
    out = tmp_path / "killed"
    process = subprocess.Popen([sys.executable, "-m", "synthplants", "train", *TINY, *overrides, f"out={out}"])
    while not (out / "checkpoint.safetensors").exists():
        assert process.poll() is None
        time.sleep(0.02)
    process.send_signal(signal.SIGKILL)
    process.wait()
    assert len(load_file(out / "checkpoint.safetensors")["history"]) < 40
    later = ["checkpoint_every=100"]
    assert same(train(out, *overrides, *later, "workers=1"), train(tmp_path / "whole", *overrides, *later))


@pytest.mark.parametrize(
    ("override", "words"),
    [
        ("target=fruit", "leaf"),
        ("steps=0", "steps"),
        ("model.size=40", "multiple of 16"),
        ("init=nothing", "nothing"),
        ("real=nowhere", "nowhere"),
        ("labels=a.csv", "real="),
    ],
)
def test_bad_settings_write_nothing(override, words, tmp_path, capsys):
    assert main(["train", *TINY, override, f"out={tmp_path / 'run'}"]) == 2
    assert words in capsys.readouterr().err and not any(tmp_path.iterdir())


def test_another_run_or_other_files_are_not_overwritten(run, tmp_path, capsys):
    before = (run / "weights.safetensors").read_bytes()
    assert main(["train", *TINY, "steps=3", "plant.leaf_count=4", f"out={run}"]) == 2
    assert "plant.leaf_count" in capsys.readouterr().err and (run / "weights.safetensors").read_bytes() == before
    (tmp_path / "notes.txt").write_text("mine")
    assert main(["train", *TINY, f"out={tmp_path}"]) == 2
    assert "other files" in capsys.readouterr().err and len(list(tmp_path.iterdir())) == 1


def test_fine_tuning_learns_a_users_counts(run, tmp_path):
    photos = tmp_path / "photos"
    photos.mkdir()
    image = Pipeline(["size=64"]).sample(0).image
    Image.fromarray(image).save(photos / "a.png")
    (photos / "counts.csv").write_text("file,count\na.png,30\n")
    train(tmp_path / "tuned", f"init={run}", f"real={photos}", "real_share=1", "steps=100", "learning_rate=0.02")
    errors = load_file(tmp_path / "tuned/checkpoint.safetensors")["history"][:, 1]
    assert errors[0] > 20 and errors[-10:].mean() < 6


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"format_version": 99}, "Upgrade"),
        ({"architecture": "os.system"}, "does not hold"),
        ({"model": {"_target_": "os.system"}}, "does not hold"),
        ({"kind": "checkpoint"}, "not a weights"),
    ],
)
def test_weights_that_this_version_cannot_read_are_refused(run, tmp_path, change, words):
    with safe_open(run / "weights.safetensors", "pt") as file:
        header = json.loads(file.metadata()["synthplants"])
    save_file(load_file(run / "weights.safetensors"), tmp_path / "w", {"synthplants": json.dumps(header | change)})
    with pytest.raises(SynthplantsError, match=words):
        load_counter(tmp_path / "w")


@pytest.mark.parametrize("model", ["centres", "ubbens"])
def test_format_1_runs_open_and_resume(model, tmp_path):
    out = released_run(model, tmp_path)
    assert same(load_counter(out).network.state_dict(), load_file(out / "weights.safetensors"))
    before = load_checkpoint(out / "checkpoint.safetensors")
    prepare({**before.recipe, "out": str(out), "steps": 3}).train()
    after = load_checkpoint(out / "checkpoint.safetensors")
    assert len(after.history) == 3 and torch.equal(after.history[:2], before.history)


def test_pickles_and_cut_files_are_refused(run, tmp_path):
    torch.save({"a": torch.zeros(1)}, tmp_path / "pickle")
    (tmp_path / "cut").write_bytes((run / "weights.safetensors").read_bytes()[:-100])
    for name in ("pickle", "cut"):
        with pytest.raises(SynthplantsError, match="not a weights file"):
            load_counter(tmp_path / name)


@pytest.mark.parametrize(("plant", "target"), [("spike", "spikelet"), ("soybean_roots", "nodule"), ("apple", "fruit")])
def test_by_default_small_organs_of_other_species_are_all_taught(plant, target, tmp_path):
    config = compose("train", [f"plant={plant}", f"target={target}", "batch_size=4", f"out={tmp_path}"])
    training = prepare(config).training
    count = 4 * training.batches.block_steps
    visible = sum(
        training.samples.pipeline.sample(index).visible_counts[target] for index in range(count) if (index + 1) % 16
    )
    taught = sum(batch["count"].sum() for batch in training.batches[0])
    assert visible > 10 and taught == pytest.approx(visible, rel=0.15)


def test_the_density_sums_to_the_visible_count():
    samples = Samples(Pipeline(["size=96"]), "leaf")
    for index in range(8):
        labelled, visible = samples[index], samples.pipeline.sample(index).visible_leaf_count
        centres = organ_centres(labelled.instances, labelled.body, 100, True)
        shown = np.flatnonzero(centres[:, 2])
        assert gaussian_maps(centres[shown], 48, 48)[0].sum() == pytest.approx(visible, abs=1e-3)
        assert labelled.instances[centres[shown, 1].astype(int), centres[shown, 0].astype(int)].tolist() == [*shown]


@pytest.mark.parametrize("view", [Window(60, 40, 100), Window(60, 40, 100, 1.6), Strip(60, 40, 115, 40, -0.7)])
def test_a_view_keeps_image_labels_and_points_together(view):
    labels = np.zeros((90, 120), np.uint16)
    labels[20:26, 70:76] = 1
    shown = view.image(np.dstack([labels * 255] * 3).astype(np.uint8), 208)[..., 0] > 127
    pixels, offset = (2, 0.5) if isinstance(view, Strip) else (1, 0.4)  # a strip is resampled twice
    assert mask_box(shown) == pytest.approx(mask_box(view.labels(labels, 208)), abs=pixels)
    down, across = (np.argwhere(shown).mean(axis=0) + 0.5) / shown.shape
    assert view.to_picture(across, down) == pytest.approx((73, 23), abs=offset)
    assert view.from_picture(*view.to_picture(across, down)) == pytest.approx((across, down))


def test_turning_and_turning_back_is_the_identity():
    image = torch.arange(36.0).view(6, 6, 1)
    copies = flipped_copies(image, ALL_FLIPS)
    assert len(copies.flatten(1).unique(dim=0)) == 8
    assert torch.equal(flipped_back(copies[..., 0], ALL_FLIPS), image[..., 0].expand(8, 6, 6))


def test_an_augmented_photograph_keeps_its_box_on_its_mask():
    labelled = Samples(Pipeline(["size=80x50", "camera.fill=0.5"]), "leaf")[0]
    for seed in range(16):
        turned = augmented_photo(labelled, np.random.default_rng(seed))
        assert turned.box == mask_box(turned.instances) and turned.image.shape[:2] == turned.instances.shape


@pytest.mark.parametrize("model", ["centres", "ubbens"])
def test_a_released_run_resumes_under_todays_defaults(model, tmp_path, caplog):
    recipe = load_checkpoint(released_run(model, tmp_path) / "checkpoint.safetensors").recipe
    given = [f"{key}={recipe[key]}" for key in ("size", "batch_size")] + [f"model={model}"]
    given += [f"model.{key}={value}" for key, value in recipe["model"].items() if key != "_target_" and value]
    assert main(["train", *given, "steps=3", "validation=0", "workers=0", f"out={tmp_path / model}"]) == 0
    assert "begun by version 0.1.0" in caplog.text
    assert len(load_checkpoint(tmp_path / model / "checkpoint.safetensors").history) == 3


def test_a_fixed_set_shows_no_other_image(tmp_path):
    config = compose("train", ["model=ubbens", "size=32", "fixed_set=3", f"out={tmp_path}"])
    source = prepare(config).training.batches.sources[0]
    shown = {image.image.tobytes() for image in source.images(5, 1, np.random.default_rng(0))}
    assert shown == {Pipeline(["size=32"]).sample(index).image.tobytes() for index in range(3)}


def test_real_photographs_teach_the_column_of_the_target(tmp_path):
    Image.new("RGB", (40, 30), "brown").save(tmp_path / "a.png")
    (tmp_path / "counts.csv").write_text("file,leaf_count,nodule_count\na.png,3,41\n")
    given = ["plant=soybean_roots", "target=nodule", "size=32", f"real={tmp_path}", f"out={tmp_path / 'run'}"]
    assert [photo.count for photo in prepare(compose("train", given)).training.batches.photos] == [41]
