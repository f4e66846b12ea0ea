import numpy as np
import pytest

from synthplants.imaging.defocus import defocus
from synthplants.imaging.motion import streak

PLAIN = ["camera=clean", "scene=black", "layers=[keypoints,normals]"]


@pytest.mark.parametrize("projection", ["perspective", "orthographic"])
@pytest.mark.parametrize(("stretch", "photograph"), [(3, "48x144"), (1 / 3, "144x48")])
def test_a_stretched_sample_is_the_photograph_resized_with_its_labels(quick_pipeline, projection, stretch, photograph):
    settings = [*PLAIN, f"camera.projection={projection}", "camera.off_centre=0.5"]
    stretched = quick_pipeline([*settings, "size=144", f"camera.effects.stretch={stretch}"]).sample(1)
    original = quick_pipeline([*settings, f"size={photograph}"]).sample(1)
    factors = (3, 1) if stretch > 1 else (1, 3)
    same_rays = np.s_[:, 1::3] if stretch > 1 else np.s_[1::3]
    plant = original.instances > 0
    agree = plant & (stretched.instances[same_rays] == original.instances)
    assert agree.sum() > 0.98 * plant.sum()
    assert np.median(np.abs(stretched.depth[same_rays] - original.depth)[agree]) < 0.01
    assert np.median(np.abs(stretched.layers["normals"][same_rays] - original.layers["normals"])[agree]) < 1e-3
    points, expected = stretched.layers["keypoints"][..., :2], original.layers["keypoints"][..., :2] * factors
    np.testing.assert_allclose(points, expected, atol=0.05)
    resized = np.diag([*factors, 1]) @ original.camera["intrinsics"]
    np.testing.assert_allclose(stretched.camera["intrinsics"], resized, rtol=1e-5)


def test_optional_effects_keep_to_their_chance_and_leave_the_other_draws_alone(quick_pipeline):
    effects = ["stretch=[2,3]", "stretch_chance=0.5", "motion_blur=[3,9]", "motion_blur_chance=0"]
    plain, varied = (
        quick_pipeline(["size=32"]),
        quick_pipeline(["size=32", *(f"camera.effects.{one}" for one in effects)]),
    )
    stretched = 0
    for index in range(30):
        sample = varied.sample(index)
        ratio = sample.camera["intrinsics"][0][0] / sample.camera["intrinsics"][1][1]
        stretched += 2 <= ratio <= 3
        assert 2 <= ratio <= 3 or np.array_equal(sample.image, plain.sample(index).image)
    assert 8 <= stretched <= 22


@pytest.mark.parametrize("angle", [0, 30, 90, 135])
def test_a_point_of_light_becomes_a_centred_line_of_that_length_and_direction(angle):
    image = np.zeros((41, 51, 3), np.uint8)
    image[20, 25] = 255
    light = (streak(image, 21, angle)[..., 0] / 255) ** 2
    places = np.array(np.nonzero(light))[::-1].T * (1, -1)  # x, and y upwards
    assert light.sum() == pytest.approx(1, abs=0.03)
    assert np.average(places, axis=0, weights=light[light > 0]) == pytest.approx((25, -20), abs=0.01)
    variances, axes = np.linalg.eigh(np.cov(places.T, aweights=light[light > 0], bias=True))
    assert (12 * variances[1]) ** 0.5 == pytest.approx(21, abs=0.5) and variances[0] < 0.15
    assert abs(axes[:, 1] @ (np.cos(np.radians(angle)), np.sin(np.radians(angle)))) > 0.999


def test_motion_blur_smears_the_picture_along_its_angle_and_moves_no_label(quick_pipeline):
    still = quick_pipeline([*PLAIN, "size=64"]).sample(0)
    moved = quick_pipeline(
        [*PLAIN, "size=64", "camera.effects.motion_blur=15", "camera.effects.motion_angle=0"]
    ).sample(0)
    assert np.array_equal(still.instances, moved.instances)
    down, across = (np.square(np.diff(moved.image.astype(float), axis=axis)).mean() for axis in (0, 1))
    assert across < 0.6 * down


@pytest.mark.parametrize("sigma", [2, 6])
def test_defocus_blurs_the_far_ground_by_its_sigma_and_leaves_no_halo_round_what_is_sharp(sigma):
    image, depth = np.zeros((61, 120, 3), np.uint8), np.zeros((61, 120), np.float32)
    image[:, 80:, 1] = 250
    image[10:30, 10:30, 0], depth[10:30, 10:30] = 255, 500
    blurred = defocus(image, depth, 500, sigma)
    assert np.array_equal(blurred[..., 0], image[..., 0])
    slope = np.diff(blurred[55, :, 1].astype(float))
    assert np.average(np.arange(119), weights=slope) == pytest.approx(79, abs=0.1)
    assert np.cov(np.arange(119), aweights=slope, bias=True) ** 0.5 == pytest.approx(sigma, rel=0.1)
