"""The surface of a legume's leaflet: a midrib at u = 0.5, close straight veins, fine hairs and a fleck."""

from functools import cache

import numpy as np

from synthplants.core.material import Material, Texture
from synthplants.textures.leaf_surface import back_tint, veined_relief
from synthplants.textures.noise import cloud, step

_SIZE = 128
_VEIN_PAIRS = 8
_PLEAT_TEXELS = 1.1  # their height


def leaflet_material(mark: float) -> Material:
    """mark: see `leaflet_texture`."""
    return Material(leaflet_texture(1.0, mark), 0.025, 8, 0.35, relief=_pleats(), back_tint=back_tint())


@cache
def leaflet_texture(veins: float, mark: float) -> Texture:
    """veins, mark (the red-brown fleck on the midrib): 0 to 1. Each pair of arguments is kept, so round them."""
    rng = np.random.default_rng(1)
    v, aside, _, side_veins, midrib = _veins()
    hairs = step(cloud(rng, _SIZE, 3, 2, 0), 1.5, 1.2)
    gain = 1 + 0.03 * cloud(rng, _SIZE, 80, 6, 1.5)
    paler = veins * (0.15 * side_veins + 0.36 * midrib + 0.1 * hairs)
    color = gain[..., None] + paler[..., None] * np.array([1.0, 0.7, 0.9])
    fleck = step(1 - aside / 0.085 - np.abs(v - 0.56) / 0.15 + 0.13 * cloud(rng, _SIZE, 8, 3), 0.1, 0.5)
    return Texture.from_gain(color * (1 - mark * fleck[..., None] * np.array([0.0, 0.62, 0.4])))


@cache
def _pleats() -> Texture:
    """The leaflet rises between each vein and the next."""
    _, aside, rank, side_veins, midrib = _veins()
    heights = _PLEAT_TEXELS * np.abs(np.cos(np.pi * rank)) * (1 - np.exp(-aside / 0.03))
    return veined_relief(heights, 1.0, np.maximum(midrib, 0.6 * side_veins))


def _veins() -> tuple[np.ndarray, ...]:
    """For each texel: v, its distance from the midrib, its place among the side veins, and how far it is on either."""
    v, u = (np.indices((_SIZE, _SIZE)) + 0.5) / _SIZE
    aside, wander = np.abs(u - 0.5), cloud(np.random.default_rng(0), _SIZE, 40, 10)
    rank = (v - 1.05 * aside**0.9) * _VEIN_PAIRS + 0.4 * (u > 0.5) + 0.03 * wander
    side_veins = np.exp(-(((rank % 1 - 0.5) / 0.1) ** 2)) * (1 - 1.2 * aside)
    return v, aside, rank, side_veins, np.exp(-((aside / (0.02 - 0.012 * v)) ** 2))
