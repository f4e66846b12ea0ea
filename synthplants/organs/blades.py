"""Thin blades swept along a bending midrib: leaves, leaflets, petals, glumes."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from synthplants.core.material import MATTE, Material
from synthplants.core.mesh import COLOR, NORMAL, UV, VERTEX_COLUMNS, Mesh
from synthplants.core.records import Triple, filled_rows
from synthplants.errors import SynthplantsError
from synthplants.organs.grid import grid_faces
from synthplants.runtime.jit import inlined, kernel, least, most

f32 = np.float32  # its sines are quicker, and as exact as the vertices that they end in
_NORMAL, _UV, _COLOR = NORMAL.start, UV.start, COLOR.start


@dataclass
class Blade:
    """A row of the table that `blade_vertices` takes. The fields are the arguments of `blades`, but for two.

    side_lobes: depth of the gaps between coarse, rounded teeth, as a share of the half width. side_lobe_count: such
    teeth on each margin; they need about 4 rows each.
    """

    base: Triple
    direction: Triple
    up: Triple
    color: Triple
    tip_color: Triple
    edge_color: Triple
    length: float
    width: float
    widest: float
    base_taper: float
    tip_taper: float
    neck: float
    notch: float
    heart: float
    round_lobes: bool
    teeth: float
    tooth_count: float
    side_lobes: float
    side_lobe_count: float
    ragged: float
    droop: float
    sway: float
    twist: float
    fold: float
    curl: float
    left_roll: float
    right_roll: float
    wave: float
    phase: float


def blades(
    base: np.ndarray,
    direction: ArrayLike,
    up: ArrayLike,
    length: ArrayLike,
    width: ArrayLike,
    *,
    color: ArrayLike,
    organ: ArrayLike = 0,
    part: ArrayLike = 0,
    piece: ArrayLike = 0,
    tip_color: ArrayLike | None = None,
    edge_color: ArrayLike = (0.0, 0.0, 0.0),
    widest: ArrayLike = 0.5,
    base_taper: ArrayLike = 0.5,
    tip_taper: ArrayLike = 0.5,
    neck: ArrayLike = 0.0,
    notch: ArrayLike = 0.0,
    heart: ArrayLike = 0.0,
    round_lobes: bool = False,
    teeth: ArrayLike = 0.0,
    tooth_count: ArrayLike = 5.0,
    ragged: ArrayLike = 0.0,
    droop: ArrayLike = 0.0,
    sway: ArrayLike = 0.0,
    twist: ArrayLike = 0.0,
    fold: ArrayLike = 0.0,
    curl: ArrayLike = 0.0,
    left_roll: ArrayLike = 0.0,
    right_roll: ArrayLike = 0.0,
    wave: ArrayLike = 0.0,
    phase: ArrayLike = 0.0,
    rows: int = 10,
    columns: int = 5,
    material: Material = MATTE,
) -> Mesh:
    """Blades from base (n, 3) along `direction`, their upper side towards `up`.

    Outline. widest: where, 0 to 1 along the midrib. base_taper, tip_taper: 0.5 is elliptic, less is
    blunter, 1 pointed, 2 drawn out. neck: width at the base, mm. notch, heart: how far the lobes
    pass the midrib's tip and base, as shares of its length. round_lobes: those lobes are arcs of an
    ellipse, and not swept to a point. teeth, ragged: depth of the teeth and of slow unevenness in the
    margin, as shares of the width; teeth need about 3 rows each.

    Pose, in radians over the whole blade. droop: away from `up`. sway: sideways. twist: about the
    midrib. fold: each half raised at the midrib (pi / 2 closes it). curl: margins rolled down.
    left_roll, right_roll: further curl of one margin, from none at the base to this at the tip.
    wave: height of the margin's ripple, as a share of the width. phase: varies ragged and wave.

    Colour runs from `color` to `tip_color`; `edge_color` is added at the margin. u runs across the
    width, with the midrib at 0.5, and v from base to tip. `columns` is odd.
    """
    if rows < 2 or columns < 3 or columns % 2 == 0:
        raise SynthplantsError(f"Blades need 2 rows or more and 3, 5, 7 ... columns, not {rows} and {columns}.")
    count = len(base)
    faces = grid_faces(count, rows, columns, organ, part, piece)
    shapes = filled_rows(
        Blade,
        count,
        base=base,
        direction=direction,
        up=up,
        color=color,
        tip_color=color if tip_color is None else tip_color,
        edge_color=edge_color,
        length=length,
        width=width,
        widest=widest,
        base_taper=base_taper,
        tip_taper=tip_taper,
        neck=neck,
        notch=notch,
        heart=heart,
        round_lobes=round_lobes,
        teeth=teeth,
        tooth_count=tooth_count,
        ragged=ragged,
        droop=droop,
        sway=sway,
        twist=twist,
        fold=fold,
        curl=curl,
        left_roll=left_roll,
        right_roll=right_roll,
        wave=wave,
        phase=phase,
    )
    return Mesh(blade_vertices(shapes, rows, columns), faces, (material,))


def blade_tips(mesh: Mesh, rows: int, columns: int) -> np.ndarray:
    """(n, 3): where the midribs end, in a mesh that `blades` made with these rows and columns."""
    return mesh.positions[(rows - 1) * columns + columns // 2 :: rows * columns].astype(np.float64)


@inlined
def _cross(a: tuple, b: tuple) -> tuple:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@inlined
def _unit(a: tuple) -> tuple:
    scale = 1 / np.sqrt(a[0] * a[0] + a[1] * a[1] + a[2] * a[2] + 1e-30)
    return a[0] * scale, a[1] * scale, a[2] * scale


@inlined
def _mix(a: tuple, p: float, b: tuple, q: float) -> tuple:
    return a[0] * p + b[0] * q, a[1] * p + b[1] * q, a[2] * p + b[2] * q


@inlined
def _outline(blade: Blade, t: float) -> tuple[float, float]:
    """The margin at t along the midrib: its share of the half width, and the mm that round lobes carry it forward."""
    widest = blade.widest
    if t < widest:
        span, way, taper, lobe = widest, -1.0, blade.base_taper, blade.heart
    else:
        span, way, taper, lobe = 1 - widest + 1e-12, 1.0, blade.tip_taper, blade.notch
    along = least(abs(t - widest) / span, 1.0)
    squared, forward = 1 - along * along, 0.0
    if blade.round_lobes != 0 and lobe > 0:
        # A quarter of an ellipse, carried on past its summit until it meets the midrib.
        last = np.pi - np.arcsin(span / (span + lobe))
        angle = last * np.arcsin(along) / (np.pi / 2)
        squared = ((np.cos(angle) - np.cos(last)) / (1 - np.cos(last))) ** 2
        forward = way * blade.length * ((span + lobe) * np.sin(angle) - span * along)
    share = most(squared, 0.0) ** taper
    if t < widest:
        neck = least(blade.neck / (blade.width + 1e-12), 1.0)
        share = neck + (1 - neck) * share
    sawtooth = 1 - (t * blade.tooth_count) % 1
    return share * (1 - 2 * blade.teeth * sawtooth * least(4 * t, 1.0)), forward


@inlined
def _between_side_lobes(blade: Blade, t: float, sign: int) -> float:
    """Share of one margin's reach that is cut away at t. The cuts are deepest near the base and spare the tip."""
    # The two margins are out of step, and their lobes unevenly spaced and unevenly deep.
    shift = blade.phase * (2 + 0.3 * sign)
    uneven = np.sin(f32(7 * t + 3 * shift))
    crest = abs(np.sin(f32(np.pi * t * blade.side_lobe_count + shift + 0.5 * uneven)))
    return blade.side_lobes * (1 - crest) * (0.8 + 0.2 * uneven) * least(8 * t, 1.0) * (1 - t**3)


