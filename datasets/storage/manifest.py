"""manifest.json: what a dataset is, and whether it is finished. Opening one builds nothing from its config."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import synthplants
from synthplants.core.limits import MAX_SAMPLES
from synthplants.core.parts import CLASS_NAMES
from synthplants.datasets.storage.paths import MANIFEST, WORK, open_inside
from synthplants.errors import SynthplantsError
from synthplants.runtime.files import replacing
from synthplants.runtime.parsing import TooLarge, parse_json

FORMAT_VERSION = 1
Manifest = dict[str, Any]
_MAX_BYTES = 16 << 20
_TYPES = {"n": int, "complete": bool, "config": dict, "layout": str, "block": int, "files": list}


def new_manifest(config: Mapping[str, Any], n: int, layout: str, block: int) -> Manifest:
    return {
        "format_version": FORMAT_VERSION,
        "package_version": synthplants.__version__,
        "n": n,
        "complete": False,
        "layout": layout,
        "block": block,
        "class_names": list(CLASS_NAMES),
        "config": json.loads(json.dumps(config)),
        "files": [],
    }


def manifest_checksum(manifest: Manifest) -> str:
    rest = {key: value for key, value in manifest.items() if key != "sha256"}
    return hashlib.sha256(json.dumps(rest, sort_keys=True).encode()).hexdigest()


def write_manifest(folder: Path, manifest: Manifest, work: Path) -> None:
    with replacing(folder / MANIFEST, drafts=work) as draft:
        draft.write_bytes(json.dumps({**manifest, "sha256": manifest_checksum(manifest)}, indent=1).encode() + b"\n")


def read_manifest(folder: Path) -> Manifest:
    if not folder.is_dir():
        raise SynthplantsError(f"{folder} is not a folder. Name the folder that `synthplants render` wrote.")
    try:
        with open_inside(folder, MANIFEST) as file:
            return _parse(file.read(_MAX_BYTES), folder / MANIFEST)
    except FileNotFoundError:
        state = "is an unfinished dataset" if (folder / WORK).exists() else "is not a synthplants dataset"
        raise SynthplantsError(f"{folder} {state}: {MANIFEST} is missing.") from None


def read_manifest_file(path: Path) -> Manifest:
    """A manifest that stands alone, under any name."""
    if not path.is_file():
        raise SynthplantsError(f"{path} is not a file. Name a dataset's {MANIFEST}, or its folder.")
    with open(path, "rb") as file:
        return _parse(file.read(_MAX_BYTES), path)


def _parse(data: bytes, path: Path) -> Manifest:
    try:
        manifest = parse_json(data)
    except ValueError as error:
        reason = error if isinstance(error, TooLarge) else "it is not JSON"
        raise SynthplantsError(f"{path} is damaged: {reason}.") from None
    if not isinstance(manifest, dict) or "format_version" not in manifest:
        raise SynthplantsError(f"{path} is not the manifest of a synthplants dataset.")
    if manifest["format_version"] != FORMAT_VERSION:
        raise SynthplantsError(
            f"{path} has format {manifest['format_version']}, and synthplants "
            f"{synthplants.__version__} reads format {FORMAT_VERSION}. Upgrade synthplants."
        )
    manifest = {"layout": "folder", "block": 1, "files": [], **manifest}
    for key, kind in _TYPES.items():
        if type(manifest.get(key)) is not kind or (kind is int and not 1 <= manifest[key] <= MAX_SAMPLES):
            raise SynthplantsError(f"{path} is damaged: `{key}` is missing or has an impossible value.")
    return manifest


def read_finished_manifest(folder: Path) -> Manifest:
    manifest = read_manifest(folder)
    if not manifest["complete"]:
        raise SynthplantsError(
            f"{folder} is unfinished. Run the `synthplants render` command that began it again, or its missing shards."
        )
    return manifest
