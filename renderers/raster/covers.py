"""Tiles that lie wholly within one face, as most of the ground's do.

Such a tile is kept as its cover: that face's tag and its plane of nearness. Its samples are filled in only once an
edge crosses it, which makes it MIXED. No sample of a mixed tile lies behind its last cover.

covers: int32 (tile rows, tile columns), the tags, with further rows and columns for a block to overhang.
planes: float32 (3, the same): the slopes of nearness in x and in y, and its value at the tile's corner.
"""

import numpy as np

from synthplants.renderers.raster import lanes, tiles
from synthplants.renderers.raster.lanes import COUNT, Vector
from synthplants.runtime.jit import in_place_kernel, inlined

MIXED = -(1 << 31)  # no face has this tag


@inlined
def clear(covers: np.ndarray, planes: np.ndarray, farthest: float) -> None:
    """Cover every tile with no face, as far away as can be."""
    for at in range(0, covers.size, COUNT):
        lanes.store(covers, at, 0)
        lanes.store(planes, at, 0)
        lanes.store(planes, covers.size + at, 0)
        lanes.store(planes, 2 * covers.size + at, farthest)


@inlined
def offer(
    covers: np.ndarray, planes: np.ndarray, at: int, whole: Vector, tag: int, plane: tuple, nearest: float
) -> Vector:
    """Offer a face to the block of tiles that starts at `at`, and give a mask of those that need no more of it.

    whole: the tiles that lie within the face. plane: its nearness, at the corner of each.
    """
    stride, (a, b, c) = covers.shape[1], plane
    old_tag, old_a = lanes.load_square(covers, at, stride), lanes.load_square(planes, at, stride)
    old_b = lanes.load_square(planes, at + covers.size, stride)
    old_c = lanes.load_square(planes, at + 2 * covers.size, stride)
    # How far the face is ahead of the cover at the tile's middle, and how much that changes within the tile.
    lead = c - old_c + ((a - old_a) + (b - old_b)) * tiles.HALF_SIDE
    swing = (abs(a - old_a) + abs(b - old_b)) * tiles.HALF_SIDE
    in_range = c + (a + b + abs(a) + abs(b)) * tiles.HALF_SIDE < nearest
    takes = whole & (old_tag != MIXED) & (lead > swing) & in_range
    lanes.store_square(covers, at, stride, lanes.where(takes, tag, old_tag))
    lanes.store_square(planes, at, stride, lanes.where(takes, a, old_a))
    lanes.store_square(planes, at + covers.size, stride, lanes.where(takes, b, old_b))
    lanes.store_square(planes, at + 2 * covers.size, stride, lanes.where(takes, c, old_c))
    return takes | (lead < -swing)


@inlined
def mix(
    covers: np.ndarray,
    planes: np.ndarray,
    row: int,
    column: int,
    places: np.ndarray,
    nearness: np.ndarray,
    tags: np.ndarray,
    at: int,
) -> None:
    """Fill in all the samples of a covered tile, which start at `at`."""
    for sample in range(len(places)):
        lanes.store(nearness, at + sample * COUNT, nearness_at(planes, row, column, places, sample))
        lanes.store(tags, at + sample * COUNT, covers[row, column])
    covers[row, column] = MIXED


@inlined
def nearness_at(planes: np.ndarray, row: int, column: int, places: np.ndarray, sample: int) -> Vector:
    """A cover's nearness at one sample of each of its pixels."""
    x, y = lanes.load_rows(places, 2 * COUNT * sample, 2)
    return x * planes[0, row, column] + (y * planes[1, row, column] + planes[2, row, column])


@in_place_kernel
def fill_centres(
    covers: np.ndarray, planes: np.ndarray, places: np.ndarray, nearness: np.ndarray, tags: np.ndarray
) -> None:
    """Give each covered tile its pixels' centres, so that every tile's can be read alike."""
    for row in range(len(tags)):
        for column in range(tags.shape[1]):
            if covers[row, column] != MIXED:
                at = tiles.start(tags, row, column)
                lanes.store(nearness, at, nearness_at(planes, row, column, places, 0))
                lanes.store(tags, at, covers[row, column])
