"""Pictures and masks in every form decode to the same pixels as a clean copy."""

import struct
import sys
import zlib
from pathlib import Path

import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms

from synthplants import Pipeline, SynthplantsError
from synthplants.datasets.photos import find_photos, labelled_photos, read_leaf_mask, read_photo
from synthplants.imaging.images import as_photo, photo_size

CLEAN = np.kron(np.random.default_rng(0).integers(0, 256, (3, 5, 3)), np.ones((16, 16, 1))).astype(np.uint8)
LEAVES = np.zeros((20, 30), np.uint8)
LEAVES[2:8, 0:9], LEAVES[10:18, 4:12], LEAVES[5:9, 20:28] = 1, 2, 3


def write_png(path, width, height, depth, rows):
    """An RGB PNG from its specification: Pillow writes no 16-bit colour."""
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", width, height, depth, 2, 0, 0, 0),
        b"IDAT" + zlib.compress(rows),
        b"IEND",
    ]
    framed = [struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk)) for chunk in chunks]
    path.write_bytes(b"\x89PNG\r\n\x1a\n" + b"".join(framed))


@pytest.mark.parametrize(
    ("name", "mode"),
    [("a.PNG", "RGB"), ("a.png", "RGBA"), ("a.png", "P"), ("a.TIF", "CMYK"), ("a.tiff", "RGBA"), ("a.webp", "RGB")]
    + [("a.ppm", "RGB")],
)
def test_lossless_forms_give_the_same_pixels(tmp_path, name, mode):
    Image.fromarray(CLEAN).convert(mode, palette=Image.Palette.ADAPTIVE).save(tmp_path / name, lossless=True)
    np.testing.assert_array_equal(read_photo(tmp_path / name), CLEAN)


@pytest.mark.parametrize("mode", ["RGB", "CMYK"])
def test_jpeg_keeps_its_colours(tmp_path, mode):
    Image.fromarray(CLEAN).convert(mode).save(tmp_path / "a.JPG", quality=98, subsampling=0)
    assert np.abs(read_photo(tmp_path / "a.JPG").astype(int) - CLEAN).max() <= 3


@pytest.mark.parametrize("peak", [255, 1023, 4095, 16383, 65535])
def test_16_bit_files_of_any_true_depth(tmp_path, peak):
    deep = np.rint(CLEAN * (peak / 255)).astype(np.uint16)
    write_png(tmp_path / "rgb.png", 80, 48, 16, b"".join(b"\0" + row.astype(">u2").tobytes() for row in deep))
    (tmp_path / "rgb.ppm").write_bytes(b"P6\n# from a camera\n80 48\n65535\n" + deep.astype(">u2").tobytes())
    tifffile.imwrite(tmp_path / "lzw.tif", deep, compression="lzw", byteorder=">")
    tifffile.imwrite(tmp_path / "planes.tif", deep.transpose(2, 0, 1), photometric="rgb", planarconfig="separate")
    tifffile.imwrite(tmp_path / "float.tif", deep / peak, photometric="rgb")
    for name in ("rgb.png", "rgb.ppm", "lzw.tif", "planes.tif", "float.tif"):
        np.testing.assert_array_equal(read_photo(tmp_path / name), CLEAN, name)
    for name in ("grey.png", "grey.tif", "grey.pgm"):
        Image.fromarray(deep[..., 1]).save(tmp_path / name)
        np.testing.assert_array_equal(read_photo(tmp_path / name), CLEAN[..., [1, 1, 1]])


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif", ".webp"])
@pytest.mark.parametrize(
    ("orientation", "stored"), [(2, CLEAN[:, ::-1]), (6, np.rot90(CLEAN)), (8, np.rot90(CLEAN, -1))]
)
def test_exif_orientation_is_applied_once(tmp_path, suffix, orientation, stored):
    exif = Image.Exif()
    exif[0x0112] = orientation
    options = {"quality": 98, "subsampling": 0} if suffix == ".jpg" else {"lossless": True}
    Image.fromarray(stored).save(tmp_path / f"a{suffix}", exif=exif, **options)
    assert np.abs(read_photo(tmp_path / f"a{suffix}").astype(int) - CLEAN).max() <= 3


@pytest.mark.parametrize("orientation", range(1, 9))
def test_deep_files_turn_as_pillow_turns_others(tmp_path, orientation):
    exif = Image.Exif()
    exif[0x0112] = orientation
    for name in ("plain.png", "plain.jpg"):
        Image.fromarray(CLEAN).save(tmp_path / name, exif=exif)
    tifffile.imwrite(tmp_path / "deep.tif", CLEAN * np.uint16(257), extratags=[(0x0112, "H", 1, orientation)])
    upright = read_photo(tmp_path / "plain.png")
    np.testing.assert_array_equal(read_photo(tmp_path / "deep.tif"), upright)
    assert {photo_size(file) for file in tmp_path.iterdir()} == {upright.shape[1::-1]}


