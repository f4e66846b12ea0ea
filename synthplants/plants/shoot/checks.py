"""Refuses settings that could make no plant, or one with too many organs, before anything is grown."""

from collections.abc import Iterator
from typing import Any

from synthplants.config.distributions import Fixed, Weighted
from synthplants.config.settings import ByPreset
from synthplants.errors import ConfigError
from synthplants.organs.compound import most_pieces
from synthplants.plants.shoot.ranks import largest, smallest
from synthplants.plants.shoot.settings import ShootSettings

MOST_LEAVES = 3000
MOST_LEAFLETS = 60_000  # the `leaflets` layer is 16 bit
MOST_PIECES = 1_000_000


def check_shoot(settings: ShootSettings) -> None:
    """settings: with their ranges, not yet drawn. Each range is judged by its worst end."""
    for preset in _options(settings.preset):
        _check_preset({name: _under(value, preset) for name, value in vars(settings).items()})


def _check_preset(values: dict[str, Any]) -> None:
    forms, count = set(_options(values["leaf"].form)), values["leaf_count"]
    if smallest(count) < 2 and forms != {"grass"}:
        raise ConfigError("plant.leaf_count may be 1, but a broad-leaved plant starts with two cotyledons. Start at 2.")
    if not hasattr(values["ear"], "on_stalk"):
        raise ConfigError(f"plant.ear._target_ names {type(values['ear']).__name__}, which is no model of an ear.")

    branches, whorl = largest(values["branches"].most), largest(values["phyllotaxis"].leaves_per_node)
    leaves = int(largest(count) + branches * (largest(count) + whorl))
    causes = f"plant.leaf_count up to {largest(count)} and plant.branches.most up to {branches}"
    if leaves > MOST_LEAVES:
        raise ConfigError(f"{causes} allow {leaves:,} leaves, and the limit is {MOST_LEAVES:,}. Lower one of them.")
    if forms - {"grass", "simple"}:
        pairs, divisions = int(largest(values["leaflets"].pairs)), int(largest(values["leaflets"].divisions))
        if leaves * most_pieces(pairs, 1) > MOST_LEAFLETS or leaves * most_pieces(pairs, divisions) > MOST_PIECES:
            raise ConfigError(
                f"plant.leaflets.pairs up to {pairs} and plant.leaflets.divisions up to {divisions}, with {causes}, "
                "allow too many leaflets and lobes. Lower one of them."
            )


def _under(value: Any, preset: str) -> Any:
    return value.values[preset] if isinstance(value, ByPreset) else value


def _options(value: Any) -> Iterator[str]:
    """The names that a choice may draw."""
    yield from value.values if isinstance(value, Weighted) else [value.value if isinstance(value, Fixed) else value]
