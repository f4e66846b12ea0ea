"""Finds the shape of a table about photographs: its header, its rows of data and its column of names."""

import re
from dataclasses import dataclass
from pathlib import Path

from synthplants.datasets.photos.finding.file_names import PICTURE_SUFFIXES
from synthplants.datasets.photos.finding.photo_index import PhotoIndex
from synthplants.datasets.photos.tables.cells import Row, read_sheets
from synthplants.datasets.photos.text import NUMBER
from synthplants.datasets.photos.titles import Fit, fit_of, kinds_counted, spelled

_NAME_TITLES = ("file", "filename", "image", "imagename", "photo", "path", "name")


@dataclass(frozen=True)
class Table:
    """place: its file and sheet, for messages. header: empty if it has none. Columns are numbered from 0."""

    file: Path
    place: str
    header: list[str]
    rows: list[Row]
    name_column: int
    index: PhotoIndex

    @property
    def width(self) -> int:
        return max([len(self.header), *(len(row.cells) for row in self.rows)])

    @property
    def names_photos(self) -> bool:
        return any(self.index.find(row.cell(self.name_column)) for row in self.rows)

    def title(self, column: int) -> str:
        return self.header[column] if column < len(self.header) else ""

    def column_titled(self, *titles: str) -> int | None:
        """The column of the first of these titles that the header has, however it is spelled."""
        present = [spelled(title) for title in self.header]
        return next((present.index(spelled(title)) for title in titles if spelled(title) in present), None)

    def photo_of(self, row: Row) -> Path:
        """Raises ValueError with the reason."""
        return self.index.one(row.cell(self.name_column))

    def problem(self, row: Row, reason: object) -> str:
        return f"{self.place}, line {row.line}: {reason}."


def read_tables(file: Path, index: PhotoIndex) -> list[Table]:
    """A text file's table, or those of a workbook's sheets that name a photograph. Never none."""
    tables = []
    for place, rows in read_sheets(file, index).items():
        rows = [row for row in rows if not row.cells[0].startswith("#") or row.names_a_photo(index)]
        header, rows = _split_header(rows, index)
        tables.append(Table(file, place, header, rows, _name_column(header, rows, index), index))
    return [table for table in tables if table.names_photos] or tables[:1]


def _split_header(rows: list[Row], index: PhotoIndex) -> tuple[list[str], list[Row]]:
    """The header's cells, if any, and the rows of data. Titles and notes may stand above the header."""
    patterns = {_pattern(cell) for row in rows for cell in row.cells if index.find(cell)}
    is_data = [_is_data(row, patterns) for row in rows]
    first_data = next((k for k, data in enumerate(is_data) if data), len(rows))
    first_photo = next((k for k, row in enumerate(rows) if is_data[k] and row.names_a_photo(index)), len(rows))

    worded = [k for k in range(first_photo) if not is_data[k] and sum(map(bool, rows[k].cells)) > 1]
    # A title such as "Trial,2024" looks like data, so a header below it must prove itself by a known word.
    known = [k for k in worded if any(spelled(cell) in _NAME_TITLES or _titles_a_count(cell) for cell in rows[k].cells)]
    headers = known or [k for k in worded if k < first_data]
    if not headers:
        return [], rows[first_data:]
    header = rows[headers[-1]].cells
    return header, [row for row in rows[headers[-1] + 1 :] if row.cells != header]  # joined files repeat it


def _is_data(row: Row, patterns: set[str]) -> bool:
    """patterns: of the cells that name photographs. A row for a missing photograph must not pass for a title."""
    if any(NUMBER.fullmatch(cell) or cell.lower().endswith(PICTURE_SUFFIXES) for cell in row.cells):
        return True
    if any(map(_titles_a_count, row.cells)):  # image,count is a header even beside image.png
        return False
    return any(_pattern(cell) in patterns for cell in row.cells)


def _pattern(name: str) -> str:
    """The same for plant7 and plant12."""
    return re.sub(r"\d+", "0", name)


def _titles_a_count(cell: str) -> bool:
    if re.search(r"\d", cell):  # such as the photograph leaves_07
        return False
    return bool(kinds_counted([cell])) or max(fit_of(cell, "leaf", role) for role in (False, True)) >= Fit.PLAIN


def _name_column(header: list[str], rows: list[Row], index: PhotoIndex) -> int:
    def evidence(column: int) -> tuple[bool, int, int]:
        """Best first: a title such as file, the photographs that it names, its cells that are not numbers."""
        cells = {row.cell(column) for row in rows}
        photos = {photo for cell in cells for photo in index.find(cell)}
        titled = column < len(header) and spelled(header[column]) in _NAME_TITLES
        return titled and bool(photos), len(photos), sum(bool(cell) and not NUMBER.fullmatch(cell) for cell in cells)

    return max(range(max((len(row.cells) for row in rows), default=1)), key=evidence)
