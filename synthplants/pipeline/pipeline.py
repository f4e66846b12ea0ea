"""The public `Pipeline`: it holds a config, and hands each index to its source."""

import copy
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from synthplants.config.composition import Config, Folder, Overrides, compose
from synthplants.config.mappings import plain
from synthplants.config.mixing import MAIN, naming_entry, resolve_mix
from synthplants.config.trust import Trust, pipeline_part_of
from synthplants.core.plant import Plant, Species, facts_of
from synthplants.core.scene import Scene
from synthplants.errors import ConfigError
from synthplants.labels.sample import Sample
from synthplants.labels.species import species_in, species_names
from synthplants.pipeline.growing import Grower
from synthplants.pipeline.sampler import make_sample
from synthplants.pipeline.shots import shot_of
from synthplants.pipeline.sources import Sources
from synthplants.runtime.heap import reuse_freed_arrays


class Pipeline:
    """Makes sample i as a pure function of the config, its seed and i.

    overrides: Hydra overrides, such as ["plant=medicago", "size=128"]; or a dict or DictConfig with
    a whole config or part of one. config_dir: a folder with further config groups.
    config_name: a root config in that folder, such as the `fitted` that `synthplants adapt` writes.
    It pickles as its config. Use one for each thread.
    """

    def __init__(
        self, overrides: Overrides = (), *, config_dir: Folder | None = None, config_name: str = "pipeline"
    ) -> None:
        self.__setstate__(resolve_mix(compose(config_name, overrides, config_dir, "pipeline"), config_dir))

    @classmethod
    def from_config(cls, config: Mapping[str, Any], *, trust: Trust | None = None) -> "Pipeline":
        """From a resolved config. This imports and calls its `_target_`s, so it must be one you trust.

        For someone else's config, give `trust`, if only as []: then only our own classes are built, and the classes,
        modules or packages that it names. A manifest's `config` is recognised, and treated in that way unasked.
        """
        with pipeline_part_of(plain(config), trust) as own:
            if isinstance(own.get("task"), Mapping):  # a user's own Hydra program composed it
                return cls(own)
            pipeline = cls.__new__(cls)
            pipeline.__setstate__(resolve_mix(own))
            return pipeline

    @property
    def config(self) -> Config:
        """A copy of the resolved config, as plain dicts."""
        return copy.deepcopy(self._config)

    def sample(self, index: int) -> Sample:
        """index: from 0."""
        return self._make(index)

    def without_plant(self, index: int) -> Sample:
        """Sample `index` with its plant taken out of the picture, so that every organ is hidden."""
        return self._make(index, bare=True)

    def growth(self, index: int, progress: float) -> Sample:
        """Sample `index` earlier in its plant's life: the same camera, setting and organ ids."""
        if not 0 < progress <= 1:
            raise ConfigError(f"progress={progress} is out of range. Allowed: above 0 and up to 1.")
        return self._make(index, progress)

    def plant(self, index: int, progress: float = 1.0) -> Plant:
        """The plant of a sample before it is staged, at a share of its age."""
        source, order = self._sources.order(index)
        with naming_entry(source.name):
            return Grower(order, shot_of(order, view=0).framing).earlier(progress)

    @property
    def sources(self) -> tuple[str, ...]:
        """What a sample's `source` can be: "main", then the entries of the mix by name."""
        return tuple(self._sources.by_name)

    @property
    def has_clips(self) -> bool:
        return any(source.settings.clip.frames > 1 for source in self._sources.by_name.values())

    @cached_property
    def species_by_source(self) -> dict[str, list[Species]]:
        """Each source's `plant`, and then the species that its scene holds, such as a plot's weeds."""
        sources = self._sources.by_name.items()
        return {name: list(species_in([own.settings.plant, own.settings.scene])) for name, own in sources}

    @cached_property
    def species_names(self) -> list[str]:
        """The names that the `species` layer numbers from 1."""
        return species_names(species for own in self.species_by_source.values() for species in own)

    @cached_property
    def kinds_by_source(self) -> dict[str, tuple[str, ...]]:
        """The kinds that each source's species count. It grows one plant of each source."""
        found = {}
        for source, (_, *others) in self.species_by_source.items():
            own = self.plant(self.schedule.first_sample_of(source)).ids_by_kind()
            found[source] = tuple(dict.fromkeys([*own, *(kind for other in others for kind in facts_of(other).kinds)]))
        return found

    def round_length(self, source: str) -> int:
        """The fewest plants of a source that hold each value of each of its cycles equally often; 1 without cycles."""
        return self._sources.by_name.get(source, self._sources.by_name[MAIN]).cycles.round_length

    def __getstate__(self) -> Config:
        return self._config

    def __setstate__(self, config: Config) -> None:
        self._config = copy.deepcopy(config)
        self._sources = Sources(self._config)
        self._settings = self._sources.by_name[MAIN].settings
        self.schedule = self._sources.schedule
        reuse_freed_arrays()

    def _make(self, index: int, progress: float = 1.0, bare: bool = False) -> Sample:
        source, order = self._sources.order(index, progress, bare)
        with naming_entry(source.name):
            sample = make_sample(order, source.stager, lambda: self.species_names)
        if len(self.sources) == 1 and len(self.species_by_source[MAIN]) == 1:
            return sample
        # Every sample counts the kinds of all the species, so that their labels have the same keys.
        zeros = {kind: 0 for kinds in self.kinds_by_source.values() for kind in kinds}
        counts, visible = zeros | sample.counts, zeros | sample.visible_counts
        return replace(sample, source=source.name, counts=counts, visible_counts=visible)

    def _scene(self, index: int) -> tuple[Plant, Scene, Any, Any]:
        """For tests: the labelled plant, what the renderer is given, the drawn camera settings and their stream."""
        source, order = self._sources.order(index)
        first_shot = shot_of(order, view=0)
        view = source.stager.stage(order, Grower(order, first_shot.framing), first_shot)
        return view.plant, view.scene, view.shot.framing, view.shot.rng
