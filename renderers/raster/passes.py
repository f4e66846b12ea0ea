"""One view of a mesh, drawn band by band."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from synthplants.core.mesh import Mesh
from synthplants.renderers.raster import tiles
from synthplants.renderers.raster.covers import fill_centres
from synthplants.renderers.raster.cutting import Cutouts
from synthplants.renderers.raster.projection import bound_faces, project
from synthplants.renderers.raster.visibility import find_faces, rasterise


@dataclass(frozen=True)
class View:
    """matrix (4, 4): see `project`. farthest, nearest: the limits of nearness. reach: see `tiles.REACH`."""

    width: int
    height: int
    matrix: np.ndarray
    farthest: float
    nearest: float
    reach: float


@dataclass(frozen=True)
class Drawn:
    """A band's buffers, good until the next is drawn. faces: those that may show in it. points: from `project`."""

    top: int
    nearness: np.ndarray
    tags: np.ndarray
    faces: np.ndarray
    points: np.ndarray


def draw_bands(
    mesh: Mesh, face_tags: np.ndarray, drawn: np.ndarray, cutouts: Cutouts | None, view: View, band: tiles.Band
) -> Iterator[Drawn]:
    """drawn: int32, 0 or 1 for each material."""
    points, pixels = project(mesh.vertices, view.matrix)
    boxes = bound_faces(pixels, mesh.faces, drawn, view.width, view.height, view.reach)
    room = np.empty(len(mesh.faces), np.int32)
    for top in range(0, view.height, band.rows):
        rows = tiles.whole(min(band.rows, view.height - top)) // tiles.SIDE
        nearness, tags = band.nearness[:rows], band.tags[:rows]
        listed = room[: find_faces(boxes, top, top + band.rows, room)]
        buffers = band.places, nearness, tags
        limits = top, view.farthest, view.nearest
        rasterise(
            points, mesh.faces, boxes, face_tags, listed, *limits, *buffers, band.covers, band.cover_planes, cutouts
        )
        fill_centres(band.covers, band.cover_planes, *buffers)
        yield Drawn(top, nearness, tags, listed, points)
