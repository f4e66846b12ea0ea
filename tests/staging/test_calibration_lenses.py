"""A calibration's lens is read, or the file is refused. It is never left out."""

import pytest

from synthplants import SynthplantsError
from synthplants.staging.cameras.calibration import read_calibration

HEAD = "image_width: 640\nimage_height: 480\nK: [600,0,320,0,600,240,0,0,1]\n"
LENS = "D: [0.1,0,0,0]\n"


@pytest.fixture
def read(tmp_path):
    def of(text):
        (tmp_path / "c.yaml").write_text(text if text.startswith("<") else HEAD + text)
        return read_calibration(tmp_path / "c.yaml")

    return of


@pytest.mark.parametrize(
    ("tail", "fisheye"),
    [
        ("model: fisheye", True),
        ("camera_model: OPENCV_FISHEYE", True),
        ("is_fisheye: true", True),
        ("lens: {type: Kannala-Brandt}", True),
        ("camera_model: pinhole\ndistortion_model: equidistant", True),
        ("use_fisheye: no", False),
        ("camera_model: Canon EOS 250D\nlens: EF 50mm", False),
        ("k1: 0.1\nk2: 0\ndistance_mm: 300", False),
    ],
)
def test_the_lens_model_is_found_under_any_usual_name(read, tail, fisheye):
    calibration = read(LENS + tail)
    assert (calibration.coefficients, calibration.fisheye) == ((0.1, 0, 0, 0), fisheye)


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("radial_distortion: [-0.3, 0.1]\ntangential_distortion: [0.01, 0]", "radial_distortion"),
        ("RadialDistortion: [-0.3, 0.1, 0.02]", "RadialDistortion"),
        ("lens: {k1: -0.3, k2: 0.1}", "lens.k1"),
        ("camera: {optics: {dist_coeffs: [-0.3, 0.1, 0, 0]}}", "camera.optics.dist_coeffs"),
        ("k2: 0.1", "k2"),
        (LENS + "k3: 0.02", "k3"),
        (LENS + "model: omni\nxi: 0", "omni"),
        (LENS + "model: fisheye\ndistortion_model: plumb_bob", "disagree"),
        (LENS + "fisheye: maybe", "neither true nor false"),
        ("<c><K>600 0 320 0 600 240 0 0 1</K><rig><lens><k1>-0.3</k1></lens></rig></c>", "rig.lens.k1"),
    ],
)
def test_a_lens_that_cannot_be_read_is_refused(read, text, named):
    with pytest.raises(SynthplantsError, match=named):
        read(text)


def test_a_fisheyes_coefficients_may_be_padded_with_zeros_and_nothing_else(read):
    assert read("distortion_model: equidistant\nD: [0.1,0.2,0.3,0.4,0]").coefficients == (0.1, 0.2, 0.3, 0.4)
    with pytest.raises(SynthplantsError, match="has 5 numbers and needs 4"):
        read("distortion_model: equidistant\nD: [0.1,0.2,0.3,0.4,0.5]")


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("M1: [600,0,320,0,600,240,0,0,1]\nM2: [600,0,320,0,600,240,0,0,1]", "several cameras, M1 and M2"),
        ("cam0: {intrinsics: [1,1,0,0]}\ncam1: {intrinsics: [1,1,0,0]}", "several cameras, cam0 and cam1"),
        ("# oST version 5.0 parameters\n\n[image]\n\nwidth\n640\n", "ROS's INI form"),
    ],
)
def test_a_stereo_pair_and_an_ini_file_are_named_as_such(tmp_path, text, named):
    (tmp_path / "camera.txt").write_text(text)
    with pytest.raises(SynthplantsError, match=named):
        read_calibration(tmp_path / "camera.txt")
