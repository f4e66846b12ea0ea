"""Gives each `cycle(a,b)` setting its value for a plant.

Other distributions draw from a plant's own random stream. A cycle's value depends on the plant's number, so it is
fixed in the settings before the plant, its scene and its camera are drawn.
"""

import math
import zlib
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import lru_cache
from typing import Any, Generic, TypeVar

import numpy as np

from synthplants.config.distributions import Cycle, Fixed, Value

Settings = TypeVar("Settings")
_Path = tuple[Any, ...]  # the field names, keys and positions that lead to a setting
_KEPT_SETTINGS = 64  # a species checks its settings when they are made, which may take longer than growing a plant


class Cycles(Generic[Settings]):
    """settings: a dataclass of settings, with cycles at any depth or with none.

    round_length: the fewest plants in which every cycle comes to an end; 1 without cycles.
    """

    def __init__(self, settings: Settings, seed: int) -> None:
        self._settings, self._seed = settings, seed
        self._cycles = dict(_find_cycles(settings, ()))
        self.round_length = math.lcm(*(cycle.length for cycle in self._cycles.values()))
        self._with_values = lru_cache(_KEPT_SETTINGS)(self._make_settings)

    def settings_for(self, number: int) -> Settings:
        """With each cycle fixed at its value for the plant of this number, from 0."""
        if not self._cycles:
            return self._settings
        return self._with_values(tuple(self._value(path, cycle, number) for path, cycle in self._cycles.items()))

    def _value(self, path: _Path, cycle: Cycle, number: int) -> float:
        repeat, place = divmod(number, cycle.length)
        # Each setting is shuffled in its own way, or two cycles would always pair the same values.
        key = np.array([self._seed, repeat, zlib.crc32(repr(path).encode())], np.uint64)
        return cycle.low + int(np.random.default_rng(key.view(np.uint32)).permutation(cycle.length)[place])

    def _make_settings(self, values: tuple[float, ...]) -> Settings:
        settings = self._settings
        for path, value in zip(self._cycles, values, strict=True):
            settings = _replaced(settings, path, Fixed(value))
        return settings


def _find_cycles(node: Any, path: _Path) -> Iterator[tuple[_Path, Cycle]]:
    if isinstance(node, Cycle):
        yield path, node
    for key, child in _children(node).items():
        yield from _find_cycles(child, (*path, key))


def _children(node: Any) -> Mapping[Any, Any]:
    if isinstance(node, Mapping):
        return node
    if isinstance(node, tuple | list):
        return dict(enumerate(node))
    if is_dataclass(node) and not isinstance(node, Value | type):
        return {item.name: getattr(node, item.name, None) for item in fields(node) if item.init}
    return {}


def _replaced(node: Any, path: _Path, value: Value) -> Any:
    if not path:
        return value
    children = _children(node)
    changed = {path[0]: _replaced(children[path[0]], path[1:], value)}
    if isinstance(node, Mapping):
        return {**children, **changed}
    if isinstance(node, tuple | list):
        return type(node)({**children, **changed}.values())
    return replace(node, **changed)
