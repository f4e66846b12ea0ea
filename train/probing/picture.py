"""A probe in one picture: for each varied setting a curve above one plant at each value, and then the worst samples."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from PIL import Image

from synthplants.train.probing.answers import Answers
from synthplants.train.probing.variants import as_typed

Shown = tuple[Answers, int]  # a variant's answers, and the number of one of its plants
WORST_SHOWN = 6
_TILE_INCHES = 1.5
_CURVE_INCHES = 2.1
_TITLE_INCHES = 0.75
_LONGEST_TILE_SIDE = 384  # pixels
_LONGEST_CAPTION = 26  # characters in a line


def probe_figure(
    results: Mapping[str, Any], sweeps: Mapping[str, Sequence[Answers]], worst: Mapping[str, Sequence[Shown]]
) -> Figure:
    """worst: rows of samples, by their titles."""
    columns = max([WORST_SHOWN, *map(len, sweeps.values())])
    strip = _TILE_INCHES + _TITLE_INCHES
    heights = [_CURVE_INCHES + strip] * len(sweeps) + [strip] * len(worst)
    figure = Figure(figsize=(_TILE_INCHES * columns + 0.7, sum(heights)), layout="constrained")
    panels = iter(figure.subfigures(len(heights), height_ratios=heights, squeeze=False)[:, 0])
    for key, answers in sweeps.items():
        _draw_sweep(next(panels), key, results["sweeps"][key], results["default"]["error"], answers)
    for title, samples in worst.items():
        _draw_worst(next(panels), title, samples)
    return figure


def _draw_worst(panel: SubFigure, title: str, samples: Sequence[Shown]) -> None:
    panel.suptitle(title if samples else f"{title}: every count was right", fontweight="bold")
    grid = panel.add_gridspec(1, WORST_SHOWN)
    for place, (answers, plant) in enumerate(samples):
        variant = answers.variant
        setting = f"sample {variant.index_of(plant)}" if variant.key is None else variant.title
        _draw_sample(panel.add_subplot(grid[0, place]), answers, plant, setting)


def _draw_sweep(
    panel: SubFigure, key: str, points: Sequence[Mapping[str, Any]], default_error: float, answers: Sequence[Answers]
) -> None:
    """Each value stands above its own example, so the values are evenly spaced whatever they are."""
    panel.suptitle(key, fontweight="bold")
    grid = panel.add_gridspec(2, len(points), height_ratios=[_CURVE_INCHES, _TILE_INCHES])
    axes, places = panel.add_subplot(grid[0, :]), np.arange(len(points))
    is_ordered = all(type(point["value"]) in (int, float) for point in points)
    for name, interval, marker, shift in (("error", "interval", "o", -0.02), ("bias", "bias_interval", "s", 0.02)):
        means = np.array([point[name] for point in points])
        reach = np.abs(np.array([point[interval] for point in points]).T - means)
        label = "mean absolute error" if name == "error" else name
        axes.errorbar(places + shift, means, reach, marker=marker, ls="-" if is_ordered else "", capsize=3, label=label)
    axes.axhline(default_error, color="C0", linestyle=":", label="error in the default variety")
    axes.axhline(0, color="grey", linewidth=0.8)
    axes.set(xlim=(-0.5, len(points) - 0.5), ylabel="count, with 95% intervals")
    axes.set_xticks(places, [f"{_caption(as_typed(point['value']))}\n{_increase(point)}" for point in points])
    axes.legend(fontsize="small", ncols=3, loc="lower right", bbox_to_anchor=(1, 1), frameon=False, borderaxespad=0)
    plant = _typical_plant(answers)
    for place, own in enumerate(answers):
        _draw_sample(panel.add_subplot(grid[1, place]), own, plant)


def _increase(point: Mapping[str, Any]) -> str:
    """Of the error over that at the best value, with its paired interval."""
    low, high = point["increase_interval"]
    return "least error" if low == high == 0 else f"{point['increase']:+.2f} [{low:z.2f}, {high:z.2f}]"


def _typical_plant(answers: Sequence[Answers]) -> int:
    """The one whose errors are most like the mean curve."""
    errors = np.array([own.errors for own in answers])
    return int(np.square(errors - errors.mean(axis=1, keepdims=True)).sum(axis=0).argmin())


def _draw_sample(axes: Axes, answers: Answers, plant: int, setting: str | None = None) -> None:
    (sample,) = answers.variant.samples([plant])
    tile = Image.fromarray(sample.image)
    tile.thumbnail((_LONGEST_TILE_SIDE, _LONGEST_TILE_SIDE))
    axes.imshow(np.asarray(tile))
    axes.set_axis_off()
    counts = f"true {answers.true[plant]}, counted {answers.predicted[plant]:.0f}"
    axes.set_title(counts if setting is None else f"{_caption(setting)}\n{counts}", fontsize="small")


def _caption(text: str) -> str:
    """Short enough for a tile. Matplotlib would read text between dollar signs as a formula."""
    short = text if len(text) <= _LONGEST_CAPTION else f"\N{HORIZONTAL ELLIPSIS}{text[1 - _LONGEST_CAPTION :]}"
    return short.replace("$", r"\$")
