"""Finds the nearest face at each sample of a band."""

import numpy as np

from synthplants.core.mesh import FACE_COLUMNS, ORGAN
from synthplants.jit import exact_kernel, inlined, kernel, least, most
from synthplants.renderers.raster import covers, edges, lanes, tiles
from synthplants.renderers.raster.edges import NEARNESS, PLANES
from synthplants.renderers.raster.lanes import COUNT, Vector
from synthplants.renderers.raster.tiles import MOST_SAMPLES


@exact_kernel
def find_faces(boxes: np.ndarray, top: int, bottom: int, out: np.ndarray) -> int:
    """List the faces whose boxes meet rows top to bottom - 1, and count them."""
    count = 0
    for first in range(0, boxes.shape[1], COUNT):
        rows = lanes.load(boxes, boxes.shape[1] + first)
        found = lanes.bits((rows >> tiles.SPAN_BITS < bottom) & (rows & tiles.SPAN_MASK > top))
        while found:
            out[np.uint64(count)] = first + lanes.first_set(found)
            count += 1
            found &= found - 1
    return count


@kernel
def rasterise(
    points: np.ndarray,
    faces: np.ndarray,
    boxes: np.ndarray,
    face_tags: np.ndarray,
    listed: np.ndarray,
    top: int,
    farthest: float,
    nearest: float,
    places: np.ndarray,
    nearness: np.ndarray,
    tags: np.ndarray,
    cover_tags: np.ndarray,
    cover_planes: np.ndarray,
) -> None:
    """Draw into the band that starts at row `top`. What lies beyond the two limits of nearness is cut off.

    Faces are drawn last to first: scenery comes last in a mesh, and can cover whole tiles only while they are unmixed.
    """
    for at in range(0, cover_tags.size, COUNT):
        lanes.store(cover_tags, at, 0)
        for row, value in enumerate((0.0, 0.0, farthest)):
            lanes.store(cover_planes, row * cover_tags.size + at, value)
    planes = lanes.scratch(np.float64, PLANES, 3, COUNT)
    slopes = lanes.scratch(np.float32, PLANES, 2, COUNT)
    falls = lanes.scratch(np.float32, MOST_SAMPLES, PLANES, COUNT)
    corners = lanes.scratch(np.float32, PLANES, COUNT)
    across, down = lanes.ramp() & tiles.BLOCK - 1, lanes.ramp() >> tiles.BLOCK_BITS
    width, height = tags.shape[1] * tiles.SIDE, len(tags) * tiles.SIDE
    for last in range(len(listed) - 1, -1, -COUNT):
        batch = last - lanes.ramp()
        shows = edges.set_up(points, faces, lanes.gather(listed, lanes.greater(batch, 0)), top, width, height, planes)
        edges.steps_to_samples(planes, places, slopes, falls)
        waiting = lanes.bits(shows & (batch >= 0))
        while waiting:
            n = np.uint64(lanes.first_set(waiting))
            waiting &= waiting - 1
            face = np.uint64(listed[np.uint64(last) - n])
            tag, columns, rows = face_tags[face], boxes[0, face], boxes[1, face]
            last_column = (columns & tiles.SPAN_MASK) - 1 >> tiles.SIDE_BITS
            last_row = least((rows & tiles.SPAN_MASK) - 1 - top >> tiles.SIDE_BITS, len(tags) - 1)
            block_row = most((rows >> tiles.SPAN_BITS) - top, 0) >> tiles.SIDE_BITS
            while block_row <= last_row:
                block_column = columns >> tiles.SPAN_BITS + tiles.SIDE_BITS
                while block_column <= last_column:
                    inside = _test_block(planes, slopes, n, block_column, block_row, across, down, corners)
                    in_box = (across <= last_column - block_column) & (down <= last_row - block_row)
                    # As an edge's |a| + |b| is 1, it changes by at most half a side from a tile's middle.
                    met, whole = in_box & (inside >= -tiles.HALF_SIDE), in_box & (inside >= tiles.HALF_SIDE)
                    if lanes.bits(whole):
                        a, b = slopes[NEARNESS, 0, n], slopes[NEARNESS, 1, n]
                        plane = lanes.f32(a), lanes.f32(b), lanes.load(corners, NEARNESS * COUNT)
                        block = block_row * cover_tags.shape[1] + block_column
                        met &= ~covers.offer(cover_tags, cover_planes, block, whole, tag, plane, nearest)
                    to_draw = lanes.bits(met)
                    while to_draw:
                        tile = lanes.first_set(to_draw)
                        to_draw &= to_draw - 1
                        row = np.uint64(block_row + (tile >> tiles.BLOCK_BITS))
                        column = np.uint64(block_column + (tile & tiles.BLOCK - 1))
                        at = tiles.start(tags, row, column)
                        if cover_tags[row, column] != covers.MIXED:
                            for sample in range(len(places)):
                                covered = covers.nearness_at(cover_planes, row, column, places, sample)
                                lanes.store(nearness, at + sample * COUNT, covered)
                                lanes.store(tags, at + sample * COUNT, cover_tags[row, column])
                            cover_tags[row, column] = covers.MIXED
                        _draw_tile(slopes, falls, n, corners, np.uint64(tile), tag, nearest, places, nearness, tags, at)
                    block_column += tiles.BLOCK
                block_row += tiles.BLOCK


