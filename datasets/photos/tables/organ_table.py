"""Reads a table with a row for each organ: points, or boxes as in the `organs.csv` of `segment`."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from itertools import compress
from pathlib import Path

import numpy as np

from synthplants.datasets.photos.classes import choose_classes
from synthplants.datasets.photos.messages import refuse
from synthplants.datasets.photos.shapes.record import Marks, corners_of
from synthplants.datasets.photos.tables.cells import Row, could_be_thousands
from synthplants.datasets.photos.tables.table import Table
from synthplants.datasets.photos.text import as_number
from synthplants.datasets.photos.titles import CLASS_TITLES, KINDS, Fit, LabelRequest, fit_of, kinds_counted, spelled
from synthplants.errors import SynthplantsError

_BY_CORNERS = ("xmin", "ymin", "xmax", "ymax")
_BY_SIZE = ("x", "y", "width", "height")  # from the top left corner
_POINT = ("x", "y")
_OF_BOXES = (*_BY_CORNERS, "width", "height", "w", "h", "x1", "y1", "x2", "y2")  # titles that a point has no use for
_WIDEST_PX = 99_999  # no photograph is wider, so 512.125 cannot hold thousands
_SCORE_TITLES = ("score", "confidence")
_log = logging.getLogger("synthplants")


def lists_organs(table: Table) -> bool:
    """A table of plants' places also has x and y, but it has a count too, or only one row for each photograph."""
    has_count = kinds_counted(table.header) or any(fit_of(title, "leaf") == Fit.PLAIN for title in table.header)
    names = [row.cell(table.name_column) for row in table.rows]
    return bool(_place_titles(table)) and not has_count and (has_scores(table) or len(set(names)) < len(names))


def has_scores(table: Table) -> bool:
    return table.column_titled(*_SCORE_TITLES) is not None


def check_whole_boxes(table: Table, wanted: LabelRequest) -> None:
    """With only some of a box's columns, a table passes for one of points, and there is no AP.

    Predictions are refused. True points get a warning, since a lab may have measured each organ's height or width.
    """
    present = [title for title in _OF_BOXES if table.column_titled(title) is not None]
    absent = [[title for title in form if table.column_titled(title) is None] for form in (_BY_SIZE, _BY_CORNERS)]
    fewest_absent = min(absent, key=len)
    if present and fewest_absent:
        message = (
            f"{table.place} has {' and '.join(present)} but no {' or '.join(fewest_absent)}, so it holds no "
            "boxes. Title a box's columns x,y,width,height or xmin,ymin,xmax,ymax; for points, keep only x and y."
        )
        if wanted.predicted:
            raise SynthplantsError(message)
        _log.warning("%s", message)


def classes_in(table: Table) -> set[str]:
    column = _class_column(table)
    return set() if column is None else {row.cell(column) for row in table.rows} - {""}


def read_organ_table(table: Table, wanted: LabelRequest, also: Sequence[Path] = ()) -> dict[Path, Marks]:
    """In the photographs' pixels. A row with a name and no place lists a photograph that has no organs.

    also: photographs to give as having none if they have no row.
    """
    check_whole_boxes(table, wanted)
    titles = _place_titles(table)
    places = [column for title in titles if (column := table.column_titled(title)) is not None]
    score, class_column = table.column_titled(*_SCORE_TITLES), _class_column(table)
    classes = choose_classes(table.file, {}, classes_in(table), wanted)
    columns = places if score is None else [*places, score]

    found: dict[Path, list[list[float]]] = defaultdict(list, {photo: [] for photo in also})
    problems = _thousands_problems(table, places)
    for row in table.rows:
        try:
            organs = found[table.photo_of(row)]
            is_wanted = class_column is None or not classes or row.cell(class_column) in classes
            if is_wanted and any(map(row.cell, places)):
                organs.append(_numbers(table, row, columns, titles))
        except ValueError as error:
            problems.append(table.problem(row, error))
    refuse(problems)

    marks = {}
    for photo, organs in found.items():
        numbers = np.array(organs).reshape(-1, len(columns))
        marks[photo] = Marks(
            table.file,
            tuple(classes.values()),
            corners=None if titles == _POINT else corners_of(numbers[:, :4]),
            points=numbers[:, :2] if titles == _POINT else None,
            scores=None if score is None else numbers[:, -1],
        )
    return marks


def _class_column(table: Table) -> int | None:
    """One with a title such as class, else one of any title that is filled with names of which some are organs'."""
    cells = [{row.cell(column) for row in table.rows} for column in range(table.width)]
    naming_organs = [column for column, own in enumerate(cells) if all(own) and KINDS.intersection(map(spelled, own))]
    columns = [*map(table.column_titled, CLASS_TITLES), *naming_organs]
    usable = (column for column in columns if column is not None and column != table.name_column)
    return next((column for column in usable if not _numbers_the_organs(table, column)), None)


def _numbers_the_organs(table: Table, column: int) -> bool:
    """scikit-image's `label` and ImageJ's tell a photograph's organs apart, where a class would repeat."""
    if table.column_titled("label", "name", "object") != column:
        return False
    cells = [(row.cell(table.name_column), row.cell(column)) for row in table.rows if row.cell(column)]
    is_numbered = all(cell[-1].isdecimal() for _, cell in cells)
    return is_numbered and len(set(cells)) == len(cells) and len({cell for _, cell in cells}) > 2


def _place_titles(table: Table) -> tuple[str, ...]:
    forms = (_BY_CORNERS, _BY_SIZE, _POINT)
    return next((form for form in forms if all(table.column_titled(title) is not None for title in form)), ())


def _thousands_problems(table: Table, places: list[int]) -> list[str]:
    cells = [(row, cell) for row in table.rows for cell in map(row.cell, places)]
    unclear = could_be_thousands([cell for _, cell in cells], _WIDEST_PX)
    remedy = "could hold decimals or thousands. Write no thousands mark, and fewer than three decimals"
    return [table.problem(row, f"{cell} {remedy}") for row, cell in compress(cells, unclear)]


def _numbers(table: Table, row: Row, columns: list[int], titles: tuple[str, ...]) -> list[float]:
    """x, y; then width and height if it is a box; then the score if it has one."""
    if any(row.cells[len(table.header) :]):
        raise ValueError("it has more cells than the header. Write decimals with a point")
    numbers = []
    for column in columns:
        number = as_number(row.cell(column))
        if number is None:
            raise ValueError(f"its {table.title(column)}, {row.cell(column)[:40]!r}, is not a number")
        numbers.append(number)
    if titles == _BY_CORNERS:
        numbers[2:4] = numbers[2] - numbers[0], numbers[3] - numbers[1]
    if titles != _POINT and min(numbers[2:4]) < 0:
        raise ValueError("the box has a negative width or height")
    return numbers