@pytest.mark.parametrize("fault", [np.s_[3, 3], np.s_[::7, ::9], np.s_[:, 5], np.s_[2:5, 2:5]])
def test_hot_pixels_do_not_darken_12_bit_data(fault):
    deep = np.rint(CLEAN[..., 1] * (4095 / 255)).astype(np.uint16)
    expected = CLEAN[..., 1].copy()
    deep[fault], expected[fault] = 65535, 255
    np.testing.assert_array_equal(as_photo(deep)[..., 0], expected)


def test_a_small_plant_on_a_black_frame_fills_the_range_and_is_not_burnt_out():
    frame = np.random.default_rng(0).poisson(40, (800, 1000)).astype(np.uint16)
    frame[100:115, 200:220] = np.linspace(3000, 7000, 20)  # 0.04% of the frame
    frame[5, 5] = 65535
    scaled = as_photo(frame)[..., 0]
    assert np.abs(scaled[100, 200:220] - np.linspace(3000, 7000, 20) * 255 / 7000).max() < 1
    assert np.median(scaled) <= 2
    assert not as_photo(0 * frame).any()


def test_heic_is_read_upright():
    """The file holds CLEAN on its side, with the turn that a phone would record."""
    photo = read_photo(Path(__file__).with_name("turned.heic"))
    assert photo.shape == CLEAN.shape and np.abs(photo.astype(int) - CLEAN).mean() < 3


def test_a_missing_heic_decoder_is_named_with_its_remedy(monkeypatch):
    for name in ("pi_heif", "pillow_heif"):
        monkeypatch.setitem(sys.modules, name, None)
    with pytest.raises(SynthplantsError, match=r"turned\.heic: No HEIC decoder.*pip install pillow-heif"):
        read_photo(Path(__file__).with_name("turned.heic"))


