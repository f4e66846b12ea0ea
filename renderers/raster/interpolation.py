"""Planes that give a face's vertex attributes at any point of the image."""

import numpy as np

from synthplants.core.mesh import COLOR, MATERIAL, NORMAL, UV, VERTEX_COLUMNS
from synthplants.renderers.raster import lanes
from synthplants.renderers.raster.lanes import COUNT, Vector
from synthplants.runtime.jit import in_place_kernel, inlined, least

# A plane's 16 lanes: a vertex's columns, each over w; 1 over w; then four that are the same all over the face.
OVER_W, UV_AREA, MATERIAL_ROW, SIDE, TANGENT_ROW = 11, 12, 13, 14, 15
# A face's row of `planes`: the slopes in x, the slopes in y, and the values at the origin.
ALONG_Y, ORIGIN, ROW_SIZE = COUNT, 2 * COUNT, 3 * COUNT
_NORMAL, _U, _V = NORMAL.start, UV.start, UV.start + 1
_RED, _GREEN, _BLUE = range(COLOR.start, COLOR.stop)
TANGENT_COLUMNS = 8  # the way that u grows, a gap, the way that v grows, and a gap
_RELIEF_STRENGTH = 3  # its column in `sides`
_FEWEST_RELIEF_PIXELS = 200  # a whole relief that covers fewer is averaged nearly flat, and is left out


@in_place_kernel
def set_up_faces(
    points: np.ndarray,
    vertices: np.ndarray,
    faces: np.ndarray,
    listed: np.ndarray,
    eye: np.ndarray,
    sides: np.ndarray,
    seen: np.ndarray,
    planes: np.ndarray,
    tangents: np.ndarray,
) -> None:
    """Fill planes (n, 3, 16) with slopes in x and y and values at the origin, and seen[face + 1] with their rows.

    Only listed faces that are marked in `seen` get one; row 0 is the background's. eye (4,): the
    camera's homogeneous position. UV_AREA is the uv area of a pixel at w = 1, MATERIAL_ROW is
    material + 1, and SIDE is -1 where the normals point away from the camera. TANGENT_ROW is 0, unless the face
    has relief and so has filled its row of `tangents`. sides: each MATERIAL_ROW's back tint and strength of relief.
    """
    lane, row = lanes.ramp(), 0
    for listed_face in listed:
        face = np.uint64(listed_face)
        if not seen[face + np.uint64(1)]:
            continue
        row += 1
        seen[face + np.uint64(1)] = row
        i, j, k = np.uint64(faces[face, 0]), np.uint64(faces[face, 1]), np.uint64(faces[face, 2])
        x, y, w = points[i, 0], points[i, 1], points[i, 2]
        dx1, dy1, dw1 = points[j, 0] - x, points[j, 1] - y, points[j, 2] - w
        dx2, dy2, dw2 = points[k, 0] - x, points[k, 1] - y, points[k, 2] - w
        a, b, c = dy1 * dw2 - dy2 * dw1, dw1 * dx2 - dw2 * dx1, dx1 * dy2 - dx2 * dy1
        scale = 1 / (a * x + b * y + c * w)
        first = _vertex(vertices, i)
        second, third = _vertex(vertices, j) - first, _vertex(vertices, k) - first
        first = lanes.where(lane == OVER_W, 1, first)
        du1, dv1 = vertices[j, _U] - vertices[i, _U], vertices[j, _V] - vertices[i, _V]
        du2, dv2 = vertices[k, _U] - vertices[i, _U], vertices[k, _V] - vertices[i, _V]
        facing = np.float32(0)
        for axis in range(3):
            normal = vertices[i, _NORMAL + axis] + vertices[j, _NORMAL + axis] + vertices[k, _NORMAL + axis]
            facing += normal * (eye[axis] - eye[3] * vertices[i, axis])
        material = np.uint64(faces[face, MATERIAL] + 1)
        if facing < 0:
            tint = lanes.where(lane == _RED, sides[material, 0], lanes.f32(1))
            tint = lanes.where(lane == _GREEN, sides[material, 1], lanes.where(lane == _BLUE, sides[material, 2], tint))
            first, second, third = first * tint, second * tint, third * tint
        uv_turn = du1 * dv2 - du2 * dv1
        uv_area, nearest_w = abs(uv_turn * scale), least(w, least(w + dw1, w + dw2))
        strength = sides[material, _RELIEF_STRENGTH]
        has_relief = strength != 0 and uv_area * nearest_w**3 < 1 / _FEWEST_RELIEF_PIXELS
        if has_relief:
            signed = strength if uv_turn > 0 else -strength
            _write_tangent(vertices, i, j, k, dv2, -dv1, signed, tangents[row, :3])
            _write_tangent(vertices, i, j, k, -du2, du1, signed, tangents[row, 4:])
        along_x = first * (a * scale) + second * ((dy2 * w - y * dw2) * scale) + third * ((y * dw1 - dy1 * w) * scale)
        along_y = first * (b * scale) + second * ((dw2 * x - w * dx2) * scale) + third * ((w * dx1 - dw1 * x) * scale)
        origin = first * (c * scale) + second * ((dx2 * y - x * dy2) * scale) + third * ((x * dy1 - dx1 * y) * scale)
        origin = lanes.where(lane == UV_AREA, uv_area, origin)
        origin = lanes.where(lane == MATERIAL_ROW, faces[face, MATERIAL] + 1, origin)
        origin = lanes.where(lane == SIDE, np.copysign(np.float32(1), facing), origin)
        origin = lanes.where(lane == TANGENT_ROW, row if has_relief else 0, origin)
        lanes.store(planes, ROW_SIZE * row, lanes.where(lane <= OVER_W, along_x, 0))
        lanes.store(planes, ROW_SIZE * row + ALONG_Y, lanes.where(lane <= OVER_W, along_y, 0))
        lanes.store(planes, ROW_SIZE * row + ORIGIN, origin)


