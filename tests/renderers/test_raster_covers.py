"""The rasteriser's short cuts for whole tiles, against rays that are cast one by one."""

import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.core.camera import Camera
from synthplants.core.material import MATTE, Material, Texture
from synthplants.core.mesh import Mesh
from synthplants.core.scene import Light, Scene
from synthplants.renderers.raster import RasterRenderer

WIDTH, HEIGHT, FOCAL = 203, 190, 100.0  # three bands, and no whole number of tiles
SKY = Light((0.0, 0.0, 1.0), (0.0, 0.0, 0.0), (1.0, 1.0, 1.0), 0.02)


def scene_of(triangles, material=MATTE, uv=0.0, color=0.5, orthographic=False):
    """triangles: (n, 3, 3), in the camera's own axes. Each is an organ."""
    vertices = np.zeros((3 * len(triangles), 11), np.float32)
    vertices[:, :3], vertices[:, 5], vertices[:, 6:8], vertices[:, 8:] = triangles.reshape(-1, 3), -1, uv, color
    faces = np.zeros((len(triangles), 7), np.int32)
    faces[:, :3], faces[:, 3] = np.arange(len(vertices)).reshape(-1, 3), np.arange(1, len(faces) + 1)
    camera = Camera(WIDTH, HEIGHT, 1.0 if orthographic else FOCAL, np.eye(4), 100.0, orthographic)
    return Scene(Mesh(vertices, faces, (material,)), SKY, camera)


def cast_rays(triangles):
    """(n, H, W): the depth at which each pixel's ray meets each triangle; infinity if it does not."""
    x, y = np.meshgrid(np.arange(WIDTH) + 0.5 - WIDTH / 2, np.arange(HEIGHT) + 0.5 - HEIGHT / 2)
    rays = np.stack([x / FOCAL, y / FOCAL, np.ones_like(x)], axis=-1)
    weights = np.stack([rays @ np.linalg.inv(corners) for corners in triangles.astype(np.float64)])
    return np.where((weights >= 0).all(axis=-1), 1 / weights.sum(axis=-1), np.inf)


@pytest.mark.parametrize("seed", range(8))
def test_large_and_small_faces_that_cut_through_each_other_show_as_rays_meet_them(seed):
    rng = np.random.default_rng(seed)
    sizes = rng.permutation([400] * 4 + [60] * 8 + [5] * 28)[:, None, None]
    middles = rng.uniform((-80, -80, 90), (80, 80, 110), (len(sizes), 1, 3))
    triangles = (middles + sizes * rng.uniform(-1, 1, (len(sizes), 3, 3)) * (1, 1, 0.06)).astype(np.float32)
    depths = cast_rays(triangles)
    nearest = depths.min(axis=0)
    expected = np.where(np.isfinite(nearest), depths.argmin(axis=0) + 1, 0)
    frame = RasterRenderer().render(scene_of(triangles))
    same = frame.ids == expected
    assert len(np.unique(expected)) > 8 and np.count_nonzero(~same) <= 2  # a centre may lie on an edge
    np.testing.assert_allclose(frame.depth[same & (expected > 0)], nearest[same & (expected > 0)], rtol=1e-4)


@pytest.mark.parametrize("size", [3, 1000])
def test_of_two_faces_in_one_place_the_later_shows(size):
    triangle = [[-size, -size, 100], [size, -size, 100], [0, size, 100]]
    assert set(np.unique(RasterRenderer().render(scene_of(np.array([triangle] * 2))).ids)) - {0} == {2}


def test_a_magnified_texture_blends_across_its_seams():
    texels = np.random.default_rng(0).integers(0, 256, (2, 4, 3), np.uint8)
    triangle = np.array([[[-400, -400, 100], [1200, -400, 100], [-400, 1200, 100]]])
    scene = scene_of(triangle, Material(Texture(texels), lit=False), triangle[0, :, :2] / 80, 0.5, orthographic=True)
    u, v = (np.arange(WIDTH) + 0.5 - WIDTH / 2) / 80, (np.arange(HEIGHT) + 0.5 - HEIGHT / 2) / 80

    def weights(places, count):
        return np.array([np.interp(places * count - 0.5, range(count), one, period=count) for one in np.eye(count)])

    expected = np.einsum("ry,cx,rck->yxk", weights(v, 2), weights(u, 4), texels) * 255 / 256
    np.testing.assert_allclose(RasterRenderer().render(scene).color, expected, atol=1)


def test_a_tall_view_of_many_thin_faces_has_the_same_labels_without_colour():
    pipeline, renderer = Pipeline(["plant=soybean_roots", "size=400"]), RasterRenderer()
    for index in range(3):
        scene = pipeline.sample(index)._scene
        colored, plain = renderer.render(scene), renderer.render(scene, color=False)
        assert (colored.ids == plain.ids).all() and (colored.depth == plain.depth).all()
