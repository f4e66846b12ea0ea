"""The organs that a label file marks in one photograph, once they are checked and their class is chosen."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np


@dataclass(frozen=True, eq=False)
class Marks:
    """Boxes or points, as their file gives them. `organs.py` puts them into the photograph's pixels.

    source: the file or folder. classes: the names of those that were taken. canvas: the width and
    height that coordinates refer to; None is the photograph's own. corners: (n, 4, 2). points: (n, 2).
    outlines: for each organ, its pieces as `Shape`s. id_mask: a mask file, and each organ's id in it.
    crowds: (m, 4, 2), boxes round organs that were not told apart. scores: (n,), of predictions.
    has_other_classes: the file also marks things in this photograph that were not taken.
    """

    source: Path
    classes: tuple[str, ...] = ()
    canvas: tuple[int, int] | None = None
    corners: np.ndarray | None = None
    points: np.ndarray | None = None
    outlines: Sequence[Any] | None = None
    id_mask: tuple[Path, Sequence[int]] | None = None
    crowds: np.ndarray = field(default_factory=lambda: np.zeros((0, 4, 2)))
    scores: np.ndarray | None = None
    has_other_classes: bool = False

    @property
    def count(self) -> int:
        marked = self.points if self.corners is None else self.corners
        return 0 if marked is None else len(marked)


def corners_of(boxes: Any) -> np.ndarray:
    """(n, 4, 2), clockwise from the top left, of boxes (n, 4): left, top, width, height."""
    table = np.asarray(boxes, float).reshape(-1, 1, 4)
    return table[..., :2] + table[..., 2:] * [(0, 0), (1, 0), (1, 1), (0, 1)]


def boxes_round(corners: np.ndarray) -> np.ndarray:
    """(n, 4): left, top, width and height of the upright boxes round points (n, k, 2)."""
    return np.hstack([corners.min(axis=1), np.ptp(corners, axis=1)])
