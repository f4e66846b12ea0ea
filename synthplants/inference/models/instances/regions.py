"""A plant's region of interest, and the view of it that the segmenter is given."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.inference.models.instances.settings import Instances
from synthplants.inference.models.windows import Strip, Window

LEAST_SPAN = 8  # pixels


@dataclass(frozen=True)
class Region:
    """x, y: the middle of a plant's box, and span: its longer side, in pixels. angle: of an ear's axis, radians."""

    x: float
    y: float
    span: float
    angle: float = 0.0

    def distance(self, other: "Region") -> float:
        return math.hypot(self.x - other.x, self.y - other.y)

    def view(self, settings: Instances, margin: float) -> Window | Strip:
        side = margin * max(self.span, LEAST_SPAN)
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
    return Region(mid_along * cos - mid_aside * sin, mid_along * sin + mid_aside * cos, span, angle)
