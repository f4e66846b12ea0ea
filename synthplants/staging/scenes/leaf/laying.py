"""Turns a cut leaf to face upwards, and straightens one that is laid down."""

from dataclasses import dataclass, replace

import numpy as np

from synthplants.core.mesh import CORNERS, MATERIAL, NORMAL, PART, PIECE, POSITION, UV, Mesh
from synthplants.core.parts import Part
from synthplants.core.plant import Plant
from synthplants.plants.health import states

_ON_MIDRIB = 1e-3  # how far u may be from 0.5
_LEAST_MIDRIB_POINTS = 4
_SMOOTHED_STRETCH = 0.08  # as a share of the blade's length
_TURNED_OVER = np.diag([-1.0, 1.0, -1.0])


@dataclass(frozen=True, eq=False)
class Midrib:
    """K points from base to tip. v: (K,), their texture coordinate. points: (K, 3). distance: (K,), mm along it.

    axes: (K, 3, 3), whose rows point to the right, ahead and out of the upper side.
    """

    v: np.ndarray
    points: np.ndarray
    distance: np.ndarray
    axes: np.ndarray


@dataclass(frozen=True, eq=False)
class Focus:
    """The part of a leaf that is framed. axes: (3, 3), as in `Midrib`. outline: (n, 3), points that bound it."""

    centre: np.ndarray
    axes: np.ndarray
    outline: np.ndarray


def midrib_of(mesh: Mesh) -> Midrib | None:
    """None for a compound leaf, and for a blade that has no vertices along its middle."""
    pieces = mesh.faces[mesh.faces[:, PART] == Part.BLADE, PIECE]
    if not len(pieces) or pieces.min() != pieces.max():
        return None
    blade = mesh.vertices[_is_of_blade(mesh)]
    middle = blade[np.abs(blade[:, UV.start] - 0.5) < _ON_MIDRIB].astype(np.float64)
    v, first, same = np.unique(middle[:, UV.start + 1], return_index=True, return_inverse=True)
    points = middle[first, POSITION]
    distance = np.concatenate([[0], np.cumsum(np.linalg.norm(np.diff(points, axis=0), axis=1))])
    if len(v) < _LEAST_MIDRIB_POINTS or np.abs(middle[:, POSITION] - points[same]).max() > 0.05 * distance[-1]:
        return None  # in the second case, several blades lie on the same coordinates
    # One vertex's normal may lean with a ripple or a lobe, so the upper side is that of a whole stretch of the blade.
    nearest = np.rint(np.interp(blade[:, UV.start + 1], v, np.arange(len(v)))).astype(int)
    normals = np.stack([np.bincount(nearest, column, len(v)) for column in blade[:, NORMAL].T], axis=1)
    ups = np.exp(-np.square((v[:, None] - v) / _SMOOTHED_STRETCH)) @ normals
    return Midrib(v, points, distance, _axes(np.gradient(points, axis=0), ups))


def laid_down(leaf: Plant, flatness: float, face_down: bool) -> Plant:
    """Along y, with its lowest point at z = 0. flatness: 0 keeps its folds and ripples, and 1 would leave none."""
    if not len(leaf.mesh.faces):
        return replace(leaf, upright=False)
    midrib = midrib_of(leaf.mesh)
    leaf = _straightened(leaf, midrib) if midrib else leaf.moved(_whole_blade(leaf).axes)
    if face_down:
        leaf = leaf.moved(_TURNED_OVER)
    squeeze = np.array([1, 1, max(1 - flatness, 0.02)])
    low, high = leaf.mesh.bounds() * squeeze
    shift = np.array([*(-(low + high)[:2] / 2), -low[2]])
    vertices = leaf.mesh.vertices.copy()
    vertices[:, POSITION] = vertices[:, POSITION] * squeeze + shift
    vertices[:, NORMAL] = _unit(vertices[:, NORMAL] / squeeze)
    organs = tuple(group.with_points(lambda points: points * squeeze + shift) for group in leaf.organs)
    traits = {**leaf.traits, **({"height_mm": round(high[2] - low[2], 4)} if "height_mm" in leaf.traits else {})}
    stem = next(group.base[0] for group in organs if len(group.ids))
    mesh = replace(leaf.mesh, vertices=vertices)
    return replace(leaf, mesh=mesh, organs=organs, traits=traits, stem=stem, upright=False)


def framed_share(leaf: Plant, most_widths: float) -> float:
    """The share of the blade's length that `focus_on` frames."""
    midrib = midrib_of(leaf.mesh)
    return min(most_widths * _width(leaf.mesh, midrib) / midrib.distance[-1], 1.0) if midrib else 1.0


