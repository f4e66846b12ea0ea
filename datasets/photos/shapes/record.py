"""The records that every tool's labels are read into. A reader only translates, and `checking.py` judges the result.

Coordinates are x and y from the top left corner of the picture, so the first pixel spans 0 to 1.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

SHARES = (1, 1)  # the canvas of coordinates that are shares of the width and height
UNNAMED = "unnamed"  # the class of a shape that was given none


@dataclass(frozen=True, eq=False)
class RunLengths:
    """A mask of a rectangle of the picture, as lengths of runs that are background and organ in turn.

    size: its width and height. origin: its top left pixel. by_column: runs go down columns, not along rows.
    """

    lengths: np.ndarray
    size: tuple[int, int]
    origin: tuple[int, int] = (0, 0)
    by_column: bool = False


@dataclass(frozen=True, eq=False)
class Geometry:
    """What was drawn. A box may stand beside polygons or run lengths; otherwise one field is set, or none.

    box: (4,), the left, top, width and height. corners: (4, 2), of a rotated box. polygons: each (n, 2).
    has_holes: a polygon that lies in another cuts it out. point: (2,). line: (n, 2), an open path.
    unread: the tool's word for a figure that is not read, which is refused only if its class is the one to count.
    """

    box: np.ndarray | None = None
    corners: np.ndarray | None = None
    polygons: Sequence[np.ndarray] = ()
    has_holes: bool = False
    runs: RunLengths | None = None
    point: np.ndarray | None = None
    line: np.ndarray | None = None
    unread: str = ""

    @property
    def is_outline(self) -> bool:
        return bool(self.polygons) or self.runs is not None

    @property
    def is_area(self) -> bool:
        return self.is_outline or self.box is not None or self.corners is not None


@dataclass(frozen=True, eq=False)
class Shape:
    """place: where it stands in its file, for messages. label: its class's id or name; None fits every class.

    group: shapes of one class and group are pieces of one organ. is_crowd: it covers organs that were not told
    apart. layer: a higher one is nearer the camera.
    """

    place: str
    label: str | None
    geometry: Geometry
    group: str | None = None
    is_crowd: bool = False
    layer: int = 0


@dataclass(frozen=True, eq=False)
class ImageLabels:
    """All that one file says of one photograph.

    names: what the file calls the photograph, best first. canvas: the width and height that its coordinates refer
    to; None is the photograph's own. own_name: for a file of just this photograph, the name that its own suggests.
    is_partial: other such files may hold more shapes of the same photograph.
    """

    file: Path
    shapes: Sequence[Shape]
    names: Sequence[str] = ()
    canvas: tuple[int, int] | None = None
    own_name: str | None = None
    is_partial: bool = False


@dataclass(frozen=True, eq=False)
class LabelSet:
    """Photographs that share their classes. classes: the declared names by id, if shapes give ids."""

    images: Sequence[ImageLabels]
    classes: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Marks:
    """One photograph's organs, checked and of the chosen class. `organs.py` puts them into the photograph's pixels.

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
    outlines: Sequence[Sequence[Shape]] | None = None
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
