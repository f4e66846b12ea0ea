"""The surfaces of a shoot's stems. In a grass they are its sheaths."""

import numpy as np

from synthplants.core.mesh import COLOR, Mesh
from synthplants.core.parts import Part
from synthplants.organs import tubes
from synthplants.plants.shoot import colors
from synthplants.plants.shoot.axes import Axes
from synthplants.plants.shoot.foliage import sides_for
from synthplants.plants.shoot.settings import ShootSettings

_SHEATH_PROFILE = (0.95, 1.0, 1.1)  # a sheath comes out of the one below, and widens to its collar
_LAST_SHEATH_TOP = 0.7  # the last sheath of an axis narrows by this factor instead, to the leaves rolled inside it
_OVERLAP = 0.4  # radii by which an internode reaches past its node, so that no gap opens at a bend
_SHORT_PX = 12  # if no internode is longer, each is one straight piece


def build_stems(
    axes: Axes,
    nodes: np.ndarray,
    ids: np.ndarray,
    ripeness: float,
    palette: colors.Palette,
    drawn: ShootSettings,
    pixels_per_mm: float,
) -> Mesh:
    """The stem below each of these nodes (k,), with these ids (k,)."""
    paths, radii, distance = axes.paths[nodes], axes.radii[nodes], axes.distance[nodes]
    length = distance[:, 2:] - distance[:, :1]
    paths[:, 2] += (paths[:, 2] - paths[:, 1]) * np.minimum(2 * _OVERLAP * radii[:, 2:] / length, 0.5)
    widths_up = distance / (2 * radii)
    if drawn.is_grass:
        radii = radii * _SHEATH_PROFILE
        is_last = np.append(distance[1:, 0] == 0, True)
        radii[is_last, 2] *= _LAST_SHEATH_TOP
    rings = [0, 2] if length.max() * pixels_per_mm < _SHORT_PX else [0, 1, 2]
    width_px = 2 * radii.max() * pixels_per_mm
    if width_px > 2 and not drawn.is_grass:  # a last ring closes the top, which shows from above
        paths, radii = np.concatenate([paths, paths[:, 2:]], axis=1), np.column_stack([radii, 0 * length])
        widths_up, rings = widths_up[:, [0, 1, 2, 2]], [*rings, 3]
    mesh = tubes(
        paths[:, rings],
        radii[:, rings],
        color=0,
        organ=ids,
        part=Part.STEM,
        up=(0, 1, 0),
        sides=sides_for(width_px),
        material=colors.stem_material(drawn),
    )
    by_ring = mesh.vertices.reshape(len(nodes), len(rings), -1, mesh.vertices.shape[1])
    by_ring[..., COLOR] = colors.stem_colors(widths_up[:, rings], ripeness, palette, drawn)[:, :, None]
    return mesh
