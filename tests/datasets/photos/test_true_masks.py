"""Masks are read as their makers meant them, or the user is told."""

import io

import numpy as np
import pytest
from PIL import Image, ImageFilter

from synthplants import SynthplantsError
from synthplants.datasets.photos import find_photos, labelled_photos, read_instances, read_leaf_mask
from synthplants.inference.outputs import write_result
from synthplants.inference.results import Segmentation

WIDTH, HEIGHT = 120, 100
PHOTO = Image.fromarray(np.random.default_rng(0).integers(0, 256, (HEIGHT, WIDTH, 3), np.uint8))


def rosette(leaves, reach=22):
    """Oval leaves round a point off the middle. They touch at a reach of 22, and stand apart at 28."""
    y, x = np.mgrid[:HEIGHT, :WIDTH]
    mask = np.zeros((HEIGHT, WIDTH), np.uint8)
    for leaf in range(leaves):
        turned = (x - 55 + 1j * (y - 50)) * np.exp(-1j * (0.3 + 2 * np.pi * leaf / leaves))
        mask[((turned.real - reach) / 22) ** 2 + (turned.imag / 8) ** 2 <= 1] = leaf + 1
    return mask


def save(folder, **masks):
    for name, mask in masks.items():
        PHOTO.save(folder / f"{name}.jpg")
        (Image.fromarray(mask) if isinstance(mask, np.ndarray) else mask).save(folder / f"{name}_label.png")
    return folder


def exif(orientation):
    data = Image.Exif()
    data[0x0112] = orientation
    return data


MASK = rosette(5)
STORED_AS = {5: "TRANSPOSE", 6: "ROTATE_90", 7: "TRANSVERSE", 8: "ROTATE_270"}


@pytest.mark.parametrize("orientation", STORED_AS)
@pytest.mark.parametrize(("is_upright", "has_exif"), [(False, False), (True, False), (False, True), (True, True)])
def test_a_mask_lies_as_its_upright_photograph(tmp_path, caplog, orientation, is_upright, has_exif):
    turn, mask = Image.Transpose[STORED_AS[orientation]], Image.fromarray(MASK)
    PHOTO.transpose(turn).save(tmp_path / "a.jpg", exif=exif(orientation))
    (mask if is_upright else mask.transpose(turn)).save(
        tmp_path / "a_label.png", exif=exif(orientation if has_exif else 1)
    )
    np.testing.assert_array_equal(read_instances(labelled_photos(tmp_path)[0]), MASK)
    assert not caplog.text


@pytest.mark.parametrize(("orientation", "side"), [(3, WIDTH), (2, WIDTH), (6, HEIGHT)])
def test_a_turn_that_sizes_cannot_show_is_warned_of(tmp_path, caplog, orientation, side):
    PHOTO.crop((0, 0, side, HEIGHT)).save(save(tmp_path, a=MASK[:, :side]) / "a.jpg", exif=exif(orientation))
    labelled_photos(tmp_path)
    assert "EXIF" in caplog.text and "a.jpg" in caplog.text


def test_a_mask_on_its_side_with_no_exif_to_say_which_is_refused(tmp_path):
    with pytest.raises(SynthplantsError, match="100x120.*EXIF"):
        read_instances(labelled_photos(save(tmp_path, a=np.rot90(MASK)))[0])


def bordered(mask, void, dtype=np.uint8, width=2):
    grown = np.array(Image.fromarray(mask).filter(ImageFilter.MaxFilter(2 * width + 1)))
    return np.where((mask == 0) & (grown > 0), void, mask.astype(int)).astype(dtype)


def in_colours(mask, void):
    colours = np.zeros((256, 3), np.uint8)
    colours[1:6, 2], colours[255] = (40, 80, 120, 160, 200), void
    return colours[mask]


@pytest.mark.parametrize(
    "stored",
    [
        bordered(MASK, 255),
        bordered(MASK, 255, width=1),
        bordered(MASK * 40, 255, width=4),
        bordered(MASK, 65535, np.uint16),
        in_colours(bordered(MASK, 255), (224, 224, 192)),
        in_colours(bordered(MASK, 255), (255, 255, 255)),
        MASK * 51,  # its last leaf is 255
        np.where(MASK == 5, 255, MASK).astype(np.uint8),
    ],
)
def test_a_void_border_is_no_leaf_but_a_leaf_of_its_value_is(tmp_path, stored):
    np.testing.assert_array_equal(read_leaf_mask(save(tmp_path, a=stored) / "a_label.png"), MASK)


@pytest.mark.parametrize("step", [1, 7])
@pytest.mark.parametrize(
    ("void", "dtype"), [(255, np.uint8), (65535, np.uint16), (32767, np.uint16), (2**31 - 1, np.int32), (-99, np.int32)]
)
def test_a_stripe_that_may_be_void_is_warned_of_at_any_depth(tmp_path, caplog, void, dtype, step):
    PHOTO.save(save(tmp_path, b=MASK * 51) / "a.jpg")
    striped = MASK.astype(dtype) * step
    striped[:, -12:] = void
    Image.fromarray(striped).save(tmp_path / "a_label.tif")
    labelled_photos(tmp_path)
    assert "if it is void, make it 0 (1): a_label.tif" in caplog.text


