"""Puts the photographs of a series in order, and finds when each was taken."""

import logging
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime
from os.path import abspath, commonpath
from pathlib import Path

from PIL import ExifTags

from synthplants.datasets.photos.finding.photo_index import PhotoIndex
from synthplants.datasets.photos.messages import refuse
from synthplants.datasets.photos.tables.cells import could_be_thousands
from synthplants.datasets.photos.tables.table import Table, read_tables
from synthplants.datasets.photos.text import as_number
from synthplants.datasets.photos.titles import written_words
from synthplants.errors import SynthplantsError
from synthplants.imaging.images import opened, read_photo

_SECONDS_IN_A_DAY = 86_400
# The words of a column's title that name a unit, and that unit in days. "dap" is days after planting.
_UNITS = {
    r"weeks?|wks?|wa[spe]": 7.0,
    r"days?|d|da[spgte]": 1.0,
    r"hours?|hrs?|h": 1 / 24,
    r"minutes?|mins?": 1 / (24 * 60),
    r"seconds?|secs?|s": 1 / _SECONDS_IN_A_DAY,
    r"milliseconds?|millis|msecs?|ms": 1e-3 / _SECONDS_IN_A_DAY,
}
_TITLE_OF_TIMES = re.compile("time|date|datetime|timestamp|(?!(?:d|was|ms)$)(?:" + "|".join(_UNITS) + ")")
# Numbers that are more likely a date or a time of day than so many days: 31.01, 0830, 240131.
_LIKE_A_DATE = re.compile(r"([0-2]?\d|3[01])[.,](0\d|1[0-2])|0\d{3}|\d{6,}([.,]\d*)?")
_SPREADSHEET_DATES = (36_526, 55_153)  # a spreadsheet's numbers for the days of the years 2000 to 2050
_log = logging.getLogger("synthplants")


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
    """A file that cannot be read is put last, and is reported when its turn comes."""
    moments = {photo: moment for photo in photos if (moment := _exif_time(photo))}
    if not moments:
        return None
    untimed = next((photo for photo in photos if photo not in moments and _is_readable(photo)), None)
    if untimed or len(set(moments.values())) == 1:  # a camera whose clock was never set gives one time to all
        cause = f"{untimed} has no EXIF time" if untimed else "The photographs all have the same EXIF time"
        _log.warning("%s, so EXIF times are set aside, and the order is that of the names. Give --times.", cause)
        return None
    if not all(moment.tzinfo for moment in moments.values()):
        if len({moment.tzinfo for moment in moments.values()} - {None}) > 1:
            _log.warning("Only some EXIF times have a time zone, so the clock's change is ignored. Give --times.")
        moments = {photo: moment.replace(tzinfo=None) for photo, moment in moments.items()}
    return {photo: _days(moments.get(photo) or max(moments.values())) for photo in photos}


def _is_readable(photo: Path) -> bool:
    with suppress(SynthplantsError):
        return read_photo(photo).size > 0
    return False


def _exif_time(photo: Path) -> datetime | None:
    with suppress(SynthplantsError), opened(photo) as image:
        exif = image.getexif()
        tags = {ExifTags.TAGS.get(tag): value for tag, value in {**exif, **exif.get_ifd(ExifTags.IFD.Exif)}.items()}
        which = "Original" if tags.get("DateTimeOriginal") else ""
        names = ("DateTime", "SubsecTime", "OffsetTime")
        clock, fraction, zone = (str(tags.get(name + which, "")).strip("\0 :") for name in names)
        return _parsed(f"{clock}.{fraction or 0}{zone}") or _parsed(clock)
    return None


def _parsed(date: str) -> datetime | None:
    with suppress(ValueError):
        return datetime.fromisoformat(re.sub(r"^(\d{4})[:/](\d\d)[:/]", r"\1-\2-", date))
    return None


def _days(moment: datetime) -> float:
    return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() / _SECONDS_IN_A_DAY


