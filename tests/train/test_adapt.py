"""`synthplants adapt`, on renders of a config that it is not told."""

from copy import deepcopy
from dataclasses import replace

import numpy as np
import pytest
import torch
from PIL import Image

from synthplants import Pipeline, SynthplantsError
from synthplants.cli import main
from synthplants.datasets import SyntheticDataset
from synthplants.inference import load_model
from synthplants.train import adapt
from synthplants.train.adapting import tuning
from synthplants.train.adapting.backgrounds import painted_over
from synthplants.train.adapting.habits import habits_of
from synthplants.train.adapting.measuring import measure
from synthplants.train.adapting.pasting import with_pasted_organs
from synthplants.train.adapting.pictures import Picture
from synthplants.train.adapting.tuning import raised_threshold
from synthplants.train.batches import Samples
from synthplants.train.metrics import symmetric_best_dice
from synthplants.train.tasks.labelled import LabelledImage

LOOK = ["plant.hue=150", "plant.saturation=0.35", "plant.brightness=0.7", "plant.anthocyanin=0", "camera.fill=0.7"]
HIDDEN = ["seed=4", "plant=brassica", "plant.leaf_count=[4,6]", *LOOK, "scene=soil", "scene.ground=soil", "size=144"]


@pytest.fixture(scope="module")
def photos(tmp_path_factory):
    """Ten, of which three have masks."""
    folder, pipeline = tmp_path_factory.mktemp("photos"), Pipeline(HIDDEN)
    for index in range(10):
        Image.fromarray(pipeline.sample(index).image).save(folder / f"p{index}.png")
        if index < 3:
            Image.fromarray(pipeline.sample(index).instances).save(folder / f"p{index}_label.png")
    return folder


@pytest.fixture(scope="module")
def adapted(photos, tmp_path_factory):
    before = sorted(photos.iterdir())
    result = adapt(photos, tmp_path_factory.mktemp("adapted") / "run", steps=3)
    assert sorted(photos.iterdir()) == before
    return result


def test_the_fitted_config_renders_pictures_like_the_hidden_ones(adapted):
    def looks(pipeline, indices=range(100, 130)):
        samples = [pipeline.sample(index) for index in indices]
        colours = [[s.image[where].mean(axis=0) for where in (s.instances > 0, s.instances == 0)] for s in samples]
        return np.mean([sample.leaf_count for sample in samples]), np.mean(colours, axis=0)

    fitted = Pipeline(config_dir=adapted.config.parent, config_name="fitted")
    true_count, true = looks(Pipeline(HIDDEN), range(10))  # the ten that it was given
    (count, ours), (_, default) = looks(fitted), looks(Pipeline(["size=144"]))
    assert count == pytest.approx(true_count, abs=1)
    assert np.linalg.norm(ours[0] - true[0]) < 0.3 * np.linalg.norm(default[0] - true[0])
    # The default grounds are soil-coloured on average too, so the ground is held to 8-bit levels instead.
    assert ours[1] == pytest.approx(true[1], abs=10)
    assert "brassica" in fitted.config["plant"]["preset"] and len(adapted.config.read_text().splitlines()) < 50


def test_the_backgrounds_have_no_plant(adapted):
    backgrounds = sorted((adapted.config.parent / "backgrounds").iterdir())
    assert [load_model().count(file).count for file in backgrounds[:4]] == [0] * 4


def test_its_folder_serves_every_command(adapted, photos, tmp_path):
    folder = str(adapted.config.parent)
    fitted = ["--config-dir", folder, "--config-name", "fitted"]
    assert main(["render", *fitted, "n=1", "workers=1", f"out={tmp_path / 'set'}"]) == 0
    toy = ["steps=1", "batch_size=2", "workers=0", "validation=0"]
    assert main(["train", *fitted, f"init={folder}", *toy, f"out={tmp_path / 'run'}"]) == 0
    assert SyntheticDataset(config_dir=folder, config_name="fitted")[0]["image"].shape == (3, 144, 144)
    assert load_model(folder).count(photos / "p5.png").doubt is not None
    assert "On 1 of 3 labelled photographs, which were left out" in adapted.summary and adapted.after["n"] == 1
    assert Image.open(adapted.report).width > 1000


def test_a_killed_run_resumes_to_the_same_result(adapted, photos, tmp_path, monkeypatch):
    save_checkpoint = tuning.save_checkpoint

    def die_after_the_first_checkpoint(*arguments):
        save_checkpoint(*arguments)
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(tuning, "_CHECKPOINT_SECONDS", 0)
        patch.setattr(tuning, "save_checkpoint", die_after_the_first_checkpoint)
        adapt(photos, tmp_path, steps=3)
    assert len(list(tmp_path.glob(".adapting/*.safetensors"))) == 1
    again = adapt(photos, tmp_path, steps=3)
    assert again.config.read_text().replace(str(tmp_path), str(adapted.config.parent)) == adapted.config.read_text()
    first, second = adapted.model.tensors(), again.model.tensors()
    assert all(torch.equal(first[name], second[name]) for name in first)
    with pytest.raises(SynthplantsError, match="other --seed"):
        adapt(photos, tmp_path, steps=3, seed=1)


