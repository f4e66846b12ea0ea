"""Puts the photographs of a series in order, and finds when each was taken."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from os.path import abspath, commonpath
from pathlib import Path

from PIL import ExifTags, Image

from synthplants.datasets.photos.finding.photo_index import PhotoIndex
from synthplants.datasets.photos.messages import refuse
from synthplants.datasets.photos.tables.table import Table, read_tables
from synthplants.datasets.photos.text import as_number
from synthplants.errors import SynthplantsError
from synthplants.imaging.images import heic_decoder

_SECONDS_IN_A_DAY = 86_400
# A column of numbers holds days, unless its title names one of these units.
_UNITS_IN_A_DAY = {"hour|hours|h|hr|hrs": 24, "minute|minutes|min": 24 * 60, "second|seconds|sec|s": _SECONDS_IN_A_DAY}
_TIME_WORDS = "|".join(("time|date|datetime|timestamp|day|days|das|dap", *_UNITS_IN_A_DAY))


@dataclass(frozen=True)
class Timeline:
    """photos: in order. times: since the first, in days; or frames from 0, if nothing tells their times."""

    photos: list[Path]
    times: list[float]
    unit: str


def timeline_of(photos: Sequence[Path], table: Path | None) -> Timeline:
    """By the table, else by EXIF times if all have them, else by name."""
    by_name = sorted(photos, key=_natural_order)
    days = _from_exif(by_name) if table is None else _from_table(table, by_name)
    if days is None:
        return Timeline(by_name, list(map(float, range(len(photos)))), "frame")
    ordered = sorted(by_name, key=days.__getitem__)
    return Timeline(ordered, [days[photo] - days[ordered[0]] for photo in ordered], "day")


def _natural_order(photo: Path) -> list[int | str]:
    """t9 comes before t10."""
    pieces = re.split(r"([0-9]+)", photo.as_posix().casefold())
    return [int(piece) if place % 2 else piece for place, piece in enumerate(pieces)]


def _from_exif(photos: Sequence[Path]) -> dict[Path, float] | None:
    days = {}
    for photo in photos:
        if (day := _exif_day(photo)) is None:
            return None
        days[photo] = day
    return days if len(set(days.values())) > 1 else None  # a camera whose clock was never set gives one time to all


def _exif_day(photo: Path) -> float | None:
    with suppress(Exception):  # a damaged file is reported when its pixels are read
        if photo.suffix.lower() in (".heic", ".heif"):
            exif = Image.Exif()
            exif.load(heic_decoder(photo).open_heif(photo).info["exif"])
            return _day_of(exif)
        with Image.open(photo, formats=["JPEG", "TIFF", "PNG", "WEBP", "AVIF"]) as image:
            return _day_of(image.getexif())
    return None


def _day_of(exif: Image.Exif) -> float:
    original = ExifTags.Base.DateTimeOriginal
    text = exif.get_ifd(ExifTags.IFD.Exif).get(original) or exif.get(original) or exif[ExifTags.Base.DateTime]
    return _days(datetime.strptime(text.strip("\0 "), "%Y:%m:%d %H:%M:%S"))


def _days(moment: datetime) -> float:
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() / _SECONDS_IN_A_DAY


def _from_table(file: Path, photos: Sequence[Path]) -> dict[Path, float]:
    """Rows for other photographs are passed over, so one table may serve several series."""
    given = {Path(abspath(photo)): photo for photo in photos}
    table = read_tables(file, PhotoIndex(list(given), Path(commonpath([path.parent for path in given]))))[0]
    rows = [row for row in table.rows if table.index.find(row.cell(table.name_column))]
    if not rows:
        raise SynthplantsError(f"{file} names none of the photographs. It needs a row of file,time for each.")
    columns = _time_columns(table)
    cells = [" ".join(map(row.cell, columns)) for row in rows]
    are_numbers = 2 * sum(as_number(cell) is not None for cell in cells) >= len(cells)
    days: dict[Path, float] = {}
    problems = []
    for row, cell in zip(rows, cells, strict=True):
        try:
            photo = given[table.photo_of(row)]
            day = _number_in_days(cell, table.title(columns[0])) if are_numbers else _date_in_days(cell)
            if days.setdefault(photo, day) != day:
                raise ValueError(f"{photo.name} has two times")
        except ValueError as reason:
            problems.append(table.problem(row, reason))
    refuse(problems or [f"{file} has no time for {photo}." for photo in photos if photo not in days])
    return days


def _time_columns(table: Table) -> list[int]:
    """One column, or those of a date and a time of day."""
    others = [column for column in range(table.width) if column != table.name_column]
    titled = [column for column in others if _has_word(table.title(column), _TIME_WORDS)]
    date, time = table.column_titled("date"), table.column_titled("time")
    if date is not None and time is not None and len(titled) == 2:
        return [date, time]
    if len(titled or others) != 1:
        raise SynthplantsError(f"{table.place} needs one column of times, with a title such as time, day or hour.")
    return titled or others


def _has_word(title: str, words: str) -> bool:
    return any(re.fullmatch(words, word) for word in re.findall("[a-z]+", title.lower()))


def _number_in_days(cell: str, title: str) -> float:
    if (number := as_number(cell)) is None:
        raise ValueError(f"the time {cell!r} is not a number, as those of other rows are")
    if re.fullmatch(r"(19|20)\d\d[01]\d[0-3]\d\d*", cell):  # 20240131 is a date, and a day before 20240201
        return _date_in_days(f"{cell[:8]}T{cell[8:] or '00'}")
    if number > 1e9:  # seconds since 1970
        return number / _SECONDS_IN_A_DAY
    return number / next((count for words, count in _UNITS_IN_A_DAY.items() if _has_word(title, words)), 1)


def _date_in_days(cell: str) -> float:
    try:
        return _days(datetime.fromisoformat(re.sub(r"^(\d{4})[:/](\d\d)[:/]", r"\1-\2-", cell)))
    except ValueError:
        # 03/04/2024 is March in one country and April in another.
        raise ValueError(f"the time {cell!r} is neither a number nor a date such as 2024-03-04 14:30") from None
