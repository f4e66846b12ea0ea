"""The maps that networks learn, made from an instance mask."""

import numpy as np

from synthplants.runtime.jit import kernel

_STALK_WEIGHT = 0.02  # of a petiole's pixel in its leaf's centre; a blade's weighs 1
_LEAST_SIGMA, _SIGMA_BY_WIDTH = 0.55, 0.075  # a Gaussian's sigma in cells, and what each pixel of an organ's width adds


@kernel
def organ_centres(instances: np.ndarray, body: np.ndarray, id_count: int, on_organ: bool) -> np.ndarray:
    """(id_count, 3): x and y in pixels of the middle of each organ's body, and that body's area.

    on_organ: a middle that is not on its organ, as a crescent's is not, moves to the organ's nearest pixel.
    """
    height, width = instances.shape
    out = np.zeros((id_count, 3))
    for y in range(height):
        for x in range(width):
            organ = instances[y, x]
            if organ:
                weight = 1.0 if body[y, x] else _STALK_WEIGHT
                out[organ, 0] += weight * (x + 0.5)
                out[organ, 1] += weight * (y + 0.5)
                out[organ, 2] += weight
    for row in out:
        if row[2] > 0:
            row[0], row[1] = row[0] / row[2], row[1] / row[2]
    if on_organ:
        middles, nearest = out.copy(), np.full(id_count, np.inf)
        for y in range(height):
            for x in range(width):
                organ = instances[y, x]
                if organ and instances[int(middles[organ, 1]), int(middles[organ, 0])] != organ:
                    distance = (x + 0.5 - middles[organ, 0]) ** 2 + (y + 0.5 - middles[organ, 1]) ** 2
                    if distance < nearest[organ]:
                        nearest[organ], out[organ, 0], out[organ, 1] = distance, x + 0.5, y + 0.5
    return out


@kernel
def gaussian_maps(centres: np.ndarray, rows: int, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """Two float32 maps (rows, columns), in cells of 2 pixels, with a Gaussian on each of `organ_centres` (n, 3).

    A larger organ's Gaussian is wider. In the first map each sums to 1, and in the second each peaks at 1.
    """
    density, peaks = np.zeros((rows, columns), np.float32), np.zeros((rows, columns), np.float32)
    for organ in range(len(centres)):
        cx, cy = centres[organ, 0] / 2, centres[organ, 1] / 2
        sigma = _LEAST_SIGMA + _SIGMA_BY_WIDTH * np.sqrt(centres[organ, 2])
        left, right = max(int(cx - 3 * sigma), 0), min(int(cx + 3 * sigma) + 1, columns)
        top, bottom = max(int(cy - 3 * sigma), 0), min(int(cy + 3 * sigma) + 1, rows)
        across = np.exp(-0.5 * ((np.arange(left, right) + 0.5 - cx) / sigma) ** 2)
        down = np.exp(-0.5 * ((np.arange(top, bottom) + 0.5 - cy) / sigma) ** 2)
        total, peak = across.sum() * down.sum(), across.max() * down.max()
        for y in range(top, bottom):
            for x in range(left, right):
                value = down[y - top] * across[x - left]
                density[y, x] += value / total
                peaks[y, x] = max(peaks[y, x], value / peak)
    return density, peaks


@kernel
def meeting_edges(instances: np.ndarray) -> np.ndarray:
    """float32 (H / 2, W / 2): 1 in the cells where two organs meet."""
    height, width = instances.shape
    out = np.zeros((height // 2, width // 2), np.float32)
    for y in range(height):
        for x in range(width):
            organ = instances[y, x]
            if organ:
                for v, u in ((min(y + 1, height - 1), x), (y, min(x + 1, width - 1))):
                    if instances[v, u] and instances[v, u] != organ:
                        out[y // 2, x // 2] = out[v // 2, u // 2] = 1
    return out
