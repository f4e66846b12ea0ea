"""What use does to plastic: dust, scratches, tide marks of lime, and crumbs of soil."""

import numpy as np
from PIL import Image

from synthplants.core.material import Material, Texture
from synthplants.imaging.colors import blend, hsv
from synthplants.textures.bank import banked
from synthplants.textures.noise import cloud, relief, scatter_chips, step

_SIZE = 256
_LEVELS, _VARIANTS = 3, 3
# A texture can at most double a colour, which would not show lime on black plastic. So clean plastic has this gain,
# and vertex colours are raised to make up for it.
_CLEAN_GAIN = 0.7


def worn(
    color: np.ndarray, dirt: float, pick: float, gloss: float = 0.0, ribbed: bool = False
) -> tuple[Material, np.ndarray]:
    """The material and vertex colours of plastic of that colour (..., 3). dirt: 0 to 1. pick in [0, 1): which marks."""
    level = round(dirt * _LEVELS)
    if not level and not ribbed:
        return Material(gloss=gloss, shininess=12), color
    texture = _worn_plastic(level, int(pick * _VARIANTS), ribbed)
    return Material(texture, gloss, shininess=12), color / _CLEAN_GAIN


@banked
def _worn_plastic(level: int, variant: int, ribbed: bool) -> Texture:
    rng, dirt = np.random.default_rng([level, variant, ribbed]), level / _LEVELS
    grit = cloud(rng, _SIZE, 6, 1.5)
    gain = _CLEAN_GAIN * np.exp(dirt * (0.08 * cloud(rng, _SIZE, 150, 12, 1.6) + 0.025 * grit))
    if ribbed:
        gain *= _ribs(rng)
    pixels = gain[..., None] * np.ones(3)

    # A puddle dries to a faint film with a pale line round it.
    puddles = cloud(rng, _SIZE, 130, 14, 1.8) + 0.12 * grit
    lime = 0.22 * step(puddles, 1.0, 0.5) + 0.45 * np.exp(-(((puddles - 0.9) / 0.13) ** 2))
    lime *= step(cloud(rng, _SIZE, 90, 20), 0.2, 1.5)
    pixels = blend(pixels, np.array([1.7, 1.7, 1.5]), dirt * lime)
    mud = step(cloud(rng, _SIZE, 70, 4, 1.4) + 0.4 * grit, 2.3 - 0.9 * dirt, 1.2)
    pixels = blend(pixels, np.array([0.5, 0.42, 0.3]), 0.85 * dirt * mud)

    image = Image.fromarray(Texture.from_gain(pixels).pixels)
    scratches, crumbs = int(14 * dirt), int(130 * dirt**2)
    scatter_chips(image, rng, rng.uniform(0.3, 0.6, scratches), np.full((scratches, 3), 0.5), stretch=30)
    soil = hsv(32, 0.45, 0.3) * rng.lognormal(0, 0.6, (crumbs, 1))
    scatter_chips(image, rng, rng.lognormal(0.1, 0.55, crumbs), soil)
    return Texture(np.array(image))


def _ribs(rng: np.random.Generator) -> np.ndarray:
    """Gain (size, size) of a drip tray's floor: a band of long ribs, and short ones across the rest."""
    y, x = np.mgrid[:_SIZE, :_SIZE].astype(np.float32) * (2 * np.pi / _SIZE)
    band = step(np.cos(y), rng.uniform(0.3, 0.8), 0.05)
    long_ribs = step(np.cos(rng.integers(9, 18) * y), 0.2, 0.9)
    short_ribs = step(np.cos(rng.integers(2, 5) * x), 0.93, 0.1) * step(-np.cos(y), -0.1, 0.1)
    height = band * long_ribs + short_ribs
    return np.clip(1 + 0.11 * relief(height) - 0.2 * band * (1 - long_ribs), 0.3, 1.6)
