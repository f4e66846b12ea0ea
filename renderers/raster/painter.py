"""Colours the bands of one frame."""

import math

import numpy as np

from synthplants.core.material import Material
from synthplants.core.mesh import COLOR
from synthplants.core.scene import Scene
from synthplants.renderers.raster import lanes, tiles
from synthplants.renderers.raster.fragments import blend, list_fragments
from synthplants.renderers.raster.interpolation import OVER_W, TANGENT_COLUMNS, set_up_faces
from synthplants.renderers.raster.passes import Drawn
from synthplants.renderers.raster.shading import shade

_BACKGROUND = Material(lit=False)


class Painter:
    """image: uint8 (H, W, 3) of whole tiles, filled as bands are painted. shadows: from `shadow_map`.

    surfaces: the atlas's tables of textures and of reliefs, for the background and then each material, and its texels.
    """

    def __init__(
        self,
        scene: Scene,
        shadows: tuple[np.ndarray, np.ndarray],
        band: tiles.Band,
        face_bits: int,
        surfaces: tuple[np.ndarray, np.ndarray, np.ndarray],
        memory: tiles.Memory,
    ) -> None:
        camera, light, materials = scene.camera, scene.light, (_BACKGROUND, *scene.mesh.materials)
        self.image = np.empty((tiles.whole(camera.height), band.width, 3), np.uint8)
        self._mesh, self._band, self._face_bits = scene.mesh, band, face_bits

        back = [-along for along in camera.world_to_camera[2, :3].tolist()]
        self._eye = np.array((*back, 0) if camera.orthographic else (*camera.position, 1), np.float32)
        half = [to_eye + to_lamp for to_eye, to_lamp in zip(back, light.direction, strict=True)]
        length = math.hypot(*half) + 1e-12
        lighting = np.array(
            [light.direction, [part / length for part in half], light.direct, light.ambient], np.float32
        )
        finishes = np.array([(m.gloss, m.shininess, m.translucency, m.lit) for m in materials], np.float32)
        self._sides = np.array([(*m.back_tint, m.relief_strength if m.relief else 0) for m in materials], np.float32)
        self._looks = (finishes, *surfaces, *shadows, lighting)

        room = band.tags.size + 5 * lanes.COUNT  # an odd length keeps the rows apart in the CPU's cache
        self._spots = memory.array("spots", (3, room), np.float32)
        self._owners = memory.array("owners", (2, room), np.int32)
        self._colors = memory.array("colors", (room,), np.int32)
        self._strip = memory.array("strip", (tiles.SIDE, band.width), np.int32)
        self._rows = np.empty(len(scene.mesh.faces) + 1, np.int32)
        self._planes = memory.array("planes", (min(len(self._rows), room), 3, lanes.COUNT), np.float32)
        self._tangents = memory.array("tangents", (len(self._planes), TANGENT_COLUMNS), np.float32)
        self._planes[0] = self._tangents[0] = 0
        self._planes[0, 2, COLOR], self._planes[0, 2, OVER_W] = scene.background, 1

    def paint(self, drawn: Drawn) -> None:
        mesh, band, rows, tangents = self._mesh, self._band, self._rows, self._tangents
        spots, owners, planes, colors = self._spots, self._owners, self._planes, self._colors
        count = list_fragments(
            drawn.tags, band.covers, band.places, self._face_bits, drawn.top, drawn.faces, spots, owners, rows
        )
        set_up_faces(
            drawn.points, mesh.vertices, mesh.faces, drawn.faces, self._eye, self._sides, rows, planes, tangents
        )
        shade(count, spots, owners, rows, planes, tangents, *self._looks, colors)
        blend(colors, owners, count, self._strip, self.image[drawn.top : drawn.top + band.rows])
