"""Colours fragments, sixteen at a time, by the formula in `Scene`.

It takes a short run of fragments through four short loops: interpolation, shadows, textures and the sum. The CPU can
overlap the turns of a short loop, and the texels that the first asks for have arrived by the third.
"""

import numpy as np

from synthplants.renderers.raster import interpolation, lanes, texturing, tiles
from synthplants.renderers.raster.lanes import COUNT, Vector
from synthplants.runtime.jit import in_place_kernel, inlined, least

_WHITE = 255 << tiles.FRACTION_BITS
_ROUND_UP = 0.25  # less than a half, so that the shares of a white pixel cannot add up past its bits
_SKY_BASE, _SKY_SLOPE = 0.75, 0.25  # the share of the sky's light on an upright surface, and how it grows with n.z
_NOT_ZERO = 1e-30  # added to a divisor
_TO_LAMP, _HALFWAY, _DIRECT, _AMBIENT = range(4)  # the rows of `light`

_GROUPS = 12  # of sixteen fragments in a run
_RUN = _GROUPS * COUNT

# Heights are in texels of the shadow map. The first two keep a surface from shadowing itself.
_LEAST_VARIANCE = 0.15
_SHADOW_BIAS = 0.2
_FAINT_TAIL = 0.1  # of Chebyshev's bound, cut off: it would let light through where shadows overlap


