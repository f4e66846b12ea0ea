"""Shortens the first run: while one process compiles what grows its plant, others compile what comes after.

Their work arrives through Numba's cache on disk. `python -m synthplants.warm_up JOB` does one of `JOBS`.
"""

import multiprocessing
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np
from numba.core import event

from synthplants.core.camera import Camera
from synthplants.core.material import Material, Texture
from synthplants.core.mesh import EMPTY, FACE_COLUMNS, VERTEX_COLUMNS, Mesh
from synthplants.core.plant import Plant
from synthplants.core.scene import Frame, Light, Scene
from synthplants.runtime.cores import usable_cores

_PATIENCE_S = 120  # after this a helper is given up, and what it left undone is compiled here
_SIDE = 16


@contextmanager
def compiling_alongside(jobs: Sequence[str]) -> Iterator[None]:
    """If the block has to compile, do these jobs on other cores meanwhile, and wait for them at its end."""
    helpers = _Helpers(jobs)
    try:
        with event.install_listener("numba:compile", helpers):
            yield
        for process in helpers.processes:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_PATIENCE_S)
    finally:
        for process in helpers.processes:
            process.kill()
            process.wait()


class _Helpers(event.Listener):
    def __init__(self, jobs: Sequence[str]) -> None:
        self._jobs = jobs
        self.processes: list[subprocess.Popen] = []

    def on_start(self, event: Any) -> None:
        jobs, self._jobs = self._jobs, ()
        # Workers have a core each already.
        alone = multiprocessing.parent_process() is None and not getattr(sys, "frozen", False)
        if jobs and alone and usable_cores() > 1 and event.data["dispatcher"].stats.cache_path:
            quiet = subprocess.DEVNULL
            for job in jobs:
                with suppress(OSError):  # then this process compiles it all
                    command = [sys.executable, "-P", "-m", __name__, job]
                    self.processes.append(subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet))

    def on_end(self, event: Any) -> None:
        pass


def _draw() -> None:
    from synthplants.renderers.raster import RasterRenderer

    textured = Material(Texture(np.zeros((_SIDE, _SIDE, 3), np.uint8)))
    speck = Mesh(np.zeros((1, VERTEX_COLUMNS), np.float32), np.zeros((1, FACE_COLUMNS), np.int32), (textured,))
    light = Light(direction=(0.0, 0.0, 1.0), direct=(1.0, 1.0, 1.0), ambient=(0.0, 0.0, 0.0), softness=0.1)
    RasterRenderer().render(Scene(speck, light, Camera(_SIDE, _SIDE, 1.0, np.eye(4), 1.0)))


def _develop_and_measure() -> None:
    from synthplants.imaging.exposure import Exposure, expose
    from synthplants.labels.counts import measure_mask
    from synthplants.labels.keypoints import locate_keypoints

    shape = (_SIDE, _SIDE)
    color, depth = np.zeros((*shape, 3), np.uint8), np.ones(shape, np.float32)
    expose(color, depth, Exposure(), np.zeros(_SIDE, np.int64))
    frame = Frame(color, np.zeros(shape, np.int32), np.zeros(shape, np.uint8), depth)
    measure_mask(frame.ids, 0)
    locate_keypoints(Plant(EMPTY, ()), Camera(_SIDE, _SIDE, 1.0, np.eye(4), 1.0), frame)


JOBS = {"raster": _draw, "finish": _develop_and_measure}

if __name__ == "__main__":
    JOBS[sys.argv[1]]()
