"""Composes configs with Hydra, into plain dicts.

Hydra's loader is used directly: its `initialize` and `main` keep global state and change logging,
which would clash with a user's own Hydra application.
"""

import codecs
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
from tempfile import TemporaryDirectory
from typing import Any

import yaml
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.utils import create_config_search_path
from hydra.errors import HydraException, MissingConfigException
from hydra.types import RunMode
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from synthplants.config import tasks
from synthplants.config.defaults import BUILT_IN, Node
from synthplants.config.mappings import several_files_error, split_choices, with_values
from synthplants.config.overrides import key_of, parse, quote, quote_mix_names, quote_paths
from synthplants.config.weeds import resolve_weeds
from synthplants.errors import ConfigError, suggest
from synthplants.runtime.parsing import MAX_YAML_DEPTH, TooLarge, check_yaml, too_deep

Config = dict[str, Any]
Folder = str | os.PathLike[str]
Overrides = Sequence[str] | Mapping[str, Any]
_SINGLE_GROUPS = ("task", "plant", "scene", "camera", "health", "renderer", "format", "executor", "model")
_NOT_YAML = "]"  # reading this raises an error that names its file
# A user's config for `render`, such as fitted.yaml, serves other commands too, if it sets none of render's own keys.
_RENDER_FIRST = re.compile(r"(?m)^(defaults:\s*[-\[]\s*)render(?=\s*(?:[,\]#]|$))")
_EMPTY = "The config {name}.yaml is empty. Start it with the command's own, such as `defaults: [render, _self_]`."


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

    def compose(self, name: str, lines: list[str], values: Node) -> Config:
        """values: to lay over the result. Those of a user's own Hydra program are a whole config."""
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

    def _has_task(self, name: str, lines: list[str]) -> bool:
        with self._explaining(name, lines):
            choices = self._loader.compute_defaults_list(name, lines, RunMode.RUN).overrides.known_choices
        return bool(choices.get("task"))

    def _root_files(self, name: str, lines: list[str]) -> Iterator[Node]:
        """What the root config and those that it stands on state, but for the pipeline's defaults."""
        for default in self._loader.compute_defaults_list(name, lines, RunMode.RUN).defaults:
            path = str(default.config_path)
            if not default.package and path != "pipeline" and "/" not in path:
                found: Any = self._loader.repository.load_config(path)
                content: Any = OmegaConf.to_container(found.config)
                yield content

    def _load(self, name: str, lines: list[str]) -> Config:
        with self._explaining(name, lines), warnings.catch_warnings():
            warnings.filterwarnings("ignore", message=".*Defaults list is missing `_self_`")
            config = self._loader.load_configuration(name, lines, RunMode.RUN, from_shell=False)
            keys = [str(key) for key in config if key != "hydra"]
            if not keys:
                raise ConfigError(_EMPTY.format(name=name))
            own = OmegaConf.masked_copy(config, keys)
            OmegaConf.set_cache(own, self._resolver_results)
            loaded: Any = OmegaConf.to_container(own, resolve=True, throw_on_missing=True)
            self._resolver_results.update(OmegaConf.get_cache(own))
            return _with_file_names(loaded, config.hydra.runtime.choices, lines)

    @contextmanager
    def _explaining(self, name: str, lines: list[str]) -> Iterator[None]:
        try:
            yield
        except ConfigError:
            raise
        except (HydraException, OmegaConfBaseException, yaml.YAMLError, ValueError) as error:
            raise ConfigError(_explain(error, self._loader, name, lines)) from None
        except RecursionError:
            raise ConfigError(
                f"The config {name}.yaml cannot be composed: its defaults lists or interpolations "
                "are nested too deep, or lead back to themselves."
            ) from None


@contextmanager
def _composer(config_dir: Folder | None, root: str, command: str) -> Iterator[_Composer]:
    if not OmegaConf.has_resolver("now"):  # Hydra's own is registered only by `initialize` and `main`
        OmegaConf.register_new_resolver("now", lambda pattern: datetime.now().strftime(pattern), use_cache=True)
    with _loader(config_dir, root, command) as loader:
        yield _Composer(loader, config_dir)


@cache
def _built_in_plant(name: str) -> Config:
    return compose("pipeline", [f"plant={name}"])["plant"]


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


def text_of(name: str, config_dir: Folder | None = None) -> str:
    """A config file's text: the user's, or else ours. name: such as task/apples.yaml."""
    own = _yaml_files(Path(config_dir)) if config_dir else {}
    return _decode(own.get(Path(name), BUILT_IN / name))


def group_options(config_dir: Folder | None = None) -> dict[str, list[str]]:
    """Each config group's options, the user's among them."""
    groups: dict[str, set[str]] = {}
    for root in [BUILT_IN] + ([Path(config_dir)] if config_dir else []):
        for file in _yaml_files(root):
            if len(file.parts) == 2 and file.stem != tasks.SUGGESTED:
                groups.setdefault(file.parent.name, set()).add(file.stem)
    return {group: sorted(names) for group, names in sorted(groups.items())}


