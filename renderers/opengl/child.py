"""Draws in a fresh interpreter, for a process that cannot have a context of its own.

The two take turns, so together they use one core. The child ends when its pipe closes.
"""

import os
import subprocess
import sys
import weakref
from dataclasses import replace
from multiprocessing.connection import Connection, Pipe
from typing import Any

from synthplants.core.material import Texture
from synthplants.core.scene import Frame, Scene
from synthplants.errors import SynthplantsError
from synthplants.renderers.opengl.context import Context, NoContext

_KEPT_BYTES = 32 << 20  # of textures that the child remembers
_TEXTURE_FIELDS = ("texture", "relief", "cutout")  # of a material
_START = f"import sys; sys.path[:] = sys.argv[3:]; from {__name__} import serve; serve(sys.argv[1], int(sys.argv[2]))"


class Child:
    def __init__(self, platform: str) -> None:
        self._pipe, theirs = Pipe()
        with theirs:
            # Not multiprocessing: DataLoader workers are daemons, which it allows no children.
            process = subprocess.Popen(
                [sys.executable, "-c", _START, platform, str(theirs.fileno()), *map(str, sys.path)],
                stdin=subprocess.DEVNULL,
                pass_fds=[theirs.fileno()],
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,  # Ctrl-C is for the parent to handle
            )
        self._close = weakref.finalize(self, _stop, self._pipe, process)
        self._sent: dict[Texture, int] = {}
        self.description = f"{self._exchange(None)}, in a child process"

    @property
    def closed(self) -> bool:
        return self._pipe.closed

    def disown(self) -> None:
        """After a fork: let go of the parent's child without stopping it."""
        self._close.detach()
        self._pipe.close()

    def render(self, scene: Scene, color: bool) -> Frame:
        forget = sum(texture.pixels.nbytes for texture in self._sent) > _KEPT_BYTES
        if forget:
            self._sent.clear()
        textures = [getattr(material, name) for material in scene.mesh.materials for name in _TEXTURE_FIELDS]
        new = [texture for texture in dict.fromkeys(textures) if texture is not None and texture not in self._sent]
        for texture in new:
            self._sent[texture] = len(self._sent)
        numbers = [None if texture is None else self._sent[texture] for texture in textures]
        return self._exchange((_with_textures(scene, [None] * len(textures)), color, forget, new, numbers))

    def _exchange(self, request: tuple | None) -> Any:
        try:
            if request is not None:
                self._pipe.send(request)
            reply = self._pipe.recv()
            if isinstance(reply, Exception):
                raise reply
        except BaseException as error:
            self._close()  # a reply left unread would be taken for the next scene's
            if isinstance(error, EOFError | ConnectionError):
                raise SynthplantsError("The process that draws for renderer=pyrender has died.") from None
            raise
        return reply


def serve(platform: str, descriptor: int) -> None:
    """The child's side."""
    pipe = Connection(descriptor)
    textures: list[Texture] = []
    try:
        try:
            context = Context(platform)
            pipe.send(context.description)
            while True:
                scene, color, forget, new, numbers = pipe.recv()
                textures = new if forget else textures + new
                scene = _with_textures(scene, [None if number is None else textures[number] for number in numbers])
                pipe.send(context.render(scene, color))
        except (NoContext, SynthplantsError) as error:
            pipe.send(error)
    except (EOFError, OSError):
        pass  # the parent has gone


def _with_textures(scene: Scene, textures: list[Texture | None]) -> Scene:
    """textures: those of the first material, in the order of `_TEXTURE_FIELDS`, then those of the next."""
    given = iter(textures)
    materials = tuple(
        replace(material, texture=next(given), relief=next(given), cutout=next(given))
        for material in scene.mesh.materials
    )
    return replace(scene, mesh=replace(scene.mesh, materials=materials))


def _stop(pipe: Connection, process: subprocess.Popen) -> None:
    pipe.close()
    process.kill()
    process.wait()
