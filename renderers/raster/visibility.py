"""Finds the nearest face at each sample of a band."""

import numpy as np

from synthplants.core.mesh import FACE_COLUMNS, MATERIAL, ORGAN
from synthplants.renderers.raster import covers, cutting, edges, lanes, texturing, tiles
from synthplants.renderers.raster.edges import NEARNESS, PLANES
from synthplants.renderers.raster.lanes import COUNT, Vector
from synthplants.renderers.raster.tiles import MOST_SAMPLES
from synthplants.runtime.jit import in_place_kernel, inlined

_COLUMN, _ROW, _FIRST_COLUMN, _LAST_COLUMN, _LAST_ROW = range(5)  # of `spans`: where a face's block is, and its box
# (16, 2, 16): the centres of each tile's pixels, from the corner of its block.
_CENTRES = np.ascontiguousarray(tiles.SIDE * tiles.IN_SQUARE.T[:, :, None] + tiles.IN_SQUARE + 0.5, np.float32)


@in_place_kernel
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


@in_place_kernel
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
    cutouts: cutting.Cutouts | None,
) -> None:
    """Draw into the band that starts at row `top`. What lies beyond the two limits of nearness is cut off.

    Faces are drawn last to first: scenery comes last in a mesh, and can cover whole tiles only while they are unmixed.
    For a mesh without cut-outs, give None: Numba then compiles a kernel that has none of their code.
    """
    covers.clear(cover_tags, cover_planes, farthest)
    # Of sixteen faces: see `edges`. Each is drawn block by block, over the tiles that `spans` gives.
    planes, slopes = lanes.scratch(np.float64, PLANES, 3, COUNT), lanes.scratch(np.float32, PLANES, 2, COUNT)
    falls, spans = lanes.scratch(np.float32, MOST_SAMPLES, PLANES, COUNT), lanes.scratch(np.int32, 5, COUNT)
    corners = lanes.scratch(np.float32, PLANES, COUNT)  # each plane at the corner of the block whose turn it is
    uv_planes = lanes.scratch(np.float32, 3, 3)
    across, down = lanes.ramp() & tiles.BLOCK - 1, lanes.ramp() >> tiles.BLOCK_BITS
    tile_x, tile_y = lanes.f32(across * tiles.SIDE), lanes.f32(down * tiles.SIDE)
    width, height = tags.shape[1] * tiles.SIDE, len(tags) * tiles.SIDE
    # A set of lanes is an integer's bits: `first_set` takes the lowest, and `x & x - 1` clears it.
    for last in range(len(listed) - 1, -1, -COUNT):
        batch = lanes.gather(listed, lanes.greater(last - lanes.ramp(), 0))
        shows = edges.set_up(points, faces, batch, top, width, height, planes)
        edges.steps_to_samples(planes, places, slopes, falls)
        _start_blocks(boxes, batch, top, len(tags), planes, spans, corners)
        waiting = lanes.bits(shows & (lanes.ramp() <= last))
        while waiting:
            n = np.uint64(lanes.first_set(waiting))
            face = np.uint64(listed[np.uint64(last) - n])
            tag, is_cut = face_tags[face], False
            block_column, block_row = spans[_COLUMN, n], spans[_ROW, n]
            more_columns, more_rows = spans[_LAST_COLUMN, n] - block_column, spans[_LAST_ROW, n] - block_row
            in_box = (across <= more_columns) & (down <= more_rows)
            x, y = tile_x + tiles.HALF_SIDE, tile_y + tiles.HALF_SIDE
            inside = lanes.lesser(_value(slopes, corners, 0, n, x, y), _value(slopes, corners, 1, n, x, y))
            inside = lanes.lesser(_value(slopes, corners, 2, n, x, y), inside)
            # As an edge's |a| + |b| is 1, it changes by at most half a side from a tile's middle.
            met, whole = in_box & (inside >= -tiles.HALF_SIDE), in_box & (inside >= tiles.HALF_SIDE)
            if cutouts is not None:
                is_cut = cutouts.table[np.uint64(faces[face, MATERIAL]), 0] != 0
                if is_cut:
                    block_x, block_y = block_column * tiles.SIDE, top + block_row * tiles.SIDE
                    cutting.set_up(points, cutouts.vertices, faces[face], block_x, block_y, uv_planes)
            if lanes.bits(whole) and not is_cut:
                a, b = lanes.f32(slopes[NEARNESS, 0, n]), lanes.f32(slopes[NEARNESS, 1, n])
                plane = a, b, _value(slopes, corners, NEARNESS, n, tile_x, tile_y)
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
                    covers.mix(cover_tags, cover_planes, row, column, places, nearness, tags, at)
                x, y = lanes.load_rows(_CENTRES, 2 * COUNT * tile, 2)
                first, second = _value(slopes, corners, 0, n, x, y), _value(slopes, corners, 1, n, x, y)
                third, near = _value(slopes, corners, 2, n, x, y), _value(slopes, corners, NEARNESS, n, x, y)
                # The face takes the samples of this tile at which it is the nearest so far.
                for sample in range(len(places)):
                    to = at + sample * COUNT
                    new, old = near - falls[sample, NEARNESS, n], lanes.load(nearness, to)
                    inside = lanes.lesser(first - falls[sample, 0, n], second - falls[sample, 1, n])
                    inside = lanes.lesser(third - falls[sample, 2, n], inside)
                    # Choosing numbers is quicker than joining masks, unless the CPU has AVX-512.
                    wins = lanes.where(inside >= 0, lanes.where(new < nearest, new, old), old) > old
                    if cutouts is not None:  # noqa: SIM102 (Numba drops this branch only if it stands alone)
                        if is_cut and lanes.bits(wins):
                            right, lower = places[sample, 0, 0] - 0.5, places[sample, 1, 0] - 0.5
                            u, v = cutting.uv_at(uv_planes, x + right, y + lower)
                            cutout = lanes.spread(cutouts.table, 4 * faces[face, MATERIAL], 4)
                            wins &= texturing.is_kept(cutouts.texels, cutout, u, v)
                    lanes.store_where(nearness, to, wins, new)
                    lanes.store_where(tags, to, wins, tag)

            if (more_columns | more_rows) < tiles.BLOCK:  # both are, in one branch
                waiting &= waiting - 1
            else:
                _next_block(planes, n, more_columns, spans, corners)


