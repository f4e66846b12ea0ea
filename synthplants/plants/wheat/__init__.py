"""Ears of bread wheat, durum, spelt, emmer and einkorn."""

from synthplants.plants.wheat.model import Wheat

__all__ = ["Wheat"]
