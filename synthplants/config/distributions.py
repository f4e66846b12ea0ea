"""What a randomized setting can be: a fixed value, a range or a named distribution.

Each maps one uniform number to a value. So every setting uses up the same randomness whatever it
is set to, and changing one leaves the others' draws as they were.
"""

import math
import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate
from statistics import NormalDist
from typing import Any

import numpy as np

from synthplants.errors import suggest

NAMES = ("uniform", "loguniform", "normal", "triangular", "oneof", "weighted", "cycle")
_LONGEST_CYCLE = 100_000  # values; each plant shuffles them all
CALL = re.compile(r"\s*([A-Za-z_]+)\((.*)\)\s*", re.DOTALL)


class Value:
    """A setting that is drawn anew for each sample."""

    def quantile(self, u: float) -> Any:
        """The value at u, for u in [0, 1)."""
        raise NotImplementedError

    def quantiles(self, u: np.ndarray) -> np.ndarray:
        """The same for many, (n,)."""
        return np.array([self.quantile(one) for one in u.tolist()])


@dataclass(frozen=True)
class Fixed(Value):
    value: Any

    def quantile(self, u: float) -> Any:
        return self.value


@dataclass(frozen=True)
class Uniform(Value):
    low: float
    high: float

    def quantile(self, u: float) -> float:
        return self.low + u * (self.high - self.low)

    def quantiles(self, u: np.ndarray) -> np.ndarray:
        return self.low + u * (self.high - self.low)


@dataclass(frozen=True)
class LogUniform(Value):
    low: float
    high: float

    def quantile(self, u: float) -> float:
        return self.low * (self.high / self.low) ** u

    def quantiles(self, u: np.ndarray) -> np.ndarray:
        return self.low * (self.high / self.low) ** u


@dataclass(frozen=True)
class Triangular(Value):
    low: float
    mode: float
    high: float

    def quantile(self, u: float) -> float:
        span = self.high - self.low
        if u * span < self.mode - self.low:
            return self.low + math.sqrt(u * span * (self.mode - self.low))
        return self.high - math.sqrt((1 - u) * span * (self.high - self.mode))


@dataclass(frozen=True)
class Normal(Value):
    normal: NormalDist

    def quantile(self, u: float) -> float:
        return self.normal.inv_cdf(max(u, 1e-12))


@dataclass(frozen=True)
class TruncatedNormal(Value):
    normal: NormalDist
    low: float
    high: float

    @cached_property
    def _ends(self) -> tuple[float, float]:
        return self.normal.cdf(self.low), self.normal.cdf(self.high)

    def quantile(self, u: float) -> float:
        first, last = self._ends
        share = min(max(first + u * (last - first), 1e-12), 1 - 1e-12)
        return min(max(self.normal.inv_cdf(share), self.low), self.high)


@dataclass(frozen=True)
class Rounded(Value):
    inner: Value
    low: int
    high: int

    def quantile(self, u: float) -> int:
        return min(max(math.floor(self.inner.quantile(u) + 0.5), self.low), self.high)


@dataclass(frozen=True)
class Weighted(Value):
    values: tuple[Any, ...]
    cumulative: tuple[float, ...]

    def quantile(self, u: float) -> Any:
        return self.values[min(bisect_right(self.cumulative, u * self.cumulative[-1]), len(self.values) - 1)]

    def quantiles(self, u: np.ndarray) -> np.ndarray:
        return np.take(self.values, np.searchsorted(self.cumulative, u * self.cumulative[-1], "right"), mode="clip")


@dataclass(frozen=True)
class Cycle(Value):
    """Each whole number from low to high in turn. `cycles.py` chooses a plant's, by that plant's number."""

    low: float
    high: float

    @property
    def length(self) -> int:
        return int(self.high - self.low) + 1

    def quantile(self, u: float) -> float:
        """For code that looks at a setting's range with no plant in hand."""
        return min(self.low + int(u * self.length), self.high)


@dataclass(frozen=True)
class Bounds:
    """The numbers a setting allows, ends included."""

    low: float
    high: float
    integer: bool = False

    def __str__(self) -> str:
        low, high = (f"{end:.0f}" if end == int(end) else f"{end:g}" for end in (self.low, self.high))
        return f"{'a whole number' if self.integer else 'a number'} from {low} to {high}"

    def check(self, raw: Any) -> Any:
        if isinstance(raw, bool) or not isinstance(raw, int | float):
            raise ValueError(f"{raw!r} is not a number")
        if not self.low <= raw <= self.high:
            raise ValueError(f"{raw} is out of range")
        if self.integer and raw != int(raw):
            raise ValueError(f"{raw} is not a whole number")
        return int(raw) if self.integer else float(raw)


