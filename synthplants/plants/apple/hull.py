"""The convex hull of a crown, by which the paper compares whole trees."""

import numpy as np

from synthplants.plants.apple.mechanics import Shape

_FLAT = 1e-7  # points whose thickness is below this share of their length lie in a plane


def crown_hull(shape: Shape) -> tuple[float, float]:
    """Surface in mm^2 and volume in mm^3 round the wood of the branches and the trunk above the lowest; 0 with none."""
    units = shape.tree.units
    laterals = units.carrier[units.lateral & (shape.sizes.nodes > 0)]
    if not len(laterals):
        return 0.0, 0.0
    lowest = laterals.min()  # the trunk's metamers are the first rows
    return hull_measures(shape.end[lowest:][shape.sizes.length[lowest:] > 0])


def hull_measures(points: np.ndarray) -> tuple[float, float]:
    """The surface and volume of the convex hull of points (n, 3); 0 if they lie in a plane."""
    # Imported here, so that only a process that grows trees waits for SciPy to load.
    from scipy.spatial import ConvexHull

    centred = points - points.mean(axis=0)
    if np.linalg.matrix_rank(centred, rtol=_FLAT) < 3:  # Qhull raises an error for these
        return 0.0, 0.0
    hull = ConvexHull(centred)
    return float(hull.area), float(hull.volume)
