"""The one way this package parses JSON and YAML from outside.

The parsers, and most code that walks what they give, call themselves once for each level of nesting. A small file can
so overflow the stack, or in YAML repeat itself until memory is full. Both are refused here.
"""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import yaml

MAX_JSON_DEPTH = 100
MAX_YAML_DEPTH = 32  # lower, since Hydra takes over a dozen stack frames for each level of a config
MAX_ALIASED_VALUES = 10_000  # that a YAML file's aliases (*name) may stand for, all together


class TooLarge(ValueError):
    """Past one of this file's limits. The message is a clause to follow the file's name: "it is nested ..."."""


def parse_json(text: str | bytes) -> Any:
    """Raises ValueError with the reason, which the caller gives with the file's name."""
    try:
        value = json.loads(text)
    except RecursionError:
        raise too_deep(MAX_JSON_DEPTH) from None
    check_depth(value, MAX_JSON_DEPTH)
    return value


def parse_yaml(text: str | bytes, loader: type[yaml.SafeLoader] = yaml.SafeLoader) -> Any:
    """Raises ValueError with the reason, which the caller gives with the file's name.

    loader: a subclass of the safe one, for a format with tags of its own.
    """
    check_yaml(text)
    try:
        return yaml.load(text, loader)
    except yaml.YAMLError as error:
        raise ValueError(" ".join(str(error).split())) from None
    except RecursionError:  # past a fault of syntax that stopped the check, and that this parser lets by
        raise too_deep(MAX_YAML_DEPTH) from None


def check_depth(value: Any, limit: int) -> None:
    """Raises TooLarge if lists, tuples and mappings lie more than `limit` deep in each other, or hold themselves."""
    level = [value] if isinstance(value, list | tuple | Mapping) else []
    for _ in range(limit):
        if not level:
            return
        inner = {}
        for node in level:
            for item in node.values() if isinstance(node, Mapping) else node:
                if type(item) not in (int, float, str) and isinstance(item, list | tuple | Mapping):
                    inner[id(item)] = item
        level = list(inner.values())
    if level:
        raise too_deep(limit)


def check_yaml(text: str | bytes) -> None:
    """Raises TooLarge, without building any value. Faults of syntax are left for the real parser to report."""
    anchored: dict[str, tuple[int, int] | None] = {}  # each anchor's count of values and depth; None while it is open
    unclosed: list[_Collection] = []
    aliased = 0
    try:
        for event in yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
            values, depth, anchor = 1, 0, None
            if isinstance(event, yaml.CollectionStartEvent):
                unclosed.append(_Collection(event.anchor))
                if event.anchor:
                    anchored[event.anchor] = None
                values = 0
            elif isinstance(event, yaml.CollectionEndEvent):
                closed = unclosed.pop()
                values, depth, anchor = closed.values + 1, closed.depth + 1, closed.anchor
            elif isinstance(event, yaml.AliasEvent):
                known = anchored.get(event.anchor or "", (1, 0))
                if known is None:
                    raise TooLarge(f"its alias *{event.anchor} stands inside itself")
                values, depth = known
                aliased += values
            elif isinstance(event, yaml.ScalarEvent):
                anchor = event.anchor
            if len(unclosed) + depth > MAX_YAML_DEPTH:
                raise too_deep(MAX_YAML_DEPTH)
            if aliased > MAX_ALIASED_VALUES:
                raise TooLarge(f"its aliases stand for more than {MAX_ALIASED_VALUES:,} values")
            if anchor:
                anchored[anchor] = values, depth
            if unclosed:
                unclosed[-1].values += values
                unclosed[-1].depth = max(unclosed[-1].depth, depth)
    except yaml.YAMLError:
        return


@dataclass
class _Collection:
    """A YAML list or mapping that is being read, with the count and the greatest depth of the values in it so far."""

    anchor: str | None
    values: int = 0
    depth: int = 0


def too_deep(limit: int) -> TooLarge:
    return TooLarge(f"it is nested more than {limit} levels deep")
