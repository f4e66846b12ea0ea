"""Checks of the arguments that the datasets share."""

import operator
from typing import Any

from synthplants.errors import ConfigError


def whole_number(name: str, value: Any, least: int) -> int:
    try:
        if least <= operator.index(value) < 2**63:
            return operator.index(value)
    except TypeError:
        pass
    raise ConfigError(f"{name}={value!r} is not allowed. Allowed: a whole number from {least}.")
