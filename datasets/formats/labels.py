"""A sample's labels as one line of strict JSON."""

import json
from typing import Any

import numpy as np

from synthplants.errors import SynthplantsError


def to_json(value: Any) -> bytes:
    try:
        return json.dumps(value, separators=(",", ":"), default=_plain, allow_nan=False).encode()
    except ValueError:  # JSON has no NaN or infinity: they become null
        return to_json(json.loads(json.dumps(value, default=_plain), parse_constant=lambda _: None))


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic | np.ndarray):
        return value.tolist()
    raise SynthplantsError(f"A plant's labels must be plain JSON values, and {value!r} is not one.")
