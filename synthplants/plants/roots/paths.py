"""Polylines of equal steps, and the ways in which roots bend along them."""

from dataclasses import dataclass

import numpy as np

from synthplants.runtime.jit import kernel, least, most

TOWARDS_VIEWER = np.array([0.0, -1.0, 0.0])  # a laid plant lies in the plane y = 0
ONTO_ITS_BACK = np.array([[1.0, 0, 0], [0, 0, 1], [0, -1, 0]])  # the turn that lays that plane level
Waves = tuple[tuple[float, float], ...]  # each wave's length in mm and height in radians

_LOCK_MM = 25.0  # laterals that arise within this length of the primary root may stick together
_LOCKS_A_SIDE = 2
_TIGHTEST_LOCK = 0.94  # share of its distance from the lock's leader that a root gives up


@dataclass(frozen=True, eq=False)
class Paths:
    """n polylines, points (n, K + 1, 3), each of K steps that are step_mm (n,) long."""

    points: np.ndarray
    step_mm: np.ndarray

    @property
    def length_mm(self) -> np.ndarray:
        return self.step_mm * (self.points.shape[1] - 1)

    def at(self, rows: np.ndarray, distance_mm: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Points and unit tangents (..., 3) that far along those paths; the arguments broadcast."""
        points, strides = self._along(rows, distance_mm)
        return points, strides / self.step_mm[rows][..., None]

    def points_at(self, rows: np.ndarray, distance_mm: np.ndarray) -> np.ndarray:
        """The points alone."""
        return self._along(rows, distance_mm)[0]

    def grown(self, row: int, length_mm: float) -> tuple[np.ndarray, np.ndarray]:
        """One path's corners (k, 3) up to that length, and how far along they are (k,)."""
        step = self.step_mm[row]
        distance = np.append(np.arange(max(np.ceil(length_mm / step - 1e-6), 1)) * step, length_mm)
        return self.points_at(np.array(row), distance), distance

    def _along(self, rows: np.ndarray, distance_mm: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Points (..., 3), and the steps that they lie on."""
        steps = distance_mm / self.step_mm[rows]  # this also refuses a row that there is not
        paths = np.empty(steps.shape, np.intp)
        paths[...] = rows
        points, strides = _interpolate(self.points, paths.reshape(-1), steps.reshape(-1))
        return points.reshape(*steps.shape, 3), strides.reshape(*steps.shape, 3)


def follow(start: np.ndarray, heading: np.ndarray, length_mm: np.ndarray) -> Paths:
    """Equal steps from start (n, 3) along headings (n, K, 3) of any size, so lengths are exact."""
    step = length_mm / heading.shape[1]
    points = np.empty((len(heading), heading.shape[1] + 1, 3))
    points[:, 0] = start
    _walk(points, np.ascontiguousarray(heading, np.float64), np.ascontiguousarray(step, np.float64))
    return Paths(points, step)


@kernel
def _interpolate(corners: np.ndarray, rows: np.ndarray, steps: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The first and the last step of a path carry on beyond its ends."""
    points, strides = np.empty((len(rows), 3)), np.empty((len(rows), 3))
    for n in range(len(rows)):
        path, step = corners[rows[n]], np.uint64(least(most(steps[n], 0), corners.shape[1] - 2))
        for c in range(3):
            strides[n, c] = path[step + np.uint64(1), c] - path[step, c]
            points[n, c] = path[step, c] + strides[n, c] * (steps[n] - step)
    return points, strides


@kernel
def _walk(points: np.ndarray, heading: np.ndarray, step_mm: np.ndarray) -> None:
    """Fills each path of points (n, K + 1, 3) from its first."""
    for i in range(len(heading)):
        x, y, z = points[i, 0, 0], points[i, 0, 1], points[i, 0, 2]
        for k in range(heading.shape[1]):
            dx, dy, dz = heading[i, k, 0], heading[i, k, 1], heading[i, k, 2]
            scale = step_mm[i] / np.sqrt(dx * dx + dy * dy + dz * dz)
            x, y, z = x + dx * scale, y + dy * scale, z + dz * scale
            points[i, k + 1, 0], points[i, k + 1, 1], points[i, k + 1, 2] = x, y, z


def midpoints(length_mm: np.ndarray, steps: int) -> np.ndarray:
    """(n, steps): how far along each root the middles of its steps are."""
    return length_mm[:, None] * ((np.arange(steps) + 0.5) / steps)


def in_plane(angle: np.ndarray) -> np.ndarray:
    """(..., 3): unit headings in a laid plant's plane, at radians from straight down towards x."""
    heading, angle = np.zeros((*angle.shape, 3)), angle.astype(np.float32)  # single precision is far quicker
    heading[..., 0], heading[..., 2] = np.sin(angle), -np.cos(angle)
    return heading


def angle_in_plane(heading: np.ndarray) -> np.ndarray:
    """The inverse of `in_plane`."""
    return np.arctan2(heading[..., 0], -heading[..., 2])


def across(tangent: np.ndarray, angle: np.ndarray) -> np.ndarray:
    """(n, 3): unit normals of tangents (n, 3). At angles 0 and pi they lie level in a laid plant; at pi / 2, on top."""
    x, y, z = tangent.T
    flat = np.hypot(x, z) + 1e-12
    level, top = np.cos(angle) / flat, np.sin(angle) / flat
    return np.stack([x * y * top - z * level, -flat * flat * top, x * level + z * y * top], axis=1)


def wander(along: np.ndarray, waves: Waves, rng: np.random.Generator) -> np.ndarray:
    """Smooth random angles at distances along (n, K). Each root has its own wave of about each length and height."""
    wavelength, radians = np.array(waves, np.float32).T[..., None, None]
    pitch, height, phase = rng.random((3, len(waves), len(along), 1), np.float32)
    frequency = (0.6 + 0.8 * pitch) * 2 * np.pi / wavelength
    return ((0.3 + 1.2 * height) * radians * np.sin(frequency * along.astype(np.float32) + 2 * np.pi * phase)).sum(0)


def drawn_into_locks(
    paths: Paths, position_mm: np.ndarray, right: np.ndarray, sticks: np.ndarray, rng: np.random.Generator
) -> np.ndarray:
    """Headings (n, K, 3) after wet neighbours have been drawn into locks, each along its longest root.

    position_mm: (n,), along the primary root. right, sticks: bool (n,), each lateral's side and whether it joins.
    """
    length = paths.length_mm
    lock = (position_mm // _LOCK_MM).astype(np.intp) * 2 + right
    lock = lock * _LOCKS_A_SIDE + rng.integers(0, _LOCKS_A_SIDE, len(length))
    leader = np.where(lock[:, None] == lock, length, 0).argmax(axis=1)
    along = paths.step_mm[:, None] * np.arange(paths.points.shape[1])
    ahead = 0.6 * (position_mm - position_mm[leader])
    target = paths.points_at(leader[:, None], np.maximum(along + ahead[:, None], 0))
    joined_at_mm = rng.uniform(0.3, 0.9, len(length)) * length + 10
    share = np.minimum(along / joined_at_mm[:, None], 1)
    pull = _TIGHTEST_LOCK * sticks[:, None] * share * share * (3 - 2 * share)
    return np.diff(paths.points + (target - paths.points) * pull[..., None], axis=1) / paths.step_mm[:, None, None]
