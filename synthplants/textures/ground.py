"""Surfaces that plants are photographed on. Texels hold the colour itself: use vertex colours near 0.5."""

from collections.abc import Callable

import numpy as np
from PIL import Image

from synthplants.core.material import Texture
from synthplants.imaging.colors import blend, hsv
from synthplants.textures.bank import banked
from synthplants.textures.noise import cloud, relief, scatter_chips, step

_SIZE = 512
_DENOISED_SHARE = 0.35  # of the vermiculite textures
_SPROUTING_SHARE = 0.6  # of the moss textures
_SMOOTH = ("board", "mottled", "sponge")  # kept at half the size, so that a renderer can hold every texture at once


def _peat(rng: np.random.Generator, base: np.ndarray) -> Image.Image:
    """Lumps, crumbs and fibres round a colour (3,)."""
    lumps = cloud(rng, _SIZE, rng.uniform(25, 70), rng.uniform(3, 7), 1.5)
    gain = np.exp(0.22 * lumps + 0.15 * relief(np.abs(lumps))) * (0.45 + 0.55 * step(lumps, -1.1, 0.8))
    image = Image.fromarray(np.clip(base * gain[..., None] * 255, 0, 255).astype(np.uint8))
    crumbs = int(rng.uniform(150, 600))
    scatter_chips(image, rng, rng.lognormal(1.2, 0.5, crumbs), base * rng.lognormal(0.15, 0.3, (crumbs, 1)))
    fibres = int(rng.uniform(10, 70))
    straw = hsv(rng.uniform(25, 42), rng.uniform(0.3, 0.6), 0.5) * rng.uniform(0.5, 1.3, (fibres, 1))
    scatter_chips(image, rng, rng.uniform(0.8, 2.2, fibres), straw, stretch=12)
    return image


def _grainy(image: Image.Image, rng: np.random.Generator, strength: float) -> np.ndarray:
    return np.asarray(image, np.float32) / 255 * (1 + strength * cloud(rng, _SIZE, 10, 2.5))[..., None]


def _earth(rng: np.random.Generator) -> np.ndarray:
    """Brown soil with a few pale crumbs."""
    image = _peat(rng, hsv(rng.uniform(15, 38), rng.uniform(0.15, 0.55), rng.uniform(0.2, 0.36)))
    grains = int(rng.uniform(4, 12) ** 2)
    pale = hsv(rng.uniform(28, 55), rng.uniform(0.03, 0.5), 0.85) * rng.uniform(0.5, 1.1, (grains, 1))
    scatter_chips(image, rng, np.minimum(rng.lognormal(rng.uniform(0.6, 1.4), 0.6, grains), 17), pale)
    return _grainy(image, rng, 0.13)


def _vermiculite(rng: np.random.Generator) -> np.ndarray:
    """Dark peat strewn with flakes, from cream to gold and rust."""
    image = _peat(rng, hsv(rng.uniform(10, 35), rng.uniform(0.05, 0.35), rng.uniform(0.2, 0.32)))
    if rng.random() < _DENOISED_SHARE:
        return _denoised_flakes(image, rng)
    flakes = int(rng.uniform(1500, 3000))
    cream, rust = hsv(rng.uniform(42, 58), 0.22, 1), hsv(rng.uniform(26, 38), 0.6, 0.85)
    colors = blend(cream, rust, rng.random(flakes)) * rng.uniform(0.7, 1.25, (flakes, 1))
    scatter_chips(image, rng, np.minimum(rng.lognormal(rng.uniform(0.65, 0.95), 0.45, flakes), 8), colors)
    return _grainy(image, rng, 0.1)


def _denoised_flakes(peat: Image.Image, rng: np.random.Generator) -> np.ndarray:
    """As a phone shows them: smooth, round and in clusters that resemble seedlings, on peat with little detail."""
    ground = np.asarray(peat, np.float32) / 255
    ground += 0.7 * (ground.mean(axis=(0, 1)) * 1.2 - ground)
    crowding, width = cloud(rng, _SIZE, 90, 25), rng.uniform(9, 15)
    cream, gold = hsv(rng.uniform(45, 65), 0.25, 0.9), hsv(rng.uniform(30, 48), rng.uniform(0.45, 0.7), 0.95)
    for size, rarity in ((0.6 * width, 1.5), (width, 1.5), (1.7 * width, 2.2)):
        height = cloud(rng, _SIZE, 1.6 * size, size) + 0.35 * crowding
        color = blend(cream, gold, step(cloud(rng, _SIZE, 40, 15), 0, 2.5))
        ground = blend(ground, color * np.exp(0.15 * cloud(rng, _SIZE, 30, 6))[..., None], step(height, rarity, 0.4))
    return ground


