"""Text as people's computers save it: encodings, numbers, and cells of CSV that a spreadsheet must not run."""

import codecs
import re
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path

from synthplants.errors import SynthplantsError

# Apostrophes may come first, so that a name which looks escaped already is escaped too and stays another name.
_LIKE_A_FORMULA = re.compile(r"'*(?:[\t\r\n]|\s*[=+\-@＝＋－＠])")
# Any separator that a spreadsheet's locale may choose, any line end, and spaces that a reader may trim.
_NEEDS_QUOTES = re.compile(r'[,;|"\x00-\x1f\x85\u2028\u2029]|^\s|\s$')
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp1258", "cp874"),  # Windows
    *("cp932", "gb18030", "cp949", "cp950"),  # East Asian
    *("cp850", "cp437", "cp866", "mac_roman"),  # DOS and old Macs
)
# A spreadsheet may put an apostrophe first, and a comma for the point.
NUMBER = re.compile(r"'?([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][+-]?\d{1,2})?)")
# Marks that editors and pasted text leave in a table, and that show as nothing.
INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f\x1a\x00"))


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


def read_bytes(file: Path) -> bytes:
    try:
        return file.read_bytes()
    except OSError as error:
        raise SynthplantsError(f"{file}: cannot be read: {error.strerror}") from None


def read_text(file: Path) -> str:
    """For files with no evidence of their code page: Unicode, else Western European."""
    return next(decodings(read_bytes(file))).translate(INVISIBLE)


def as_number(cell: str) -> float | None:
    match = NUMBER.fullmatch(cell)
    return float(match[1].replace(",", ".")) if match else None


def decodings(data: bytes) -> Iterator[str]:
    """The texts that these bytes may stand for, the likeliest first."""
    marked = next((encoding for mark, encoding in _BYTE_ORDER_MARKS.items() if data.startswith(mark)), None)
    if marked is None and data.count(0) > len(data) // 8:  # UTF-16 without its mark
        marked = "utf-16-le" if data[1::2].count(0) > data[::2].count(0) else "utf-16-be"
    if marked:
        yield data.decode(marked, errors="replace")
        return
    try:
        yield data.decode("utf-8")
    except UnicodeDecodeError:
        yield from dict.fromkeys(data.decode(page, errors="replace") for page in _CODE_PAGES)
        yield data.decode("utf-8", errors="surrogateescape")  # names that are not UTF-8 on disk either


def fold(name: str) -> str:
    """One spelling for all letter cases, and for accents as macOS and others store them."""
    return unicodedata.normalize("NFKC", name).casefold()
