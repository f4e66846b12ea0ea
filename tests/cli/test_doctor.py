import os
import pickle
import subprocess
import sys

import numba
import numpy as np
import pytest

from synthplants.cli import doctor, main
from synthplants.renderers.raster import RasterRenderer
from synthplants.runtime.jit import cache_folder
from synthplants.textures import bank


def verdicts(output):
    return {line[8:21].strip(): line[:8].strip() for line in output.splitlines() if line[0] != " "}


@pytest.mark.usefixtures("opengl")
def test_a_whole_installation_passes(capsys):
    torch, _ = pytest.importorskip("torch"), pytest.importorskip("distributed")
    assert main(["doctor"]) == 0
    output = capsys.readouterr().out
    assert set(verdicts(output).values()) == {"ok"}
    assert f"numpy {np.__version__}" in output and f"torch {torch.__version__}" in output and "devices: cpu" in output


def test_damaged_cache_files_are_named_and_removed(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    kernels, textures = cache_folder(RasterRenderer.render), cache_folder(bank.banked)
    np.savez(textures / "whole.npz", pixels=np.arange(99))
    (kernels / "whole.nbi").write_bytes(pickle.dumps("index"))
    assert "none of 2" in doctor._cache_files()
    (textures / "cut.npz").write_bytes((textures / "whole.npz").read_bytes()[:-30])
    (kernels / "cut.nbi").write_bytes(pickle.dumps("index")[:-3])
    (kernels / "empty.1.nbc").touch()
    with pytest.raises(doctor._Mended, match=r"removed \(3\)"):
        doctor._cache_files()
    assert sorted(file.name for file in tmp_path.glob("*/*")) == ["whole.nbi", "whole.npz"]


def test_a_broken_default_renderer_fails_and_the_rest_is_still_checked(monkeypatch, capsys):
    monkeypatch.setattr(RasterRenderer, "render", lambda *_: 1 / 0)
    assert main(["doctor"]) == 1
    output = capsys.readouterr().out
    assert verdicts(output)["raster"] == "FAILED" and "ZeroDivisionError" in output and "dask" in verdicts(output)


@pytest.mark.skipif(sys.platform != "linux", reason="hides libraries from Linux's loader")
def test_it_names_what_to_install(tmp_path):
    for name in ("libEGL.so", "libEGL.so.1", "libOSMesa.so", *(f"libOSMesa.so.{n}" for n in range(10))):
        (tmp_path / name).touch()
    code = (
        "import sys, synthplants.cli as cli; sys.modules.update(torch=None, dask=None); sys.exit(cli.main(['doctor']))"
    )
    path = f"{tmp_path}:{os.environ.get('LD_LIBRARY_PATH', '')}".rstrip(":")
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | {"LD_LIBRARY_PATH": path}, capture_output=True, text=True
    )
    assert (done.returncode, done.stderr) == (0, "")
    found = verdicts(done.stdout)
    assert [found[name] for name in ("raster", "pyrender", "torch", "dask")] == ["ok", "missing", "missing", "missing"]
    for advice in ("apt-get install libegl1 libgl1", "dnf install mesa-libEGL", "[torch]", "[dask]"):
        assert advice in done.stdout


@pytest.mark.usefixtures("opengl")
def test_files_that_went_with_pyrender_are_restored_by_force(tmp_path):
    """pip still lists pyrender2 then, so a plain install would do nothing."""
    (tmp_path / "pyrender").mkdir()
    (tmp_path / "pyrender/__init__.py").touch()
    code = "import synthplants; synthplants.Pipeline(['renderer=pyrender', 'size=32']).sample(0)"
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert "needs pyrender2" in done.stderr and "pip install --force-reinstall --no-deps pyrender2" in done.stderr
