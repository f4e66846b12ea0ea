"""Blades of any outline, laid on a midrib that arches, twists and may break.

Each gets the triangles that its size needs.

`blades` is simpler, and gives every blade of a call the same grid. This builder serves a whole shoot in one call, whose
blades run from a strap of a metre to lobes of a millimetre. However few its triangles, a blade keeps its true area.
"""

from dataclasses import dataclass

import numpy as np

from synthplants.core.limits import check_triangles
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, FACE_COLUMNS, MATERIAL, NORMAL, ORGAN, PART, PIECE, UV, VERTEX_COLUMNS, Mesh
from synthplants.core.parts import Part
from synthplants.core.records import Triple
from synthplants.organs import outlines, triples
from synthplants.organs.outlines import Outline
from synthplants.runtime.jit import in_place_kernel, inlined, least, most, subroutine

FRONT_WIDTH = 0.16  # share of a blade's length over which green turns to yellow, or yellow to dead

_NORMAL, _UV, _COLOR = NORMAL.start, UV.start, COLOR.start
_BLADE = int(Part.BLADE)
_MIDRIB_STEPS = 24  # the same at any detail, so that a tip stays where it is
_MOST_ROWS = 160
_MOST_COLUMNS = 13
_VISIBLE_PX = 0.45  # a lobe, tooth or wave that is smaller gets no rows of its own
_SPECK_PX = 3.0  # a lobe that is shorter is drawn as a rectangle of its area
_MEASURING_ROWS = 17  # a blade's highest point is sought on this grid, so that it does not depend on the detail
_MEASURING_COLUMNS = 5
_STEEPEST_FALL = 0.985  # the sine of the angle at which a snapped midrib hangs
_MOST_CURL_BACK = 0.45  # radians past the vertical by which an arching midrib may turn back under itself
_SNAP_TURN = 1.1  # radians that a snapped midrib turns down in each step, until it hangs
_BEND_SPREAD = 0.15  # share of the length over which most of an arch's bend is spread


@dataclass
class Form(Outline):
    """What the laminas of one leaf share. Angles are in radians.

    droop: of the midrib away from the upper side, most of it about the share `bend_at` of its length. sway: to the
    side. twist: about the midrib. break_at: where the midrib is snapped and hangs from; above 1 for nowhere. fold: of
    each half upwards. curl: of the margins downwards. clasp: of the margins upwards at the base, fading over the share
    `clasp_length`. wave: the height of the margin's `waves` ripples, as a share of the width. ragged: slow unevenness
    of the margin. phase: varies those two. floor: the height in mm on which the midrib comes to lie.
    floor_radius: how far that floor reaches from the z axis; past it the midrib hangs freely.

    The colour is `base_color` at the base and `color` from mid blade. It is `yellow` beyond the share `yellow_from` of
    the length, and `dead` beyond `dead_from`.
    """

    droop: float
    bend_at: float
    sway: float
    twist: float
    break_at: float
    fold: float
    curl: float
    clasp: float
    clasp_length: float
    wave: float
    waves: float
    ragged: float
    phase: float
    floor: float
    floor_radius: float
    yellow_from: float
    dead_from: float
    organ: int
    material: int
    base_color: Triple
    color: Triple
    yellow: Triple
    dead: Triple


@dataclass
class Lamina:
    """One blade, leaflet or lobe.

    form: its row of `Form`. piece: as in `Mesh`. The builder fills in `area` and `tip`.

    is_lobe: it is one of several that share a leaflet's texture coordinates. is_strip: it has parallel sides, and bears
    lobes. x, y, turn: a lobe's base and angle on that leaflet pressed flat. frame_length, frame_width: the leaflet's
    size.
    """

    form: int
    piece: int
    is_lobe: bool
    is_strip: bool
    length: float
    width: float
    x: float
    y: float
    turn: float
    frame_length: float
    frame_width: float
    area: float
    base: Triple
    direction: Triple
    up: Triple
    tip: Triple


