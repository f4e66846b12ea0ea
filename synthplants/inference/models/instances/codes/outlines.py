"""What the code reader is told of each organ's outline. None of it depends on the photograph's scale."""

import numpy as np

from synthplants.inference.models.windows import Strip, Window

# The columns of `outline_measures` that pairs of organs are compared by, and the number of columns.
AZIMUTH, LOG_AREA, LOG_REACH, DISTANCE = 0, 1, 2, 3
MEASURES = 12
_CENTRE_ROUNDS = 5
_TINY = 0.01  # of the plant's radius. It keeps logarithms and ratios finite


def outline_measures(organs: np.ndarray, count: int, view: Window | Strip) -> np.ndarray:
    """float32 (count, MEASURES) from a view's label image (H, W) of the organs 1 to count; zeros for a missing one.

    They are measured in the photograph, since a view may magnify its middle.
    """
    measures = np.zeros((count, MEASURES), np.float32)
    rows, columns = np.nonzero(organs)
    if not len(rows):
        return measures
    order = np.argsort(organs[rows, columns], kind="stable")
    rows, columns = rows[order], columns[order]
    present, starts, sizes = np.unique(organs[rows, columns], return_index=True, return_counts=True)
    points, pixel_areas = _in_photograph(rows, columns, organs.shape, view)
    areas = np.add.reduceat(pixel_areas, starts)

    def mean_by_organ(values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values * pixel_areas, starts) / areas

    points -= meeting_point(points, starts, mean_by_organ(points), areas)
    radius = max(float(np.abs(points).max()), 1e-6)
    points /= radius
    centroids = mean_by_organ(points)
    azimuths = np.angle(centroids)
    # Turned so that the real part runs away from the plant's centre, and the imaginary part across the organ.
    offsets = (points - np.repeat(centroids, sizes)) * np.repeat(np.exp(-1j * azimuths), sizes)
    length, width = np.sqrt(mean_by_organ(offsets.real**2)), np.sqrt(mean_by_organ(offsets.imag**2))
    reach, gap = np.maximum.reduceat(np.abs(points), starts), np.minimum.reduceat(np.abs(points), starts)
    measures[present - 1] = np.column_stack(
        [
            azimuths,
            np.log(areas / areas.max()) / 2,
            np.log(reach + _TINY),
            np.abs(centroids),
            np.log(np.abs(centroids) + _TINY),
            reach,
            4 * gap,
            3 * np.sqrt(areas) / radius,
            6 * length,
            6 * width,
            2 * np.log((length + _TINY) / (width + _TINY)),
            np.full(len(areas), np.log(len(areas)) - 2),
        ]
    )
    return measures


def meeting_point(points: np.ndarray, starts: np.ndarray, centroids: np.ndarray, areas: np.ndarray) -> complex:
    """The point that is nearest to all organs at once, which in a rosette is where the petioles meet.

    points: complex (P,), x + iy of the organs' pixels, organ by organ. starts: (n,), where each organ's begin.
    This is Weiszfeld's iteration, on each organ's nearest pixel. It starts among the small organs.
    """
    centre = np.average(centroids, weights=1 / areas)
    sizes, softening = np.diff(starts, append=len(points)), 0.05 * np.sqrt(areas.sum())
    for _ in range(_CENTRE_ROUNDS):
        distances = np.abs(points - centre)
        gaps = np.minimum.reduceat(distances, starts)
        nearest = np.flatnonzero(distances == np.repeat(gaps, sizes))
        nearest = nearest[np.searchsorted(nearest, starts)]
        centre = np.average(points[nearest], weights=1 / (gaps + softening))
    return complex(centre)


def _in_photograph(
    rows: np.ndarray, columns: np.ndarray, shape: tuple[int, ...], view: Window | Strip
) -> tuple[np.ndarray, np.ndarray]:
    """For pixels of a view: x + iy in the photograph, and the area that each covers there."""
    across, down = np.arange(shape[1] + 1) / shape[1], np.arange(shape[0] + 1) / shape[0]
    widths = np.hypot(*np.diff(view.to_picture(across, np.zeros_like(across))))
    heights = np.hypot(*np.diff(view.to_picture(np.zeros_like(down), down)))
    xs, ys = view.to_picture((columns + 0.5) / shape[1], (rows + 0.5) / shape[0])
    return xs + 1j * ys, widths[columns] * heights[rows]
