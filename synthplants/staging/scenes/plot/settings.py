"""The sections of `scene=plot`. A plant's width is the unit of many settings, so that they suit any crop at any age."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.settings import choice, number, preset
from synthplants.staging.lighting import Lighting
from synthplants.textures.field_soil import SURFACES

# The hue in degrees, saturation and value of dry soil.
SOIL_COLORS = {
    "black": (25, 0.14, 0.26),
    "brown": (26, 0.34, 0.46),
    "red": (15, 0.48, 0.52),
    "grey": (22, 0.13, 0.53),
    "pale": (34, 0.27, 0.72),
}


@dataclass(frozen=True)
class Ground:
    color: str = choice(tuple(SOIL_COLORS), "The soil's colour, which varies a little about each of these")
    surface: str = choice(SURFACES, "Its fine relief, and what lies in it")
    grain_mm: float = number(0.05, 50, "The size of its finest crumbs; it is kept near the size of a pixel")
    wetness: float = number(0, 1, "The share that is wet, and so darker and shinier")
    algae: float = number(0, 1, "How green the patches are where algae grow")
    unevenness: float = number(0, 0.3, "The usual slope of its humps and hollows")
    ridges: float = number(0, 0.4, "The height of the ridges that the rows stand on, over the distance between them")
    wheel_track: float = number(0, 1, "Chance of a tyre's track between two rows")
    clods: float = number(0, 0.6, "The share of it that loose clods cover")
    stones: float = number(0, 0.6, "The same for stones")
    straw: float = number(0, 0.6, "The same for straw")
    dead_leaves: float = number(0, 0.6, "The same for fallen leaves")


@dataclass(frozen=True)
class FieldLighting(Lighting):
    preset: str = preset("The weather, or lamps under a shade")
    rig_shadow: float = number(0, 1, "Chance that a rig or a person, out of view, casts a shadow into the picture")
    canopy_shade: float = number(0, 2, "How quickly the sky's light fades under leaves, for each layer of them")
    sky_sheen: float = number(0, 1, "How far a level blade takes the colour of the sky, which its wax or wet mirrors")


@dataclass(frozen=True)
class StandSettings:
    """Drawn for each stand, which several samples may show: see `pool`."""

    age: np.ndarray = number(0.02, 1, "The share of the age in `plant` that the oldest of the crop have reached")
    age_spread: np.ndarray = number(0, 0.9, "How much younger than the oldest a crop plant may be, as a share")
    variety: np.ndarray = number(0, 1, "0 gives all the crop the same settings; 1 draws each plant's afresh")
    weed_size: np.ndarray = number(0.05, 100, "Weeds wider than about this many crop plants are grown younger")
