"""camera=fixed, held to OpenCV's own files and projections."""

from dataclasses import replace
from functools import cache

import cv2
import numpy as np
import pytest

from synthplants import Pipeline, SynthplantsError
from synthplants.config.composition import compose
from synthplants.datasets.storage.inputs import fingerprints
from synthplants.renderers.distortion import through_lens
from synthplants.renderers.raster import RasterRenderer
from synthplants.staging.cameras.calibration import read_calibration

MATRIX = np.array([[540, 0, 345.5], [0, 552, 221.25], [0, 0, 1]])
WIDE = np.array([[310, 0, 330.0], [0, 308, 236], [0, 0, 1]])
FULL = [-0.3, 0.11, 0.004, -0.003, -0.01, 0.05, 0.01, 0.002, 0.004, -0.001, 0.003, 0.001, 0.02, -0.03]
LENSES = {str(count): FULL[:count] for count in (4, 5, 8, 12, 14)}
LENSES |= {"none": [0.0] * 5, "pincushion": [0.3, 0, 0, 0], "fisheye": [0.03, -0.01, 0.004, -0.001]}
ROS = """image_width: 640
image_height: 480
camera_name: narrow_stereo
camera_matrix:
  rows: 3
  cols: 3
  data: [540, 0, 345.5, 0, 552, 221.25, 0, 0, 1]
distortion_model: plumb_bob
distortion_coefficients:
  rows: 1
  cols: 5
  data: [-0.3, 0.11, 4e-03, -0.003, -0.01]
projection_matrix:
  rows: 3
  cols: 4
  data: [470, 0, 350, 0, 0, 510, 218, 0, 0, 0, 1, 0]
"""
ROS_MESSAGE = """height: 480
width: 640
distortion_model: "plumb_bob"
D: [-0.3, 0.11, 0.004, -0.003, -0.01]
K: [540.0, 0.0, 345.5, 0.0, 552.0, 221.25, 0.0, 0.0, 1.0]
roi:
  x_offset: 0
  width: 0
---
"""


def saved(file, lens="5"):
    storage = cv2.FileStorage(str(file), cv2.FILE_STORAGE_WRITE)
    storage.write("calibration_time", "Thu 12:30")
    storage.write("image_width", 640)
    storage.write("image_height", 480)
    storage.writeComment("flags: +fix_k4")
    storage.write("fisheye_model", int(lens == "fisheye"))
    storage.write("camera_matrix", WIDE if lens == "fisheye" else MATRIX)
    storage.write("distortion_coefficients", np.array(LENSES[lens], float))
    storage.write("avg_reprojection_error", float("nan"))
    storage.release()
    return file


@pytest.fixture
def rig(quick_pipeline):
    usual = ["camera=fixed", "camera.distance_mm=120", "size=160x120"]
    return lambda file, *settings: quick_pipeline([*usual, f"camera.calibration={file}", *settings])


def by_opencv(points, lens, scale=0.25):
    """Where points in the camera's axes show in a resized photograph, with its first pixel's centre at 0.5."""
    project, matrix = (cv2.fisheye.projectPoints, WIDE) if lens == "fisheye" else (cv2.projectPoints, MATRIX)
    pixels, _ = project(points[None].astype(float), np.zeros(3), np.zeros(3), matrix, np.array(LENSES[lens], float))
    return (pixels.reshape(-1, 2) + 0.5) * scale


@cache
def rays_by_opencv(lens):
    """(120, 160, 3): the ray through each pixel's centre, at a depth of 1."""
    pixels = (np.stack(np.meshgrid(np.arange(160), np.arange(120)), -1).reshape(1, -1, 2) + 0.5) * 4 - 0.5
    rays = np.ones((160 * 120, 3))
    for _ in range(25):  # OpenCV's own inverse stops too early in the corners
        rays[:, :2] += ((pixels[0] + 0.5) - by_opencv(rays, lens, 1)) / 540
    return rays.reshape(120, 160, 3)


