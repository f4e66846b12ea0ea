"""Counting networks, their training and their scores."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from synthplants.train.benchmark.own_counter import compare

__all__ = ["compare"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `synthplants.train.metrics` needs no torch.
    if name == "compare":
        return import_module("synthplants.train.benchmark.own_counter").compare
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
