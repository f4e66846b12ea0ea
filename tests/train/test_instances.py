"""Training `model=instances`."""

import json
import os

import numpy as np
import pytest
import torch
from PIL import Image
from safetensors.torch import load_file

from synthplants import Pipeline
from synthplants.cli import main
from synthplants.config.composition import compose
from synthplants.inference import load_model
from synthplants.inference.metrics import symmetric_best_dice
from synthplants.inference.models.instances import Instances
from synthplants.train.batches import Samples
from synthplants.train.run import prepare
from synthplants.train.tasks.augmentation import augmented_photo
from synthplants.train.tasks.instances import example
from synthplants.train.tasks.instances.losses import _sample
from synthplants.train.tasks.labelled import LabelledImage

TINY = [
    "model=instances",
    "size=48",
    "model.size=32",
    "model.width=8",
    "batch_size=4",
    "validation=0",
    "workers=0",
    "threads=1",
]


def training(out, *overrides):
    return prepare(compose("train", ["model=instances", *overrides, f"out={out}"])).training


def test_a_short_run_learns_to_find_a_plant_and_part_its_leaves(tmp_path):
    easy = ["plant=rosette_ubbens", "plant.leaf_count=[4,6]", "scene=black", "camera=clean", "size=64"]
    sizes = ["model.size=48", "steps=200", "batch_size=6", "learning_rate=0.01"]
    assert main(["train", *TINY, *easy, *sizes, f"out={tmp_path}"]) == 0
    model, samples = load_model(tmp_path), map(Pipeline([*easy, "seed=5"]).sample, range(8))
    assert np.mean([symmetric_best_dice(model.segment(s.image).labels, s.instances) for s in samples]) > 0.5


@pytest.mark.parametrize(
    ("given", "view"),
    [
        ("plant=rosette", "square"),
        ("plant=medicago", "square"),
        ("plant=wheat target=spikelet", "strip"),
        ("plant=spike target=node", "strip"),
        ("plant=soybean_roots target=nodule", "tiles"),
        ("plant=apple camera=canopy target=fruit", "tiles"),
    ],
)
def test_the_view_suits_the_organ(given, view, tmp_path):
    assert training(tmp_path, *given.split(), "size=160").model.architecture.view == view


def test_a_barley_node_is_taught_with_its_spikelets_whichever_way_the_ear_lies():
    pipeline = Pipeline(["plant=spike", "scene=scanner", "scene.turn=90", "size=384"])
    sample, labelled = pipeline.sample(0), Samples(pipeline, "node")[0]
    assert labelled.count == sample.counts["node"] > sample.visible_counts["node"]


def test_whole_boxes_are_those_of_the_amodal_masks_whichever_way_a_tile_is_mirrored():
    pipeline = Pipeline(["plant=medicago", "plant.day=30", "camera.fill=0.8", "size=128", "layers=[amodal]"])
    sample, labelled = pipeline.sample(0), Samples(pipeline, "leaf", with_extents=True)[0]
    for leaf in (organ for organ in sample.organs if organ["kind"] == "leaf" and organ["area"] > 30):
        x, y, width, height = leaf["amodal_bbox"]  # a petiole is thinner than a pixel, so its mask may end sooner
        left, top, right, bottom = labelled.whole[leaf["id"]]
        assert left < x + 1 and top < y + 1 and right > x + width - 1 and bottom > y + height - 1
        assert (right - left) * (bottom - top) < 2 * (width + 2) * (height + 2)
    settings = Instances("tiles", 64, 8, 1, 0, 1, 0.4, 0, "whole")
    for seed in range(6):
        row = example(settings, labelled, np.random.default_rng(seed))
        owned = row["owners"] < row["has_key"].sum()
        points, boxes = row["points"][owned], row["extents"][row["owners"][owned]]
        assert len(points) and (points > boxes[:, :2] - 1).all() and (points < boxes[:, 2:] + 1).all()


def test_an_augmented_photographs_boxes_stay_on_their_organs():
    image, labels = np.zeros((40, 60, 3), np.uint8), np.zeros((40, 60), np.uint16)
    image[3:9, 10:22], labels[3:9, 10:22] = 200, 1
    photo = LabelledImage(image, 1, labels, box=(10, 3, 12, 6), extents=np.array([(0, 0, 0, 0), (8, 1, 24, 11)], float))
    for seed in range(24):
        augmented = augmented_photo(photo, np.random.default_rng(seed))
        rows, columns = np.nonzero(augmented.image[..., 0])
        left, top, right, bottom = columns.min(), rows.min(), columns.max() + 1, rows.max() + 1
        assert augmented.box == (left, top, right - left, bottom - top) and augmented.instances[rows, columns].all()
        assert augmented.whole[1].tolist() == [left - 2, top - 2, right + 2, bottom + 2]


