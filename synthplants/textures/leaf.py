"""Leaf surfaces: a midrib at u = 0.5, side veins, and the swelling between them."""

import numpy as np
from PIL import Image, ImageDraw, ImageFilter

from synthplants.core.material import Texture
from synthplants.textures.bank import banked
from synthplants.textures.noise import cloud, relief, step

_SIZE = 128
_DRAWN = 3 * _SIZE


@banked
def leaf_texture(
    variant: int, veins: float, wrinkles: float, speckles: float = 0.0, pairs: int = 5, blisters: float = 0.0
) -> Texture:
    """veins, wrinkles, speckles (hairs and spots), blisters (broad bumps and blotches): 0 to 1.

    Each set of arguments is kept, so round them.
    """
    rng = np.random.default_rng([variant, pairs])
    lines = _venation(rng, pairs)
    sharp = np.asarray(lines.reduce(3), np.float32) / 255
    sunken = np.asarray(lines.reduce(3).filter(ImageFilter.GaussianBlur(3)), np.float32) / 255
    swelling = relief(0.06 * cloud(rng, _SIZE, 45, 12, 1.5) - sunken)
    gain = 1 + 0.03 * cloud(rng, _SIZE, 100, 6, 1.6) + 0.015 * cloud(rng, _SIZE, 6, 2) + 0.11 * wrinkles * swelling
    paler = veins * sharp + 0.45 * speckles * step(cloud(rng, _SIZE, 4, 3, 0), 2.0, 0.8)
    if blisters:
        gain += blisters * (0.06 * relief(cloud(rng, _SIZE, 50, 26, 1.5)) + 0.04 * cloud(rng, _SIZE, 40, 10, 1.2))
    return Texture.from_gain(gain[..., None] + paler[..., None] * np.array([0.85, 0.6, 0.9]))


def _venation(rng: np.random.Generator, pairs: int) -> Image.Image:
    image = Image.new("L", (_DRAWN, _DRAWN))
    pen = ImageDraw.Draw(image)
    along = np.linspace(0, 1, 8)
    for side in (-1, 1):
        for start in (np.arange(pairs) + rng.uniform(0, 0.7, pairs)) / pairs * 0.82:
            u = 0.5 + side * 0.43 * (1 - 0.45 * start) * np.sin(along * 1.35)
            v = start + rng.uniform(0.22, 0.34) * (1 - 0.45 * start) * along**1.3 + rng.normal(0, 0.004, 8)
            points = np.stack([u, v], axis=1) * _DRAWN
            for k in (3, 5, 6):
                twig = points[k] + np.array([side * rng.uniform(0, 0.1), rng.uniform(-0.09, 0.11)]) * _DRAWN
                pen.line([*points[k], *twig], fill=55, width=2)
            for k in range(7):
                pen.line([*points[k], *points[k + 1]], fill=150 - 13 * k, width=5 - k // 2)
    half = rng.uniform(0.018, 0.04) * _DRAWN
    pen.polygon([(_DRAWN / 2 - half, 0), (_DRAWN / 2 + half, 0), (_DRAWN / 2, _DRAWN * 0.95)], fill=255)
    return image
