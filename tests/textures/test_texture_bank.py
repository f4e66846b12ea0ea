import numpy as np
import pytest

from synthplants.core.material import Texture
from synthplants.textures import bank


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Gives a texture as a new process would, and whether it had to be made."""
    monkeypatch.setattr(bank, "_folder", lambda: tmp_path)

    def get(seed):
        made = []

        def noise(seed):
            made.append(seed)
            return Texture(np.random.default_rng(seed).integers(0, 256, (16, 16, 3), np.uint8))

        return bank.banked(noise)(seed=seed).pixels.tobytes(), bool(made)

    return get


def test_a_texture_is_made_once_and_for_its_own_arguments(fresh):
    (first, made), again, other = fresh(1), fresh(1), fresh(2)
    assert made and again == (first, False) and other[0] != first


@pytest.mark.parametrize("harm", ["cut", "altered", "empty", "other code", "blocked"])
def test_a_file_that_cannot_be_trusted_is_made_again(fresh, tmp_path, monkeypatch, harm):
    pixels, _ = fresh(1)
    (file,) = tmp_path.iterdir()
    data = file.read_bytes()
    if harm == "other code":
        monkeypatch.setattr(bank, "_maker", lambda file: "newer")
    elif harm == "blocked":
        file.unlink()
        file.mkdir()
    else:
        file.write_bytes({"cut": data[:-30], "altered": data.replace(pixels[:9], bytes(9)), "empty": b""}[harm])
    assert fresh(1) == (pixels, True)
    assert list(tmp_path.iterdir()) == [file]


def test_a_texture_depends_on_the_code_that_it_imports_and_on_no_other(tmp_path, monkeypatch):
    monkeypatch.setattr(bank, "_PACKAGE", tmp_path)
    folder = tmp_path / "textures"
    folder.mkdir()
    (folder / "bark.py").write_text("from synthplants.textures.cracks import crack\n")
    (folder / "cracks.py").write_text("from synthplants.textures.noise import cloud\n")
    makers = []
    for changed in ("noise.py", "soil.py", "noise.py"):
        with open(folder / changed, "a") as file:
            file.write("SIZE = 8\n")
        makers.append(bank._maker.__wrapped__(folder / "bark.py"))
    assert makers[0] == makers[1] != makers[2]
