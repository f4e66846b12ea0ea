"""Draws one sample's values, each under its own name.

Ranges that users may change are settings (`settings.number`). The rest are declared beside the
code that uses them, in the same way:

    @dataclass(frozen=True)
    class Pebble:
        turn: float = between(0, 360, "Degrees about the vertical")
        radius_mm: float = varies("loguniform(1, 8)", "Half its longest side")

    PEBBLE = Pebble()
    pebble = draw(PEBBLE, rng)

`draw_each` gives an array for each field, with a value for every organ.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, is_dataclass
from statistics import NormalDist
from typing import Any, TypeVar

import numpy as np

from synthplants.config.distributions import Bounds, Fixed, Normal, Uniform, Value, Weighted, parse_number
from synthplants.config.recording import current_record, note_no_single_value
from synthplants.config.settings import ByPreset

Ranges = TypeVar("Ranges")
_ANY_NUMBER = Bounds(-1e12, 1e12)


def between(low: float, high: float, doc: str) -> Any:
    """A number drawn evenly from a range. doc: its meaning and unit."""
    return field(default=Uniform(low, high), metadata={"doc": doc})


def scatter(sd: float, doc: str, *, mean: float = 0.0) -> Any:
    """A number drawn from a normal distribution."""
    return field(default=Normal(NormalDist(mean, sd)), metadata={"doc": doc})


def varies(distribution: str, doc: str) -> Any:
    """A number drawn from any distribution that a config may hold, such as "triangular(0, 0, 1)"."""
    return field(default=parse_number(distribution, _ANY_NUMBER), metadata={"doc": doc})


def chance(probability: float, doc: str) -> Any:
    """True with this probability."""
    return field(default=Weighted((True, False), (probability, 1.0)), metadata={"doc": doc})


def draw(ranges: Ranges, rng: np.random.Generator) -> Ranges:
    """The same frozen dataclass, with one sample's value in place of each distribution. Sections nest."""
    drawn = _draw(ranges, rng)
    if (record := current_record()) is not None:
        record.add(ranges, drawn)
    return drawn


def draw_again(ranges: Ranges, rng: np.random.Generator) -> Ranges:
    """A further draw, of which only some values are wanted. `draws=true` keeps reporting the first."""
    return _draw(ranges, rng)


def _draw(ranges: Ranges, rng: np.random.Generator) -> Ranges:
    declared: Any = ranges
    # Every field takes one number, drawn or not, so that fixing one setting leaves the others' values alone.
    uniforms = rng.random(len(declared.__dataclass_fields__) + 1).tolist()
    presets = getattr(ranges, "preset", None)
    preset = presets.quantile(uniforms[-1]) if isinstance(presets, Value) else None
    try:
        plan = declared._plans[preset]
    except (AttributeError, KeyError):  # the dataclass is frozen, so a plan holds for good
        plan = vars(ranges).setdefault("_plans", {})[preset] = _make_plan(ranges, preset)
    values = plan.fixed.copy()
    for name, low, span, place in plan.even:
        values[name] = low + uniforms[place] * span
    for name, quantile, place in plan.random:
        values[name] = quantile(uniforms[place])
    for name, section in plan.sections:
        values[name] = _draw(section, rng)
    return _holding(ranges, values)


def draw_each(ranges: Ranges, rng: np.random.Generator, count: int, keep: int | None = None) -> Ranges:
    """The same dataclass with an array (count,) in each field; annotate them as arrays.

    keep: give only the first so many. Draw for all the organs that a plant will have and keep those
    that have appeared, and each holds its character as the plant grows.
    """
    plan = _plan_for_each(ranges)
    values = dict(zip(plan.names, plan.columns(rng, count)[:, :keep], strict=True))
    for name, value in plan.by_quantile:
        values[name] = value.quantiles(values[name])
    return _holding(ranges, values)


def draw_rows(ranges: Any, rng: np.random.Generator, count: int) -> np.ndarray:
    """What `draw_each` draws, as (count,) rows for a kernel to read by name: see `core.records`."""
    plan = _plan_for_each(ranges)
    rows: np.ndarray = np.ndarray(count, plan.row_type, plan.columns(rng, count).T.copy())
    for name, value in plan.by_quantile:
        rows[name] = value.quantiles(rows[name])
    return rows


class _PlanForEach:
    """Normal and even distributions are drawn together, as one table of scores that is scaled and shifted."""

    def __init__(self, declared: dict[str, Value]) -> None:
        normal = {name: value.normal for name, value in declared.items() if isinstance(value, Normal)}
        others = {name: value for name, value in declared.items() if name not in normal}
        lines = [(bell.stdev, bell.mean) for bell in normal.values()]
        lines += [
            (value.high - value.low, value.low) if isinstance(value, Uniform) else (1, 0) for value in others.values()
        ]
        self.names = [*normal, *others]
        self.row_type = np.dtype([(name, np.float64) for name in self.names], align=True)
        self.by_quantile = [(name, value) for name, value in others.items() if not isinstance(value, Uniform)]
        self._normal_count = len(normal)
        self._scale, self._shift = np.array(lines, np.float64).reshape(-1, 2).T[:, :, None]

    def columns(self, rng: np.random.Generator, count: int) -> np.ndarray:
        """(names, count). Those of `by_quantile` are still even between 0 and 1."""
        table = np.empty((len(self.names), count))
        rng.standard_normal(out=table[: self._normal_count])
        rng.random(out=table[self._normal_count :])
        table *= self._scale
        table += self._shift
        return table


def _plan_for_each(ranges: Any) -> _PlanForEach:
    note_no_single_value(ranges)
    if "_for_each" not in vars(ranges):
        vars(ranges)["_for_each"] = _PlanForEach({item.name: getattr(ranges, item.name) for item in fields(ranges)})
    return vars(ranges)["_for_each"]


@dataclass(frozen=True)
class _Plan:
    """A preset's settings, sorted by what a draw must do with them.

    even: the commonest kind, which is worked out in place: name, low end, span, which uniform. random: name, quantile,
    which uniform.
    """

    fixed: dict[str, Any]
    even: list[tuple[str, float, float, int]]
    random: list[tuple[str, Callable[[float], Any], int]]
    sections: list[tuple[str, Any]]


def _make_plan(ranges: Any, preset: str | None) -> _Plan:
    plan = _Plan({}, [], [], [])
    for place, item in enumerate(fields(ranges)):
        value = preset if item.name == "preset" and preset is not None else getattr(ranges, item.name)
        if isinstance(value, ByPreset):
            value = value.values[str(preset)]
        if isinstance(value, Fixed):
            value = value.value
        elif isinstance(value, Uniform):
            plan.even.append((item.name, value.low, value.high - value.low, place))
        elif isinstance(value, Value):
            plan.random.append((item.name, value.quantile, place))
        elif is_dataclass(value) and "rule" in item.metadata and item.metadata["rule"].section:
            plan.sections.append((item.name, value))
        plan.fixed[item.name] = value
    return plan


def _holding(ranges: Ranges, values: dict[str, Any]) -> Ranges:
    """Made without `__init__`: a class checks its ranges once, not each sample's values."""
    drawn = object.__new__(type(ranges))
    object.__setattr__(drawn, "__dict__", values)
    return drawn
