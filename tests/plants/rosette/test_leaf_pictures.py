"""`plant.leaf_pictures`, on leaves that are drawn here from a formula."""

import numpy as np
import pytest
from PIL import Image, ImageDraw
from scipy import ndimage

from synthplants import Pipeline, SynthplantsError
from synthplants.core.mesh import ORGAN, PART, UV
from synthplants.core.parts import Part
from synthplants.datasets.storage.inputs import fingerprints
from synthplants.plants.rosette.pictures.folder import leaves_in

GREEN, RED, YELLOW, STALK = (50, 130, 40), (190, 30, 40), (220, 200, 30), (150, 190, 110)
LENGTH = 130  # of the blade, in pixels
ALONG = np.linspace(0, 1, 200)
OVATE = 0.3 * np.sin(np.pi * ALONG**0.75) ** 0.8  # half widths, in lengths of the blade
LOBED = OVATE * (0.68 + 0.32 * np.cos(8 * np.pi * ALONG))
SPOON = OVATE[::-1]
FLAT = [f"plant.{name}=0" for name in ("droop", "curl", "fold", "twist", "wave", "irregularity", "withering")]
PLAIN = ["scene=black", "camera=clean", "size=128"]


def drawn_leaf(half_widths=OVATE, degrees=0, stalk=True, ground=(0, 0, 0, 0), hole=False):
    """A green leaf with a red tip and a yellow spot on its right, pointing up until it is turned."""
    picture = Image.new("RGBA", (300, 300))
    pen = ImageDraw.Draw(picture)
    if stalk:
        pen.line([(150, 175), (150, 200), (156, 235)], fill=STALK, width=6)
    for start, color in ((0, GREEN), (160, RED)):
        right = np.column_stack([150 + LENGTH * half_widths, 180 - LENGTH * ALONG])[start:]
        pen.polygon([*map(tuple, right), *((300 - x, y) for x, y in right[::-1])], fill=color)
    pen.ellipse((156, 107, 172, 123), fill=YELLOW)
    if hole:
        pen.ellipse((126, 120, 144, 138), fill=(0, 0, 0, 0))
    turned = picture.rotate(degrees, Image.Resampling.BILINEAR)
    return Image.alpha_composite(Image.new("RGBA", picture.size, ground), turned)


def folder_of(path, picture, name="leaf.png"):
    picture.save(path / name)
    return f"plant.leaf_pictures={path}"


def color_at(leaf, u, v):
    return leaf.texture.pixels[int(v * 256), int(u * 256)].astype(int)


@pytest.mark.parametrize(
    ("half_widths", "degrees", "stalk", "ground"),
    [
        (OVATE, 37, True, (0, 0, 0, 0)),
        (SPOON, 200, True, "white"),
        (LOBED, 290, True, "black"),
        (OVATE, 115, False, (40, 70, 200)),
        (OVATE, 250, False, (0, 0, 0, 0)),
    ],
)
def test_a_leaf_is_found_and_set_upright_on_any_ground(tmp_path, half_widths, degrees, stalk, ground):
    drawn_leaf(half_widths, degrees, stalk, ground).save(tmp_path / "leaf.png")
    (leaf,) = leaves_in(tmp_path / "leaf.png")
    assert leaf.aspect / leaf.width_share == pytest.approx(0.5 / half_widths.max(), rel=0.08)
    assert (leaf.inside > 0).mean() == pytest.approx(half_widths.mean() / half_widths.max(), abs=0.06)
    for u, v, color in ((0.5, 0.92, RED), (0.5, 0.2, GREEN), (0.68, 0.5, YELLOW), (0.32, 0.5, GREEN), (0, 0, GREEN)):
        assert color_at(leaf, u, v) == pytest.approx(color, abs=12), (u, v)
    assert 255 * leaf.stalk_color == pytest.approx(STALK, abs=20) if stalk else leaf.stalk_color is None


@pytest.mark.parametrize(("slimness", "length", "degrees"), [(0.25, 260, 20), (0.4, 130, 100)])
def test_the_tip_of_a_narrow_blade_is_not_taken_for_a_stalk(tmp_path, slimness, length, degrees):
    picture = Image.new("RGBA", (300, 300))
    right = np.column_stack([150 + length * slimness * OVATE, 150 + length * (0.5 - ALONG)])
    ImageDraw.Draw(picture).polygon([*map(tuple, right), *((300 - x, y) for x, y in right[::-1])], fill=GREEN)
    picture.rotate(degrees, Image.Resampling.BILINEAR).save(tmp_path / "leaf.png")
    (leaf,) = leaves_in(tmp_path / "leaf.png")
    assert leaf.stalk_color is None and leaf.widest < 0.5


