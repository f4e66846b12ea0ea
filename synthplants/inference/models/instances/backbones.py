"""Pretrained backbones. They stay frozen and are not stored with our weights: each comes from its hub, or a folder."""

import hashlib
import os
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import torch
from torch import nn
from torch.nn import functional

from synthplants.errors import SynthplantsError

FOLDER_VARIABLE = "SYNTHPLANTS_BACKBONE_DIR"
_WEIGHTS_FILE = "model.safetensors"
_CONFIG_FILE = "config.json"
_IMAGENET_MEAN = (0.485, 0.456, 0.406)
_IMAGENET_SD = (0.229, 0.224, 0.225)
# A view is resized so that one patch of the backbone covers this many of its pixels. The cost falls with its square.
_PIXELS_PER_PATCH = 11


@dataclass(frozen=True)
class Backbone:
    """sha256: of the weights file at that revision. layers: those whose outputs we use, from 1."""

    repository: str
    revision: str
    sha256: str
    patch_size: int
    layer_width: int
    layers: tuple[int, ...]

    @property
    def channels(self) -> int:
        return self.layer_width * len(self.layers)


BACKBONES = {
    "dinov2_small": Backbone(
        repository="facebook/dinov2-small",
        revision="ed25f3a31f01632728cabb09d1542f84ab7b0056",
        sha256="ae1e99fcefd534ed978cdeb8326f08030c96e28b7a81ffcbc98a857c84d14be1",
        patch_size=14,
        layer_width=384,
        layers=(8, 12),
    )
}


@torch.no_grad()
def backbone_features(name: str, images: torch.Tensor) -> torch.Tensor:
    """(B, channels, about H / 11, about W / 11) from uint8 images (B, H, W, 3)."""
    backbone, network = BACKBONES[name], load_backbone(name, images.device)
    grid = [max(round(side / _PIXELS_PER_PATCH), 1) for side in images.shape[1:3]]
    planes = (images / 255 - torch.tensor(_IMAGENET_MEAN, device=images.device)).div_(
        torch.tensor(_IMAGENET_SD, device=images.device)
    )
    size = [backbone.patch_size * patches for patches in grid]
    planes = functional.interpolate(planes.permute(0, 3, 1, 2), size, mode="bilinear")
    layers = network(planes, output_hidden_states=True).hidden_states
    # The first token stands for the whole picture, and the rest are its patches, row by row.
    patches = [functional.layer_norm(layers[number][:, 1:], [backbone.layer_width]) for number in backbone.layers]
    return torch.cat(patches, dim=2).unflatten(1, grid).permute(0, 3, 1, 2)


@cache
def load_backbone(name: str, device: torch.device) -> nn.Module:
    try:
        from transformers import AutoModel
        from transformers.utils import logging
    except ImportError:
        raise SynthplantsError(f"The backbone {name} needs transformers: install synthplants[large].") from None
    folder = _checked_folder(BACKBONES[name])
    had_progress_bar = logging.is_progress_bar_enabled()
    logging.disable_progress_bar()
    try:
        # A backbone that was loaded in inference mode could not serve a later training run.
        with torch.inference_mode(False):
            return AutoModel.from_pretrained(folder, use_safetensors=True).requires_grad_(False).to(device).eval()
    finally:
        if had_progress_bar:
            logging.enable_progress_bar()


def _checked_folder(backbone: Backbone) -> Path:
    """Our layers give wrong answers on any other weights, so the file is compared with its checksum."""
    named = os.environ.get(FOLDER_VARIABLE)
    folder = Path(named).expanduser() if named else _from_hub(backbone)
    wanted = f"{backbone.repository} at revision {backbone.revision}"
    for file in (_CONFIG_FILE, _WEIGHTS_FILE):
        if not (folder / file).is_file():
            raise SynthplantsError(f"{FOLDER_VARIABLE}={folder} has no {file}. It must hold {wanted}.")
    with (folder / _WEIGHTS_FILE).open("rb") as weights:
        if hashlib.file_digest(weights, "sha256").hexdigest() != backbone.sha256:
            raise SynthplantsError(f"{folder / _WEIGHTS_FILE} is damaged, or is not {wanted}. Download it again.")
    return folder


def _from_hub(backbone: Backbone) -> Path:
    """The folder in Hugging Face's cache. Only the first use needs the network."""
    from huggingface_hub import hf_hub_download

    try:
        files = [
            hf_hub_download(backbone.repository, file, revision=backbone.revision)
            for file in (_CONFIG_FILE, _WEIGHTS_FILE)
        ]
    except Exception as error:  # its versions raise the errors of different HTTP libraries
        raise SynthplantsError(
            f"The backbone {backbone.repository} could not be downloaded from huggingface.co "
            f"({type(error).__name__}). If this machine is offline, copy {_CONFIG_FILE} and {_WEIGHTS_FILE} of "
            f"revision {backbone.revision} into a folder, and name it in {FOLDER_VARIABLE}."
        ) from None
    return Path(files[0]).parent