COLOURS = np.random.default_rng(1).integers(0, 256, (3, 256)).astype(np.uint16) * 257
TIFF_FORMS = {
    "rgb": (CLEAN, {}),
    "rgba": (np.dstack([CLEAN, CLEAN[..., 0]]), {"photometric": "rgb", "extrasamples": ["unassalpha"]}),
    "turned": (CLEAN, {"extratags": [(0x0112, "H", 1, 6)]}),
    "tiles": (CLEAN, {"tile": (32, 32)}),
    "deep": (CLEAN * np.uint16(257), {}),
    "planes": (CLEAN.transpose(2, 0, 1), {"photometric": "rgb", "planarconfig": "separate"}),
    "grey": (CLEAN[..., 0], {}),
    "negative": (CLEAN[..., 0], {"photometric": "miniswhite"}),
    "palette": (CLEAN[..., 0], {"photometric": "palette", "colormap": COLOURS}),
    "cmyk": (np.dstack([CLEAN, CLEAN[..., 0] // 4]), {"photometric": "separated"}),
    "one bit": (CLEAN[..., 0] > 127, {}),
}
BIG_ENDIAN_BIGTIFF = {"bigtiff": True, "byteorder": ">"}


@pytest.mark.parametrize("packing", [None, "lzw", "zstd", "png", "jpeg2000", "jpegxl", "lerc", "webp"])
def test_a_tiff_in_any_packing_equals_its_plain_copy(tmp_path, packing):
    """Pillow opens no big-endian BigTIFF, and knows none of the last five packings."""
    layout = BIG_ENDIAN_BIGTIFF if packing in (None, "lzw") else {}
    lossless = {"compressionargs": {"lossless": True}} if packing in ("jpegxl", "webp") else {}
    held = {None: len(TIFF_FORMS), "webp": 4}.get(packing, len(TIFF_FORMS) - 1)  # the forms that it can hold
    for form, (pixels, options) in list(TIFF_FORMS.items())[:held]:
        tifffile.imwrite(tmp_path / "plain.tif", pixels, **options)
        tifffile.imwrite(tmp_path / "packed.tif", pixels, compression=packing, **layout, **lossless, **options)
        np.testing.assert_array_equal(read_photo(tmp_path / "packed.tif"), read_photo(tmp_path / "plain.tif"), form)


def test_a_big_endian_bigtiff_of_jpeg_keeps_its_colours(tmp_path):
    quality = {"compressionargs": {"level": 98}, "subsampling": (1, 1)}
    tifffile.imwrite(tmp_path / "a.tif", CLEAN, compression="jpeg", **quality, **BIG_ENDIAN_BIGTIFF)
    assert np.abs(read_photo(tmp_path / "a.tif").astype(int) - CLEAN).max() <= 3


@pytest.mark.parametrize("options", [BIG_ENDIAN_BIGTIFF, {"compression": "png"}, {"compression": "lerc"}])
def test_such_a_tiff_serves_as_a_mask_and_is_named_if_cut_off(tmp_path, options):
    file = tmp_path / "mask.tif"
    tifffile.imwrite(file, LEAVES, **options)
    np.testing.assert_array_equal(read_leaf_mask(file), LEAVES)
    file.write_bytes(file.read_bytes()[:-40])
    with pytest.raises(SynthplantsError, match=r"mask\.tif"):
        read_photo(file)


def test_avif(tmp_path):
    Image.fromarray(CLEAN).save(tmp_path / "a.avif", quality=100, subsampling="4:4:4")
    assert np.abs(read_photo(tmp_path / "a.avif").astype(int) - CLEAN).mean() < 3


def test_a_path_a_pil_image_and_an_array_give_one_photograph(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(np.rot90(CLEAN)).save(tmp_path / "a.png", exif=exif)
    opened, opaque = Image.open(tmp_path / "a.png"), np.dstack([CLEAN, np.full(CLEAN.shape[:2], 255, np.uint8)])
    for form in (tmp_path / "a.png", str(tmp_path / "a.png"), opened, CLEAN, CLEAN / 255, CLEAN.astype(int), opaque):
        np.testing.assert_array_equal(as_photo(form), CLEAN)
    assert opened.size == (48, 80)  # the caller's image is left as it was
    np.testing.assert_array_equal(as_photo(CLEAN[..., 0] // 4), CLEAN[..., [0, 0, 0]] // 4)
    for wrong in (CLEAN.transpose(2, 0, 1), CLEAN[:0], None, [CLEAN]):
        with pytest.raises(SynthplantsError, match="shape"):
            as_photo(wrong)


@pytest.mark.parametrize("pixels", [CLEAN, CLEAN * np.uint16(257)])
def test_later_pages_are_named_but_a_thumbnail_is_not(tmp_path, caplog, pixels):
    for name, kind_of_page in (("thumbnail.tif", 1), ("stack.tif", 0)):
        with tifffile.TiffWriter(tmp_path / name) as tiff:
            tiff.write(pixels)
            tiff.write(pixels[::2, ::2], subfiletype=kind_of_page)
        np.testing.assert_array_equal(read_photo(tmp_path / name), CLEAN)
    assert "stack.tif: only the first of its 2" in caplog.text and "thumbnail.tif" not in caplog.text


def test_a_raw_file_is_named_and_its_thumbnail_never_read(tmp_path, caplog):
    Image.fromarray(CLEAN).save(tmp_path / "a.NEF", "TIFF")
    Image.fromarray(CLEAN).save(tmp_path / "a.jpg")
    assert find_photos(tmp_path) == [tmp_path / "a.jpg"] and "a.NEF" in caplog.text
    with pytest.raises(SynthplantsError, match=r"a\.NEF.*RAW"):
        read_photo(tmp_path / "a.NEF")


def test_photographs_named_like_labels_are_read_or_named(tmp_path, caplog):
    photo = Image.fromarray(np.random.default_rng(0).integers(0, 256, (20, 30, 3), np.uint8))
    for name in ("01.png", "GT_01.png", "depth_01.png", "mask_02.png"):
        photo.save(tmp_path / name)
    Image.fromarray(LEAVES).save(tmp_path / "01_label.png")
    Image.fromarray(LEAVES.clip(0, 2)).save(tmp_path / "GT_01_label.png")
    assert [file.name for file in find_photos(tmp_path)] == ["01.png", "GT_01.png"]
    assert "(2): depth_01.png, mask_02.png" in caplog.text
    (tmp_path / "mask_02.png").unlink()
    assert [photo.count for photo in labelled_photos(tmp_path)] == [3, 2]


def test_cut_out_parts_are_black_but_an_even_alpha_is_ignored(tmp_path):
    alpha = np.full(CLEAN.shape[:2], 255, np.uint8)
    alpha[:, :9] = 0
    Image.fromarray(np.dstack([CLEAN, alpha])).save(tmp_path / "cut.png")
    Image.fromarray(np.dstack([CLEAN, alpha * 0])).save(tmp_path / "even.png")
    np.testing.assert_array_equal(read_photo(tmp_path / "cut.png"), CLEAN * (alpha > 0)[..., None])
    np.testing.assert_array_equal(read_photo(tmp_path / "even.png"), CLEAN)


def test_a_colour_profile_is_applied_and_a_damaged_one_ignored(tmp_path):
    srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = srgb.replace(b"rXYZ", b"????").replace(b"bXYZ", b"rXYZ").replace(b"????", b"bXYZ")
    swapped = swapped.replace("sRGB".encode("utf-16-be"), "sBGR".encode("utf-16-be"))
    Image.fromarray(CLEAN[..., ::-1]).save(tmp_path / "bgr.png", icc_profile=swapped)
    Image.fromarray(CLEAN).save(tmp_path / "damaged.png", icc_profile=b"nonsense")
    for name in ("bgr.png", "damaged.png"):
        assert np.abs(read_photo(tmp_path / name).astype(int) - CLEAN).max() <= 1


@pytest.mark.parametrize("side", [10_001, 60_000])
def test_past_100_megapixels_is_refused_from_the_header(tmp_path, side):
    write_png(tmp_path / "huge.png", side, side, 8, b"")
    with pytest.raises(SynthplantsError, match=r"huge\.png.*100 megapixels"):
        read_photo(tmp_path / "huge.png")


@pytest.mark.parametrize("suffix", [".jpg", ".png", ".tif", ".webp"])
@pytest.mark.parametrize("share", [0, 0.05, 0.7])
def test_a_cut_off_file_is_named(tmp_path, suffix, share):
    file = tmp_path / f"cut{suffix}"
    Image.fromarray(CLEAN).save(file)
    file.write_bytes(file.read_bytes()[: int(share * file.stat().st_size)])
    with pytest.raises(SynthplantsError, match=f"cut{suffix}"):
        read_photo(file)


def test_backgrounds_are_decoded_as_photographs(tmp_path):
    images = []
    for name, pixels in (("plain", CLEAN[..., 0]), ("deep", CLEAN[..., 0] * np.uint16(257))):
        (tmp_path / name).mkdir()
        Image.fromarray(pixels).save(tmp_path / name / "a.png")
        own = [f"scene.backgrounds={tmp_path / name}", "scene.background_share=1"]
        images.append(Pipeline(["size=32", "scene=soil", *own]).sample(0).image)
    np.testing.assert_array_equal(*images)
    assert not np.array_equal(images[0], Pipeline(["size=32", "scene=soil"]).sample(0).image)


def coloured(*colours, dtype=np.uint8):
    return Image.fromarray(np.array(colours, dtype)[LEAVES])


def with_palette(indices, palette):
    image = coloured(*indices)
    image.putpalette(palette)
    return image


MASKS = {
    "grey with gaps": coloured(0, 7, 90, 255),
    "grey on white": coloured(255, 1, 2, 3),
    "16 bit": coloured(0, 256, 257, 60_000, dtype=np.uint16),
    "palette with a colour twice": with_palette((0, 1, 2, 3), [0, 0, 0, 9, 9, 0, 9, 9, 0, 0, 0, 200]),
    "palette with black last": with_palette((3, 0, 1, 2), [255, 0, 0, 0, 255, 0, 0, 0, 255, 0, 0, 0]),
    "colours": coloured((0, 0, 0), (0, 0, 255), (0, 255, 0), (255, 255, 255)),
    "colours on white": coloured((255, 255, 255), (0, 0, 0), (0, 255, 0), (255, 0, 0)),
    "colours on purple": coloured((68, 1, 84), (0, 0, 9), (0, 255, 0), (255, 0, 0)),
    "colours on nothing": coloured((9, 9, 9, 0), (0, 0, 0, 255), (0, 255, 0, 255), (255, 0, 0, 128)),
}


@pytest.mark.parametrize("form", MASKS)
def test_masks_of_every_form(tmp_path, form):
    MASKS[form].save(tmp_path / "mask.png")
    np.testing.assert_array_equal(read_leaf_mask(tmp_path / "mask.png"), LEAVES)


def test_a_mask_in_16_bit_colour(tmp_path):
    rows = b"".join(b"\0" + np.repeat(row, 3).astype(">u2").tobytes() for row in LEAVES)
    write_png(tmp_path / "mask.png", 30, 20, 16, rows)
    np.testing.assert_array_equal(read_leaf_mask(tmp_path / "mask.png"), LEAVES)


@pytest.mark.parametrize("dtype", [np.uint16, np.int32, np.float64])
def test_deep_tiff_masks_are_not_scaled(tmp_path, dtype):
    grey = np.array([0, 1, 2, 60_000], dtype)[LEAVES]
    for pixels in (grey, np.dstack([grey] * 3)):
        tifffile.imwrite(tmp_path / "mask.tif", pixels, photometric="rgb" if pixels.ndim == 3 else None)
        np.testing.assert_array_equal(read_leaf_mask(tmp_path / "mask.tif"), LEAVES)


def test_blended_masks_are_refused(tmp_path):
    MASKS["colours"].resize((47, 31), Image.Resampling.BILINEAR).save(tmp_path / "smooth.png")
    MASKS["colours"].save(tmp_path / "lossy.jpg")
    for name in ("smooth.png", "lossy.jpg"):
        with pytest.raises(SynthplantsError, match=f"{name}.*blend"):
            read_leaf_mask(tmp_path / name)
