"""Says in plain words why Hydra could not compose a config."""

import re
from typing import Any

import yaml
from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra.errors import MissingConfigException
from hydra.types import RunMode
from omegaconf import OmegaConf

from synthplants.config import tasks
from synthplants.errors import suggest

EMPTY_CONFIG = "The config {name}.yaml is empty. Start it with the command's own, such as `defaults: [render, _self_]`."


def _is_empty(loader: ConfigLoaderImpl, name: str) -> bool:
    return set(loader.load_configuration(name, [], RunMode.RUN, from_shell=False)) <= {"hydra"}


def explain(error: Exception, loader: ConfigLoaderImpl, name: str, lines: list[str]) -> str:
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
        return EMPTY_CONFIG.format(name=name)
    if twice := re.match(r"Multiple values for (plant|scene)_(scene|camera)", message):
        return f"The config names more than one {twice[1]}, but it can have only one. To draw among them, mix them."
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