def _perlite(rng: np.random.Generator) -> np.ndarray:
    """Dark peat with white grains, some of them stained green."""
    image = _peat(rng, hsv(rng.uniform(15, 35), rng.uniform(0.15, 0.5), rng.uniform(0.14, 0.28)))
    grains = int(rng.uniform(200, 600))
    stained = hsv(rng.uniform(60, 95), 0.55, 0.65)
    colors = blend(hsv(45, 0.05, 0.95), stained, rng.random(grains) ** 5) * rng.uniform(0.8, 1.2, (grains, 1))
    scatter_chips(image, rng, np.minimum(rng.lognormal(rng.uniform(1.0, 1.5), 0.55, grains), 14), colors, stretch=1.3)
    return _grainy(image, rng, 0.08)


def _algae(rng: np.random.Generator) -> np.ndarray:
    """Soil or grit under a green film, with blotches of bright and dark green of many sizes."""
    ground = (_earth, _vermiculite, _perlite, _gravel)[rng.integers(4)](rng)
    grain = cloud(rng, _SIZE, 10, 2.5)
    film = step(cloud(rng, _SIZE, 200, 25, 1.8), rng.uniform(0, 0.8), 1.5)
    ground = blend(ground, ground * hsv(rng.uniform(70, 115), 0.65, 1.25), film)  # a film stains, and hides nothing
    for width, value in ((rng.uniform(35, 70), rng.uniform(0.14, 0.4)), (rng.uniform(8, 30), rng.uniform(0.3, 0.62))):
        outline = cloud(rng, _SIZE, 2 * width, 0.6 * width, 1.5) + rng.uniform(0.1, 0.45) * grain
        cover = step(outline, rng.uniform(1.1, 1.8), rng.uniform(0.25, 1.2)) * rng.uniform(0.7, 1)
        green = hsv(rng.uniform(65, 135), rng.uniform(0.5, 0.85), value)
        ground = blend(ground, green * np.exp(rng.uniform(0.08, 0.25) * grain)[..., None], cover)
    return ground


def _moss(rng: np.random.Generator) -> np.ndarray:
    tufts = cloud(rng, _SIZE, 12, rng.uniform(2.5, 6))
    cover = step(cloud(rng, _SIZE, 200, 12, 1.7) + 0.5 * tufts, rng.uniform(-0.6, 0.9), 1.0)
    green = hsv(rng.uniform(62, 110), rng.uniform(0.5, 0.8), rng.uniform(0.25, 0.45))
    ground = blend(_earth(rng), green * np.exp(0.3 * tufts)[..., None], 0.9 * cover)
    if rng.random() < _SPROUTING_SHARE:
        # Young shoots are specks as bright as a leaf, which crowd into patches.
        crowding = cloud(rng, _SIZE, 220, 30, 1.8)
        shoots = step(cloud(rng, _SIZE, 8, rng.uniform(3, 6)) + 0.9 * crowding, rng.uniform(0.7, 1.5), 1.2)
        bright = hsv(rng.uniform(64, 90), rng.uniform(0.7, 0.9), rng.uniform(0.5, 0.68))
        ground = blend(ground, bright * np.exp(0.12 * tufts)[..., None], shoots)
    return ground


def _mesh(rng: np.random.Generator) -> np.ndarray:
    """Woven or punched mat that covers the soil, in dull colours."""
    thread = hsv(rng.choice([215, 250, 280, 30]), rng.uniform(0.03, 0.45), rng.uniform(0.22, 0.5))
    return _woven(rng, 2 * int(rng.integers(6, 11)), thread)


def _blue_mesh(rng: np.random.Generator) -> np.ndarray:
    """A finer mat, in the strong blue that some labs choose to set leaves off."""
    thread = hsv(rng.uniform(200, 230), rng.uniform(0.5, 0.8), rng.uniform(0.5, 0.8))
    return _woven(rng, 2 * int(rng.integers(10, 18)), thread)


