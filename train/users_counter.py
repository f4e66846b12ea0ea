"""What `compare` and `probe` share: they take a user's own function from images to counts, and report on it."""

import json
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import torch

from synthplants.config.composition import Overrides
from synthplants.config.mappings import plain
from synthplants.errors import SynthplantsError

CountImages = Callable[[torch.Tensor], Any]  # given float32 (B, 3, H, W) from 0 to 1


def counts_in(answer: Any, images: int, counter: str) -> list[float]:
    """answer: a tensor, an array or a list, with one number for each image. counter: its name, for errors."""
    problem = f"{counter} was given {images} images"
    try:
        if answer is None:  # NumPy would read it as NaN
            raise TypeError
        counts = np.asarray(answer.detach().cpu().double() if isinstance(answer, torch.Tensor) else answer, float)
    except (TypeError, ValueError):
        raise SynthplantsError(f"{problem}, and gave a {type(answer).__name__} in place of numbers.") from None
    if counts.size != images or counts.squeeze().ndim > 1:
        raise SynthplantsError(f"{problem}, and gave the shape {counts.shape}. It must give a count for each.")
    if not np.isfinite(counts).all():
        raise SynthplantsError(
            f"{problem}, and gave a count that is not finite (NaN or infinity). Did its training diverge?"
        )
    return list(counts.ravel().tolist())


def name_of(function: Callable[..., Any]) -> str:
    return str(getattr(function, "__qualname__", type(function).__qualname__))


def as_lines(overrides: Overrides) -> list[str]:
    """For a report. Those that were given as a dict are written as KEY=VALUE too."""
    if not isinstance(overrides, Mapping):
        return list(overrides)
    return [
        f"{key}={value if isinstance(value, str) else json.dumps(value)}" for key, value in plain(overrides).items()
    ]
