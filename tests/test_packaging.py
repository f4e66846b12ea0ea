"""Builds from a clone as git makes it without symlinks: each link is a plain file that holds its target."""

import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tomllib
import zipfile
from importlib import metadata
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]
LINKED = ("conf", "datasets", "renderers", "train")


def built(kind, source, out):
    script = f"from setuptools import build_meta; print(build_meta.build_{kind}({str(out)!r}))"
    done = subprocess.run([sys.executable, "-P", "-c", script], cwd=source, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return out / done.stdout.splitlines()[-1]


@pytest.fixture(scope="module")
def clone(tmp_path_factory):
    clone = tmp_path_factory.mktemp("clone")
    for name in ("pyproject.toml", "setup.py", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, clone)
    for name in ("synthplants", *LINKED):
        shutil.copytree(ROOT / name, clone / name, symlinks=True, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    for name in LINKED:
        (clone / "synthplants" / name).unlink()
        (clone / "synthplants" / name).write_text(f"../{name}")
    return clone


def test_the_sdist_gives_a_wheel_with_every_file(clone, tmp_path):
    def files(name):
        return {path.relative_to(clone).as_posix() for path in (clone / name).rglob("*") if path.is_file()}

    wanted = files("synthplants") - {f"synthplants/{name}" for name in LINKED}
    wanted |= {f"synthplants/{file}" for name in LINKED for file in files(name)}
    with tarfile.open(built("sdist", clone, tmp_path)) as sdist:
        sdist.extractall(tmp_path / "unpacked", filter="data")
    with zipfile.ZipFile(built("wheel", next((tmp_path / "unpacked").iterdir()), tmp_path)) as wheel:
        assert {name for name in wheel.namelist() if ".dist-info/" not in name} == wanted


def test_an_editable_install_finds_the_linked_packages_and_hides_their_short_names(clone, tmp_path):
    with zipfile.ZipFile(built("editable", clone, tmp_path)) as wheel:
        wheel.extractall(tmp_path / "site")
    # -S leaves out the environment's own install of synthplants; its libraries are added by hand.
    script = f"""
import importlib.util, site, sys
site.addsitedir("site")
assert importlib.util.find_spec("renderers") is None
sys.path.append({sysconfig.get_path("purelib")!r})
from synthplants.config.composition import compose
from synthplants.datasets.storage import paths
print(compose("render")["n"], paths.__file__)
"""
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    command = [sys.executable, "-S", "-c", script]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.stdout.strip() == f"100 {clone / 'datasets/storage/paths.py'}", done.stderr


def test_every_library_that_the_package_imports_is_declared():
    def plain(requirement):
        return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [line for extra, lines in project["optional-dependencies"].items() if extra != "dev" for line in lines]
    # dask[distributed] brings the first. The export to Hugging Face names the second when it is missing.
    declared = {*map(plain, project["dependencies"] + extras), "distributed", "pyarrow"}
    sources = [file for top in ("synthplants", "renderers", "datasets", "train") for file in (ROOT / top).rglob("*.py")]
    statement = re.compile(r"(?m)^ *(?:import (\w+)[\w.]*(?: as \w+)?(?:$|  #)|from (\w+)[\w.]* import )")
    imported = {"".join(names) for file in sources for names in statement.findall(file.read_text())}
    providers = metadata.packages_distributions()
    libraries = imported - {*sys.stdlib_module_names, "synthplants"}
    assert "OpenGL" in libraries
    assert [name for name in sorted(libraries) if declared.isdisjoint(map(plain, providers.get(name, [name])))] == []
