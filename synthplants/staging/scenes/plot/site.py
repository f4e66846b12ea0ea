"""A plot that has been laid out. It builds, for each view, only what that view can see or see the shadow of."""

import math
from dataclasses import dataclass, replace

import numpy as np

from synthplants.core.camera import Camera
from synthplants.core.mesh import POSITION
from synthplants.core.plant import Role
from synthplants.errors import SynthplantsError
from synthplants.staging.scenes.plot.bearing import LARGEST_SCALE, Bearing, postures_of
from synthplants.staging.scenes.plot.litter import litter
from synthplants.staging.scenes.plot.places import Area
from synthplants.staging.scenes.plot.planting import SMALLER_PLOT, plant_out
from synthplants.staging.scenes.plot.pool import FEWEST_WEEDS, Stand
from synthplants.staging.scenes.plot.shade import mirror_the_sky, shade_under_leaves
from synthplants.staging.scenes.plot.sight import Sight
from synthplants.staging.scenes.plot.sowing import Rows, Weeds, sow_crop, sow_weeds
from synthplants.staging.scenes.plot.terrain import Land
from synthplants.staging.stage import Staged

MOST_PLANTS = 100_000  # in and near a view
_EDGE = 4  # the plot ends this many frames from its middle, which shows only if the camera looks towards the horizon
_SPARE_HEIGHT = 1.5  # other plants of a crop may be this many times as tall as its first
# How many different plants there are to copy: the root of the number in view, within these limits.
_DIFFERENT_CROP_PLANTS = (4, 32)
_DIFFERENT_WEEDS = (FEWEST_WEEDS, 64)
_CROP_KEY, _WEED_KEY, _LITTER_KEY = range(3)  # added to a site's key


@dataclass(frozen=True, eq=False)
class Site:
    """first: the camera of the first view. extinction: see `shade_under_leaves`. key: of all the chance of places."""

    stand: Stand
    rows: Rows
    weeds: Weeds
    bearing: Bearing
    land: Land
    first: Camera
    extinction: float
    sky_sheen: float
    key: int

    def seen(self, staged: Staged, camera: Camera) -> Staged:
        """`staged`, with the plants and the ground of this camera's view."""
        crop = self.stand.crop
        edge_mm = _EDGE * max(self.first.frame_mm) + 3 * crop.height_mm
        sight = Sight(camera, np.array(staged.light.direction), edge_mm)
        tallest = _SPARE_HEIGHT * crop.height_mm
        in_view = sight.area(tallest)
        sown = self._sown_area(in_view, sight)
        self._refuse_too_many(sown)

        terrain = self.land.terrain(in_view, camera)
        places, names, roles = self._sow(sown)
        postures = postures_of(places, names, roles == Role.WEED, self.bearing, crop.height_mm)
        feet = terrain.under(places)[:, POSITION]
        planted = plant_out(self.stand, feet, roles, self._numbers(postures.picks, roles), postures, sight)
        strewn = litter(self.land, terrain, in_view, sight, self.first.pixels_per_mm, self.key + _LITTER_KEY)
        scenery = [terrain.mesh(), *strewn]
        mirror_the_sky(planted.plant.mesh, self.sky_sheen)
        shade_under_leaves([planted.plant.mesh, *scenery], in_view, planted.canopy, self.extinction)
        light = replace(staged.light, shadow_span_mm=sight.shadow_span_mm(in_view, crop.height_mm))
        return replace(staged, plant=planted.plant, scenery=(*scenery, *planted.shading), light=light)

    def _sown_area(self, in_view: Area, sight: Sight) -> Area:
        """Where a plant may stand that reaches into the view, or casts a shadow there."""
        crop, bearing = self.stand.crop, self.bearing
        sizes = [crop, *(self.stand.usual_weeds if self.weeds.per_mm2 else ())]
        height = LARGEST_SCALE * crop.height_mm
        spread = LARGEST_SCALE * max(size.radius_mm for size in sizes) + height * math.sin(min(2.5 * bearing.tilt, 1.5))
        upwind = -height * np.minimum(1.5 * np.abs(bearing.lodging), 1) * np.sign(bearing.lodging)
        sunwards = -crop.height_mm * sight.shadow_step[:2]
        return in_view.grown_by(spread).swept(*upwind.tolist()).swept(*sunwards.tolist())

    def _refuse_too_many(self, area: Area) -> None:
        count = area.mm2 * (self.rows.per_mm2 + self.weeds.per_mm2)
        if count > MOST_PLANTS:
            raise SynthplantsError(
                f"The {area.mm2 / 1e6:,.1f} square metres in and near the view hold about {count:,.0f} plants, "
                f"and the limit is {MOST_PLANTS:,}. {SMALLER_PLOT}"
            )

    def _sow(self, area: Area) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """Each plant's place (n, 2), the name of that place, and the plant's `Role`."""
        places, names = sow_crop(self.rows, area, self.key + _CROP_KEY)
        crop_count = len(places)
        if self.weeds.per_mm2:
            weed_places, weed_names = sow_weeds(self.weeds, area, self.key + _WEED_KEY)
            places, names = np.concatenate([places, weed_places]), np.concatenate([names, weed_names])
        return places, names, np.where(np.arange(len(places)) < crop_count, Role.CROP, Role.WEED)

    def _numbers(self, picks: np.ndarray, roles: np.ndarray) -> np.ndarray:
        """The number of the plant that each copies, for picks from 0 to 1."""
        frame_mm2 = math.prod(self.first.frame_mm)
        crop_choice = _how_many_different(frame_mm2 * self.rows.per_mm2, *_DIFFERENT_CROP_PLANTS)
        weed_choice = _how_many_different(frame_mm2 * self.weeds.per_mm2, *_DIFFERENT_WEEDS)
        return (picks * np.where(roles == Role.WEED, weed_choice, crop_choice)).astype(int)


def _how_many_different(in_view: float, fewest: int, most: int) -> int:
    return min(max(round(math.sqrt(in_view)), fewest), most)
