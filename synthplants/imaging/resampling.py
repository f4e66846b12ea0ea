"""Resamples 8-bit colour images onto any grid, with anti-aliasing. Pillow takes only even grids, and is slower."""

import numpy as np

from synthplants.runtime.jit import kernel


def resample(
    image: np.ndarray, xs: np.ndarray, ys: np.ndarray, columns: tuple[int, int], rows: tuple[int, int]
) -> np.ndarray:
    """uint8 (len(ys) - 1, len(xs) - 1, 3). xs, ys: the new pixels' edges in the image's pixels.

    It is black beyond the image's `columns` and `rows`, each the first and one past the last.
    """
    return _resample(np.require(image, np.uint8, ("C", "W")), _taps(xs, *columns), _taps(ys, *rows))


def resize(image: np.ndarray, width: int, height: int) -> np.ndarray:
    old_height, old_width = image.shape[:2]
    xs, ys = np.arange(width + 1) * (old_width / width), np.arange(height + 1) * (old_height / height)
    return resample(image, xs, ys, (0, old_width), (0, old_height))


@kernel
def _taps(edges: np.ndarray, low: int, high: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """For each output pixel: the first source pixel, how many, and their weights under a triangle filter."""
    size = len(edges) - 1
    first, count = np.zeros(size, np.int64), np.zeros(size, np.int64)
    widest = 1.0
    for i in range(size):
        widest = max(widest, edges[i + 1] - edges[i])
    weights = np.zeros((size, int(2 * widest) + 2), np.float32)
    for i in range(size):
        centre, reach = (edges[i] + edges[i + 1]) / 2, max(0.75 * (edges[i + 1] - edges[i]), 1.0)
        if low <= centre < high:
            first[i] = max(int(np.ceil(centre - reach - 0.5)), low)
            count[i] = min(int(centre + reach + 0.5), high) - first[i]
            total = 0.0
            for k in range(count[i]):
                weights[i, k] = max(1 - abs(first[i] + k + 0.5 - centre) / reach, 0.0)
                total += weights[i, k]
            for k in range(count[i]):
                weights[i, k] /= total
    return first, count, weights


@kernel
def _resample(image: np.ndarray, across: tuple, down: tuple) -> np.ndarray:
    out = np.empty((len(down[0]), len(across[0]), 3), np.uint8)
    source = image.reshape(len(image), -1)
    line = np.empty(source.shape[1], np.float32)
    first, count, weights = across
    for y in range(len(out)):
        line[:] = 0
        for k in range(down[1][y]):
            row, weight = source[down[0][y] + k], down[2][y, k]
            for x in range(len(line)):
                line[x] += weight * np.float32(row[x])
        for x in range(len(first)):
            r = g = b = np.float32(0.499)
            for k in range(count[x]):
                at, weight = np.uint64(3 * (first[x] + k)), weights[x, k]
                r, g, b = (
                    r + weight * line[at],
                    g + weight * line[at + np.uint64(1)],
                    b + weight * line[at + np.uint64(2)],
                )
            out[y, x, 0], out[y, x, 1], out[y, x, 2] = np.int32(r), np.int32(g), np.int32(b)
    return out
