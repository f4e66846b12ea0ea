"""What stays in the OpenGL context from one picture to the next: programs, render targets and textures."""

from pathlib import Path
from typing import Any

import numpy as np
from OpenGL import GL

from synthplants.core.material import Texture
from synthplants.errors import SynthplantsError
from synthplants.renderers.opengl.pyrender_core.shader_program import ShaderProgramCache
from synthplants.renderers.opengl.pyrender_core.texture import Texture as UploadedTexture

_KEPT_TEXELS = 1 << 22  # several scenes' worth; on a CPU driver they are the worker's own memory
_NEUTRAL = Texture(np.full((1, 1, 3), 128, np.uint8))


class Program:
    """NAME.vert and NAME.frag. pyrender's own `set_uniform` hides every error, so uniforms are set here."""

    def __init__(self, name: str) -> None:
        self._program = ShaderProgramCache(str(Path(__file__).parent)).get_program(f"{name}.vert", f"{name}.frag")
        self._program._add_to_context()
        self._locations: dict[str, int] = {}

    def use(self, **uniforms: Any) -> None:
        """Each uniform is an integer, such as a texture unit, a vector of 3 or 4, or a matrix (4, 4)."""
        self._program._bind()
        for name, value in uniforms.items():
            if name not in self._locations:
                self._locations[name] = GL.glGetUniformLocation(self._program._program_id, name)
            location = self._locations[name]
            if isinstance(value, int):
                GL.glUniform1i(location, value)
            elif np.ndim(value) == 2:
                matrix: Any = np.ascontiguousarray(value, np.float32)
                GL.glUniformMatrix4fv(location, 1, True, matrix)
            else:
                (GL.glUniform3f if len(value) == 3 else GL.glUniform4f)(location, *map(float, value))


class Target:
    """A framebuffer with a float depth buffer, in which greater is nearer."""

    def __init__(self, color_format: int, samples: int = 0) -> None:
        self.framebuffer = GL.glGenFramebuffers(1)
        color, depth = GL.glGenRenderbuffers(2)
        self._parts = (
            (color, color_format, GL.GL_COLOR_ATTACHMENT0),
            (depth, GL.GL_DEPTH_COMPONENT32F, GL.GL_DEPTH_ATTACHMENT),
        )
        self._samples, self._size = samples, (0, 0)

    def bind(self, width: int, height: int) -> None:
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self.framebuffer)
        if self._size != (width, height):
            self._size = (0, 0)
            for buffer, storage, attachment in self._parts:
                GL.glBindRenderbuffer(GL.GL_RENDERBUFFER, buffer)
                GL.glRenderbufferStorageMultisample(GL.GL_RENDERBUFFER, self._samples, storage, width, height)
                GL.glFramebufferRenderbuffer(GL.GL_FRAMEBUFFER, attachment, GL.GL_RENDERBUFFER, buffer)
            if GL.glCheckFramebufferStatus(GL.GL_FRAMEBUFFER) != GL.GL_FRAMEBUFFER_COMPLETE:
                raise SynthplantsError(f"OpenGL cannot draw {width}x{height} here. Use a smaller size.")
            self._size = (width, height)
        GL.glViewport(0, 0, width, height)

    def start(self, width: int, height: int, color: tuple[float, float, float]) -> None:
        self.bind(width, height)
        GL.glClearColor(*color, 1.0)
        GL.glClear(GL.GL_COLOR_BUFFER_BIT | GL.GL_DEPTH_BUFFER_BIT)

    def read(self, layout: int, channels: int, dtype: type) -> np.ndarray:
        """(H, W, channels) of float32 or uint8."""
        width, height = self._size
        out: Any = np.empty((height, width, channels), dtype)
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, self.framebuffer)
        GL.glReadPixels(0, 0, width, height, layout, GL.GL_FLOAT if dtype is np.float32 else GL.GL_UNSIGNED_BYTE, out)
        return out


class Textures:
    """Uploads each texture once, and drops the longest unused when there are too many."""

    def __init__(self) -> None:
        self._uploaded: dict[Texture, UploadedTexture] = {}
        self._texels = 0

    def bind(self, by_unit: dict[int, Texture | None]) -> None:
        """Put each texture on its unit. None stands for one that changes nothing, whatever it is used as."""
        wanted = {unit: texture or _NEUTRAL for unit, texture in by_unit.items()}
        for texture in wanted.values():
            if texture in self._uploaded:
                self._uploaded[texture] = self._uploaded.pop(texture)  # to the end, as the last used
        while self._texels > _KEPT_TEXELS and (oldest := next(iter(self._uploaded))) not in wanted.values():
            self._uploaded.pop(oldest).delete()
            self._texels -= oldest.pixels.size // 3
        for unit, texture in wanted.items():
            GL.glActiveTexture(GL.GL_TEXTURE0 + unit)
            if texture not in self._uploaded:
                # pyrender turns a picture upside down as it uploads it.
                self._uploaded[texture] = UploadedTexture(source=texture.pixels[::-1], source_channels="RGB")
                self._uploaded[texture]._add_to_context()
                self._texels += texture.pixels.size // 3
            self._uploaded[texture]._bind()
