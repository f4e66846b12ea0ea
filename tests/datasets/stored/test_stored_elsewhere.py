"""Other systems, other file systems, other versions, and inputs that change."""

import shutil
from contextlib import closing
from pathlib import Path

import pytest
from PIL import Image

from synthplants import SynthplantsError
from synthplants.cli import main
from synthplants.config.composition import compose
from synthplants.datasets.formats.folder import FolderFormat
from synthplants.datasets.storage.generator import generator_fingerprint
from synthplants.datasets.storage.job import Job
from synthplants.datasets.storage.locks import FolderLock

WITHOUT_POSIX = """
import os, signal, sys
sys.modules.update(dict.fromkeys(["fcntl", "resource", "termios", "pwd", "grp"]))
for name in "fork register_at_fork sched_getaffinity O_NOFOLLOW O_DIRECTORY killpg setsid".split():
    delattr(os, name)
del signal.SIGHUP, signal.SIGALRM
from synthplants.cli import main
for words in ("render n=10 size=48 scene=soil workers=2 out=set", "verify set", "export set --to coco --out coco",
              "grow size=48 frames=2 out=a.gif", "grow size=48 frames=2 out=series"):
    assert main(words.split()) == 0, words
"""
WITHOUT_LOCKS = """
import errno, fcntl, sys
def refuse(*arguments):
    raise OSError(errno.ENOLCK, "No locks available")
fcntl.flock = fcntl.lockf = refuse
from synthplants.cli import main
sys.exit(main())
"""


def test_nothing_needs_posix(tmp_path, start, render, tree):
    process = start("-c", WITHOUT_POSIX)
    said = process.communicate()[1]
    assert process.returncode == 0 and "Warning" not in said, said
    assert tree(tmp_path / "set") == tree(render(tmp_path / "usual"))


def test_without_locks_runs_are_still_kept_apart_and_resume(tmp_path, start, render, render_command, until, tree):
    hold, settings = tmp_path / "hold", ("n=24", "format=held_folder")
    command = ("-c", WITHOUT_LOCKS, *render_command("set", *settings))
    hold.touch()
    first = start(*command, HOLD=hold)
    until(lambda: any(tmp_path.glob("hold.*")) or first.poll() is not None)
    said = start(*command).communicate()[1]
    assert "Another run" in said and "If no run is alive, delete" in said
    first.kill()
    first.communicate()
    start(*command).communicate()
    assert tree(tmp_path / "set") == tree(render(tmp_path / "usual", *settings))


def test_claims_conflict_only_where_they_overlap(tmp_path):
    with closing(FolderLock(tmp_path)) as first:
        first.claim(range(10, 20))
        first.end_turn()
        with closing(FolderLock(tmp_path)) as second:
            tried = [range(19, 30), range(11), None, range(10), range(20, 30), range(15, 15)]
            assert [second.try_claim(samples) for samples in tried] == [False, False, False, True, True, True]
            first.close()
            assert second.try_claim()


def test_a_dataset_of_the_first_version_is_never_extended_and_still_serves(tmp_path, refused, tree):
    out = shutil.copytree(Path(__file__).with_name("format1"), tmp_path / "old")
    before = tree(out)
    assert "made by synthplants 0.1.0" in refused("render", f"out={out}", "n=5")
    assert main(["verify", str(out)]) == 0
    assert main(["export", str(out), "--to", "coco", "--out", str(tmp_path / "coco")]) == 0
    assert tree(out) == before


def test_what_macos_and_file_servers_leave_is_passed_over(tmp_path, render, tree):
    out = render(tmp_path / "set", "n=2")
    left = ["._manifest.json", "images/._000000.png", "images/.DS_Store", "classes/.nfs0000000001"]
    for name in left:
        (out / name).write_bytes(b"\x00\x05\x16\x07")
    assert main(["verify", str(out)]) == 0
    extended = tree(render(out, "n=4"))
    assert all(extended.pop(name) for name in left) and extended == tree(render(tmp_path / "fresh", "n=4"))


@pytest.fixture
def ground(tmp_path):
    """A folder of one picture, and the overrides that use it."""
    (tmp_path / "ground").mkdir()
    Image.new("RGB", (8, 8), "red").save(tmp_path / "ground/a.bmp")
    return tmp_path / "ground", (f"scene.backgrounds={tmp_path / 'ground'}", "scene.background_share=1")


@pytest.mark.parametrize("name", ["a.bmp", "added.bmp"])
def test_other_backgrounds_cannot_extend_a_dataset(tmp_path, ground, name, render, render_command, refused, tree):
    folder, settings = ground
    out = render(tmp_path / "set", "n=2", *settings)
    before = tree(out)
    Image.new("RGB", (8, 8), "blue").save(folder / name)
    assert "other files than are now in scene.backgrounds" in refused(*render_command(out, "n=4", *settings))
    assert tree(out) == before
    blue = tree(render(tmp_path / "blue", "n=4", *settings))
    (folder / name).unlink()
    Image.new("RGB", (8, 8), "red").save(folder / "a.bmp")
    assert tree(render(out, "n=4", *settings)) == tree(render(tmp_path / "fresh", "n=4", *settings))
    if name == "a.bmp":  # this process did not keep the picture that it had read
        assert tree(out)["images/000003.png"] != blue["images/000003.png"]


def test_backgrounds_that_change_during_a_run_or_on_a_worker_stop_it(
    tmp_path, ground, render_command, refused, monkeypatch
):
    folder, settings = ground
    config = compose("render", settings)
    with pytest.raises(SynthplantsError, match=r"worker's files in scene\.backgrounds"):
        Job(config, 1, {"scene.backgrounds": "another machine's"}, generator_fingerprint(config))(range(1))
    with pytest.raises(SynthplantsError, match="code differs"):
        Job(config, 1, {}, "another commit's")(range(1))
    encode = FolderFormat.encode

    def encode_and_repaint(self, sample, labels, last):
        if sample.index == 3:
            Image.new("RGB", (8, 8), "blue").save(folder / "a.bmp")
        return encode(self, sample, labels, last)

    monkeypatch.setattr(FolderFormat, "encode", encode_and_repaint)
    assert "changed during this run" in refused(*render_command(tmp_path / "set", *settings))
    assert "unfinished" in refused("verify", tmp_path / "set")


def test_a_worker_that_runs_out_of_memory_names_the_setting(tmp_path, render_command, start):
    script = """
import multiprocessing, sys, numpy
from synthplants.cli import main
from synthplants.datasets.formats.folder import FolderFormat
encode = FolderFormat.encode
FolderFormat.encode = lambda *given: numpy.empty(2**56) if multiprocessing.parent_process() else encode(*given)
sys.exit(main())
"""
    said = start("-c", script, *render_command("set", "workers=2")).communicate()[1]
    assert "Out of memory. Lower `size`" in said and "Traceback" not in said


def test_a_dask_cluster_scales_from_zero():
    from distributed import LocalCluster

    from synthplants.datasets.executors.dask import DaskExecutor

    local = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": None, "processes": False}
    with LocalCluster(
        n_workers=0, threads_per_worker=1, scheduler_kwargs={"dashboard_address": "127.0.0.1:0"}, **local
    ) as cluster:
        with pytest.raises(SynthplantsError, match="no worker for 1 s"):
            list(DaskExecutor(cluster.scheduler_address, 1).map(abs, [-1]))
        cluster.adapt(minimum=0, maximum=1, interval="100ms")
        executor = DaskExecutor(cluster.scheduler_address, 120)
        executor.check()
        assert list(executor.map(abs, range(-9, 0))) == list(range(9, 0, -1))
