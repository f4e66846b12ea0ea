"""Background photographs are decoded once each, and a quick decoding shows what a full one does."""

import numpy as np
import pytest
from PIL import Image, ImageOps

from synthplants import SynthplantsError
from synthplants.imaging import kept_pictures
from synthplants.imaging.compositing import read_plate
from synthplants.staging.props.backgrounds import background_texture


@pytest.fixture
def decoded(monkeypatch):
    files, read_photo = [], kept_pictures.read_photo
    monkeypatch.setattr(kept_pictures, "read_photo", lambda file: files.append(file) or read_photo(file))
    return files


def flat(folder, count):
    files = [folder / f"{grey}.png" for grey in range(count)]
    for grey, file in enumerate(files):
        Image.new("L", (16, 16), grey).save(file)
    return files


@pytest.mark.parametrize(
    "read",
    [
        lambda file, turn: read_plate(file, 8, 8),
        lambda file, turn: read_plate(file, 8, 8, stretch=1.1 + turn / 10),
        lambda file, turn: background_texture(file).pixels,
    ],
)
def test_each_of_many_photographs_is_decoded_once(tmp_path, decoded, read):
    files = flat(tmp_path, 60)
    for turn in range(2):
        assert [int(read(file, turn).mean()) for file in files] == list(range(60))
    assert decoded == files
    Image.new("L", (17, 17), 200).save(files[0])
    assert read(files[0], 0).mean() == 200


def test_the_least_lately_used_make_room(tmp_path, decoded, monkeypatch):
    monkeypatch.setattr(kept_pictures, "_MOST_BYTES_KEPT", 2 * 8 * 8 * 3)
    a, b, c = flat(tmp_path, 3)
    for file in (a, b, a, c, a, b):
        read_plate(file, 8, 8)
    assert decoded == [a, b, c, b]


def test_a_large_jpeg_on_its_side_looks_as_it_does_when_decoded_whole(tmp_path):
    coarse = np.random.default_rng(0).integers(0, 256, (6, 8, 3), np.uint8)
    exif = Image.Exif()
    exif[0x0112] = 6
    Image.fromarray(coarse).resize((1200, 900)).save(tmp_path / "rig.jpg", exif=exif, quality=95)
    with Image.open(tmp_path / "rig.jpg") as stored:
        whole = np.array(ImageOps.exif_transpose(stored).resize((48, 64)), int)
    assert np.abs(read_plate(tmp_path / "rig.jpg", 48, 64) - whole).mean() < 2.5
    (tmp_path / "cut.jpg").write_bytes((tmp_path / "rig.jpg").read_bytes()[:9000])
    with pytest.raises(SynthplantsError, match="scene.backgrounds: .*cut.jpg: cannot be read"):
        read_plate(tmp_path / "cut.jpg", 48, 64)
