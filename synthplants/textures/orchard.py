"""Bark, apple peel, far foliage, grass and sky."""

from functools import cache

import numpy as np
from PIL import Image

from synthplants.core.material import Texture
from synthplants.imaging.colors import blend
from synthplants.textures.bank import banked
from synthplants.textures.noise import cloud, scatter_chips, step

STRIPE_STEPS, RUSSET_STEPS = 4, 2
_STREAK, _CORK = np.array([0.93, 0.52, 0.62]), np.array([0.84, 0.7, 0.6])  # gains that turn yellow peel red, or brown


@cache
def bark_texture() -> Texture:
    """Gains, with v along the stem: patches, fine cracks and pale lenticels."""
    rng = np.random.default_rng(1)
    cracks = np.repeat(cloud(rng, 128, 12, 2)[:32], 4, axis=0)
    gain = np.exp(0.13 * cloud(rng, 128, 70, 8, 1.5) + 0.1 * cracks) + 0.3 * step(cloud(rng, 128, 4, 3, 0), 2.0, 0.6)
    return Texture.from_gain(gain[..., None] * (1 + 0.04 * cloud(rng, 128, 90, 20)[..., None] * np.array([1, 0, -0.5])))


@banked
def peel_texture(stripes: int, russet: int) -> Texture:
    """Gains, with v from stalk to calyx: mottling, pale lenticels, red streaks, and a net of brown cork.

    stripes: 0 to STRIPE_STEPS. russet: 0 to RUSSET_STEPS.
    """
    rng, size = np.random.default_rng(2), 256
    gain = 1 + 0.055 * cloud(rng, size, 70, 4, 1.3)[..., None] * np.array([0.35, 1, 0.7])
    broad, narrow = _smeared(cloud(rng, size, 16, 5), 50), _smeared(cloud(rng, size, 6, 2), 22)
    streaks = 0.6 * broad / broad.std() + 0.7 * narrow / narrow.std() + 0.35 * cloud(rng, size, 6, 2)
    gain *= blend(np.array([1.02, 1.12, 1.02]), _STREAK, step(streaks, -0.2, 3)) ** (stripes / STRIPE_STEPS)
    cork = cloud(rng, size, 90, 10, 1.6) + 0.6 * cloud(rng, size, 6, 2)
    gain *= blend(np.ones(3), _CORK, step(cork, 2 - russet, 1.2) * (russet > 0))
    lenticels = step(cloud(rng, size, 3, 2.4, 0), 2.3, 0.6)
    return Texture.from_gain(gain * (1 + lenticels[..., None] * (0.14, 0.45, 0.35)))


@banked
def foliage_texture() -> Texture:
    """Gains for some metres of a far crown: leaves in sun and shade, in boughs with dark gaps."""
    rng, size, count = np.random.default_rng(5), 512, 16_000
    image = Image.new("RGB", (size, size), (50, 54, 44))
    shades = rng.lognormal(-0.75, 0.27, (count, 1)) * rng.lognormal(0, (0.05, 0.02, 0.12), (count, 3))
    scatter_chips(image, rng, rng.uniform(1.4, 3, count), shades, stretch=2.2)
    boughs = np.exp(0.27 * cloud(rng, size, 90, 8, 1.3))
    return Texture.from_gain(np.asarray(image) / 92 * boughs[..., None])


@cache
def sward_texture() -> Texture:
    """Gains for long grass from the side, with v up: blades that lean both ways, and dark and dry patches."""
    rng, size = np.random.default_rng(6), 256
    rows, columns = np.indices((size, size))
    blades = []
    for lean in (-0.5, 0, 0.5):
        specks = cloud(rng, size, 4, 1.5, 0)
        upright = _smeared(specks, 16)
        blades.append(upright[rows, (columns + (lean * rows).astype(int)) % size] / np.std(upright))
    lit = np.max(blades, axis=0) - 0.85
    gain = np.exp(0.3 * lit + 0.14 * cloud(rng, size, 50, 8, 1.2))
    return Texture.from_gain(gain[..., None] * (1 + cloud(rng, size, 60, 4)[..., None] * (0.06, 0.01, 0.04)))


@cache
def turf_texture() -> Texture:
    """Gains for a few metres of mown grass: tufts, and yellower patches."""
    rng = np.random.default_rng(3)
    gain = np.exp(0.2 * cloud(rng, 256, 8, 1.5) + 0.12 * cloud(rng, 256, 70, 10, 1.3))
    return Texture.from_gain(
        gain[..., None] * (1 + cloud(rng, 256, 90, 8, 1.4)[..., None] * np.array([0.06, 0.01, 0.03]))
    )


@banked
def sky_texture(tenths: int) -> Texture:
    """Colours for a vertex colour of 0.5, with that many tenths of cloud. v runs from the horizon to the zenith."""
    rng = np.random.default_rng([4, tenths])
    height = np.linspace(0, 1, 256)[:, None] * np.ones(512)
    blue = blend(np.array([0.8, 0.87, 0.94]), np.array([0.3, 0.5, 0.86]), 1 - np.exp(-2.0 * height))
    billows = cloud(rng, 512, 160, 2, 1.7)[::2]
    cover = step(billows, 2.2 - 0.45 * tenths, 1.7) * np.minimum(0.2 + 4 * height, 1)
    underside = step(billows + 0.5 * np.roll(billows, -3, axis=0), 4.2 - 0.4 * tenths, 3.5)
    white = blend(np.array([0.97, 0.97, 0.98]), np.array([0.72, 0.75, 0.8]), underside)
    return Texture.from_gain(2 * blend(blue, white, cover))


def _smeared(field: np.ndarray, rows: int) -> np.ndarray:
    """The sum of that many neighbouring rows, wrapping."""
    return np.sum([np.roll(field, shift, axis=0) for shift in range(rows)], axis=0)