def _woven(rng: np.random.Generator, cells: int, thread: np.ndarray) -> np.ndarray:
    """cells: holes along a side; even, so that the pattern tiles."""
    y, x = np.mgrid[:_SIZE, :_SIZE].astype(np.float32) * (2 * np.pi * cells / _SIZE)
    x, y = x + 0.2 * cloud(rng, _SIZE, 150, 40), y + 0.2 * cloud(rng, _SIZE, 150, 40)
    weave = np.cos(x) + np.cos(y) + rng.uniform(0, 0.6) * np.cos(x / 2) + rng.uniform(-0.4, 0.4) * np.cos(x) * np.cos(y)
    solid = 1 - step(weave, rng.uniform(0, 0.7), 0.35)
    shine = 1 - 0.12 * weave + 0.07 * relief(solid) + 0.06 * cloud(rng, _SIZE, 20, 2)
    return blend(_earth(rng) * 0.45, thread * shine[..., None], solid)


def _board(rng: np.random.Generator) -> np.ndarray:
    """White plastic or paper, with faint creases and stains."""
    gain = 0.9 + 0.012 * cloud(rng, _SIZE, 200, 3, 1.3) + 0.006 * relief(np.abs(cloud(rng, _SIZE, 200, 10, 2)))
    stain = step(cloud(rng, _SIZE, 120, 5, 1.8), 2.6, 1.0) * rng.uniform(0, 0.4)
    return blend(gain[..., None] * np.ones(3), hsv(rng.uniform(35, 80), 0.35, 0.6), stain)


def _cloth(rng: np.random.Generator) -> np.ndarray:
    """Mid grey, to be tinted."""
    y, x = np.mgrid[:_SIZE, :_SIZE].astype(np.float32) * (np.pi / 2)
    folds = relief(cloud(rng, _SIZE, 300, 70, 2))
    gain = 0.5 + 0.04 * np.sin(x) * np.sin(y) + 0.03 * cloud(rng, _SIZE, 6, 1.5) + rng.uniform(0.01, 0.06) * folds
    return gain[..., None] * np.ones(3)


def _gravel(rng: np.random.Generator) -> np.ndarray:
    """Angular grit, sand or crushed brick."""
    base = hsv(rng.uniform(15, 45), rng.uniform(0.05, 0.6), rng.uniform(0.4, 0.75))
    image = Image.new("RGB", (_SIZE, _SIZE), tuple(int(c * 130) for c in base))
    colors = base * rng.lognormal(0, 0.22, (1300, 1)) * rng.lognormal(0, 0.04, (1300, 3))
    scatter_chips(image, rng, rng.lognormal(rng.uniform(1.6, 2.4), 0.3, 1300), colors)
    return _grainy(image, rng, 0.09)


def _pebbles(rng: np.random.Generator) -> np.ndarray:
    """Smooth, oval stones of a leaf's size, lying on each other: grey, brown, reddish or greenish."""
    hue, saturation, value = rng.uniform(5, 50), rng.uniform(0.05, 0.5), rng.uniform(0.4, 0.75)
    variety, usual_radius = rng.uniform(0.2, 1), rng.uniform(9, 24)
    ground = 0.5 * _earth(rng)
    for _ in range(int(rng.uniform(0.25, 0.6) * (_SIZE / usual_radius) ** 2)):
        radius, aspect = usual_radius * rng.uniform(0.5, 1.4), rng.uniform(1, 1.7)
        own_hue = hue + variety * rng.triangular(-60, 0, 90)
        color = hsv(own_hue, saturation * rng.uniform(0.4, 1.2), value * rng.lognormal(0, 0.3 * variety))
        _lay_pebble(ground, radius, aspect, color, rng)
    return ground * np.exp(0.05 * cloud(rng, _SIZE, 30, 2))[..., None]


