"""Real processes, really killed. The held formats stop a run at sample 20 while the file `hold` exists."""

import itertools
import json
import os
import re
import signal
import socket

import pytest

from synthplants import SynthplantsError
from synthplants.cli import main
from synthplants.datasets.storage.reader import Reader

FOLDER, TARS = ("n=40", "format=held_folder"), ("n=40", "format=held_tars")


@pytest.fixture(scope="module")
def undisturbed(tmp_path_factory, render, tree):
    return {settings: tree(render(tmp_path_factory.mktemp("whole"), *settings)) for settings in (FOLDER, TARS)}


@pytest.fixture
def hold(tmp_path):
    (tmp_path / "hold").touch()
    return tmp_path / "hold"


def held(hold):
    return [int(path.suffix[1:]) for path in hold.parent.glob("hold.*")]


def journalled(out):
    return sum(path.read_bytes().count(b"\n") for path in out.glob(".unfinished/*.jsonl"))


@pytest.mark.parametrize(
    "fault, settings", [("kill", FOLDER), ("kill", TARS), ("ctrl-c", FOLDER), ("dead worker", FOLDER)]
)
def test_the_same_command_finishes_after(
    fault, settings, tmp_path, undisturbed, render, render_command, start, until, refused, tree, hold, capsys
):
    out = tmp_path / "set"
    process = start("-m", "synthplants", *render_command(out, *settings, "workers=2"), HOLD=hold)
    until(lambda: process.poll() is not None or (held(hold) and journalled(out) >= 18))
    for second in ((), ("shard=2/2",)):
        assert "Another run" in refused(*render_command(out, *settings, *second))
    if fault == "kill":
        process.kill()
        hold.unlink()
    elif fault == "ctrl-c":
        os.killpg(process.pid, signal.SIGINT)
    else:
        os.kill(held(hold)[0], signal.SIGKILL)
    errors = process.communicate(timeout=120)[1]  # ends only when the workers are gone too: they share the pipes
    status, said = {"kill": (-9, ""), "ctrl-c": (130, "interrupted"), "dead worker": (2, "worker process died")}[fault]
    assert process.returncode == status and said in errors and "Traceback" not in errors
    with pytest.raises(SynthplantsError, match="unfinished"):
        Reader(out)
    assert "unfinished" in refused("export", out, "--to", "coco", "--out", tmp_path / "coco")
    assert not (out / "labels.jsonl").exists()
    assert tree(render(out, *settings)) == undisturbed[settings]
    assert "(40 rendered now)" not in capsys.readouterr().out


@pytest.mark.parametrize("settings", [FOLDER, TARS])
def test_a_full_disk(settings, tmp_path, undisturbed, render, render_command, start, tree):
    # A limit on file size makes a real write break off in its middle: in the journal, or in a tar.
    script = (
        "import resource, sys; resource.setrlimit(resource.RLIMIT_FSIZE, (60_000, 60_000)); "
        "from synthplants.cli import main; sys.exit(main())"
    )
    process = start("-c", script, *render_command("set", *settings), PYTHONDONTWRITEBYTECODE=1)
    errors = process.communicate()[1]
    assert process.returncode == 2 and "Make room" in errors and "Traceback" not in errors
    assert re.search(r"Cannot write set/\S+\.(jsonl|tar): File too large.* goes on where it stopped", errors)
    assert tree(render(tmp_path / "set", *settings)) == undisturbed[settings]


def test_a_stop_at_each_rename_and_removal(tmp_path, render, render_command, tree, monkeypatch):
    """Extending passes through every step of reopening and finishing a dataset."""
    whole = tree(render(tmp_path / "whole", "n=3"))
    steps = []

    def stopping(real, stop_at):
        def step(*arguments, **options):
            if str(arguments[0]).startswith(str(tmp_path)):
                steps.append(real)
                if len(steps) > stop_at:
                    raise KeyboardInterrupt
            return real(*arguments, **options)

        return step

    for stop_at in itertools.count():
        out = render(tmp_path / str(stop_at), "n=2")
        steps.clear()
        with monkeypatch.context() as patch:
            for name in ("replace", "rename", "unlink", "rmdir"):
                patch.setattr(os, name, stopping(getattr(os, name), stop_at))
            status = main(render_command(out, "n=3"))
        assert tree(render(out, "n=3")) == whole
        if status == 0:
            break
    assert stop_at >= 9 and steps[-1] is os.rmdir


def test_files_lost_in_a_power_cut_are_made_again(tmp_path, undisturbed, render, tree):
    render(tmp_path, *FOLDER, "shard=1/2")
    (tmp_path / "images/000004.png").write_bytes(b"")
    assert tree(render(tmp_path, *FOLDER)) == undisturbed[FOLDER]


def test_shards_at_the_same_time_make_one_dataset(tmp_path, undisturbed, render_command, start, until, tree, hold):
    commands = [render_command("set", *FOLDER, f"shard={shard}/3") for shard in (1, 2, 3)]
    processes = [start("-m", "synthplants", *command, HOLD=hold) for command in commands]
    until(lambda: len(held(hold)) == 2 or any(process.poll() for process in processes))
    hold.unlink()
    assert [process.communicate()[1] for process in processes] == [""] * 3
    assert tree(tmp_path / "set") == undisturbed[FOLDER]


def test_dask_survives_a_killed_worker(tmp_path, undisturbed, render_command, start, until, tree, hold):
    local = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    found = tmp_path / "scheduler.json"
    start("-m", "distributed.cli.dask_scheduler", *local, "--port", 0, "--scheduler-file", found)
    address = json.loads(until(lambda: found.exists() and found.read_text()))["address"]
    options = (*local, "--nthreads", 1, "--no-nanny", "--local-directory", tmp_path)
    workers = [start("-m", "distributed.cli.dask_worker", address, *options, HOLD=hold) for _ in range(2)]
    dask = ("executor=dask", f"executor.address={address}", "executor.timeout=200")
    process = start("-m", "synthplants", *render_command("set", *FOLDER, *dask))
    victim = until(lambda: held(hold) or (process.poll() is not None and pytest.fail(process.stderr.read())))[0]
    assert victim in [worker.pid for worker in workers]
    os.kill(victim, signal.SIGKILL)
    hold.unlink()
    errors = process.communicate(timeout=300)[1]  # Dask warns if the victim held a finished result
    assert process.returncode == 0 and "Traceback" not in errors, errors
    assert tree(tmp_path / "set") == undisturbed[FOLDER]


def test_an_absent_scheduler_is_named_and_nothing_is_written(tmp_path, render_command, refused):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"executor.address=tcp://127.0.0.1:{closed.getsockname()[1]}"
        assert address in refused(*render_command(tmp_path / "set", "executor=dask", address, "executor.timeout=0.2"))
    assert not any(tmp_path.iterdir())