def build_laminas(
    forms: np.ndarray, laminas: np.ndarray, pixels_per_mm: float, materials: tuple[Material, ...]
) -> tuple[Mesh, float]:
    """The mesh, and the height of the blades' highest point, which is the same at any detail.

    forms: rows of `Form`. laminas: rows of `Lamina`, best kept leaf by leaf.
    """
    grids = np.empty((len(laminas), 2), np.int64)
    vertex_count, face_count = _choose_grids(forms, laminas, pixels_per_mm, grids)
    check_triangles(face_count)
    vertices = np.empty((vertex_count, VERTEX_COLUMNS), np.float32)
    faces = np.empty((face_count, FACE_COLUMNS), np.int32)
    midrib, offsets = np.empty((_MIDRIB_STEPS + 1, 9)), np.empty((_MOST_ROWS * _MOST_COLUMNS, 3))
    measuring = np.empty((_MEASURING_ROWS * _MEASURING_COLUMNS, VERTEX_COLUMNS), np.float32)
    face_count, top = _build(forms, laminas, grids, midrib, offsets, measuring, vertices, faces)
    return Mesh(vertices, faces[:face_count], materials), top


@in_place_kernel
def _choose_grids(forms: np.ndarray, laminas: np.ndarray, pixels_per_mm: float, grids: np.ndarray) -> tuple[int, int]:
    """Fills in each lamina's rows and columns. Gives the number of vertices, and a bound on that of faces."""
    vertex_count = face_count = 0
    for i in range(len(laminas)):
        lamina = laminas[i]
        form = forms[np.int64(lamina.form)]
        long_px, wide_px = lamina.length * pixels_per_mm, lamina.width * pixels_per_mm
        # A chord misses its curve by less than half a pixel if their number goes with the root of the size.
        steps = most(np.int64(1.2 + 1.6 * np.sqrt(wide_px)), 2)
        columns = 2 if wide_px < 2.5 else least(3 + 2 * np.int64(np.sqrt(wide_px) / 3.4), _MOST_COLUMNS)
        if lamina.is_strip or (lamina.is_lobe and long_px < _SPECK_PX):
            steps, columns = 1, 2
        elif lamina.is_lobe:
            columns = 2 if wide_px < 12 else 3
        else:
            bend = abs(form.droop) + abs(form.sway) + 2.5 * (form.break_at < 1)
            steps = most(steps, np.int64(1 + 0.75 * np.sqrt(long_px * bend) + 0.4 * abs(form.twist) * np.sqrt(wide_px)))
            if form.wave * wide_px > 0.6 * _VISIBLE_PX:
                steps, columns = most(steps, np.int64(form.waves * (3.6 + 0.5 * np.sqrt(wide_px)))), most(columns, 3)
            unit = 1
            if form.lobe_depth * wide_px > 3 * _VISIBLE_PX:
                unit, columns = outlines.lobe_steps(form), most(columns, 3)
                steps = most(steps, unit * least(np.int64(1 + 0.4 * np.sqrt(wide_px)), 5))
            if form.tooth_depth * wide_px > 2 * _VISIBLE_PX:
                unit = most(outlines.tooth_steps(form), unit)
            steps = unit * least((steps + unit - 1) // unit, (_MOST_ROWS - 1) // unit)
        grids[i, 0], grids[i, 1] = steps + 1, columns
        vertex_count += (steps + 1) * columns
        face_count += 2 * steps * (columns - 1)
    return vertex_count, face_count


@in_place_kernel
def _build(
    forms: np.ndarray,
    laminas: np.ndarray,
    grids: np.ndarray,
    midrib: np.ndarray,
    offsets: np.ndarray,
    measuring: np.ndarray,
    vertices: np.ndarray,
    faces: np.ndarray,
) -> tuple[np.int64, float]:
    """midrib, offsets, measuring: room to work in. Gives the number of faces, and the greatest height."""
    vertex, face, measured_form, share, top = np.int64(0), np.int64(0), -1.0, 0.0, 0.0
    for i in range(len(laminas)):
        lamina, rows, columns = laminas[i], grids[i, 0], grids[i, 1]
        form = forms[np.int64(lamina.form)]
        if lamina.form != measured_form:
            measured_form, share = lamina.form, outlines.area_share(form)
        lamina.area = lamina.length * lamina.width * (1.0 if lamina.is_strip else share)
        steps = 1 if lamina.is_lobe else _MIDRIB_STEPS
        _lay_midrib(form, lamina, steps, midrib)
        triples.write(lamina.tip, (midrib[steps, 0], midrib[steps, 1], midrib[steps, 2]))
        midrib_top = 0.0
        for k in range(steps + 1):
            midrib_top = most(midrib[k, 2], midrib_top)
        if not lamina.is_lobe and midrib_top + lamina.width > top:  # its margins may be the highest so far
            grid = np.int64(_MEASURING_ROWS), np.int64(_MEASURING_COLUMNS)
            _lay_vertices(form, lamina, grid[0], grid[1], midrib, steps, offsets, measuring, np.int64(0))
            for v in range(len(measuring)):
                top = most(np.float64(measuring[v, 2]), top)
        top = most(midrib_top, top)
        _lay_vertices(form, lamina, rows, columns, midrib, steps, offsets, vertices, vertex)
        end = _join(form, lamina, rows, columns, vertices, vertex, faces, face)
        _widen_to(lamina.area, offsets, vertices, vertex, rows * columns, faces, face, end)
        _smooth_normals(vertices, vertex, rows * columns, faces, face, end)
        vertex, face = vertex + rows * columns, end
    return face, top


@subroutine
def _lay_midrib(form: Form, lamina: Lamina, steps: int, midrib: np.ndarray) -> None:
    """Fills rows of `midrib`, evenly spaced from base to tip: a point, the direction there and the upper side's."""
    point, ahead, top = triples.read(lamina.base), triples.read(lamina.direction), triples.read(lamina.up)
    step, bends = lamina.length / steps, not lamina.is_lobe
    low, high = _arch(form, 0.0), _arch(form, 1.0)
    bent, right, floor = 0.0, triples.cross(ahead, top), form.floor
    for k in range(steps + 1):
        share = k / steps
        upper = triples.turned(top, right, form.twist * share * np.sqrt(share))[0] if bends else top
        for c in range(3):
            midrib[k, c], midrib[k, 3 + c], midrib[k, 6 + c] = point[c], ahead[c], upper[c]
        before = ahead
        if point[0] ** 2 + point[1] ** 2 > form.floor_radius**2:
            floor = -1e9
        if bends:
            share = least((k + 1) / steps, 1.0)
            wanted = form.droop * (0.35 * share + 0.65 * (_arch(form, share) - low) / (high - low))
            snapped = share > form.break_at
            turn, bent = wanted - bent + _SNAP_TURN * snapped, wanted
            # The angle by which it can still turn down before it hangs, or before it would pass below the floor.
            steepest = least(most((point[2] - floor) / (1.5 * step), -0.3), _STEEPEST_FALL)
            upright = np.sqrt(ahead[2] ** 2 + top[2] ** 2) + 1e-9
            room = np.arctan2(ahead[2], top[2]) + np.arcsin(least(most(steepest / upright, -1.0), 1.0))
            if not snapped and point[2] - floor > lamina.length * (1.05 - share):  # its tip will clear the floor
                room = np.arctan2(ahead[2], top[2]) + np.pi / 2 + _MOST_CURL_BACK
            if top[2] > 0 or ahead[2] > 0 or form.droop > 0:
                turn = least(turn, room)
            ahead, top = triples.turned(ahead, top, -turn)
            ahead, right = triples.turned(ahead, right, form.sway / steps)
        point = triples.mix(point, 1.0, triples.unit(triples.mix(before, 1.0, ahead, 1.0)), step)
        point = point[0], point[1], most(point[2], least(floor, lamina.base[2]))


@inlined
def _arch(form: Form, share: float) -> float:
    return np.arctan((share - form.bend_at) / _BEND_SPREAD)


@subroutine
def _lay_vertices(
    form: Form,
    lamina: Lamina,
    rows: int,
    columns: int,
    midrib: np.ndarray,
    steps: int,
    offsets: np.ndarray,
    vertices: np.ndarray,
    first: int,
) -> None:
    """offsets: gets each vertex's place less that of the midrib beside it."""
    half, phase = lamina.width / 2, form.phase + 1.7 * lamina.piece
    lobed = not lamina.is_lobe and (rows - 1) % outlines.lobe_steps(form) == 0
    toothed = not lamina.is_lobe and (rows - 1) % most(outlines.tooth_steps(form), 1) == 0
    wave = form.wave * lamina.width if rows > 3 * form.waves and not lamina.is_lobe else 0.0
    turn_sin, turn_cos = np.sin(lamina.turn), np.cos(lamina.turn)
    for k in range(rows):
        p = k / (rows - 1)
        reach, edge, anchor = (1.0, p, p) if rows == 2 else outlines.margin(form, p, lobed, toothed)
        for j in range(columns):
            across = 2 * j / (columns - 1) - 1
            side = 1.0 if across > 0 else -1.0
            x, y = abs(across) * reach, anchor + abs(across) * (edge - anchor)
            if form.ragged != 0 and across != 0 and not lamina.is_lobe:
                x *= 1 + form.ragged * (np.sin(5 * p + phase * (2 + side)) + 0.6 * np.sin(13 * p + phase * (5 - side)))

            # Across the midrib, the blade is an arc that leaves it at the angle `fold`.
            along = least(most(y, 0.0), 1.0)
            clasped = np.exp(-((along / form.clasp_length) ** 2)) if form.clasp != 0 else 0.0
            fold, curl = form.fold * (1 - 0.7 * clasped), form.curl * (1 - clasped) - form.clasp * clasped + 1e-4
            aside = half * (np.sin(fold) - np.sin(fold - curl * x)) / curl
            lift = half * (np.cos(fold - curl * x) - np.cos(fold)) / curl
            if wave != 0 and across != 0:
                ripple = 2 * np.pi * form.waves * p + phase * (3 + side) + 1.1 * np.sin(7 * p + side * phase)
                lift += wave * x * abs(across) * np.sin(ripple) * least(5 * p, 1.0) * (1 - clasped)

            below = least(np.int64(along * steps), steps - 1)
            onward = along * steps - below
            point, ahead = _between(midrib, below, 0, onward), _between(midrib, below, 3, onward)
            top = _between(midrib, below, 6, onward)
            offset = triples.mix(triples.cross(ahead, top), side * aside, top, lift)
            v = first + k * columns + j
            for c in range(3):
                offsets[v - first, c] = offset[c]
                vertices[v, c] = point[c] + ahead[c] * (y - along) * lamina.length + offset[c]
                vertices[v, _NORMAL + c] = 1e-9 * top[c]

            if lamina.is_lobe:
                right, ahead_mm = side * x * half, y * lamina.length
                u = (lamina.x + right * turn_cos - ahead_mm * turn_sin) / lamina.frame_width
                t = (lamina.y + right * turn_sin + ahead_mm * turn_cos) / lamina.frame_length
            else:
                u, t = side * x / 2, (y + form.heart) / (1 + form.heart + form.notch)
            u, t = least(most(u, -0.55), 0.55), least(most(t, 0.0), 1.0)
            vertices[v, _UV], vertices[v, _UV + 1] = 0.5 + 0.9 * u, 0.02 + 0.96 * t
            grown, yellowed = least(2 * t, 1.0), _beyond(form.yellow_from, t)
            died = _beyond(form.dead_from, t)
            for c in range(3):
                color = form.base_color[c] + (form.color[c] - form.base_color[c]) * grown
                color += (form.yellow[c] - color) * yellowed
                vertices[v, _COLOR + c] = color + (form.dead[c] - color) * died


@inlined
def _between(midrib: np.ndarray, row: int, column: int, onward: float) -> tuple:
    return triples.mix(
        (midrib[row, column], midrib[row, column + 1], midrib[row, column + 2]),
        1 - onward,
        (midrib[row + 1, column], midrib[row + 1, column + 1], midrib[row + 1, column + 2]),
        onward,
    )


@inlined
def _beyond(front: float, t: float) -> float:
    return least(most((t - front) / FRONT_WIDTH + 0.5, 0.0), 1.0)


@subroutine
def _join(
    form: Form, lamina: Lamina, rows: int, columns: int, vertices: np.ndarray, first: int, faces: np.ndarray, face: int
) -> int:
    """Adds a grid's faces, but for those of no area at a pointed end. Gives the row after its last."""
    for k in range(rows - 1):
        for j in range(columns - 1):
            a = first + k * columns + j
            b, c, d = a + 1, a + columns, a + columns + 1
            left = 2 * j < columns - 1  # the diagonals mirror about the midrib
            for corners in ((a, b, c if left else d), (b if left else a, d, c)):
                faces[face, 0], faces[face, 1], faces[face, 2] = corners
                faces[face, ORGAN], faces[face, PART] = form.organ, _BLADE
                faces[face, MATERIAL], faces[face, PIECE] = form.material, lamina.piece
                face += _size(_doubled_normal(vertices, faces, face)) > 1e-6 * lamina.area
    return face


@subroutine
def _doubled_normal(vertices: np.ndarray, faces: np.ndarray, face: int) -> tuple:
    """A face's normal, as long as twice its area."""
    a, b, c = faces[face, 0], faces[face, 1], faces[face, 2]
    one = vertices[b, 0] - vertices[a, 0], vertices[b, 1] - vertices[a, 1], vertices[b, 2] - vertices[a, 2]
    other = vertices[c, 0] - vertices[a, 0], vertices[c, 1] - vertices[a, 1], vertices[c, 2] - vertices[a, 2]
    return triples.cross(one, other)


@inlined
def _size(a: tuple) -> float:
    return np.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2])


