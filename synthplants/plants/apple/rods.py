"""A tree of rigid links and elastic joints under vertical loads.

Link i turns at its near end, where it meets link parent[i] < i (-1 is the ground). Its frame is a
quaternion (w, x, y, z) whose z axis is its heading. A joint's `bend` is a rotation vector in that
frame, in radians: x and y bend the rod and z twists it.
"""

import numpy as np

from synthplants.runtime.jit import inlined, kernel


@kernel
def carried(parent: np.ndarray, own: np.ndarray) -> np.ndarray:
    """(n,): each link's value plus those of all the links beyond it."""
    total = own.copy()
    for i in range(len(parent) - 1, -1, -1):
        if parent[i] >= 0:
            total[parent[i]] += total[i]
    return total


def rest_turns(pitch: np.ndarray, roll: np.ndarray) -> np.ndarray:
    """Quaternions (n, 4) that tip the heading towards x by `pitch`, then turn about it by `roll`."""
    cp, sp, cr, sr = np.cos(pitch / 2), np.sin(pitch / 2), np.cos(roll / 2), np.sin(roll / 2)
    return np.stack([cp * cr, sp * sr, sp * cr, cp * sr], axis=1)


@inlined
def _times(a: tuple, b: tuple) -> tuple:
    return (
        a[0] * b[0] - a[1] * b[1] - a[2] * b[2] - a[3] * b[3],
        a[0] * b[1] + a[1] * b[0] + a[2] * b[3] - a[3] * b[2],
        a[0] * b[2] - a[1] * b[3] + a[2] * b[0] + a[3] * b[1],
        a[0] * b[3] + a[1] * b[2] - a[2] * b[1] + a[3] * b[0],
    )


@inlined
def _turned(q: tuple, x: float, y: float, z: float) -> tuple:
    a, b, c = 2 * (q[2] * z - q[3] * y), 2 * (q[3] * x - q[1] * z), 2 * (q[1] * y - q[2] * x)
    return x + q[0] * a + q[2] * c - q[3] * b, y + q[0] * b + q[3] * a - q[1] * c, z + q[0] * c + q[1] * b - q[2] * a


@inlined
def _rotation(x: float, y: float, z: float) -> tuple:
    """The quaternion of a rotation vector, by a series that is within 0.2% up to one radian."""
    tangent = 0.5 + (x * x + y * y + z * z) * (1 / 22.5)
    w = 1 / np.sqrt(1 + tangent * tangent * (x * x + y * y + z * z))
    return w, w * tangent * x, w * tangent * y, w * tangent * z


@inlined
def _row(table: np.ndarray, i: int) -> tuple:
    return table[i, 0], table[i, 1], table[i, 2], table[i, 3]


@inlined
def _frame(frames: np.ndarray, p: int, rest: np.ndarray, bend: np.ndarray, i: int) -> tuple:
    before = _row(frames, p) if p >= 0 else (1.0, 0.0, 0.0, 0.0)
    return _times(_times(before, _row(rest, i)), _rotation(bend[i, 0], bend[i, 1], bend[i, 2]))