def test_a_run_that_mixes_and_reuses_images_resumes_exactly(tmp_path):
    mixed = [*TINY, "reuse=2", "+mix={trays:{overrides:['scene=tray','size=128x96'],share:0.3,reuse:8}}", "steps=20"]
    whole = training(tmp_path / "whole", *mixed).run().network.state_dict()
    stopped = prepare(compose("train", [*mixed, "checkpoint_every=7", f"out={tmp_path / 'run'}"]))
    step = stopped.training._step
    stopped.training._step = lambda batch: step(batch) if len(stopped.training.history) < 9 else 1 / 0
    with pytest.raises(ZeroDivisionError):
        stopped.train()
    assert main(["train", *mixed, "workers=1", f"out={tmp_path / 'run'}"]) == 0
    resumed = load_file(tmp_path / "run/weights.safetensors")
    assert all(torch.equal(resumed[name], tensor) for name, tensor in whole.items())


def test_a_warm_start_borrows_the_trunk_and_not_the_outputs(tmp_path):
    network = training(tmp_path, "warm_start=leaf_counter", "size=32").model.network
    donor = load_model("leaf_counter").network
    assert torch.equal(network.segmenter.up[0][0].weight, donor.counter.up[0][0].weight)
    assert network.masks_seen == 0 and network.finder.output.bias[0] == -4


@pytest.fixture
def boxed(tmp_path):
    for name in ("images", "labels"):
        (tmp_path / "real" / name).mkdir(parents=True)
    for name in "ab":
        Image.new("RGB", (200, 100), "green").save(tmp_path / f"real/images/{name}.png")
        (tmp_path / f"real/labels/{name}.txt").write_text("0 0.25 0.5 0.2 0.4\n0 0.8 0.3 0.1 0.4\n")
    return tmp_path / "real"


@pytest.mark.parametrize("scale", ["model.photo_scale=0.5", "model.organ_px=20"])
def test_real_boxes_are_taught_as_ellipses_at_the_models_scale(boxed, scale, tmp_path):
    given = ["model.view=tiles", scale, f"real={boxed}", "size=32"]
    photo = training(tmp_path / "run", *given).batches.photos[0]
    assert photo.image.shape == (50, 100, 3)
    assert photo.measured[1, 1:].tolist() == pytest.approx([15, 15, 34, 34], abs=1)
    assert photo.measured[1:, 0].tolist() == pytest.approx([np.pi * 100, np.pi * 50], rel=0.2)


def test_the_benchmark_scores_boxes(boxed, tmp_path):
    given = [word for word in TINY if word != "validation=0"] + ["model.view=tiles", "steps=1", "seeds=1"]
    assert main(["benchmark", *given, "synthetic_test=1", f"real={boxed}", f"out={tmp_path / 'out'}"]) == 0
    rows = json.loads((tmp_path / "out/results.json").read_text())["summary"]["held_out"]
    assert all(0 <= rows[name]["box_ap50"]["mean"] <= 1 for name in ("real", "synthetic", "mixed"))
    assert "Box AP50" in (tmp_path / "out/results.md").read_text()


def test_maps_are_sampled_as_grid_sample_does_with_border_padding():
    generator = torch.Generator().manual_seed(0)
    maps, positions = torch.rand(2, 3, 5, 7, generator=generator), 11 * torch.rand(2, 50, 2, generator=generator) - 2
    grid = 2 * positions / torch.tensor([7, 5]) - 1
    expected = torch.nn.functional.grid_sample(maps, grid[:, None], padding_mode="border", align_corners=False)
    assert torch.allclose(_sample(maps, positions), expected[:, :, 0].mT, atol=1e-5)


def test_a_loader_process_needs_few_open_files(tmp_path):
    resource = pytest.importorskip("resource")
    many_batches = training(tmp_path, *TINY, "views=2", "batch_size=2", "steps=50", "workers=1")
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (len(os.listdir("/dev/fd")) + 100, limits[1]))
    try:
        batches = list(many_batches._stream(1))
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    assert len(batches) == 50 and not any(tensor.is_shared() for tensor in batches[-1].values())


def test_a_run_is_not_resumed_after_its_labels_were_corrected(boxed, tmp_path, capsys):
    command = ["train", *TINY, "model.view=tiles", f"real={boxed}", "steps=1", f"out={tmp_path / 'run'}"]
    assert main(command) == main(command) == 0
    (boxed / "labels/a.txt").write_text("0 0.3 0.5 0.2 0.4\n0 0.8 0.3 0.1 0.4\n")
    assert main(command) == 2
    assert "have changed since the run" in capsys.readouterr().err


def test_a_warm_start_for_the_same_organ_keeps_the_outputs_too(tmp_path):
    network = training(tmp_path, "warm_start=rosette", "size=32").model.network
    assert torch.equal(network.segmenter.output.weight, load_model("rosette").network.segmenter.output.weight)
