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
