"""The three passes over one merged mesh: labels, shadow map and colour. A context must be current.

pyrender's own passes are not used: they cull back faces from masks, take depth from a multisampled
buffer, light one side only and always draw a shadow map of 2048 px.
"""

import ctypes
import itertools
import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from OpenGL import GL

from synthplants.core.material import Material, Texture
from synthplants.core.mesh import COLOR, CORNERS, MATERIAL, NORMAL, ORGAN, PART, UV, Mesh
from synthplants.core.scene import Frame, Scene
from synthplants.errors import SynthplantsError
from synthplants.imaging.blur import blur
from synthplants.renderers import shadow_size
from synthplants.renderers.distortion import bent
from synthplants.renderers.opengl.pyrender_core.primitive import Primitive
from synthplants.renderers.opengl.resources import Program, Target, Textures

_SAMPLES = 4
_EXACT = 1 << 24  # pyrender keeps vertex numbers, and the label pass face numbers, as float32
_NEAR, _FAR = 1e-4, 100.0  # limits of what is drawn, in camera distances
_FAR_MARGIN = 1.01  # keeps the furthest vertex of an orthographic view inside
_FACE_BYTES = 12  # three indices of 32 bits
_AS_SEEN, _AS_IT_IS = (1.0, 1.0, 0.0), (0.0, 0.0, 0.0)  # factors on the lens's shifts: the lamp sees through no lens
_PICTURE_UNIT, _SHADOW_UNIT, _RELIEF_UNIT, _CUTOUT_UNIT = range(4)

Batch = tuple[Material, int, int]  # a material, the first face that has it, and how many have


def device_name() -> str:
    return f"{GL.glGetString(GL.GL_RENDERER).decode()}, OpenGL {GL.glGetString(GL.GL_VERSION).decode()}"


class Programs:
    def __init__(self) -> None:
        # Depth from 0 to 1 with the far end at 0, where floats are densest: close leaves never swap.
        GL.glClipControl(GL.GL_LOWER_LEFT, GL.GL_ZERO_TO_ONE)
        GL.glEnable(GL.GL_DEPTH_TEST)
        GL.glDepthFunc(GL.GL_GEQUAL)
        GL.glClearDepth(0.0)
        GL.glDisable(GL.GL_DITHER)
        GL.glPixelStorei(GL.GL_PACK_ALIGNMENT, 1)
        GL.glPixelStorei(GL.GL_UNPACK_ALIGNMENT, 1)
        self._nearest, self._shaded = Program("nearest"), Program("shaded")
        self._labels, self._heights = Target(GL.GL_RG32F), Target(GL.GL_RG32F)
        self._samples, self._resolved = Target(GL.GL_RGBA8, _SAMPLES), Target(GL.GL_RGBA8)
        self._textures = Textures()
        GL.glActiveTexture(GL.GL_TEXTURE0 + _SHADOW_UNIT)  # the shadow map stays on this unit
        GL.glBindTexture(GL.GL_TEXTURE_2D, GL.glGenTextures(1))
        GL.glTexParameteri(GL.GL_TEXTURE_2D, GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR)

    def render(self, scene: Scene, color: bool) -> Frame:
        mesh, camera = scene.mesh, scene.camera
        faces = mesh.faces[np.argsort(mesh.faces[:, MATERIAL], kind="stable")]
        counts = np.bincount(faces[:, MATERIAL], minlength=len(mesh.materials)).tolist()
        firsts = itertools.accumulate([0, *counts[:-1]])
        batches = [batch for batch in zip(mesh.materials, firsts, counts, strict=False) if batch[2]]
        to_clip = _projection(scene)
        with _bound(mesh, faces, _lens_shifts(scene)):
            self._labels.start(camera.width, camera.height, (0, 0, 0))
            self._nearest.use(to_clip=to_clip, through_lens=_AS_SEEN, measure=camera.world_to_camera[2])
            self._draw_nearest(batches)
            nearest = self._labels.read(GL.GL_RG, 2, np.float32)
            image = self._color(scene, batches, to_clip) if color else None
        face = nearest[..., 0].astype(np.intp)
        ids = np.insert(faces[:, ORGAN], 0, 0).astype(np.int32)[face]
        classes = np.insert(faces[:, PART], 0, 0).astype(np.uint8)[face]
        return Frame(image, ids, classes, nearest[..., 1].copy())

    def _draw_nearest(self, batches: list[Batch]) -> None:
        """Neighbours that have the same cut-out, or none, are drawn in one call."""
        runs: list[tuple[Texture | None, int, int]] = []
        for material, first, count in batches:
            if runs and runs[-1][0] is material.cutout and runs[-1][2] == first:
                runs[-1] = material.cutout, runs[-1][1], first + count
            else:
                runs.append((material.cutout, first, first + count))
        for cutout, first, end in runs:
            self._textures.bind({_CUTOUT_UNIT: cutout})
            self._nearest.use(cutout=_CUTOUT_UNIT, first_face=int(first))
            _draw(first, end - first)

    def _color(self, scene: Scene, batches: list[Batch], to_clip: np.ndarray) -> np.ndarray:
        camera, light = scene.camera, scene.light
        to_shadow = self._shadow_map(scene, batches)
        back = -camera.world_to_camera[2, :3]
        half = back + light.direction
        size = (camera.width, camera.height)
        self._samples.start(*size, scene.background)
        self._shaded.use(
            to_clip=to_clip,
            to_shadow=to_shadow,
            eye=(*back, 0) if camera.orthographic else (*(camera.target + back * camera.distance), 1),
            lamp=light.direction,
            halfway=half / (np.linalg.norm(half) + 1e-12),
            direct=light.direct,
            ambient=light.ambient,
            picture=_PICTURE_UNIT,
            moments=_SHADOW_UNIT,
            relief=_RELIEF_UNIT,
            cutout=_CUTOUT_UNIT,
        )
        GL.glEnable(GL.GL_SAMPLE_ALPHA_TO_COVERAGE)
        for material, first, count in batches:
            self._textures.bind(
                {_PICTURE_UNIT: material.texture, _RELIEF_UNIT: material.relief, _CUTOUT_UNIT: material.cutout}
            )
            self._shaded.use(
                material=(material.gloss, material.shininess, material.translucency, material.lit),
                sides=(*material.back_tint, material.relief_strength if material.relief else 0),
                is_cut=material.cutout is not None,
            )
            _draw(first, count)
        GL.glDisable(GL.GL_SAMPLE_ALPHA_TO_COVERAGE)
        self._resolved.bind(*size)
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, self._samples.framebuffer)
        GL.glBlitFramebuffer(0, 0, *size, 0, 0, *size, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)
        return self._resolved.read(GL.GL_RGB, 3, np.uint8)

    def _shadow_map(self, scene: Scene, batches: list[Batch]) -> np.ndarray:
        """Upload the blurred moments of height. Gives the matrix from world to map (0 to 1) and height in texels."""
        to_shadow, texels, sigma = _lamp_view(scene)
        reach = shadow_size.HIGHEST * texels
        to_clip = np.array([[2, 0, 0, -1], [0, 2, 0, -1], [0, 0, 0.5 / reach, 0.5], [0, 0, 0, 1]]) @ to_shadow
        lowest = shadow_size.LOWEST * texels
        self._heights.start(texels, texels, (0, lowest, 0))
        self._nearest.use(to_clip=to_clip, through_lens=_AS_IT_IS, measure=to_shadow[2])
        self._draw_nearest([batch for batch in batches if batch[0].casts_shadow])
        moments = self._heights.read(GL.GL_RG, 2, np.float32)
        moments[..., 0] = np.maximum(moments[..., 1], lowest)
        moments[..., 1] = moments[..., 0] ** 2
        GL.glActiveTexture(GL.GL_TEXTURE0 + _SHADOW_UNIT)
        blurred: Any = blur(moments, sigma)  # PyOpenGL takes arrays, though its annotations do not say so
        GL.glTexImage2D(GL.GL_TEXTURE_2D, 0, GL.GL_RG32F, texels, texels, 0, GL.GL_RG, GL.GL_FLOAT, blurred)
        return to_shadow


