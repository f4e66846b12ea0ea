"""A blade's own texture, veins and cut-out, brought to the size of its tile."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np
from PIL import Image, ImageFilter

from synthplants.core.material import CUT_LEVEL, MATTE, Material, Texture
from synthplants.core.mesh import Mesh
from synthplants.plants.health.tiles import Tiles
from synthplants.textures.leaf_surface import leaf_material, vein_strength

_NEUTRAL_TEXEL = 128
_MOST_KEPT_TEXELS = 128 * 128  # of a resized picture that is kept; a larger one costs little beside its painting
_GREEN_BAND_TEXELS = 3.5  # how far to either side of a vein the blade stays green, in a picture 256 texels wide
_GREEN_BAND_GAIN = 3.0  # makes up for what blurring takes from a thin vein

Picture = Callable[[Texture | None], Image.Image]


def textures(mesh: Mesh, tiles: Tiles) -> np.ndarray:
    """uint8 (texels, 3), in a new array."""
    return _for_tiles(_texture, mesh, tiles).reshape(-1, 3)


def veins(mesh: Mesh, tiles: Tiles) -> np.ndarray:
    """uint8 (texels,): 255 on a strong vein. A blade that shows none is given the usual pinnate ones."""
    return _for_tiles(_veins, mesh, tiles)


def vein_bands(mesh: Mesh, tiles: Tiles) -> np.ndarray:
    """uint8 (texels,): the same, fading to either side."""
    return _for_tiles(_vein_bands, mesh, tiles)


def kept_shares(mesh: Mesh, tiles: Tiles) -> np.ndarray:
    """float32 (texels,): the share of each texel that its material's cut-out leaves."""
    return _for_tiles(_kept, mesh, tiles) * np.float32(1 / 255)


def _for_tiles(picture: Picture, mesh: Mesh, tiles: Tiles) -> np.ndarray:
    # Materials that differ only in their finish share their pictures.
    rows = tiles.material.tolist()
    plain = {row: _plain(mesh.materials[row] if row >= 0 else MATTE, picture) for row in set(rows)}
    return np.concatenate(
        [
            (_resized_and_kept if height * width <= _MOST_KEPT_TEXELS else _resized)(picture, plain[row], width, height)
            for row, (_, height, width) in zip(rows, tiles.layout(), strict=True)
        ]
    )


def _plain(material: Material, picture: Picture) -> Texture | None:
    """The one texture of a material that a picture is made from."""
    return material.texture if picture is _texture else material.cutout if picture is _kept else material.relief


def _resized(picture: Picture, texture: Texture | None, width: int, height: int) -> np.ndarray:
    image = picture(texture)
    smaller = image.reduce((max(image.width // width, 1), max(image.height // height, 1)))
    return np.asarray(smaller.resize((width, height), Image.Resampling.BILINEAR)).ravel()


_resized_and_kept = lru_cache(maxsize=2048)(_resized)


@lru_cache(maxsize=32)
def _texture(texture: Texture | None) -> Image.Image:
    return Image.fromarray(texture.pixels) if texture else Image.new("RGB", (1, 1), (_NEUTRAL_TEXEL,) * 3)


@lru_cache(maxsize=128)
def _veins(relief: Texture | None) -> Image.Image:
    strength = vein_strength(Material(relief=relief) if relief else leaf_material())
    assert strength is not None
    return Image.fromarray(strength)


@lru_cache(maxsize=128)
def _vein_bands(relief: Texture | None) -> Image.Image:
    blurred = np.asarray(_veins(relief).filter(ImageFilter.GaussianBlur(_GREEN_BAND_TEXELS)), np.float32) / 255
    return Image.fromarray((255 * (1 - np.exp(-_GREEN_BAND_GAIN * blurred))).astype(np.uint8))


@lru_cache(maxsize=32)
def _kept(cutout: Texture | None) -> Image.Image:
    if cutout is None:
        return Image.new("L", (1, 1), 255)
    red = Image.fromarray(cutout.pixels[..., 0])
    finer = red.resize((2 * red.width, 2 * red.height), Image.Resampling.BILINEAR)  # as renderers interpolate it
    return Image.fromarray((np.asarray(finer) >= CUT_LEVEL).astype(np.uint8) * 255)
