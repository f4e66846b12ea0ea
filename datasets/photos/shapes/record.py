"""The one record that every tool's labels are read into. A reader only translates; `checking.py` judges the record.

Coordinates are x and y from the top left corner of the picture, so the first pixel spans 0 to 1.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.core.limits import MAX_PHOTO_PIXELS

SHARES = (1, 1)  # the canvas of coordinates that are shares of the width and height
UNNAMED = "unnamed"  # the class of a shape that was given none
# What a reader raises when a file does not hold what its format promises.
MALFORMED = (ValueError, TypeError, KeyError, IndexError, AttributeError, OverflowError)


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


def numbers(values: Any) -> np.ndarray:
    """float, of the same shape. A null becomes NaN, which the checks refuse."""
    return np.array(values, float)


def points(values: Any) -> np.ndarray:
    """float (n, 2), from pairs or from one list of x, y, x, y."""
    flat = numbers(values).ravel()
    if len(flat) % 2:
        raise ValueError(f"its {len(flat)} coordinates are not pairs of x and y")
    return flat.reshape(-1, 2)


def canvas_of(width: Any, height: Any) -> tuple[int, int] | None:
    """None if the file leaves the size out or gives 0, as tools do that could not open the picture."""
    size = int(float(width or 0)), int(float(height or 0))
    if max(size) > MAX_PHOTO_PIXELS:
        raise ValueError(f"{width}x{height} is the size of no photograph")
    return size if min(size) > 0 else None


def class_name(written: Any) -> str:
    return ("" if written is None else str(written).strip()) or UNNAMED


def reason(error: Exception) -> str:
    return f"it lacks {error}" if isinstance(error, KeyError) else str(error)


@contextmanager
def at(place: str) -> Iterator[str]:
    """A fault of the file that is met inside the block is said to be at this place."""
    try:
        yield place
    except MALFORMED as error:
        raise ValueError(f"{place}: {reason(error)}") from None
