"""A user's own pictures as ground."""

from pathlib import Path

import numpy as np

from synthplants.core.material import Material, Texture
from synthplants.errors import SynthplantsError
from synthplants.imaging.folders import list_pictures
from synthplants.imaging.kept_pictures import kept_picture, read_reduced

_SIDE = 512
list_backgrounds = list_pictures  # the parser of `scene.backgrounds`


def background_texture(file: Path) -> Texture:
    try:
        return kept_picture(file, "ground", lambda: _middle_square(file), lambda texture: texture.pixels.nbytes)
    except SynthplantsError as error:
        raise SynthplantsError(f"scene.backgrounds: {error}") from None


def _middle_square(file: Path) -> Texture:
    picture = read_reduced(file, _SIDE, _SIDE)
    side = min(picture.size)
    left, top = (picture.width - side) // 2, (picture.height - side) // 2
    return Texture(np.asarray(picture.resize((_SIDE, _SIDE), box=(left, top, left + side, top + side))))


def own_ground(files: tuple[Path, ...], pick: float) -> tuple[Material, np.ndarray]:
    """The material and vertex colour (3,) that show one of the pictures as it is, for pick in [0, 1)."""
    return Material(background_texture(files[int(pick * len(files))])), np.full(3, 0.5)
