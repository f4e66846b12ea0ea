"""Tells damaged weights, which would load and then give wrong counts without a word."""

from collections.abc import Mapping
from pathlib import Path

import torch

from synthplants.errors import SynthplantsError

_MANY_ZEROS = 32  # training leaves hardly a weight at exactly 0


def check_weights(path: Path, tensors: Mapping[str, torch.Tensor], fresh: Mapping[str, torch.Tensor] | None) -> None:
    """fresh: an untrained network's tensors, for a file that has no checksum to vouch for it."""
    for name, tensor in tensors.items():
        if not tensor.isfinite().all():
            raise SynthplantsError(f"{path} is damaged: {name} holds numbers that are not finite.")
        if fresh is not None and name in fresh and _is_wiped(tensor, fresh[name]):
            raise SynthplantsError(f"{path} is damaged: {name} has been overwritten with zeros. Copy the file again.")


def _is_wiped(tensor: torch.Tensor, fresh: torch.Tensor) -> bool:
    """A copy that stopped leaves a stretch of zeros in the file. A tensor that starts with zeros may keep them."""
    if not tensor.is_floating_point() or not fresh.all():
        return False
    return int((tensor == 0).sum()) >= min(_MANY_ZEROS, tensor.numel())
