"""The roots of a seedling of any crop, with its seed and a short shoot."""

from synthplants.plants.seedling_roots.model import SeedlingRoots

__all__ = ["SeedlingRoots"]