@pytest.mark.parametrize("lens", LENSES)
def test_keypoints_and_the_stored_camera_are_opencvs(rig, tmp_path, lens):
    pipeline = rig(saved(tmp_path / "c.yml", lens), "scene=black", "camera.plant_x_mm=-45", "camera.plant_y_mm=-25")
    sample, (leaves, *_) = pipeline.sample(0), pipeline.plant(0).organs
    to_camera = np.array(sample.camera["world_to_camera"])
    tips = leaves.tip @ to_camera[:3, :3].T + to_camera[:3, 3]
    labelled = {organ["id"]: organ["keypoints"][1][:2] for organ in sample.organs}
    np.testing.assert_allclose([labelled[organ] for organ in leaves.ids], by_opencv(tips, lens), atol=0.01)
    matrix = (WIDE if lens == "fisheye" else MATRIX) + [[0, 0, 0.5], [0, 0, 0.5], [0, 0, 0]]
    np.testing.assert_allclose(sample.camera["intrinsics"], np.diag([0.25, 0.25, 1]) @ matrix)
    assert sample.camera.get("distortion", LENSES["none"]) == LENSES[lens]


@pytest.mark.parametrize("renderer", ["raster", "pyrender"])
def test_each_pixel_shows_what_lies_on_opencvs_ray(request, rig, tmp_path, renderer):
    """The truth is a pinhole picture at four times the scale, read where OpenCV says that each ray falls."""
    if renderer == "pyrender":
        request.getfixturevalue("opengl")
    view = [
        "scene=board",
        *(f"camera.effects.{name}=0" for name in ("occlusion", "exposure", "warmth", "tint", "haze", "vignette")),
        *(f"camera.effects.{one}" for one in ("gamma=1", "saturation=1", "noise=0", "jpeg=0")),
        "camera.elevation=55",
        "camera.distance_mm=50",
        "camera.plant_x_mm=-18",
        "plant.leaf_count=14",
        "layers=[normals,amodal]",
    ]
    pipeline = rig(saved(tmp_path / "c.yml", "14"), *view, f"renderer={renderer}", "scene.clutter=0")
    sample, rays = pipeline.sample(1), rays_by_opencv("14")
    scene = pipeline._scene(1)[1]
    pinhole = replace(scene.camera, width=1000, height=800, focal=540.0, stretch=1.0, principal_point=None, lens=None)
    truth = RasterRenderer().render(replace(scene, camera=pinhole))
    columns, rows = (rays[..., :2] * 540 + (500, 400)).astype(int).transpose(2, 0, 1)

    plant = (sample.instances > 0) | (truth.ids[rows, columns] > 0)
    assert plant.sum() > 300 and (sample.instances == truth.ids[rows, columns])[plant].mean() > 0.94
    assert (sample.depth > 0).all()  # no crack between faces, and scenery out to the corners
    assert np.quantile(np.abs(sample.depth / truth.depth[rows, columns] - 1), 0.98) < 0.004
    assert ((sample.layers["normals"] * rays).sum(axis=-1) < 0.01).all()
    assert np.abs(sample.image - truth.color[rows, columns].astype(int)).mean() < 5
    for organ in np.unique(sample.instances)[1:]:
        assert sample.layers["amodal"][organ][sample.instances == organ].all()


def test_a_users_renderer_needs_to_know_of_no_lens(rig, tmp_path):
    class Pinhole:
        def render(self, scene, color=True):
            assert scene.camera.lens is None
            return RasterRenderer().render(scene, color)

    pipeline = rig(saved(tmp_path / "c.yml"), "camera.plant_x_mm=-45")
    scene, theirs = through_lens(pipeline._scene(0)[1], Pinhole())
    ids = theirs.render(scene, False).ids
    assert ids.any() and np.array_equal(ids, pipeline.sample(0).instances)


