"""Chooses a table's column of counts, and reads it. What is ambiguous is refused, with its line."""

import logging
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from synthplants.datasets.photos.messages import HOW_TO_CHOOSE, refuse, several_kinds
from synthplants.datasets.photos.tables.cells import Row, could_be_thousands
from synthplants.datasets.photos.tables.table import Table
from synthplants.datasets.photos.text import NUMBER, as_number
from synthplants.datasets.photos.titles import CLASS_TITLES, Fit, LabelRequest, fit_of, kinds_counted, spelled
from synthplants.errors import SynthplantsError, suggest

_SPACE_IN_THOUSANDS = re.compile(r"(?<=\d)\s(?=\d{3}\b)")  # 1 500
_AFTER_THOUSANDS_MARK = re.compile(r"\d{3}(\.\d+)?")  # the 234.5 of 1,234.5
_MOST = 1_000_000
_FAR_BELOW_A_THOUSAND = 500  # if all true counts are below this, a model has not predicted thousands for each
_SHOWN_LETTERS = 40
_log = logging.getLogger("synthplants")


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
    column = _count_column(table, wanted)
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
            entries[photo] = Entry(count, table.file, _column_name(table, column), cells)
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


def _count_column(table: Table, wanted: LabelRequest) -> int:
    if wanted.column is not None:
        return _chosen(table, wanted.column)
    kind = _kind(table, wanted)
    fits = _fits(table, kind, wanted.predicted)
    best = max(fits.values(), default=Fit.UNKNOWN)
    if best >= Fit.SOME_COUNT:
        columns = [column for column, fit in fits.items() if fit == best]
    else:
        columns = _numeric_columns(table)
    if not columns:
        return table.name_column + 1  # each row's error will say what it holds instead
    if len(columns) > 1 or fits[columns[0]] == Fit.SOMETHING_ELSE or _holds_class_ids(table, columns[0], wanted):
        raise unsure(table, wanted, columns)
    if table.title(columns[0]) and fits[columns[0]] < Fit.PLAIN:
        remedy = "" if wanted.predicted else f" To choose another, give {HOW_TO_CHOOSE}."
        _log.warning("%s: column %s is taken for the %s count.%s", table.place, table.title(columns[0]), kind, remedy)
    return columns[0]


def plainly_holds_counts(table: Table, wanted: LabelRequest) -> bool:
    """Whether a table that nobody named may be taken for the counts. Without a header, nothing speaks against it."""
    if wanted.column is not None:
        return table.column_titled(wanted.column) is not None or wanted.column.isdecimal()
    if not table.header or (wanted.kind is None and kinds_counted(table.header)):
        return True
    return max(_fits(table, wanted.kind or "leaf", wanted.predicted).values(), default=0) >= Fit.SOME_COUNT


def holds_only_classes(table: Table, wanted: LabelRequest) -> bool:
    """Whether it is a table for classifying photographs, such as file,label with each one's treatment."""
    if plainly_holds_counts(table, wanted):
        return False
    others = [column for column in range(table.width) if column != table.name_column]
    numeric = _numeric_columns(table)
    if not numeric:
        return any(_titles_classes(table, column) for column in others)
    return all(_holds_class_ids(table, column, wanted) for column in numeric)


def _holds_class_ids(table: Table, column: int, wanted: LabelRequest) -> bool:
    """Some people title their counts `label`. But ids are numbered from 0 or 1, with no gaps."""
    if wanted.predicted or not _titles_classes(table, column):
        return False
    values = {as_number(row.cell(column)) for row in table.rows} - {None}
    return any(values == set(range(first, first + len(values))) for first in (0, 1))


def _titles_classes(table: Table, column: int) -> bool:
    return spelled(table.title(column)) in map(spelled, CLASS_TITLES)


def unsure(table: Table, wanted: LabelRequest, columns: list[int] | None = None) -> SynthplantsError:
    """The question to the user. columns: those that could be meant."""
    columns = _numeric_columns(table) if columns is None else columns
    kind = wanted.kind or "leaf"
    names = " and ".join(_column_name(table, column) for column in columns)
    if len(columns) > 1:
        trouble = f"columns {names} could each be the {kind} count"
    elif columns:
        trouble = f"column {names} does not look like a {kind} count"
    else:
        trouble = f"no column holds a {kind} count"
    remedy = f"Title the right one {kind}_count"
    if not wanted.predicted:
        remedy += f", or choose it with {HOW_TO_CHOOSE}"
    if others := [other for other in kinds_counted(table.header) if other != kind]:
        remedy += f". To count another organ, give the target {' or '.join(others)}"
    return SynthplantsError(f"{table.place}: {trouble}. {remedy}.")


def _column_name(table: Table, column: int) -> str:
    """Its title, else its number from 1."""
    return table.title(column) or str(column + 1)


def _chosen(table: Table, choice: str) -> int:
    exact = [k for k, title in enumerate(table.header) if title == choice]
    titled = exact or [k for k, title in enumerate(table.header) if title and spelled(title) == spelled(choice)]
    if len(titled) > 1:
        raise SynthplantsError(f"{table.place} has {len(titled)} columns titled {choice}. Choose one by its number.")
    if not titled and not (choice.isdecimal() and 1 <= int(choice) <= table.width):
        known = [_column_name(table, column) for column in range(table.width)]
        raise SynthplantsError(f"{table.place} has no column {choice}. {suggest(choice, known)}")
    column = titled[0] if titled else int(choice) - 1
    if column == table.name_column:
        raise SynthplantsError(f"{table.place}: column {choice} holds the photographs' names, not their counts.")
    return column


def _kind(table: Table, wanted: LabelRequest) -> str:
    if wanted.kind is not None:
        return wanted.kind
    kinds = kinds_counted(table.header)
    if not kinds or max(_fits(table, "leaf", wanted.predicted).values()) >= Fit.QUALIFIED:
        return "leaf"
    if len(kinds) > 1:
        raise several_kinds(table.place, kinds)
    return kinds[0]


def _fits(table: Table, kind: str, predicted: bool) -> dict[int, Fit]:
    others = (column for column in range(table.width) if column != table.name_column)
    return {column: fit_of(table.title(column), kind, predicted) for column in others}


def _numeric_columns(table: Table) -> list[int]:
    """The columns that could be counts, going by their cells."""
    columns = [
        column
        for column in range(table.width)
        if column != table.name_column and any(NUMBER.fullmatch(row.cell(column)) for row in table.rows)
    ]
    if table.header:  # an untitled column beside titled ones numbers the rows, as pandas writes it
        return [column for column in columns if spelled(table.title(column))] or columns
    columns = [column for column in columns if column > table.name_column] or columns  # the same, with no header
    if columns[1:2] and columns[1] == columns[0] + 1 and not any(row.cell(columns[1]).strip("0") for row in table.rows):
        del columns[1]  # the 0 of an unquoted 7,0
    return columns
