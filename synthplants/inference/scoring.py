"""Scores predictions against whatever truth each photograph has. Needs no torch."""

import logging
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.datasets.photos import LabelledPhoto, read_boxes, read_instances, read_points
from synthplants.datasets.photos.organs import has_instances, read_crowds
from synthplants.datasets.photos.shapes.record import boxes_round
from synthplants.errors import SynthplantsError
from synthplants.inference.detection_metrics import MatchedBoxes, matched_points, point_scores
from synthplants.inference.metrics import (
    COUNT_TITLES,
    bootstrap_intervals,
    foreground_dice,
    format_scores,
    mean_count_scores,
    score_counts,
    symmetric_best_dice,
)

WITHIN_PX = 15.0
_INTERVAL_TITLES = {**COUNT_TITLES, "symmetric_best_dice": "best Dice", "box_ap50": "AP50", "point_f1": "F1"}
_FEW_FOR_A_BOOTSTRAP = 10  # with fewer plants or photographs than this, its intervals are much too narrow
_log = logging.getLogger("synthplants")


@dataclass(frozen=True, eq=False)
class Prediction:
    """What was found in one photograph, in its upright pixels. None means that the predictor gives no such thing.

    instances: (H, W), organs from 1. boxes: (n, 4): left, top, width, height. scores: (n,), one for
    each box; without them there is no AP. points: (n, 2); by default the boxes' centres.
    """

    count: int
    instances: np.ndarray | None = None
    boxes: np.ndarray | None = None
    scores: np.ndarray | None = None
    points: np.ndarray | None = None


def has_true_boxes(photo: LabelledPhoto) -> bool:
    """Whether it is labelled with boxes, or with masks, which give boxes too."""
    return has_instances(photo) or (photo.marks is not None and photo.marks.corners is not None)


def score_predictions(
    results: Iterable[tuple[LabelledPhoto, Prediction]],
    within_px: float = WITHIN_PX,
    plants: Mapping[Path, str] | None = None,
) -> dict[str, Any]:
    """The scores of `score_counts`, and each further one over the photographs where both sides allow it.

    Masks give symmetric_best_dice, foreground_dice and n_masks; boxes give box_ap, box_ap50, box_ap75 and n_boxes;
    true points give those of `point_scores`, within_px and n_points. Each n counts photographs.
    plants: each photograph's plant, by its path. It adds ci95, the bootstrap's intervals, and n_groups, the
    number of plants that were resampled. No mask is kept, so `results` may be a generator of any length.
    """
    paths = []
    tallies = _Counts(), _Masks(), _Boxes(), _Points(within_px)
    for row, (photo, prediction) in enumerate(results):
        paths.append(photo.path)
        for tally in tallies:
            tally.add(row, photo, prediction)
    if not paths:
        raise SynthplantsError("No photograph could be read, so there is nothing to score.")
    scores = {key: value for tally in tallies for key, value in tally.scores().items()}
    if plants is None:
        return scores

    def weighted_scores(weights: np.ndarray) -> dict[str, float | None]:
        return {key: value for tally in tallies for key, value in tally.weighted_scores(weights).items()}

    groups = [plants[path] for path in paths]
    return scores | {"ci95": bootstrap_intervals(weighted_scores, groups), "n_groups": len(set(groups))}


def format_report(scores: Mapping[str, Any]) -> str:
    """The table of counts, and a line for each further kind of score."""

    def line(photos: str, **titles: str) -> str:
        shown = {title: scores[key] for key, title in titles.items()}
        cells = [f"{title} {'undefined' if value is None else format(value, '.3f')}" for title, value in shown.items()]
        return ", ".join(cells) + (f" (on {scores[photos]} images)" if scores[photos] < scores["n"] else "")

    lines = [format_scores(scores)]
    if "n_masks" in scores:
        lines.append(line("n_masks", symmetric_best_dice="Symmetric best Dice", foreground_dice="foreground Dice"))
    if "n_boxes" in scores:
        lines.append(line("n_boxes", box_ap="Box AP", box_ap50="AP50", box_ap75="AP75"))
    if "n_points" in scores:
        f1 = f"Points within {scores['within_px']:g} px: F1"
        lines.append(line("n_points", point_f1=f1, point_precision="precision", point_recall="recall"))
    return "\n".join(lines)


def format_intervals(scores: Mapping[str, Any], group_name: str) -> str:
    """group_name: what was resampled, such as plant or photograph."""
    groups = scores["n_groups"]
    if groups < 2:
        return f"There are no intervals, since there is only one {group_name}."
    caution = ", which are too few to trust them" if groups < _FEW_FOR_A_BOOTSTRAP else ""
    lines = [f"95% intervals, by a bootstrap over {groups} {group_name}s{caution}:"]
    for key, title in _INTERVAL_TITLES.items():
        if (interval := scores["ci95"].get(key)) is not None:
            style = "{:.1f}%" if key == "agreement" else "{:z.2f}" if key in COUNT_TITLES else "{:.3f}"
            lines.append(f"  {title:<11}from {' to '.join(map(style.format, interval))}")
    return "\n".join(lines)


