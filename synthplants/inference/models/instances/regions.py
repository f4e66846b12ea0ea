"""A plant's region of interest, and the view of it that the segmenter is given."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.inference.models.instances.settings import Instances
from synthplants.inference.models.windows import Strip, Window

LEAST_SPAN = 8  # pixels
# Each side of a plant's exact region cuts off this share of its foreground.
_TAIL_SHARE = 0.002
# The exact region's middle and span stay within this share of the span from the rough region's.
_GREATEST_CORRECTION = 0.08
# Beyond this factor on a view's pixels, spikelets are larger than any that the network has learnt from.
_GREATEST_ENLARGEMENT = 1.3


@dataclass(frozen=True)
class Region:
    """x, y: the middle of a plant's box, and span: its longer side, in pixels.

    angle: of an ear's axis, radians. breadth: of the box across that axis, in pixels; 0 until it is measured.
    """

    x: float
    y: float
    span: float
    angle: float = 0.0
    breadth: float = 0.0

    def distance(self, other: "Region") -> float:
        return math.hypot(self.x - other.x, self.y - other.y)

    def extent(self, settings: Instances) -> float:
        """The length of the smallest view that holds it. A bent ear is broader than a strip of its own length."""
        if not settings.holds_bent_ears or settings.view != "strip":
            return self.span
        rows, columns = Strip.shape(settings.size)
        return max(self.span, self.breadth * columns / rows)

    def view_size(self, settings: Instances) -> int:
        """The `size` to draw its views at. One that is widened for a bent ear gets more pixels, to keep its detail."""
        return round(settings.size * min(self.extent(settings) / self.span, _GREATEST_ENLARGEMENT))

    def view(self, settings: Instances, margin: float) -> Window | Strip:
        side = margin * max(self.extent(settings), LEAST_SPAN)
        if settings.view != "strip":
            return Window(self.x, self.y, side, settings.zoom or 1)
        rows, columns = Strip.shape(settings.size)
        return Strip(self.x, self.y, side, side * rows / columns, self.angle)


def region_around(xs: np.ndarray, ys: np.ndarray, along_axis: bool) -> Region:
    """The region of a plant's pixels, given by their centres (n,). along_axis: turn the box to lie along them."""
    angle = 0.0
    if along_axis:
        dx, dy = xs - xs.mean(), ys - ys.mean()
        angle = math.atan2(2 * float(dx @ dy), float(dx @ dx - dy @ dy)) / 2
    cos, sin = math.cos(angle), math.sin(angle)
    along, aside = xs * cos + ys * sin, ys * cos - xs * sin
    mid_along, mid_aside = float(along.min() + along.max()) / 2, float(aside.min() + aside.max()) / 2
    span = float(max(np.ptp(along), np.ptp(aside))) + 1
    x, y = mid_along * cos - mid_aside * sin, mid_along * sin + mid_aside * cos
    return Region(x, y, span, angle, breadth=float(np.ptp(aside)) + 1)


def region_of_foreground(foreground: np.ndarray, view: Window | Strip, rough: Region) -> Region:
    """The region to a fraction of a pixel, from the probability (H, W) that each pixel of a view is the plant's.

    Its sides cut off a small share of that probability. They stay near the rough region's, in case a neighbour shows.
    """
    weights, shares = foreground.astype(float) ** 2, (_TAIL_SHARE, 1 - _TAIL_SHARE)
    across, down = (
        np.interp(np.multiply(shares, profile.sum()), profile.cumsum(), np.arange(1, len(profile) + 1)) / len(profile)
        for profile in (weights.sum(axis=0), weights.sum(axis=1))
    )
    xs, ys = view.to_picture(across, down)  # two opposite corners
    cos, sin = math.cos(rough.angle), math.sin(rough.angle)
    dx, dy = float(xs[1] - xs[0]), float(ys[1] - ys[0])
    span = max(abs(dx * cos + dy * sin), abs(dy * cos - dx * sin))
    limit, rough_values = _GREATEST_CORRECTION * rough.span, np.array([rough.x, rough.y, rough.span])
    x, y, span = np.clip([xs.mean(), ys.mean(), span], rough_values - limit, rough_values + limit).tolist()
    return Region(x, y, span, rough.angle, rough.breadth)