@kernel
def settle(
    parent: np.ndarray,
    rest: np.ndarray,
    compliance: np.ndarray,
    lever: np.ndarray,
    memory: np.ndarray,
    bend: np.ndarray,
    tolerance: float,
    most_sweeps: int,
) -> int:
    """Move bend (n, 3) to where each joint holds memory + compliance * torque. Gives the sweeps made.

    compliance: length / rigidity; 0 is rigid. lever: length times the downward force at the far end.
    It stops once no link turns by `tolerance` radians in a sweep.

    Setting each joint straight to its torque makes a laden branch swing to and fro for ever. So the
    backward sweep also gathers how much the loads beyond a joint can resist a tilt, and the forward
    sweep takes the step that is best against that bound, which is stable under any load.
    """
    n = len(parent)
    frames = np.empty((n, 4))
    torque, pull = np.empty((n, 2)), np.empty((n, 2))  # vertical loads give no torque about the vertical
    resistance, error, step = np.empty(n), np.empty((n, 3)), np.empty((n, 3))
    for i in range(n):
        frames[i, 0], frames[i, 1], frames[i, 2], frames[i, 3] = _frame(frames, parent[i], rest, bend, i)
    for sweep in range(most_sweeps):
        torque[:], pull[:], resistance[:] = 0, 0, 0
        for i in range(n - 1, -1, -1):
            q, p = _row(frames, i), parent[i]
            hx, hy, _ = _turned(q, 0.0, 0.0, 1.0)
            torque[i, 0] -= lever[i] * hy
            torque[i, 1] += lever[i] * hx
            resistance[i] += abs(lever[i])
            x, y, z = _turned(q, memory[i, 0] - bend[i, 0], memory[i, 1] - bend[i, 1], memory[i, 2] - bend[i, 2])
            error[i, 0], error[i, 1], error[i, 2] = (
                x + compliance[i] * torque[i, 0],
                y + compliance[i] * torque[i, 1],
                z,
            )
            if p >= 0:
                passed = 1 / (1 + compliance[i] * resistance[i])
                resistance[p] += passed * resistance[i]
                for c in range(2):
                    torque[p, c] += torque[i, c]
                    pull[p, c] += passed * (pull[i, c] + resistance[i] * error[i, c])
        largest = 0.0
        for i in range(n):
            q, p = _row(frames, i), parent[i]
            px, py, pz = (step[p, 0], step[p, 1], step[p, 2]) if p >= 0 else (0.0, 0.0, 0.0)
            passed = 1 / (1 + compliance[i] * resistance[i])
            x = passed * (px + error[i, 0] - compliance[i] * pull[i, 0])
            y = passed * (py + error[i, 1] - compliance[i] * pull[i, 1])
            z = pz + error[i, 2]
            step[i, 0], step[i, 1], step[i, 2] = x, y, z
            largest = max(largest, x * x + y * y + z * z)
            x, y, z = _turned((-q[0], q[1], q[2], q[3]), x - px, y - py, z - pz)
            bend[i, 0], bend[i, 1], bend[i, 2] = bend[i, 0] + x, bend[i, 1] + y, bend[i, 2] + z
            frames[i, 0], frames[i, 1], frames[i, 2], frames[i, 3] = _frame(frames, p, rest, bend, i)
        if largest < tolerance * tolerance:
            return sweep + 1
    return most_sweeps


@kernel
def pose(
    parent: np.ndarray, rest: np.ndarray, bend: np.ndarray, length: np.ndarray, floor: float
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each link's far end, heading and x axis, all (n, 3), for a tree that starts at the origin.

    A link that would end below the height `floor` is lifted to lie there, with all beyond it.
    """
    n = len(parent)
    frames, ends, headings, sides = np.empty((n, 4)), np.empty((n, 3)), np.empty((n, 3)), np.empty((n, 3))
    for i in range(n):
        p = parent[i]
        x, y, z = (ends[p, 0], ends[p, 1], ends[p, 2]) if p >= 0 else (0.0, 0.0, 0.0)
        q = _frame(frames, p, rest, bend, i)
        hx, hy, hz = _turned(q, 0.0, 0.0, 1.0)
        if length[i] > 0 and z + length[i] * hz < floor:
            half = (np.arcsin(min((floor - z) / length[i], 1.0)) - np.arcsin(max(hz, -1.0))) / 2
            azimuth = np.arctan2(hy, hx)
            q = _times((np.cos(half), np.sin(half) * np.sin(azimuth), -np.sin(half) * np.cos(azimuth), 0.0), q)
            hx, hy, hz = _turned(q, 0.0, 0.0, 1.0)
        frames[i, 0], frames[i, 1], frames[i, 2], frames[i, 3] = q
        headings[i, 0], headings[i, 1], headings[i, 2] = hx, hy, hz
        sides[i, 0], sides[i, 1], sides[i, 2] = _turned(q, 1.0, 0.0, 0.0)
        ends[i, 0], ends[i, 1], ends[i, 2] = x + length[i] * hx, y + length[i] * hy, z + length[i] * hz
    return ends, headings, sides
