"""Composes configs of our own files alone, several times as fast as Hydra's loader and with the same result.

A task composes once for each entry of its mix. Most of Hydra's time goes on parsing the same files again, on its own
settings, and on merging OmegaConf's nodes. Here Hydra still chooses the files and applies the overrides.
"""

from functools import cache
from typing import Any

from hydra._internal.config_loader_impl import ConfigLoaderImpl
from hydra._internal.config_repository import CachingConfigRepository, ConfigRepository
from hydra._internal.defaults_list import DefaultsList, create_defaults_list
from hydra._internal.utils import create_config_search_path
from omegaconf import DictConfig, OmegaConf

from synthplants.config.defaults import BUILT_IN, Node, overlaid
from synthplants.config.overrides import parse


def chosen_files(name: str, lines: list[str]) -> DefaultsList:
    """The files of the root config `name` under these overrides, in the order in which they are merged."""
    return create_defaults_list(_repository(), name, list(map(parse, lines)), prepend_hydra=False, skip_missing=False)


def merged(files: DefaultsList) -> DictConfig:
    """With the overrides of values applied, and no interpolation resolved."""
    whole: dict[str, Any] = {}
    for file in files.defaults:
        node = content_of(str(file.config_path))
        for key in reversed(file.package.split(".") if file.package else []):
            node = {key: node}
        whole = overlaid(whole, node)
    config = OmegaConf.create(whole)
    OmegaConf.set_struct(config, True)
    ConfigLoaderImpl._apply_overrides_to_config(files.config_overrides, config)
    return config


@cache
def content_of(path: str) -> Node:
    """What one file states, without its defaults list. Do not change the result."""
    found: Any = _repository().load_config(path)
    content: Any = OmegaConf.to_container(found.config)
    return {key: value for key, value in content.items() if key != "defaults"}


@cache
def _repository() -> CachingConfigRepository:
    return CachingConfigRepository(ConfigRepository(create_config_search_path(f"file://{BUILT_IN}")))
