"""The `mix` setting: further configs whose samples are mixed in with the main config's.

    mix:
      broad: {overrides: [plant=tobacco], share: 0.25}

`Pipeline` and `synthplants train` both read it with `parse_mix`.
"""

import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any

from synthplants.config.building import build
from synthplants.config.composition import Config, Folder, compose, with_weed_plants
from synthplants.config.settings import constant, setting, text
from synthplants.errors import ConfigError, SynthplantsError

MAIN = "main"  # the `source` of the samples that no entry made
_INHERITED = ("seed", "size")  # an entry takes these from the main config, unless its overrides set them
_log = logging.getLogger("synthplants")


def _parse_overrides(raw: Any) -> tuple[str, ...]:
    if not isinstance(raw, list | tuple) or not all(isinstance(line, str) for line in raw):
        raise ValueError("it is not a list of KEY=VALUE")
    return tuple(raw)


def _parse_mapping(raw: Any) -> Mapping[str, Any]:
    if not isinstance(raw, Mapping):
        raise ValueError("it is not a mapping")
    return raw


@dataclass(frozen=True)
class MixedIn:
    """One entry of `mix`."""

    overrides: tuple[str, ...] = setting(
        _parse_overrides, "a list such as ['scene=tray', 'size=768x576']", "Its own config, from the defaults"
    )
    share: float = constant(0.01, 0.9, "Its share of the synthetic images")
    reuse: int = constant(1, 64, "Examples that training cuts from each of its images", integer=True, default=1)
    size: str | None = text("Its images' size, if that is not the main config's", optional=True, default=None)
    views: int | None = constant(
        1, 1000, "Its `views`, in place of what its overrides give", integer=True, optional=True, default=None
    )
    resolved: Mapping[str, Any] | None = setting(
        _parse_mapping,
        "a mapping",
        "Filled in for you: the config that its overrides give",
        optional=True,
        default=None,
    )
    name: str = ""


def parse_mix(raw: Any) -> tuple[MixedIn, ...]:
    """The entries, in the order in which they are written."""
    if not isinstance(raw, Mapping):
        raise ConfigError(f"mix={raw} is not a mapping. Give each entry a name, its overrides and its share.")
    entries = tuple(replace(build(MixedIn, node, f"mix.{name}"), name=str(name)) for name, node in raw.items())
    if shares_of(entries)[MAIN] <= 0:
        listed = " and ".join(f"mix.{entry.name}.share={entry.share:g}" for entry in entries)
        raise ConfigError(f"{listed}: these shares leave nothing for the main config. Their sum must be below 1.")
    return entries


def shares_of(entries: tuple[MixedIn, ...]) -> dict[str, Fraction]:
    """Each source's share, the main config's among them. They are exact, so that 0.1 is one in every ten."""
    shares = {entry.name: Fraction(str(entry.share)) for entry in entries}
    return {**shares, MAIN: 1 - sum(shares.values(), Fraction(0))}


def resolve_mix(config: Config, config_dir: Folder | None = None) -> Config:
    """The config with `resolved` filled in for each entry of its mix.

    It then describes its samples without the user's config folder, as workers and manifests need it to.
    """
    config = with_weed_plants(config, config_dir)
    entries = parse_mix(config.get("mix", {}))
    if not entries:
        return config
    nodes = {}
    for entry, node in zip(entries, config["mix"].values(), strict=True):
        if entry.name == MAIN:
            raise ConfigError(f"mix.{MAIN}: `{MAIN}` is the source of the main config's samples. Rename the entry.")
        if entry.resolved is None or entry.resolved.get("overrides") != list(entry.overrides):
            with naming_entry(entry.name):
                node = {**node, "resolved": _resolved(entry, config, config_dir)}
        nodes[entry.name] = node
    return {**config, "mix": nodes}


def entry_configs(config: Config) -> dict[str, Config]:
    """The whole config of each entry, sorted by name. config: from `resolve_mix`."""
    configs = {}
    for name, node in sorted(config.get("mix", {}).items()):
        own = {key: value for key, value in node["resolved"].items() if key != "overrides"}
        inherited = {key: config[key] for key in _INHERITED if key in config}
        own |= {key: node[key] for key in ("size", "views") if node.get(key) is not None}
        if config.get("draws"):
            own["draws"] = True
        configs[name] = with_weed_plants({**inherited, **own, "layers": [*layers_of(config), *layers_of(own)]})
    return configs


def layers_of(config: Mapping[str, Any]) -> list[str]:
    """A config's `layers`, where one name need not be in a list."""
    layers = config.get("layers", [])
    return list(layers) if isinstance(layers, list | tuple) else [layers]


@contextmanager
def naming_entry(source: str) -> Iterator[None]:
    """Says of an error which entry it comes from. The main config's errors pass as they are."""
    try:
        yield
    except SynthplantsError as error:
        if source == MAIN:
            raise
        kind = ConfigError if isinstance(error, ConfigError) else SynthplantsError
        raise kind(f"In mix.{source}: {error}") from error


def _resolved(entry: MixedIn, main: Config, config_dir: Folder | None) -> Config:
    inherited = [f"{key}={main[key]}" for key in _INHERITED if key in main]
    config = compose("pipeline", [*inherited, *entry.overrides], config_dir)
    if config.pop("mix", None):
        hint = " For the task without its mix, add mix={} to the entry's overrides." if config.get("task") else ""
        raise ConfigError(f"An entry cannot have a mix of its own. Put all entries in the main config's mix.{hint}")
    if entry.reuse > 1:
        _log.warning("mix.%s.reuse applies to `synthplants train` only. Here each image is used once.", entry.name)
    overridden = {line.partition("=")[0].lstrip("+") for line in entry.overrides}
    # What is inherited is left out, so that it follows later changes of the main config.
    own = {key: value for key, value in config.items() if key not in _INHERITED or key in overridden}
    return {"overrides": list(entry.overrides), **own}
