import pytest

from synthplants.runtime.files import is_draft, replacing


def test_the_old_file_stays_until_the_new_one_is_whole(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("old")
    with replacing(path) as draft, replacing(path) as other:
        draft.write_text("new")
        other.write_text("another writer's")
        assert path.read_text() == "old"
        assert draft.suffix == ".csv" and is_draft(draft) and not is_draft(path)
    assert path.read_text() == "new"
    assert list(tmp_path.iterdir()) == [path]


def test_an_interrupted_writer_leaves_nothing(tmp_path):
    path = tmp_path / "table.csv"
    path.write_text("old")
    with pytest.raises(KeyboardInterrupt), replacing(path) as draft:
        draft.write_text("half")
        raise KeyboardInterrupt
    assert path.read_text() == "old"
    assert list(tmp_path.iterdir()) == [path]


def test_the_longest_name_can_be_written(tmp_path):
    path = tmp_path / ("é" * 125 + ".png")
    with replacing(path) as draft:
        draft.write_text("new")
    assert path.read_text() == "new"


def test_an_error_names_the_real_file(tmp_path):
    with pytest.raises(FileNotFoundError) as caught, replacing(tmp_path / "absent" / "a.png") as draft:
        draft.write_text("new")
    assert caught.value.filename == str(tmp_path / "absent" / "a.png")