def through_jpeg(mask, quality):
    stream = io.BytesIO()
    Image.fromarray(mask).save(stream, "JPEG", quality=quality)
    return Image.open(stream).copy()


def smoothed(mask, factor):
    return Image.fromarray(mask).resize((int(WIDTH * factor), int(HEIGHT * factor)), Image.Resampling.BILINEAR)


@pytest.mark.parametrize(
    "stored",
    [
        smoothed(MASK * 40, 0.5),
        smoothed(MASK * 40, 4),
        smoothed(MASK, 2),
        smoothed(255 - MASK * 40, 2),
        smoothed(MASK.clip(0, 1) * 255, 2),
        smoothed(in_colours(MASK, 0), 2).quantize(),
        through_jpeg(MASK * 40, 100),
        through_jpeg(MASK * 40, 75),
        through_jpeg(MASK.clip(0, 1) * 255, 90),
    ],
)
def test_blended_masks_are_refused(tmp_path, stored):
    with pytest.raises(SynthplantsError, match="a_label.png.*blends"):
        labelled_photos(save(tmp_path, a=stored))


def test_organs_of_a_pixel_or_two_are_no_blends(tmp_path):
    ear = np.zeros((HEIGHT, WIDTH), np.uint8)
    ear[10:50, 20:23] = np.arange(1, 41)[:, None]
    np.testing.assert_array_equal(read_leaf_mask(save(tmp_path, a=ear) / "a_label.png"), ear)


def by_class(leaves):
    """1 for the blades and 2 for a pot's label."""
    mask = rosette(leaves, reach=28).clip(0, 1)
    mask[2:12, 105:118] = 2
    return mask


def test_masks_of_classes_give_no_counts_and_beside_a_table_only_the_foreground(tmp_path):
    with pytest.raises(SynthplantsError, match="hold classes"):
        labelled_photos(save(tmp_path, a=by_class(4), b=by_class(5)))
    (tmp_path / "counts.csv").write_text("a,4\nb,5")
    np.testing.assert_array_equal(read_instances(labelled_photos(tmp_path)[0]), by_class(4) > 0)


@pytest.mark.parametrize(("odd", "is_named"), [(MASK.clip(0, 1), True), (by_class(5), True), (rosette(1), False)])
def test_one_mask_of_classes_among_good_ones_is_named(tmp_path, caplog, odd, is_named):
    labelled_photos(save(tmp_path, a=rosette(4), b=rosette(6), odd=odd))
    assert ("odd_label.png" in caplog.text) == is_named and "a_label" not in caplog.text


@pytest.mark.parametrize(("rest", "plant"), [(2, 1), (1, 2), (255, 0)])
def test_ilastiks_pixel_classes_are_no_photograph_and_no_count(tmp_path, rest, plant):
    PHOTO.save(tmp_path / "a.jpg")
    Image.fromarray(np.where(MASK, plant, rest).astype(np.uint8)).save(tmp_path / "a_Simple Segmentation.png")
    assert find_photos(tmp_path) == [tmp_path / "a.jpg"]
    with pytest.raises(SynthplantsError, match="a value for each class"):
        labelled_photos(tmp_path)
    (tmp_path / "counts.csv").write_text("a,5")
    np.testing.assert_array_equal(read_instances(labelled_photos(tmp_path)[0]), MASK > 0)


def test_a_mask_of_any_name_is_no_photograph(tmp_path, caplog):
    for folder in ("painted", "masks"):
        (tmp_path / folder).mkdir()
    for name in ("a.jpg", "a_side.png"):
        PHOTO.save(tmp_path / name)
    for name in ("a_bin.png", "final_a.tif", "painted/a.png", "masks/a.png", "drawing.png"):
        Image.fromarray(MASK).save(tmp_path / name)
    assert [photo.name for photo in find_photos(tmp_path)] == ["a.jpg", "a_side.png", "drawing.png"]
    assert "a_bin.png" in caplog.text and find_photos(tmp_path / "masks") == []


def test_what_segment_wrote_is_no_truth(tmp_path, caplog):
    PHOTO.save(tmp_path / "a.jpg")
    write_result(tmp_path / "masks/a_label.png", Segmentation(rosette(3).astype(np.uint16), (), ()), None)
    with pytest.raises(SynthplantsError, match="segment wrote"):
        labelled_photos(tmp_path)
    assert labelled_photos(tmp_path, tmp_path / "masks")[0].count == 3
    Image.fromarray(MASK).save(tmp_path / "a_mask.png")
    assert labelled_photos(tmp_path)[0].count == 5 and "not taken for the truth" in caplog.text


def test_a_table_of_treatments_gives_way_to_masks(tmp_path):
    table = save(tmp_path, a=rosette(4), b=rosette(5)) / "labels.csv"
    table.write_text("file,label\na,0\nb,1")
    assert [photo.count for photo in labelled_photos(tmp_path)] == [4, 5]
    with pytest.raises(SynthplantsError, match="label does not look like.*--column"):
        labelled_photos(tmp_path, table)
    table.write_text("file,label\na,20\nb,50")
    with pytest.raises(SynthplantsError, match="disagree with the masks.*--column"):
        labelled_photos(tmp_path)
    assert [photo.count for photo in labelled_photos(tmp_path, column="label")] == [20, 50]
