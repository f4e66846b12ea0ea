"""A summary as a picture: a row of histograms for each kind of organ.

It is drawn with Pillow, since matplotlib is installed only with the torch extra.
"""

import textwrap
from collections.abc import Mapping
from typing import Any

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from synthplants.datasets.summary.histograms import QUANTITIES, Quantity
from synthplants.datasets.summary.text import headline, sides_of

_PANEL_WIDTH, _PANEL_HEIGHT = 330, 250  # pixels, as are all lengths here
_LEFT, _TOP, _RIGHT, _BOTTOM = 50, 66, 20, 34  # the margins of a panel's axes
_FONT_SIZE, _LINE_HEIGHT, _CHARACTER_WIDTH = 14, 18, 8
_FEWEST_COLUMNS = 3  # the picture is at least this wide, to leave room for its headline
_MOST_TICKS = 6
_COLORS = {"dataset": (31, 119, 180), "photographs": (230, 110, 0)}
_BAR_OPACITY = 130  # of 255, so that both sides show where they overlap


def as_picture(summary: Mapping[str, Any]) -> Image.Image:
    kinds = list(summary["kinds"])
    quantities = [name for name in QUANTITIES if any(sides_of(summary, kind, name) for kind in kinds)]
    width = _PANEL_WIDTH * max(len(quantities), _FEWEST_COLUMNS)
    lines = [part for line in headline(summary) for part in textwrap.wrap(line, (width - _LEFT) // _CHARACTER_WIDTH)]
    first_row = _LINE_HEIGHT * (len(lines) + 1)
    picture = Image.new("RGB", (width, first_row + _PANEL_HEIGHT * len(kinds)), "white")
    pen = ImageDraw.Draw(picture, "RGBA")
    pen.font = ImageFont.load_default(_FONT_SIZE)
    for number, line in enumerate(lines):
        pen.text((_LEFT, _LINE_HEIGHT * (number + 0.5)), line, "black")
    for row, kind in enumerate(kinds):
        for column, name in enumerate(quantities):
            if sides := sides_of(summary, kind, name):
                corner = column * _PANEL_WIDTH, first_row + row * _PANEL_HEIGHT
                _draw_panel(pen, corner, kind, QUANTITIES[name], sides)
    return picture


def _draw_panel(
    pen: ImageDraw.ImageDraw, corner: tuple[int, int], kind: str, quantity: Quantity, sides: Mapping[str, Any]
) -> None:
    """Each side's bars are shares of its own total, so that sets of different sizes can be compared."""
    left, top = corner[0] + _LEFT, corner[1] + _TOP
    right, bottom = corner[0] + _PANEL_WIDTH - _RIGHT, corner[1] + _PANEL_HEIGHT - _BOTTOM
    edges = next(iter(sides.values()))["edges"]
    along = np.log(edges) if quantity.scale == "logarithmic" else np.array(edges, float)
    xs = np.interp(along, (along[0], along[-1]), (left, right)).round().tolist()
    shares = {side: np.array(own["frequencies"]) / own["n"] for side, own in sides.items()}
    highest = max(own.max() for own in shares.values())

    pen.text((left, corner[1] + 4), f"{kind}: {quantity.title}", "black")
    for line, (side, own) in enumerate(shares.items(), 1):
        legend = f"{side}: median {sides[side]['median']:g}, n = {sides[side]['n']:,}"
        pen.text((left, corner[1] + 4 + line * _LINE_HEIGHT), legend, _COLORS[side])
        for k in np.flatnonzero(own).tolist():
            bar = xs[k], bottom - max(own[k] / highest * (bottom - top), 1), max(xs[k + 1] - 1, xs[k]), bottom
            pen.rectangle(bar, (*_COLORS[side], _BAR_OPACITY))

    pen.line([(left, top), (left, bottom), (right, bottom)], "black")
    for y, share in ((top, highest), (bottom, 0)):
        pen.text((left - 5, y), f"{share:.0%}", "black", anchor="rm")
    # A bin of one whole number is labelled at its middle, and any other at its edges.
    one_number_each = quantity.scale == "whole" and edges[1] - edges[0] == 1
    ticks = [(before + after) / 2 for before, after in zip(xs, xs[1:], strict=False)] if one_number_each else xs
    for x, value in list(zip(ticks, edges, strict=False))[:: -(-len(ticks) // _MOST_TICKS)]:
        pen.line([(x, bottom), (x, bottom + 4)], "black")
        pen.text((x, bottom + 7), f"{value:g}", "black", anchor="mt")