# Each class below gathers one kind of score. `add` takes a photograph with its row number. `weighted_scores` gives
# the main scores as if row k were there weights[k] times, which is what the bootstrap asks for.


@dataclass
class _Counts:
    predicted: list[int] = field(default_factory=list)
    true: list[int] = field(default_factory=list)

    def add(self, row: int, photo: LabelledPhoto, prediction: Prediction) -> None:
        self.predicted.append(prediction.count)
        self.true.append(photo.count)

    def scores(self) -> dict[str, Any]:
        return score_counts(self.predicted, self.true)

    def weighted_scores(self, weights: np.ndarray) -> dict[str, float | None]:
        return mean_count_scores(*np.repeat(self._table, weights, axis=1))

    @cached_property
    def _table(self) -> np.ndarray:
        return np.array([self.predicted, self.true], float)


@dataclass
class _Masks:
    best_by_row: dict[int, float] = field(default_factory=dict)
    foreground: list[float] = field(default_factory=list)

    def add(self, row: int, photo: LabelledPhoto, prediction: Prediction) -> None:
        if prediction.instances is None or (true := read_instances(photo)) is None:
            return
        self.foreground.append(foreground_dice(prediction.instances, true))
        marks_whole_plant = true.max() == 1 < photo.count
        if not marks_whole_plant:
            self.best_by_row[row] = symmetric_best_dice(prediction.instances, true)

    def scores(self) -> dict[str, Any]:
        if of_whole_plants := len(self.foreground) - len(self.best_by_row):
            _log.warning("%d true masks mark whole plants, so they give only a foreground Dice.", of_whole_plants)
        if not self.foreground:
            return {}
        return {
            "symmetric_best_dice": float(np.mean([*self.best_by_row.values()])) if self.best_by_row else None,
            "foreground_dice": float(np.mean(self.foreground)),
            "n_masks": len(self.foreground),
        }

    def weighted_scores(self, weights: np.ndarray) -> dict[str, float | None]:
        if not self.best_by_row:
            return {}
        own = weights[[*self.best_by_row]]
        return {"symmetric_best_dice": np.average([*self.best_by_row.values()], weights=own) if own.any() else None}


@dataclass
class _Boxes:
    rows: list[int] = field(default_factory=list)
    predicted: list[np.ndarray] = field(default_factory=list)
    confidence: list[np.ndarray] = field(default_factory=list)
    true: list[np.ndarray] = field(default_factory=list)
    crowds: list[np.ndarray] = field(default_factory=list)

    def add(self, row: int, photo: LabelledPhoto, prediction: Prediction) -> None:
        if prediction.boxes is None or prediction.scores is None or (corners := read_boxes(photo)) is None:
            return
        if len(corners) == 1 < photo.count:  # the label marks the whole plant, not its organs
            return
        self.rows.append(row)
        self.predicted.append(prediction.boxes)
        self.confidence.append(prediction.scores)
        self.true.append(boxes_round(corners))
        self.crowds.append(boxes_round(read_crowds(photo)))

    def scores(self) -> dict[str, Any]:
        return {**self._matched.scores(), "n_boxes": len(self.rows)} if self.rows else {}

    def weighted_scores(self, weights: np.ndarray) -> dict[str, float | None]:
        return {"box_ap50": self._matched.weighted_ap50(weights[self.rows])} if self.rows else {}

    @cached_property
    def _matched(self) -> MatchedBoxes:
        return MatchedBoxes(self.predicted, self.confidence, self.true, self.crowds)


@dataclass
class _Points:
    within_px: float
    rows: list[int] = field(default_factory=list)
    numbers: list[tuple[int, int, int]] = field(default_factory=list)  # of matched, predicted and true points

    def add(self, row: int, photo: LabelledPhoto, prediction: Prediction) -> None:
        found, true = prediction.points, read_points(photo)
        if found is None and prediction.boxes is not None:
            boxes = np.reshape(prediction.boxes, (-1, 4))
            found = boxes[:, :2] + boxes[:, 2:] / 2
        if found is not None and true is not None:
            self.rows.append(row)
            self.numbers.append((matched_points(found, true, self.within_px), len(found), len(true)))

    def scores(self) -> dict[str, Any]:
        if not self.rows:
            return {}
        scores = point_scores(*np.sum(self.numbers, axis=0).tolist())
        return {**scores, "within_px": self.within_px, "n_points": len(self.rows)}

    def weighted_scores(self, weights: np.ndarray) -> dict[str, float | None]:
        if not self.rows:
            return {}
        return {"point_f1": point_scores(*(weights[self.rows] @ self.numbers).tolist())["point_f1"]}
