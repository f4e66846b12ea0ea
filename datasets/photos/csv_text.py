"""Writes rows of CSV that spreadsheets do not run as formulas, and whose names read back as they were."""

import re
from collections.abc import Iterable

# Apostrophes may come first, so that a name which looks escaped already is escaped too and stays another name.
_LIKE_A_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")
# Any separator that a spreadsheet's locale may choose, any line end, and spaces that a reader may trim.
_NEEDS_QUOTES = re.compile(r'[,;|"\x00-\x1f\x85\u2028\u2029]|^\s|\s$')


def as_text_cell(name: str) -> str:
    """The name, after an apostrophe if a spreadsheet could take it for a formula."""
    return f"'{name}" if _LIKE_A_FORMULA.match(name) else name


def from_text_cell(cell: str) -> str:
    """The inverse of `as_text_cell`."""
    return cell[1:] if cell.startswith("'") and _LIKE_A_FORMULA.match(cell) else cell


def csv_line(cells: Iterable[object]) -> str:
    """One row, with its line end. Python's own writer quotes only for its own separator and line end."""
    texts = map(str, cells)
    return (
        ",".join('"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text for text in texts) + "\n"
    )
