"""Chooses the column of a table that holds the wanted count. Where that is unsure, the user is asked."""

import logging

from synthplants.datasets.photos.messages import HOW_TO_CHOOSE, several_kinds
from synthplants.datasets.photos.tables.table import Table
from synthplants.datasets.photos.text import NUMBER, as_number
from synthplants.datasets.photos.titles import CLASS_TITLES, Fit, LabelRequest, fit_of, kinds_counted, spelled
from synthplants.errors import SynthplantsError, suggest

_log = logging.getLogger("synthplants")


def count_column(table: Table, wanted: LabelRequest) -> int:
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
    names = " and ".join(column_name(table, column) for column in columns)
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


def column_name(table: Table, column: int) -> str:
    """Its title, else its number from 1."""
    return table.title(column) or str(column + 1)


def _chosen(table: Table, choice: str) -> int:
    exact = [k for k, title in enumerate(table.header) if title == choice]
    titled = exact or [k for k, title in enumerate(table.header) if title and spelled(title) == spelled(choice)]
    if len(titled) > 1:
        raise SynthplantsError(f"{table.place} has {len(titled)} columns titled {choice}. Choose one by its number.")
    if not titled and not (choice.isdecimal() and 1 <= int(choice) <= table.width):
        known = [column_name(table, column) for column in range(table.width)]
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
