"""Where stderr is a file, a long job writes plain lines."""

import pytest

from synthplants.runtime import progress
from synthplants.runtime.progress import one_job, progress_bar, with_progress


@pytest.fixture
def wait(monkeypatch):
    now = [1000.0]
    monkeypatch.setattr(progress, "monotonic", lambda: now[0])
    return lambda seconds: now.append(now.pop() + seconds)


def test_lines_start_after_a_minute_and_leave_out_an_earlier_runs_pace(wait, capsys):
    with progress_bar("Training", 1000, done=400) as advance:
        for step in range(125):
            wait(1)
            advance(note="count error 1.50")
            if step == 58:
                assert capsys.readouterr().err == ""
    assert capsys.readouterr().err.splitlines() == [
        "synthplants: Training: 460 of 1,000, about 9 min left, count error 1.50.",
        "synthplants: Training: 520 of 1,000, about 8 min left, count error 1.50.",
    ]


def test_a_job_of_many_short_stages_writes_lines_too(wait, capsys):
    with one_job():
        for seed in range(4):
            for _ in with_progress(f"Seed {seed}", range(20)):
                wait(1)
    assert capsys.readouterr().err == "synthplants: Seed 2: 20 of 20.\n"


def test_a_day_leaves_a_short_log(wait, capsys):
    for _ in with_progress("Rendering", range(8640)):
        wait(10)
    assert 144 <= len(capsys.readouterr().err.splitlines()) < 200
