"""`scene=plate`: a plant in a user's photograph of their empty rig."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

from synthplants.config.drawing import between, draw
from synthplants.config.settings import choice, number, section, setting
from synthplants.core.camera import Camera
from synthplants.core.mesh import Mesh
from synthplants.core.plant import Plant
from synthplants.errors import ConfigError
from synthplants.imaging.compositing import SHADOW_CATCHER
from synthplants.staging.lighting import Lighting, make_light
from synthplants.staging.props.backgrounds import list_backgrounds
from synthplants.staging.props.shapes import floor
from synthplants.staging.scenes.flatbed import lay_flat
from synthplants.staging.stage import Aim, Grow, Staged

_CLEARANCE = 0.002  # between the ground and the plant's lowest point, over the plant's size


@dataclass(frozen=True)
class _Choice:
    picture: float = between(0, 1, "Which of the photographs")


_CHOICE = _Choice()


@dataclass(frozen=True)
class Plate:
    DEFAULTS = "scene/plate"

    backgrounds: tuple[Path, ...] | None = setting(
        list_backgrounds, "a folder of pictures", "Photographs of your empty rig", optional=True
    )
    lay: str = choice(("auto", "side", "base"), "What the plant rests on; auto lays a cut piece on its side")
    turn: float = number(-360, 360, "Degrees that a plant on its side is turned about its own axis")
    light: Lighting = section(Lighting, "The lamp and the sky, which light the plant and cast its shadow")

    def __post_init__(self) -> None:
        if not self.backgrounds:
            raise ConfigError("scene=plate needs scene.backgrounds=FOLDER, with photographs of your empty rig.")

    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        assert self.backgrounds
        drawn, picked = draw(self, rng), draw(_CHOICE, rng)
        grown = grow(0, 1.0)
        on_side = drawn.lay == "side" or (drawn.lay == "auto" and grown.cut_stalk is not None)
        pose = (
            partial(lay_flat, on_side=True, turn=np.radians(drawn.turn), thickness=None) if on_side else Plant.planted
        )
        plant = pose(grown)
        camera = aim(plant)
        low, high = plant.mesh.bounds()
        level = min(low[2], 0) - _CLEARANCE * (high - low).max()
        ground = floor((0, 0, level), max(*camera.frame_mm, *(high - low)) / 2, 1.0, (0, 0, 0), SHADOW_CATCHER, rng)

        def ground_if_above(seen_by: Camera) -> list[Mesh]:  # from below, it would hide the plant
            return [ground] if seen_by.position[2] > level else []

        plate = self.backgrounds[int(picked.picture * len(self.backgrounds))]
        return Staged(plant, (), make_light(drawn.light), pose=pose, in_view=ground_if_above, plate=plate)
