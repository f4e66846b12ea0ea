"""Runs the code reader on the organs that the segmenter found in a view."""

import torch
from torch.nn import functional

from synthplants.inference.models.instances.codes.naming import CodeReading
from synthplants.inference.models.instances.codes.outlines import outline_measures
from synthplants.inference.models.instances.codes.reader import CodeReader
from synthplants.inference.models.instances.decoding import ViewPrediction
from synthplants.inference.models.windows import Strip, Window

_FOREGROUND_THRESHOLD = 0.45


def read_codes(reader: CodeReader, prediction: ViewPrediction, count: int, view: Window | Strip) -> list[CodeReading]:
    """One reading for each of the prediction's first `count` organs, averaged over its flips."""
    assert prediction.features is not None
    if not count:
        return []
    probabilities = prediction.probabilities(count)
    organs = (probabilities.max(0).indices + 1) * (probabilities.sum(0) > _FOREGROUND_THRESHOLD)
    outlines = torch.from_numpy(outline_measures(organs.numpy(), count, view))
    rows, columns = prediction.features.shape[2:]
    weights = functional.adaptive_avg_pool2d(probabilities, (rows, columns)).flatten(1)
    features = (weights / weights.sum(1, keepdim=True).clamp(min=1e-6)) @ prediction.features.flatten(2).mT
    device, flips = next(reader.parameters()).device, len(features)
    present = outlines.any(1).expand(flips, -1)
    logits = reader(features.to(device), outlines.expand(flips, -1, -1).to(device), present.to(device))
    places = logits.places.softmax(2).mean(0).clamp(min=1e-9).log().cpu().numpy()
    stages = logits.stages.softmax(2).mean(0).argmax(1).tolist()
    return [CodeReading(*pair) for pair in zip(places, stages, strict=True)]
