"""Close views of a crown, and labels on the trees round it."""

from dataclasses import replace

import numpy as np
import pytest

from synthplants import Pipeline, SynthplantsError
from synthplants.core.parts import Part
from synthplants.renderers.raster import RasterRenderer
from synthplants.staging import neighbours
from synthplants.staging.culling import Clumps, Placing, view_planes


def canopy(*overrides):
    return Pipeline(["plant=apple", "camera=canopy", "size=128", "plant.year=5", *overrides])


@pytest.fixture(scope="module")
def tiles():
    source = canopy("layers=[plants]", "camera.elevation=3")
    return [source.sample(index) for index in range(0, 32, 4)]


def test_tiles_share_a_tree_unless_views_says_otherwise(tiles):
    assert {tile.plant_index for tile in tiles} == {0}
    assert canopy("views=1").config["views"] == Pipeline(["plant=apple"]).config["views"] == 1


def test_a_tile_depends_on_no_view_made_before_it(tiles):
    alone = canopy("layers=[plants]", "camera.elevation=3").sample(tiles[5].index)
    assert np.array_equal(alone.image, tiles[5].image) and np.array_equal(alone.instances, tiles[5].instances)


@pytest.mark.parametrize("projection", ["perspective", "orthographic"])
def test_the_frame_has_its_width_at_the_fruit_that_it_is_aimed_at(projection):
    fixed = ("width_mm=800", "fill=2", "off_centre=0", "aim_at=fruit", "depth=0", f"projection={projection}")
    plant, scene, _, _ = canopy("size=200x100", *(f"camera.{item}" for item in fixed))._scene(3)
    camera, fruit = scene.camera, next(group for group in plant.organs if group.kind == "fruit")
    aimed = fruit.tip[np.argmin(fruit.tip[:, :2] @ camera.world_to_camera[2, :2])]
    seen = camera.project(np.array([aimed, aimed + 200 * camera.world_to_camera[0, :3]]))
    assert seen[:, :2] == pytest.approx(np.array([[100, 50], [200, 50]]))


def test_fruit_are_marked_by_their_plant(tiles):
    others = 0
    for tile in tiles:
        fruit = {organ.id: organ.plant for organ in tile.organs if organ.kind == "fruit"}
        assert len({organ.id for organ in tile.organs}) == len(tile.organs)
        assert set(fruit) == set(tile.ids_of("fruit")) >= set(np.unique(tile.instances[tile.classes == Part.FRUIT]))
        assert {key for key, plant in fruit.items() if plant == 1} == set(tile.ids_of("subject_fruit"))
        assert {organ.plant for organ in tile.organs if organ.kind != "fruit"} == {1}
        assert np.array_equal(tile.instances > 0, tile.classes > 0)
        others += np.count_nonzero(tile.layers["plants"] > 1)
    assert others > 50
    assert np.mean([tile.visible_counts["subject_fruit"] > 0 for tile in tiles]) > 0.8


@pytest.mark.parametrize("camera", ["canopy", "orchard"])
def test_no_peel_is_drawn_without_a_label(camera):
    """Peel is known by its gloss, which labels have no part in."""
    common = ("plant=apple", f"camera={camera}", "size=128", "plant.year=4", "plant.fruit_gloss=0.777", "views=8")
    common += ("plant.cultivar=red",)  # russet would dull that gloss
    unlabelled = []
    for kinds in ("[fruit]", "[]"):
        source = Pipeline([*common, f"scene.neighbour_labels={kinds}"])
        meshes = [source._scene(view)[1].mesh for view in range(4)]
        peel = [mesh.faces[np.array([m.gloss == 0.777 for m in mesh.materials])[mesh.faces[:, 5]]] for mesh in meshes]
        unlabelled.append(np.count_nonzero(np.concatenate(peel)[:, 3] == 0))
    assert unlabelled[0] == 0 < unlabelled[1]


def test_a_neighbours_keypoints_lie_on_its_fruit(tiles):
    found = [organ for tile in tiles for organ in tile.organs if organ.plant > 1 and organ.area > 8]
    assert found
    for organ in found:
        (x, y, width, height), (tip_x, tip_y, _) = organ.bbox, organ.keypoints[1]
        assert x - 6 < tip_x < x + width + 6 and y - 6 < tip_y < y + height + 6


@pytest.mark.parametrize("projection", ["perspective", "orthographic"])
def test_culling_drops_most_of_a_tree_and_nothing_that_shows(projection):
    source = canopy(f"camera.projection={projection}", "camera.width_mm=500", "camera.roll=30", "size=160x90")
    scene, mesh = source._scene(0)[1], source.plant(0).mesh
    placing = Placing.at(np.array([40.0, -30, 10]), 1.05 * np.diag([-1.0, 1, 1]))
    clumps = Clumps.of(mesh)
    cut = clumps.take(clumps.within(view_planes(scene.camera), placing), placing)
    whole = mesh.transformed(placing.turn, placing.shift)
    expected, got = (RasterRenderer().render(replace(scene, mesh=each), color=False).ids for each in (whole, cut))
    assert expected.any() and np.mean(expected != got) < 5e-4  # float32 rounding
    assert len(cut.faces) < 0.3 * len(whole.faces)


def test_an_earlier_day_and_an_empty_tile_keep_the_view():
    source = canopy()
    now, before, empty = source.sample(2), source.growth(2, 0.97), source.without_plant(2)
    assert now.camera == before.camera == empty.camera
    assert before.instances.any() and not empty.instances.any()


@pytest.mark.parametrize(
    "overrides", [("plant=rosette", "scene=orchard", "camera.width_mm=60"), ("plant=apple", "plant.preset=winter")]
)
def test_plants_without_fruit_can_be_seen_close(overrides):
    assert Pipeline([*overrides, "camera=canopy", "size=96"]).sample(1).instances.any()


def test_an_unknown_kind_and_too_many_ids_are_refused(monkeypatch):
    with pytest.raises(SynthplantsError, match="neighbour_labels.*no fruits.*fruit"):
        canopy("scene.neighbour_labels=fruits").sample(0)
    monkeypatch.setattr(neighbours, "MAX_ORGAN_ID", 100)
    with pytest.raises(SynthplantsError, match="fewer kinds in scene.neighbour_labels"):
        canopy("scene.neighbour_labels=[leaf]").sample(0)
