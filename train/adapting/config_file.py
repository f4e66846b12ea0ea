"""Writes `fitted.yaml`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from synthplants.pipeline import Pipeline
from synthplants.runtime.files import replacing

NAME = "fitted"
FILE_NAME = f"{NAME}.yaml"
_HEADER = """# Fitted to {photos} photographs by `synthplants adapt`. `synthplants list` explains each setting.
#   synthplants render --config-dir THIS_FOLDER --config-name fitted n=1000 out=data/mine
"""


class _Dumper(yaml.SafeDumper):
    """Writes a range on one line, as the built-in files do."""


_Dumper.add_representer(list, lambda dumper, pair: dumper.represent_sequence("tag:yaml.org,2002:seq", pair, True))


def write_config(folder: Path, groups: Mapping[str, str], settings: Mapping[str, Any], photos: int) -> None:
    """settings: by their dotted keys."""
    nested: dict[str, Any] = {}
    for key in sorted(settings, key=_place):
        *sections, name = key.split(".")
        node = nested
        for section in sections:
            node = node.setdefault(section, {})
        node[name] = settings[key]
    defaults = ["render", *(f"override {group}: {choice}" for group, choice in groups.items()), "_self_"]
    listed = "".join(f"  - {entry}\n" for entry in defaults)
    values = yaml.dump(nested, Dumper=_Dumper, sort_keys=False, allow_unicode=True, width=1000)
    with replacing(folder / FILE_NAME) as draft:
        draft.write_text(f"{_HEADER.format(photos=photos)}defaults:\n{listed}\n{values}", encoding="utf-8")


def _place(key: str) -> tuple[int, int]:
    group = key.partition(".")[0]
    return ("plant", "scene", "camera").index(group) if "." in key else -1, key.count(".")


def fitted_pipeline(folder: Path, seed: int) -> Pipeline:
    return Pipeline([f"seed={seed}"], config_dir=folder, config_name=NAME)