@pytest.mark.parametrize("lens", ["5", "fisheye"])
def test_tilted_ground_is_drawn_within_half_a_pixel(rig, tmp_path, lens):
    pipeline = rig(saved(tmp_path / "c.yml", lens), "scene=black", "camera.elevation=70")
    sample = pipeline.without_plant(0)
    level = pipeline._scene(0)[1].mesh.bounds()[0, 2]
    to_camera = np.array(sample.camera["world_to_camera"])
    x, y = np.meshgrid(np.linspace(-65, 65, 40), np.linspace(-35, 45, 30))
    points = np.stack([x, y, x * 0 + level], -1).reshape(-1, 3) @ to_camera[:3, :3].T + to_camera[:3, 3]
    places = (by_opencv(points, lens) - 0.5).astype(np.float32)
    inside = ((places > 1) & (places < (158, 118))).all(axis=1)

    def depth_at(rows_down):
        return cv2.remap(sample.depth, places[None, inside] + np.float32([0, rows_down]), None, cv2.INTER_LINEAR)[0]

    assert inside.sum() > 900
    assert (depth_at(0.5) < points[inside, 2]).all() and (points[inside, 2] < depth_at(-0.5)).all()


@pytest.mark.parametrize("projection", ["perspective", "orthographic"])
def test_the_scale_holds_on_the_ground_whatever_the_plants_size(quick_pipeline, projection):
    settings = ["camera=fixed", "camera.mm_per_px=0.8", f"camera.projection={projection}", "scene=black", "size=96x64"]
    pipeline = quick_pipeline([*settings, "plant=arabidopsis", "plant.leaf_count=14"])
    young, grown = pipeline.growth(0, 0.3), pipeline.sample(0)
    other = quick_pipeline([*settings, "plant=arabidopsis", "plant.leaf_count=3"]).sample(0)
    assert young.camera == grown.camera == other.camera
    assert 0 < 3 * max((young.instances > 0).sum(), (other.instances > 0).sum()) < (grown.instances > 0).sum()
    depth = grown.depth[0, 0] if projection == "perspective" else 1
    assert depth / grown.camera["intrinsics"][0][0] == pytest.approx(0.8, rel=0.005)


@pytest.mark.parametrize(
    ("subject", "distance"),
    [
        ("plant=medicago", 300),
        ("plant=wheat", 400),
        ("plant=soybean plant.day=12", 500),
        ("plant=apple plant.year=2 scene.rows=0 scene.neighbours=0", 5000),
        ("scene=tray scene.rows=2 scene.columns=3", 300),
    ],
)
def test_species_and_trays_stand_in_the_frame_with_scenery_to_its_corners(rig, tmp_path, subject, distance):
    sample = rig(saved(tmp_path / "c.yml"), *subject.split(), f"camera.distance_mm={distance}").sample(0)
    assert sample.instances[20:100, 40:130].any() and (sample.depth > 0).all()


def test_a_plant_far_larger_than_the_frame_is_tessellated_for_its_size(quick_pipeline):
    far, near = (quick_pipeline(["camera=fixed", f"camera.mm_per_px={mm}", "size=64"]).plant(0) for mm in (9, 0.02))
    assert len(near.mesh.faces) > len(far.mesh.faces)
    np.testing.assert_allclose(near.organs[0].tip, far.organs[0].tip, atol=0.5)


def test_every_form_of_file_gives_the_same_camera(tmp_path):
    files = [saved(tmp_path / name) for name in ("c.yml", "c.xml", "c.json")]
    older = "%YAML:1.0\n" + files[0].read_text().partition("\n")[2]
    for name, text in {"ros.yaml": ROS, "message.txt": ROS_MESSAGE, "older.yml": older}.items():
        files.append(tmp_path / name)
        files[-1].write_text(text, "utf-8-sig", newline="\r\n")
    for file in files:
        read = read_calibration(file)
        assert (read.size, read.focals, read.principal_point) == ((640, 480), (540, 552), (345.5, 221.25)), file
        assert (list(read.coefficients), read.fisheye) == (LENSES["5"], False), file


