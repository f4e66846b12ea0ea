"""From the segmenter's predictions for one plant to the number of its organs."""

from collections.abc import Sequence

import numpy as np

from synthplants.inference.models.instances.decoding import ViewPrediction

# A peak that scores this much above the threshold counts as 0.73 of an organ, and one as far below it as 0.27.
_SOFTNESS = 0.08
# The density's share in the count. It hardly changes with the crop, but is less accurate than the peaks.
_DENSITY_WEIGHT = 0.25


def peak_count(prediction: ViewPrediction, threshold: float) -> int:
    """The peaks that reach the threshold, up to as many as the density counts."""
    return min(int((prediction.scores >= threshold).sum()), round(prediction.density_count))


def steady_count(predictions: Sequence[ViewPrediction], threshold: float) -> int:
    """From several views of one plant. A peak near the threshold counts as a fraction, so that it cannot flicker."""
    peaks = np.mean([(1 / (1 + np.exp((threshold - view.scores) / _SOFTNESS))).sum() for view in predictions])
    density = np.mean([view.density_count for view in predictions])
    return round(float((1 - _DENSITY_WEIGHT) * peaks + _DENSITY_WEIGHT * density))
