"""Stands copies of a stand's plants in the places that one view can see, each as finely built as its size asks."""

from dataclasses import dataclass

import numpy as np

from synthplants.core.limits import MAX_TRIANGLES
from synthplants.core.mesh import Mesh
from synthplants.core.plant import Plant, Role
from synthplants.errors import SynthplantsError
from synthplants.staging.gathering import KeptRuns, gather
from synthplants.staging.scenes.plot.bearing import Postures
from synthplants.staging.scenes.plot.pool import DETAILS, MEASURING_LEVEL, Stand
from synthplants.staging.scenes.plot.runs import CutPlant
from synthplants.staging.scenes.plot.sight import Sight

SMALLER_PLOT = (
    "Lower scene.weeds_per_m2, raise scene.row_spacing_mm or scene.plant_spacing_mm, "
    "or show less ground with scene.width_mm or camera.mm_per_px."
)
_ROOM_FOR_THE_CAMERA = 0.7  # a weed is pulled if it reaches this share of the camera's height, right under it
_MOST_FRAMES = 4  # a plant that spans more frames than this is built no finer
_LEVEL_BOUNDS = np.sqrt(DETAILS[1:] * DETAILS[:-1])  # pixels
_FEW_FACES = 5000  # copies that have fewer than this in all are quicker to draw than to grow again more coarsely
_COARSER_FROM_FACES = 3_000_000  # a view that has more is built more coarsely throughout
_FEWEST_SHADING_FACES = 12_000  # what is out of view may have this many for its shadows, or this share of those in view
_SHADING_SHARE = 0.4


@dataclass(frozen=True, eq=False)
class Canopy:
    """Where the plants' leaves are. A row for each plant, in mm. feet: (n, 3), the ground under its middle."""

    feet: np.ndarray
    radius: np.ndarray
    height: np.ndarray
    leaf_area: np.ndarray


@dataclass(frozen=True, eq=False)
class Planted:
    """plant: all that are in view, as one. shading: what is out of view, for its shadows."""

    plant: Plant
    shading: list[Mesh]
    canopy: Canopy


@dataclass(frozen=True, eq=False)
class _Batch:
    """The k copies of one plant at one level of detail. rows: (k,), their places among all the plants.

    seen, shading: bool (k, R), from `CutPlant.sorted_by`.
    """

    cut: CutPlant
    rows: np.ndarray
    seen: np.ndarray
    shading: np.ndarray


def plant_out(
    stand: Stand, feet: np.ndarray, roles: np.ndarray, numbers: np.ndarray, postures: Postures, sight: Sight
) -> Planted:
    """feet: (n, 3). roles: (n,) of `Role`. numbers: int (n,), of each one's plant among those of its role."""
    is_weed, camera = roles == Role.WEED, sight.camera
    _, first, kind = np.unique(2 * numbers + is_weed, return_index=True, return_inverse=True)
    originals = list(zip(map(Role, roles[first].tolist()), numbers[first].tolist(), strict=True))
    sizes = [stand.size(*original) for original in originals]
    table = np.reshape([(s.radius_mm, s.height_mm, s.width_mm, s.leaf_area_mm2, s.faces) for s in sizes], (-1, 5))
    radius, height, width = table[kind, :3].T * postures.scales
    tops = feet + postures.turns[:, :, 2] * table[kind, 1:2]
    middles = (feet + tops) / 2

    seen, matters = sight.reaches(feet, tops, radius)
    *camera_place, camera_height = camera.position
    under_camera = np.hypot(*(feet[:, :2] - camera_place).T) < radius
    matters &= ~(is_weed & under_camera & (height > _ROOM_FOR_THE_CAMERA * camera_height))

    pixels = np.maximum(width, height) * sight.pixels_per_mm(middles)
    levels = np.searchsorted(_LEVEL_BOUNDS, np.minimum(pixels, _MOST_FRAMES * max(camera.width, camera.height)))
    are_few = np.bincount(kind[matters], minlength=len(sizes)) * table[:, 4] < _FEW_FACES
    levels = np.where(are_few[kind], np.maximum(levels, MEASURING_LEVEL), levels)
    levels = np.where(seen, levels, np.minimum(levels, MEASURING_LEVEL))  # a shadow is blurred

    def batches_at(levels: np.ndarray) -> list[_Batch]:
        keys, batches = np.where(matters, kind * len(DETAILS) + levels, -1), []
        for key in sorted(set(keys.tolist()) - {-1}):
            original, level = divmod(key, len(DETAILS))
            role, number = originals[original]
            cut, rows = stand.plant(role, number, level), np.flatnonzero(keys == key)
            batches.append(_Batch(cut, rows, *cut.sorted_by(sight, postures.turns[rows], feet[rows])))
        return batches

    batches = batches_at(levels)
    while (triangles := _faces_in_view(batches)) > _COARSER_FROM_FACES and levels.any():
        levels = np.maximum(levels - 1, 0)
        batches = batches_at(levels)
    if triangles > MAX_TRIANGLES:
        raise SynthplantsError(
            f"The {seen.sum():,} plants in view need {triangles:,} triangles, and the limit is {MAX_TRIANGLES:,}. "
            + SMALLER_PLOT
        )

    room = min(max(_FEWEST_SHADING_FACES, _SHADING_SHARE * triangles), (MAX_TRIANGLES - triangles) / 2)
    middles[:, 2] = feet[:, 2]
    return Planted(
        _in_view(stand, batches, feet, roles, postures),
        _shading(batches, feet, postures, room),
        Canopy(middles, radius, tops[:, 2] - feet[:, 2], table[kind, 3] * postures.scales**2),
    )


def _faces_in_view(batches: list[_Batch]) -> int:
    return sum(int(batch.seen.sum(axis=0) @ batch.cut.face_counts) for batch in batches)


def _in_view(stand: Stand, batches: list[_Batch], feet: np.ndarray, roles: np.ndarray, postures: Postures) -> Plant:
    # The crop comes first even if none is in view, so that its kinds of organ are always counted.
    plants, runs, which = [stand.specimen], {}, np.zeros(len(feet), int)
    for batch in batches:
        if (shows := batch.seen.any(axis=1)).any():
            which[batch.rows[shows]] = len(plants)
            runs[len(plants)] = KeptRuns(batch.cut.face_starts, batch.cut.vertex_starts, batch.seen[shows])
            plants.append(batch.cut.plant)
    kept = np.flatnonzero(which)
    turns, tints = postures.turns[kept], postures.tints[kept]
    return gather(plants, which=which[kept], turns=turns, shifts=feet[kept], tints=tints, roles=roles[kept], runs=runs)


def _shading(batches: list[_Batch], feet: np.ndarray, postures: Postures, most_faces: float) -> list[Mesh]:
    """If there is no room for all, those with the smallest faces are left out, since they cast the least shadow."""
    if not batches:
        return []
    counts = np.concatenate([batch.shading.sum(axis=0) * batch.cut.face_counts for batch in batches])
    areas = np.concatenate([batch.cut.face_mm2 for batch in batches])
    order = np.argsort(-areas)
    too_small = areas[order][counts[order].cumsum() > most_faces].max(initial=0)
    return [
        batch.cut.shadow_casters(kept, postures.turns[batch.rows], feet[batch.rows])
        for batch in batches
        if (kept := batch.shading & (batch.cut.face_mm2 > too_small)).any()
    ]
