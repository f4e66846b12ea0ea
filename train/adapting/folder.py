"""The folder of an `adapt` run: what it was begun with, and so whether it may be resumed."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from synthplants.errors import SynthplantsError
from synthplants.inference.model import Model
from synthplants.inference.storage import checksum_of
from synthplants.runtime.files import is_draft, replacing
from synthplants.runtime.parsing import parse_json
from synthplants.train.adapting.inputs import Inputs
from synthplants.train.resuming import photos_checksum

FORMAT_VERSION = 1
_STATE_NAME = "adapt.json"
_PHOTOS = "photographs or labels"


def identity_of(inputs: Inputs, model: Model, steps: int, seed: int) -> dict[str, Any]:
    """All that a run's result depends on."""
    digest = hashlib.sha256(photos_checksum([*inputs.labelled, *inputs.left_out]).encode())
    for photo in inputs.unlabelled:
        with open(photo, "rb") as file:
            digest.update(hashlib.file_digest(file, "sha256").digest())
    weights = checksum_of(model.tensors())
    return {_PHOTOS: digest.hexdigest(), "--weights": weights, "--steps": steps, "--seed": seed}


def check_folder(out: Path, identity: Mapping[str, Any]) -> None:
    """It must be new, empty, or hold a run with this identity."""
    if out.exists() and not out.is_dir():
        raise SynthplantsError(f"--out {out} is a file. Allowed: a new or empty folder, or a run to resume.")
    if not (out / _STATE_NAME).exists():
        if out.exists() and not all(map(is_draft, out.iterdir())):
            raise SynthplantsError(
                f"--out {out} holds other files. Allowed: a new or empty folder, or a run to resume."
            )
        return
    try:
        state = parse_json((out / _STATE_NAME).read_text())
        version, begun = state["format_version"], dict(state["begun_with"])
    except (ValueError, KeyError, TypeError):
        raise SynthplantsError(f"{out / _STATE_NAME} is damaged. Choose another --out.") from None
    if version != FORMAT_VERSION:
        raise SynthplantsError(f"{out} has format {version}; this version reads {FORMAT_VERSION}. Upgrade synthplants.")
    changed = [name for name, value in identity.items() if begun.get(name) != value]
    if "--seed" in changed:  # it chooses among the photographs, so their checksum then says nothing
        changed = [name for name in changed if name != _PHOTOS]
    if changed:
        raise SynthplantsError(f"--out {out} holds a run with other {' and '.join(changed)}. Choose a new folder.")


def claim_folder(out: Path, identity: Mapping[str, Any]) -> None:
    for draft in filter(is_draft, out.iterdir()):
        draft.unlink()
    with replacing(out / _STATE_NAME) as draft:
        draft.write_text(json.dumps({"format_version": FORMAT_VERSION, "begun_with": identity}, indent=2))
