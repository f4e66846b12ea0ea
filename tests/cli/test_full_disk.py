"""Real writes that fail: by a limit on the size of files, or to /dev/full."""

import errno
import os
import resource
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from PIL import Image

from synthplants.cli import main

SMALL = ["size=32", "scene=black"]
TRAINING = [*SMALL, *["model.size=32", "model.width=8", "steps=1", "batch_size=2", "workers=0", "threads=1"]]


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("inputs")
    assert main(["render", *SMALL, "n=2", "workers=0", f"out={folder / 'set'}"]) == 0
    (folder / "photos").mkdir()
    for day in range(2):
        Image.open(folder / "set/images/000000.png").save(folder / f"photos/day{day}.png")
    (folder / "photos/counts.csv").write_text("day0.png,3\nday1.png,4\n")
    return folder


@contextmanager
def files_limited_to(size):
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


@pytest.mark.parametrize(
    ("command", "file", "then"),
    [
        (["render", *SMALL, "n=1", "out=o"], "o/manifest.json", "goes on where it stopped"),
        (["preview", *SMALL, "n=1", "out=o.jpg"], "o.jpg", "from the beginning"),
        (["grow", *SMALL, "out=o.ply"], "o.ply", "from the beginning"),
        (["grow", *SMALL, "frames=2", "out=o"], "o/images/000000.png", "from the beginning"),
        (["export", "{}/set", "--to", "coco", "--out", "o"], "o", "from the beginning"),
        (["summary", "{}/set", "--out", "o.jpg"], "o.jpg", "from the beginning"),
        (["segment", "{}/photos", "--out", "o"], "o/", "goes on where it stopped"),
        (["count", "{}/photos", "--weights", "leaf_counter", "--overlay", "o"], "o/day0", "from the beginning"),
        (["train", *TRAINING, "out=o"], "o/checkpoint.safetensors", "from the last checkpoint"),
        (["benchmark", *TRAINING, "real={}/photos", "synthetic_test=1", "out=o"], "o/results.json", "last seed"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_the_file_is_named_and_so_is_what_running_again_does(
    command, file, then, inputs, tmp_path, monkeypatch, capsys
):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)  # Python would keep a module's truncated cache
    with files_limited_to(100):
        status = main([word.format(inputs) for word in command])
    said = capsys.readouterr().err.splitlines()[-1]
    assert status == 2 and said.startswith(f"synthplants: Cannot write {file}") and then in said
    assert os.strerror(errno.EFBIG) in said and ".partial" not in said


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="only Linux has this device")
def test_output_that_is_sent_to_a_full_disk(inputs, monkeypatch, capsys):
    with open("/dev/full", "w") as full:
        monkeypatch.setattr(sys, "stdout", full)
        assert main(["verify", str(inputs / "set")]) == 2
    assert "Cannot write the standard output: No space left on device" in capsys.readouterr().err
