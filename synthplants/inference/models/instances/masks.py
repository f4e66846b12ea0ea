"""Carries organs from the view that they were found in to the photograph's own pixels, and reads their codes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import torch
from torch.nn import functional

from synthplants.inference.models.instances.codes.naming import CodeReading
from synthplants.inference.models.instances.codes.outlines import outline_measures
from synthplants.inference.models.instances.codes.reader import CodeReader
from synthplants.inference.models.instances.decoding import ViewPrediction
from synthplants.inference.models.windows import Strip, Window
from synthplants.inference.results import Box, inside, mask_box

# A pixel goes to its likeliest organ if its probability of being any organ's is above this.
_FOREGROUND_THRESHOLD = 0.45


@dataclass(frozen=True, eq=False)
class Mask:
    """One organ. pixels: bool, the size of its box. point: x and y of its centre. whole: with its hidden parts."""

    score: float
    box: Box
    pixels: np.ndarray
    point: tuple[float, float]
    whole: Box | None = None
    reading: CodeReading | None = None


def masks_of(
    prediction: ViewPrediction,
    count: int,
    view: Window | Strip,
    shape: tuple[int, ...],
    readings: Sequence[CodeReading] = (),
) -> list[Mask]:
    """The prediction's first `count` organs in a photograph of this shape, without any that get no pixel."""
    if not count:
        return []
    probabilities = prediction.pixel_probabilities(count)
    # An organ's margin is positive where it is the likeliest organ and the pixel is foreground. Resampling the margin,
    # and not the mask, gives outlines that are finer than the view's pixels.
    best, second = functional.pad(probabilities, (0, 0, 0, 1)).topk(2, dim=0).values
    best_other = torch.where(probabilities == best, second, best)
    margins = torch.minimum(probabilities - best_other, probabilities.sum(0) - _FOREGROUND_THRESHOLD).numpy()
    margin = np.full(prediction.foreground.shape, -_FOREGROUND_THRESHOLD, np.float32)  # of one organ after another
    on_plant = np.flatnonzero(prediction.on_plant.numpy())
    xs, ys = view.to_picture(prediction.points[:count, 0], prediction.points[:count, 1])
    masks = []
    for k in range(count):
        margin.ravel()[on_plant] = margins[k]
        box = _box_in_picture(margin > 0, view, shape)
        if box is None:
            continue
        pixels = _resampled(torch.from_numpy(margin), view, box) > 0
        if (tight := mask_box(pixels)) is not None:
            placed = (box[0] + tight[0], box[1] + tight[1], *tight[2:])
            whole = None if prediction.extents is None else _whole_box(prediction.extents[k], view, shape)
            point = float(xs[k]), float(ys[k])
            reading = readings[k] if readings else None
            masks.append(Mask(float(prediction.scores[k]), placed, pixels[inside(tight)], point, whole, reading))
    return masks


def _whole_box(extent: np.ndarray, view: Window | Strip, shape: tuple[int, ...]) -> Box:
    xs, ys = view.to_picture(extent[::2], extent[1::2])
    left, right = xs.round().clip(0, shape[1]).astype(int).tolist()
    top, bottom = ys.round().clip(0, shape[0]).astype(int).tolist()
    return left, top, right - left, bottom - top


def _box_in_picture(mask: np.ndarray, view: Window | Strip, shape: tuple[int, ...]) -> Box | None:
    """A box that holds a mask of the view with a pixel to spare, cut to the photograph."""
    box = mask_box(mask)
    if box is None:
        return None
    x, y, width, height = box
    across = np.array([x - 1, x + width + 1] * 2) / mask.shape[1]
    down = np.repeat([y - 1, y + height + 1], 2) / mask.shape[0]
    xs, ys = view.to_picture(across, down)
    left, top = max(math.floor(xs.min()), 0), max(math.floor(ys.min()), 0)
    right, bottom = min(math.ceil(xs.max()), shape[1]), min(math.ceil(ys.max()), shape[0])
    return (left, top, right - left, bottom - top) if right > left and bottom > top else None


def _resampled(plane: torch.Tensor, view: Window | Strip, box: Box) -> np.ndarray:
    """A plane of the view at the photograph's pixels within a box; 0 beyond the view."""
    x, y, width, height = box
    xs, ys = np.arange(x, x + width, dtype=np.float32), np.arange(y, y + height, dtype=np.float32)[:, None]
    shares = np.stack(np.broadcast_arrays(*view.from_picture(xs + 0.5, ys + 0.5)), axis=2)
    grid = torch.from_numpy(2 * shares - 1).float()
    return functional.grid_sample(plane[None, None], grid[None], align_corners=False)[0, 0].numpy()


def read_codes(reader: CodeReader, prediction: ViewPrediction, count: int, view: Window | Strip) -> list[CodeReading]:
    """One reading for each of the prediction's first `count` organs, averaged over its flips."""
    assert prediction.features is not None
    if not count:
        return []
    probabilities = prediction.probabilities(count)
    organs = (probabilities.max(0).indices + 1) * (probabilities.sum(0) > _FOREGROUND_THRESHOLD)
    outlines = torch.from_numpy(outline_measures(organs.numpy(), count, view))
    rows, columns = prediction.features.shape[2:]
    weights = functional.adaptive_avg_pool2d(probabilities, (rows, columns)).flatten(1)
    features = (weights / weights.sum(1, keepdim=True).clamp(min=1e-6)) @ prediction.features.flatten(2).mT
    device, flips = next(reader.parameters()).device, len(features)
    present = outlines.any(1).expand(flips, -1)
    logits = reader(features.to(device), outlines.expand(flips, -1, -1).to(device), present.to(device))
    places = logits.places.softmax(2).mean(0).clamp(min=1e-9).log().cpu().numpy()
    stages = logits.stages.softmax(2).mean(0).argmax(1).tolist()
    return [CodeReading(*pair) for pair in zip(places, stages, strict=True)]
