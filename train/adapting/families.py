"""For each kind of plant: the config that fitting starts from, and the settings that it turns."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from synthplants.config.composition import compose, group_options
from synthplants.errors import SynthplantsError
from synthplants.train.adapting.knobs import Knob
from synthplants.train.adapting.measuring import Measures, column

_GREY = 0.012  # a picture with less chroma than this has no colour
# In a grey picture, plants that are this much brighter than the ground, as logarithms, glow or reflect infrared light.
_GLOWING, _REFLECTING = 1.2, 0.25
_GREEN_HUES = (45, 170)

_BLUR = Knob("camera.effects.blur", "edge_softness", 0.15, (0, 2), 1.0, (0.08, 0.3))
_NOISE = Knob("camera.effects.noise", "noise", 0.008, (0, 0.08), 1.0, (0.005, 0.02))
_DIRECT = Knob("scene.light.direct", "shading", 0.3, (0, 0.85), 1.2, (0.25, 0.35))
_FILL = Knob("camera.fill", "log_fill", 0.6, (0.05, 1.1), 1.0, (0.12, 1.2), is_factor=True)
_OFF_CENTRE = Knob("camera.off_centre", "off_centre", 0.4, (0, 1), 1.3, (0.15, 0.3))
_EXPOSURE = Knob("camera.effects.exposure", "log_brightness", 0, (-3, 2.5), 2.6, (0.3, 0.9))
_ON_A_PLATE = (_FILL, _OFF_CENTRE, _DIRECT, _BLUR, _NOISE)
# The photographs' own colours are fitted, so the camera need only vary them a little. Lamps are mostly overhead.
_STEADY_RIG = {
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
    limits. reach: see `write_backgrounds`; None where the plant fills the picture, and so no ground can be had.
    """

    groups: Mapping[str, str]
    fixed: Mapping[str, Any]
    knobs: Sequence[Knob]
    reach: float | None
    species: tuple[str, Sequence[str]] | None = None
    count: tuple[str, int, int] | None = None
    alternatives: Sequence["Family"] = field(default_factory=tuple)


def family_of(plant_class: str | None, in_tiles: bool, photos: Sequence[Measures]) -> Family:
    """plant_class: the `_target_` that the model was trained on. It is only compared with those of our own configs."""
    name = (plant_class or "").removeprefix("synthplants.plants.")
    if in_tiles and name in ("apple.Apple", "soybean.FieldRoots"):
        family = _orchard() if name == "apple.Apple" else _roots()
    elif not in_tiles and name.startswith("rosette."):
        family = _rosettes(photos)
    elif not in_tiles and name == "wheat.Wheat":
        family = _ears(photos)
    else:
        family = _any_plant(plant_class, in_tiles)
    return _without_colour(family, photos) if np.median(column(photos, "chroma")) < _GREY else family


def _rosettes(photos: Sequence[Measures]) -> Family:
    hues = column(photos, "hue")
    purple = float(np.mean((hues < _GREEN_HUES[0]) | (hues > _GREEN_HUES[1])))
    purple *= purple < 0.5  # if most are, it is the light or the crop, and the hue follows it
    fixed = {
        **_STEADY_RIG,
        "camera.elevation": "triangular(75, 90, 90)",
        "camera.effects.exposure": "normal(0, 0.2)",
        "camera.effects.haze": [0, 0.03],
        "plant.anthocyanin": f"weighted(0={1 - purple:.2g}, 1={purple:.2g})" if purple else 0,
    }
    knobs = (
        Knob("plant.hue", "hue", 90, (0, 360), 1.0, (7, 25)),
        Knob("plant.saturation", "saturation", 0.55, (0.02, 1), 1.0, (0.08, 0.25)),
        Knob("plant.brightness", "log_brightness", 0.45, (0.04, 1), 1.0, (0.15, 0.5), is_factor=True),
        Knob("plant.habit", "log_openness", 1.0, (0.25, 1.8), 1.2, (0.3, 0.5)),
        *_ON_A_PLATE,
    )
    species = "plant.preset", ("arabidopsis", "brassica", "tobacco")
    groups = {"plant": "rosette", "scene": "plate", "camera": "top"}
    return Family(groups, fixed, knobs, 0.1, species, ("plant.leaf_count", 2, 45))


