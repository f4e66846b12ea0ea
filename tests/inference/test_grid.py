import numpy as np
import pytest

from synthplants import SynthplantsError
from synthplants.inference.results.grid import cells_in_grid, parse_grid, plant_numbers, rows_and_columns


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


EMPTY = {
    "no cell": lambda row, column: False,
    "the top row": lambda row, column: row == 1,
    "the last two columns": lambda row, column: column > 3,
    "every second column": lambda row, column: column % 2 == 0,
    "the first row and column": lambda row, column: 1 in (row, column),
    "all but one row": lambda row, column: row != 2,
    "all but one cell": lambda row, column: (row, column) != (3, 2),
}


@pytest.mark.parametrize("empty", EMPTY)
@pytest.mark.parametrize("seed", range(3))
def test_a_given_grid_keeps_each_cells_address_whichever_are_empty(empty, seed):
    rng = np.random.default_rng(seed)
    cells = [(row, column) for row in range(1, 5) for column in range(1, 6) if not EMPTY[empty](row, column)]
    places = (np.array(cells)[:, ::-1] - (3, 2.5) + rng.uniform(-0.15, 0.15, (len(cells), 2))) * 100
    turn = np.radians(rng.uniform(-4, 4))
    places = places @ [[np.cos(turn), np.sin(turn)], [-np.sin(turn), np.cos(turn)]] + rng.uniform(-15, 15, 2)
    assert cells_in_grid(places, (560, 440), (4, 5)) == cells


def test_a_full_tray_may_lie_in_a_corner_of_the_picture():
    cells = [(row, column) for row in (1, 2, 3) for column in (1, 2, 3, 4)]
    assert cells_in_grid(np.array(cells)[:, ::-1] * 100.0 - (500, 400), (1000, 800), (3, 4)) == cells


def test_in_a_grid_a_plant_has_its_cells_number_and_a_second_seedling_comes_last():
    cells, sizes = [(2, 1), (2, 3), (2, 1)], [5, 9, 9]
    assert (plant_numbers(cells, sizes, (2, 3)), plant_numbers(cells, sizes, None)) == ([7, 6, 4], [3, 2, 1])


def test_a_grid_is_rows_by_columns():
    assert {parse_grid(grid) for grid in ("4x5", "4 X 5", "4×5", (4, 5), [4, 5])} == {(4, 5)}
    for grid in ("4", "0x5", "4x5x6", "-4x5", "4.5x2", "1000x1000", ""):
        with pytest.raises(SynthplantsError, match="ROWSxCOLUMNS"):
            parse_grid(grid)
