"""What the shoot needs of `plants.roots.paths`."""

from synthplants.plants.roots.paths import TOWARDS_VIEWER

__all__ = ["TOWARDS_VIEWER"]
