"""The names of the species that a config can show, which the `species` layer numbers from 1."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import fields, is_dataclass
from typing import Any

import numpy as np

from synthplants.config.distributions import Value, Weighted
from synthplants.core.plant import Species, grow_plant
from synthplants.errors import ConfigError

_MOST_SPECIES = 255  # the layer has 8 bits
_COARSEST_DETAIL = 16.0


def species_in(settings: object) -> Iterator[Species]:
    """Every species in built settings, at any depth: the `plant`, and those that a scene holds, such as its weeds.

    One that names itself is not searched further: the model of a cereal's ear is a part of it, and no second species.
    """
    if hasattr(settings, "species_names"):
        children: Iterable[Any] = ()
    elif isinstance(settings, Mapping):
        children = settings.values()
    elif isinstance(settings, tuple | list):
        children = settings
    elif is_dataclass(settings) and not isinstance(settings, Value | type):
        children = (getattr(settings, item.name, None) for item in fields(settings))
    else:
        children = ()
    inner = [species for child in children for species in species_in(child)]
    found: Any = settings
    yield from inner or ([found] if callable(getattr(settings, "grow", None)) else [])


def species_names(every_species: Iterable[Species]) -> list[str]:
    """The values that their plants' trait `species` can take, in order and each once."""
    names = list(dict.fromkeys(name for species in every_species for name in _names_of(species)))
    if len(names) > _MOST_SPECIES:
        raise ConfigError(f"The config holds {len(names)} species, and the limit is {_MOST_SPECIES}.")
    return names


def _names_of(species: Any) -> list[str]:
    """Its own `species_names`. One that declares none is asked for a plant, whose name may be a setting's choice."""
    if hasattr(species, "species_names"):
        return list(species.species_names)
    name = grow_plant(species, np.random.default_rng(0), _COARSEST_DETAIL, 1.0).species
    for item in fields(species) if is_dataclass(species) else ():
        choice = getattr(species, item.name, None)
        if isinstance(choice, Weighted) and name in choice.values:
            return list(map(str, choice.values))
    return [name]
