"""Safetensors files with a JSON description: how weights and checkpoints are stored. Nothing is pickled."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import torch
from safetensors import SafetensorError, safe_open
from safetensors.torch import save

from synthplants import __version__
from synthplants.errors import SynthplantsError
from synthplants.runtime.files import replacing
from synthplants.runtime.parsing import parse_json

FORMAT_VERSION = 1
_MANY_ZEROS = 32  # training leaves hardly a weight at exactly 0


def write_tensors(path: Path, kind: str, tensors: Mapping[str, torch.Tensor], description: Mapping[str, Any]) -> None:
    """Replaces the file whole or not at all."""
    header = {"kind": kind, "format_version": FORMAT_VERSION, "package_version": __version__, **description}
    plain = {name: tensor.detach().cpu().contiguous() for name, tensor in tensors.items()}
    header["checksum"] = checksum_of(plain)
    with replacing(path) as draft:
        draft.write_bytes(save(plain, {"synthplants": json.dumps(header)}))


def read_tensors(path: Path, kind: str) -> tuple[dict[str, torch.Tensor], dict[str, Any]]:
    if not path.is_file():
        raise SynthplantsError(f"There is no {kind} file at {path}.")
    try:
        with safe_open(path, "pt") as file:
            header = parse_json((file.metadata() or {})["synthplants"])
            version, found = header["format_version"], header["kind"]
            tensors = {name: file.get_tensor(name) for name in list(file.keys())}
    except (SafetensorError, KeyError, TypeError, ValueError):
        raise SynthplantsError(f"{path} is not a {kind} file of synthplants, or it is damaged.") from None
    if version != FORMAT_VERSION:
        raise SynthplantsError(
            f"{path} has format {version}; this version reads {FORMAT_VERSION}. Upgrade synthplants."
        )
    if found != kind:
        raise SynthplantsError(f"{path} is a {found} file, not a {kind} file.")
    if "checksum" in header and header["checksum"] != checksum_of(tensors):  # version 0.1.0 wrote none
        raise SynthplantsError(f"{path} is damaged: its numbers do not match its checksum. Copy the file again.")
    return tensors, header


def checksum_of(tensors: Mapping[str, torch.Tensor]) -> str:
    digest = hashlib.sha256()
    for name in sorted(tensors):
        digest.update(name.encode())
        digest.update(tensors[name].reshape(-1).view(torch.uint8).numpy().tobytes())
    return digest.hexdigest()


def check_weights(path: Path, tensors: Mapping[str, torch.Tensor], fresh: Mapping[str, torch.Tensor] | None) -> None:
    """Refuses damaged weights. fresh: an untrained network's tensors, for a file that has no checksum."""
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