def parse_number(raw: Any, bounds: Bounds) -> Value:
    """Read `3`, `[2, 8]` or a call such as `normal(5, 2)`. Raises ValueError with the reason."""
    if isinstance(raw, list | tuple):
        return _continuous("uniform", list(raw), bounds)
    call = CALL.fullmatch(raw) if isinstance(raw, str) else None
    if call is None:
        return Fixed(bounds.check(raw))
    if call[1] in ("oneof", "weighted"):
        words, weights = _entries(call[1], call[2])
        return _weighted([bounds.check(_number(word)) for word in words], weights)
    if call[1] not in NAMES:
        raise ValueError(f"{call[1]} is not a distribution. {suggest(call[1], NAMES)[:-1]}")
    numbers = [_number(word) for word in call[2].split(",")]
    return _cycle(numbers, bounds) if call[1] == "cycle" else _continuous(call[1], numbers, bounds)


def parse_choice(raw: Any, options: Sequence[str]) -> Value:
    """Read `soil`, `[soil, moss]`, `oneof(soil, moss)` or `weighted(soil=3, moss=1)`."""
    call = CALL.fullmatch(raw) if isinstance(raw, str) else None
    if call is not None and call[1] in ("oneof", "weighted"):
        words, weights = _entries(call[1], call[2])
    else:
        words = list(raw) if isinstance(raw, list | tuple) else [raw]
        weights = [1.0] * len(words)
    for word in words:
        if word not in options:
            raise ValueError(f"{word} is unknown")
    return _weighted(words, weights)


def _continuous(name: str, numbers: list[Any], bounds: Bounds) -> Value:
    wanted = 3 if name == "triangular" else 2
    if len(numbers) != wanted:
        raise ValueError(f"{'a range' if name == 'uniform' else name} takes {wanted} numbers, not {len(numbers)}")
    # Whole numbers are rounded draws; half a step at each end gives the ends their full share.
    pad = 0.5 if bounds.integer else 0.0
    value: Value
    if name == "normal":
        mean, sd = Bounds(bounds.low, bounds.high).check(numbers[0]), numbers[1]
        if not 0 < sd < math.inf:
            raise ValueError("the standard deviation must be above 0")
        low, high = bounds.low, bounds.high
        value = TruncatedNormal(NormalDist(mean, sd), low - pad, high + pad)
    else:
        numbers = [bounds.check(number) for number in numbers]
        if numbers != sorted(numbers):
            raise ValueError("the range is reversed; put the low end first")
        low, high = numbers[0], numbers[-1]
        if name == "uniform":
            value = Uniform(low - pad, high + pad)
        elif name == "triangular":
            value = Triangular(low - pad, numbers[1], high + pad)
        elif low <= 0:
            raise ValueError("loguniform needs a low end above 0")
        else:
            value = LogUniform(low - pad, high + pad)
    return Rounded(value, int(low), int(high)) if bounds.integer else value


def _cycle(numbers: list[float], bounds: Bounds) -> Cycle:
    if len(numbers) != 2:
        raise ValueError(f"cycle takes 2 numbers, not {len(numbers)}")
    low, high = map(bounds.check, numbers)
    if low != int(low) or high != int(high):
        raise ValueError("cycle takes whole numbers")
    if low > high:
        raise ValueError("the range is reversed; put the low end first")
    if high - low >= _LONGEST_CYCLE:
        raise ValueError(f"a cycle may have {_LONGEST_CYCLE:,} values at most")
    return Cycle(low, high)


def _entries(name: str, arguments: str) -> tuple[list[str], list[float]]:
    entries = [entry.strip() for entry in arguments.split(",")]
    if name == "oneof":
        return entries, [1.0] * len(entries)
    if not all("=" in entry for entry in entries):
        raise ValueError("weighted takes value=weight pairs")
    pairs = [entry.rsplit("=", 1) for entry in entries]
    return [word.strip() for word, _ in pairs], [_number(weight) for _, weight in pairs]


def _weighted(values: list[Any], weights: list[float]) -> Value:
    if not values:
        raise ValueError("the list is empty")
    if not all(0 <= weight < math.inf for weight in weights) or sum(weights) == 0:
        raise ValueError("weights must be 0 or more, and not all 0")
    return Fixed(values[0]) if len(values) == 1 else Weighted(tuple(values), tuple(accumulate(weights)))


def _number(word: str) -> float:
    try:
        return float(word)
    except ValueError:
        raise ValueError(f"{word.strip()!r} is not a number") from None