@inlined
def at(
    first: int,
    spots: np.ndarray,
    owners: np.ndarray,
    rows: np.ndarray,
    planes: np.ndarray,
    finishes: np.ndarray,
    textures: np.ndarray,
) -> tuple:
    """For 16 fragments from `first`: the 16 attributes of their planes, and their rows of `finishes` and `textures`."""
    values, owner = lanes.scratch(np.float32, COUNT, COUNT), owners[0, np.uint64(first)]
    if not lanes.bits(lanes.load(owners, first) != owner):
        # All lie on one face, so its plane serves every lane.
        row = np.uint64(rows[np.uint64(owner)])
        x, y = lanes.load(spots, first), lanes.load(spots, spots.shape[1] + first)
        for k in range(OVER_W + 1):
            lanes.store(values, k * COUNT, x * planes[row, 0, k] + (y * planes[row, 1, k] + planes[row, 2, k]))
        for k in range(OVER_W + 1, COUNT):
            lanes.store(values, k * COUNT, planes[row, 2, k])
        material = 4 * np.int64(planes[row, 2, MATERIAL_ROW])
        attributes = lanes.load_rows(values, 0, COUNT)
        return attributes, lanes.spread(finishes, material, 4), lanes.spread(textures, material, 4)

    by_fragment = lanes.scratch(np.float32, COUNT, COUNT)
    for lane in range(COUNT):
        n = np.uint64(first + lane)
        along_x, along_y, origin = lanes.load_rows(planes, ROW_SIZE * rows[np.uint64(owners[0, n])], 3)
        lanes.store(by_fragment, lane * COUNT, along_x * spots[0, n] + (along_y * spots[1, n] + origin))
    attributes = lanes.gather_rows(by_fragment, lanes.ramp() * COUNT, COUNT)
    materials = 4 * lanes.i32(lanes.lesser(lanes.greater(attributes[MATERIAL_ROW], 0), len(finishes) - 1))
    return attributes, lanes.gather_rows(finishes, materials, 4), lanes.gather_rows(textures, materials, 4)


@inlined
def _write_tangent(
    vertices: np.ndarray, i: int, j: int, k: int, to_j: float, to_k: float, length: float, out: np.ndarray
) -> None:
    """The sum of a face's two edges from corner i, with these weights, brought to this length."""
    x = (vertices[j, 0] - vertices[i, 0]) * to_j + (vertices[k, 0] - vertices[i, 0]) * to_k
    y = (vertices[j, 1] - vertices[i, 1]) * to_j + (vertices[k, 1] - vertices[i, 1]) * to_k
    z = (vertices[j, 2] - vertices[i, 2]) * to_j + (vertices[k, 2] - vertices[i, 2]) * to_k
    scale = length / np.sqrt(x * x + y * y + z * z + np.float32(1e-30))
    out[0], out[1], out[2] = x * scale, y * scale, z * scale


@inlined
def _vertex(vertices: np.ndarray, row: int) -> Vector:
    return lanes.load_first(vertices, np.int64(row) * VERTEX_COLUMNS, VERTEX_COLUMNS)
