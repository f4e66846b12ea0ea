"""An orchard's floor from above: bare soil, straw, grass, clover and fallen leaves, in patches."""

from dataclasses import dataclass

import numpy as np
from PIL import Image, ImageDraw

from synthplants.config.drawing import between, draw
from synthplants.core.material import Texture
from synthplants.imaging.colors import blend, hsv
from synthplants.textures.bank import banked
from synthplants.textures.noise import cloud, scatter_chips, step

FLOOR_COUNT = 16
FLOOR_TILE_MM = 1700.0  # the ground that one texture covers
_SIZE = 512
# Red clay and pinkish dust come often: through a gap in the leaves, they are what most resembles a fruit.
_SOILS = (
    hsv(14, 0.5, 0.42),
    hsv(30, 0.28, 0.72),
    hsv(8, 0.42, 0.3),
    hsv(20, 0.4, 0.58),
    hsv(18, 0.56, 0.36),
    hsv(20, 0.3, 0.8),
    hsv(26, 0.38, 0.34),
    hsv(10, 0.36, 0.46),
)
_BLADES_IN_TUFT = 8


@dataclass(frozen=True)
class _Floor:
    bare: float = between(-1.2, 1.8, "Plants grow where a noise field of unit deviation is above this")
    straws: float = between(0, 6000, "Pieces of mown, dry grass")
    tufts: float = between(600, 2600, "Tufts of grass, if none of the ground were bare")
    blade_texels: float = between(9, 36, "The usual length of a blade of grass")
    clover: float = between(-0.6, 2, "Clover grows where another such field is above this")
    hue: float = between(80, 140, "Of all that is green, in degrees")
    saturation: float = between(0.35, 0.62, "Of the same")
    fallen_leaves: float = between(20, 220, "Yellow, red and brown, and about as large as a small fruit")


@banked
def floor_texture(number: int) -> Texture:
    """Colours for a vertex colour of 0.5. number: below FLOOR_COUNT."""
    rng = np.random.default_rng([7, number])
    floor, soil = draw(_Floor(), rng), _SOILS[number % len(_SOILS)]
    green = hsv(floor.hue, floor.saturation, 0.55)
    growth = cloud(rng, _SIZE, 220, 20, 1.7) - floor.bare
    earth = soil * np.exp(0.12 * cloud(rng, _SIZE, 120, 2, 1.1))[..., None]
    earth = blend(earth, 0.35 * green, 0.85 * step(growth, 0.7, 1.2))  # it is dark under thick grass
    image = Image.fromarray(np.clip(255 * earth, 0, 255).astype(np.uint8))
    scatter_chips(image, rng, rng.lognormal(0.5, 0.6, 400), soil * rng.lognormal(0.1, 0.2, (400, 1)))  # clods

    straws = _places(rng, int(floor.straws), cloud(rng, _SIZE, 150, 20, 1.5) + 0.5)
    _draw_blades(image, rng, straws, 12, hsv(42, 0.3, 0.68), width=1)
    tufts = np.repeat(_places(rng, int(floor.tufts), growth), _BLADES_IN_TUFT, axis=0)
    _draw_blades(image, rng, tufts, floor.blade_texels, green, width=1 + (floor.blade_texels > 20))

    pen = ImageDraw.Draw(image)
    clover = _places(rng, 16_000, np.minimum(cloud(rng, _SIZE, 200, 20, 1.6) - floor.clover, growth + 1))
    radii = rng.uniform(1.3, 3.6, (len(clover), 1))
    boxes = np.hstack([clover - radii, clover + radii])
    for box, color in zip(boxes, _shades(rng, 1.1 * green, len(clover)), strict=True):
        pen.ellipse(box.tolist(), fill=color)

    hues = rng.uniform(5, 55, int(floor.fallen_leaves))
    leaves = np.array([hsv(hue, rng.uniform(0.35, 0.7), rng.uniform(0.35, 0.8)) for hue in hues])
    scatter_chips(image, rng, rng.uniform(2.5, 7.5, len(leaves)), leaves, stretch=2.2)
    return Texture(np.array(image))


def _places(rng: np.random.Generator, tries: int, field: np.ndarray) -> np.ndarray:
    """(n, 2): x and y of those of so many random texels where the field is above 0, with a ragged border."""
    places = rng.integers(0, _SIZE, (tries, 2))
    return places[field[places[:, 1], places[:, 0]] > rng.normal(0, 0.4, tries)]


def _shades(rng: np.random.Generator, color: np.ndarray, count: int) -> list[tuple[int, ...]]:
    """Colours for Pillow round this one, darkest first, since what is drawn first lies deepest."""
    brightness = np.sort(rng.lognormal(-0.05, 0.3, count))[:, None]
    shades = np.clip(255 * color * brightness * rng.lognormal(0, 0.05, (count, 3)), 0, 255)
    return [tuple(shade) for shade in shades.astype(int).tolist()]


def _draw_blades(
    image: Image.Image, rng: np.random.Generator, feet: np.ndarray, length: float, color: np.ndarray, width: int
) -> None:
    """A bent line of about `length` texels from each of feet (n, 2), wrapping at the edges."""
    count, pen = len(feet), ImageDraw.Draw(image)
    headings = rng.uniform(0, 2 * np.pi, (count, 1)) + rng.normal(0, 0.3, (count, 1)) * np.arange(4)
    strides = np.stack([np.cos(headings), np.sin(headings)], axis=-1) * rng.uniform(0.15, 0.5, (count, 1, 1)) * length
    paths = rng.permutation(feet)[:, None] + np.cumsum(strides, axis=1)
    for path, shade in zip(paths, _shades(rng, color, count), strict=True):
        for tile_x, tile_y in {tuple(tile) for tile in (path // _SIZE).tolist()}:
            pen.line((path - (tile_x * _SIZE, tile_y * _SIZE)).ravel().tolist(), fill=shade, width=width)
