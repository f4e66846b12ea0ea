"""Lays a task's values over a composed config, under those that the user stated.

Hydra chooses the groups that a task suggests, and leaves the rest of its file under `task`. It could not apply the
values itself, since those for a group must drop when the user chooses another file of that group.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

from synthplants.config.defaults import Node, overlaid
from synthplants.config.overrides import key_of, parse
from synthplants.errors import ConfigError, suggest

Key = tuple[str, ...]  # the names in a dotted key
SUGGESTED = "_task"  # each group's file that stands for the one that the task suggests
_MARK = "suggested_by_task"  # which that file sets
_GROUPS = ("plant", "scene", "camera", "health")
_NOT_FOR_ENTRIES = ("task", "mix", "seed", "size")  # every entry of a mix follows the main config's seed and size


def with_task(
    config: Node, stated: set[Key], lines: Sequence[str], entry_config: Callable[[Sequence[str]], Node]
) -> dict[str, Any]:
    """The config with its task's values and mix, and with the task's name under `task`.

    stated: the keys that the user set. lines: their overrides. entry_config: the task with an entry's overrides.
    """
    main = with_task_values(config, stated)
    replaced = [group for group in _GROUPS if isinstance(config.get(group), Mapping) and _MARK not in config[group]]
    own, users = _kept_entries(config["task"].get("mix", {}), lines), config.get("mix") or {}
    dropped = set(config["task"].get("mix", {})) - set(own)
    mix = overlaid(own, {name: entry for name, entry in users.items() if name not in dropped})
    for name in own:
        overrides = mix[name].get("overrides", [])
        try:
            entry = dict(entry_config(overrides))
        except ConfigError as error:
            raise ConfigError(f"In mix.{name}: {error}") from None
        entry |= {group: main[group] for group in replaced}
        for key in sorted(stated):
            entry = _with_value_of(main, entry, key)
        resolved = {key: value for key, value in entry.items() if key not in _NOT_FOR_ENTRIES}
        mix[name] = {**mix[name], "resolved": {"overrides": list(overrides), **resolved}}
    return {**main, "mix": mix}


def with_task_values(config: Node, stated: set[Key]) -> dict[str, Any]:
    """The same without the task's mix."""
    applied, task = dict(config), config["task"]
    for name, value in task.items():
        if name in ("name", "mix"):
            continue
        if name not in config:
            raise ConfigError(f"The task {task['name']} sets {name}, which is not a setting. {suggest(name, config)}")
        if name not in _GROUPS or _MARK in config[name]:
            applied[name] = _under_stated(config[name], value, (name,), stated)
    for group in _GROUPS:
        if isinstance(applied.get(group), Mapping):
            applied[group] = {key: value for key, value in applied[group].items() if key != _MARK}
    return {**applied, "task": task["name"]}


def stated_keys(lines: Iterable[str], nodes: Iterable[Node]) -> set[Key]:
    """The keys that these overrides and these parts of a config set. Choosing a group's file sets none."""
    keys = {key for node in nodes for key in _leaves(node, ())}
    for line in lines:
        key = key_of(line)
        value = parse(line).value()
        if isinstance(value, Mapping):
            keys.update(_leaves(value, key))
        elif len(key) > 1 or key[0] not in _GROUPS:
            keys.add(key)
    return keys


def changes_in(values: Node, loaded: Node) -> Node:
    """What a user's dict states. One from their own Hydra program is whole, so only its differences count."""
    if not isinstance(values.get("task"), Mapping):
        return values
    return _differences(values, loaded)


def mix_lines_for_hydra(lines: Sequence[str]) -> list[str]:
    """Hydra does not see a task's entries under `mix`, so it can neither change nor delete them there."""
    adapted = []
    for line in lines:
        if key_of(line)[0] != "mix":
            adapted.append(line)
        elif not line.startswith("~"):
            adapted.append("++" + line.lstrip("+"))
    return adapted


def _kept_entries(entries: Node, lines: Sequence[str]) -> dict[str, Any]:
    """A task's entries, but for those that `~mix.NAME` or `mix={}` takes out."""
    kept = dict(entries)
    for line in lines:
        if line.replace(" ", "") in ("mix={}", "~mix"):
            kept.clear()
        elif line.startswith("~mix."):
            name = line.removeprefix("~mix.")
            if name not in entries:
                raise ConfigError(f"{line}: the task has no such entry. {suggest(name, entries)}")
            kept.pop(name, None)
    return kept


def _under_stated(current: Any, value: Any, key: Key, stated: set[Key]) -> Any:
    if key in stated:
        return current
    if not (isinstance(value, Mapping) and isinstance(current, Mapping)):
        return current if any(other[: len(key)] == key for other in stated) else value
    own = {name: _under_stated(current.get(name), inner, (*key, name), stated) for name, inner in value.items()}
    return {**current, **own}


def _with_value_of(main: Node, entry: Node, key: Key) -> dict[str, Any]:
    """The entry with the main config's value at this key, unless its plant, scene or camera has no such setting."""
    name, *deeper = key
    same_class = main.get("_target_") == entry.get("_target_") is not None
    if name not in main or (name not in entry and not same_class):
        return dict(entry)
    if deeper and isinstance(main[name], Mapping) and isinstance(entry.get(name), Mapping):
        return {**entry, name: _with_value_of(main[name], entry[name], tuple(deeper))}
    return {**entry, name: main[name]}


def _leaves(node: Node, key: Key) -> Iterator[Key]:
    for name, value in node.items():
        if isinstance(value, Mapping):
            yield from _leaves(value, (*key, name))
        else:
            yield (*key, name)


def _differences(node: Node, base: Node) -> Node:
    found = {}
    for name, value in node.items():
        if isinstance(value, Mapping) and isinstance(base.get(name), Mapping):
            found[name] = _differences(value, base[name])
        elif name not in base or value != base[name]:
            found[name] = value
    return found
