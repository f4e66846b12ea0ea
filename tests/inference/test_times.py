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
                exif.get_ifd(ExifTags.IFD.Exif)[ExifTags.Base.DateTimeOriginal] = time
            Image.new("RGB", (8, 8)).save(tmp_path / name, exif=exif)
        if table is not None:
            (tmp_path / "times.csv").write_text(table)
        timeline = timeline_of([tmp_path / name for name in exif_times], table and tmp_path / "times.csv")
        return [photo.stem for photo in timeline.photos], pytest.approx(timeline.times), timeline.unit

    return names_and_times


TAKEN = {"t9.jpg": "2024:03:02 18:00:00", "t10.jpg": "2024:03:01 06:00:00"}


def test_exif_times_come_before_names_if_all_have_them(ordered):
    assert ordered(TAKEN) == (["t10", "t9"], [0, 1.5], "day")
    assert ordered(TAKEN | {"t2.jpg": None}) == (["t2", "t9", "t10"], [0, 1, 2], "frame")
    assert ordered(dict.fromkeys(TAKEN, "2000:01:01 00:00:00")) == (["t9", "t10"], [0, 1], "frame")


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
        ("file,time\nx.jpg,1", "none of the photographs"),
    ],
)
def test_an_unclear_table_is_refused(table, reason, ordered):
    with pytest.raises(SynthplantsError, match=reason):
        ordered(TAKEN, table)
