import numpy as np
import pytest

from synthplants import Pipeline
from synthplants.staging.scenes import bench

PLAIN = ["camera=clean", "camera.fill=0.4", "size=96", "scene.neighbours=0", "scene.clutter=0"]
BARE = ["scene.stickers=0", "scene.labels=0"]


@pytest.mark.parametrize("change", ["scene.stickers=6", "scene.container=cell", "scene.container=plug"])
def test_what_lies_under_a_plant_shows_but_hides_none_of_it(change):
    board = [*PLAIN, "scene=board", *BARE, "scene.container=none", "scene.pot_size=0.7", "scene.ground_brightness=0.8"]
    without, changed = Pipeline(board), Pipeline([*board, change])
    shown = 0
    for index in range(4):
        before, after = without.sample(index), changed.sample(index)
        np.testing.assert_array_equal(before.instances, after.instances)
        shown += (after.depth < before.depth).sum()
    assert shown > 40


def test_labels_stand_up_from_the_ground():
    soil = [*PLAIN, "scene=soil", *BARE]
    before, after = Pipeline(soil).sample(0), Pipeline([*soil, "scene.labels=3"]).sample(0)
    assert (after.depth < before.depth).sum() > 30 and after.counts == before.counts


def test_algae_are_green_and_are_not_labelled():
    def green_share(ground):
        pipeline = Pipeline([*PLAIN, "scene=soil", *BARE, f"scene.ground={ground}"])
        samples = [pipeline.sample(index) for index in range(6)]
        red, green, _ = np.concatenate([sample.image[sample.instances == 0] for sample in samples]).T.astype(float)
        return np.mean(green > 1.2 * red)

    assert green_share("algae") > 0.1 > 0.02 > green_share("soil")


def test_algae_darken_the_plug():
    def plug_brightness(algae):
        plug = ["scene.container=plug", "scene.plug.radius_mm=100", "scene.plug.widest=3", f"scene.plug.algae={algae}"]
        sample = Pipeline([*PLAIN, "scene=board", *BARE, *plug, "scene.plug.off_centre=0"]).sample(0)
        middle = np.s_[30:66, 30:66]  # round a large plant, the plug does not fill the frame
        return np.median(sample.image[middle][sample.instances[middle] == 0])

    assert plug_brightness(0) > 2 * plug_brightness(5)


def test_the_backdrop_is_left_out_only_where_it_could_not_show(monkeypatch):
    overrides = ["size=48x32", "camera.elevation=[25,90]", "camera.field_of_view=[8,70]", "camera.roll=[-180,180]"]
    spared = list(map(Pipeline(overrides).sample, range(80)))
    monkeypatch.setattr(bench, "sees_only_ground", lambda *_: False)
    walled = list(map(Pipeline(overrides).sample, range(80)))
    assert (
        10 < sum(len(a._scene.mesh.faces) < len(b._scene.mesh.faces) for a, b in zip(spared, walled, strict=True)) < 70
    )
    assert all(np.allclose(a.depth, b.depth, rtol=1e-6) for a, b in zip(spared, walled, strict=True))


@pytest.mark.parametrize("kind", ["pebble", "soil", "straws", "hose"])
def test_litter_shows_and_is_not_labelled(kind):
    board = [*PLAIN, "scene=board", *BARE, "scene.container=none", "camera.fill=0.25"]
    littered = Pipeline([*board, "scene.clutter=4", f"scene.clutter_look.kind={kind}", "scene.clutter_look.size=0.25"])
    before, after = Pipeline(board).sample(0), littered.sample(0)
    assert (after.depth < before.depth).sum() > 10 and not after.instances[after.depth < before.depth].any()


@pytest.mark.parametrize("container", ["round", "cell"])
def test_dirt_marks_the_plastic_and_moves_nothing(container):
    potted = [*PLAIN, "scene=pot", *BARE, f"scene.container={container}", "scene.pot_size=1.2"]
    clean, dirty = (Pipeline([*potted, f"scene.dirt={dirt}"]).sample(0) for dirt in (0, 1))
    change = dirty.image.astype(int) - clean.image
    assert np.array_equal(clean.depth, dirty.depth) and (np.abs(change).max(axis=2) > 5).sum() > 30
    assert abs(change.mean()) < 0.1 * clean.image.mean()