def test_images_have_the_calibrations_size_unless_another_is_given(quick_pipeline, tmp_path):
    settings = ["camera=fixed", f"camera.calibration={saved(tmp_path / 'c.xml')}", "camera.mm_per_px=0.5"]
    sample = Pipeline([*settings, "scene=black"]).sample(0)
    assert sample.image.shape == (480, 640, 3) and sample.depth[0, 0] == pytest.approx(0.5 * 546, rel=0.01)
    assert quick_pipeline(["camera=fixed"])._settings.size == (256, 256)


@pytest.mark.parametrize(
    ("text", "setting", "reason"),
    [
        (None, "", "no such file"),
        ("", "", "no named entries"),
        ("\0\1", "", "not a text file"),
        (ROS[:110], "", "while parsing"),
        ("<opencv_storage><camera_matrix>", "", "XML is damaged"),
        (ROS.replace("camera_matrix", "M1"), "", "no camera_matrix"),
        (ROS.replace("[540,", "[0,"), "", "above 0"),
        (ROS.replace("[540,", "[.nan,"), "", "finite"),
        (ROS.replace("[540,", "[4.5,"), "", "cannot be in pixels"),
        (ROS.replace("[540, 0,", "[540, 9,"), "", "skew"),
        (ROS.replace("345.5", "945.5"), "", "outside its 640x480"),
        (ROS.replace("-0.01]", "0, 0]"), "", "has 6 numbers"),
        (ROS.replace("[-0.3, 0.11", "[-0.9, 0"), "", "turns back"),
        (ROS.replace("plumb_bob", "equidistant"), "", "needs 4"),
        (
            ROS.replace("plumb_bob", "fisheye")
            .replace("-0.3, 0.11, 4e-03, -0.003, -0.01", "0, 0, 0, 0")
            .replace("540", "200"),
            "",
            "85 degrees",
        ),
        (ROS.replace("plumb_bob", "double_sphere"), "", "double_sphere"),
        (ROS.replace("distortion_coefficients", "lens"), "", "no distortion_coefficients"),
        (ROS.replace("image_height: 480", ""), "", "a width and a height"),
        (ROS.partition("480\n")[2], "", "does not suit size=160x120"),
        (ROS, "size=160", "size=640x480 or 160x120"),
        (ROS, "camera.distance_mm=null", "camera.distance_mm"),
        (ROS, "camera.mm_per_px=1", "not both"),
        (ROS, "camera.projection=orthographic", "perspective"),
    ],
    ids=lambda value: str(value)[:12].strip("\0"),
)
def test_a_bad_calibration_is_refused_by_name(rig, tmp_path, text, setting, reason):
    file = tmp_path / "rig.yaml"
    if text is not None:
        file.write_text(text)
    with pytest.raises(SynthplantsError) as refusal:
        rig(file, *setting.split())
    assert str(file) in str(refusal.value) and reason in str(refusal.value)


def test_a_calibration_that_fails_only_in_the_corners_serves_with_a_warning(rig, tmp_path, caplog):
    (tmp_path / "c.yml").write_text(ROS.replace("-0.3, 0.11, 4e-03, -0.003, -0.01", "-0.3, 0, 0, 0, 0"))
    assert (rig(tmp_path / "c.yml", "scene=soil").sample(0).depth > 0).all()
    assert "c.yml: its distortion turns back 89%" in caplog.text


def test_a_dataset_notices_that_its_calibration_has_changed(tmp_path):
    config = compose("render", ["camera=fixed", f"camera.calibration={tmp_path / 'c.yml'}", "camera.distance_mm=500"])
    before, after = (saved(tmp_path / "c.yml", lens) and fingerprints(config) for lens in ("4", "5"))
    assert len(before) == 1 and next(iter(before)).startswith("camera.calibration") and before != after
