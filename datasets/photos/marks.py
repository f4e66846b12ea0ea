"""The organs that a label file marks in one photograph, and the choice among its classes."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.datasets.photos.columns import HOW_TO_CHOOSE
from synthplants.datasets.photos.titles import KINDS, LabelRequest, names_kind, spelled
from synthplants.errors import SynthplantsError, suggest

SHARES = (1, 1)  # the canvas of coordinates that are shares of the width and height


@dataclass(frozen=True, eq=False)
class Marks:
    """Boxes or points, as their file gives them. `organs.py` puts them into the photograph's pixels.

    source: the file or folder. classes: the names of those that were taken. canvas: the width and
    height that coordinates refer to; None is the photograph's own. corners: (n, 4, 2). points: (n, 2).
    outlines: for each organ, a COCO segmentation. id_mask: a mask file, and each organ's id in it.
    crowds: (m, 4, 2), boxes round organs that were not told apart. scores: (n,), of predictions.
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


def choose_classes(
    place: Path, names: Mapping[str, str], used: Collection[str], wanted: LabelRequest
) -> dict[str, str]:
    """The names of the classes to count, by their ids. names: the declared ones. used: the ids that occur."""
    classes = {key: key for key in sorted(used)} | dict(names)
    if wanted.column is not None:
        return _chosen(place, classes, wanted.column)
    kind = wanted.kind or "leaf"
    matching = {key: name for key, name in classes.items() if names_kind(name, kind)}
    if matching and (wanted.kind or not matching.keys().isdisjoint(used)):
        return matching
    present = {key: classes[key] for key in sorted(used)}
    listed = ", ".join(present.values())
    if len(present) > 1:
        raise SynthplantsError(
            f"{place} marks several classes, and none is named {kind}: {listed}. Choose with --target (in Python, "
            f"kind=), or list those to count in {HOW_TO_CHOOSE}."
        )
    if wanted.kind and any(names_kind(listed, other) for other in KINDS):
        raise SynthplantsError(
            f"{place} marks {listed}, not {kind}. To count them anyway, name them in {HOW_TO_CHOOSE}."
        )
    return present


def _chosen(place: Path, classes: Mapping[str, str], choice: str) -> dict[str, str]:
    chosen: dict[str, str] = {}
    for part in map(str.strip, choice.split(",")):
        keys = [key for key, name in classes.items() if spelled(name) == spelled(part)] or [part]
        if keys[0] not in classes:
            raise SynthplantsError(f"{place} has no class {part}. {suggest(part, classes.values())}")
        chosen |= {key: classes[key] for key in keys}
    return chosen
