"""Composes configs with Hydra, into plain dicts.

Hydra's loader is used directly: its `initialize` and `main` keep global state and change logging,
which would clash with a user's own Hydra application.
"""

import copy
import os
import re
import warnings
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import datetime
from functools import cache, partial
from pathlib import Path
from typing import Any

import yaml
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.defaults_list import DefaultsList
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from synthplants.config import built_in, tasks
from synthplants.config.defaults import BUILT_IN, Node
from synthplants.config.explaining import EMPTY_CONFIG, explain
from synthplants.config.folders import Folder, group_options, loader_for, text_of
from synthplants.config.mappings import several_files_error, split_choices, with_values
from synthplants.config.overrides import key_of, parse, quote
from synthplants.config.weeds import resolve_weeds
from synthplants.errors import ConfigError
from synthplants.runtime.parsing import MAX_YAML_DEPTH, too_deep

Config = dict[str, Any]
Overrides = Sequence[str] | Mapping[str, Any]
CONFIG_DIR_RESOLVER = "synthplants.config_dir"  # ${synthplants.config_dir:} is the user's config folder
_SINGLE_GROUPS = ("task", "plant", "scene", "camera", "health", "renderer", "format", "executor", "model")


def compose(name: str, overrides: Overrides = (), config_dir: Folder | None = None, command: str = "render") -> Config:
    """The root config `name` with overrides applied and interpolations resolved.

    overrides: Hydra's, or a dict or DictConfig that holds a whole config or part of one.
    command: the built-in root config to stand on, if `name` is a user's own that stands on `render`.
    """
    if not isinstance(overrides, Mapping):
        return compose_each(name, [overrides], config_dir, command)[0]
    try:
        choices, values = split_choices(overrides, group_options(config_dir))
        with _composer(config_dir, name, command) as composer:
            return composer.compose(name, _checked(choices), values)
    except RecursionError:
        raise ConfigError(f"The config cannot be read: {too_deep(MAX_YAML_DEPTH)}, or holds itself.") from None


def compose_each(
    name: str, jobs: Sequence[Sequence[str]], config_dir: Folder | None = None, command: str = "render"
) -> list[Config]:
    """A config for each job's overrides. `${now:...}` is one moment in all of them."""
    with _composer(config_dir, name, command) as composer:
        return [composer.compose(name, lines, {}) for lines in map(_checked, jobs)]


def with_weed_plants(config: Config, config_dir: Folder | None = None) -> Config:
    """For a config that was composed elsewhere: see `weeds.resolve_weeds`."""
    return resolve_weeds(config, lambda name: compose("pipeline", [f"plant={name}"], config_dir)["plant"])


class _Composer:
    """Hydra's composition, and then ours: a task's values and the plants that a scene names."""

    def __init__(self, loader: ConfigLoaderImpl, config_dir: Folder | None) -> None:
        self._loader, self._config_dir = loader, config_dir
        self._resolver_results: dict[str, Any] = defaultdict(dict)
        if config_dir is not None:
            self._resolver_results[CONFIG_DIR_RESOLVER][()] = os.path.abspath(config_dir)

    def compose(self, name: str, lines: list[str], values: Node) -> Config:
        """values: to lay over the result. Those of a user's own Hydra program are a whole config."""
        if self._config_dir is not None and not (BUILT_IN / f"{name}.yaml").is_file():
            self._refuse_merged_choices(name, lines)
        changes_mix = any(key_of(line)[0] == "mix" for line in lines)
        for_hydra = tasks.mix_lines_for_hydra(lines) if changes_mix and self._has_task(name, lines) else lines
        loaded = self._load(name, for_hydra)
        config = with_values(loaded, values)
        if isinstance(config.get("task"), Mapping):
            stated = tasks.stated_keys(lines, [*self._root_files(name, for_hydra), tasks.changes_in(values, loaded)])
            config = tasks.with_task(config, stated, lines, partial(self._entry, config["task"]["name"]))
        if "target" in config and config["target"] is None:
            kinds = config.get("kinds") or "leaf"
            config["target"] = kinds[0] if isinstance(kinds, list) else kinds
        return resolve_weeds(config, self._plant)

    def _entry(self, task: str, overrides: Sequence[str]) -> Config:
        lines = _checked(overrides)
        config = tasks.with_task_values(self._load("pipeline", [f"task={task}", *lines]), tasks.stated_keys(lines, []))
        return resolve_weeds(config, self._plant)

    def _plant(self, name: str) -> Config:
        if self._config_dir is None:
            return copy.deepcopy(_built_in_plant(name))
        return self._load("pipeline", _checked([f"plant={name}"]))["plant"]

    def _refuse_merged_choices(self, name: str, lines: list[str]) -> None:
        """A user's root config may list several of a group's files. Of two whole ones, Hydra keeps only the last."""
        with self._explaining(name, lines):
            defaults = self._files(name, lines).defaults
        for group in _SINGLE_GROUPS:
            chosen = [d for d in defaults if d.package == group and not str(d.parent).startswith(f"{group}/")]
            paths = [str(default.config_path) for default in chosen]
            texts = (text_of(f"{path}.yaml", self._config_dir) for path in paths[1:])
            if any(re.search(r"(?m)^(_target_|defaults):", text) for text in texts):
                raise ConfigError(several_files_error(group, [path.partition("/")[2] for path in paths]))

    def _has_task(self, name: str, lines: list[str]) -> bool:
        with self._explaining(name, lines):
            choices = self._files(name, lines).overrides.known_choices
        return bool(choices.get("task"))

    def _root_files(self, name: str, lines: list[str]) -> Iterator[Node]:
        """What the root config and those that it stands on state, but for the pipeline's defaults."""
        for default in self._files(name, lines).defaults:
            path = str(default.config_path)
            if not default.package and path != "pipeline" and "/" not in path:
                found: Any = self._loader.repository.load_config(path)
                content: Any = OmegaConf.to_container(found.config)
                yield content

    def _files(self, name: str, lines: list[str]) -> DefaultsList:
        if self._config_dir is None:
            return built_in.chosen_files(name, lines)
        return self._loader.compute_defaults_list(name, lines, RunMode.RUN)

    def _load(self, name: str, lines: list[str]) -> Config:
        """A setting needs no `+` where the plant's file leaves its section to presets or to a class, such as an ear."""
        in_sections = [line for line in lines if line.startswith("plant.") and len(key_of(line)) > 2]
        if in_sections:
            plant = self._load_as_typed(name, [line for line in lines if line not in in_sections]).get("plant") or {}
            unlisted = [line for line in in_sections if _lists_no_settings(plant, key_of(line)[1])]
            lines = [f"++{line}" if line in unlisted else line for line in lines]
        return self._load_as_typed(name, lines)

    def _load_as_typed(self, name: str, lines: list[str]) -> Config:
        with self._explaining(name, lines), warnings.catch_warnings():
            warnings.filterwarnings("ignore", message=".*Defaults list is missing `_self_`")
            if self._config_dir is None and (BUILT_IN / f"{name}.yaml").is_file():
                files = built_in.chosen_files(name, lines)
                config, choices = built_in.merged(files), files.overrides.known_choices
            else:
                config = self._loader.load_configuration(name, lines, RunMode.RUN, from_shell=False)
                choices = config.hydra.runtime.choices
            keys = [str(key) for key in config if key != "hydra"]
            if not keys:
                raise ConfigError(EMPTY_CONFIG.format(name=name))
            own = OmegaConf.masked_copy(config, keys) if "hydra" in config else config
            OmegaConf.set_cache(own, self._resolver_results)
            loaded: Any = OmegaConf.to_container(own, resolve=True, throw_on_missing=True)
            self._resolver_results.update(OmegaConf.get_cache(own))
            if self._config_dir is not None and ("scene", "backgrounds") not in map(key_of, lines):
                _find_moved_backgrounds(loaded.get("scene"), Path(self._config_dir))
            return _with_file_names(loaded, choices, lines)

    @contextmanager
    def _explaining(self, name: str, lines: list[str]) -> Iterator[None]:
        try:
            yield
        except ConfigError:
            raise
        except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
            raise ConfigError(explain(error, self._loader, name, lines)) from None
        except RecursionError:
            raise ConfigError(
                f"The config {name}.yaml cannot be composed: its defaults lists or interpolations "
                "are nested too deep, or lead back to themselves."
            ) from None


