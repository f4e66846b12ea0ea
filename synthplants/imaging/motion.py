"""Motion blur: the streak that a camera leaves when it moves during the exposure."""

import math

import numpy as np

from synthplants.runtime.jit import kernel

_STEPS_PER_PIXEL = 4


def streak(image: np.ndarray, length_px: float, angle: float) -> np.ndarray:
    """uint8 (H, W, 3): the image smeared along a line at `angle` degrees anticlockwise from level.

    The line is centred on each pixel, so the labels are those of the middle of the exposure.
    """
    weights = _line(length_px, math.radians(angle))
    down, across = len(weights) // 2, weights.shape[1] // 2
    padded = np.pad(image, ((down, down), (across, across), (0, 0)), mode="edge").astype(np.float32)
    padded *= padded  # light adds up, and display values are about its square root
    out = np.empty(image.shape, np.uint8)
    _convolve(padded.reshape(len(padded), -1), weights, out.reshape(len(out), -1))
    return out


def _line(length_px: float, radians: float) -> np.ndarray:
    """float32, of odd sides and with a sum of 1: the share of a line through the middle that lies in each pixel."""
    steps = 2 * math.ceil(length_px * _STEPS_PER_PIXEL / 2)
    along = ((np.arange(steps) + 0.5) / steps - 0.5) * length_px
    rows, columns = (np.rint(along * share).astype(int) for share in (-math.sin(radians), math.cos(radians)))
    down, across = np.abs(rows).max(), np.abs(columns).max()
    weights = np.zeros((2 * down + 1, 2 * across + 1), np.float32)
    np.add.at(weights, (rows + down, columns + across), 1 / steps)
    return weights


@kernel
def _convolve(light: np.ndarray, weights: np.ndarray, out: np.ndarray) -> None:
    """Fill out (H, 3 W) with display values. light: the same rows, padded by half of `weights` all round."""
    total = np.empty(out.shape[1], np.float32)
    for y in range(len(out)):
        total[:] = 0
        for row in range(len(weights)):
            for column in range(weights.shape[1]):
                weight = weights[row, column]
                if weight:
                    source = light[y + row][3 * column :]
                    for x in range(len(total)):
                        total[x] += weight * source[x]
        for x in range(len(total)):
            out[y, x] = np.int32(np.sqrt(total[x]) + np.float32(0.5))
