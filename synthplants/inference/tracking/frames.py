"""The first pass over a series: segments each frame, keeps its masks on disk, and warns of what is amiss."""

import logging
import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

import numpy as np

from synthplants.inference import outputs
from synthplants.inference.folders import each_photo
from synthplants.inference.model import Model
from synthplants.inference.results import Segmentation
from synthplants.inference.results.grid import Grid
from synthplants.inference.results.warnings import TOO_DARK
from synthplants.inference.tracking.times import Timeline

# Pictures whose sides differ by less than this factor have the same size.
_SAME_SIZE_FACTOR = 1.03
# A wait of more than this many usual intervals is a gap.
_INTERVALS_IN_A_GAP = 2.5
# A plant that keeps less than this share of its area from one frame to the next may be another plant.
_LEAST_AREA_KEPT = 0.4
# In judging a picture's scale, a plant that shrinks is this many times as surprising as one that grows as much.
_SHRINKING_PENALTY = 3
_FRAMES_NAMED_IN_A_WARNING = 5
_log = logging.getLogger("synthplants")


@dataclass(frozen=True)
class Frame:
    """stored: its masks as they were found. plant_area: pixels; 0 if it is dark, or shows no plant."""

    photo: Path
    name: str
    time: float
    stored: Path
    source: str | None
    width: int
    height: int
    plant_area: int
    warnings: tuple[str, ...]
    other_plants: int

    def found(self) -> Segmentation:
        found = outputs.stored_result(self.stored, self.source)
        if found is None:
            raise OSError(f"{self.stored} was changed while track was running. Run the same command again.")
        return found


def segmented_frames(
    timeline: Timeline, names: Mapping[Path, str], model: Model, each_plant: bool, grid: Grid | None, work: Path
) -> Iterator[tuple[Frame, Segmentation]]:
    """The readable frames in order. Those that an interrupted run left in the folder `work` are not segmented again."""
    method = outputs.method_of(model, each_plant, None, grid)
    sources = {photo: outputs.source_of(photo, method) for photo in timeline.photos}
    stored = {photo: work / f"{source}.png" for photo, source in sources.items()}
    to_do = [photo for photo in timeline.photos if outputs.stored_result(stored[photo], sources[photo]) is None]
    for photo, _, fresh in each_photo(partial(model.segment, each_plant=each_plant, grid=grid), to_do, "Segmenting"):
        if TOO_DARK in fresh.warnings:  # what the network finds in noise would mislead the tracks
            fresh = Segmentation(np.zeros_like(fresh.labels), (), (), warnings=(TOO_DARK,))
        outputs.write_result(stored[photo], replace(fresh, image=None), sources[photo], with_code_scores=True)
    for photo, time in zip(timeline.photos, timeline.times, strict=True):
        if (found := outputs.stored_result(stored[photo], sources[photo])) is not None:
            area, (height, width) = sum(organ.area_px for organ in found.organs), found.labels.shape
            facts = (width, height, area, found.warnings, found.other_plants)
            yield Frame(photo, names[photo], time, stored[photo], sources[photo], *facts), found


def picture_scales(frames: Sequence[Frame]) -> list[float]:
    """Each frame's pixels for one of the first frame's, along a side.

    A picture of another size may be scaled or cropped. The plant's own area tells which is nearer the truth.
    """
    scales, scale, before = [], 1.0, frames[0]
    scaled, cropped = list[Frame](), list[Frame]()
    for frame in frames:
        ratios = frame.width / before.width, frame.height / before.height
        own = scale
        if max(abs(math.log(ratio)) for ratio in ratios) > math.log(_SAME_SIZE_FACTOR):
            resizing = math.log(math.prod(ratios))
            change = math.log(frame.plant_area / before.plant_area) if frame.plant_area and before.plant_area else None
            # A plant grows and does not shrink, so a larger plant in a larger picture is weak evidence of scaling.
            is_alike = abs(math.log(ratios[0] / ratios[1])) < math.log(_SAME_SIZE_FACTOR)
            is_scaled = is_alike and (change is None or _misfit(change - resizing) < _misfit(change))
            own = scale * math.exp(resizing / 2) if is_scaled else scale
            (scaled if is_scaled else cropped).append(frame)
        scales.append(own)
        if frame.plant_area or not before.plant_area:
            scale, before = own, frame
    _warn(scaled, "the picture's size changes. It seems scaled, so growth is measured at the first one's scale")
    _warn(cropped, "the picture's size changes. It seems cropped, so its scale is taken to be the same")
    return scales


def _misfit(log_growth: float) -> float:
    return log_growth if log_growth > 0 else -_SHRINKING_PENALTY * log_growth


def warn_of_frames(frames: Sequence[Frame], scales: Sequence[float]) -> None:
    for warning in dict.fromkeys(warning for frame in frames for warning in frame.warnings):
        what = "too dark to use, as at night. The masks are empty there" if warning == TOO_DARK else warning
        _warn([frame for frame in frames if warning in frame.warnings], what.removesuffix("."))
    empty = [frame for frame in frames if not frame.plant_area and TOO_DARK not in frame.warnings]
    _warn(empty, "no plant was found. The masks are empty there")
    _warn(
        [frame for frame in frames if frame.other_plants], "one of several plants was taken. Add --each-plant for all"
    )
    waits = np.diff([frame.time for frame in frames])
    usual = np.median(waits[waits > 0]) if waits.any() else math.inf
    _warn(
        [f for f, wait in zip(frames[1:], waits, strict=True) if wait > _INTERVALS_IN_A_GAP * usual],
        "there is a gap in the series before this",
    )
    areas = [
        (frame, frame.plant_area / scale**2) for frame, scale in zip(frames, scales, strict=True) if frame.plant_area
    ]
    shrunken = [f for (_, was), (f, now) in zip(areas, areas[1:], strict=False) if now < _LEAST_AREA_KEPT * was]
    _warn(shrunken, "the plant is much smaller than before. Check that these are one plant's photographs, in order")


def _warn(frames: Sequence[Frame], what: str) -> None:
    if frames:
        names = ", ".join(frame.name for frame in frames[:_FRAMES_NAMED_IN_A_WARNING])
        unnamed = len(frames) - _FRAMES_NAMED_IN_A_WARNING
        more = f" and {unnamed} more" if unnamed > 0 else ""
        _log.warning("%s%s: %s.", names, more, what)