def _lay_pebble(ground: np.ndarray, radius: float, aspect: float, color: np.ndarray, rng: np.random.Generator) -> None:
    """Paints one shaded pebble and its shadow at a random place on ground (size, size, 3), wrapping at the edges."""
    steps = np.arange(-int(1.7 * radius), int(1.7 * radius) + 1)
    offset = (steps + 1j * steps[:, None]) / radius
    turned = offset * np.exp(2j * np.pi * rng.random())
    egg, corners = rng.normal(0, 0.06, 2)
    bearing = np.angle(turned)
    out = np.hypot(turned.real, aspect * turned.imag) * (1 + egg * np.cos(bearing) + corners * np.sin(3 * bearing))
    shade = 0.55 + 0.5 * np.sqrt(np.maximum(1 - out**2, 0)) - 0.12 * (offset.real + offset.imag)
    row, column = rng.integers(_SIZE, size=2)
    patch = np.ix_((row + steps) % _SIZE, (column + steps) % _SIZE)
    shadowed = ground[patch] * (0.55 + 0.45 * step(out, 1.15, 0.4))[..., None]
    ground[patch] = blend(color * shade[..., None], shadowed, step(out, 1, 1.5 / radius))


def _mottled(rng: np.random.Generator) -> np.ndarray:
    """Mid grey with blotches, to be tinted: rock wool, concrete, worn plastic."""
    blotches = cloud(rng, _SIZE, 250, rng.uniform(10, 50), 1.8)
    gain = 0.5 * np.exp(rng.uniform(0.04, 0.22) * blotches + 0.06 * cloud(rng, _SIZE, 12, 2.5))
    return gain[..., None] * (1 + 0.025 * cloud(rng, _SIZE, 250, 40, 2)[..., None] * np.array([1, 0, -1.5]))


def _sponge(rng: np.random.Generator) -> np.ndarray:
    """Mid grey with patches of algae, to be tinted."""
    algae = step(cloud(rng, _SIZE, 110, rng.uniform(25, 70), 1.5), rng.uniform(-0.3, 1.2), rng.uniform(1, 3))
    clean = (0.55 + 0.02 * cloud(rng, _SIZE, 12, 3))[..., None] * np.ones(3)
    return blend(clean, hsv(rng.uniform(50, 120), rng.uniform(0.15, 0.55), rng.uniform(0.12, 0.35)), algae)


# Name: maker, and how many different ones there are.
SURFACES: dict[str, tuple[Callable[[np.random.Generator], np.ndarray], int]] = {
    "soil": (_earth, 12),
    "moss": (_moss, 8),
    "mesh": (_mesh, 5),
    "board": (_board, 3),
    "cloth": (_cloth, 3),
    "gravel": (_gravel, 4),
    "mottled": (_mottled, 4),
    "sponge": (_sponge, 5),
    "vermiculite": (_vermiculite, 6),
    "perlite": (_perlite, 2),
    "algae": (_algae, 8),
    "blue_mesh": (_blue_mesh, 2),
    "pebbles": (_pebbles, 6),
}


def ground_texture(name: str, pick: float) -> Texture:
    """One of the textures of a surface, for pick in [0, 1)."""
    return _ground(name, int(pick * SURFACES[name][1]))


@banked
def _ground(name: str, number: int) -> Texture:
    rng = np.random.default_rng([number, *name.encode()])
    texture = Texture.from_gain(SURFACES[name][0](rng) * 2)
    return Texture(np.array(Image.fromarray(texture.pixels).reduce(2))) if name in _SMOOTH else texture


@banked
def ribbed_plastic() -> Texture:
    """The moulded floor of a flat, to be tinted: long ribs, with sunken panels between some of them."""
    size, rng = 256, np.random.default_rng(0)
    y, x = np.mgrid[:size, :size].astype(np.float32) * (2 * np.pi / size)
    ribs = step(np.cos(6 * y), 0.3, 0.7)
    panels = step(np.cos(2 * y), 0.55, 0.15) * step(np.cos(3 * x), -0.6, 0.3)
    height = np.maximum(ribs, step(np.cos(2 * y), 0.3, 0.2)) - panels
    return Texture.from_gain(0.85 + 0.15 * height + 0.16 * relief(height) + 0.04 * cloud(rng, size, 60, 3))


@banked
def written_label() -> Texture:
    """Lines of dark strokes that pass for writing, along u."""
    size, rng = 128, np.random.default_rng(0)
    lines = step(np.cos(np.arange(size) * (2 * np.pi * 8 / size)), 0.1, 0.5)[:, None]
    strokes = step(np.abs(cloud(rng, size, 8, 4)), 0.45, -0.4)
    words = step(cloud(rng, size, 60, 25), 0, 0.3)
    return Texture.from_gain(1 - 0.8 * lines * strokes * words)