def _from_table(file: Path, photos: Sequence[Path]) -> dict[Path, float]:
    """Rows for other photographs are passed over, so one table may serve several series."""
    given = {Path(abspath(photo)): photo for photo in photos}
    table = read_tables(file, PhotoIndex(list(given), Path(commonpath([path.parent for path in given]))))[0]
    rows = [row for row in table.rows if table.index.find(row.cell(table.name_column))]
    if not rows:
        raise SynthplantsError(f"{file} names none of the photographs. It needs a row of file,time for each.")
    first, *more = _time_columns(table)
    cells = [" ".join(map(row.cell, (first, *more))) if more else row.cell(first) for row in rows]
    dates = list(map(_date_of, cells))
    are_numbers = not all(dates) and 2 * sum(as_number(cell) is not None for cell in cells) >= len(cells)
    unit = _unit_in_days(table, table.title(first), cells) if are_numbers else 1
    if len({date.tzinfo is None for date in dates if date}) > 1:
        raise SynthplantsError(f"{table.place}: only some times have a time zone. Give it for all, or for none.")
    days: dict[Path, float] = {}
    problems = []
    for row, cell, date in zip(rows, cells, dates, strict=True):
        try:
            day = as_number(cell) if are_numbers else _days(date) if date else None
            if day is None:  # 03/04/2024 is March in one country and April in another
                wanted = "not a number, as the others are" if are_numbers else "neither a number nor a date"
                raise ValueError(f"the time {cell!r} is {wanted}. Write a date as 2024-03-04 14:30")
            photo = given[table.photo_of(row)]
            if days.setdefault(photo, day * unit) != day * unit:
                raise ValueError(f"{photo.name} has two times")
        except ValueError as reason:
            problems.append(table.problem(row, reason))
    refuse(problems or [f"{file} has no time for {photo}." for photo in photos if photo not in days])
    return days


def _time_columns(table: Table) -> list[int]:
    """One column, or those of a date and a time of day."""
    others = [column for column in range(table.width) if column != table.name_column]
    titled = [column for column in others if any(map(_TITLE_OF_TIMES.fullmatch, written_words(table.title(column))))]
    date, time = table.column_titled("date"), table.column_titled("time")
    if date is not None and time is not None and len(titled) == 2:
        return [date, time]
    if len(titled or others) != 1:
        raise SynthplantsError(f"{table.place} needs one column of times, with a title such as time, day or hour.")
    return titled or others


def _date_of(cell: str) -> datetime | None:
    if as_number(cell) is None:
        return _parsed(cell)
    if re.fullmatch(r"1\d{9}(\d{3}){0,3}(\.\d*)?", cell):  # seconds since 1970, or their thousandths or less
        return datetime.fromtimestamp(float(f"{cell[:10]}.{cell[10:].replace('.', '')}"), UTC)
    return _parsed(f"{cell[:8]}T{cell[8:] or '00'}") if re.fullmatch(r"(19|20)\d{6}(\d\d){0,3}", cell) else None


def _unit_in_days(table: Table, title: str, cells: Sequence[str]) -> float:
    """For a column of numbers. They are days if the title is only `time`, or if there is none."""
    # Left out: the plural of "day(s)", and a remark with a number, as in "days (24 h)".
    words = written_words(re.sub(r"(?i)(day|hour|week|minute|min)\(s\)|[(\[][^)\]]*\d[^)\]]*[)\]]", r"\1", title))
    units = {unit for pattern, unit in _UNITS.items() if any(re.fullmatch(pattern, word) for word in words)}
    numbers = [number for number in map(as_number, cells) if number is not None]
    could_be_days = units == {1.0} and not any(re.match(r"0\d.", cell) for cell in cells) and max(numbers) < 1e5
    if len(units) == 1 and min(units) < 1 and any(could_be_thousands(cells, 1e6)):
        problem = "a number such as 1,440 could hold decimals or thousands"
    elif not units and all(_SPREADSHEET_DATES[0] <= number <= _SPREADSHEET_DATES[1] for number in numbers):
        return 1.0
    elif units <= {1.0} and not could_be_days and 2 * sum(bool(_LIKE_A_DATE.fullmatch(c)) for c in cells) > len(cells):
        problem = f"{cells[0]} and the others look like dates or times of day, in an unknown form"
    elif len(units) > 1 or not (units or set(words) <= {"time", "t", "elapsed", "age"}):
        problem = f"the title {title} does not say what unit its numbers are in"
    else:
        return min(units, default=1.0)
    raise SynthplantsError(
        f"{table.place}: {problem}. Write dates as 2024-03-04 14:30, or plain numbers under the title weeks, days, "
        "hours, minutes or seconds."
    )
