"""What a model finds in a photograph. Positions are in its pixels, from the top left corner."""

from dataclasses import dataclass, field

import numpy as np

from synthplants.inference.results.boxes import Box, enclosing
from synthplants.inference.results.overlay import Marks, draw_overlay


@dataclass(frozen=True, eq=False)
class Counted:
    """box: the plant; None if none was found. points: float (n, 2), x and y of the organs that stood out.

    other_plants: further plants that the photograph seems to show, and that were not counted.
    image: uint8 (H, W, 3), the upright photograph. warnings: reasons to doubt the result, as sentences.
    doubt: 0 to 1, and above 0.5 if the photograph is unlike the model's training images; None for older weights.
    """

    count: int
    box: Box | None = None
    points: np.ndarray = field(default_factory=lambda: np.zeros((0, 2)))
    other_plants: int = 0
    image: np.ndarray | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = ()
    doubt: float | None = None
    _differences: tuple[str, ...] = field(default=(), repr=False)  # the reasons for that doubt

    def as_marks(self) -> Marks:
        return Marks(self.count, [] if self.box is None else [self.box], points=self.points)

    def _repr_png_(self) -> bytes | None:
        return _for_notebooks(self.image, self.as_marks())


@dataclass(frozen=True)
class FoundOrgan:
    """id: its value in `Segmentation.labels`. plant: its plant's number. score: 0 to 1. point: x and y, on it.

    code: such as L3, and different for each organ of a plant; empty if the model has learnt none.
    """

    id: int
    plant: int
    kind: str
    score: float
    box: Box
    area_px: int
    point: tuple[float, float]
    code: str = ""


@dataclass(frozen=True)
class FoundPlant:
    """number: in reading order, or its cell's in a grid; any further plants of a shared cell come last. From 1."""

    number: int
    row: int
    column: int
    box: Box
    count: int


@dataclass(frozen=True, eq=False)
class Segmentation:
    """labels: uint16 (H, W), an organ's id or 0. other_plants, image, warnings, doubt: as in `Counted`."""

    labels: np.ndarray = field(repr=False)
    plants: tuple[FoundPlant, ...]
    organs: tuple[FoundOrgan, ...]
    other_plants: int = 0
    image: np.ndarray | None = field(default=None, repr=False)
    warnings: tuple[str, ...] = ()
    doubt: float | None = None
    _differences: tuple[str, ...] = field(default=(), repr=False)  # the reasons for that doubt
    # For tracking: each organ's log-probabilities of the model's codes, if it has any.
    _code_scores: tuple[np.ndarray, ...] = field(default=(), repr=False)

    @property
    def count(self) -> int:
        return len(self.organs)

    def as_counted(self) -> Counted:
        points = np.array([organ.point for organ in self.organs]).reshape(-1, 2)
        box = enclosing([plant.box for plant in self.plants])
        return Counted(
            self.count, box, points, self.other_plants, self.image, self.warnings, self.doubt, self._differences
        )

    def as_marks(self) -> Marks:
        captions = [f"plant {plant.number}: {plant.count}" for plant in self.plants] if len(self.plants) > 1 else []
        return Marks(self.count, [plant.box for plant in self.plants], captions, labels=self.labels)

    def _repr_png_(self) -> bytes | None:
        return _for_notebooks(self.image, self.as_marks())


def _for_notebooks(image: np.ndarray | None, marks: Marks) -> bytes | None:
    """A PNG file of the photograph with what was found in it."""
    return None if image is None else draw_overlay(image, marks, "organ")._repr_png_()
