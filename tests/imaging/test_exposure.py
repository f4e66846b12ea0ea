"""The single pass of effects, against each effect written out with NumPy."""

import numpy as np
import pytest

from synthplants import SynthplantsError
from synthplants.imaging.exposure import Exposure, expose

HEIGHT, WIDTH = 41, 70
PICTURE = np.random.default_rng(0).integers(0, 256, (HEIGHT, WIDTH, 3), np.uint8)
FLAT = np.full((HEIGHT, WIDTH), 100, np.float32)


def exposed(picture=PICTURE, depth=FLAT, **values):
    return expose(picture, depth, Exposure(**values), np.arange(HEIGHT) * 1000).astype(float)


def blurred(picture, sigma):
    reach = round(2.5 * sigma)
    weights = np.exp(-(np.arange(-reach, reach + 1) ** 2) / (2 * sigma**2))
    padded = np.pad(picture, ((reach, reach), (reach, reach), (0, 0)), "edge")
    for axis in (0, 1):
        padded = np.apply_along_axis(np.convolve, axis, padded, weights / weights.sum(), "valid")
    return padded


def test_the_defaults_change_nothing():
    assert (exposed() == PICTURE).all()


def test_tone_follows_its_formula():
    toned = (PICTURE / 255 * (1.1, 1.0, 0.8)) ** 1.3 * 255 * 0.9
    grey = (toned @ (0.3, 0.59, 0.11))[..., None]
    expected = np.clip(grey + 0.6 * (toned - grey) + 0.1 * 255, 0, 255)
    assert exposed(gains=(1.1, 1.0, 0.8), gamma=1.3, haze=0.1, saturation=0.6) == pytest.approx(expected, abs=0.51)


@pytest.mark.parametrize("sigma", [0.7, 1.6, 30.0])
def test_blur_is_gaussian_even_when_it_is_wider_than_the_picture(sigma):
    assert exposed(blur_px=sigma) == pytest.approx(blurred(PICTURE.astype(float), sigma), abs=0.51)


@pytest.mark.parametrize("sigma", [0.0, 0.8])
def test_sharpening_adds_what_a_further_blur_takes_away(sigma):
    soft = blurred(PICTURE.astype(float), sigma) if sigma else PICTURE.astype(float)
    expected, inner = np.clip(soft + 1.5 * (soft - blurred(soft, 1.2)), 0, 255), np.s_[5:-5, 5:-5]
    assert exposed(blur_px=sigma, sharpening=1.5, sharpening_px=1.2)[inner] == pytest.approx(expected[inner], abs=0.51)


def test_noise_has_its_strength_whatever_the_light():
    noisy = exposed(np.full_like(PICTURE, 200), light=0.5, noise=0.04)
    assert (noisy.mean(), noisy.std()) == pytest.approx((100, 0.04 * 255), rel=0.04)


def test_only_the_ground_beside_a_step_is_darkened_and_not_across_the_pictures_edge():
    depth = FLAT.copy()
    depth[:, :20] = 98
    darkened = (exposed(np.full_like(PICTURE, 200), depth, occlusion=1.0) < 200).any(axis=(0, 2))
    assert np.flatnonzero(darkened).tolist() == [20]


def test_a_frame_of_another_shape_is_refused():
    with pytest.raises(SynthplantsError, match=r"must be uint8 \(41, 70, 3\)"):
        exposed(np.zeros((HEIGHT, WIDTH, 4), np.uint8))
