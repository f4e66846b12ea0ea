"""Networks, their weights files, and using them on photographs. `train` imports this, never the reverse."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from synthplants.inference.results import Counted, FoundOrgan, FoundPlant, Segmentation

if TYPE_CHECKING:
    from synthplants.inference.model import Model, load_model
    from synthplants.inference.tracking.growth import Tracked, TrackedOrgan
    from synthplants.inference.tracking.run import track

__all__ = [
    "Counted",
    "FoundOrgan",
    "FoundPlant",
    "Model",
    "Segmentation",
    "Tracked",
    "TrackedOrgan",
    "load_model",
    "track",
]
_HOMES = {
    "Model": "model",
    "load_model": "model",
    "Tracked": "tracking.growth",
    "TrackedOrgan": "tracking.growth",
    "track": "tracking.run",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that scoring anyone's predictions needs no torch.
    if name in _HOMES:
        return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
