"""Fingerprints of the user's files that samples are made from, such as `scene.backgrounds`.

A config names these files but does not hold them, so two runs of one config can differ by them, and two configs
can name the same files by different paths. A setting names files if its parsed value holds their `Path`s, which
`config.paths.user_path` makes.
"""

import hashlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

from synthplants.config.building import build
from synthplants.config.comparing import Change, changes
from synthplants.config.composition import Config
from synthplants.config.mixing import entry_configs, naming_entry
from synthplants.config.settings import ByPreset
from synthplants.pipeline import KEYS, PipelineSettings

Fingerprints = dict[str, str]  # a SHA-256 for each setting that names files


def fingerprints(config: Config) -> Fingerprints:
    """Of the files' bytes and order, which are all that a sample depends on."""
    settings = build(PipelineSettings, {key: config[key] for key in KEYS if key in config})
    digests: dict[str, Any] = {}
    for key, path in _files(settings, ""):
        with open(path, "rb") as file:
            digests.setdefault(key, hashlib.sha256()).update(hashlib.file_digest(file, "sha256").digest())
    found = {key: digest.hexdigest() for key, digest in digests.items()}
    for name, own in entry_configs(config).items():
        with naming_entry(name):
            found |= {f"mix.{name}.{key}": digest for key, digest in fingerprints(own).items()}
    return found


def changes_beside_paths(stored: Config, wanted: Config, inputs: Fingerprints) -> Iterator[Change]:
    """How two configs differ, but for the paths that the settings of `inputs` give: compare those by fingerprint."""
    for change in changes(_with_entries_spelled_out(stored), _with_entries_spelled_out(wanted)):
        names_files = any(f"{key}.".startswith(f"{change.key}.") for key in inputs)
        if not (names_files and isinstance(change.stored, str) and isinstance(change.wanted, str)):
            yield change


def _with_entries_spelled_out(config: Config) -> Config:
    """Each entry of the mix as its share and its settings, in place of the overrides that gave those."""
    try:
        entries = config.get("mix", {}).items()
        mix = {name: {**entry["resolved"], "overrides": None, "share": entry["share"]} for name, entry in entries}
    except (AttributeError, KeyError, TypeError):  # a stored config may hold anything
        return config
    return {**config, "mix": mix}


def _files(value: Any, key: str) -> Iterator[tuple[str, Path]]:
    if isinstance(value, Path):
        if value.is_file():
            yield key, value
    elif isinstance(value, ByPreset):
        yield from _files(value.values, key)
    elif isinstance(value, tuple | list | Mapping):
        for item in value.values() if isinstance(value, Mapping) else value:
            yield from _files(item, key)
    elif is_dataclass(value) and not isinstance(value, type):
        for item in fields(value):
            yield from _files(getattr(value, item.name, None), f"{key}.{item.name}".lstrip("."))
