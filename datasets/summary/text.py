"""A summary as text for a terminal."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

from synthplants.datasets.summary.histograms import QUANTITIES

BLOCK_BARS, ASCII_BARS = " ▁▂▃▄▅▆▇█", " .:-=+*#@"  # from an empty bin to the fullest


def headline(summary: Mapping[str, Any]) -> list[str]:
    """The numbers of samples and plants: in all, by split and, for a mix, by source."""
    lines = [f"{summary['folder']}: {_numbers(summary)}"]
    for title, parts in (("Splits", summary["splits"]), ("Sources", summary["sources"])):
        if title == "Splits" or list(parts) != ["main"]:
            lines.append(f"{title}: " + "; ".join(f"{name} {_numbers(own)}" for name, own in parts.items()))
    if against := summary["against"]:
        lines.append(f"Against {against['folder']}: {_plural(against['photographs'], 'photograph')}")
    return lines


def sides_of(summary: Mapping[str, Any], kind: str, quantity: str) -> dict[str, Any]:
    """The histograms of the dataset and of the photographs, by those names, where each has one."""
    of_photos = (summary["against"] or {"kinds": {}})["kinds"].get(kind, {})
    sides = {"dataset": summary["kinds"][kind][quantity], "photographs": of_photos.get(quantity)}
    return {side: histogram for side, histogram in sides.items() if histogram is not None}


def as_text(summary: Mapping[str, Any], bars: str) -> str:
    rows: list[Sequence[str]] = []
    for kind in summary["kinds"]:
        rows += [[""] * 5, [kind, "min", "median", "max", "histogram"]]
        for name, quantity in QUANTITIES.items():
            for side, histogram in sides_of(summary, kind, name).items():
                title = quantity.title if side == "dataset" else f"{quantity.title} (photographs)"
                numbers = [f"{histogram[key]:g}" for key in ("min", "median", "max")]
                rows.append([f"  {title}", *numbers, _bar_chart(histogram, quantity.scale == "whole", bars)])
    widths = [max((len(row[column]) for row in rows), default=0) for column in range(4)]
    table = [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:4], widths[1:]), row[4]]).rstrip() for row in rows
    ]
    notes = ["", "An organ's size is the longer side of its box. The bins of sizes are logarithmic."]
    if not any(own["hidden_area_percent"] for own in summary["kinds"].values()):
        notes.append("For the hidden share of each organ's area, render with 'layers=[amodal]'.")
    return "\n".join([*headline(summary), *table, *notes])


def _bar_chart(histogram: Mapping[str, Any], is_whole: bool, bars: str) -> str:
    frequencies, edges = histogram["frequencies"], histogram["edges"]
    drawn = "".join(bars[math.ceil((len(bars) - 1) * frequency / max(frequencies))] for frequency in frequencies)
    return f"{edges[0]:>5g} |{drawn}| {edges[-1] - 1 if is_whole else edges[-1]:g}"


def _numbers(numbers: Mapping[str, int]) -> str:
    return f"{_plural(numbers['samples'], 'sample')} of {_plural(numbers['plants'], 'plant')}"


def _plural(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
