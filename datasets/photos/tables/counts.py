"""Reads the counts in a table. What is ambiguous is refused, with its line."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from synthplants.datasets.photos.messages import refuse
from synthplants.datasets.photos.tables.cells import Row, could_be_thousands
from synthplants.datasets.photos.tables.columns import column_name, count_column, plainly_holds_counts
from synthplants.datasets.photos.tables.table import Table
from synthplants.datasets.photos.text import NUMBER
from synthplants.datasets.photos.titles import LabelRequest
from synthplants.errors import SynthplantsError

_SPACE_IN_THOUSANDS = re.compile(r"(?<=\d)\s(?=\d{3}\b)")  # 1 500
_AFTER_THOUSANDS_MARK = re.compile(r"\d{3}(\.\d+)?")  # the 234.5 of 1,234.5
_MOST = 1_000_000
_FAR_BELOW_A_THOUSAND = 500  # if all true counts are below this, a model has not predicted thousands for each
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


def read_counts(table: Table, wanted: LabelRequest, largest_true: int = 0) -> dict[Path, Entry]:
    """The count of each photograph that the table names. Predicted counts may be fractions, and are rounded.

    largest_true: for predictions, the largest of the true counts.
    """
    if not table.rows or table.width < 2:
        raise SynthplantsError(f"{table.place} holds no rows with both a file name and a count.")
    column = count_column(table, wanted)
    texts = [_count_text(table, row, column) for row in table.rows]
    unclear = could_be_thousands(texts, _MOST)
    if all(unclear) and _has_three_decimals_throughout(texts) and largest_true < _FAR_BELOW_A_THOUSAND:
        unclear = [False] * len(texts)
    entries, problems = {}, []
    lines: dict[Path, int] = {}
    for row, text, is_unclear in zip(table.rows, texts, unclear, strict=True):
        name = row.cell(table.name_column)
        try:
            photo = table.photo_of(row)
            if lines.setdefault(photo, row.line) != row.line:
                raise ValueError(f"{name} is a duplicate of line {lines[photo]}")
            count = _count(text, name, wanted.predicted, is_unclear)
        except ValueError as error:
            problems.append(table.problem(row, error))
        else:
            cells = dict(zip(table.header, row.cells, strict=False))
            entries[photo] = Entry(count, table.file, column_name(table, column), cells)
    refuse(problems)
    return entries


def _has_three_decimals_throughout(texts: Sequence[str]) -> bool:
    """Whether counts that all look like 7.312 come from a program's fixed format. One such number does not show it."""
    one_mark = len({text[-4] for text in texts}) == 1
    return one_mark and (len(set(texts)) > 1 or texts[0].endswith("000"))


def _count_text(table: Table, row: Row, column: int) -> str:
    """With commas between cells, an unquoted 7,0 or 1,234 spills over, and makes its row longer than the header."""
    text, following = row.cell(column), row.cell(column + 1)
    if not (text and table.header):
        return text
    fills_untitled_cell = following.isdecimal() and not any(table.header[column + 1 :])
    pushes_later_cells = _AFTER_THOUSANDS_MARK.fullmatch(following) and len(row.cells) > len(table.header)
    return f"{text},{following}" if fills_untitled_cell or pushes_later_cells else text


def _count(text: str, name: str, predicted: bool, is_unclear: bool) -> int:
    shown = text[:_SHOWN_LETTERS]
    if not text:
        raise ValueError(f"the count of {name} is blank")
    match = NUMBER.fullmatch(_SPACE_IN_THOUSANDS.sub("", text))
    if match is None:
        raise ValueError(f"the count of {name}, {shown!r}, is not a number")
    if is_unclear:
        remedy = "Write no thousands mark, and fewer than three decimals" if predicted else "Write plain digits"
        raise ValueError(f"the count of {name}, {shown}, could hold decimals or thousands. {remedy}")
    value = float(match[1].replace(",", "."))
    if abs(value) > _MOST or not (predicted or (value >= 0 and value.is_integer())):
        raise ValueError(f"the count of {name}, {shown}, is not a whole number from 0 to {_MOST:,}")
    return math.floor(value + 0.5)
