"""Shade, crowding, views from above and from close by, and the looks of fruit and leaves."""

from dataclasses import replace

import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.core.mesh import COLOR, ORGAN, PART, merge
from synthplants.core.parts import Part
from synthplants.plants.apple.leaves import _turned_from_fruit
from synthplants.renderers.raster import RasterRenderer
from synthplants.staging.props.outdoors import floor
from synthplants.staging.scenes.orchard.boughs import shading_boughs
from synthplants.textures.orchard import RUSSET_STEPS, STRIPE_STEPS, peel_texture


def tree(*overrides):
    return Pipeline(["plant=apple", "plant.year=4", "size=96", "camera=canopy", "scene.rows=0", *overrides])


def frame(source, index=1):
    """Before the camera's effects."""
    return RasterRenderer().render(source._scene(index)[1])


@pytest.fixture(scope="module")
def from_above():
    return tree("camera.elevation=90", "scene.light.elevation=70", "scene.light.softness=0.003")._scene(1)[1]


@pytest.mark.parametrize("cover", [0.2, 0.5, 0.9])
def test_boughs_shade_about_their_share_of_the_view(from_above, cover):
    camera, rng = from_above.camera, np.random.default_rng(0)
    ground = floor(camera.target, 3000, 3000, np.ones(3), rng).transformed(np.eye(3), camera.target * (0, 0, 1))
    sunny = replace(from_above, mesh=ground, light=replace(from_above.light, ambient=(0, 0, 0), direct=(1, 1, 1)))
    boughs = shading_boughs(camera, sunny.light.direction, cover, rng)
    lit, dappled = (RasterRenderer().render(replace(sunny, mesh=mesh)) for mesh in (ground, merge([ground, boughs])))
    assert np.mean(dappled.color[..., 1] < 0.7 * lit.color[..., 1]) == pytest.approx(cover, abs=0.15)


@pytest.mark.parametrize("projection", ["perspective", "orthographic"])
def test_boughs_are_never_seen_even_against_the_sun(projection):
    scene = tree(f"camera.projection={projection}", "camera.field_of_view=60", "camera.elevation=-10")._scene(1)[1]
    forward, sideways = scene.camera.world_to_camera[2, :3], scene.camera.world_to_camera[0, :3]
    for to_sun in (forward, -forward, 0.8 * forward + 0.6 * sideways):
        boughs = shading_boughs(scene.camera, tuple(to_sun), 1, np.random.default_rng(0))
        assert not RasterRenderer().render(replace(scene, mesh=boughs), color=False).depth.any()


def test_deep_shade_darkens_what_lies_deep_and_moves_no_label():
    plain, source = frame(tree("scene.deep_shade=0")), tree("scene.deep_shade=0.8")
    shaded, target = frame(source), source._scene(1)[1].camera.distance
    assert np.array_equal(plain.ids, shaded.ids)
    near, deep = ((plain.ids > 0) & where for where in (plain.depth < target + 100, plain.depth > target + 500))
    assert shaded.color[near].mean() > 0.75 * plain.color[near].mean()
    assert shaded.color[deep].mean() < 0.6 * plain.color[deep].mean()
    assert np.array_equal(frame(source).color, shaded.color)  # the tree that views share was not darkened


@pytest.mark.parametrize("camera", ["canopy", "drone"])
def test_crowding_trees_add_foliage_and_no_fruit(camera):
    common = (f"camera={camera}", "scene.neighbour_labels=[fruit,leaf]", "camera.width_mm=1300")
    alone, crowded = (tree(*common, f"scene.crowding={chance}").sample(2) for chance in (0, 1))
    assert crowded.counts["leaf"] > alone.counts["leaf"]
    assert crowded.counts["fruit"] == alone.counts["fruit"] == crowded.counts["subject_fruit"]
    faces = crowded._scene.mesh.faces
    assert set(faces[faces[:, PART] == Part.FRUIT, ORGAN]) <= set(crowded.ids_of("subject_fruit"))


@pytest.mark.parametrize("elevation", [35, 90])
def test_a_drone_sees_ground_wherever_it_sees_no_tree(elevation):
    scene = tree("camera=drone", f"camera.elevation={elevation}")._scene(1)[1]
    depth = RasterRenderer().render(scene, color=False).depth
    assert depth.min() > 0 and depth.max() < 2 * scene.camera.distance


def test_a_close_fruit_has_a_dark_calyx_and_a_dark_hollow_round_its_stalk():
    plant = tree("camera=fruit_closeup", "size=256", "camera.width_mm=300", "plant.cultivar=yellow").plant(0)
    fruit, faces = next(group for group in plant.organs if group.kind == "fruit"), plant.mesh.faces
    peel = np.unique(faces[(faces[:, ORGAN] == fruit.ids[0]) & (faces[:, PART] == Part.FRUIT), :3])
    brightness = plant.mesh.vertices[peel, COLOR].sum(axis=1)
    points, diameter = plant.mesh.positions[peel], fruit.fields["diameter_mm"][0]
    stalk_end = 2 * points.mean(axis=0) - fruit.tip[0]
    for pole, darkest in ((fruit.tip[0], 0.3), (stalk_end, 0.5)):
        assert brightness[np.linalg.norm(points - pole, axis=1) < 0.12 * diameter].min() < darkest * np.median(
            brightness
        )


def test_streaks_run_from_stalk_to_calyx_and_russet_is_brown():
    plain, striped, russet = (peel_texture(*s).pixels / 128 for s in ((0, 0), (STRIPE_STEPS, 0), (0, RUSSET_STEPS)))
    green = (striped / plain)[..., 1]
    assert np.abs(green - np.roll(green, 4, axis=1)).mean() > 1.5 * np.abs(green - np.roll(green, 4, axis=0)).mean()
    red, green, blue = (russet / plain).mean(axis=(0, 1))
    assert 0.95 > red > green > blue


def test_the_share_of_red_leaves_is_as_set():
    plant = tree("plant.red_leaves=0.3", "plant.yellow_leaves=0", "plant.undersides=0", "plant.day=260").plant(0)
    blades = plant.mesh.faces[plant.mesh.faces[:, PART] == Part.BLADE, 0]
    red, green, _ = plant.mesh.vertices[blades, COLOR].T
    assert np.mean(red > green) == pytest.approx(0.3, abs=0.04)


def test_midribs_swing_clear_of_fruit_and_others_stay():
    rng = np.random.default_rng(0)
    fruit = np.array([[-500.0, 0, 0, 30], [0, 0, 0, 40], [500, 0, 0, 35]])
    outward, direction = (v / np.linalg.norm(v, axis=1, keepdims=True) for v in rng.normal(size=(2, 600, 3)))
    own = fruit[rng.integers(3, size=600)]
    base, length = own[:, :3] + outward * rng.uniform(45, 150, (600, 1)), np.full(600, 60.0)

    def clearance(along):
        midribs = base[:, None] + along[:, None] * np.linspace(0, 60, 61)[:, None]
        return np.linalg.norm(midribs - own[:, None, :3], axis=2).min(axis=1) - own[:, 3]

    turned = _turned_from_fruit(base, direction, length, fruit)
    assert clearance(direction).min() < 0 < clearance(turned).min()
    assert np.linalg.norm(turned, axis=1) == pytest.approx(1)
    away = np.sum(outward * direction, axis=1) > 0
    assert np.array_equal(turned[away], direction[away])