def _ears(photos: Sequence[Measures]) -> Family:
    is_green = _GREEN_HUES[0] + 12 < np.median(column(photos, "hue")) < _GREEN_HUES[1]
    mean_direction = np.exp(2j * np.radians(column(photos, "angle"))).mean()  # an axis is the same after half a turn
    lies = round(float(np.degrees(np.angle(mean_direction))) / 2) + 90
    fixed = {
        **_STEADY_RIG,
        "camera.effects.stretch": "triangular(0.75, 1, 1.33)",
        "camera.azimuth": f"normal({lies}, 8)" if abs(mean_direction) > 0.8 else [0, 360],
        "plant.peduncle_mm": [4, 30],
        "scene.turn": "normal(0, 25)",
        "plant.ripeness": [0.15, 0.5] if is_green else [0.85, 1],
        "plant.redness": "weighted(0=8, 0.25=1, 0.55=1)",
        "plant.blackness": "weighted(0=19, 0.5=1)",
    }
    hue = Knob("plant.green_hue", "hue", 76, (40, 160), 1.0, (8, 25))
    knobs = (
        hue if is_green else Knob("plant.ripe_hue", "hue", 38, (15, 70), 1.0, (5, 15)),
        Knob("plant.saturation", "saturation", 0.4, (0.02, 1), 1.0, (0.08, 0.25)),
        _EXPOSURE,
        replace(_FILL, limits=(0.05, 1.4)),  # awns may run out of the frame
        *(knob for knob in _ON_A_PLATE if knob is not _FILL),
    )
    species = "plant.species", ("bread", "durum", "spelt", "emmer", "einkorn")
    groups = {"plant": "wheat", "scene": "plate", "camera": "tabletop"}
    return Family(groups, fixed, knobs, 0.5, species, ("plant.spikelets", 6, 45))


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
        Knob("camera.width_mm", "log_organ_width", 750, (200, 3000), -1.0, (0.3, 0.5), is_factor=True),
        Knob("plant.fruit_set", "log_density", 0.25, (0.2, 0.6), 0.5, (0.4, 0.6), is_factor=True),
        Knob("plant.leaf_hue", "ground_hue", 95, (40, 200), 0.9, (15, 35)),
        Knob("plant.leaf_saturation", "ground_saturation", 0.45, (0.1, 0.9), 1.0, (0.12, 0.25)),
        replace(_EXPOSURE, measure="ground_log_brightness", centre=0.3, gain=2.0, widths=(0.4, 1.2)),
        Knob("camera.effects.gamma", "log_contrast", 1, (0.6, 2), 0.6, (0.2, 0.35), is_factor=True),
        replace(_BLUR, measure="softness", limits=(0, 0.8)),
    )
    from_the_alley = Family({"plant": "apple", "camera": "canopy"}, fixed, knobs, None)
    return replace(from_the_alley, alternatives=[replace(from_the_alley, groups={"plant": "apple", "camera": "drone"})])


def _roots() -> Family:
    knobs = (
        Knob("scene.view_mm", "log_organ_width", 100, (25, 400), -1.0, (0.25, 0.5), is_factor=True),
        Knob("plant.root_hue", "hue", 50, (10, 90), 0.8, (8, 20)),
        Knob("plant.root_saturation", "saturation", 0.42, (0.05, 0.9), 1.0, (0.1, 0.25)),
        Knob("plant.root_brightness", "log_brightness", 0.4, (0.1, 1), 1.0, (0.2, 0.5), is_factor=True),
        _BLUR,
        _NOISE,
    )
    return Family({"plant": "soybean_field"}, {"views": 6}, knobs, None)


def _any_plant(plant_class: str | None, in_tiles: bool) -> Family:
    """For another built-in species: its setting and its camera are fitted, and the plant stays as it is."""
    names = [name for name in group_options()["plant"] if _class_of(name) == plant_class]
    if not names or in_tiles:
        raise SynthplantsError(
            "adapt fits the shipped models, and those that were trained on whole plants of a built-in species. "
            "Fine-tune these weights with `synthplants train init=WEIGHTS real=PHOTOS`."
        )
    knobs = (_EXPOSURE, Knob("camera.effects.saturation", "saturation", 1, (0.2, 2), 1.5, (0.15, 0.4)), *_ON_A_PLATE)
    groups = {"plant": min(names, key=len), "scene": "plate", "camera": "top"}
    return Family(groups, {"camera.effects.padding": 0}, knobs, 0.3)


def _class_of(plant: str) -> str:
    return compose("pipeline", [f"plant={plant}"])["plant"]["_target_"]


def _without_colour(family: Family, photos: Sequence[Measures]) -> Family:
    with_organs = [measures for measures in photos if "log_brightness" in measures]
    brighter = np.median(column(with_organs, "log_brightness") - column(with_organs, "ground_log_brightness"))
    sensor = "fluorescence" if brighter > _GLOWING else "near_infrared" if brighter > _REFLECTING else "grey"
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
