"""One plant in an orchard row, among copies of itself."""

from synthplants.staging.scenes.orchard.scene import Orchard

__all__ = ["Orchard"]
