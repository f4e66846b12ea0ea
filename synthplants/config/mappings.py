"""A config given as a dict, or as a node of a user's own Hydra config."""

import os
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from omegaconf import OmegaConf
from omegaconf.errors import OmegaConfBaseException

from synthplants.config.building import target_of
from synthplants.config.defaults import BUILT_IN, Node, overlaid
from synthplants.errors import ConfigError


def plain(value: Any) -> Any:
    """A copy made of dicts, lists and plain values, with its interpolations resolved."""
    if OmegaConf.is_config(value):
        try:
            value = OmegaConf.to_container(value, resolve=True, throw_on_missing=True)
        except OmegaConfBaseException as error:
            raise ConfigError(" ".join(str(error).split())) from None
    if isinstance(value, Mapping):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, np.generic):
        return value.item()
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def split_choices(given: Node, groups: Collection[str]) -> tuple[list[str], Node]:
    """The overrides that choose each group's file, and the values to lay over the result. A key may be dotted."""
    choices: list[str] = []
    values: Node = {}
    given = plain(given)
    task = given.get("task")
    if isinstance(task, Mapping):  # a user's own Hydra program composed it, and has chosen the groups
        return [f"task={task.get('name')}"], given
    if "mix" in given and all(_names_class(given.get(group)) for group in ("plant", "scene")):
        groups = [group for group in groups if group != "task"]  # a resolved config holds its task's values already
    for key, value in given.items():
        if key in groups and isinstance(value, list):
            raise ConfigError(several_files_error(key, value))
        if key in groups and isinstance(value, str):
            choices.append(f"{key}={value}")
            continue
        if key in groups and _names_class(value):
            choices += _own_file(key, value)
        for name in reversed(str(key).split(".")):
            value = {name: value}
        values = overlaid(values, value)
    return choices, values


def with_values(config: Node, values: Node) -> dict[str, Any]:
    """A whole node takes the place of the config's. Part of one changes only what it states."""
    whole = {key: node for key, node in values.items() if _names_class(node)}
    camera = values.get("camera")  # most cameras name no class
    if isinstance(camera, Mapping) and ("scene" in whole or {*camera, "_target_"} >= set(config.get("camera", ()))):
        whole["camera"] = camera
    return {**overlaid(config, values), **whole}


def several_files_error(group: str, names: Any) -> str:
    """For a list of a group's files, which Hydra would merge into one."""
    refusal = f"{group}=[{','.join(map(str, names))}] is not allowed: a config has one {group}."
    if len(names) < 2 or group not in ("plant", "scene", "camera", "health"):
        return f"{refusal} Write {group}=NAME."
    share = max(int(100 / len(names)), 1) / 100
    entries = " ".join(f"""'+mix.{name}={{overrides:["{group}={name}"],share:{share}}}'""" for name in names[1:])
    return f"{refusal} To draw among them, mix them: {group}={names[0]} {entries}"


def _names_class(node: Any) -> bool:
    return isinstance(node, Mapping) and "_target_" in node


def _own_file(group: str, node: Node) -> Sequence[str]:
    """The choice of our file for a node's class, if there is one: it brings its own scene and camera."""
    name = str(getattr(target_of(node, group), "DEFAULTS", ""))
    ours = name.startswith(f"{group}/") and (BUILT_IN / f"{name}.yaml").is_file()
    return [name.replace("/", "=", 1)] if ours else []