def focus_on(leaf: Plant, share: float, pick: float, seeks_symptoms: bool) -> Focus:
    """The whole blade, or a stretch that is this share of its length. pick: where, from 0 to 1."""
    midrib = midrib_of(leaf.mesh) if share < 1 else None
    if midrib is None:
        return _whole_blade(leaf)
    v = _v_of_a_symptom(leaf.mesh, pick) if seeks_symptoms else None
    length = midrib.distance[-1]
    middle = pick * length if v is None else np.interp(v, midrib.v, midrib.distance)
    middle = min(max(middle, 0.5 * share * length), length - 0.45 * share * length)
    ends = middle + share * length * np.array([-0.5, 0, 0.5])
    first, centre, last = _between(midrib.distance, midrib.points, ends)
    axes = _axes(last - first, _between(midrib.distance, midrib.axes[:, 2], ends).sum(axis=0))
    aside = axes[0] * _width(leaf.mesh, midrib) / 2
    return Focus(centre, axes, np.array([first - aside, first + aside, last - aside, last + aside]))


def _whole_blade(leaf: Plant) -> Focus:
    blade = leaf.mesh.vertices[_is_of_blade(leaf.mesh)].astype(np.float64)
    if not len(blade):  # so far the leaf is only a stalk
        blade = leaf.mesh.vertices.astype(np.float64)
    points, centre = blade[:, POSITION], blade[:, POSITION].mean(axis=0)
    thinnest = np.linalg.eigh((points - centre).T @ (points - centre))[1][:, 0]
    normal = blade[:, NORMAL].mean(axis=0)
    # A closed or folded blade has no mean normal to speak of.
    up = normal if np.linalg.norm(normal) > 0.5 else thinnest * (1 if thinnest @ normal >= 0 else -1)
    ahead = next(group.tip[0] - group.base[0] for group in leaf.organs if len(group.ids))
    return Focus(centre, _axes(ahead - up * (ahead @ up) / (up @ up), up), points)


def _v_of_a_symptom(mesh: Mesh, pick: float) -> float | None:
    health = mesh.materials[mesh.faces[mesh.faces[:, PART] == Part.BLADE, MATERIAL][0]].health
    if health is None:
        return None
    running = np.cumsum(np.count_nonzero(health.states == states.LESION, axis=1))
    return (np.searchsorted(running, pick * running[-1]) + 0.5) / len(running) if running[-1] else None


def _straightened(leaf: Plant, midrib: Midrib) -> Plant:
    """Each point keeps its place beside the midrib, which becomes the y axis. The petiole goes with its base."""
    mesh = leaf.mesh
    v = np.where(_is_of_blade(mesh), mesh.vertices[:, UV.start + 1], 0)
    axes = _between(midrib.v, midrib.axes.reshape(-1, 9), v).reshape(-1, 3, 3)
    vertices = mesh.vertices.copy()
    vertices[:, POSITION] = np.einsum("vij,vj->vi", axes, mesh.positions - _between(midrib.v, midrib.points, v))
    vertices[:, 1] += np.interp(v, midrib.v, midrib.distance)
    vertices[:, NORMAL] = np.einsum("vij,vj->vi", axes, mesh.vertices[:, NORMAL])
    organs = []
    for group in leaf.organs:
        tip = (group.tip - midrib.points[-1]) @ midrib.axes[-1].T + (0, midrib.distance[-1], 0)
        organs.append(
            replace(group.with_points(lambda points: (points - midrib.points[0]) @ midrib.axes[0].T), tip=tip)
        )
    return replace(leaf, mesh=replace(mesh, vertices=vertices), organs=tuple(organs))


def _width(mesh: Mesh, midrib: Midrib) -> float:
    blade = mesh.vertices[_is_of_blade(mesh)]
    beside = blade[:, POSITION] - _between(midrib.v, midrib.points, blade[:, UV.start + 1])
    return 2 * float(np.sqrt(np.square(beside).sum(axis=1).max()))


def _is_of_blade(mesh: Mesh) -> np.ndarray:
    """bool (V,)."""
    used = np.zeros(len(mesh.vertices), bool)
    used[mesh.faces[mesh.faces[:, PART] == Part.BLADE, CORNERS]] = True
    return used


def _between(stations: np.ndarray, values: np.ndarray, at: np.ndarray) -> np.ndarray:
    """(n, C): values (K, C) at rising stations (K,), interpolated at (n,)."""
    place = np.interp(at, stations, np.arange(len(stations)))
    before = np.minimum(place.astype(int), len(stations) - 2)
    return values[before] + (place - before)[:, None] * (values[before + 1] - values[before])


def _axes(ahead: np.ndarray, up: np.ndarray) -> np.ndarray:
    """(..., 3, 3), as in `Midrib`."""
    ahead = _unit(ahead)
    right = _unit(np.cross(ahead, up))
    return np.stack([right, ahead, np.cross(right, ahead)], axis=-2)


def _unit(vectors: np.ndarray) -> np.ndarray:
    return vectors / (np.sqrt(np.square(vectors).sum(axis=-1, keepdims=True)) + 1e-12)
