"""What roots are grown against: germination paper, and soil pressed to glass."""

import numpy as np
from PIL import Image

from synthplants.core.material import Texture
from synthplants.imaging.colors import blend, hsv
from synthplants.textures.bank import banked
from synthplants.textures.noise import cloud, relief, scatter_chips, step

PRESSED_SOIL_GAIN = 0.5  # the mean of its textures, which leaves room for grains four times as bright

_SIZE = 512
_PAPERS = 6
_SOILS = 14
_SHOWING_THROUGH = 0.35  # share of the soil's contrast that shows through a root


def paper_texture(pick: float) -> Texture:
    """Fibres and cloudiness, about a gain of 1. pick: in [0, 1)."""
    return _paper(int(pick * _PAPERS))


def pressed_soil_texture(pick: float) -> Texture:
    """Silt, grit and pale grains, to be tinted. pick: in [0, 1), from fine to coarse."""
    return _pressed_soil(int(pick * _SOILS))


def veiled_soil_texture(pick: float) -> Texture:
    """That same soil as it shows through a thin root: faintly, and about a gain of 1."""
    return _veiled_soil(int(pick * _SOILS))


@banked
def _veiled_soil(number: int) -> Texture:
    soil = _pressed_soil(number).pixels / np.float32(128 * PRESSED_SOIL_GAIN)
    return Texture.from_gain(1 + _SHOWING_THROUGH * (soil - 1))


@banked
def _paper(number: int) -> Texture:
    rng = np.random.default_rng([number, *b"paper"])
    roughness = (number + 1) / _PAPERS
    fibres = relief(cloud(rng, _SIZE, 8, rng.uniform(2, 4)))
    crepe = cloud(rng, _SIZE, 30, 8)[np.arange(_SIZE) * 4 % _SIZE]  # ridges, as it was pressed from a roll
    cloudiness = cloud(rng, _SIZE, 120, 12, 1.4)
    flecks = step(cloud(rng, _SIZE, 8, 5), 3.3, 0.8) * rng.uniform(-0.3, 0.5)
    return Texture.from_gain(
        1 + roughness * (0.06 * fibres + 0.025 * (number % 2) * crepe) + 0.03 * cloudiness + flecks
    )


@banked
def _pressed_soil(number: int) -> Texture:
    rng = np.random.default_rng([number, *b"pressed"])
    coarseness = (number + 0.5) / _SOILS
    # Fine particles settle in some zones, and leave grit and voids in others.
    gritty = step(cloud(rng, _SIZE, 400, 150, 2), 1.0 - 2.0 * coarseness, 1.6)
    voids = step(cloud(rng, _SIZE, 30, 7), 0.2, 1.4) * gritty
    silt = np.exp(rng.uniform(0.09, 0.18) * cloud(rng, _SIZE, 4, 1.6) + 0.04 * cloud(rng, _SIZE, 60, 8) - 0.6 * voids)
    soil = silt[..., None] * np.ones(3)
    for size, rarity in ((rng.uniform(3, 4.5), 1.5), (rng.uniform(6, 9), 1.35), (rng.uniform(11, 20), 1.7)):
        cover = step(cloud(rng, _SIZE, size, size) - (1 - gritty) * (size - 3) / 5, rarity, 0.5)
        brick = blend(
            np.full(3, 1.25), np.array([1.8, 1.33, 1.17]), step(cloud(rng, _SIZE, 12, 8), rng.uniform(-0.7, 0.7), 2)
        )
        soil = blend(soil, brick * np.exp(0.15 * cloud(rng, _SIZE, 10, 3))[..., None], cover)
    image = Image.fromarray(np.clip(soil * 64, 0, 255).astype(np.uint8))
    stones = int(rng.uniform(0, 160) * coarseness)
    colors = hsv(rng.uniform(8, 30), rng.uniform(0.05, 0.35), 0.42) * rng.lognormal(0, 0.25, (stones, 1))
    scatter_chips(image, rng, np.minimum(rng.lognormal(1.2, 0.4, stones), 9), colors, stretch=1.9)
    soil = np.asarray(image, np.float32) / 64
    paleness = rng.uniform(-0.2, 0.3)
    for size, rarity, gain in ((2.2, 2.1, 1.9), (3.8, 2.45, 2.5), (8, 2.8, 3.1)):
        cover = step(cloud(rng, _SIZE, size, size) + 0.25 * gritty, rarity + paleness, 0.7)
        soil = blend(soil, gain * np.array([0.95, 1, 0.96]) * np.exp(0.2 * cloud(rng, _SIZE, 10, 6))[..., None], cover)
    return Texture.from_gain(soil * PRESSED_SOIL_GAIN / soil.mean())
