"""Measures a picture and its organs, alike for photographs and for renders, so that the two can be compared."""

import colorsys
import math
from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from synthplants.inference.models.instances.codes.outlines import outline_measures
from synthplants.inference.models.windows import Window
from synthplants.inference.results import mask_box

Measures = dict[str, float]
_MAD_TO_SD = 1.4826
# Softness compares a picture's gradients after two blurs, whose sigmas in pixels are these.
_SLIGHT_BLUR = 0.8
_STRONG_BLUR = 2.0


def measure(image: np.ndarray, labels: np.ndarray, side: int) -> Measures:
    """image: uint8 (H, W, 3). labels: (H, W), organs from 1. A picture without any has only the first few measures.

    side: the renders' longer side, in pixels. Softness is in percent of it, as `camera.effects.blur` is.
    Hues are in degrees, and other colours from 0 to 1. The names of logarithms begin with log_.
    """
    on_organ, grey = labels > 0, image.mean(axis=2, dtype=np.float32)
    ids, areas = np.unique(labels[on_organ], return_counts=True)
    measures = {
        "count": len(ids),
        "log_density": math.log((len(ids) + 0.3) / labels.size),
        "log_contrast": math.log(float(np.log(grey + 10).std()) + 0.01),
        "chroma": float(np.ptp(image, axis=2).mean()) / 255,
        "softness": 100 * _softness(grey, np.ones_like(on_organ)) / side,
        **_colour("ground_", image[~on_organ] if not on_organ.all() else image[on_organ]),
    }
    box = mask_box(on_organ)
    if box is None:
        return measures
    inner = ndimage.binary_erosion(on_organ, iterations=2)
    inner = inner if inner.any() else on_organ
    rim = ndimage.binary_dilation(on_organ, iterations=3) & ~inner
    points = np.column_stack(np.nonzero(on_organ)[::-1]).astype(float)
    (narrow, long), axes = np.linalg.eigh(np.cov(points.T, ddof=0) + np.eye(2) / 12)
    x, y, width, height = box
    room = np.array(labels.shape[::-1]) - (width, height)
    off_centre = np.abs(2 * np.array([x, y]) - room) / (room + 0.1 * np.array(labels.shape[::-1]))
    return measures | {
        **_colour("", image[on_organ]),
        # A model numbers organs from its surest, which is the least hidden. A median would mistake hidden for small.
        "log_organ_width": math.log(areas[0]) / 2,
        "log_fill": math.log(max(width / labels.shape[1], height / labels.shape[0])),
        "off_centre": float(off_centre.max()),
        "angle": math.degrees(math.atan2(axes[1, 1], axes[0, 1])) % 180,
        # A disc's pixels lie closer to their middle than those of any other shape with its area.
        "log_openness": math.log(2 * math.pi * (long + narrow) / len(points)),
        "shading": float(np.log(grey[inner] + 10).std()),
        "edge_softness": 100 * _softness(grey, rim) / side,
        "noise": _noise(grey, inner),
    }


def _noise(grey: np.ndarray, where: np.ndarray) -> float:
    """Its standard deviation, as a share of white."""
    # This filter cancels all that changes evenly, and leaves noise of six times its standard deviation.
    residue = np.abs(np.diff(np.diff(np.pad(grey, 1, mode="edge"), 2, axis=0), 2, axis=1))
    return _MAD_TO_SD * float(np.median(residue[where])) / 6 / 255


def _colour(prefix: str, pixels: np.ndarray) -> Measures:
    hue, saturation, value = colorsys.rgb_to_hsv(*(pixels.mean(axis=0) / 255).tolist())
    return {
        f"{prefix}hue": 360 * hue,
        f"{prefix}saturation": saturation,
        f"{prefix}log_brightness": math.log(value + 0.01),
    }


def _softness(grey: np.ndarray, where: np.ndarray) -> float:
    """About the sigma of the edges' blur, in pixels.

    Blurring an edge of width s by a further sigma of b lowers its squared gradient's sum by s / hypot(s, b).
    """
    sharp, soft = (
        ndimage.gaussian_gradient_magnitude(grey, sigma)[where] ** 2 for sigma in (_SLIGHT_BLUR, _STRONG_BLUR)
    )
    ratio = min(float(soft.sum() + 1) / float(sharp.sum() + 1), 0.97) ** 2
    return math.sqrt(ratio * (_STRONG_BLUR**2 - _SLIGHT_BLUR**2) / (1 - ratio))


def leaf_shapes(labels: np.ndarray) -> np.ndarray:
    """The outlines of a plant's two largest organs and of the rest, which tell one species from another."""
    ids, compact = np.unique(labels, return_inverse=True)
    side = max(labels.shape)
    square = np.pad(compact.reshape(labels.shape), [(0, side - length) for length in labels.shape])
    outlines = outline_measures(square, len(ids) - 1, Window(side / 2, side / 2, side))[:, 1:]
    outlines = outlines[np.argsort(-outlines[:, 0])]
    return np.concatenate([outlines[:2].mean(axis=0), outlines.mean(axis=0), outlines.std(axis=0)])


def column(measured: Sequence[Measures], name: str) -> np.ndarray:
    """One measure of all the pictures that have it."""
    return np.array([measures[name] for measures in measured if name in measures])