def compound_leaf(pairs, degrees=0, petiole=70):
    """Leaflets on a thin rachis, the terminal one red. It points up until it is turned."""
    picture = Image.new("RGBA", (400, 400))
    pen = ImageDraw.Draw(picture)
    lowest = 130 + 50 * (pairs - 1)
    pen.line([(200, 100), (200, lowest + petiole)], fill=STALK, width=4)
    pen.ellipse((180, 40, 220, 105), fill=RED)
    for y in range(130, lowest + 1, 50):
        pen.line([(180, y), (220, y)], fill=STALK, width=3)
        for left in (128, 212):
            pen.ellipse((left, y - 18, left + 60, y + 18), fill=GREEN)
    return picture.rotate(degrees, Image.Resampling.BILINEAR)


@pytest.mark.parametrize(
    ("pairs", "degrees", "petiole", "side"),
    [(1, 30, 70, "auto"), (3, 200, 70, "auto"), (3, 15, 70, "bottom"), (2, 90, 0, "right"), (1, 170, 25, "top")],
)
def test_a_compound_leaf_is_held_by_its_petiole_and_keeps_its_rachis(tmp_path, pairs, degrees, petiole, side):
    compound_leaf(pairs, degrees, petiole).save(tmp_path / "leaf.png")
    (leaf,) = leaves_in(tmp_path / "leaf.png", side)
    assert color_at(leaf, 0.5, 0.9) == pytest.approx(RED, abs=12) and leaf.tip > 0.95
    # The lowest leaflets reach 18 px back past the rachis, so that is where it starts if little stalk is left on.
    assert leaf.base < (0.1 if petiole == 70 else 18 / (58 + 50 * pairs) + 0.05)
    assert ndimage.label(leaf.inside > 0, np.ones((3, 3)))[1] == 1


def test_the_user_says_where_the_stalk_is_when_the_picture_does_not(tmp_path):
    own = folder_of(tmp_path, compound_leaf(2, petiole=0))
    with pytest.raises(SynthplantsError, match=r"leaf\.png.*compound.*leaf_pictures_stalk=bottom"):
        Pipeline([own])
    assert Pipeline([own, *PLAIN, "plant.leaf_pictures_stalk=bottom"]).sample(0).instances.any()
    # The broad end of a blade with no stalk would be taken for its base.
    drawn_leaf(SPOON, 280, stalk=False).save(tmp_path / "leaf.png")
    assert color_at(leaves_in(tmp_path / "leaf.png", "left")[0], 0.5, 0.92) == pytest.approx(RED, abs=12)


def test_a_noisy_scan_gives_each_leaf_and_leaves_out_a_ruler_a_coin_and_shadows(tmp_path):
    sheet = Image.new("RGBA", (620, 330), (245, 243, 238))
    pen = ImageDraw.Draw(sheet)
    pen.rectangle((40, 295, 400, 320), fill=(230, 190, 60))
    pen.ellipse((540, 250, 600, 310), fill=(110, 110, 112))
    for left, half_widths in ((0, OVATE), (280, SPOON)):
        leaf = drawn_leaf(half_widths, 70)
        sheet.paste((205, 203, 199), (left + 6, 6), leaf)
        sheet.alpha_composite(leaf, (left, 0))
    noisy = np.asarray(sheet)[..., :3] + np.random.default_rng(0).normal(0, 4, (330, 620, 3))
    Image.fromarray(noisy.clip(0, 255).astype(np.uint8)).save(tmp_path / "scan.jpg", quality=85)
    leaves = leaves_in(tmp_path / "scan.jpg")
    assert sorted(leaf.widest for leaf in leaves) == pytest.approx([0.4, 0.6], abs=0.08)
    assert [leaf.aspect for leaf in leaves] == pytest.approx([1 / 0.6] * 2, rel=0.08)


