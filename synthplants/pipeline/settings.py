"""The top-level settings that every command shares."""

import re
from dataclasses import dataclass, fields
from typing import Any

from synthplants.config.distributions import Bounds
from synthplants.config.mixing import MixedIn, parse_mix
from synthplants.config.settings import component, constant, flag, section, setting
from synthplants.core.limits import MAX_SIDE, MIN_SIDE
from synthplants.core.plant import Species
from synthplants.core.scene import Renderer
from synthplants.errors import ConfigError
from synthplants.labels.countable import Counting
from synthplants.labels.layers import LAYERS
from synthplants.plants.health import Health
from synthplants.staging.cameras.framing import Framing
from synthplants.staging.clips import Clip
from synthplants.staging.stage import Stage


def _parse_size(raw: Any) -> tuple[int, int]:
    match = re.fullmatch(r"(\d+)(?:[xX](\d+))?", str(raw))
    if match is None:
        raise ValueError("it is not a size")
    side = Bounds(MIN_SIDE, MAX_SIDE, integer=True)
    return side.check(int(match[1])), side.check(int(match[2] or match[1]))


def _parse_size_or_auto(raw: Any) -> tuple[int, int] | None:
    return None if raw == "auto" else _parse_size(raw)


def _parse_layers(raw: Any) -> tuple[str, ...]:
    names = raw if isinstance(raw, list | tuple) else [raw]
    for name in names:
        if not isinstance(name, str) or name not in LAYERS:
            raise ValueError(f"{name} is unknown")
    return tuple(dict.fromkeys(names))


def _parse_kinds(raw: Any) -> tuple[str, ...]:
    names = raw if isinstance(raw, list | tuple) else [raw]
    if not names or not all(isinstance(name, str) and name for name in names):
        raise ValueError("it is not a list of names")
    return tuple(dict.fromkeys(names))


@dataclass(frozen=True)
class PipelineSettings:
    DEFAULTS = "pipeline"

    seed: int = constant(0, 2**63, "Chooses the whole series of samples", integer=True)
    size: tuple[int, int] = setting(
        _parse_size_or_auto,
        f"one side or WIDTHxHEIGHT, each {MIN_SIDE} to {MAX_SIDE}, or auto",
        "The image's size in pixels; auto is that of `camera.calibration`, or else 256",
        default=256,
    )
    views: int = constant(1, 1000, "Consecutive samples that show one plant, evenly spaced round it", integer=True)
    min_area: int = constant(1, MAX_SIDE**2, "Pixels that an organ must show to count as visible", integer=True)
    counting: Counting = section(Counting, "Which organs are too small for a person to count")
    kinds: tuple[str, ...] | None = setting(
        _parse_kinds,
        "a list of kinds, such as [leaf] or [crop, weed]",
        "What datasets and exports label, unless they are told otherwise",
        optional=True,
        default=None,
    )
    draws: bool = flag("Record in each sample the value that each setting took for it", default=False)
    task: str | None = setting(
        str, "a task's name", "The task that this config was made from", optional=True, default=None
    )
    layers: tuple[str, ...] = setting(_parse_layers, f"a list of {', '.join(LAYERS)}", "Further labels to make")
    mix: tuple[MixedIn, ...] = setting(
        parse_mix, "NAME: {overrides: ['KEY=VALUE', ...], share: 0.25}", "Further configs to mix in", default={}
    )
    clip: Clip = section(Clip, "Several frames of each plant, as it grows")
    plant: Species = component("The species")
    health: Health = section(Health, "Its lesions, stress and wilting")
    scene: Stage = component("Its setting")
    camera: Framing = section(Framing, "The view and the camera's effects")
    renderer: Renderer = component("What draws the scene")

    def __post_init__(self) -> None:
        if self.size is None:
            object.__setattr__(self, "size", self.camera.own_size())
        self.camera.check(*self.size)
        if self.views > 1 and self.clip.frames > 1:
            raise ConfigError(
                f"views={self.views} and clip.frames={self.clip.frames}: a clip has one view. Set views=1."
            )

    @property
    def samples_per_plant(self) -> int:
        return self.views * self.clip.frames


KEYS = tuple(item.name for item in fields(PipelineSettings))
