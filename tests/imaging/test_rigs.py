"""Lamps, sensors and dim light change the picture as such rigs do, and no label."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.config.building import build
from synthplants.config.composition import group_options
from synthplants.config.drawing import draw
from synthplants.core.mesh import COLOR, ORGAN, PART, PIECE
from synthplants.core.parts import Part
from synthplants.imaging.lamps import LAMPS
from synthplants.imaging.sensors import SENSORS, render_for
from synthplants.renderers.raster import RasterRenderer
from synthplants.staging.cameras.framing import Framing

BANDS = ("near_infrared", "fluorescence")

POT_SENSORS = [sensor for sensor in SENSORS if sensor != "red_nir"]  # that is a field robot's: see test_false_color.py


def clean(*overrides, scene="soil", **effects):
    chosen = [f"camera.effects.{name}={value}" for name, value in effects.items()]
    return Pipeline(["camera=clean", f"scene={scene}", "size=64", "scene.neighbours=0", *overrides, *chosen])


def inside(mask):
    """Without the rim, whose pixels are blends."""
    return np.all([np.roll(mask, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1)], axis=0)


@pytest.mark.parametrize("sensor", POT_SENSORS[1:])
def test_other_sensors_are_grey_through_noise_and_jpeg_and_keep_every_label(sensor):
    plain, other = clean().sample(0), clean(sensor=sensor, noise=0.05, jpeg=1, warmth=0.2, lamp="red").sample(0)
    assert np.ptp(other.image, axis=2).max() == 0
    for layer in ("instances", "classes", "depth"):
        np.testing.assert_array_equal(getattr(other, layer), getattr(plain, layer))


@pytest.mark.parametrize(("sensor", "brightest_ground"), [("near_infrared", 0.7), ("fluorescence", 0.15)])
def test_plants_stand_out_and_keep_some_shading(sensor, brightest_ground):
    for sample in map(clean(sensor=sensor).sample, range(6)):
        plant, ground = (sample.image[inside(mask), 0] for mask in (sample.instances > 0, sample.instances == 0))
        assert np.median(plant) > 80 and plant.std() > 1
        assert np.median(ground) < brightest_ground * np.median(plant)


def seen_by(sensor, scene, seed=0):
    return render_for(sensor, RasterRenderer(), scene, np.random.default_rng(seed)).color[..., 0].astype(int)


@pytest.mark.parametrize("sensor", BANDS)
def test_a_dark_red_plant_is_as_bright_as_a_green_one(sensor):
    plant, scene, *_ = clean()._scene(0)
    vertices = scene.mesh.vertices.copy()
    colors = vertices[: len(plant.mesh.vertices), COLOR]
    colors[:] = colors[:, [1, 2, 2]] * 0.6
    red = replace(scene, mesh=replace(scene.mesh, vertices=vertices))
    leaves = inside(RasterRenderer().render(scene).ids > 0)
    assert seen_by(sensor, red)[leaves].mean() == pytest.approx(seen_by(sensor, scene)[leaves].mean(), rel=0.1)


@pytest.mark.parametrize("sensor", BANDS)
def test_an_unlabelled_plant_looks_like_a_labelled_one_down_to_its_petioles(sensor):
    plant, scene, *_ = clean()._scene(0)
    unlabelled = plant.mesh.as_scenery()
    # The rasteriser smooths edges between surfaces only, and tells those apart by their labels. Piece numbers, which
    # no sensor reads, give the unlabelled plant the same surfaces, so that every pixel must be the same.
    surfaces = np.unique(plant.mesh.faces[:, [ORGAN, PART, PIECE]], axis=0, return_inverse=True)[1]
    unlabelled.faces[:, PIECE] = surfaces.ravel()
    assert (RasterRenderer().render(scene).classes == Part.PETIOLE).any()
    labelled, scenery = (seen_by(sensor, replace(scene, mesh=mesh)) for mesh in (plant.mesh, unlabelled))
    np.testing.assert_array_equal(scenery, labelled)


def test_moss_glows_faintly_and_a_white_board_hardly():
    def glow(scene):
        bare = clean("scene.clutter=0", "scene.container=none", scene=scene, sensor="fluorescence").without_plant
        return np.array([np.percentile(bare(index).image, 99) for index in range(12)])

    moss, board = glow("moss"), glow("board")
    assert 15 < moss.max() < 90 and moss.mean() > board.mean() and board.min() == 0


@pytest.mark.parametrize("sensor", BANDS)
def test_both_renderers_agree(sensor):
    raster, opengl = (clean(f"renderer={name}", sensor=sensor).sample(1).image for name in ("raster", "pyrender"))
    assert np.abs(raster.astype(int) - opengl).mean() < 4


@pytest.mark.parametrize(
    ("lamp", "weakest"), [("magenta", 1), ("sodium", 2), ("tungsten", 2), ("red", 1), ("blue", 0), ("green", 0)]
)
def test_a_lamp_takes_away_its_missing_colour(lamp, weakest):
    def colour(**effects):
        return clean(**effects).sample(0).image.mean(axis=(0, 1))

    assert (colour(lamp=lamp, lamp_strength=1) / colour())[weakest] < 0.8
    assert colour(lamp=lamp, lamp_strength=0) == pytest.approx(colour())


def test_four_stops_are_a_sixteenth_of_the_light_and_brightening_brings_no_levels_back():
    plain = clean().sample(0).image
    dark, brightened = (clean(dim=1, dim_stops=4, dim_brightened=share).sample(0).image for share in (0, 1))
    assert np.abs(dark - 255 * ((plain / 255) ** 2.2 / 16) ** (1 / 2.2)).max() < 1
    assert np.abs(brightened.astype(int) - plain).max() <= 3
    assert len(np.unique(brightened)) < len(np.unique(plain)) / 2


def test_any_rig_draws_every_rig_and_mostly_plain_colour():
    framing, rng = build(Framing, Pipeline(["camera=any_rig"]).config["camera"], "camera"), np.random.default_rng(0)
    drawn = [draw(framing.effects, rng) for _ in range(3000)]
    rigs = Counter((effects.sensor, effects.lamp) for effects in drawn)
    assert {sensor for sensor, _ in rigs} == set(POT_SENSORS) and {lamp for _, lamp in rigs} == set(LAMPS)
    assert rigs["colour", "white"] / len(drawn) * (1 - drawn[0].dim) == pytest.approx(0.68, abs=0.025)


@pytest.mark.parametrize("camera", group_options()["camera"])
def test_every_camera_takes_a_sensor(camera):
    image = Pipeline([f"camera={camera}", "size=32", "camera.effects.sensor=near_infrared"]).sample(0).image
    assert image.any() and np.ptp(image, axis=2).max() == 0
