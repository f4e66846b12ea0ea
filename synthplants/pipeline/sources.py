"""A config's sources of samples, which are itself and the entries of its mix, and whose turn each index is."""

import operator
from dataclasses import dataclass, field, replace

from synthplants.config.building import build
from synthplants.config.composition import Config
from synthplants.config.cycles import Cycles
from synthplants.config.mixing import MAIN, entry_configs, naming_entry, shares_of
from synthplants.config.schedule import Schedule
from synthplants.errors import ConfigError
from synthplants.pipeline.order import Order
from synthplants.pipeline.settings import PipelineSettings
from synthplants.pipeline.views import Stager

_MAX_INDEX = 2**63 - 1


@dataclass(frozen=True, eq=False)
class Source:
    name: str
    settings: PipelineSettings
    cycles: Cycles[PipelineSettings]
    stager: Stager = field(default_factory=Stager)


class Sources:
    """config: with its mix resolved. by_name: the main config first, then the entries."""

    def __init__(self, config: Config) -> None:
        main: PipelineSettings = build(PipelineSettings, config)
        settings = {MAIN: main}
        size = "{}x{}".format(*main.size)  # as it was read, since a camera may have chosen it
        for name, own in entry_configs({**config, "size": size}).items():
            with naming_entry(name):
                settings[name] = build(PipelineSettings, own)
            if own.get("renderer") == config.get("renderer"):  # a renderer holds much memory, so they share one
                settings[name] = replace(settings[name], renderer=main.renderer)
        self.by_name = {name: Source(name, own, Cycles(own, own.seed)) for name, own in settings.items()}
        views = {name: own.samples_per_plant for name, own in settings.items()}
        self.schedule = Schedule(main.seed, shares_of(main.mix), views)

    def order(self, index: int, progress: float = 1.0, bare: bool = False) -> tuple[Source, Order]:
        """The source that makes a sample, and what it is to make."""
        index = operator.index(index)
        if not 0 <= index <= _MAX_INDEX:
            raise ConfigError(f"The sample index {index} is out of range. Allowed: 0 to {_MAX_INDEX}.")
        slot = self.schedule.slot(index)
        source = self.by_name[slot.source]
        with naming_entry(source.name):
            settings = source.cycles.settings_for(slot.number)
        view, frame = (0, slot.view) if settings.clip.frames > 1 else (slot.view, None)
        return source, Order(settings, index, slot.plant_index, view, frame, progress, bare)