@contextmanager
def _composer(config_dir: Folder | None, root: str, command: str) -> Iterator[_Composer]:
    if not OmegaConf.has_resolver("now"):  # Hydra's own is registered only by `initialize` and `main`
        OmegaConf.register_new_resolver("now", lambda pattern: datetime.now().strftime(pattern), use_cache=True)
    if not OmegaConf.has_resolver(CONFIG_DIR_RESOLVER):  # a composer that has a config folder puts it in the cache
        OmegaConf.register_new_resolver(CONFIG_DIR_RESOLVER, os.getcwd, use_cache=True)
    with loader_for(config_dir, root, command) as loader:
        yield _Composer(loader, config_dir)


@cache
def _built_in_plant(name: str) -> Config:
    return compose("pipeline", [f"plant={name}"])["plant"]


def _lists_no_settings(plant: Node, name: str) -> bool:
    if plant.get(name) == "preset":
        return any(isinstance(own.get(name), Mapping) for own in (plant.get("presets") or {}).values())
    return isinstance(plant.get(name), Mapping) and "_target_" in plant[name]


def _find_moved_backgrounds(scene: Any, folder: Path) -> None:
    """Up to version 0.3.0, `adapt` named its backgrounds by their whole path, which is wrong once its folder moves."""
    if isinstance(scene, dict) and (folder / "adapt.json").is_file():
        stated = str(scene.get("backgrounds"))
        if re.search(r"[/\\]backgrounds$", stated) and not os.path.exists(stated):
            scene["backgrounds"] = os.path.abspath(folder / "backgrounds")


def _with_file_names(config: Config, choices: Mapping[str, Any], lines: list[str]) -> Config:
    """A task, and a plant that has the setting `file_name`, are named for the file that was chosen."""
    if isinstance(config.get("task"), dict) and choices.get("task"):
        config["task"]["name"] = choices["task"]
    plant, chosen = config.get("plant"), choices.get("plant")
    if isinstance(plant, dict) and "file_name" in plant and ("plant", "file_name") not in map(key_of, lines):
        chosen = choices.get("task_plant") if chosen == tasks.SUGGESTED else chosen
        plant["file_name"] = chosen or plant["file_name"]
    return config


def _checked(overrides: Sequence[str]) -> list[str]:
    if isinstance(overrides, str):
        raise ConfigError(f"Overrides are a list of strings: write {overrides.split()}.")
    lines = [quote(line) for line in overrides]
    for line, parsed in zip(overrides, map(parse, lines), strict=True):
        if parsed.key_or_group.split(".")[0].split("/")[0] == "hydra":
            raise ConfigError(f"{line}: Hydra's own settings have no effect here. Use out= and --config-dir.")
        if parsed.key_or_group in _SINGLE_GROUPS and isinstance(parsed.value(), list):
            raise ConfigError(several_files_error(parsed.key_or_group, parsed.value()))
        if parsed.is_sweep_override():
            raise ConfigError(
                f"{line} is a sweep: add --multirun. For a range write [low,high]; for a draw, oneof(...)."
            )
    return lines