def test_bad_input_is_refused_before_anything_is_written(photos, tmp_path):
    (tmp_path / "empty").mkdir()
    for index in range(10):
        Image.fromarray(Pipeline(HIDDEN).without_plant(index).image).save(tmp_path / f"empty/{index}.png")
    out = tmp_path / "out"
    for given, folder, options, reason in [
        (sorted(photos.glob("p?.png"))[:9], out, {}, "at least 10 photographs"),
        (tmp_path / "empty", out, {}, "finds no plant"),
        (photos, photos / "run", {}, "among the photographs"),
        (photos, tmp_path, {}, "holds other files"),
        (photos, out, {"weights": "leaf_counter"}, "make masks"),
        (photos, out, {"steps": 0}, "1 or more"),
    ]:
        with pytest.raises(SynthplantsError, match=reason):
            adapt(given, folder, **options)
    assert not out.exists() and not (photos / "run").exists()


def test_a_labs_habits_are_read_off_its_masks_and_carried_to_unlabelled_plants():
    samples = Samples(Pipeline(["plant=arabidopsis", "plant.leaf_count=11", "plant.habit=1.4", "camera=clean"]), "leaf")
    whole, blades = [samples[index] for index in range(6)], []
    for example in whole:
        areas = np.bincount(example.instances.ravel())
        large = example.instances * example.body * (areas > 0.15 * areas[1:].max())[example.instances]
        blades.append(LabelledImage(example.image, len(np.unique(large)) - 1, large))
    model = load_model()
    pictures = [Picture(None, example.image, model.segment(example.image)) for example in whole]
    ours, theirs = (habits_of(model, own[:3], pictures) for own in (whole, blades))
    assert ours.stalks and ours.least_share < 0.03 and not theirs.stalks and theirs.least_share > 0.06

    for picture, truth in zip(pictures[3:], blades[3:], strict=True):
        assert np.array_equal(ours.relabelled(picture.found), picture.found.labels)
        relabelled = theirs.relabelled(picture.found)
        assert len(np.unique(relabelled)) - 1 == pytest.approx(truth.count, abs=1)
        dice_before, dice_after = (
            symmetric_best_dice(own, truth.instances) for own in (picture.found.labels, relabelled)
        )
        assert dice_after > dice_before + 0.05


@pytest.mark.parametrize(("name", "setting", "value"), [("edge_softness", "blur", 1), ("noise", "noise", 0.04)])
def test_a_measure_follows_its_setting(name, setting, value):
    def measured(amount):
        sample = Pipeline(
            ["camera=clean", "scene=black", "plant.leaf_count=4", f"camera.effects.{setting}={amount}"]
        ).sample(0)
        return measure(sample.image, sample.instances, 256)[name]

    assert measured(value) - measured(0) == pytest.approx(0.75 * value, rel=0.45)


@pytest.mark.parametrize(
    ("after", "threshold"),
    [([0.9, 0.45, 0.4], 0.45), ([0.9, 0.8, 0.7], 0.5), ([0.9, 0.2, 0.1], 0.3), ([0.9], 0.3)],
)
def test_the_threshold_rises_with_the_scores_and_never_falls(after, threshold):
    assert raised_threshold(0.3, [0.6, 0.35, 0.2], after) == threshold


def test_the_weights_halfway_between_two_models_are_their_mean():
    first = load_model("apple")
    second = replace(first, network=deepcopy(first.network))
    for tensor in second.network.parameters():
        tensor.data *= 3
    before = [deepcopy(model.tensors()) for model in (first, second)]
    for name, tensor in tuning.halfway_between(first, second).network.named_parameters():
        assert torch.allclose(tensor, 2 * before[0][name], atol=1e-6)
    assert all(torch.equal(tensor, before[1][name]) for name, tensor in second.tensors().items())


def test_painting_over_uses_only_what_is_outside_the_hole():
    image, hole = np.random.default_rng(0).integers(0, 100, (40, 60, 3), np.uint8), np.zeros((40, 60), bool)
    hole[3:38, :50] = True
    image[hole] = 255
    painted = painted_over(image, hole)
    assert painted.max() < 100 and np.array_equal(painted[~hole], image[~hole])


def test_pasted_organs_are_labelled_where_they_show():
    image, labels = np.full((96, 96, 3), (0, 120, 0), np.uint8), np.zeros((96, 96), np.uint16)
    image[10:18, 10:18], labels[10:18, 10:18] = (220, 0, 0), 1
    copies = with_pasted_organs([LabelledImage(image, 1, labels)], np.random.default_rng(0))[:30]
    assert np.mean([copy.count for copy in copies]) > 1.5
    for copy in copies:
        assert copy.image[copy.instances > 0, 0].min() > 15 and copy.instances[copy.image[..., 0] > 130].all()
        for (left, top, right, bottom), shown in zip(copy.whole[1:], copy.measured[1:], strict=True):
            assert right - left == bottom - top == 8 and left <= shown[1] <= shown[3] < right and top <= shown[2]
