"""Stands copies of a stand's plants in the places that one view can see, each as finely built as its size asks."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.core.limits import MAX_TRIANGLES
from synthplants.core.mesh import POSITION
from synthplants.core.plant import Plant, Role
from synthplants.errors import SynthplantsError
from synthplants.staging.gathering import gather
from synthplants.staging.scenes.plot.places import patches
from synthplants.staging.scenes.plot.pool import DETAILS, Stand
from synthplants.staging.scenes.plot.sight import Sight
from synthplants.staging.scenes.plot.sowing import Seeds
from synthplants.staging.scenes.plot.terrain import Terrain

SMALLER_PLOT = (
    "Lower scene.weeds_per_m2, raise scene.row_spacing_mm or scene.plant_spacing_mm, "
    "or show less ground with scene.width_mm or camera.mm_per_px."
)
_STEEPEST_TILT = math.radians(80)
_WEED_TILT = math.radians(7)  # its standard deviation
_GUSTINESS = 0.3  # how much the lodging differs from patch to patch, as a share of it
_ROOM_FOR_THE_CAMERA = 0.7  # a weed is pulled if it reaches this share of the camera's height, right under it
_YELLOWER = np.array([1.0, 0.2, -0.8])


@dataclass(frozen=True)
class Bearing:
    """How a plot's plants stand and look. Angles are in radians.

    tilt: its sd. lodging: how far the wind has laid the crop over, along x and y. color_spread: the sd of the logarithm
    of a plant's brightness. tints: (2, 3), factors on the colours of the crop and of the weeds.
    """

    tilt: float
    lodging: tuple[float, float]
    color_spread: float
    tints: np.ndarray


@dataclass(frozen=True, eq=False)
class Planted:
    """plant: all of them as one. The others have a row for each, in mm."""

    plant: Plant
    feet: np.ndarray
    radius: np.ndarray
    height: np.ndarray
    leaf_area: np.ndarray


def plant_out(
    stand: Stand,
    places: np.ndarray,
    seeds: Seeds,
    is_weed: np.ndarray,
    numbers: np.ndarray,
    bearing: Bearing,
    terrain: Terrain,
    sight: Sight,
) -> Planted:
    """places: (n, 2). is_weed: bool (n,). numbers: int (n,), of each one's plant among those of its role."""
    _, first, kind = np.unique(2 * numbers + is_weed, return_index=True, return_inverse=True)
    roles = np.where(is_weed, Role.WEED, Role.CROP)
    sizes = [stand.size(Role(roles[k]), int(numbers[k])) for k in first]
    table = [(size.radius_mm, size.height_mm, size.width_mm, size.leaf_area_mm2) for size in sizes]
    radius, height, width, leaf_area = np.reshape(table, (-1, 4))[kind].T

    feet = terrain.under(places)[:, POSITION]
    turns = _turns(seeds.turn, _tilts(places, seeds, is_weed, bearing, stand.crop.height_mm))
    tops = feet + turns[:, :, 2] * height[:, None]
    seen, matters = sight.reaches(feet, tops, radius)
    *camera_place, camera_height = sight.camera.position
    in_the_way = (np.hypot(*(places - camera_place).T) < radius) & (height > _ROOM_FOR_THE_CAMERA * camera_height)
    kept = np.flatnonzero(matters & ~(is_weed & in_the_way))

    # What is out of view is there for its shadow, which is blurred.
    pixels = np.maximum(width, height) * sight.pixels_per_mm((feet + tops) / 2) * np.where(seen, 1, 0.3)
    levels = np.abs(np.log(pixels[kept, None] / DETAILS)).argmin(axis=1)
    _, first, which = np.unique(kind[kept] * len(DETAILS) + levels, return_index=True, return_inverse=True)
    plants = [stand.plant(Role(roles[kept[k]]), int(numbers[kept[k]]), int(levels[k])) for k in first]
    triangles = int(np.array([len(plant.mesh.faces) for plant in plants], int)[which].sum())
    if triangles > MAX_TRIANGLES:
        raise SynthplantsError(
            f"The {len(kept):,} plants in view need {triangles:,} triangles, and the limit is {MAX_TRIANGLES:,}. "
            + SMALLER_PLOT
        )

    own_tint = np.exp(bearing.color_spread * (seeds.brightness[:, None] + seeds.yellowness[:, None] * _YELLOWER))
    tints = own_tint * bearing.tints[is_weed.astype(int)]
    # The crop comes first even if none is in view, so that its kinds of organ are always counted.
    gathered = gather(
        [stand.specimen, *plants],
        which=which + 1,
        turns=turns[kept],
        shifts=feet[kept],
        tints=tints[kept],
        roles=roles[kept],
    )
    middles = (feet + tops) / 2
    middles[:, 2] = feet[:, 2]
    return Planted(gathered, middles[kept], radius[kept], (tops - feet)[kept, 2], leaf_area[kept])


def _tilts(places: np.ndarray, seeds: Seeds, is_weed: np.ndarray, bearing: Bearing, crop_mm: float) -> np.ndarray:
    """(n, 2): the radians by which each plant leans towards x and towards y."""
    tilts = np.column_stack([seeds.tilt_x, seeds.tilt_y]) * np.where(is_weed, _WEED_TILT, bearing.tilt)[:, None]
    if any(bearing.lodging):
        gusts = 1 + _GUSTINESS * patches(places[:, 0], places[:, 1], crop_mm, abs(bearing.lodging[0]) % 1)[:, :2]
        tilts += gusts * bearing.lodging * ~is_weed[:, None]
    return tilts


def _turns(angles: np.ndarray, tilts: np.ndarray) -> np.ndarray:
    """(n, 3, 3): a turn about the vertical by angles (n,), and then a tilt."""
    lean, towards = np.minimum(np.hypot(*tilts.T), _STEEPEST_TILT), np.arctan2(tilts[:, 1], tilts[:, 0])
    return _about(2, towards) @ _about(1, lean) @ _about(2, angles - towards)


def _about(axis: int, angles: np.ndarray) -> np.ndarray:
    """(n, 3, 3): turns about x, y or z."""
    turns, first, second = np.zeros((len(angles), 3, 3)), (axis + 1) % 3, (axis + 2) % 3
    turns[:, axis, axis] = 1
    turns[:, first, first] = turns[:, second, second] = np.cos(angles)
    turns[:, second, first] = np.sin(angles)
    turns[:, first, second] = -turns[:, second, first]
    return turns
