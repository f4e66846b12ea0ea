"""From the segmenter's predictions for one plant to the number of its organs."""

from collections.abc import Sequence

import numpy as np

from synthplants.inference.models.instances.decoding import ViewPrediction

# The density's share in the count. It sees organs whose peaks have merged, and the peaks are the more exact.
_DENSITY_WEIGHT = 0.35


def peak_count(prediction: ViewPrediction, threshold: float) -> int:
    """The peaks that reach the threshold, up to as many as the density counts."""
    return min(int((prediction.scores >= threshold).sum()), round(prediction.density_count))


def steady_count(predictions: Sequence[ViewPrediction], threshold: float) -> int:
    """From several views of one plant.

    So that a weak peak cannot flicker, it counts as a fraction: a half at the threshold, and a whole at twice that.
    """
    peaks = np.mean([np.minimum(view.scores / (2 * threshold), 1).sum() for view in predictions])
    density = np.mean([view.density_count for view in predictions])
    return round(float((1 - _DENSITY_WEIGHT) * peaks + _DENSITY_WEIGHT * density))
