"""The `orchard` scene: grows the plant, and leaves the rest to each view."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import draw
from synthplants.errors import ConfigError, suggest
from synthplants.staging.lighting import make_light
from synthplants.staging.props import outdoors
from synthplants.staging.scenes.orchard.close_views import CloseViews
from synthplants.staging.scenes.orchard.settings import OrchardSettings
from synthplants.staging.scenes.orchard.site import Site
from synthplants.staging.scenes.orchard.whole_views import WholeViews
from synthplants.staging.stage import Aim, Grow, Staged

_HAZE = (float(outdoors.HAZE[0]), float(outdoors.HAZE[1]), float(outdoors.HAZE[2]))


@dataclass(frozen=True)
class Orchard(OrchardSettings):
    def stage(self, grow: Grow, aim: Aim, rng: np.random.Generator) -> Staged:
        drawn = draw(self, rng)
        plant = grow(0, 1.0).planted()
        known = [group.kind for group in plant.organs]
        for kind in drawn.neighbour_labels or ():
            if kind not in known:
                raise ConfigError(f"scene.neighbour_labels: this plant has no {kind}. {suggest(kind, known)}")
        site = Site(drawn, plant, grow, aim(plant), int(rng.integers(1 << 63)))
        whole, close = WholeViews(site), CloseViews(site, self)
        return Staged(plant, (), make_light(drawn.light), _HAZE, for_view=whole.view, for_close_view=close.view)
