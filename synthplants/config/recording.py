"""Notes which value each setting took for one sample, for `draws=true`.

Inside `recording`, `drawing.draw` reports what it draws. A setting is recognised by its parsed distribution, of which
each config key has its own. So a species or scene needs no code for this, however its sections nest or are copied.

A setting that is drawn for each organ or prop has no one value, and is left out. Those are the settings that are
annotated as arrays, given to `draw_each`, drawn again with another result, or named in their class's `DRAWN_FOR_EACH`.
"""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import fields
from functools import cache
from typing import Any, TypeVar

import numpy as np

from synthplants.config.distributions import Value
from synthplants.config.settings import ByPreset, rules_of

Settings = TypeVar("Settings")
Draws = dict[str, Any]  # by dotted config key


class Record:
    """roots: the settings to watch, by their config keys. earlier: a record to go on from, which is not changed."""

    def __init__(self, roots: Mapping[str, Any], earlier: "Record | None" = None) -> None:
        self._watched: list[Any] = []  # held, so that no other object can take one of their ids
        self._key_by_id: dict[int, str] = {}
        for key, settings in roots.items():
            self.watch(key, settings)
        self._drawn: Draws = dict(earlier._drawn) if earlier else {}
        self._used_instead: Draws = dict(earlier._used_instead) if earlier else {}
        self._left_out: set[str] = set(earlier._left_out) if earlier else set()

    def watch(self, key: str, settings: Any) -> None:
        self._watched.append(settings)
        self._index(settings, key)

    def draws(self) -> Draws:
        """Plain values, as YAML would give them."""
        kept = {key: value for key, value in self._drawn.items() if key not in self._left_out}
        return kept | self._used_instead

    def add(self, ranges: Any, drawn: Any) -> None:
        """ranges: a dataclass of settings. drawn: one draw of it."""
        for name, is_section in _drawn_once(ranges.__class__):
            declared, value = getattr(ranges, name), getattr(drawn, name)
            chosen = declared.values[str(drawn.preset)] if isinstance(declared, ByPreset) else declared
            if is_section:
                if value is not chosen:
                    self.add(chosen, value)
            elif isinstance(chosen, Value) and id(declared) in self._key_by_id:
                for key, plain in _as_settings(self._key_by_id[id(declared)], value):
                    if self._drawn.setdefault(key, plain) != plain:
                        self._left_out.add(key)

    def use_instead(self, ranges: Any, values: Mapping[str, Any]) -> None:
        if (prefix := self._key_by_id.get(id(ranges))) is not None:
            for name, value in values.items():
                self._used_instead.update(_as_settings(f"{prefix}.{name}", value))

    def leave_out(self, ranges: Any) -> None:
        for name, is_section in _drawn_once(ranges.__class__):
            declared = getattr(ranges, name)
            if is_section:
                self.leave_out(declared)
            elif id(declared) in self._key_by_id:
                self._left_out.add(self._key_by_id[id(declared)])

    def _index(self, node: Any, key: str) -> None:
        if isinstance(node, Value):
            self._key_by_id[id(node)] = key
        elif isinstance(node, ByPreset):
            self._key_by_id[id(node)] = key
            for own in node.values.values():
                self._index(own, key)
        elif isinstance(node, Mapping):
            for name, inner in node.items():
                self._index(inner, f"{key}.{name}")
        elif names := _drawn_once(node.__class__):
            self._key_by_id[id(node)] = key
            for name, _ in names:
                self._index(getattr(node, name), f"{key}.{name}")


_current: ContextVar[Record | None] = ContextVar("record", default=None)
current_record = _current.get


@contextmanager
def recording(record: Record | None) -> Iterator[Record | None]:
    """What is drawn inside the block goes to this record, and to no outer one. With None, nothing is recorded."""
    token = _current.set(record)
    try:
        yield record
    finally:
        _current.reset(token)


def standing_for(key: str, settings: Settings) -> Settings:
    """Gives the settings back. What is drawn from them, such as a weed's, is recorded under this key."""
    if (record := current_record()) is not None:
        record.watch(key, settings)
    return settings


def note_used(ranges: Any, values: Mapping[str, Any]) -> None:
    """For code that works out some settings in its own way: these are the values that it uses, by the fields' names.

    Fixing each setting at its value must give the same result.
    """
    if (record := current_record()) is not None:
        record.use_instead(ranges, values)


def note_no_single_value(ranges: Any) -> None:
    """The settings of this dataclass are drawn many times for the sample, or are not used for it."""
    if (record := current_record()) is not None:
        record.leave_out(ranges)


@cache
def _drawn_once(cls: type) -> list[tuple[str, bool]]:
    """The settings of a class that may have one value for a sample, and whether each is a section."""
    rules = rules_of(cls)
    arrays = [item.name for item in fields(cls) if item.type in (np.ndarray, "np.ndarray")] if rules else []
    for_each = {*arrays, *getattr(cls, "DRAWN_FOR_EACH", ())}
    return [(name, rule.section is not None) for name, rule in rules.items() if name not in for_each]


def _as_settings(key: str, value: Any) -> Iterator[tuple[str, Any]]:
    """A drawn value as the keys and values that fix it; none if it cannot be written in a config.

    An object that is neither a number nor a name may say how it is written, with a method `as_setting`.
    """
    if hasattr(value, "as_setting"):
        value = value.as_setting()
    if isinstance(value, Mapping):
        for name, inner in value.items():
            yield from _as_settings(f"{key}.{name}", inner)
    elif isinstance(value, np.generic):
        yield key, value.item()
    elif isinstance(value, int | float | str):
        yield key, value