@in_place_kernel
def shade(
    count: int,
    spots: np.ndarray,
    owners: np.ndarray,
    rows: np.ndarray,
    planes: np.ndarray,
    tangents: np.ndarray,
    finishes: np.ndarray,
    textures: np.ndarray,
    reliefs: np.ndarray,
    texels: np.ndarray,
    moments: np.ndarray,
    lookup: np.ndarray,
    light: np.ndarray,
    out: np.ndarray,
) -> None:
    """Fill out with each fragment's share of its pixel's colour, red in the lowest bits.

    rows: each face's row of `planes`. light: float32 (4, 3): direction, half vector, direct, ambient.
    """
    # What one loop leaves for another: for each sixteen fragments, so many rows of lanes.
    texel_places = lanes.scratch(np.int32, _GROUPS, 2, COUNT)
    texel_fractions = lanes.scratch(np.float32, _GROUPS, 2, COUNT)
    map_places, map_spots = lanes.scratch(np.int32, _GROUPS, 1, COUNT), lanes.scratch(np.float32, _GROUPS, 3, COUNT)
    albedos, lightings = lanes.scratch(np.float32, _GROUPS, 3, COUNT), lanes.scratch(np.float32, _GROUPS, 4, COUNT)
    textured = lanes.scratch(np.int64, _GROUPS)
    for start in range(0, count, _RUN):
        length = least(_RUN, count - start)
        for n in range(0, length, COUNT):
            attributes, finish, texture = interpolation.at(start + n, spots, owners, rows, planes, finishes, textures)
            x, y, z, nx, ny, nz, u, v, r, g, b, over_w, uv_area, material, side, tangent_row = attributes
            w = 1 / over_w
            map_place, map_spot = _find_on_map(len(moments), lookup, x * w, y * w, z * w)
            lanes.store(map_places, n, map_place)
            lanes.store_rows(map_spots, 3 * n, map_spot)
            lanes.store_rows(albedos, 3 * n, (r * w, g * w, b * w))
            u, v, uv_area = u * w, v * w, uv_area * w * w * w
            if lanes.bits(tangent_row > 0):
                x, y, z = _tilt(tangents, tangent_row, reliefs, material, texels, u, v, uv_area)
                nx, ny, nz = nx - x * over_w, ny - y * over_w, nz - z * over_w
            lanes.store_rows(lightings, 4 * n, _lighting(nx, ny, nz, side, finish, light))
            group = np.uint64(n // COUNT)
            textured[group] = lanes.bits(texture[0] != 0)
            if textured[group]:
                above, below, across, down = texturing.locate(texture, u, v, uv_area)
                lanes.store_rows(texel_places, 2 * n, (above, below))
                lanes.store_rows(texel_fractions, 2 * n, (across, down))
                for lane in range(COUNT):
                    lanes.prefetch(texels, texel_places[group, 0, lane])
                    lanes.prefetch(texels, texel_places[group, 1, lane])

        for n in range(0, length, COUNT):
            across, down, height = lanes.load_rows(map_spots, 3 * n, 3)
            lamp = _lamp_seen(moments, lanes.load(map_places, n), across, down, height)
            diffuse, highlight = lanes.load_rows(lightings, 4 * n, 2)
            lanes.store_rows(lightings, 4 * n, (diffuse * lamp, highlight * lamp))

        for n in range(0, length, COUNT):
            if not textured[np.uint64(n // COUNT)]:
                continue
            above, below = lanes.load_rows(texel_places, 2 * n, 2)
            across, down = lanes.load_rows(texel_fractions, 2 * n, 2)
            red_gain, green_gain, blue_gain = texturing.gains(texels, above, below, across, down)
            r, g, b = lanes.load_rows(albedos, 3 * n, 3)
            lanes.store_rows(albedos, 3 * n, (r * red_gain, g * green_gain, b * blue_gain))

        for n in range(0, length, COUNT):
            r, g, b = lanes.load_rows(albedos, 3 * n, 3)
            lighting = lanes.load_rows(lightings, 4 * n, 4)
            share = lanes.load(spots, 2 * spots.shape[1] + start + n) * _WHITE
            red = _channel(r, light[_DIRECT, 0], light[_AMBIENT, 0], lighting, share)
            green = _channel(g, light[_DIRECT, 1], light[_AMBIENT, 1], lighting, share)
            blue = _channel(b, light[_DIRECT, 2], light[_AMBIENT, 2], lighting, share)
            lanes.store(out, start + n, red | green << tiles.CHANNEL_BITS | blue << 2 * tiles.CHANNEL_BITS)


@inlined
def _tilt(
    tangents: np.ndarray,
    tangent_row: Vector,
    reliefs: np.ndarray,
    material: Vector,
    texels: np.ndarray,
    u: Vector,
    v: Vector,
    uv_area: Vector,
) -> tuple:
    """The way uphill on a relief, as a vector as long as the slope. A unit normal less this is the relief's normal."""
    relief = lanes.gather_rows(reliefs, 4 * _row_of(reliefs, material), 4)
    above, below, across, down = texturing.locate(relief, u, v, uv_area)
    red, green, _ = texturing.gains(texels, above, below, across, down)
    along_u, along_v = red - 1, green - 1
    ux, uy, uz, _, vx, vy, vz, _ = lanes.gather_rows(tangents, 8 * _row_of(tangents, tangent_row), 8)
    return ux * along_u + vx * along_v, uy * along_u + vy * along_v, uz * along_u + vz * along_v


@inlined
def _row_of(table: np.ndarray, number: Vector) -> Vector:
    """An attribute as an index that is safe, even where a broken face has made it NaN."""
    return lanes.i32(lanes.lesser(lanes.greater(number, 0), len(table) - 1))


@inlined
def _lighting(nx: Vector, ny: Vector, nz: Vector, side: Vector, finish: tuple, light: np.ndarray) -> tuple:
    """Before shadows: the lamp's diffuse share and its highlight, the sky's share, and 1 where no light applies."""
    gloss, shininess, translucency, lit = finish
    to_unit = side / lanes.sqrt(nx * nx + ny * ny + nz * nz + _NOT_ZERO)
    facing = (nx * light[_TO_LAMP, 0] + ny * light[_TO_LAMP, 1] + nz * light[_TO_LAMP, 2]) * to_unit
    half = (nx * light[_HALFWAY, 0] + ny * light[_HALFWAY, 1] + nz * light[_HALFWAY, 2]) * to_unit
    # Its fourth power is close to half ** shininess.
    highlight = lanes.greater(1 - shininess * (1 - lanes.lesser(lanes.greater(half, 0), 1)) * (1 / 4), 0)
    return (
        lanes.greater(facing, -translucency * facing) * lit,
        gloss * lit * (highlight * highlight) * (highlight * highlight),
        (_SKY_BASE + _SKY_SLOPE * nz * to_unit) * lit,
        1 - lit,
    )


@inlined
def _channel(albedo: Vector, direct: float, ambient: float, lighting: tuple, share: Vector) -> Vector:
    diffuse, highlight, sky, unlit = lighting
    shine = sky * ambient + unlit + diffuse * direct
    linear = lanes.lesser(lanes.greater(albedo * albedo * shine + highlight * direct, 0), 1)
    return lanes.i32(lanes.sqrt(linear) * share + _ROUND_UP)


@inlined
def _find_on_map(size: int, lookup: np.ndarray, x: Vector, y: Vector, z: Vector) -> tuple:
    """The index of the shadow map's texel above and to the left; then how far across and down, and the height."""
    column = x * lookup[0, 0] + (y * lookup[0, 1] + (z * lookup[0, 2] + lookup[0, 3]))
    row = x * lookup[1, 0] + (y * lookup[1, 1] + (z * lookup[1, 2] + lookup[1, 3]))
    height = x * lookup[2, 0] + (y * lookup[2, 1] + (z * lookup[2, 2] + (lookup[2, 3] + _SHADOW_BIAS)))
    mapped = (column >= 0) & (row >= 0) & (column < size - 1) & (row < size - 1)
    left, above = lanes.floor(lanes.where(mapped, column, 0)), lanes.floor(lanes.where(mapped, row, 0))
    across, down = lanes.where(mapped, column - left, 0), lanes.where(mapped, row - above, 0)
    # What lies off the map counts as above all that could shade it.
    return lanes.i32(above * size + left) * 2, (across, down, lanes.where(mapped, height, np.inf))


@inlined
def _lamp_seen(moments: np.ndarray, at: Vector, across: Vector, down: Vector, height: Vector) -> Vector:
    """The share of the lamp that shows, by Chebyshev's bound on the heights of what lies towards it."""
    a, aa, b, bb = lanes.gather_rows(moments, at, 4)
    c, cc, d, dd = lanes.gather_rows(moments[1:], at, 4)
    mean = _bilinear(a, b, c, d, across, down)
    spread = lanes.greater(_bilinear(aa, bb, cc, dd, across, down) - mean * mean, 0) + _LEAST_VARIANCE
    below = lanes.greater(mean - height, 0)
    return lanes.greater(spread / (spread + below * below) - _FAINT_TAIL, 0) * (1 / (1 - _FAINT_TAIL))


@inlined
def _bilinear(a: Vector, b: Vector, c: Vector, d: Vector, across: Vector, down: Vector) -> Vector:
    above = a + (b - a) * across
    return above + (c + (d - c) * across - above) * down
