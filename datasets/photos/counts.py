"""Reads the counts in a table. What is ambiguous is refused, with its line."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from synthplants.datasets.photos.cells import NUMBER, Row
from synthplants.datasets.photos.columns import column_name, count_column, plainly_holds_counts
from synthplants.datasets.photos.table import Table, refuse
from synthplants.datasets.photos.titles import LabelRequest
from synthplants.errors import SynthplantsError

_DECIMALS_OR_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")  # 1.500
_THREE_DECIMALS = re.compile(r".*[.,]\d{3}")
_SPACE_IN_THOUSANDS = re.compile(r"(?<=\d)\s(?=\d{3}\b)")  # 1 500
_MOST = 1_000_000
_SHOWN_LETTERS = 40


@dataclass(frozen=True)
class Entry:
    """A photograph's count and the file that gave it. column: its title or number. cells: its row's, by title."""

    count: int
    source: Path
    column: str | None = None
    cells: dict[str, str] = field(default_factory=dict)


def sheet_with_counts(sheets: Sequence[Table], wanted: LabelRequest) -> Table:
    """The one to read among a file's tables."""
    fitting = [table for table in sheets if plainly_holds_counts(table, wanted)] or sheets
    if len(fitting) > 1:
        places = " or in ".join(table.place for table in fitting)
        raise SynthplantsError(f"The counts could be in {places}. Hide the other sheets, or save one as CSV.")
    return fitting[0]


def read_counts(table: Table, wanted: LabelRequest) -> dict[Path, Entry]:
    """The count of each photograph that the table names. Predicted counts may be fractions, and are rounded."""
    if not table.rows or table.width < 2:
        raise SynthplantsError(f"{table.place} holds no rows with both a file name and a count.")
    column = count_column(table, wanted)
    texts = [_count_text(table, row, column) for row in table.rows]
    # 7.000 is seven if it may be a fraction, or if every count is written so.
    point_is_decimal = wanted.predicted or all(map(_THREE_DECIMALS.fullmatch, texts))
    entries, problems = {}, []
    lines: dict[Path, int] = {}
    for row, text in zip(table.rows, texts, strict=True):
        name = row.cell(table.name_column)
        try:
            photo = table.photo_of(row)
            if lines.setdefault(photo, row.line) != row.line:
                raise ValueError(f"{name} is a duplicate of line {lines[photo]}")
            count = _count(text, name, wanted.predicted, point_is_decimal)
        except ValueError as error:
            problems.append(table.problem(row, error))
        else:
            cells = dict(zip(table.header, row.cells, strict=False))
            entries[photo] = Entry(count, table.file, column_name(table, column), cells)
    refuse(problems)
    return entries


def _count_text(table: Table, row: Row, column: int) -> str:
    """With commas between cells, an unquoted 7,0 spills into a cell past the header's end."""
    text, following = row.cell(column), row.cell(column + 1)
    spills = following.isdecimal() and bool(table.header) and not any(table.header[column + 1 :])
    return f"{text},{following}" if text and spills else text


def _count(text: str, name: str, predicted: bool, point_is_decimal: bool) -> int:
    shown = text[:_SHOWN_LETTERS]
    if not text:
        raise ValueError(f"the count of {name} is blank")
    match = NUMBER.fullmatch(_SPACE_IN_THOUSANDS.sub("", text))
    if match is None:
        raise ValueError(f"the count of {name}, {shown!r}, is not a number")
    if _DECIMALS_OR_THOUSANDS.fullmatch(match[1]) and not point_is_decimal:
        raise ValueError(f"the count of {name}, {shown}, could hold decimals or thousands. Write plain digits")
    value = float(match[1].replace(",", "."))
    if abs(value) > _MOST or not (predicted or (value >= 0 and value.is_integer())):
        raise ValueError(f"the count of {name}, {shown}, is not a whole number from 0 to {_MOST:,}")
    return math.floor(value + 0.5)
