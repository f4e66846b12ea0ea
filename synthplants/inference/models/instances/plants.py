"""From the finder's detections to plants and their organs. The segmenter checks each detection, and refines it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from synthplants.inference.models.flips import ALL_FLIPS, MIRROR_FLIPS, NO_FLIP, Flip
from synthplants.inference.models.instances.decoding import ViewPrediction, peak_count, predict_view, soft_count
from synthplants.inference.models.instances.detection import DETECTED_SPANS, detect_plants, pyramid_sides
from synthplants.inference.models.instances.filtering import (
    CONFIDENT_SCORE,
    SMALLEST_SPAN_SHARE,
    Detection,
    non_maximum_suppression,
    passes_threshold,
    usual_span,
    with_small_plants,
)
from synthplants.inference.models.instances.layers import Finder, Segmenter, white_level
from synthplants.inference.models.instances.masks import Mask, masks_of, read_codes
from synthplants.inference.models.instances.regions import Region, region_around, region_of_foreground
from synthplants.inference.models.instances.settings import Instances
from synthplants.inference.models.windows import Strip, Window
from synthplants.runtime.threads import thread_map

# A single plant is first sought with the photograph's longer side scaled to at most this many pixels.
_QUICK_SIDE = 320
# Only if that finds none, and in trays, does the search go on up to this side.
_FINEST_SIDE = 2560
# The quick search skips its finest scale once it has a confident plant that spans this share of the frame.
_LARGE_PLANT_SHARE = 0.25
# When one plant is wanted, at most this many detections are checked.
_MOST_CHECKED = 6
# A view's side over its plant's span. The view that checks a detection is widest, since the span is still rough.
_CHECKING_MARGIN = 1.3
_WIDE_VIEW_MARGIN = 1.2
_CLOSE_VIEW_MARGIN = 1.1
# A region is refined until it moves by less than this share of its span.
_CONVERGED_SHIFT = 0.12
_MOST_REFINEMENTS = 3
# A detection is false if its outline spans less than this share of it. A true plant that small has its own detection.
_LEAST_SPAN_KEPT = 0.45
# Organs with this score make up the outline that refines a region.
_OUTLINE_SCORE = 0.3
# When the finder detects nothing, the whole frame is checked with this score. It passes only with confident organs.
_WHOLE_FRAME_SCORE = 0.45
# In a tray, this many spans of the usual plant stand for the frame in the size threshold.
_FRAME_IN_A_TRAY = 3
# A plant much smaller than its neighbours is kept at this share of the usual size threshold, if its colour matches.
_SMALL_PLANT_THRESHOLD = 0.35
# The finder also detects plants that are smaller by this factor than those that it was trained on.
_SCALE_TOLERANCE = 1.3
# In choosing the main plant, one at the frame's edge weighs exp(-3 / 4) of one in the middle.
_CENTRE_PREFERENCE = 3
# A detection with this score, and at least half a plant's span, may be a second plant that overlaps it.
_OVERLAPPING_SCORE = 0.3


@dataclass(frozen=True)
class MainPlant:
    """others: how many further plants the photograph seems to show. may_be_two: another seems to overlap it."""

    region: Region
    others: int
    may_be_two: bool


@dataclass(frozen=True, eq=False)
class PlantSearch:
    """The search of one photograph, uint8 (H, W, 3)."""

    settings: Instances
    finder: Finder
    segmenter: Segmenter
    image: np.ndarray

    def main_plant(self) -> MainPlant | None:
        """The largest and most central plant."""
        height, width = self.image.shape[:2]
        frame_size = max(height, width)
        for candidates in self._quick_then_fine_detections():
            if not self.settings.averages_views:  # older weights must answer as they did
                candidates = non_maximum_suppression(candidates)
            for _ in range(min(_MOST_CHECKED, len(candidates))):
                # Suppression is done anew, since a false detection may have hidden a small plant within it.
                detections = non_maximum_suppression(candidates) if self.settings.averages_views else candidates
                detection = max(detections, key=self._prominence)
                plant = self._checked(detection, frame_size)
                if plant is not None and not (self.settings.averages_views and _is_fragment(plant, detection)):
                    others = [other for other in detections if other is not detection]
                    return MainPlant(plant.region, _count_apart(plant.region, others), _overlaps(plant.region, others))
                candidates = [other for other in candidates if other is not detection]
        # The finder can miss a plant that overflows a close crop.
        whole_frame = Detection(Region(width / 2, height / 2, frame_size / _CHECKING_MARGIN), _WHOLE_FRAME_SCORE)
        plant = self._checked(whole_frame, frame_size)
        return None if plant is None else MainPlant(plant.region, 0, False)

    def every_plant(self) -> list[Region]:
        """Searches from coarse to fine, until a finer scale could find only specks beside the plants so far."""
        detections: list[Detection] = []
        longest, usual = max(self.image.shape[:2]), 0.0
        for side in pyramid_sides(self.image, _FINEST_SIDE):
            detections += detect_plants(self.finder, self.image, [side])
            usual = usual_span(non_maximum_suppression(detections))
            if DETECTED_SPANS[0] * longest / side < SMALLEST_SPAN_SHARE * usual * _SCALE_TOLERANCE:
                break
        frame_size = _FRAME_IN_A_TRAY * usual or longest
        check = partial(self._checked, frame_size=_SMALL_PLANT_THRESHOLD * frame_size)
        checked: dict[Detection, Detection | None] = {}
        # A false detection, such as of the whole tray, may have suppressed plants within it. Those get their turn next.
        while unchecked := [own for own in non_maximum_suppression(detections) if own not in checked]:
            results = thread_map(check, unchecked, next(self.segmenter.parameters()).device)
            checked |= zip(unchecked, results, strict=True)
            detections = [own for own in detections if checked.get(own, own) is not None]
        likely = non_maximum_suppression([plant for plant in checked.values() if plant])
        plants = [plant for plant in likely if passes_threshold(plant, frame_size)]
        return [plant.region for plant in with_small_plants(plants, [plant for plant in likely if plant not in plants])]

    def organs(self, region: Region, min_score: float | None) -> list[Mask]:
        """min_score: None leaves the number of organs to the model."""
        flips: tuple[Flip, ...] = MIRROR_FLIPS if self.settings.view == "strip" else ALL_FLIPS
        if self.settings.averages_views:
            view, prediction, count = self._two_view_prediction(region, flips)
            if self.settings.is_for_rosettes and count == 1 and prediction.scores[0] < CONFIDENT_SCORE:
                count = 0  # a seedling has two cotyledons, so one unclear leaf is more likely a stone
        else:
            view = region.view(self.settings, _CLOSE_VIEW_MARGIN)
            prediction = self._predict(view, flips, region)
            count = peak_count(prediction, self.settings.least_score)
        if min_score is not None:
            count = int((prediction.scores >= min_score).sum())
        reader = self.segmenter.code_reader
        readings = [] if reader is None else read_codes(reader, prediction, count, view)
        return masks_of(prediction, count, view, self.image.shape, readings)

    def _two_view_prediction(self, region: Region, flips: Sequence[Flip]) -> tuple[Window | Strip, ViewPrediction, int]:
        """The count from two views, which share the flips, and the view and prediction to take the masks from."""
        # The network's answer changes as its crop moves by a pixel, so the crop must follow the plant closely.
        wide = region.view(self.settings, _WIDE_VIEW_MARGIN)
        region = region_of_foreground(self._predict(wide, NO_FLIP, region).foreground.numpy(), wide, region)
        views = [region.view(self.settings, margin) for margin in (_CLOSE_VIEW_MARGIN, _WIDE_VIEW_MARGIN)]
        half = len(flips) // 2
        predictions = [self._predict(views[0], flips[:half], region), self._predict(views[1], flips[half:], region)]
        count = soft_count(predictions, self.settings.least_score)
        # The closer view gives finer masks, unless it has too few peaks and the other has more.
        chosen = int(len(predictions[0].scores) < min(count, len(predictions[1].scores)))
        return views[chosen], predictions[chosen], min(count, len(predictions[chosen].scores))

    def _predict(self, view: Window | Strip, flips: Sequence[Flip], region: Region) -> ViewPrediction:
        pixels = view.image(self.image, region.view_size(self.settings))
        return predict_view(self.segmenter, pixels, white_level(pixels), flips)

    def _quick_then_fine_detections(self) -> Iterator[list[Detection]]:
        """The fine search runs only if the caller asks for more."""
        sides = pyramid_sides(self.image, _FINEST_SIDE)
        found = detect_plants(self.finder, self.image, [side for side in sides if side < _QUICK_SIDE])
        large = _LARGE_PLANT_SHARE * max(self.image.shape[:2])
        if _QUICK_SIDE in sides and not any(d.score >= CONFIDENT_SCORE and d.region.span > large for d in found):
            found += detect_plants(self.finder, self.image, [_QUICK_SIDE])
        yield found
        yield detect_plants(self.finder, self.image, [side for side in sides if side > _QUICK_SIDE])

    def _prominence(self, detection: Detection) -> float:
        height, width = self.image.shape[:2]
        off_centre = (detection.region.x / width - 0.5) ** 2 + (detection.region.y / height - 0.5) ** 2
        return detection.score * math.sqrt(detection.region.span) * math.exp(-_CENTRE_PREFERENCE * off_centre)

    def _checked(self, detection: Detection, frame_size: float) -> Detection | None:
        """The detection with its region fitted to the plant's outline; None if the segmenter sees no plant there."""
        if not passes_threshold(detection, frame_size):
            return None
        region = detection.region
        for _ in range(_MOST_REFINEMENTS):
            view = region.view(self.settings, _CHECKING_MARGIN)
            pixels = view.image(self.image, self.settings.size)
            prediction = predict_view(self.segmenter, pixels, white_level(pixels), NO_FLIP)
            outline = prediction.probabilities(int((prediction.scores > _OUTLINE_SCORE).sum())).sum(0).numpy() > 0.5
            if not outline.any():
                return None
            rows, columns = np.nonzero(outline)
            xs, ys = view.to_picture((columns + 0.5) / outline.shape[1], (rows + 0.5) / outline.shape[0])
            before, region = region, region_around(xs, ys, self.settings.view == "strip")
            growth = abs(region.extent(self.settings) - before.extent(self.settings))
            if max(growth, region.distance(before)) < _CONVERGED_SHIFT * before.span:
                break
        color = pixels[outline].mean(axis=0) + 1
        plant = Detection(region, detection.score * float(prediction.scores[:2].mean()), tuple(color / color.sum()))
        return plant if passes_threshold(plant, frame_size) else None


def _is_fragment(plant: Detection, detection: Detection) -> bool:
    """Among blotches of algae, the finder may take many for a plant, and the segmenter two others for its leaves."""
    return plant.region.span < _LEAST_SPAN_KEPT * detection.region.span


def _count_apart(plant: Region, detections: list[Detection]) -> int:
    """The confident detections that are neither specks nor a part of this plant."""
    return sum(
        other.score >= CONFIDENT_SCORE
        and other.region.span > SMALLEST_SPAN_SHARE * plant.span
        and other.region.distance(plant) > plant.span / 2
        for other in detections
    )


def _overlaps(plant: Region, detections: list[Detection]) -> bool:
    return any(
        other.score >= _OVERLAPPING_SCORE
        and other.region.span > plant.span / 2
        and other.region.distance(plant) < (plant.span + other.region.span) / 3
        for other in detections
    )
