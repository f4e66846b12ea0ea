"""The two renderers against each other, on whole samples of every species."""

import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.config.composition import group_options

pytestmark = pytest.mark.usefixtures("opengl")


def assert_alike(overrides, indices, block=1):
    """block: colours are compared as the means of squares of this many pixels a side."""
    raster, opengl = (Pipeline([*overrides, f"renderer={name}"]) for name in ("raster", "pyrender"))
    for index in indices:
        a, b = raster.sample(index), opengl.sample(index)
        either, same = (a.instances > 0) | (b.instances > 0), a.instances == b.instances
        # The IoU of the plant masks, counting a pixel only if its organ and class agree as well.
        assert (either & same & (a.classes == b.classes)).sum() / either.sum() >= 0.98
        assert np.isclose(a.depth, b.depth, rtol=1e-3).mean() >= 0.99
        difference = a.image.astype(int) - b.image
        difference = difference.reshape(len(difference) // block, block, -1, block, 3).mean(axis=(1, 3))
        assert np.abs(difference).mean() < 5
        assert a.counts == b.counts


@pytest.mark.parametrize("plant", group_options()["plant"])
def test_every_species_looks_alike(plant):
    # A whole orchard's leaves and grass are a pixel or two wide, and the renderers take 5 and 4 samples of a pixel, at
    # different places. That is noise, which averages out over 2 x 2 pixels; a difference in shading would not.
    assert_alike([f"plant={plant}", "size=256", "camera.effects.jpeg=0"], range(2), block=2 if plant == "apple" else 1)


def test_an_apple_tree_looks_alike_pixel_by_pixel_where_its_leaves_are_many_pixels_wide():
    close = ["plant=apple", "plant.year=4", "camera=canopy", "camera.width_mm=400", "scene.dapple=0.5", "size=256"]
    assert_alike([*close, "camera.effects.jpeg=0", "camera.effects.sharpening=0"], range(3))


@pytest.mark.parametrize("projection", ["perspective", "orthographic"])
@pytest.mark.parametrize("view", ["camera=top", "camera=oblique", "camera=side", "scene=tray"])
def test_every_view_looks_alike(view, projection):
    # JPEG would magnify the renderers' small differences on fine-grained ground.
    assert_alike([view, f"camera.projection={projection}", "camera.effects.jpeg=0", "size=201x150"], range(3))


@pytest.mark.parametrize("renderer", ["raster", "pyrender"])
def test_a_sample_depends_on_nothing_drawn_before(renderer):
    small, large = (Pipeline([f"renderer={renderer}", f"size={size}"]) for size in (64, "160x96"))
    first = [small.sample(index) for index in range(4)]
    for before in reversed(first):
        large.sample(before.index + 10)
        again = small.sample(before.index)
        for name in ("image", "instances", "classes", "depth"):
            np.testing.assert_array_equal(getattr(again, name), getattr(before, name))
