"""Puts the config of each plant that `scene.weeds` names beside it, as `scene.weed_plants`.

A config then describes its samples without the user's config folder, as workers and manifests need it to.
"""

from collections.abc import Callable, Mapping
from typing import Any

from synthplants.config.defaults import Node, overlaid
from synthplants.config.distributions import CALL
from synthplants.errors import ConfigError

PlantConfig = Callable[[str], Node]


def resolve_weeds(config: dict[str, Any], plant_config: PlantConfig) -> dict[str, Any]:
    """plant_config: gives the `plant` node of a name. Values that `weed_plants` already holds are kept."""
    return {**config, "scene": _resolved(config["scene"], plant_config)} if "scene" in config else config


def _resolved(node: Any, plant_config: PlantConfig) -> Any:
    if not isinstance(node, Mapping):
        return node
    if "weeds" not in node or "weed_plants" not in node:  # a mixture's scenes lie deeper
        return {key: _resolved(value, plant_config) for key, value in node.items()}
    given, plants = node["weed_plants"] or {}, {}
    for name in names_in(node["weeds"]):
        own = given.get(name, {})
        try:
            plants[name] = own if "_target_" in own else overlaid(plant_config(name), own)
        except ConfigError as error:
            raise ConfigError(f"In scene.weeds: {error}") from None
    for name, own in given.items():
        if name not in plants and "_target_" not in own:
            raise ConfigError(f"scene.weed_plants.{name} has no effect, since scene.weeds does not name {name}.")
    return {**node, "weed_plants": plants}


def names_in(choice: Any) -> list[str]:
    """Of `pigweed`, `[pigweed, cleavers]`, `oneof(pigweed, cleavers)` or `weighted(pigweed=3, cleavers=1)`."""
    if call := CALL.fullmatch(choice) if isinstance(choice, str) else None:
        return [entry.partition("=")[0].strip() for entry in call[2].split(",")]
    return [str(name) for name in (choice if isinstance(choice, list | tuple) else [choice]) if name is not None]
