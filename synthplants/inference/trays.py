"""Counts each plant of a tray, with any model."""

from dataclasses import replace

import numpy as np

from synthplants.errors import SynthplantsError
from synthplants.inference.model import Model, load_model
from synthplants.inference.results import Counted, FoundPlant, Segmentation
from synthplants.inference.results.grid import Grid

_MARGIN = 0.15  # round a plant that is cut out, as a share of its span


class TrayCounter:
    """A leaf counter that makes no masks cannot find plants, so the shipped `rosette` finds them for it."""

    def __init__(self, model: Model, grid: Grid | None = None) -> None:
        if not model.makes_masks and model.target != "leaf":
            raise SynthplantsError("--each-plant needs a leaf counter, or weights of model=instances.")
        if model.makes_masks:
            model.check_segmenting(each_plant=True, min_score=None)
        self._model, self._grid = model, grid
        self._finder = model if model.makes_masks else load_model()

    def __call__(self, image: np.ndarray) -> tuple[tuple[FoundPlant, ...], Segmentation | Counted]:
        """The plants with their counts, and what to draw of them."""
        found = self._finder.segment(image, each_plant=True, grid=self._grid)
        if self._finder is self._model:
            return found.plants, found
        plants, points, counts = [], [np.zeros((0, 2))], []
        for plant in found.plants:
            x, y, width, height = plant.box
            margin = round(_MARGIN * max(width, height))
            left, top = max(x - margin, 0), max(y - margin, 0)
            counted = self._model.count(image[top : y + height + margin, left : x + width + margin])
            plants.append(replace(plant, count=counted.count))
            counts.append(counted)
            points.append(counted.points + (left, top))
        total = sum(plant.count for plant in plants)
        usual = sorted(counts, key=lambda own: own.doubt or 0)[len(counts) // 2] if counts else Counted(0)
        whole = Counted(total, None, np.concatenate(points), warnings=found.warnings)
        return tuple(plants), replace(whole, doubt=usual.doubt, _differences=usual._differences)
