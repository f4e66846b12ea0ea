"""Settings that may change up the stem, written as `by_rank(1=60, 9=850, 14=650)`."""

from typing import Any, TypeAlias

import numpy as np

from synthplants.config.distributions import CALL, Bounds, Value, Weighted, parse_number
from synthplants.config.settings import setting

MOST_RANKS = 98  # metamer number 99 is that of the cotyledons
_RANKS = Bounds(1, MOST_RANKS, integer=True)


class RankTable:
    """Values at some ranks. Between them it runs in straight lines, and beyond its ends it stays level."""

    def __init__(self, ranks: list[int], values: list[float]) -> None:
        self.ranks, self.values = np.array(ranks, float), np.array(values, float)


Ranked: TypeAlias = float | RankTable


def ranked(low: float, high: float, doc: str, *, integer: bool = False) -> Any:
    """A number drawn for each sample, or a table by rank."""
    bounds = Bounds(low, high, integer)

    def parse(raw: Any) -> Value | RankTable:
        call = CALL.fullmatch(raw) if isinstance(raw, str) else None
        return _parse_table(call[2], bounds) if call and call[1] == "by_rank" else parse_number(raw, bounds)

    allowed = f"{bounds}: fixed, [low, high], a distribution or by_rank(RANK=VALUE, ...)"
    return setting(parse, allowed, doc, bounds=bounds)


def at_rank(value: Ranked, rank: Any) -> Any:
    """A drawn setting at a rank, or at an array of ranks. A plain number is given back as it is."""
    return np.interp(rank, value.ranks, value.values) if isinstance(value, RankTable) else value


def largest(value: Any) -> float:
    """The most that a setting can be, before it is drawn."""
    if isinstance(value, RankTable | Weighted):
        return max(value.values)
    return value.quantile(1.0) if isinstance(value, Value) else value


def smallest(value: Any) -> float:
    if isinstance(value, RankTable | Weighted):
        return min(value.values)
    return value.quantile(0.0) if isinstance(value, Value) else value


def _parse_table(entries: str, bounds: Bounds) -> RankTable:
    try:
        pairs = [(float(rank), float(value)) for rank, value in (entry.split("=") for entry in entries.split(","))]
    except ValueError:
        raise ValueError("by_rank takes RANK=VALUE pairs of numbers") from None
    if not all(1 <= rank <= MOST_RANKS and rank == int(rank) for rank, _ in pairs):
        raise ValueError(f"a rank is {_RANKS}")
    ranks = [int(rank) for rank, _ in pairs]
    if ranks != sorted(set(ranks)):
        raise ValueError("by_rank takes each rank once, from the lowest up")
    return RankTable(ranks, [bounds.check(value) for _, value in pairs])
