"""Compiles the kernels that draw and develop a picture, while another process compiles those that grow its plant."""

import numpy as np

from synthplants.core.camera import Camera
from synthplants.core.material import MATTE
from synthplants.core.mesh import FACE_COLUMNS, VERTEX_COLUMNS, Mesh
from synthplants.core.scene import Light, Scene
from synthplants.labels.counts import measure_mask
from synthplants.renderers.raster import RasterRenderer

if __name__ == "__main__":
    speck = Mesh(np.zeros((1, VERTEX_COLUMNS), np.float32), np.zeros((1, FACE_COLUMNS), np.int32), (MATTE,))
    light = Light(direction=(0.0, 0.0, 1.0), direct=(1.0, 1.0, 1.0), ambient=(0.0, 0.0, 0.0), softness=0.1)
    frame = RasterRenderer().render(Scene(speck, light, Camera(16, 16, 16.0, np.eye(4), 1.0)))
    measure_mask(frame.ids, 0)