@inlined
def _test_block(
    planes: np.ndarray,
    slopes: np.ndarray,
    n: int,
    column: int,
    row: int,
    across: Vector,
    down: Vector,
    corners: np.ndarray,
) -> Vector:
    """How far inside face n the middle of each tile lies. Fills corners (4, 16) with its planes at their corners."""
    x, y, inside = column * tiles.SIDE, row * tiles.SIDE, lanes.f32(np.inf)
    for k in range(PLANES):
        a, b = slopes[k, 0, n], slopes[k, 1, n]
        first = planes[k, 0, n] * x + planes[k, 1, n] * y + planes[k, 2, n]
        corner = lanes.f32(across * tiles.SIDE) * a + (lanes.f32(down * tiles.SIDE) * b + first)
        lanes.store(corners, k * COUNT, corner)
        if k != NEARNESS:
            inside = lanes.lesser(inside, corner + (a + b) * np.float32(tiles.HALF_SIDE))
    return inside


@inlined
def _draw_tile(
    slopes: np.ndarray,
    falls: np.ndarray,
    n: int,
    corners: np.ndarray,
    tile: int,
    tag: int,
    nearest: float,
    places: np.ndarray,
    nearness: np.ndarray,
    tags: np.ndarray,
    at: int,
) -> None:
    x, y = lanes.load_rows(places, 0, 2)
    first = x * slopes[0, 0, n] + (y * slopes[0, 1, n] + corners[0, tile])
    second = x * slopes[1, 0, n] + (y * slopes[1, 1, n] + corners[1, tile])
    third = x * slopes[2, 0, n] + (y * slopes[2, 1, n] + corners[2, tile])
    near = x * slopes[3, 0, n] + (y * slopes[3, 1, n] + corners[3, tile])
    for sample in range(len(places)):
        to = at + sample * COUNT
        new, old = near - falls[sample, NEARNESS, n], lanes.load(nearness, to)
        inside = (first >= falls[sample, 0, n]) & (second >= falls[sample, 1, n]) & (third >= falls[sample, 2, n])
        wins = inside & (new > old) & (new < nearest)
        lanes.store(nearness, to, lanes.where(wins, new, old))
        lanes.store(tags, to, lanes.where(wins, tag, lanes.load(tags, to)))


@exact_kernel
def read_labels(
    nearness: np.ndarray,
    tags: np.ndarray,
    faces: np.ndarray,
    face_bits: int,
    top: int,
    distance: float,
    ids: np.ndarray,
    classes: np.ndarray,
    depth: np.ndarray,
) -> None:
    """Write a band's pixel centres to images of whole tiles. Depth is distance / nearness, or -nearness for 0."""
    width = ids.shape[1]
    for row in range(len(tags)):
        for column in range(tags.shape[1]):
            at, to = tiles.start(tags, row, column), (top + row * tiles.SIDE) * width + column * tiles.SIDE
            face, near = lanes.load(tags, at) & (1 << face_bits) - 1, lanes.load(nearness, at)
            first = tags[row, column, 0, 0] & (1 << face_bits) - 1
            organ = part = lanes.i32(0)
            if lanes.bits(face != first):
                organ, part = lanes.gather_rows(faces, lanes.greater(face - 1, 0) * FACE_COLUMNS + ORGAN, 2)
            elif first:
                organ, part = lanes.spread(faces, (first - 1) * FACE_COLUMNS + ORGAN, 2)
            lanes.store_square(ids, to, width, lanes.where(face != 0, organ, 0))
            lanes.store_square(classes, to, width, lanes.where(face != 0, part, 0))
            lanes.store_square(depth, to, width, lanes.where(face != 0, distance / near if distance else -near, 0))
