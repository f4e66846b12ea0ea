"""Scores for detections: COCO's average precision (AP) for boxes, and F1 for points. Needs no torch."""

import io
from collections.abc import Sequence
from contextlib import redirect_stdout
from typing import Any

import numpy as np

from synthplants.errors import SynthplantsError

_ANY_AREA = [0.0, float("inf")]


class MatchedBoxes:
    """Predicted boxes that COCO's evaluation has matched to true ones, with every prediction taken.

    Each list has an array for each photograph: boxes (n, 4) as left, top, width and height, or scores
    (n,). A prediction inside one of `crowds` is neither right nor wrong.
    """

    def __init__(
        self,
        predicted: Sequence[np.ndarray],
        scores: Sequence[np.ndarray],
        true: Sequence[np.ndarray],
        crowds: Sequence[np.ndarray] | None = None,
    ) -> None:
        from pycocotools.cocoeval import COCOeval

        if len(predicted) != len(true) or [len(boxes) for boxes in predicted] != [len(own) for own in scores]:
            raise SynthplantsError("Box AP needs predictions for each photograph, and a score for each predicted box.")
        truth = _box_records(true, iscrowd=0) + _box_records(crowds or (), iscrowd=1)
        found = _box_records(predicted, iscrowd=0)
        for record, score in zip(found, (score for own in scores for score in own), strict=True):
            record["score"] = float(score)
        with redirect_stdout(io.StringIO()):  # pycocotools prints its progress
            evaluation = COCOeval(_as_coco(truth, len(true)), _as_coco(found, len(true)), "bbox")
            evaluation.params.maxDets = [max([1, *map(len, predicted)])]  # its usual 100 would drop organs
            evaluation.params.areaRng, evaluation.params.areaRngLbl = [_ANY_AREA], ["all"]
            evaluation.evaluate()
            evaluation.accumulate()
        self._evaluation = evaluation
        self._true_counts = np.array([len(boxes) for boxes in true])
        self._photo_by_rank, self._is_match_by_rank = _ranked_at_half_overlap(evaluation)

    def scores(self) -> dict[str, float | None]:
        """box_ap, box_ap50 and box_ap75, 0 to 1; None if no box is true."""
        by_overlap = self._evaluation.eval["precision"][:, :, 0, 0, 0].mean(axis=1)  # -1 where nothing is true
        at = dict(zip(self._evaluation.params.iouThrs.round(2).tolist(), by_overlap.tolist(), strict=True))
        values = {"box_ap": float(by_overlap.mean()), "box_ap50": at[0.5], "box_ap75": at[0.75]}
        return {key: value if value >= 0 else None for key, value in values.items()}

    def weighted_ap50(self, weights: np.ndarray) -> float | None:
        """AP50 if each photograph were there `weights` times. A bootstrap through pycocotools would take minutes."""
        true_boxes = weights @ self._true_counts
        if not true_boxes:
            return None
        taken = weights[self._photo_by_rank]
        matches = np.cumsum(taken * self._is_match_by_rank)
        precision = np.append(matches / np.maximum(np.cumsum(taken), 1), 0)  # 0 at a recall that is never reached
        best_from_here = np.maximum.accumulate(precision[::-1])[::-1]
        return float(best_from_here[np.searchsorted(matches / true_boxes, self._evaluation.params.recThrs)].mean())


def _ranked_at_half_overlap(evaluation: Any) -> tuple[np.ndarray, np.ndarray]:
    """For the predictions by falling score: each one's photograph, and whether it matches a true box at IoU 0.5."""
    rows = [
        (photo["image_id"], match > 0, score)
        for photo in evaluation.evalImgs
        if photo is not None
        for match, in_crowd, score in zip(photo["dtMatches"][0], photo["dtIgnore"][0], photo["dtScores"], strict=True)
        if not in_crowd
    ]
    photos, is_match, scores = np.array(rows, float).reshape(-1, 3).T
    order = np.argsort(-scores, kind="stable")
    return photos[order].astype(int), is_match[order].astype(bool)


def _box_records(boxes: Sequence[np.ndarray], iscrowd: int) -> list[dict[str, Any]]:
    return [
        {"image_id": image, "category_id": 1, "bbox": box, "area": box[2] * box[3], "iscrowd": iscrowd}
        for image, own in enumerate(boxes)
        for box in np.asarray(own, float).reshape(-1, 4).tolist()
    ]


def _as_coco(records: list[dict[str, Any]], images: int) -> Any:
    from pycocotools.coco import COCO

    coco = COCO()
    coco.dataset = {
        "images": [{"id": image} for image in range(images)],
        "categories": [{"id": 1}],
        "annotations": [{"id": k, **record} for k, record in enumerate(records, 1)],  # id 0 would read as no match
    }
    coco.createIndex()
    return coco


def matched_points(predicted: np.ndarray, true: np.ndarray, within: float) -> int:
    """The most pairs of a predicted and a true point (n, 2) that are at most `within` pixels apart, one to one.

    Pairing the nearest first would lose pairs where organs crowd.
    """
    # Imported here, since SciPy slows the start of every command that scores no points.
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import maximum_bipartite_matching
    from scipy.spatial import KDTree

    if not len(predicted) or not len(true):
        return 0
    near = KDTree(predicted).sparse_distance_matrix(KDTree(true), within, output_type="ndarray")
    graph = csr_matrix((np.ones(len(near)), (near["i"], near["j"])), shape=(len(predicted), len(true)))
    return int(np.count_nonzero(maximum_bipartite_matching(graph) >= 0))


def point_scores(matched: int, predicted: int, true: int) -> dict[str, float | None]:
    """point_precision, point_recall and point_f1, 0 to 1, from numbers of points; None where undefined."""
    return {
        "point_precision": matched / predicted if predicted else None,
        "point_recall": matched / true if true else None,
        "point_f1": 2 * matched / (predicted + true) if predicted + true else None,
    }
