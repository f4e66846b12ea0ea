"""What a model finds in a photograph, and the boxes, tray positions and pictures of that. Needs no torch."""

from synthplants.inference.results.boxes import Box, enclosing, inside, mask_box
from synthplants.inference.results.found import Counted, FoundOrgan, FoundPlant, Segmentation

__all__ = ["Box", "Counted", "FoundOrgan", "FoundPlant", "Segmentation", "enclosing", "inside", "mask_box"]
