import numpy as np
import pytest

from synthplants.inference.results.grid import rows_and_columns


@pytest.mark.parametrize("seed", range(20))
def test_a_crooked_tray_with_gaps_and_plants_off_centre(seed):
    rng = np.random.default_rng(seed)
    rows, columns = rng.integers(3, 7, 2)
    cells = np.array([(row, column) for row in range(rows) for column in range(columns)])
    cells = np.delete(cells, rng.choice(len(cells), 2, replace=False), axis=0)
    turn = np.radians(rng.uniform(-8, 8))
    places = (cells[:, ::-1] + rng.uniform(-0.17, 0.17, cells.shape)) * 100
    places = places @ [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]]
    assert rows_and_columns(places) == [(row + 1, column + 1) for row, column in cells.tolist()]


def test_an_empty_column_is_counted():
    places = np.array([(x, y) for y in (0, 100) for x in (0, 100, 300, 400)], float)
    assert [column for _, column in rows_and_columns(places)] == [1, 2, 4, 5] * 2


@pytest.mark.parametrize("count", [0, 1, 2, 30])
def test_plants_that_stand_anyhow_get_a_cell_each(count):
    cells = rows_and_columns(np.random.default_rng(count).uniform(0, 500, (count, 2)))
    assert len(set(cells)) == count and all(min(cell) >= 1 for cell in cells)


@pytest.mark.parametrize("cell", [(0, 0), (1, 2), (2, 4)])
@pytest.mark.parametrize("offset", [(-42, 5), (42, -8), (3, -40), (30, 30)])
def test_a_second_seedling_shares_its_cell_and_moves_no_other_plant(cell, offset):
    cells = np.array([(row, column) for row in range(3) for column in range(5)])
    places = (cells[:, ::-1] + np.random.default_rng(0).uniform(-0.08, 0.08, cells.shape)) * 100
    seedling = 100 * np.array(cell[::-1]) + offset
    expected = [(row + 1, column + 1) for row, column in [*cells.tolist(), cell]]
    assert rows_and_columns(np.vstack([places, seedling])) == expected
