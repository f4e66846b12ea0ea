"""Keeps a config from someone else's file, such as a manifest, from running code of that person's choice.

A `_target_` is imported and then called with the settings beside it. From such a file, only the classes that our own
config files name are built, and those that the user has named as trusted.
"""

import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pkgutil import resolve_name
from typing import Any

from synthplants.config.defaults import BUILT_IN
from synthplants.config.weeds import names_in
from synthplants.errors import ConfigError

Trust = str | Collection[str]  # classes by their `_target_`, or whole modules and packages by their names
STORAGE_KEYS = ("splits", "format")  # what a manifest's config holds beside the pipeline's settings
_TARGET_IN_YAML = re.compile(r"_target_: *([\w.]+)")
_MOVED_CLASS = re.compile(r"synthplants\.staging\.\w+\.\w+")  # how earlier releases name scenes and cameras
_trusted: ContextVar[tuple[str, ...] | None] = ContextVar("trusted", default=None)  # None: all is trusted


def refuse_untrusted(config: Mapping[str, Any], trust: Trust = ()) -> None:
    """Raises ConfigError if the config names any class that is neither ours nor trusted. It runs none of them."""
    _refuse(foreign_targets(config), _as_names(trust))
    for node in _mappings_in(config):
        _refuse_unresolved_mix(node.get("mix"))
        _refuse_unresolved_weeds(node)


@contextmanager
def building_only_trusted(trust: Trust = ()) -> Iterator[None]:
    """The same rule holds for all that is built inside the block, even for configs that are composed there."""
    token = _trusted.set(_as_names(trust))
    try:
        yield
    finally:
        _trusted.reset(token)


@contextmanager
def pipeline_part_of(config: Mapping[str, Any], trust: Trust | None = None) -> Iterator[dict[str, Any]]:
    """The config without a dataset's own settings. It is not trusted if it has those, or if `trust` is given."""
    own = {key: value for key, value in config.items() if key not in STORAGE_KEYS}
    if trust is None and len(own) == len(config):
        yield own
        return
    refuse_untrusted(own, trust or ())
    with building_only_trusted(trust or ()):
        yield own


def check_trusted(target: str) -> None:
    """Call this before importing a `_target_`. Outside `building_only_trusted` it allows everything."""
    if (trusted := _trusted.get()) is not None:
        _refuse([target], trusted)


def foreign_targets(config: Mapping[str, Any]) -> list[str]:
    """The `_target_`s at any depth that are not our own classes, sorted."""
    targets = {node["_target_"] for node in _mappings_in(config) if isinstance(node.get("_target_"), str)}
    return sorted(target for target in targets if not _is_ours(target))


def _as_names(trust: Trust) -> tuple[str, ...]:
    return (trust,) if isinstance(trust, str) else tuple(trust)


def _refuse(targets: list[str], trusted: tuple[str, ...]) -> None:
    def is_trusted(target: str) -> bool:
        return any(target == name or target.startswith((f"{name}.", f"{name}:")) for name in trusted if name)

    refused = [target for target in targets if not _is_ours(target) and not is_trusted(target)]
    if refused:
        flags = " ".join(f"--trust {target}" for target in refused)
        raise ConfigError(
            f"The config names code that is not one of synthplants' own classes: {', '.join(refused)}. "
            f"Building it would run that code. If you trust it, add {flags} to the command, or give trust={refused} "
            "in Python."
        )


def _refuse_unresolved_mix(mix: Any) -> None:
    """Composing an entry's overrides would read other files and `${oc.env:...}`, as the manifest's writer chose."""
    for name, entry in mix.items() if isinstance(mix, Mapping) else ():
        resolved = entry.get("resolved") if isinstance(entry, Mapping) else None
        if not isinstance(resolved, Mapping) or resolved.get("overrides") != entry.get("overrides"):
            raise ConfigError(f"The manifest's mix.{name} lacks the config that its overrides gave: it was edited.")


def _refuse_unresolved_weeds(scene: Mapping[str, Any]) -> None:
    """Composing a weed by its name would do the same."""
    if "weeds" not in scene or "weed_plants" not in scene:
        return
    plants = scene["weed_plants"] if isinstance(scene["weed_plants"], Mapping) else {}
    for name in names_in(scene["weeds"]):
        if not (isinstance(plants.get(name), Mapping) and "_target_" in plants[name]):
            raise ConfigError(f"The manifest's scene.weed_plants lacks the config of the weed {name}: it was edited.")


def _is_ours(target: str) -> bool:
    """A name within our package is not enough: it may be a function that writes files, or a module that we import."""
    if target in _built_in_targets():
        return True
    if not _MOVED_CLASS.fullmatch(target):
        return False
    try:
        found = resolve_name(target)
    except (ImportError, AttributeError, ValueError):
        return False
    same_name = (ours for ours in _built_in_targets() if ours.rpartition(".")[2] == target.rpartition(".")[2])
    return any(found is resolve_name(ours) for ours in same_name)


@cache
def _built_in_targets() -> frozenset[str]:
    files = (file for file in BUILT_IN.glob("*/**/[!.]*.yaml") if file.parent.name not in ("model", "executor"))
    return frozenset(name for file in files for name in _TARGET_IN_YAML.findall(file.read_text(encoding="utf-8")))


def _mappings_in(node: Any) -> Iterator[Mapping[str, Any]]:
    if isinstance(node, Mapping):
        yield node
        node = list(node.values())
    if isinstance(node, list | tuple):
        for item in node:
            yield from _mappings_in(item)
