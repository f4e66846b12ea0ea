"""Models with a pretrained backbone. The first run downloads it."""

import numpy as np
import pytest
import torch
from safetensors.torch import load_file

from synthplants import SynthplantsError
from synthplants.cli import main
from synthplants.inference import load_model
from synthplants.inference.models.instances import backbones

CPU = torch.device("cpu")
load_afresh = backbones.load_backbone.__wrapped__


def test_a_backbone_is_used_and_is_neither_trained_nor_stored(tmp_path):
    toy = "size=48 model.size=32 model.width=8 batch_size=2 steps=2 validation=0 workers=0 threads=1"
    before = [weight.clone() for weight in backbones.load_backbone("dinov2_small", CPU).parameters()]
    assert main(["train", "model=instances", "model.backbone=dinov2_small", *toy.split(), f"out={tmp_path}"]) == 0
    assert all(map(torch.equal, before, backbones.load_backbone("dinov2_small", CPU).parameters()))
    stored = load_file(tmp_path / "weights.safetensors")
    assert sum(tensor.numel() for tensor in stored.values()) < 1e6
    assert stored["segmenter.from_backbone.1.bias"].any()  # it starts at 0, so gradients have reached it
    assert load_model(tmp_path).segment(np.zeros((40, 60, 3), np.uint8)).labels.shape == (40, 60)


def test_features_lie_where_their_patches_do():
    image = torch.full((1, 66, 132, 3), 60, dtype=torch.uint8)
    image[0, 11:22, 99:110] = torch.tensor([250, 20, 20])
    features = backbones.backbone_features("dinov2_small", image)[0]
    oddness = (features - features.median(dim=2, keepdim=True).values).norm(dim=0)
    assert oddness.shape == (6, 12) and divmod(int(oddness.argmax()), 12) == (1, 9)


def test_being_offline_is_explained(monkeypatch):
    def offline(*_, **__):
        raise ConnectionError

    monkeypatch.setattr("huggingface_hub.hf_hub_download", offline)
    with pytest.raises(
        SynthplantsError, match="facebook/dinov2-small could not be downloaded.*SYNTHPLANTS_BACKBONE_DIR"
    ):
        load_afresh("dinov2_small", CPU)


def test_a_named_folder_must_hold_the_stated_revision(tmp_path, monkeypatch):
    downloaded = backbones._from_hub(backbones.BACKBONES["dinov2_small"])
    monkeypatch.setenv("SYNTHPLANTS_BACKBONE_DIR", str(tmp_path))
    (tmp_path / "config.json").symlink_to(downloaded / "config.json")
    with pytest.raises(SynthplantsError, match="has no model.safetensors"):
        load_afresh("dinov2_small", CPU)
    (tmp_path / "model.safetensors").write_bytes(b"other weights")
    with pytest.raises(SynthplantsError, match="is not facebook/dinov2-small at revision"):
        load_afresh("dinov2_small", CPU)
    (tmp_path / "model.safetensors").unlink()
    (tmp_path / "model.safetensors").symlink_to(downloaded / "model.safetensors")
    assert load_afresh("dinov2_small", CPU).config.hidden_size == 384
