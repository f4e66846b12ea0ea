"""Synthetic plant images with exact labels."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from synthplants.errors import SynthplantsError
    from synthplants.labels.sample import Sample
    from synthplants.pipeline import Pipeline
    from synthplants.preview import contact_sheet

__version__ = "0.4.0"
__all__ = ["Pipeline", "Sample", "SynthplantsError", "contact_sheet"]

_MODULES = {"Pipeline": "pipeline", "Sample": "labels.sample", "SynthplantsError": "errors", "contact_sheet": "preview"}


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `synthplants --help` waits for no library.
    if name in _MODULES:
        return getattr(import_module(f"synthplants.{_MODULES[name]}"), name)
    raise AttributeError(f"module 'synthplants' has no attribute {name!r}")
