"""The one comparison of a stored config with the one that a run now wants."""

import json
from collections.abc import Collection, Iterator, Mapping
from dataclasses import MISSING, dataclass
from pkgutil import resolve_name
from typing import Any

_TELLING = ("_target_", "plant")  # named first: when these change, so does much else
_LONGEST_SHOWN = 80  # characters of a value


@dataclass(frozen=True)
class Change:
    """key: dotted. A value is MISSING on the side that lacks the key."""

    key: str
    stored: Any
    wanted: Any

    def __str__(self) -> str:
        return f"{self.key} is {_shown(self.stored)} there and {_shown(self.wanted)} here"


def changed_keys(stored: Mapping[str, Any], wanted: Mapping[str, Any], ignore: Collection[str] = ()) -> list[str]:
    """The dotted keys that both have, with different values. One that a later version added is no change.

    ignore: dotted keys that are free to change, with all that stands under them.
    """
    both_have = (c for c in changes(stored, wanted, ignore) if c.stored is not MISSING and c.wanted is not MISSING)
    return [change.key for change in both_have]


def changes(
    stored: Mapping[str, Any], wanted: Mapping[str, Any], ignore: Collection[str] = (), prefix: str = ""
) -> Iterator[Change]:
    """Every difference, keys that one side lacks included: for configs of one version."""
    for name in sorted({*stored, *wanted}, key=lambda name: (name not in _TELLING, str(name))):
        key, old, new = f"{prefix}{name}", stored.get(name, MISSING), wanted.get(name, MISSING)
        if key in ignore:
            continue
        if isinstance(old, Mapping) and isinstance(new, Mapping):
            yield from changes(old, new, ignore, f"{key}.")
        elif old != new and not (name == "_target_" and _is_one_class(old, new)):
            yield Change(key, old, new)


def _is_one_class(old: Any, new: Any) -> bool:
    """Whether two `_target_`s name the same scene or camera of ours, one of them by an earlier release's name."""
    if not all(isinstance(target, str) and target.startswith("synthplants.staging.") for target in (old, new)):
        return False
    try:
        return resolve_name(old) is resolve_name(new)
    except (ImportError, AttributeError, ValueError):
        return False


def _shown(value: Any) -> str:
    return "not set" if value is MISSING else json.dumps(value)[:_LONGEST_SHOWN]
