"""PyTorch datasets, the photo reader and dataset writers."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from synthplants.datasets.batching import collate
    from synthplants.datasets.detection import for_torchvision
    from synthplants.datasets.photos.dataset import PhotoDataset
    from synthplants.datasets.rendered import RenderedDataset
    from synthplants.datasets.stream import SyntheticStream
    from synthplants.datasets.synthetic import SyntheticDataset

__all__ = ["PhotoDataset", "RenderedDataset", "SyntheticDataset", "SyntheticStream", "collate", "for_torchvision"]

_MODULES = {
    "PhotoDataset": "photos.dataset",
    "RenderedDataset": "rendered",
    "SyntheticDataset": "synthetic",
    "SyntheticStream": "stream",
    "collate": "batching",
    "for_torchvision": "detection",
}


def __getattr__(name: str) -> Any:
    # Loaded on first use: rendering and reading photographs must work without torch.
    if name in _MODULES:
        return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
