"""The order of a series, and its times."""

import pytest
from PIL import ExifTags, Image

from synthplants import SynthplantsError
from synthplants.inference.tracking.times import timeline_of


@pytest.fixture
def ordered(tmp_path):
    def names_and_times(exif_times, table=None):
        for name, time in exif_times.items():
            exif = Image.Exif()
            if time:
                tags = (
                    ExifTags.Base.DateTimeOriginal,
                    ExifTags.Base.OffsetTimeOriginal,
                    ExifTags.Base.SubsecTimeOriginal,
                )
                exif.get_ifd(ExifTags.IFD.Exif).update(zip(tags, time.split("|"), strict=False))
            Image.new("RGB", (8, 8)).save(tmp_path / name, exif=exif)
        if table is not None:
            (tmp_path / "times.csv").write_text(table)
        timeline = timeline_of([tmp_path / name for name in exif_times], table and tmp_path / "times.csv")
        return [photo.stem for photo in timeline.photos], pytest.approx(timeline.times), timeline.unit

    return names_and_times


TAKEN = {"t9.jpg": "2024:03:02 18:00:00", "t10.jpg": "2024:03:01 06:00:00"}


def test_exif_times_come_before_names_if_all_have_them(ordered, caplog):
    assert ordered(TAKEN) == (["t10", "t9"], [0, 1.5], "day") and not caplog.text
    assert ordered(TAKEN | {"t2.jpg": None}) == (["t2", "t9", "t10"], [0, 1, 2], "frame")
    assert ordered(dict.fromkeys(TAKEN, "2000:01:01 00:00:00")) == (["t9", "t10"], [0, 1], "frame")
    assert "t2.jpg has no EXIF time" in caplog.text and "the same EXIF time" in caplog.text


def test_a_file_that_cannot_be_read_does_not_cost_the_others_their_times(ordered, tmp_path):
    ordered(TAKEN)
    (tmp_path / "t1.jpg").touch()
    assert [photo.stem for photo in timeline_of(list(tmp_path.iterdir()), None).photos if photo.stem != "t1"] == [
        "t10",
        "t9",
    ]


def test_exif_times_follow_their_zone_as_the_clocks_go_back(ordered):
    clocks = ["01:50:00|+02:00", "02:30:00|+02:00", "02:10:00|+01:00", "02:50:00|+01:00"]
    taken = {f"t{k}.jpg": f"2024:10:27 {clock}" for k, clock in enumerate(clocks)}
    assert ordered(taken) == (["t0", "t1", "t2", "t3"], [k * 40 / 1440 for k in range(4)], "day")


def test_exif_times_have_their_fractions_of_a_second_and_may_leave_the_zone_blank(ordered):
    taken = {"t9999.jpg": "2024:05:01 12:00:01|   :  |10", "t0001.jpg": "2024:05:01 12:00:01||8"}
    names, times, _ = ordered(taken)
    assert names == ["t9999", "t0001"] and times.expected[1] * 86_400 == pytest.approx(0.7, abs=1e-3)


@pytest.mark.parametrize(
    ("title", "first", "last"),
    [
        ("day(s)", 1, 15),
        ("days (24 h)", 1, 15),
        ("DAS", 10.10, 24.10),
        ("week", 0, 2),
        ("Weeks after sowing", 3, 5),
        ("elapsedHours", 0, 336),
        ("hour(s)", 0, 336),
        ("time [h]", 24, 360),
        ("mins", 0, 20_160),
        ("time(s)", 0, 1_209_600),
        ("time_ms", 0, 1_209_600_000),
        ("timestamp", 1_709_562_600_000, 1_710_772_200_000),
        ("timestamp", 1_709_562_600_000_000_000, 1_710_772_200_000_000_000),
        ("date", 45_322.5, 45_336.5),  # as a spreadsheet stores dates
    ],
)
def test_numbers_are_in_the_unit_that_their_title_names(title, first, last, ordered):
    assert ordered(TAKEN, f"file,{title}\nt9.jpg,{first}\nt10.jpg,{last}") == (["t9", "t10"], [0, 14], "day")


@pytest.mark.parametrize(
    "table",
    [
        "file,time\nt10.jpg,2024-02-01T12:00\nt9.jpg,2024-01-31\nother.jpg,2020-01-01",
        "t9,3\nt10,4.5",
        "image;plant;hours\nt9.jpg;7;12\nt10.jpg;7;48,0",
        "file,date,time\nt9.jpg,2024/01/31,06:00\nt10.jpg,2024/02/01,18:00",
        "file,time\nt9.jpg,202401310000\nt10.jpg,202402011200",
        "file,timestamp\nt9.jpg,1700000000\nt10.jpg,1700129600",
        "file,time\nt9.jpg,2024-01-31T02:00+02:00\nt10.jpg,2024-02-01T12:00Z",
    ],
)
def test_a_table_comes_before_exif_times(table, ordered):
    assert ordered(TAKEN, table) == (["t9", "t10"], [0, 1.5], "day")


@pytest.mark.parametrize(
    ("table", "reason"),
    [
        ("file,time\nt9.jpg,1", "no time for"),
        ("file,time\nt9.jpg,03/04/2024\nt10.jpg,04/04/2024", "neither a number nor a date"),
        ("file,time\nt9.jpg,1\nt10.jpg,", "not a number"),
        ("file,time\nt9.jpg,n/a\nt10.jpg,2", "'n/a' is not a number"),
        ("file,time\nt9.jpg,1\nt9.jpg,2\nt10.jpg,3", "two times"),
        ("file,a,b\nt9.jpg,1,2\nt10.jpg,3,4", "one column of times"),
        *(
            (f"file,{title}\nt9.jpg,{first}\nt10.jpg,{last}", "look like dates")
            for title in ("date", "time", "day")
            for first, last in [("31.01", "01.02"), ("31012024", "01022024"), ("240131", "240201"), ("0830", "0915")]
        ),
        *((f"file,{title}\nt9.jpg,1\nt10.jpg,2", "what unit") for title in ("month", "Stunden", "date", "day (h)")),
        ("file;minutes\nt9.jpg;0\nt10.jpg;1,440", "thousands"),
        ("file,time\nt9.jpg,2024-01-31 02:00+02:00\nt10.jpg,2024-01-31 01:00", "time zone"),
        ("file,time\nx.jpg,1", "none of the photographs"),
    ],
)
def test_an_unclear_table_is_refused(table, reason, ordered):
    with pytest.raises(SynthplantsError, match=reason):
        ordered(TAKEN, table)
