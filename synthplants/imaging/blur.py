"""Gaussian blur of float images. Pillow's takes bytes only, and costs as much as a whole sample."""

import math

import numpy as np

from synthplants.runtime.jit import kernel, least, most, subroutine

_REACH = 2.5  # sigmas


def gaussian(sigma: float) -> list[float]:
    """The weights of a pixel itself, and of those 1, 2 ... away on either side; at least three."""
    reach = max(int(_REACH * sigma + 0.5), 2)
    weights = [math.exp(-0.5 * (distance / (sigma + 1e-9)) ** 2) for distance in range(reach + 1)]
    total = 2 * sum(weights) - 1
    return [weight / total for weight in weights]


def blur(image: np.ndarray, sigma: float) -> np.ndarray:
    """float32 (H, W, C): the image blurred by sigma pixels. Its edge pixels repeat outwards."""
    height, _, channels = image.shape
    rows = np.ascontiguousarray(image, np.float32).reshape(height, -1)
    return _blur_rows(rows, channels, np.array(gaussian(sigma), np.float32)).reshape(image.shape)


@kernel
def _blur_rows(rows: np.ndarray, channels: int, weights: np.ndarray) -> np.ndarray:
    out = np.empty(rows.shape, np.float32)
    padded = np.empty(rows.shape[1] + 2 * len(weights) * channels, np.float32)
    for y in range(len(rows)):
        blur_row(rows, y, len(rows), channels, weights, padded, out[y])
    return out


@subroutine
def blur_row(
    rows: np.ndarray, y: int, height: int, channels: int, weights: np.ndarray, padded: np.ndarray, out: np.ndarray
) -> None:
    """Fill out (W C,) with row y of a blurred image.

    rows: (n, W C), which holds the image's row r at r % n, for all within reach of y. weights: from `gaussian`.
    padded: scratch, longer than a row by that reach on either side.
    """
    length, reach, last, held = len(out), len(weights) - 1, height - 1, len(rows)
    # The middle five pixels go in one pass, which is all that most blurs need.
    own, near, far = weights[0], weights[1], weights[2]
    line, row = padded[len(padded) // 2 - length // 2 :], rows[y % held]
    above, below = rows[most(y - 1, 0) % held], rows[least(y + 1, last) % held]
    far_above, far_below = rows[most(y - 2, 0) % held], rows[least(y + 2, last) % held]
    for x in range(length):
        line[x] = own * row[x] + near * (above[x] + below[x]) + far * (far_above[x] + far_below[x])
    for k in range(3, reach + 1):
        above, below, weight = rows[most(y - k, 0) % held], rows[least(y + k, last) % held], weights[k]
        for x in range(length):
            line[x] += weight * (above[x] + below[x])

    start = len(padded) - len(line)
    for x in range(reach * channels):
        padded[start - 1 - x], line[length + x] = padded[start - 1 - x + channels], line[length + x - channels]
    left, right = padded[start - channels :], line[channels:]
    far_left, far_right = padded[start - 2 * channels :], line[2 * channels :]
    for x in range(length):
        out[x] = own * line[x] + near * (left[x] + right[x]) + far * (far_left[x] + far_right[x])
    for k in range(3, reach + 1):
        left, right, weight = padded[start - k * channels :], line[k * channels :], weights[k]
        for x in range(length):
            out[x] += weight * (left[x] + right[x])
