"""Each leaf's growth, as `growth.csv` and `growth.png`. Areas are of what shows from above."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from synthplants.datasets.photos.finding.headers import TRACK_SOFTWARE
from synthplants.datasets.photos.text import as_text_cell, csv_line
from synthplants.imaging.colors import id_colors
from synthplants.inference.tables import write_table
from synthplants.inference.tracking.frames import Frame
from synthplants.inference.tracking.leaves import TrackedPlant
from synthplants.runtime.files import replacing

# A leaf counts as covered if, in some frame, other leaves fill this share of its area within its convex hull.
_COVERED_SHARE = 0.1
# A leaf also counts as covered if it shows less than this share of the area that it had in an earlier frame.
_SHRUNKEN_SHARE = 0.8
_MOST_PANELS = 100


@dataclass(frozen=True, eq=False)
class TrackedOrgan:
    """One leaf through time. id: its value in every label image. first_file: the photograph that first shows it.

    times: (n,), of the frames that show it, in `Tracked.time_unit` since the first frame.
    areas: (n,), of what shows, in `Tracked.area_unit`.
    covered: other leaves seem to hide a part of it at times, so its growth rates are not those of the whole leaf.
    """

    id: int
    plant: int
    row: int
    column: int
    code: str
    first_file: str
    times: np.ndarray = field(repr=False)
    areas: np.ndarray = field(repr=False)
    covered: bool = False

    @property
    def growth_rate(self) -> float | None:
        """Area for each unit of time: the slope of a straight line through its areas. None after one sighting."""
        return _slope(self.times, self.areas)

    @property
    def relative_growth_rate(self) -> float | None:
        """The same for the natural logarithm of its areas."""
        return _slope(self.times, np.log(self.areas))


@dataclass(frozen=True)
class Tracked:
    """organs: plant by plant, oldest first. time_unit: day, or frame if the times are unknown. area_unit: px or mm2.

    unreadable: the photographs that were left out.
    """

    organs: tuple[TrackedOrgan, ...]
    time_unit: str
    area_unit: str
    unreadable: tuple[str, ...] = ()


def tracked_organ(
    plant: TrackedPlant, value: int, code: str, frames: Sequence[Frame], pixel_areas: Sequence[float]
) -> TrackedOrgan:
    """The plant's leaf of this value. pixel_areas: of one pixel of each frame, in the unit that is wanted."""
    sightings = plant.leaves[value].sightings
    times = np.array([frames[seen.frame].time for seen, _ in sightings])
    areas = np.array([float(seen.areas[row]) * pixel_areas[seen.frame] for seen, row in sightings])
    is_overlapped = any(seen.overlaps[row] > _COVERED_SHARE for seen, row in sightings)
    has_shrunk = bool((areas < _SHRUNKEN_SHARE * np.maximum.accumulate(areas)).any())
    has_vanished = sightings[-1][0] is not plant.series[-1]
    first_file, covered = frames[sightings[0][0].frame].name, is_overlapped or has_shrunk or has_vanished
    return TrackedOrgan(value, plant.number, *plant.cell, code, first_file, times, areas, covered)


def _slope(times: np.ndarray, values: np.ndarray) -> float | None:
    offsets = times - times.mean()
    return float(offsets @ values / (offsets @ offsets)) if np.ptp(times) else None


def write_growth_table(path: Path, tracked: Tracked) -> None:
    time, area = tracked.time_unit, tracked.area_unit
    header = ["plant", "row", "column", "organ", "code", "first_file", f"first_{time}", f"last_{time}", "frames_seen"]
    header += [f"area_{area}", f"largest_area_{area}", f"growth_rate_{area}_per_{time}"]
    write_table(path, [*header, f"relative_growth_rate_per_{time}", "covered"], map(_growth_row, tracked.organs))


def _growth_row(organ: TrackedOrgan) -> str:
    numbers = [organ.times[0], organ.times[-1], len(organ.times), organ.areas[-1], organ.areas.max()]
    numbers += [organ.growth_rate, organ.relative_growth_rate, int(organ.covered)]
    names = as_text_cell(organ.code), as_text_cell(organ.first_file)
    cells = ["" if number is None else f"{number:.7g}" for number in numbers]
    return csv_line([organ.plant, organ.row, organ.column, organ.id, *names, *cells])


def write_growth_plot(path: Path, tracked: Tracked) -> None:
    """A panel for each plant, and in it a line for each leaf, in the colour that overlays give it."""
    plants = [list(organs) for _, organs in groupby(tracked.organs, lambda organ: organ.plant)]
    shown = plants[:_MOST_PANELS]
    columns = max(math.ceil(math.sqrt(len(shown))), 1)
    rows, side = max(math.ceil(len(shown) / columns), 1), 7 if len(shown) < 2 else 3.2
    figure = Figure(figsize=(side * columns, 0.75 * side * rows + 0.5), layout="constrained")
    panels = figure.subplots(rows, columns, squeeze=False, sharex=True).ravel()
    for panel, organs in zip(panels, shown, strict=False):
        _plot_plant(panel, organs, titled=len(plants) > 1)
    for panel in panels[max(len(shown), 1) :]:
        panel.set_visible(False)
    figure.supxlabel(f"{tracked.time_unit}s since the first photograph")
    figure.supylabel(f"area that shows from above, {tracked.area_unit.replace('2', '²')}")
    if len(shown) < len(plants):
        figure.suptitle(f"The first {len(shown)} of {len(plants)} plants")
    with replacing(path) as draft:
        figure.savefig(draft, dpi=110, metadata={"Software": TRACK_SOFTWARE})


def _plot_plant(panel: Axes, organs: Sequence[TrackedOrgan], titled: bool) -> None:
    colors = id_colors(np.array([organ.id for organ in organs])) / 255 * 0.8  # darker, to show on white
    for organ, color in zip(organs, colors, strict=True):
        panel.plot(organ.times, organ.areas, ".-", color=color, markersize=3, linewidth=1.2)
        name = f" {organ.code or organ.id}"
        panel.text(organ.times[-1], organ.areas[-1], name, color=color, fontsize=8, va="center", parse_math=False)
    panel.set_ylim(bottom=0)
    panel.margins(x=0.08)
    if titled:
        panel.set_title(f"plant {organs[0].plant}: row {organs[0].row}, column {organs[0].column}", fontsize=9)