@kernel
def blade_vertices(shapes: np.ndarray, rows: int, columns: int) -> np.ndarray:
    """A mesh's vertices for rows of `Blade`, to go with `grid_faces`."""
    count, middle = len(shapes), columns // 2
    out = np.empty((count * rows * columns, VERTEX_COLUMNS), np.float32)
    stations = np.empty(rows)
    for k in range(rows):  # closer at the ends, where the outline turns fastest
        stations[k] = 0.15 * k / (rows - 1) + 0.85 * (1 - np.cos(np.pi * k / (rows - 1))) / 2
    for i in range(count):
        blade = shapes[i]
        length, width, droop, sway = blade.length, blade.width, blade.droop, blade.sway
        twist, fold, curl = blade.twist, blade.fold, blade.curl
        ragged, wave, phase = blade.ragged, blade.wave, blade.phase
        base, direction, up = blade.base, blade.direction, blade.up
        color, tip_color, edge_color = blade.color, blade.tip_color, blade.edge_color
        ahead = _unit((direction[0], direction[1], direction[2]))
        right = _unit(_cross(ahead, (up[0], up[1], up[2])))
        # Droop and sway together bend the midrib into one circular arc, towards `inward`.
        bend = np.sqrt(droop * droop + sway * sway) + 1e-6
        down, aside = (droop + 1e-6) / bend, sway / bend
        inward = _unit(_mix(_cross(right, ahead), -down, right, aside))
        axis = _cross(ahead, inward)
        for k in range(rows):
            t = stations[k]
            sin, cos = np.sin(bend * t), np.cos(bend * t)
            centre = _mix(ahead, length * sin / bend, inward, length * (1 - cos) / bend)
            tangent, bent = _mix(ahead, cos, inward, sin), _mix(inward, cos, ahead, -sin)
            side = _mix(bent, aside, axis, -down)
            top = _cross(side, tangent)
            if twist != 0:
                sin, cos = np.sin(f32(twist * t)), np.cos(f32(twist * t))
                side, top = _mix(side, cos, top, sin), _mix(top, cos, side, -sin)
            outline, round_lobe = _outline(blade, t)
            swept_lobe = 0.0
            if blade.round_lobes == 0:
                swept_lobe = length * (blade.notch * t**4 - blade.heart * (1 - t) ** 4)
            row = (i * rows + k) * columns
            for sign in (-1, 1):
                reach, ripple = outline, 0.0
                if ragged != 0:
                    slow, quick = np.sin(f32(5 * t + phase * (2 + sign))), np.sin(f32(13 * t + phase * (5 - sign)))
                    reach *= 1 + ragged * (slow + 0.6 * quick)
                if blade.side_lobes != 0:
                    reach *= 1 - _between_side_lobes(blade, t, sign)
                if wave != 0:
                    ripple = wave * width * outline * np.sin(f32(15 * t + phase * (3 + sign)))
                half = reach * width / 2
                # The cross-section leaves the midrib at `fold` and turns down, a step a column.
                roll = blade.left_roll if sign < 0 else blade.right_roll
                turn = (curl + roll * t) * reach / middle
                turn_sin, turn_cos = np.sin(f32(turn)), np.cos(f32(turn))
                sin, cos = np.sin(f32(fold - turn / 2)), np.cos(f32(fold - turn / 2))
                x = z = 0.0
                for j in range(0 if sign < 0 else 1, middle + 1):
                    s = j / middle
                    if j:
                        x, z = x + cos * half / middle, z + sin * half / middle
                        sin, cos = sin * turn_cos - cos * turn_sin, cos * turn_cos + sin * turn_sin
                    lateral = s * reach
                    forward = round_lobe * s + swept_lobe * lateral * (2 - lateral) * 2
                    lift = z + ripple * s * s
                    v = row + middle + sign * j
                    for c in range(3):
                        out[v, c] = base[c] + centre[c] + sign * x * side[c] + lift * top[c] + forward * tangent[c]
                        out[v, _NORMAL + c] = top[c]
                        out[v, _COLOR + c] = color[c] * (1 - t) + tip_color[c] * t + edge_color[c] * s**3
                    out[v, _UV], out[v, _UV + 1] = 0.5 + 0.45 * sign * lateral, 0.02 + 0.96 * t
        _smooth_normals(out, i * rows * columns, rows, columns)
    return out


@inlined
def _smooth_normals(out: np.ndarray, first: int, rows: int, columns: int) -> None:
    """Normals from each vertex's neighbours. The end rows, which may be points, keep the midrib's."""
    for k in range(1, rows - 1):
        for j in range(columns):
            v = first + k * columns + j
            a, b = v - least(j, 1), v + least(columns - 1 - j, 1)
            c, d = v - columns, v + columns
            across = (out[b, 0] - out[a, 0], out[b, 1] - out[a, 1], out[b, 2] - out[a, 2])
            along = (out[d, 0] - out[c, 0], out[d, 1] - out[c, 1], out[d, 2] - out[c, 2])
            normal = _unit(_cross(across, along))
            if abs(normal[0]) + abs(normal[1]) + abs(normal[2]) > 0.5:
                out[v, _NORMAL], out[v, _NORMAL + 1], out[v, _NORMAL + 2] = normal
