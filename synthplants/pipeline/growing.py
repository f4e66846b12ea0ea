"""Grows a sample's plants, as many as its scene asks for."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from synthplants.config.recording import recording, standing_for
from synthplants.core.plant import Plant, Species, grow_plant
from synthplants.pipeline.draws import new_record
from synthplants.pipeline.infecting import with_health
from synthplants.pipeline.order import Order, Stream
from synthplants.staging.cameras.framing import Framing
from synthplants.staging.crop import of_one_crop

_FIRST_SOWING = 2**63  # sowings take their streams from plant indices that no sample has


@dataclass(frozen=True, eq=False)
class Grower:
    """The `Grow` that a scene is given. framing: the first view's draw, which says how finely to tessellate."""

    order: Order
    framing: Framing
    kept: dict[Any, Any] = field(default_factory=dict)

    @property
    def plant_index(self) -> int:
        return self.order.plant_index

    def sowing(self, number: int) -> "Grower":
        return replace(self, order=replace(self.order, plant_index=_FIRST_SOWING + number))

    def rng(self, number: int = 0) -> np.random.Generator:
        return self.order.rng(Stream.SOWING, number)

    def __call__(
        self,
        number: int,
        share: float,
        /,
        *,
        progress: float = 1.0,
        variety: float = 1.0,
        species: Species | None = None,
        pixels: float | None = None,
        healthy: bool = False,
    ) -> Plant:
        with recording(new_record(self.order)) as record:
            plant, detail = self._grown(number, share, progress, variety, species, pixels)
            if not healthy:
                plant = with_health(self.order, number, plant, detail)
        return replace(plant, draws=record.draws()) if record else plant

    def with_health(self, plant: Plant, share: float, younger: tuple[Plant, float] | None = None) -> Plant:
        return with_health(self.order, 0, plant, self._pixels(share), younger)

    def earlier(self, progress: float) -> Plant:
        """The sample's first plant at this share of its age, when its symptoms have not yet spread as far."""
        plant, detail = self._grown(0, 1.0, progress)
        if progress == 1 or self.order.settings.health.changes_nothing:
            return with_health(self.order, 0, plant, detail)
        return with_health(self.order, 0, *self._grown(0, 1.0, 1.0), younger=(plant, progress))

    def _pixels(self, share: float) -> float:
        return max(self.order.settings.size) * self.framing.magnification() * share

    def _grown(
        self,
        number: int,
        share: float,
        progress: float,
        variety: float = 1.0,
        species: Species | None = None,
        pixels: float | None = None,
    ) -> tuple[Plant, float]:
        """The plant as its species grows it, and the pixels that it was tessellated for."""
        settings = self.order.settings

        def grown_for(detail: float) -> tuple[Plant, float]:
            own, rng = species or settings.plant, self.order.rng(Stream.PLANT, number)
            if variety < 1:
                own = of_one_crop(own, self.order.rng(Stream.CROP), rng, variety)
            return grow_plant(standing_for("plant", own), rng, detail, progress), detail

        if pixels is not None:
            return grown_for(pixels)
        plant, expected = grown_for(self._pixels(share))
        finer = self.framing.finer_detail(plant, expected, *settings.size)
        return grown_for(finer) if finer else (plant, expected)
