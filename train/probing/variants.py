"""The pipelines of a probe: that of the user's config, and one for each value of each setting that is varied."""

import copy
import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from synthplants.config.composition import Folder, Overrides
from synthplants.config.mappings import plain
from synthplants.config.mixing import entry_configs, layers_of
from synthplants.errors import ConfigError, SynthplantsError
from synthplants.labels.sample import Sample
from synthplants.pipeline import Pipeline

Vary = Mapping[str, Iterable[Any]]
_MOST_VALUES = 40  # of one setting, each of which has a column in the picture
_KEY = re.compile(r"\+{0,2}\w+(\.\w+)*")


@dataclass(frozen=True, eq=False)
class Variant:
    """key, value: the setting that is changed. The default variety has the key None."""

    key: str | None
    value: Any
    pipeline: Pipeline

    @property
    def title(self) -> str:
        return "the default variety" if self.key is None else f"{self.key}={as_typed(self.value)}"

    def index_of(self, plant: int) -> int:
        """Each plant is shown once, in its first view, so that the errors are independent of each other."""
        return self.pipeline.schedule.first_sample(plant)

    def samples(self, plants: Iterable[int]) -> Iterator[Sample]:
        pipeline = copy.copy(self.pipeline)  # one that has rendered holds its buffers and its last plant
        for index in map(self.index_of, plants):
            try:
                yield pipeline.sample(index)
            except SynthplantsError as error:
                raise SynthplantsError(f"With {self.title}, in sample {index}: {error}") from error

    def with_layers(self, layers: Sequence[str]) -> "Variant":
        if not layers:
            return self
        config = self.pipeline.config
        return replace(self, pipeline=Pipeline.from_config({**config, "layers": [*layers_of(config), *layers]}))


def variants_of(vary: Vary, overrides: Overrides, config_dir: Folder | None, config_name: str) -> list[Variant]:
    """The default variety first. A wrong key or value is refused here."""

    def pipeline_with(key: str, value: Any) -> Pipeline:
        if isinstance(overrides, Mapping):
            changed: Overrides = {**plain(overrides), key.lstrip("+"): value}
        else:
            changed = [*overrides, f"{key}={as_typed(value)}"]
        return Pipeline(changed, config_dir=config_dir, config_name=config_name)

    if isinstance(overrides, str):
        raise ConfigError(f"Overrides are a list of strings: write {overrides.split()}.")
    wanted = _checked(vary)
    variants = [Variant(None, None, pipeline_with("++draws", True))]
    for key, values in wanted.items():
        for value in values:
            try:
                variants.append(Variant(key, value, pipeline_with(key, value)))
            except SynthplantsError as error:
                raise ConfigError(f"Cannot vary {key} to {as_typed(value)}: {error}") from None
    return variants


def entries_left_unchanged(sweep: list[Variant]) -> list[str]:
    """The entries of a mix that the varied setting does not reach. A user's own entries inherit few settings."""
    first, *others = (entry_configs(variant.pipeline.config) for variant in sweep)
    return [name for name, own in first.items() if others and all(other.get(name) == own for other in others)]


def as_typed(value: Any) -> str:
    """A value as it is written in an override."""
    if isinstance(value, list):
        return f"[{','.join(map(as_typed, value))}]"
    if isinstance(value, dict):
        return "{" + ",".join(f"{key}:{as_typed(inner)}" for key, inner in value.items()) + "}"
    return value if isinstance(value, str) else json.dumps(value)


def _checked(vary: Vary) -> dict[str, list[Any]]:
    example = 'such as {"camera.effects.blur": [0, 1, 2]}'
    if not isinstance(vary, Mapping):
        raise ConfigError(f"vary is a {type(vary).__name__}. Allowed: a dict of keys and their values, {example}.")
    checked = {}
    for key, given in vary.items():
        if not isinstance(key, str) or not _KEY.fullmatch(key):
            raise ConfigError(f"Cannot vary {key!r}: it is not a config key. Give keys and their values, {example}.")
        if key.lstrip("+") == "seed":
            raise ConfigError("Cannot vary seed: each seed gives other plants, and a probe compares the same ones.")
        if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
            raise ConfigError(f"Cannot vary {key} over {given!r}. Give a list of values, {example}.")
        values = plain(given.tolist() if hasattr(given, "tolist") else list(given))  # an array or a tensor
        try:
            json.dumps(values, allow_nan=False)
        except (TypeError, ValueError):
            raise ConfigError(f"Cannot vary {key}: its values must be finite numbers, names or lists.") from None
        if not values or any(value in values[:place] for place, value in enumerate(values)):
            raise ConfigError(f"Cannot vary {key} over {values}. Give one value or more, each of them once.")
        if len(values) > _MOST_VALUES:
            raise ConfigError(f"Cannot vary {key} over more than {_MOST_VALUES} values. Give fewer, then look closer.")
        checked[key] = values
    return checked