@contextmanager
def _bound(mesh: Mesh, faces: np.ndarray, lens_shifts: np.ndarray) -> Iterator[None]:
    if max(len(mesh.vertices), len(faces)) >= _EXACT:
        raise SynthplantsError(f"renderer=pyrender draws fewer than {_EXACT:,} vertices. Use renderer=raster.")
    if not len(faces):
        yield
        return
    vertices = mesh.vertices
    primitive = Primitive(
        mesh.positions,
        vertices[:, NORMAL],
        texcoord_0=vertices[:, UV],
        texcoord_1=lens_shifts,
        color_0=vertices[:, COLOR],
        indices=faces[:, CORNERS],
    )
    try:
        primitive._add_to_context()
        primitive._bind()
        yield
    finally:
        primitive.delete()


def _lens_shifts(scene: Scene) -> np.ndarray:
    """float32 (V, 2): what the lens adds to each vertex's x and y in clip space."""
    mesh, camera = scene.mesh, scene.camera
    if camera.lens is None:
        return np.zeros((len(mesh.vertices), 2), np.float32)
    sideways = (bent(mesh, camera).positions - mesh.positions) @ camera.world_to_camera[:2, :3].T
    return (sideways * 2 * camera.focals / (camera.width, camera.height)).astype(np.float32)


def _draw(first: int, count: int) -> None:
    if count:
        GL.glDrawElements(GL.GL_TRIANGLES, 3 * count, GL.GL_UNSIGNED_INT, ctypes.c_void_p(_FACE_BYTES * first))


def _projection(scene: Scene) -> np.ndarray:
    """World to clip space. y points down, so that rows are read back in the image's order."""
    camera = scene.camera
    focal_x, focal_y = camera.focals
    x, y = 2 * focal_x / camera.width, 2 * focal_y / camera.height
    if camera.orthographic:
        ahead = camera.world_to_camera[2]
        furthest = (scene.mesh.bounds() * ahead[:3]).max(axis=0).sum() + ahead[3]
        far = _FAR_MARGIN * np.fmax(np.fmin(furthest, _FAR * camera.distance), camera.distance)
        depth_rows = [[0, 0, -1 / far, 1], [0, 0, 0, 1]]
    else:
        depth_rows = [[0, 0, 0, _NEAR * camera.distance], [0, 0, 1, 0]]
    matrix = np.array([[x, 0, 0, 0], [0, y, 0, 0], *depth_rows])
    matrix[:2] += np.outer(2 * np.divide(camera.centre, (camera.width, camera.height)) - 1, matrix[3])
    return matrix @ camera.world_to_camera


def _lamp_view(scene: Scene) -> tuple[np.ndarray, int, float]:
    """The matrix for `_shadow_map`, the map's side and its blur in texels."""
    camera, light = scene.camera, scene.light
    texels = shadow_size.map_texels(scene)
    up = np.array(light.direction)
    turn = math.atan2(up[1], up[0])
    across = np.array([-math.sin(turn), math.cos(turn), 0])
    matrix = np.eye(4)
    matrix[:3, :3] = np.array([across, np.cross(up, across), up * texels]) / shadow_size.map_width_mm(scene)
    matrix[:3, 3] = (0.5, 0.5, 0) - matrix[:3, :3] @ camera.target
    return matrix, texels, shadow_size.map_blur(scene, texels)
