"""The stochastic model against Table 1 of Costes et al. (2008) and MAppleT's zone parameters."""

import numpy as np
import pytest

from synthplants.plants.apple import tables
from synthplants.plants.apple.markov import run_chain, successor_matrix, zone_lengths
from synthplants.plants.apple.tables import FLORAL, LATENT, LONG, MEDIUM, SHORT
from synthplants.plants.apple.topology import plan_tree

# Table 1's 95% intervals, by the parent's year and type, for L, M, S, F and death. NEVER: not observed.
NEVER = (0, 0)
INTERVALS = {
    (2, "L"): [(0.22, 0.78), (0, 0.38), NEVER, (0.07, 0.6), NEVER],
    (2, "M"): [NEVER, NEVER, NEVER, (1, 1), NEVER],
    (2, "S"): [(0.12, 0.77), NEVER, NEVER, (0.12, 0.77), (0, 0.32)],
    (2, "F"): [(0, 0.71), NEVER, (0.1, 0.9), NEVER, (0, 0.46)],
    (3, "L"): [(0.14, 0.35), (0.09, 0.28), NEVER, (0.45, 0.69), NEVER],
    (3, "M"): [(0, 0.05), (0.13, 0.34), (0, 0.07), (0.59, 0.82), (0, 0.05)],
    (3, "S"): [(0, 0.13), (0, 0.13), (0.2, 0.43), (0.42, 0.68), NEVER],
    (3, "F"): [(0.12, 0.28), (0.08, 0.23), (0.18, 0.36), NEVER, (0.28, 0.47)],
    (4, "L"): [(0.24, 0.43), (0.04, 0.16), (0, 0.03), (0.41, 0.61), (0, 0.08)],
    (4, "M"): [(0.06, 0.17), (0.08, 0.19), (0.02, 0.1), (0.54, 0.7), (0.03, 0.11)],
    (4, "S"): [(0, 0.02), (0.06, 0.11), (0.36, 0.44), (0.34, 0.43), (0.1, 0.15)],
    (4, "F"): [(0.08, 0.13), (0.12, 0.18), (0.3, 0.38), NEVER, (0.37, 0.45)],
    (5, "L"): [(0.11, 0.32), (0.01, 0.15), NEVER, (0.59, 0.82), NEVER],
    (5, "M"): [(0.01, 0.04), (0.02, 0.07), (0, 0.03), (0.81, 0.89), (0.04, 0.1)],
    (5, "S"): [NEVER, (0.01, 0.03), (0.13, 0.17), (0.55, 0.61), (0.22, 0.27)],
    (5, "F"): [NEVER, (0.24, 0.31), (0.35, 0.42), NEVER, (0.3, 0.38)],
}
# The cells that docs/validation.md explains. D is death.
MOVED_BY_THE_DEATH_RULE = {
    (3, "S"): "FD",
    (3, "F"): "D",
    (4, "M"): "D",
    (4, "S"): "SFD",
    (4, "F"): "LMSD",
    (5, "M"): "FD",
    (5, "S"): "FD",
    (5, "F"): "MSD",
}


@pytest.fixture(scope="module")
def orchard(apple_settings):
    return [plan_tree(apple_settings(), seed) for seed in range(60)]


def transitions(trees):
    """Counts by the parent's year, its type and what followed it."""
    counts = np.zeros((7, 4, 5))
    for tree in trees:
        units = tree.units
        follows = np.flatnonzero(~units.lateral)[1:]
        fate = np.full(len(units.type), 4)
        fate[units.parent[follows]] = units.type[follows]
        np.add.at(counts, (units.year, units.type, fate), 1)
    return counts


def test_with_the_tables_deaths_every_transition_is_inside_its_interval(apple_settings):
    counts = transitions(plan_tree(apple_settings("death=table"), seed) for seed in range(60))
    for (year, parent), intervals in INTERVALS.items():
        row = counts[year, "LMSF".index(parent)]
        for share, (low, high) in zip(row / row.sum(), intervals, strict=True):
            assert low <= share <= high, (year, parent, row)


