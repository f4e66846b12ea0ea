"""The two scales of the stochastic model: what follows a growth unit, and the zones along one."""

from itertools import accumulate

import numpy as np

from synthplants.plants.apple import tables
from synthplants.plants.apple.settings import AppleSettings
from synthplants.plants.apple.tables import END, FLORAL, LONG, MEDIUM, SHORT, ZONES, ZoneModel

DEAD = 4


def pick(weights: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """int (n,): a column for each row of weights (n, k)."""
    edges = np.cumsum(weights, axis=1)
    return (rng.random((len(edges), 1)) * edges[:, -1:] >= edges).sum(axis=1)


def successor_matrix(year: int, drawn: AppleSettings) -> np.ndarray:
    """(4, 5): the chances that a unit of this year is followed by each type, or dies."""
    matrix = np.array(tables.OBSERVED_SUCCESSORS[max(year, 2)], float)
    if drawn.death == "table":
        death = np.array(tables.OBSERVED_SUCCESSORS[min(max(year, 2), 5)], float)[:, DEAD]
    else:
        death = np.zeros(4)
        death[SHORT], death[FLORAL] = drawn.spur_death, drawn.bourse_death
    matrix[:, :DEAD] *= ((1 - death) / matrix[:, :DEAD].sum(axis=1))[:, None]
    matrix[:, DEAD] = death
    return matrix


def zone_lengths(types: np.ndarray, year: int, rng: np.random.Generator) -> np.ndarray:
    """int (n, 6): the nodes in each zone of units of these types. Zones only ever follow in order."""
    out = np.zeros((len(types), ZONES), int)
    out[:, 0] = tables.SPUR_NODES
    medium, long = np.flatnonzero(types == MEDIUM), np.flatnonzero(types == LONG)
    out[medium] = _within(tables.MEDIUM_MODELS[year], tables.MEDIUM_NODES, len(medium), rng)
    classes = pick(np.tile(tables.LONG_CLASS_SHARES[year], (len(long), 1)), rng)
    for number, limits in enumerate(tables.LONG_NODES):
        members = long[classes == number]
        out[members] = _within(tables.LONG_MODELS[year], limits, len(members), rng)
    return out


def run_chain(model: ZoneModel, count: int, rng: np.random.Generator) -> np.ndarray:
    """int (count, 6): zone lengths with no limit on their sum."""
    out = np.zeros((count, ZONES), int)
    state = _next_zone(model.first, count, rng)
    for zone, occupancy in sorted(model.lengths.items()):
        here = np.flatnonzero(state == zone)
        if not len(here):
            continue
        out[here, zone] = _occupancy(*occupancy, len(here), rng)
        state[here] = _next_zone(model.onward[zone], len(here), rng)
    return out


def _within(model: ZoneModel, limits: tuple[int, int], count: int, rng: np.random.Generator) -> np.ndarray:
    kept = np.zeros((0, ZONES), int)
    while len(kept) < count:
        tried = run_chain(model, 3 * count + 30, rng)
        nodes = tried.sum(axis=1)
        kept = np.concatenate([kept, tried[(limits[0] <= nodes) & (nodes <= limits[1])]])
    return kept[:count]


def _next_zone(chances: dict[int, float], count: int, rng: np.random.Generator) -> np.ndarray:
    edges = np.array(list(accumulate(chances.get(zone, 0.0) for zone in range(END + 1))))
    return edges.searchsorted(rng.random(count) * edges[-1], side="right")


def _occupancy(least: int, mean: float, sd: float, count: int, rng: np.random.Generator) -> np.ndarray:
    """The least length plus a negative binomial, Poisson or binomial draw, as its dispersion demands."""
    extra, variance = mean - least, sd * sd
    if variance > 1.02 * extra:
        return least + rng.negative_binomial(extra * extra / (variance - extra), extra / variance, count)
    if variance >= 0.98 * extra:
        return least + rng.poisson(extra, count)
    trials = round(extra * extra / (extra - variance))
    return least + rng.binomial(trials, extra / trials, count)
