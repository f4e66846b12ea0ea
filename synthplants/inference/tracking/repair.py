"""Corrects one frame's masks by what the frames round it show."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from synthplants.inference.results import FoundOrgan, Segmentation, inside
from synthplants.inference.tracking.leaves import Leaf
from synthplants.inference.tracking.observations import Observation

# A false leaf is a piece of a real one if they share this much of its outline.
_SHARED_OUTLINE = 0.15
# A leaf that is missing for more frames than this is hidden, and not overlooked.
_LONGEST_LAPSE = 3
# A weak detection is the missing leaf if it is within this many of that leaf's widths, and this factor of its area.
_NEAR, _LIKE_AREA = 0.9, 3.0
# It may take at most this share of a leaf that was found already.
_MOST_TAKEN = 0.7


@dataclass(frozen=True)
class Missing:
    """A leaf that a frame lacks, and where the frames before and after put it: x + iy and pixels, in that frame."""

    leaf: int
    point: complex
    area: float


def missing_leaves(series: Sequence[Observation], leaves: Sequence[Leaf]) -> dict[int, list[Missing]]:
    """By step of the series. A leaf is given by its place in `leaves`."""
    rows = [dict(zip(leaf.steps, leaf.rows, strict=True)) for leaf in leaves]
    missing: dict[int, list[Missing]] = {}
    for number, leaf in enumerate(leaves):
        for before, after in zip(leaf.steps, leaf.steps[1:], strict=False):
            for step in range(before + 1, after) if after - before <= _LONGEST_LAPSE + 1 else ():
                guesses = [_carried(series, rows, number, other, step) for other in (before, after)]
                if guesses[0] and guesses[1]:
                    point, area = (guesses[0][0] + guesses[1][0]) / 2, (guesses[0][1] * guesses[1][1]) ** 0.5
                    missing.setdefault(step, []).append(Missing(number, point, area))
    return missing


def _carried(
    series: Sequence[Observation], rows: Sequence[dict[int, int]], leaf: int, source: int, step: int
) -> tuple[complex, float] | None:
    """A leaf's point and area at one step, by the turn and scaling of the other leaves since another step."""
    shared = [(own[source], own[step]) for own in rows if source in own and step in own]
    if not shared:
        return None
    then, now = series[source].positions[[a for a, _ in shared]], series[step].positions[[b for _, b in shared]]
    motion = complex(np.vdot(then, now) / (np.vdot(then, then) + 1e-6))
    row = rows[leaf][source]
    point = series[step].centre + motion * complex(series[source].positions[row])
    return point, abs(motion) ** 2 * float(series[source].areas[row])


def absorb(labels: np.ndarray, own: np.ndarray, organ: FoundOrgan, leaves: Sequence[int]) -> None:
    """Gives a false leaf's pixels to the one of these leaves that it lies along, if there is one.

    labels: (H, W), which is changed. own: the frame's labels as they were found, in which `organ` has its id.
    """
    x, y, width, height = organ.box
    window = inside((max(x - 1, 0), max(y - 1, 0), width + 2, height + 2))
    pixels = own[window] == organ.id
    outline = labels[window][ndimage.binary_dilation(pixels) & ~pixels]
    neighbours, lengths = np.unique(outline[np.isin(outline, leaves)], return_counts=True)
    if len(lengths) and lengths.max() >= _SHARED_OUTLINE * len(outline):
        labels[window][pixels] = neighbours[lengths.argmax()]


def recover(labels: np.ndarray, missing: Missing, value: int, weak: Segmentation) -> FoundOrgan | None:
    """Paints the detection that fits a missing leaf into labels (H, W), and gives it; None if none fits.

    weak: the frame's organs down to a low score.
    """
    for organ in sorted(weak.organs, key=lambda organ: abs(complex(*organ.point) - missing.point)):
        if abs(complex(*organ.point) - missing.point) > _NEAR * missing.area**0.5:
            return None
        pixels = weak.labels[inside(organ.box)] == organ.id
        owners, taken = np.unique(labels[inside(organ.box)][pixels], return_counts=True)
        spares_others = all(
            not owner or count <= _MOST_TAKEN * np.count_nonzero(labels == owner)
            for owner, count in zip(owners, taken, strict=True)
        )
        if spares_others and 1 / _LIKE_AREA < organ.area_px / missing.area < _LIKE_AREA:
            labels[inside(organ.box)][pixels] = value
            return organ
    return None
