"""Sets a tuned model's threshold. Self-training on tiles raises all scores, so the old one would count too many."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from typing import cast

import numpy as np

from synthplants.inference.model import Model
from synthplants.inference.models.instances import Instances, InstancesNetwork
from synthplants.runtime.threads import thread_map
from synthplants.train.adapting.pictures import Picture, find, settings_of

_MOST_PICTURES = 60
# It rises no further, so that a tuned model may still find many organs that the starting one missed.
_HIGHEST_THRESHOLD = 0.5


def with_settings(model: Model, settings: Instances) -> Model:
    network = cast(InstancesNetwork, copy.deepcopy(model.network))
    network.settings = settings
    return replace(model, architecture=settings, network=network)


def with_fitted_threshold(tuned: Model, pictures: Sequence[Picture]) -> Model:
    """pictures: with what the starting model found in them."""
    if not tuned.takes_tiles:
        return tuned
    settings, pictures = settings_of(tuned), pictures[:_MOST_PICTURES]
    found = thread_map(lambda picture: find(tuned, picture.image), pictures, tuned.network.device)
    before = [organ.score for picture in pictures for organ in picture.found.organs]
    after = [organ.score for own in found for organ in own.organs]
    return with_settings(tuned, replace(settings, min_score=raised_threshold(settings.least_score, before, after)))


def raised_threshold(threshold: float, before: Sequence[float], after: Sequence[float]) -> float:
    """That which passes as many of the scores `after` as this one does of those `before`, within limits."""
    passed = sum(score >= threshold for score in before)
    if len(after) <= passed or not passed:
        return threshold
    return max(round(min(float(np.sort(after)[-passed]), _HIGHEST_THRESHOLD), 3), threshold)
