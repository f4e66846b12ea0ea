"""Sweeps roots into tubes."""

import numpy as np

from synthplants.core.material import Material
from synthplants.core.mesh import Mesh
from synthplants.core.parts import Part
from synthplants.organs.tubes import uneven_tubes
from synthplants.plants.roots.paths import TOWARDS_VIEWER
from synthplants.plants.roots.system import RootOrder


def swept_roots(
    group: RootOrder,
    which: np.ndarray,
    steps: np.ndarray,
    root: np.ndarray,
    along: np.ndarray,
    colors: np.ndarray,
    sides: int,
    material: Material,
) -> Mesh:
    """The roots that which (n,) indexes. steps, root, along: as in `ring_places`. colors: (R, 3), of those rings."""
    radius = group.diameters(root, along) / 2
    radius[(steps + 2).cumsum() - 1] = 0
    return uneven_tubes(
        steps + 2,
        group.paths.points_at(group.rows[root], along),
        radius,
        colors,
        organ=group.ids[which],
        part=Part.LATERAL_ROOT if group.order else Part.PRIMARY_ROOT,
        up=TOWARDS_VIEWER,
        sides=sides,
        material=material,
    )
