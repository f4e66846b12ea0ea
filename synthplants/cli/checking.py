"""Checks a command's config without running it."""

from collections.abc import Mapping
from importlib.util import find_spec
from pkgutil import resolve_name
from typing import Any

from synthplants.config.building import build
from synthplants.config.comparing import changes
from synthplants.config.composition import Config, compose
from synthplants.config.mixing import entry_configs, naming_entry
from synthplants.config.overrides import FILE_KEYS, TEXT_KEYS
from synthplants.config.settings import rules_of
from synthplants.errors import ConfigError, suggest
from synthplants.pipeline import KEYS, PipelineSettings

# The dataclasses that declare the top-level settings of each command, beside the pipeline's.
COMMAND_SETTINGS = {
    "render": ("synthplants.datasets.storage.job.RenderSettings",),
    "preview": ("synthplants.preview.PreviewSettings",),
    "grow": ("synthplants.growth.job.GrowSettings",),
    "train": ("synthplants.train.settings.FitSettings", "synthplants.train.settings.RunSettings"),
    "benchmark": ("synthplants.train.settings.FitSettings", "synthplants.train.benchmark.settings.BenchmarkSettings"),
}
_LOAD_TORCH = ("train", "benchmark")


def check_config(command: str, config: Config) -> None:
    """Raises ConfigError for a value that is not allowed. It draws nothing, and needs none of the files named."""
    config = _without_files(config)
    build(PipelineSettings, {key: config[key] for key in KEYS if key in config})
    if command in ("render", "preview"):
        for name, own in entry_configs(config).items():
            with naming_entry(name):
                build(PipelineSettings, own)
    if command in _LOAD_TORCH:
        # torch takes seconds to load, and our own values need no check.
        unchanged = not any(changes(compose(command), config, ignore=(*KEYS, *TEXT_KEYS)))
        if unchanged or find_spec("torch") is None:
            return
    if command == "benchmark" and config.get("real") is None:
        config["real"] = "photographs"  # a run needs them, but a look at its config does not
    known = set(KEYS)
    for settings in map(resolve_name, COMMAND_SETTINGS[command]):
        build(settings, {key: config[key] for key in rules_of(settings) if key in config})
        known.update(rules_of(settings))
    for key in config:
        if key not in known:
            raise ConfigError(f"{key} is not a setting. {suggest(key, known)}")


def _without_files(node: Mapping[str, Any]) -> Config:
    nested = {key: _without_files(value) for key, value in node.items() if isinstance(value, Mapping)}
    return {**node, **nested, **{key: None for key in FILE_KEYS if isinstance(node.get(key), str)}}
