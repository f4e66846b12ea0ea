"""Chooses which of the finder's detections are plants: non-maximum suppression, and thresholds by size."""

import math
from dataclasses import dataclass
from statistics import median

import numpy as np

from synthplants.inference.models.instances.regions import Region
from synthplants.inference.results.grid import pitch_of

# A detection with this score is a plant without further evidence.
CONFIDENT_SCORE = 0.75
# Plants with less than this share of the usual plant's span are not sought.
SMALLEST_SPAN_SHARE = 0.15
# The leaves of a plant with fewer pixels across cannot be told apart.
_FEWEST_PIXELS = 20
# The score that a detection needs falls from a small plant's to a large one's. Spans are shares of the frame.
_SMALL_PLANT_SPAN = 0.06
_SMALL_PLANT_SCORE = 0.76
_LARGE_PLANT_SPAN = 0.3
_LARGE_PLANT_SCORE = 0.35
# Two plants have the same colour if their shares of red, green and blue each differ by less than this.
_COLOR_TOLERANCE = 0.05
# A plant has a cell of its own if its nearest neighbour is at least this share of the usual distance away.
_OWN_CELL_DISTANCE = 0.6
# Two detections are of one plant if their centres are closer than this share of the larger span.
_SAME_PLANT_DISTANCE = 0.3
# A detection may be a group of plants only if each of them spans less than this share of it.
_GROUP_MEMBER_SPAN = 0.6


@dataclass(frozen=True)
class Detection:
    """What may be a plant. score: 0 to 1. color: its shares of red, green and blue, once it has been segmented."""

    region: Region
    score: float
    color: tuple[float, ...] = ()


def same_plant(first: Region, second: Region) -> bool:
    return first.distance(second) < _SAME_PLANT_DISTANCE * max(first.span, second.span)


def non_maximum_suppression(detections: list[Detection]) -> list[Detection]:
    """Keeps the best detection of each plant. Larger ones rank higher, as a rosette's heart looks like a seedling."""
    kept: list[Detection] = []
    for detection in sorted(detections, key=lambda d: d.score * math.sqrt(d.region.span), reverse=True):
        is_new = not any(same_plant(detection.region, other.region) for other in kept)
        if is_new and not _is_group(detection, detections):
            kept.append(detection)
    return kept


def _is_group(detection: Detection, detections: list[Detection]) -> bool:
    """At a coarse scale, several plants that stand together look like the leaves of one."""
    whole = detection.region
    members = [
        other.region
        for other in detections
        if other.score > max(detection.score, CONFIDENT_SCORE)
        and other.region.span < _GROUP_MEMBER_SPAN * whole.span
        and other.region.distance(whole) < whole.span / 2
    ]
    return any(not same_plant(members[0], member) for member in members)


def passes_threshold(detection: Detection, frame_size: float) -> bool:
    """Crumbs and algae can pass for seedlings, so a plant that is small for its frame needs a higher score.

    frame_size: pixels across the photograph of one plant, or across the part of a tray that stands for that.
    """
    span, log_spans = detection.region.span, np.log((_SMALL_PLANT_SPAN, _LARGE_PLANT_SPAN))
    threshold = np.interp(math.log(span / frame_size), log_spans, (_SMALL_PLANT_SCORE, _LARGE_PLANT_SCORE))
    return bool(detection.score >= threshold) and span >= min(_FEWEST_PIXELS, _LARGE_PLANT_SPAN * frame_size)


def with_small_plants(plants: list[Detection], candidates: list[Detection]) -> list[Detection]:
    """Adds the candidates, which missed the threshold, that have the plants' colour and a cell to themselves."""
    if len(plants) < 2:
        return plants
    pitch = pitch_of(np.array([(plant.region.x, plant.region.y) for plant in plants]))
    usual_color, kept = np.median([plant.color for plant in plants], axis=0), list(plants)
    for candidate in sorted(candidates, key=lambda detection: -detection.score):
        alone = all(candidate.region.distance(other.region) > _OWN_CELL_DISTANCE * pitch for other in kept)
        if alone and np.abs(usual_color - candidate.color).max() < _COLOR_TOLERANCE:
            kept.append(candidate)
    return kept


def usual_span(detections: list[Detection]) -> float:
    """The median span of the confident detections, in pixels; 0 if there are fewer than three."""
    spans = [detection.region.span for detection in detections if detection.score >= CONFIDENT_SCORE]
    return median(spans) if len(spans) > 2 else 0.0
