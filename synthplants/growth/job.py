"""The settings of `synthplants grow`, and the pipeline that they describe."""

import copy
from dataclasses import dataclass
from typing import Any

from synthplants.config.building import build
from synthplants.config.composition import Config, Folder, compose
from synthplants.config.distributions import Value, Weighted
from synthplants.config.settings import constant, flag, setting, text
from synthplants.core.plant import Species, facts_of
from synthplants.errors import ConfigError
from synthplants.pipeline import KEYS, Pipeline, PipelineSettings

_USUAL_AGE_SETTINGS = ("year", "day", "leaf_count")  # for a species without FACTS: the first that it has


def _parse_codes(raw: Any) -> bool | tuple[str, ...]:
    if isinstance(raw, bool):
        return raw
    kinds = raw if isinstance(raw, list) else [raw]
    if not all(isinstance(kind, str) for kind in kinds):
        raise ValueError("it names no kind of organ")
    return tuple(kinds)


@dataclass(frozen=True)
class GrowSettings(PipelineSettings):
    out: str | None = text("A .gif, .png, .glb or .ply file, a species' own format, or a folder", optional=True)
    index: int = constant(0, 2**63 - 1, "Which sample's plant to follow", integer=True)
    frames: int = constant(1, 1000, "Evenly spaced ages in a GIF or a series", integer=True)
    fps: float = constant(0.1, 50, "Frames a second in a GIF")
    codes: bool | tuple[str, ...] = setting(
        _parse_codes, "true, false or a list of kinds", "Write organs' codes on a GIF or PNG"
    )
    caption: bool = flag("Write the plant's name and age on a GIF or PNG")
    beside: str | None = text("A second plant config, to stand on the right at the same age and scale", optional=True)
    compare: str | None = text(
        "A plant setting that lists values: one plant for each stands in a row", optional=True, default=None
    )
    config_dir: str | None = text("Your own config folder, for `beside`; --config-dir sets it", optional=True)

    @property
    def shows_several(self) -> bool:
        return self.beside is not None or self.compare is not None


def prepare(config: Config) -> tuple[GrowSettings, Pipeline]:
    """config: conf/grow.yaml, resolved."""
    settings: GrowSettings = build(GrowSettings, config)
    if settings.mix:
        raise ConfigError(f"mix.{settings.mix[0].name}: `grow` follows one plant. Give that entry's overrides instead.")
    own = copy.deepcopy({key: config[key] for key in KEYS if key in config})
    plant = own["plant"]
    if settings.beside is not None and settings.compare is not None:
        raise ConfigError("Use `beside` or `compare`, not both.")
    age = _age_setting(plant, settings.plant)
    if age != settings.compare:
        _make_oldest(plant, settings.plant)
    if settings.beside is not None:
        other = _other_plant(settings.beside, settings.config_dir)
        if other["_target_"] == plant["_target_"]:
            other.update({key: plant[key] for key in (age, "variation") if key in plant})
        own["plant"] = {"_target_": "synthplants.growth.pair.Pair", "left": plant, "right": other}
    elif settings.compare is not None:
        own["plant"] = {"_target_": "synthplants.growth.pair.Comparison", "plant": plant, "setting": settings.compare}
    if settings.shows_several:
        own["camera"].update(azimuth=0, roll=0)
        own["scene"].update({key: v for key, v in (("container", "none"), ("neighbours", 0)) if key in own["scene"]})
    return settings, Pipeline.from_config(own)


def _age_setting(plant: Config, species: Species) -> str:
    """Empty if it has none."""
    if hasattr(species, "FACTS"):
        return facts_of(species).age_setting or ""
    return next((key for key in _USUAL_AGE_SETTINGS if key in plant), "")


def _make_oldest(plant: Config, species: Species) -> None:
    """An age given as a range or a distribution is followed to its end."""
    key = _age_setting(plant, species)
    age = getattr(species, key, None)
    if isinstance(age, Value):
        plant[key] = max(age.values) if isinstance(age, Weighted) else age.quantile(1.0)


def _other_plant(name: str, config_dir: Folder | None) -> Config:
    try:
        plant: Config = compose("pipeline", [f"plant={name}"], config_dir)["plant"]
        _make_oldest(plant, build(object, plant, "plant"))
    except ConfigError as error:
        raise ConfigError(f"beside={name}: {error}") from None
    return plant
