"""A benchmark's plots."""

import collections
import math
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, NullLocator

from synthplants.runtime.files import replacing
from synthplants.train.benchmark.counters import whole_sets
from synthplants.train.benchmark.report import title_of_test

_DOTS_PER_INCH = 150  # 300 or more when a figure is printed at the width of a page's column
_PANELS_IN_A_ROW = 3
_LEGEND_COLUMNS = 4
_AREA_OF_ALL_DOTS = 1500  # square points in a panel, shared among its images
_FEWEST_SHARING = 30  # with fewer images than this, their dots grow no larger
_MARGIN = 0.04  # of the highest error, above and below, so that the end of every interval shows
_SIDEWAYS_SHIFT = 1.02  # on the logarithmic axis; keeps the two curves' error bars apart


def save_figure(figure: Figure, path: Path) -> None:
    with replacing(path, durable=False) as draft:
        figure.savefig(draft, dpi=_DOTS_PER_INCH)


def scatter_figure(results: Mapping[str, Any], test: str) -> Figure:
    """Predicted against true counts on one test set: a panel for each counter, with all seeds together."""
    tests, counters = [run["tests"][test] for run in results["runs"]], whole_sets(results)
    true = [count for one in tests for count in one["true"]]
    rows = math.ceil(len(counters) / _PANELS_IN_A_ROW)
    figure = Figure(figsize=(11, 0.4 + 3.9 * rows), layout="constrained")
    guessing = results["summary"][test]["training_median"]["abs_dic"]["mean"]
    figure.suptitle(
        f"{title_of_test(test)}. A dot's area is its number of images. Guessing the median gives |DiC| {guessing:.2f}."
    )
    panels = figure.subplots(rows, _PANELS_IN_A_ROW, sharex=True, sharey=True, squeeze=False).ravel()
    counts = list(true)
    for axes, counter in zip(panels, counters, strict=False):
        predicted = [count for one in tests for count in one["predicted"][counter.name]]
        counts += predicted
        pairs = collections.Counter(zip(true, predicted, strict=True))
        areas = np.array(list(pairs.values())) * _AREA_OF_ALL_DOTS / max(len(true), _FEWEST_SHARING)
        axes.axline((0, 0), slope=1, color="grey", linewidth=1)
        axes.scatter(*np.array(list(pairs), float).T, s=areas, alpha=0.6)
        error = results["summary"][test][counter.name]["abs_dic"]["mean"]
        axes.set(title=f"Trained on {counter.title}: |DiC| {error:.2f}", xlabel="true count", aspect="equal")
        axes.title.set_fontsize("medium")
        axes.tick_params(labelbottom=True)
    for axes in panels[::_PANELS_IN_A_ROW]:
        axes.set_ylabel("predicted count")
    for axes in panels[len(counters) :]:
        axes.set_axis_off()
    limits = (min(counts) - 1.0, max(counts) + 1.0)
    panels[0].set(xlim=limits, ylim=limits)
    for axis in (panels[0].xaxis, panels[0].yaxis):
        axis.set_major_locator(MaxNLocator(integer=True))
    return figure


def curve_figure(curves: Mapping[str, Any]) -> Figure:
    """What `learning_curves` gave: a panel for each test set."""
    figure = Figure(figsize=(7 * len(curves), 4.5), layout="constrained")
    for axes, (test, curve) in zip(figure.subplots(1, len(curves), squeeze=False)[0], curves.items(), strict=True):
        sizes = np.array(curve["sizes"], float)
        _draw_errors(axes, sizes / _SIDEWAYS_SHIFT, curve["real"], "real alone", "C0")
        _draw_errors(axes, sizes * _SIDEWAYS_SHIFT, curve["mixed"], "real + synthetic", "C1")
        for number, (title, error) in enumerate(curve["synthetic"].items(), 2):
            axes.axhline(error["mean"], color=f"C{number}", linestyle="--", label=f"{title} alone")
            if error["ci95"] is not None:
                axes.axhspan(*error["ci95"], color=f"C{number}", alpha=0.12, linewidth=0)
        axes.axhline(curve["training_median"]["mean"], color="grey", linestyle=":", label="guessing the median")
        axes.set(xscale="log", xlabel="labelled photographs", ylabel="mean absolute count error, |DiC|")
        seeds = len(curve["real"][0]["seeds"])
        basis = "one seed, so no intervals" if seeds == 1 else f"mean of {seeds} seeds (x), with 95% intervals"
        axes.set_title(f"{title_of_test(test)}: {basis}")
        axes.set_xticks(sizes, [f"{size:,}" for size in curve["sizes"]])
        axes.xaxis.set_minor_locator(NullLocator())
        errors = [*curve["real"], *curve["mixed"], *curve["synthetic"].values(), curve["training_median"]]
        highest = max(value for error in errors for value in (*error["seeds"], *(error["ci95"] or ()))) or 1
        axes.set_ylim(-_MARGIN * highest, (1 + _MARGIN) * highest)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=_LEGEND_COLUMNS, frameon=False)
    return figure


def _draw_errors(axes: Axes, sizes: np.ndarray, errors: Sequence[Mapping[str, Any]], label: str, color: str) -> None:
    axes.plot(sizes, [error["mean"] for error in errors], marker="o", color=color, label=label)
    for size, error in zip(sizes, errors, strict=True):
        if error["ci95"] is not None:  # one seed gives no interval
            axes.plot([size] * len(error["seeds"]), error["seeds"], "x", color=color, alpha=0.6)
            axes.plot([size, size], error["ci95"], marker="_", color=color, linewidth=1)
