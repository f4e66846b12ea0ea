"""Turns a scene into the arrays that the kernels take."""

import threading
from functools import cached_property

import numpy as np

from synthplants.core.camera import Camera
from synthplants.core.material import MATTE, Texture
from synthplants.core.mesh import Mesh
from synthplants.core.scene import Frame, Scene
from synthplants.renderers.distortion import bent
from synthplants.renderers.raster import tiles
from synthplants.renderers.raster.atlas import Atlas
from synthplants.renderers.raster.cutting import Cutouts
from synthplants.renderers.raster.painter import Painter
from synthplants.renderers.raster.passes import View, draw_bands
from synthplants.renderers.raster.projection import tag_faces
from synthplants.renderers.raster.shadows import shadow_map
from synthplants.renderers.raster.visibility import read_labels

_NEAREST, _FARTHEST = 1e-3, 1e5  # depths that a perspective camera sees, over its distance
_ENDLESS = 1e30  # mm that an orthographic camera sees


class _Workspace(threading.local):
    """All the renderers of a thread share one, so that a mix's entries do not each keep every texture."""

    @cached_property
    def atlas(self) -> Atlas:
        return Atlas()

    @cached_property
    def memory(self) -> tiles.Memory:
        return tiles.Memory()


_workspace = _Workspace()


class RasterRenderer:
    WARM_UP_JOBS = ("raster",)  # see `warm_up`
    BENDS_VERTICES = True  # see `distortion`

    def render(self, scene: Scene, color: bool = True) -> Frame:
        mesh, camera = scene.mesh, scene.camera
        atlas, memory = _workspace.atlas, _workspace.memory
        mesh.check()
        face_bits = max(len(mesh.faces).bit_length(), 1)
        face_tags = tag_faces(mesh.faces, face_bits)
        textures, reliefs, cuts = atlas.table(_textures_of(mesh, color)).reshape(3, -1, 4)
        cutouts = Cutouts(cuts[1:], atlas.texels, mesh.vertices) if any(m.cutout for m in mesh.materials) else None
        shadows = shadow_map(scene, face_tags, cutouts, memory) if color else None
        band = memory.band(camera.width, tiles.COLOR_SAMPLES if color else tiles.CENTRE_SAMPLE)
        shape = (tiles.whole(camera.height), band.width)
        labels = np.empty(shape, np.int32), np.empty(shape, np.uint8), np.empty(shape, np.float32)
        surfaces = textures, reliefs, atlas.texels
        painter = Painter(scene, shadows, band, face_bits, surfaces, memory) if shadows else None
        distance = 0.0 if camera.orthographic else float(camera.distance)
        every_material = np.ones(len(mesh.materials), np.int32)
        for drawn in draw_bands(bent(mesh, camera), face_tags, every_material, cutouts, _view(camera), band):
            read_labels(drawn.nearness, drawn.tags, mesh.faces, face_bits, drawn.top, distance, *labels)
            if painter:
                painter.paint(drawn)
        ids, classes, depth = (_crop(image, camera) for image in labels)
        return Frame(_crop(painter.image, camera) if painter else None, ids, classes, depth)


def _textures_of(mesh: Mesh, color: bool) -> list[Texture | None]:
    """For the background and then each material: their textures, then their reliefs, then their cut-outs."""
    materials = (MATTE, *mesh.materials)
    painted = materials if color else (MATTE,) * len(materials)
    return [m.texture for m in painted] + [m.relief for m in painted] + [m.cutout for m in materials]


def _crop(image: np.ndarray, camera: Camera) -> np.ndarray:
    return np.ascontiguousarray(image[: camera.height, : camera.width])


def _view(camera: Camera) -> View:
    """Nearness is the camera's distance over depth; for an orthographic camera, minus depth."""
    (focal_x, focal_y), (x, y) = camera.focals, camera.centre
    if camera.orthographic:
        rows, limits = [[focal_x, 0, 0, x], [0, focal_y, 0, y], [0, 0, 0, 1], [0, 0, -1, 0]], (-_ENDLESS, 0.0)
    else:
        rows = [[focal_x, 0, x, 0], [0, focal_y, y, 0], [0, 0, 1, 0], [0, 0, 0, camera.distance]]
        limits = (1 / _FARTHEST, 1 / _NEAREST)
    return View(
        camera.width, camera.height, np.array(rows, np.float64).dot(camera.world_to_camera), *limits, tiles.REACH
    )
