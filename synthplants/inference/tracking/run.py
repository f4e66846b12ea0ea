"""`synthplants track`: from a series of photographs to masks in which each leaf keeps its value, and its growth."""

import math
import shutil
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from os import PathLike
from pathlib import Path

import numpy as np
from PIL import Image

from synthplants.core.limits import MAX_ORGAN_ID
from synthplants.errors import SynthplantsError
from synthplants.imaging.images import read_photo
from synthplants.inference import outputs
from synthplants.inference.doubt.folder import FolderDoubt
from synthplants.inference.model import Model, load_model
from synthplants.inference.photo_files import Overlays, Photos, all_photos, clear_drafts, output_paths
from synthplants.inference.results import Segmentation
from synthplants.inference.tracking import growth
from synthplants.inference.tracking.frames import Frame, picture_scales, segmented_frames, warn_of_frames
from synthplants.inference.tracking.growth import Tracked, TrackedOrgan
from synthplants.inference.tracking.observations import observe
from synthplants.inference.tracking.relabelling import TrackedPlant, relabelled, tracked_plant
from synthplants.inference.tracking.times import timeline_of
from synthplants.inference.tracking.trays import Tray
from synthplants.runtime.progress import progress_bar

File = str | PathLike[str]
_WORK_FOLDER = ".tracking"  # each frame's own masks, until the run is done
_WEAK_SCORE = 0.05  # of the detections among which a missing leaf is sought


def track(
    photos: Photos,
    out: File,
    *,
    weights: File | Model | None = None,
    each_plant: bool = False,
    times: File | None = None,
    px_per_mm: float | None = None,
    overlay: File | None = None,
) -> Tracked:
    """Follows each leaf of one plant, or of each plant of a tray, and writes what `synthplants track` does into `out`.

    photos: a folder, or photographs and folders. weights: a `Model`, or what `load_model` takes. times: a table with
    each photograph's time. px_per_mm: the first photograph's scale. overlay: a folder for pictures of the result.
    """
    if px_per_mm is not None and not 0 < px_per_mm < math.inf:
        raise SynthplantsError(f"--px-per-mm {px_per_mm} is out of range. Allowed: a number above 0.")
    names, folder = all_photos(photos), Path(out)
    if len(names) < 2:
        raise SynthplantsError("track needs a series of two photographs or more. For one, use segment.")
    timeline = timeline_of(list(names), None if times is None else Path(times))
    model = weights if isinstance(weights, Model) else load_model(weights)
    model.check_segmenting(each_plant, None)
    if model.takes_tiles:
        raise SynthplantsError(
            f"track follows the organs of whole plants, and this model finds each {model.target} alone."
        )
    labels = output_paths(timeline.photos, folder, outputs.LABEL_END, "--out")
    overlays = Overlays(timeline.photos, None if overlay is None else Path(overlay), model.target)
    table, growth_table, plot = (folder / name for name in (outputs.TABLE_NAME, growth.TABLE_NAME, growth.PLOT_NAME))
    with outputs.sole_writer(folder):
        outputs.refuse_to_overwrite(table, labels.values())
        _refuse_to_overwrite_growth(growth_table, plot)
        clear_drafts([table, plot, *labels.values()])
        frames, plants = _follow(
            segmented_frames(timeline, names, model, each_plant, folder / _WORK_FOLDER), each_plant
        )
        scales = picture_scales(frames)
        warn_of_frames(frames, scales)
        for older in (table, growth_table, plot):  # they must not stand beside new masks
            older.unlink(missing_ok=True)
        mm_per_px, histories = px_per_mm and 1 / px_per_mm, dict[int, _History]()

        def rows() -> Iterator[str]:
            for number, (frame, scale) in enumerate(zip(frames, scales, strict=True)):
                weak_organs = partial(model.segment, frame.photo, each_plant=each_plant, min_score=_WEAK_SCORE)
                found = relabelled(frame.found(), number, plants, model.codes, weak_organs)
                outputs.write_result(labels[frame.photo], found, None)
                if overlay is not None:
                    overlays.draw(frame.photo, read_photo(frame.photo), found)
                for organ in found.organs:
                    history = histories.setdefault(organ.id, _History(frame.name))
                    history.add(frame.time, organ.area_px * ((mm_per_px or 1) / scale) ** 2, organ.code)
                yield outputs.table_rows(frame.name, found, mm_per_px and mm_per_px / scale)
                advance()

        with progress_bar("Writing", len(frames)) as advance:
            outputs.write_table(table, rows(), mm_per_px)
        read = {frame.photo for frame in frames}
        unreadable = tuple(name for photo, name in names.items() if photo not in read)
        tracked = Tracked(_tracked_organs(plants, histories), timeline.unit, "mm2" if mm_per_px else "px", unreadable)
        growth.write_growth_table(growth_table, tracked)
        growth.write_growth_plot(plot, tracked)
        shutil.rmtree(folder / _WORK_FOLDER)
    return tracked


def _follow(
    segmented: Iterator[tuple[Frame, Segmentation]], each_plant: bool
) -> tuple[list[Frame], list[TrackedPlant]]:
    frames: list[Frame] = []
    tray, only_plant, doubt = Tray(), [], FolderDoubt()
    for frame, found in segmented:
        observations = [observe(found, plant, len(frames)) for plant in found.plants]
        if observations:
            doubt.add(found)
            if each_plant:
                tray.add(observations, frame.width, frame.height)
            else:
                only_plant += observations
        frames.append(frame)
    if not only_plant and not tray.series:
        raise SynthplantsError("No plant was found in any of the photographs, so there is nothing to track.")
    doubt.warn()
    plants: list[TrackedPlant] = []
    next_id, every_series = 1, tray.in_reading_order() if each_plant else [((1, 1), only_plant)]
    with progress_bar("Tracking", len(every_series)) as advance:
        for number, (cell, series) in enumerate(every_series, 1):
            plants.append(tracked_plant(number, cell, next_id, series))
            next_id += len(plants[-1].leaves)
            advance()
    if next_id - 1 > MAX_ORGAN_ID:
        raise SynthplantsError(f"The series has more than {MAX_ORGAN_ID:,} leaves. Cut the tray into parts.")
    return frames, plants


@dataclass
class _History:
    """A leaf's areas so far, and its latest code."""

    first_file: str
    code: str = ""
    times: "array[float]" = field(default_factory=lambda: array("d"))
    areas: "array[float]" = field(default_factory=lambda: array("d"))

    def add(self, time: float, area: float, code: str) -> None:
        self.times.append(time)
        self.areas.append(area)
        self.code = code


def _tracked_organs(plants: Sequence[TrackedPlant], histories: dict[int, _History]) -> tuple[TrackedOrgan, ...]:
    return tuple(
        TrackedOrgan(
            value, plant.number, *plant.cell, own.code, own.first_file, np.array(own.times), np.array(own.areas)
        )
        for plant in plants
        for value in range(plant.first_id, plant.first_id + len(plant.leaves))
        if (own := histories.get(value))
    )


def _refuse_to_overwrite_growth(table: Path, plot: Path) -> None:
    theirs = []
    if table.exists() and not table.read_bytes().startswith(",".join(growth.FIRST_COLUMNS).encode()):
        theirs.append(table)
    if plot.exists():
        try:
            with Image.open(plot, formats=["PNG"]) as picture:
                is_ours = picture.info.get("Software") == growth.SOFTWARE
        except OSError:
            is_ours = False
        theirs += [] if is_ours else [plot]
    if theirs:
        raise SynthplantsError(f"{theirs[0]} was not written by track, and would be lost. Choose another --out.")