@contextmanager
def _loader(config_dir: Folder | None, root: str, command: str) -> Iterator[ConfigLoaderImpl]:
    search = create_config_search_path(f"file://{BUILT_IN}")
    if config_dir is None:
        yield ConfigLoaderImpl(search)
        return
    folder = Path(config_dir)
    if not folder.is_dir():
        raise ConfigError(f"The config folder {folder} does not exist.")
    # Hydra misses a `# @package` line after a byte-order mark and cannot read UTF-16: give it clean copies.
    with TemporaryDirectory(prefix="synthplants-conf-") as clean:
        refusals = {}
        for name, file in _yaml_files(folder).items():
            cleaned = Path(clean, name)
            cleaned.parent.mkdir(parents=True, exist_ok=True)
            text = _decode(file)
            try:
                check_yaml(text)
            except TooLarge as error:
                # The folder may hold other programs' YAML, so this is an error only if Hydra reads the file.
                refusals[str(cleaned)], text = f"{file}: {error}.", _NOT_YAML
            if name.with_suffix("").as_posix() == root.removesuffix(".yaml") != command:
                text = _RENDER_FIRST.sub(rf"\g<1>{command}", text)
            at_root = len(name.parts) == 1 or re.search(r"(?m)^# *@package +_global_ *$", text) is not None
            cleaned.write_text(quote_mix_names(quote_paths(text, at_root)), encoding="utf-8")
        search.prepend("user", f"file://{clean}")
        try:
            yield ConfigLoaderImpl(search)
        except ConfigError as error:
            refusal = next((message for path, message in refusals.items() if f'"{path}"' in str(error)), None)
            raise ConfigError(refusal or str(error).replace(clean, str(folder))) from None


def _yaml_files(folder: Path) -> dict[Path, Path]:
    """A config folder's files, by the relative names that Hydra looks for: it knows only `.yaml`."""
    found = (file for depth in range(3) for file in folder.glob("*/" * depth + "[!.]*.[yY]*"))
    files = sorted((f for f in found if f.suffix.lower() in (".yaml", ".yml")), key=lambda f: f.suffix == ".yaml")
    return {file.relative_to(folder).with_suffix(".yaml"): file for file in files if file.is_file()}


def _decode(file: Path) -> str:
    data = file.read_bytes()
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = re.sub(r"\r\n?", "\n", data.decode("utf-16" if utf16 else "utf-8-sig", errors="replace"))
    # Text pasted from a web page has no-break spaces where YAML needs plain ones.
    text = re.sub(r"(?m)^[ \xa0]*(?:-[ \xa0]+)?(?:[\w./@]+:[ \xa0]+)?", lambda m: m[0].replace("\xa0", " "), text)
    for number, line in enumerate(text.split("\n"), 1):
        # Another code page does no harm in a comment. In a value it could only be guessed.
        if "\ufffd" in re.sub(r"""^\s*#.*|\s#[^"']*$""", "", line):
            raise ConfigError(f"{file}, line {number}: not UTF-8 text. Save the file as UTF-8.")
    return text


def _is_empty(loader: ConfigLoaderImpl, name: str) -> bool:
    return set(loader.load_configuration(name, [], RunMode.RUN, from_shell=False)) <= {"hydra"}


def _explain(error: Exception, loader: ConfigLoaderImpl, name: str, lines: list[str]) -> str:
    message = str(error).strip()
    if isinstance(error, MissingConfigException):
        group, _, missing = (error.missing_cfg_file or name).rpartition("/")
        if error.options:
            options = [option for option in error.options if option != tasks.SUGGESTED]
            if group == "task":
                return f"task={missing} does not exist. The tasks are {', '.join(options)}."
            return f"{group}={missing} does not exist. {suggest(missing, options)}"
        return f"The config {error.missing_cfg_file or name}.yaml was not found. Name its folder with --config-dir."
    if isinstance(error, yaml.MarkedYAMLError) and error.problem_mark and "'\\t'" in str(error.problem):
        return f"{error.problem_mark.name}, line {error.problem_mark.line + 1}: YAML allows no tab here. Use spaces."
    if message.startswith("Could not override") and _is_empty(loader, name):
        return _EMPTY.format(name=name)
    unknown = re.match(r"Could not override '([^']+)'\.\s+To append", message)
    if unknown:
        groups = [line for line in lines if line.partition("=")[0] in loader.list_groups("")]
        config = loader.load_configuration(name, groups, RunMode.RUN, from_shell=False)
        node: Any = OmegaConf.to_container(config)
        del node["hydra"]
        for word in unknown[1].split("."):
            if not isinstance(node, dict):
                return f"{unknown[1]} is not a setting: nothing stands under {unknown[1].rpartition('.' + word)[0]}."
            if not node:
                return f"{unknown[1]} is not a setting: the file chosen for {unknown[1].split('.')[0]} is empty."
            if word not in node:
                return f"{unknown[1]} is not a setting. {suggest(word, set(map(str, node)) - {'_target_'})}"
            node = node[word]
    return " ".join(message.split("\n\n")[0].split())
