"""Checks a plain config node and makes a settings dataclass of it."""

from collections.abc import Mapping
from dataclasses import MISSING
from pkgutil import resolve_name
from typing import Any

from synthplants.config.defaults import Node, built_in_values, default_of, overlaid, preset_default
from synthplants.config.distributions import parse_choice
from synthplants.config.settings import ByPreset, Rule, rules_of
from synthplants.config.trust import check_trusted
from synthplants.errors import ConfigError, SynthplantsError, suggest

_LONGEST_SHOWN = 80  # characters of a bad value that its error repeats


def build(cls: Any, node: Any, path: str = "", built_in: Node | None = None) -> Any:
    """Make `cls` of the node, or the class in its `_target_`, which `object` needs.

    path: the node's key, for errors. built_in: the defaults of a section, from its parent's file.
    A class may check settings against each other in `__post_init__`, by raising ConfigError.
    """
    if not isinstance(node, Mapping):
        raise ConfigError(f"{path}={node} is not allowed: {path} holds settings, such as {path}.NAME=VALUE.")
    given = dict(node)
    if cls is object or (path and "_target_" in given):
        cls = target_of(given, path)
        del given["_target_"]
    rules = rules_of(cls)
    if not rules:  # a user's plain class or function takes its settings as they are
        try:
            return cls(**given)
        except TypeError as error:
            raise ConfigError(f"{path}: {error}") from error
    prefix = f"{path}." if path else ""
    if not built_in or "_target_" in built_in:  # a component's defaults are those of the class that was chosen
        built_in = built_in_values(cls)
    presets = {}
    if "preset" in rules:
        if "presets" in given and "preset" not in given and isinstance(given["presets"], Mapping):
            given["preset"] = list(given["presets"])  # our default would name presets that this file lacks
        presets = _checked_presets(given.pop("presets", built_in.get("presets")), rules, prefix)
    _check_known(given, rules, prefix)
    values = {}
    for name, rule in rules.items():
        raw = given[name] if name in given else default_of(name, rule, built_in)
        if raw is MISSING:
            raise ConfigError(f"{prefix}{name} is not set. Allowed: {rule.allowed}.")
        if presets and name == "preset":
            rule = Rule(lambda raw: parse_choice(raw, list(presets)), ", ".join(presets), rule.doc)
        if presets and raw == "preset":
            values[name] = _read_by_preset(name, rule, presets, built_in, prefix)
        elif rule.section and isinstance(raw, Mapping) and any(name in own for own in presets.values()):
            # Settings that are given in a section of the presets hold for all of them, and the rest stay each one's.
            changed = {key: overlaid({name: own.get(name)}, {name: raw}) for key, own in presets.items()}
            values[name] = _read_by_preset(name, rule, changed, built_in, prefix)
        else:
            values[name] = _read(rule, raw, prefix + name, built_in.get(name))
    return cls(**values)


def target_of(node: Node, path: str) -> Any:
    if not isinstance(node.get("_target_"), str):
        raise ConfigError(f"{path} needs a _target_ that names its class, such as my_package.MyClass.")
    check_trusted(node["_target_"])
    try:
        return resolve_name(node["_target_"])
    except (ImportError, AttributeError, ValueError) as error:
        raise ConfigError(f"{path}._target_={node['_target_']} cannot be imported: {error}") from error


def _read_by_preset(name: str, rule: Rule, presets: Node, built_in: Node, prefix: str) -> ByPreset:
    values = {}
    for key, own in presets.items():
        default = preset_default(name, rule, key, built_in)
        values[key] = _read(rule, own.get(name, default), f"{prefix}presets.{key}.{name}", default)
    return ByPreset(values)


def _read(rule: Rule, raw: Any, path: str, built_in: Any) -> Any:
    if rule.section is not None:
        return build(rule.section, raw, path, built_in if isinstance(built_in, Mapping) else None)
    try:
        return rule.parse(raw)
    except SynthplantsError:
        raise
    except ValueError as error:
        shown = "null" if raw is None else str(raw)
        shown = f"={shown}" if len(shown) <= _LONGEST_SHOWN else ""
        raise ConfigError(f"{path}{shown}: {error}. Allowed: {rule.allowed}.") from None


def _checked_presets(node: Any, rules: Mapping[str, Rule], prefix: str) -> dict[str, Any]:
    if not node or not isinstance(node, Mapping) or not all(isinstance(v, Mapping) for v in node.values()):
        raise ConfigError(f"{prefix}presets must map each preset's name to its settings.")
    for key, own in node.items():
        _check_known(own, rules, f"{prefix}presets.{key}.")
    return dict(node)


def _check_known(given: Node, rules: Mapping[str, Rule], prefix: str) -> None:
    for name in given:
        if name not in rules:
            raise ConfigError(f"{prefix}{name} is not a setting. {suggest(str(name), rules)}")