def test_the_mesh_has_the_pictures_outline_and_the_labels_measure_it(tmp_path):
    own = folder_of(tmp_path, drawn_leaf(LOBED, 140))
    plant = Pipeline([own, *FLAT, "plant.leaf_count=5", "size=512"]).plant(0)
    group, faces = plant.organs[0], plant.mesh.faces
    for k, organ_id in enumerate(group.ids):
        triangles = faces[(faces[:, ORGAN] == organ_id) & (faces[:, PART] == Part.BLADE), :3]
        corners = plant.mesh.positions[triangles]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        length, width = group.fields["blade_length_mm"][k], group.fields["blade_width_mm"][k]
        assert (normals[:, 2] >= -1e-6).all()
        assert np.linalg.norm(normals, axis=1).sum() / 2 == pytest.approx(2 * LOBED.mean() * length**2, rel=0.12)
        azimuth = np.radians(group.fields["azimuth_deg"][k])
        right = corners.reshape(-1, 3)[:, :2] @ (np.sin(azimuth), -np.cos(azimuth))
        assert np.ptp(right) == pytest.approx(width, rel=0.1)
        assert np.corrcoef(right, plant.mesh.vertices[triangles.ravel(), UV][:, 0])[0, 1] > 0.99  # not mirrored
        assert np.linalg.norm(corners - group.tip[k], axis=2).min() < 0.04 * length


@pytest.mark.parametrize("renderer", ["raster", "pyrender"])
def test_masks_cover_just_what_is_drawn_and_show_its_colours(tmp_path, renderer, request):
    if renderer == "pyrender":
        request.getfixturevalue("opengl")
    own = folder_of(tmp_path, drawn_leaf(LOBED, 20, ground="white"))
    sample = Pipeline([own, *PLAIN, "plant.leaf_count=6", "plant.gloss=0", f"renderer={renderer}"]).sample(0)
    red, green, blue = np.moveaxis(sample.image.astype(int), 2, 0)
    on_plant, brightness = sample.instances > 0, sample.image.max(axis=2)
    near_plant = np.logical_or.reduce([np.roll(on_plant, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1)])
    assert (brightness[on_plant] > 10).all() and (brightness[~near_plant] > 30).sum() < 0.005 * on_plant.sum()
    assert (red > 2 * green)[on_plant].mean() > 0.03 and (green > 1.5 * red)[on_plant].mean() > 0.5
    assert (blue < 0.8 * np.maximum(red, green))[on_plant].all()  # no fringe of the white ground
    assert sample.counts["leaf"] == 6


def test_a_hole_in_a_cut_out_is_a_hole_in_the_blade(tmp_path):
    for name, hole in (("whole.png", False), ("holed.png", True)):
        drawn_leaf(hole=hole).save(tmp_path / name)
    whole, holed = ((leaves_in(tmp_path / name)[0].inside > 0).mean() for name in ("whole.png", "holed.png"))
    assert 1 - holed / whole == pytest.approx(np.pi * 9.5**2 / (2 * OVATE.mean() * LENGTH**2), rel=0.3)


def test_tips_do_not_depend_on_the_size_and_a_tray_takes_pictures_too(tmp_path):
    own = folder_of(tmp_path, drawn_leaf())
    small, large = (Pipeline([own, "plant.leaf_count=7", f"size={size}"]).plant(0).organs[0] for size in (32, 512))
    assert small.tip == pytest.approx(large.tip)
    assert Pipeline([own, "scene=tray", "scene.rows=1", "scene.columns=2", "size=64"]).sample(0).instances.any()


@pytest.mark.parametrize(
    ("picture", "reason"),
    [
        (None, "not a readable"),
        (Image.new("RGB", (80, 80), "white"), "no leaf"),
        (Image.new("RGBA", (80, 80)), "no leaf"),
        (Image.new("RGB", (1, 1)), "no leaf"),
        (drawn_leaf().resize((20, 20)), "no leaf"),
        (Image.fromarray(np.random.default_rng(0).integers(0, 256, (80, 80, 3), np.uint8)), "nor plain"),
        (Image.fromarray(np.pad(np.full((1, 200), 255, np.uint8), 10)), "thin line"),
    ],
)
def test_a_bad_picture_among_good_ones_is_named_before_any_sample(tmp_path, picture, reason):
    (tmp_path / "bad.png").write_text("no picture")
    if picture:
        picture.save(tmp_path / "bad.png")
    with pytest.raises(SynthplantsError, match=rf"leaf_pictures.*bad\.png.*{reason}"):
        Pipeline([folder_of(tmp_path, drawn_leaf(), "good.png")])


def test_a_changed_picture_is_read_again_and_changes_a_datasets_fingerprint(tmp_path):
    seen = []
    for half_widths in (OVATE, LOBED):
        pipeline = Pipeline([folder_of(tmp_path, drawn_leaf(half_widths)), *PLAIN])
        seen.append((fingerprints(pipeline.config)["plant.leaf_pictures"], pipeline.sample(0).instances.sum()))
    assert seen[0][0] != seen[1][0] and seen[0][1] != seen[1][1]
