"""Splits a table file into cells: a workbook, or text in any encoding and with any separator.

A file does not say which code page or separator it uses. Its cells name photographs, though, so the
reading under which most rows name one is taken. A sniffer has no such evidence, and a title row misleads it.
"""

import csv
import io
import re
import warnings
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path

from synthplants.datasets.photos.finding.photo_index import PhotoIndex
from synthplants.datasets.photos.text import INVISIBLE, NUMBER, decodings, read_bytes
from synthplants.errors import SynthplantsError

_ZIP_START, _OLD_EXCEL_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_SEPARATORS = ("\t", ";", ",", "|", " ")
_DECIMALS_OR_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1.500


class StoredNumber(str):
    """The text of a cell that a workbook stores as a number, so that its point is certainly a decimal point."""


@dataclass(frozen=True)
class Row:
    line: int
    cells: list[str]

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def names_a_photo(self, index: PhotoIndex) -> bool:
        return any(map(index.find, self.cells))


def read_sheets(file: Path, index: PhotoIndex) -> dict[str, list[Row]]:
    """Each sheet's rows that are not empty, with their cells trimmed, by what messages call it. Text is one sheet."""
    data = read_bytes(file)
    if data.startswith(_OLD_EXCEL_START):
        raise SynthplantsError(f"{file} is an old or locked workbook. Save it as .xlsx or CSV.")
    if data.startswith(_ZIP_START):
        return _workbook_sheets(file, data)

    def evidence(rows: list[Row]) -> tuple[int, int, int]:
        """Best first: rows that name a photograph and say more, rows that name one, rows that were split at all."""
        named = [row for row in rows if row.names_a_photo(index)]
        return sum(len(row.cells) > 1 for row in named), len(named), sum(len(row.cells) > 1 for row in rows)

    readings = (
        _split(text, mark, index) for text in decodings(data) for mark in _SEPARATORS if mark in text or mark == ","
    )
    return {str(file): max(readings, key=evidence)}


def could_be_thousands(cells: Sequence[str], most: float) -> list[bool]:
    """For each cell, whether it could be read with decimals or with thousands, as 1,234 can.

    It cannot if it would then be over `most`, or if another cell, such as 7,5, shows that its mark is for decimals.
    """
    numbers = [match[1] if (match := NUMBER.fullmatch(cell)) else "" for cell in cells]
    unclear = [
        not isinstance(cell, StoredNumber)
        and _DECIMALS_OR_THOUSANDS.fullmatch(number) is not None
        and abs(int(re.sub("[.,]", "", number))) <= most
        for cell, number in zip(cells, numbers, strict=True)
    ]
    clear_text = "".join(
        number
        for cell, number, is_unclear in zip(cells, numbers, unclear, strict=True)
        if not is_unclear and not isinstance(cell, StoredNumber)
    )
    decimal_marks = set(".,") & set(clear_text)
    return [
        is_unclear and decimal_marks.isdisjoint(number) for number, is_unclear in zip(numbers, unclear, strict=True)
    ]


def _workbook_sheets(file: Path, data: bytes) -> dict[str, list[Row]]:
    import openpyxl

    sheets = {}
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no values
            # data_only: a formula gives the value that it was last saved with.
            with closing(openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)) as book:
                for sheet in book.worksheets:
                    if sheet.sheet_state == "visible":
                        sheet.reset_dimensions()  # some programs state too few rows
                        rows = (Row(line, [*map(_cell_text, values)]) for line, values in enumerate(sheet.values, 1))
                        sheets[f"{file}, sheet {sheet.title}"] = [row for row in rows if any(row.cells)]
    except Exception as error:  # a damaged archive can raise nearly anything
        raise SynthplantsError(f"{file} is not a readable .xlsx workbook ({error}). Save it as .xlsx or CSV.") from None
    return sheets or {str(file): []}


def _cell_text(value: object) -> str:
    if isinstance(value, float):
        return StoredNumber(int(value) if value.is_integer() else value)
    return "" if value is None else str(value).translate(INVISIBLE).strip()


def _split(text: str, separator: str, index: PhotoIndex) -> list[Row]:
    def trimmed(cell: str) -> str:
        if index.has_exactly(cell):  # a name may begin with a space
            return cell
        return re.sub(r'^="(.*)"$', r"\1", cell.strip())  # ="007" is Excel's text

    rows = []
    # Line ends are left as they are, since a quoted name may hold one.
    reader = csv.reader(io.StringIO(text.translate(INVISIBLE), newline=""), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for record in reader:
            cells = [*map(trimmed, record)]
            if any(cells):
                rows.append(Row(line, cells))
            line = reader.line_num + 1
    except csv.Error:  # not text, or not this separator
        return []
    return rows
