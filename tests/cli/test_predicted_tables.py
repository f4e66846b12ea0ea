"""Numbers and boxes in a `--predictions` table are read rightly or refused."""

import json

import openpyxl
import pytest
from PIL import Image


@pytest.fixture
def evaluate(run, tmp_path):
    """The mean predicted count, or the error. The true counts of a.png and b.png are both `true`."""
    (tmp_path / "photos").mkdir()
    for name in "ab":
        Image.new("RGB", (100, 50)).save(tmp_path / f"photos/{name}.png")

    def evaluate(table, true=7):
        (tmp_path / "photos/counts.csv").write_text(f"a.png,{true}\nb.png,{true}")
        if isinstance(table, str):
            (tmp_path / "theirs.csv").write_text(table)
            table = tmp_path / "theirs.csv"
        status, printed, errors = run("evaluate", tmp_path / "photos", "--predictions", table, "--json")
        return errors if status else json.loads(printed)["dic"] + true

    return evaluate


@pytest.mark.parametrize(
    ("table", "true"),
    [
        ('file,count\na,"1,234"\nb,9', 7),
        ("file,count\na,1.234\nb,9", 7),
        ("file,count\na,1,234\nb,9", 7),
        ("file,count,note\na,1,234,fine\nb,9,fine", 7),
        ("file;count\na;+1,234\nb;9.5", 7),
        ("file;count\na;'12.345\nb;9,5", 7),
        ("file;count\na;1,234\nb;1,234", 7),
        ("file;count\na;1,234\nb;2.345", 7),
        ("file;count\na;1,234\nb;2,345", 1300),
        ("file;count\na;1.000\nb;2.000", 1300),
    ],
)
def test_what_could_be_thousands_is_refused(evaluate, table, true):
    assert "line 2: the count of a" in (said := evaluate(table, true)) and "decimals or thousands" in said


@pytest.mark.parametrize(
    ("first", "second", "mean"),
    [
        ("7.312", "8.5", 8),
        ("7,312", "0,750", 4),
        ("7.312", "8.904", 8),
        ("7.000", "9.000", 8),
        ("1 234", "1234.0", 1234),
    ],
)
def test_what_the_table_makes_clear_is_read(evaluate, first, second, mean):
    assert evaluate(f"file;count\na;{first}\nb;{second}") == mean


def test_a_workbooks_number_is_never_in_doubt_but_its_text_is(evaluate, tmp_path):
    def workbook(first, second):
        book = openpyxl.Workbook()
        for row in (["file", "count"], ["a", first], ["b", second]):
            book.active.append(row)
        book.save(tmp_path / "theirs.xlsx")
        return tmp_path / "theirs.xlsx"

    assert evaluate(workbook(7.312, 9)) == 8
    assert "decimals or thousands" in evaluate(workbook("1.234", 9.5))


@pytest.mark.parametrize(
    ("titles", "message"),
    [
        ("x,y,width,area", "has width but no height"),
        ("x,y,Height,area", "has height but no width"),
        ("x,y,w,h", "has w and h but no width or height"),
        ("xmin,ymin,xmax,area", "but no ymax"),
        ("x1,y1,x2,y2", "x,y,width,height"),
    ],
)
def test_part_of_a_box_is_refused(evaluate, titles, message):
    assert message in evaluate(f"file,score,{titles}\na,0.9,1,2,30,40\na,0.8,5,6,30,40")


def test_boxes_without_scores_are_counted_with_a_warning(evaluate, caplog):
    assert evaluate("file,x,y,width,height\na,1,2,30,40\na,5,6,30,40") == 1
    assert "no AP" in caplog.text
