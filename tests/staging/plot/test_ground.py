"""A plot's ground: its relief, the shadows that are painted into its texture, and the shade under its leaves."""

import math

import numpy as np
import pytest

from synthplants.core.mesh import COLOR, EMPTY, VERTEX_COLUMNS, Mesh
from synthplants.staging.scenes.plot.places import Area
from synthplants.staging.scenes.plot.planting import Canopy
from synthplants.staging.scenes.plot.shade import shade_under_leaves
from synthplants.textures import field_soil

FROM_ABOVE = ["camera=fixed", "camera.projection=orthographic", "camera.mm_per_px=10", "size=100"]
LEVEL = [f"scene.ground.{name}=0" for name in ("unevenness", "ridges", "wheel_track", "clods", "stones", "straw")]


@pytest.fixture
def bare(quick_pipeline):
    soil = ["scene.ground.surface=crusted", "scene.ground.dead_leaves=0", "scene.light.preset=sun"]
    nothing = ["plant=arabidopsis", "scene=plot", "scene.gaps=1", "scene.weeds=[]", "scene.row_spacing_mm=500"]
    return lambda *overrides: quick_pipeline([*nothing, *soil, *LEVEL, *FROM_ABOVE, *overrides]).sample(0)


def test_ridges_have_their_height_and_the_rows_stand_on_them(bare):
    assert np.ptp(bare().depth) < 0.01
    depth = bare("scene.ground.ridges=0.2").depth
    assert np.ptp(depth) == pytest.approx(100, rel=0.05)
    assert np.ptp(depth, axis=0).max() < 0.01
    sown = bare("scene.ground.ridges=0.2", "scene.gaps=0", "scene.scatter=0", "scene.doubles=0")
    columns = {int(one["stem"][0]) for one in sown.individuals if 0 <= one["stem"][0] < 100}
    tops = [start + depth[0, start : start + 50].argmin() for start in (0, 50)]
    assert sorted(columns) == pytest.approx(tops, abs=3)  # pixels: half a cell of the ground's mesh


def test_a_wheel_leaves_a_rut_and_wet_soil_is_darker(bare):
    dry, rutted = bare("scene.ground.wetness=0"), bare("scene.ground.wheel_track=1")
    assert 0.05 < (rutted.depth > dry.depth + 4).mean() < 0.45
    assert bare("scene.ground.wetness=1").image.mean() < 0.8 * dry.image.mean()


def test_stones_cover_about_the_share_that_was_asked(bare):
    close = ["camera.mm_per_px=0.6", "size=900"]
    assert (bare(*close, "scene.ground.stones=0.1").depth < bare(*close).depth - 0.05).mean() == pytest.approx(
        0.1, rel=0.3
    )


def test_a_painted_shadow_falls_away_from_the_sun_for_the_length_that_its_elevation_gives():
    wall = np.zeros((4, 128), np.float32)
    wall[:, 80:90] = 10
    daylight = field_soil._DAYLIGHTS["low_sun"]
    shaded = np.flatnonzero(field_soil._sun_on(wall, daylight)[0, :80] < 0.5)
    assert shaded.max() == 79
    assert len(shaded) == pytest.approx(10 / math.tan(math.radians(daylight.elevation)), abs=3)


@pytest.mark.parametrize("azimuth", [0, 120, 250])
def test_the_soils_texture_is_turned_to_the_sun(bare, azimuth):
    scene = bare(f"scene.light.azimuth={azimuth}")._scene
    position, u = scene.mesh.vertices[:, :2], scene.mesh.vertices[:, 6]
    x, y, _ = np.linalg.lstsq(np.column_stack([position, np.ones(len(u))]), u, rcond=None)[0]
    assert np.array([x, y]) / math.hypot(x, y) == pytest.approx(
        [math.cos(math.radians(azimuth)), math.sin(math.radians(azimuth))], abs=1e-3
    )


def test_light_fades_under_a_canopy_by_beers_law():
    x, y = np.mgrid[-1000:1001:50, -1000:1001:50].reshape(2, -1)
    each, leaf_area_index, extinction = np.ones(len(x)), 2, 0.6
    vertices = np.ones((3, VERTEX_COLUMNS), np.float32)
    vertices[:, 2] = 0, 250, 500
    plants = Canopy(np.column_stack([x, y, 0 * x]), 100 * each, 500 * each, leaf_area_index * 50**2 * each)
    shade_under_leaves([Mesh(vertices, EMPTY.faces, ())], Area(-300, 300, -300, 300), plants, extinction)
    layers_above = leaf_area_index * np.array([1, 0.5, 0])
    assert vertices[:, COLOR.start] ** 2 == pytest.approx(np.exp(-extinction * layers_above), rel=0.06)
