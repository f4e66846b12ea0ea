"""Turns a scene into the arrays that the kernels take."""

import numpy as np

from synthplants.core.camera import Camera
from synthplants.core.scene import Frame, Scene
from synthplants.renderers.distortion import bent
from synthplants.renderers.raster import tiles
from synthplants.renderers.raster.atlas import Atlas
from synthplants.renderers.raster.painter import Painter
from synthplants.renderers.raster.passes import View, draw_bands
from synthplants.renderers.raster.projection import tag_faces
from synthplants.renderers.raster.shadows import shadow_map
from synthplants.renderers.raster.visibility import read_labels

_NEAREST, _FARTHEST = 1e-3, 1e5  # depths that a perspective camera sees, over its distance
_ENDLESS = 1e30  # mm that an orthographic camera sees


class RasterRenderer:
    WARM_UP_JOBS = ("raster",)  # see `warm_up`
    BENDS_VERTICES = True  # see `distortion`

    def __init__(self) -> None:
        self._atlas = Atlas()
        self._memory = tiles.Memory()

    def render(self, scene: Scene, color: bool = True) -> Frame:
        mesh, camera = scene.mesh, scene.camera
        mesh.check()
        face_bits = max(len(mesh.faces).bit_length(), 1)
        face_tags = tag_faces(mesh.faces, face_bits)
        shadows = shadow_map(scene, face_tags, self._memory) if color else None
        band = self._memory.band(camera.width, tiles.COLOR_SAMPLES if color else tiles.CENTRE_SAMPLE)
        shape = (tiles.whole(camera.height), band.width)
        labels = np.empty(shape, np.int32), np.empty(shape, np.uint8), np.empty(shape, np.float32)
        painter = Painter(scene, shadows, band, face_bits, self._atlas, self._memory) if shadows else None
        distance = 0.0 if camera.orthographic else float(camera.distance)
        every_material = np.ones(len(mesh.materials), np.int32)
        for drawn in draw_bands(bent(mesh, camera), face_tags, every_material, _view(camera), band):
            read_labels(drawn.nearness, drawn.tags, mesh.faces, face_bits, drawn.top, distance, *labels)
            if painter:
                painter.paint(drawn)
        ids, classes, depth = (_crop(image, camera) for image in labels)
        return Frame(_crop(painter.image, camera) if painter else None, ids, classes, depth)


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
