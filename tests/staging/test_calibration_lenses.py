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