@inlined
def _value(slopes: np.ndarray, corners: np.ndarray, plane: int, n: int, x: Vector, y: Vector) -> Vector:
    """A plane of face n, at x and y from the corner of its block."""
    return x * slopes[plane, 0, n] + (y * slopes[plane, 1, n] + corners[plane, n])


@inlined
def _start_blocks(
    boxes: np.ndarray,
    batch: Vector,
    top: int,
    band_rows: int,
    planes: np.ndarray,
    spans: np.ndarray,
    corners: np.ndarray,
) -> None:
    """Put each face's first block on the first tile of its box."""
    columns, rows = lanes.gather(boxes, batch), lanes.gather(boxes, batch + boxes.shape[1])
    column = columns >> tiles.SPAN_BITS + tiles.SIDE_BITS
    last_column = (columns & tiles.SPAN_MASK) - 1 >> tiles.SIDE_BITS
    row = lanes.greater((rows >> tiles.SPAN_BITS) - top, 0) >> tiles.SIDE_BITS
    last_row = lanes.lesser((rows & tiles.SPAN_MASK) - 1 - top >> tiles.SIDE_BITS, band_rows - 1)
    lanes.store_rows(spans, 0, (column, row, column, last_column, last_row))
    for plane in range(PLANES):
        a, b, c = lanes.load_rows(planes, 3 * COUNT * plane, 3)
        lanes.store(corners, COUNT * plane, a * lanes.f64(column * tiles.SIDE) + (b * lanes.f64(row * tiles.SIDE) + c))


@inlined
def _next_block(planes: np.ndarray, n: int, more_columns: int, spans: np.ndarray, corners: np.ndarray) -> None:
    """Move face n's block on, in reading order."""
    if more_columns >= tiles.BLOCK:
        spans[_COLUMN, n] += tiles.BLOCK
    else:
        spans[_COLUMN, n], spans[_ROW, n] = spans[_FIRST_COLUMN, n], spans[_ROW, n] + tiles.BLOCK
    x, y = spans[_COLUMN, n] * tiles.SIDE, spans[_ROW, n] * tiles.SIDE
    for plane in range(PLANES):
        corners[plane, n] = planes[plane, 0, n] * x + planes[plane, 1, n] * y + planes[plane, 2, n]


@in_place_kernel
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
