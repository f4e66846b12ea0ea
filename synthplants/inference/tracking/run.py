"""`synthplants track`: from a series of photographs to masks in which each leaf keeps its value, and its growth."""

import shutil
from collections.abc import Iterator, Sequence
from pathlib import Path

from synthplants.core.limits import MAX_ORGAN_ID
from synthplants.errors import SynthplantsError
from synthplants.imaging.images import File, read_photo
from synthplants.inference import outputs, tables
from synthplants.inference.doubt.folder import FolderDoubt
from synthplants.inference.model import Model, load_model
from synthplants.inference.photo_files import Overlays, Photos, all_photos, output_paths
from synthplants.inference.results import Segmentation
from synthplants.inference.results.grid import Grid, parse_grid
from synthplants.inference.tracking import growth
from synthplants.inference.tracking.frames import Frame, picture_scales, segmented_frames, warn_of_frames
from synthplants.inference.tracking.growth import Tracked, tracked_organ
from synthplants.inference.tracking.leaves import TrackedPlant, leaves_of, relabelled, values_by_frame
from synthplants.inference.tracking.observations import observe
from synthplants.inference.tracking.times import timeline_of
from synthplants.inference.tracking.trays import Tray
from synthplants.runtime.progress import progress_bar

_WORK_FOLDER = ".tracking"  # each frame's own masks, until the run is done


def track(
    photos: Photos,
    out: File,
    *,
    weights: File | Model | None = None,
    each_plant: bool = False,
    grid: str | Grid | None = None,
    times: File | None = None,
    px_per_mm: float | None = None,
    overlay: File | None = None,
) -> Tracked:
    """Follows each leaf of one plant, or of each plant of a tray, and writes what `synthplants track` does into `out`.

    photos: a folder, or photographs and folders. weights: a `Model`, or what `load_model` takes. grid: a tray's rows
    and columns, as "4x5". times: a table with each photograph's time. px_per_mm: the first photograph's scale.
    overlay: a folder for pictures of the result.
    """
    mm_per_px, grid = tables.mm_per_px_of(px_per_mm), parse_grid(grid)
    names, folder, each_plant = all_photos(photos), Path(out), each_plant or grid is not None
    if len(names) < 2:
        raise SynthplantsError("track needs a series of two photographs or more. For one, use segment.")
    timeline = timeline_of(list(names), None if times is None else Path(times))
    model = weights if isinstance(weights, Model) else load_model(weights)
    model.check_segmenting(each_plant, None)
    if model.takes_tiles:
        raise SynthplantsError(f"track follows whole plants, and this model finds each {model.target} alone.")
    labels = output_paths(timeline.photos, folder, outputs.LABEL_END, "--out")
    overlays = Overlays(timeline.photos, None if overlay is None else Path(overlay), model.target)
    with outputs.writing_results(folder, labels.values(), "track"):
        segmented = segmented_frames(timeline, names, model, each_plant, grid, folder / _WORK_FOLDER)
        frames, plants = _follow(segmented, each_plant, grid)
        scales = picture_scales(frames)
        warn_of_frames(frames, scales)
        outputs.remove_tables(folder)
        values, cells = values_by_frame(plants), {plant.number: plant.cell for plant in plants}
        organ_rows, plant_rows = [], []
        codes: dict[int, str] = {}
        with progress_bar("Writing", len(frames)) as advance:
            for number, (frame, scale) in enumerate(zip(frames, scales, strict=True)):
                found = relabelled(frame.found(), values[number], plants, model.codes)
                outputs.write_result(labels[frame.photo], found, None)
                if overlay is not None:
                    overlays.draw(frame.photo, read_photo(frame.photo), found)
                organ_rows.append(tables.organ_rows(frame.name, found, mm_per_px and mm_per_px / scale))
                plant_rows.append(tables.plant_rows(frame.name, found, mm_per_px, grid, cells, frame.time, scale))
                codes |= {organ.id: organ.code for organ in found.organs}
                advance()
        tables.write_organs(folder, organ_rows, mm_per_px)
        tables.write_plants(folder, plant_rows, mm_per_px, model.target, timeline.unit)
        pixel_areas = [((mm_per_px or 1) / scale) ** 2 for scale in scales]
        organs = [
            tracked_organ(own, value, codes[value], frames, pixel_areas) for own in plants for value in own.leaves
        ]
        read = {frame.photo for frame in frames}
        unreadable = tuple(name for photo, name in names.items() if photo not in read)
        tracked = Tracked(tuple(organs), timeline.unit, "mm2" if mm_per_px else "px", unreadable)
        growth.write_growth_table(folder / tables.GROWTH_NAME, tracked)
        growth.write_growth_plot(folder / outputs.PLOT_NAME, tracked)
        shutil.rmtree(folder / _WORK_FOLDER)
    return tracked


def _follow(
    segmented: Iterator[tuple[Frame, Segmentation]], each_plant: bool, grid: Grid | None
) -> tuple[Sequence[Frame], Sequence[TrackedPlant]]:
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
    next_id, every_series = 1, tray.numbered(grid) if each_plant else [(1, (1, 1), only_plant)]
    with progress_bar("Tracking", len(every_series)) as advance:
        for number, cell, series in every_series:
            plants.append(TrackedPlant(number, cell, series, dict(enumerate(leaves_of(series), next_id))))
            next_id += len(plants[-1].leaves)
            advance()
    if next_id - 1 > MAX_ORGAN_ID:
        raise SynthplantsError(f"The series has more than {MAX_ORGAN_ID:,} leaves. Cut the tray into parts.")
    return frames, plants
