"""Chooses where this process draws: in a context of its own, or through a child process.

PyOpenGL binds to one platform when first imported, and drivers do not survive a fork. So a process
draws for itself only if it is the first to load OpenGL.
"""

import ctypes
import os
import sys
import threading
from importlib import metadata

from synthplants.core.scene import Frame, Scene
from synthplants.errors import SynthplantsError
from synthplants.renderers.opengl.child import Child
from synthplants.renderers.opengl.context import REPAIR, Context, NoContext

_INSTALL = """Install its libraries, or use renderer=raster, which needs none.
  Debian, Ubuntu: apt-get install libegl1 libgl1 libgl1-mesa-dri libosmesa6
  Fedora: dnf install mesa-libEGL mesa-libGL mesa-dri-drivers"""


class PyrenderRenderer:
    """All instances in a process share one context, and threads take turns at it."""

    BENDS_VERTICES = True  # see `distortion`

    def render(self, scene: Scene, color: bool = True) -> Frame:
        scene.mesh.check()
        with _shared.lock:
            try:
                return _shared.open().render(scene, color)
            except NoContext:  # other code has closed the display, as pyrender's OffscreenRenderer.delete does
                _shared.canvas = None
                return _shared.open().render(scene, color)

    def describe(self) -> str:
        """The platform and the device that draw."""
        with _shared.lock:
            return _shared.open().description


class _Shared:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.canvas: Context | Child | None = None

    def open(self) -> Context | Child:
        if self.canvas is None or (isinstance(self.canvas, Child) and self.canvas.closed):
            self.canvas = _first_that_works()
        return self.canvas

    def after_fork(self) -> None:
        if isinstance(self.canvas, Child):
            self.canvas.disown()
        self.lock, self.canvas = threading.Lock(), None


def _first_that_works() -> Context | Child:
    if sys.platform != "linux":
        raise SynthplantsError("renderer=pyrender needs Linux, for EGL or OSMesa. Use renderer=raster.")
    chosen = os.environ.get("PYOPENGL_PLATFORM")
    failures = []
    for platform in [chosen] if chosen in ("egl", "osmesa") else ["egl", "osmesa"]:
        try:
            if platform == "egl":
                ctypes.CDLL("libEGL.so.1")  # fails before PyOpenGL is bound, so OSMesa can still run here
            return Child(platform) if "OpenGL" in sys.modules else Context(platform)
        except (NoContext, OSError) as error:
            failures.append(f"{platform}: {error}")
    remedy = f"{_INSTALL}\n{REPAIR}" if any(metadata.distributions(name="pyrender")) else _INSTALL
    only = f" PYOPENGL_PLATFORM allows only {chosen}." if len(failures) == 1 else ""
    raise SynthplantsError(f"renderer=pyrender cannot start OpenGL ({'; '.join(failures)}).{only}\n{remedy}")


_shared = _Shared()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_shared.after_fork)