@subroutine
def _widen_to(
    area: float,
    offsets: np.ndarray,
    vertices: np.ndarray,
    first: int,
    count: int,
    faces: np.ndarray,
    face: int,
    end: int,
) -> None:
    """Chords cut a blade's area, and ripples add to it. This moves its margins until it has the area that it should."""
    for _ in range(3):
        found = 0.0
        for f in range(face, end):
            found += _size(_doubled_normal(vertices, faces, f)) / 2
        change = least(most(area / (found + 1e-30), 0.5), 2.0) - 1
        if abs(change) < 0.002:
            return
        for v in range(count):
            for c in range(3):
                vertices[first + v, c] += change * offsets[v, c]
                offsets[v, c] *= 1 + change


@subroutine
def _smooth_normals(vertices: np.ndarray, first: int, count: int, faces: np.ndarray, face: int, end: int) -> None:
    """Each vertex takes the mean normal of its faces. One with no face keeps the midrib's."""
    for f in range(face, end):
        normal = _doubled_normal(vertices, faces, f)
        for corner in range(3):
            for c in range(3):
                vertices[faces[f, corner], _NORMAL + c] += normal[c]
    for v in range(first, first + count):
        x, y, z = triples.unit((vertices[v, _NORMAL], vertices[v, _NORMAL + 1], vertices[v, _NORMAL + 2]))
        vertices[v, _NORMAL], vertices[v, _NORMAL + 1], vertices[v, _NORMAL + 2] = x, y, z
