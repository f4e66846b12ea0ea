"""The cabinet, the camera that crops to a plant, and pots of a given size."""

import numpy as np
import pytest

MAIZE = ["plant=maize", "scene=cabinet", "size=96", "plant.leaf_count=9"]
BARE = ["scene.stakes=0", "scene.cage=0", "scene.square_pot=0"]


def world_points(sample):
    """(H, W, 3): where each pixel's surface is, by the stored camera. NaN where there is none."""
    rows, columns = np.indices(sample.depth.shape) + 0.5
    rays = np.stack([columns, rows, np.ones_like(rows)], axis=-1) @ np.linalg.inv(sample.camera["intrinsics"]).T
    matrix = np.array(sample.camera["world_to_camera"])
    return (rays * np.where(sample.depth > 0, sample.depth, np.nan)[..., None] - matrix[:3, 3]) @ matrix[:3, :3]


def extent(mask):
    """Its width and height, in pixels."""
    return np.ptp(np.argwhere(mask), axis=0)[::-1] + 1


@pytest.mark.parametrize("leaves", [3, 14])
@pytest.mark.parametrize(("scene", "widest"), [("cabinet", 1.0), ("pot", 1.12)])
def test_a_pot_has_its_size_in_mm_whatever_the_plants(quick_pipeline, scene, widest, leaves):
    """A bench pot's size is that inside its rim."""
    plain = [*BARE, "scene.carrier=0"] if scene == "cabinet" else ["scene.container=round", "scene.clutter=0"]
    plain += [] if scene == "cabinet" else ["scene.neighbours=0", "scene.labels=0"]
    overrides = ["plant=rosette", f"scene={scene}", "camera=fixed", "camera.mm_per_px=2", "size=128", *plain]
    sample = quick_pipeline([*overrides, "scene.pot_mm=160", f"plant.leaf_count={leaves}"]).sample(0)
    pot = (world_points(sample)[..., 2] > -30) & (sample.instances == 0)
    assert (2 * extent(pot) >= 156).all() and (2 * extent(pot) <= 160 * widest + 4).all()


def test_the_booth_stays_behind_a_plant_that_turns(quick_pipeline):
    pipeline = quick_pipeline([*MAIZE, *BARE, "views=4", "scene.wall=blue", "scene.framed=plant", "scene.turn=0"])
    samples = [pipeline.sample(view) for view in range(4)]
    for sample in samples:
        behind = np.median(sample.image[10:60, 36:60][sample.instances[10:60, 36:60] == 0], axis=0)
        assert behind[2] > behind[0] + 40 and sample.visible_leaf_count >= 4
    # Its leaves lie in one plane, which the first and the third view face.
    shapes = [np.divide(*extent(sample.instances > 0)) for sample in samples]
    assert min(shapes[0], shapes[2]) > 1.5 * max(shapes[1], shapes[3])


def test_a_small_booth_makes_room_for_its_plant(quick_pipeline):
    small, large = (quick_pipeline([*MAIZE, *BARE, "scene.framed=pot", f"scene.width_mm={mm}"]) for mm in (100, 5000))
    same = [small.sample(k).instances == large.sample(k).instances for k in (0, 1)]
    assert np.mean(same) > 0.999


def test_stakes_and_a_cage_hide_some_of_the_plant_and_carry_no_label(quick_pipeline):
    common = [*MAIZE, "size=192", "scene.framed=plant", "scene.support_mm=700"]
    bare = quick_pipeline([*common, "scene.stakes=0", "scene.cage=0"]).sample(0).instances
    for support in (["scene.stakes=12", "scene.cage=0"], ["scene.stakes=0", "scene.cage=1"]):
        held = quick_pipeline([*common, *support]).sample(0).instances
        assert ((held == bare) | (held == 0)).all() and 0.7 < (held > 0).sum() / (bare > 0).sum() < 1


def test_a_cropped_plant_spans_both_sides_of_the_image(quick_pipeline):
    overrides = [*MAIZE, *BARE, "camera=cropped", "size=400x200", "scene.framed=plant", "camera.fill=0.8"]
    pipeline = quick_pipeline([*overrides, "camera.most_stretch=10"])
    for sample in map(pipeline.sample, range(3)):
        assert extent(sample.instances > 0) == pytest.approx([320, 160], rel=0.05)
    (focal_x, _, _), (_, focal_y, _), _ = (
        quick_pipeline([*overrides, "camera.most_stretch=1"]).sample(0).camera["intrinsics"]
    )
    assert focal_x == pytest.approx(focal_y)


def test_soil_has_relief_from_the_side_and_none_from_above(quick_pipeline):
    def relief(camera):
        plain = ["scene.clutter=0", "scene.neighbours=0", "scene.labels=0", "scene.stickers=0"]
        sample = quick_pipeline(["plant=medicago", "scene=soil", f"camera={camera}", "size=64", *plain]).sample(0)
        heights = world_points(sample)[44:, :, 2][sample.instances[44:] == 0]
        return heights.std() / np.ptp(world_points(sample)[44, :, :2], axis=0).max()

    assert relief("side") > 0.004 and relief("top") < 1e-4
