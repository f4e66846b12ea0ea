"""For each kind of plant: the config that fitting starts from, and the settings that it turns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from synthplants.config.composition import compose, group_options
from synthplants.errors import SynthplantsError
from synthplants.train.adapting.knobs import Factor, Knob
from synthplants.train.adapting.measuring import Measures, column

_LEAST_CHROMA = 0.012  # a picture with less has no colour
# In a grey picture, the logarithm of how much brighter than the ground plants are if they glow, or reflect infrared.
_GLOWING_BRIGHTNESS = 1.2
_REFLECTING_BRIGHTNESS = 0.25
_YELLOWEST_LEAF_HUE = 45
_YELLOWEST_GREEN_EAR_HUE = 57
_BLUEST_GREEN_HUE = 170
_LEAST_AGREEMENT_OF_EARS = 0.8  # ears lie in one direction if the mean of their unit vectors is this long

_BLUR = Knob("camera.effects.blur", "edge_softness", centre=0.15, limits=(0, 2), widths=(0.08, 0.3))
_NOISE = Knob("camera.effects.noise", "noise", centre=0.008, limits=(0, 0.08), widths=(0.005, 0.02))
_DIRECT = Knob("scene.light.direct", "shading", centre=0.3, limits=(0, 0.85), widths=(0.25, 0.35), gain=1.2)
_FILL = Factor("camera.fill", "log_fill", centre=0.6, limits=(0.05, 1.1), widths=(0.12, 1.2))
_OFF_CENTRE = Knob("camera.off_centre", "off_centre", centre=0.4, limits=(0, 1), widths=(0.15, 0.3), gain=1.3)
_EXPOSURE = Knob("camera.effects.exposure", "log_brightness", centre=0, limits=(-3, 2.5), widths=(0.3, 0.9), gain=2.6)
_ON_A_PLATE = (_FILL, _OFF_CENTRE, _DIRECT, _BLUR, _NOISE)
# The photographs' own colours are fitted, so the camera need only vary them a little. Lamps are mostly overhead.
_FIXED_RIG = {
    "scene.light.elevation": "triangular(55, 85, 90)",
    "scene.light.softness": "loguniform(0.01, 0.08)",
    "camera.effects.warmth": "normal(0, 0.02)",
    "camera.effects.tint": "normal(0, 0.01)",
    "camera.effects.saturation": [0.9, 1.1],
    "camera.effects.low_resolution": 0,
    "camera.effects.padding": 0,
}


@dataclass(frozen=True)
class Family:
    """groups: the config groups' choices. fixed: settings by their dotted keys. knobs: those that are fitted.

    species: the setting that names it, and its options. count: the setting that gives the number of organs, and its
    values. reach: see `write_backgrounds`; None where the plant fills the picture, and so no ground can be had.
    """

    groups: Mapping[str, str]
    fixed: Mapping[str, Any]
    knobs: Sequence[Knob]
    reach: float | None = None
    species: tuple[str, Sequence[str]] | None = None
    count: tuple[str, range] | None = None
    alternatives: Sequence["Family"] = field(default_factory=tuple)


def family_of(plant: Mapping[str, Any], in_tiles: bool, photos: Sequence[Measures]) -> Family:
    """plant: the config that the model was trained on. It is only compared with our own configs."""
    name = str(plant.get("_target_")).removeprefix("synthplants.plants.")
    if in_tiles and name in ("apple.Apple", "soybean.FieldRoots"):
        family = _orchard() if name == "apple.Apple" else _roots()
    elif not in_tiles and name.startswith("rosette."):
        family = _rosettes(photos)
    elif not in_tiles and name == "wheat.Wheat":
        family = _ears(photos)
    else:
        family = _any_plant(plant, in_tiles)
    return _without_colour(family, photos) if np.median(column(photos, "chroma")) < _LEAST_CHROMA else family


def _rosettes(photos: Sequence[Measures]) -> Family:
    hues = column(photos, "hue")
    purple = float(np.mean((hues < _YELLOWEST_LEAF_HUE) | (hues > _BLUEST_GREEN_HUE)))
    purple *= purple < 0.5  # if most are, it is the light or the crop, and the hue follows it
    fixed = {
        **_FIXED_RIG,
        "camera.elevation": "triangular(75, 90, 90)",
        "camera.effects.exposure": "normal(0, 0.2)",
        "camera.effects.haze": [0, 0.03],
        "plant.anthocyanin": f"weighted(0={1 - purple:.2g}, 1={purple:.2g})" if purple else 0,
    }
    knobs = (
        Knob("plant.hue", "hue", centre=90, limits=(0, 360), widths=(7, 25)),
        Knob("plant.saturation", "saturation", centre=0.55, limits=(0.02, 1), widths=(0.08, 0.25)),
        Factor("plant.brightness", "log_brightness", centre=0.45, limits=(0.04, 1), widths=(0.15, 0.5)),
        Knob("plant.habit", "log_openness", centre=1.0, limits=(0.25, 1.8), widths=(0.3, 0.5), gain=1.2),
        *_ON_A_PLATE,
    )
    species = "plant.preset", ("arabidopsis", "brassica", "tobacco")
    groups = {"plant": "rosette", "scene": "plate", "camera": "top"}
    return Family(groups, fixed, knobs, reach=0.1, species=species, count=("plant.leaf_count", range(2, 46)))


def _ears(photos: Sequence[Measures]) -> Family:
    is_green = _YELLOWEST_GREEN_EAR_HUE < np.median(column(photos, "hue")) < _BLUEST_GREEN_HUE
    mean_direction = np.exp(2j * np.radians(column(photos, "angle"))).mean()  # an axis is the same after half a turn
    lies = round(float(np.degrees(np.angle(mean_direction))) / 2) + 90
    fixed = {
        **_FIXED_RIG,
        "camera.effects.stretch": "triangular(0.75, 1, 1.33)",
        "camera.azimuth": f"normal({lies}, 8)" if abs(mean_direction) > _LEAST_AGREEMENT_OF_EARS else [0, 360],
        "plant.peduncle_mm": [4, 30],
        "scene.turn": "normal(0, 25)",
        "plant.ripeness": [0.15, 0.5] if is_green else [0.85, 1],
        "plant.redness": "weighted(0=8, 0.25=1, 0.55=1)",
        "plant.blackness": "weighted(0=19, 0.5=1)",
    }
    hue = Knob("plant.green_hue", "hue", centre=76, limits=(40, 160), widths=(8, 25))
    knobs = (
        hue if is_green else Knob("plant.ripe_hue", "hue", centre=38, limits=(15, 70), widths=(5, 15)),
        Knob("plant.saturation", "saturation", centre=0.4, limits=(0.02, 1), widths=(0.08, 0.25)),
        _EXPOSURE,
        replace(_FILL, limits=(0.05, 1.4)),  # awns may run out of the frame
        *(knob for knob in _ON_A_PLATE if knob is not _FILL),
    )
    species = "plant.species", ("bread", "durum", "spelt", "emmer", "einkorn")
    groups = {"plant": "wheat", "scene": "plate", "camera": "tabletop"}
    return Family(groups, fixed, knobs, reach=0.5, species=species, count=("plant.spikelets", range(6, 46)))


def _orchard() -> Family:
    fixed = {
        "views": 24,
        "plant.day": [200, 302],
        "plant.ripening_day": [130, 185],
        "plant.side_fruit": [0.1, 0.6],
        "plant.fruit_growth": [0.8, 2],
        # Many coloured leaves would teach a model to pass over small fruit.
        "plant.red_leaves": "loguniform(0.0001, 0.005)",
        "plant.yellow_leaves": "loguniform(0.001, 0.03)",
        "scene.rows": 0,
        # The exposure is fitted to the photographs' whole spread of brightness, so the light must not add to that.
        "scene.light.intensity": [1.7, 2.3],
        "camera.effects.saturation": [0.8, 1.15],
    }
    knobs = (
        Factor("camera.width_mm", "log_organ_width", centre=750, limits=(200, 3000), widths=(0.3, 0.5), gain=-1.0),
        Factor("plant.fruit_set", "log_density", centre=0.25, limits=(0.2, 0.6), widths=(0.4, 0.6), gain=0.5),
        Knob("plant.leaf_hue", "ground_hue", centre=95, limits=(40, 200), widths=(15, 35), gain=0.9),
        Knob("plant.leaf_saturation", "ground_saturation", centre=0.45, limits=(0.1, 0.9), widths=(0.12, 0.25)),
        replace(_EXPOSURE, measure="ground_log_brightness", centre=0.3, gain=2.0, widths=(0.4, 1.2)),
        Factor("camera.effects.gamma", "log_contrast", centre=1, limits=(0.6, 2), widths=(0.2, 0.35), gain=0.6),
        replace(_BLUR, measure="softness", limits=(0, 0.8)),
    )
    from_the_alley = Family({"plant": "apple", "camera": "canopy"}, fixed, knobs)
    return replace(from_the_alley, alternatives=[replace(from_the_alley, groups={"plant": "apple", "camera": "drone"})])


def _roots() -> Family:
    knobs = (
        Factor("scene.view_mm", "log_organ_width", centre=100, limits=(25, 400), widths=(0.25, 0.5), gain=-1.0),
        Knob("plant.root_hue", "hue", centre=50, limits=(10, 90), widths=(8, 20), gain=0.8),
        Knob("plant.root_saturation", "saturation", centre=0.42, limits=(0.05, 0.9), widths=(0.1, 0.25)),
        Factor("plant.root_brightness", "log_brightness", centre=0.4, limits=(0.1, 1), widths=(0.2, 0.5)),
        _BLUR,
        _NOISE,
    )
    return Family({"plant": "soybean_field"}, {"views": 6}, knobs)


def _any_plant(plant: Mapping[str, Any], in_tiles: bool) -> Family:
    """For another built-in species: its scene and camera are fitted. Shoots share a class, so their file decides."""
    names = [name for name in group_options()["plant"] if plant.get("file_name") in (None, name)]
    names = [name for name in names if _class_of(name) == plant.get("_target_")]
    if not names or in_tiles:
        raise SynthplantsError(
            "adapt fits the shipped models, and those that were trained on whole plants of a built-in species. "
            "Fine-tune these weights with `synthplants train init=WEIGHTS real=PHOTOS`."
        )
    knobs = (
        _EXPOSURE,
        Knob("camera.effects.saturation", "saturation", centre=1, limits=(0.2, 2), widths=(0.15, 0.4), gain=1.5),
        *_ON_A_PLATE,
    )
    groups = {"plant": min(names, key=len), "scene": "plate", "camera": "top"}
    return Family(groups, {"camera.effects.padding": 0}, knobs, reach=0.3)


def _class_of(plant: str) -> str:
    return compose("pipeline", [f"plant={plant}"])["plant"]["_target_"]


def _without_colour(family: Family, photos: Sequence[Measures]) -> Family:
    with_organs = [measures for measures in photos if "log_brightness" in measures]
    brighter = np.median(column(with_organs, "log_brightness") - column(with_organs, "ground_log_brightness"))
    sensor = "near_infrared" if brighter > _REFLECTING_BRIGHTNESS else "grey"
    sensor = "fluorescence" if brighter > _GLOWING_BRIGHTNESS else sensor
    knobs = [knob for knob in family.knobs if not knob.key.endswith(("hue", "saturation", "brightness"))]
    if not any(knob.key == _EXPOSURE.key for knob in knobs):
        knobs.append(_EXPOSURE)
    of_colour = (
        _EXPOSURE.key,
        "plant.anthocyanin",
        *(f"camera.effects.{name}" for name in ("warmth", "tint", "saturation")),
    )
    fixed = {key: value for key, value in family.fixed.items() if key not in of_colour}
    others = [_without_colour(other, photos) for other in family.alternatives]
    return replace(family, fixed={**fixed, "camera.effects.sensor": sensor}, knobs=knobs, alternatives=others)