def test_the_death_rule_moves_only_the_cells_that_the_manual_lists(apple_settings, orchard):
    counts = transitions(orchard)
    for (year, parent), intervals in INTERVALS.items():
        row = counts[year, "LMSF".index(parent)]
        chances = successor_matrix(year, apple_settings())["LMSF".index(parent)]
        assert chances[4] == {"S": 0.3, "F": 0.2}.get(parent, 0)
        assert np.all(np.abs(row / row.sum() - chances) <= 4 * np.sqrt(chances * (1 - chances) / row.sum()) + 1e-9)
        outside = [n for n, p, (low, high) in zip("LMSFD", chances, intervals, strict=True) if not low <= p <= high]
        assert "".join(outside) == MOVED_BY_THE_DEATH_RULE.get((year, parent), "")


@pytest.mark.parametrize(("year", "in_two_trees"), [(2, 28), (3, 285), (4, 1295), (5, 2234)])
def test_a_tree_makes_about_as_many_units_as_the_observed_ones(orchard, year, in_two_trees):
    made = [np.count_nonzero(tree.units.year == year) for tree in orchard]
    assert min(made) <= in_two_trees / 2 <= max(made)
    assert 0.6 < np.mean(made) / (in_two_trees / 2) < 1.4


@pytest.mark.parametrize(
    ("model", "zone", "least", "mean", "sd"),
    [
        (tables.LONG_MODELS[2], 2, 1, 35.2, 13.4),
        (tables.LONG_MODELS[2], 3, 9, 9, 0),
        (tables.LONG_MODELS[2], 4, 1, 7.7, 1.1),
        (tables.LONG_MODELS[3], 2, 21, 35.1, 10.4),
        (tables.LONG_MODELS[4], 4, 1, 7.3, 2.5),
        (tables.MEDIUM_MODELS[5], 0, 1, 4.6, 1.6),
    ],
)
def test_zone_lengths_have_the_published_mean_and_spread(model, zone, least, mean, sd):
    lengths = run_chain(model, 40_000, np.random.default_rng(0))[:, zone]
    lengths = lengths[lengths > 0]
    assert lengths.min() >= least
    assert lengths.mean() == pytest.approx(mean, rel=0.02)
    assert lengths.std() == pytest.approx(sd, rel=0.06)


def test_zones_are_entered_as_often_as_the_chain_implies():
    entered = (run_chain(tables.LONG_MODELS[1], 40_000, np.random.default_rng(0)) > 0).mean(axis=0)
    assert entered == pytest.approx([1, 0.8, 0.9, 0.9 * 0.222, 0.1 + 0.9 * 0.222, 1 - 0.9 * 0.556], abs=0.01)


@pytest.mark.parametrize(("year", "longest", "over_41"), [(2, 70, 0.667), (3, 70, 0.116), (4, 41, 0), (6, 41, 0)])
def test_units_keep_to_their_length_limits(year, longest, over_41):
    types = np.repeat([LONG, MEDIUM, SHORT, FLORAL], 2000)
    long, medium, short, floral = zone_lengths(types, year, np.random.default_rng(year)).sum(axis=1).reshape(4, -1)
    assert long.min() >= 15 and long.max() <= longest
    assert np.mean(long > 41) == pytest.approx(over_41, abs=0.05)
    assert (medium.min(), medium.max()) == (5, 15)
    assert set(short) == set(floral) == {4}


def test_buds_break_a_year_later_and_bourse_shoots_at_once(orchard):
    for tree in orchard[:5]:
        units, metamers = tree.units, tree.metamers
        parent, on_bourse = units.parent[1:], units.type[units.parent[1:]] == FLORAL
        assert np.array_equal(units.year[1:], units.year[parent] + ~on_bourse)
        assert np.array_equal(units.order[1:], units.order[parent] + units.lateral[1:])
        assert not (units.lateral[1:] & on_bourse).any() and FLORAL not in units.type[1:][on_bourse]
        due = np.flatnonzero((metamers.bud != LATENT) & (units.year[metamers.unit] < 6))
        assert np.array_equal(units.carrier[units.lateral], due)
        assert np.array_equal(units.type[units.lateral], metamers.bud[due])


def test_the_floral_zone_bears_its_share_of_flowers_and_three_in_ten_set(orchard):
    buds = np.concatenate([t.metamers.bud[(t.metamers.final_mm == 30) & (t.metamers.unit > 0)] for t in orchard])
    assert np.bincount(buds) / len(buds) == pytest.approx([0, 0.005, 0.056, 0.55, 0.389], abs=0.01)
    sets = np.concatenate([tree.units.fruit_size[tree.units.type == FLORAL, 0] > 0 for tree in orchard])
    assert sets.mean() == pytest.approx(0.3, abs=0.01)
