"""The pyrender back end in real processes: platforms, forks, threads, memory and missing libraries."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from synthplants import Pipeline, SynthplantsError
from synthplants.core.material import Material, Texture
from synthplants.renderers.opengl.child import Child

SMALL = ["renderer=pyrender", "size=64"]
NO_JPEG = "camera.effects.jpeg=0"  # its rounding would double any difference between the renderers
PRELUDE = f"""
import os, sys
import numpy as np
from synthplants import Pipeline
from synthplants.renderers.opengl import PyrenderRenderer
raster, opengl = Pipeline(["size=64", "{NO_JPEG}"]).sample(0), Pipeline({[*SMALL, NO_JPEG]})
def check():
    sample = opengl.sample(0)
    assert (sample.instances == raster.instances).mean() > 0.99
    assert np.abs(sample.image.astype(int) - raster.image).mean() < 6
    print(PyrenderRenderer().describe(), flush=True)
"""


def run(code, **environment):
    clean = {name: value for name, value in os.environ.items() if name not in ("PYOPENGL_PLATFORM", "LP_NUM_THREADS")}
    return subprocess.run(
        [sys.executable, "-c", code], env=clean | environment, capture_output=True, text=True, timeout=300
    )


def without(folder, *libraries):
    """An environment in which the system's loader cannot load these libraries."""
    for library in libraries:
        for suffix in ("", *(f".{number}" for number in range(10))):
            (folder / f"lib{library}.so{suffix}").touch()
    return {"LD_LIBRARY_PATH": f"{folder}:{os.environ.get('LD_LIBRARY_PATH', '')}".rstrip(":")}


def a_scene():
    return Pipeline(["size=64"])._scene(0)[1]


@pytest.mark.usefixtures("opengl")
@pytest.mark.parametrize(("hidden", "platform"), [("OSMesa", "egl"), ("EGL", "osmesa")])
def test_either_platform_draws_alone_and_leaves_no_trace(tmp_path, hidden, platform):
    code = """
threads, environment = len(os.listdir("/proc/self/task")), dict(os.environ)
check()
assert environment == dict(os.environ)
assert "llvmpipe" not in PyrenderRenderer().describe() or threads == len(os.listdir("/proc/self/task"))
from concurrent.futures import ThreadPoolExecutor
ThreadPoolExecutor().submit(check).result()
"""
    done = run(PRELUDE + code, **without(tmp_path, hidden))
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith(platform) and "child" not in done.stdout


@pytest.mark.usefixtures("opengl")
def test_osmesa_takes_over_when_egl_has_no_driver(tmp_path):
    done = run(PRELUDE + "check()", __EGL_VENDOR_LIBRARY_FILENAMES=str(tmp_path / "none.json"))
    assert (done.returncode, done.stderr) == (0, "")
    assert done.stdout.startswith("osmesa")


@pytest.mark.usefixtures("opengl")
def test_it_outlives_the_users_own_pyrender():
    code = """
check()
os.environ["PYOPENGL_PLATFORM"] = "egl"
import pyrender
pyrender.OffscreenRenderer(8, 8).delete()
check()
"""
    done = run(PRELUDE + code)
    assert (done.returncode, done.stderr) == (0, "")


@pytest.mark.skipif(sys.platform != "linux", reason="hides libraries from Linux's loader")
def test_missing_opengl_names_the_packages(tmp_path):
    code = """
import sys
from synthplants.cli import main
sys.exit(main(["render", "renderer=pyrender", "n=2", "size=32", "workers=1", "out=" + sys.argv[0]]))
"""
    out = tmp_path / "out"
    done = run(f"import sys; sys.argv[0] = {str(out)!r}{code}", **without(tmp_path, "EGL", "OSMesa"))
    assert done.returncode == 2 and "Traceback" not in done.stderr and not out.exists()
    assert "mesa-libEGL" in done.stderr and "renderer=raster" in done.stderr
    packages = (Path(__file__).parents[2] / "apt-packages.txt").read_text().split()
    assert f"apt-get install {' '.join(packages)}" in done.stderr


@pytest.mark.usefixtures("opengl")
@pytest.mark.filterwarnings("ignore:.*multi-threaded.*fork:DeprecationWarning")
@pytest.mark.parametrize("method", ["fork", "spawn"])
def test_dataloader_workers_draw_what_their_parent_drew(method):
    torch = pytest.importorskip("torch")
    from synthplants.datasets import SyntheticDataset

    dataset = SyntheticDataset(SMALL, length=6)
    expected = torch.stack([dataset[index]["image"] for index in range(6)])
    loader = torch.utils.data.DataLoader(dataset, num_workers=2, multiprocessing_context=method, timeout=300)
    assert torch.equal(torch.cat([batch["image"] for batch in loader]), expected)
    assert torch.equal(dataset[0]["image"], expected[0])


@pytest.mark.usefixtures("opengl")
def test_threads_take_turns():
    def images(pipeline):
        return [pipeline.sample(index).image for index in range(5)]

    pipelines = [Pipeline([*SMALL, f"seed={seed}"]) for seed in range(3)]
    with ThreadPoolExecutor(3) as pool:
        together = list(pool.map(images, pipelines))
    np.testing.assert_array_equal(together, [images(pipeline) for pipeline in pipelines])


def test_a_child_follows_changing_textures_and_its_death_is_reported(opengl):
    scene, child = a_scene(), Child(opengl.describe().split(",")[0])
    for shade in range(40, 200, 25):  # 6 MB each: more than the child keeps
        material = Material(Texture(np.full((1024, 2048, 3), shade, np.uint8)))
        changed = replace(scene, mesh=replace(scene.mesh, materials=(material, *scene.mesh.materials[1:])))
        np.testing.assert_array_equal(child.render(changed, True).color, opengl.render(changed).color)
    process = child._close.peek()[2][1]
    process.kill()
    with pytest.raises(SynthplantsError, match="has died"):
        child.render(scene, True)
    assert child.closed


def test_memory_stays_flat_with_ever_new_textures(opengl):
    scene = a_scene()

    def megabytes_after(count):
        for _ in range(count):
            materials = (Material(Texture(np.full((512, 512, 3), 99, np.uint8))), *scene.mesh.materials[1:])
            opengl.render(replace(scene, mesh=replace(scene.mesh, materials=materials)))
        return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6

    settled = megabytes_after(50)
    assert megabytes_after(60) - settled < 30  # keeping them all would take 130
