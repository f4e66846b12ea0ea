"""Targets that have a row for each organ, and the `max_objects` rows that they are padded to."""

from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import numpy as np
import torch

from synthplants.datasets.arguments import whole_number
from synthplants.errors import ConfigError, SynthplantsError

MaxObjects: TypeAlias = int | Literal["auto"] | None
USUAL_ROWS = 64  # that "auto" pads to, unless an item needs more


def checked_max_objects(max_objects: Any) -> MaxObjects:
    if max_objects is None or max_objects == "auto":
        return max_objects
    try:
        return whole_number("max_objects", max_objects, 1)
    except ConfigError:
        allowed = 'a whole number from 1, "auto", or None for no padding'
        raise ConfigError(f"max_objects={max_objects!r} is not allowed. Allowed: {allowed}.") from None


def row_count(objects: int, max_objects: MaxObjects, image: object, usual: int = USUAL_ROWS) -> int:
    """The rows of an item that shows so many objects. image: its name, for the error."""
    if max_objects is None:
        return objects
    if max_objects == "auto":
        return max(objects, usual)
    if objects > max_objects:
        raise SynthplantsError(
            f"{image} shows {objects} objects and max_objects is {max_objects}. Raise it, or leave it out."
        )
    return max_objects


def padded(rows: Sequence[Any] | np.ndarray, shape: tuple[int, ...], dtype: type) -> torch.Tensor:
    """A tensor of this shape that starts with the rows and goes on with zeros."""
    array: np.ndarray = np.zeros(shape, dtype)
    for k, row in enumerate(rows):
        array[k] = row
    return torch.from_numpy(array)
