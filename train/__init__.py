"""Counting networks, their training and their scores."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from synthplants.train.adapting.run import Adapted, adapt
    from synthplants.train.benchmark.own_counter import compare
    from synthplants.train.probing.run import probe

__all__ = ["Adapted", "adapt", "compare", "probe"]
_HOMES = {
    "Adapted": "adapting.run",
    "adapt": "adapting.run",
    "compare": "benchmark.own_counter",
    "probe": "probing.run",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `synthplants.train.metrics` needs no torch.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
