"""A model's answer for one photograph, in the form that `scoring` takes."""

import numpy as np

from synthplants.inference.model import Model
from synthplants.inference.results import Counted, Segmentation
from synthplants.inference.scoring import Prediction

_LOWEST_RANKED_SCORE = 0.05  # of the detections that AP is given


def predict(model: Model, image: np.ndarray, for_boxes: bool) -> Prediction:
    """for_boxes: the truth has boxes or masks, so AP will be computed."""
    return as_prediction(model, image, model.count_or_segment(image), for_boxes)


def as_prediction(model: Model, image: np.ndarray, found: Counted | Segmentation, for_boxes: bool) -> Prediction:
    """found: what the model found in the image.

    A model of tiles keeps detections by a score threshold, so AP is also given those below it, as is usual. Other
    models choose organs by their count, and further ones would take pixels from those: they are scored as they answer.
    """
    if isinstance(found, Counted):
        return Prediction(found.count)
    ranked = model.segment(image, min_score=_LOWEST_RANKED_SCORE) if for_boxes and model.takes_tiles else found
    boxes = np.array([organ.box for organ in ranked.organs], float).reshape(-1, 4)
    scores = np.array([organ.score for organ in ranked.organs])
    return Prediction(found.count, found.labels, boxes, scores, found.as_counted().points)
