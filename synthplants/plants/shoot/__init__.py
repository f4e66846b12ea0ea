"""One model of a herbaceous shoot. A grass and a carrot differ only in their settings."""

from synthplants.plants.shoot.model import Shoot
from synthplants.plants.shoot.tassel import Tassel

__all__ = ["Shoot", "Tassel"]
