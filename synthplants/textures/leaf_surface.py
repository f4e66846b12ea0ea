"""The material of a leaf's blade: veins, the relief between them, hairs and a paler back."""

from functools import lru_cache

import numpy as np

from synthplants.core.material import Material, Texture
from synthplants.errors import SynthplantsError
from synthplants.textures.bank import banked
from synthplants.textures.leaf_veins import SIZE, TEXELS_IN_WIDTH, lay_veins
from synthplants.textures.noise import cloud, step

VENATIONS = ("pinnate", "palmate", "parallel")
VARIANTS = 4

_USUAL_PAIRS = {"pinnate": 5, "palmate": 2, "parallel": 5}
# A pattern takes a tenth of a second to make, so only these are made.
_PAIRS = (0, 1, 2, 3, 5, 8, 12)
_ASPECTS = (1.0, 1.5, 2.2, 3.5)
_MIDRIBS = (0.0, 0.03, 0.06, 0.11, 0.18)
_VEIN_CHANNEL = 2  # a relief needs no blue, so a leaf's keeps its veins there
_VEIN_TINT = np.array([0.85, 0.6, 0.9], np.float32)  # what a vein at its palest adds to red, green and blue, as shares
_FURROW_SHADE = 0.3
_SMOOTH_SWELLING = 0.02  # the standard deviation of the light and shade that are painted on a blade's swellings
_PUCKERED_SWELLING = 0.05
_BACK_TINT = (0.42, 0.26, 0.62)  # what the palest back adds: it is greyer, as well as lighter


def leaf_material(
    venation: str = "pinnate",
    *,
    variant: int = 0,
    pairs: int | None = None,
    aspect: float = 1.5,
    midrib: float = 0.06,
    veins: float = 0.4,
    relief: float = 0.4,
    blisters: float = 0.0,
    hairs: float = 0.0,
    back_paleness: float = 0.5,
    gloss: float = 0.04,
    shininess: float = 16.0,
    translucency: float = 0.35,
    cutout: Texture | None = None,
) -> Material:
    """A material for `blades`, whose colour it leaves to the blades themselves.

    Pattern. venation: `pinnate` (side veins along a midrib), `palmate` (main veins that fan out from the base) or
    `parallel` (a grass's). variant: any whole number, which picks one of four patterns. pairs: major veins on each side
    of the midrib. aspect: the blade's length over its width. midrib: its width at the base, as a share of the blade's.

    Looks, each from 0 to 1. veins: how much paler they are than the blade; below 0 they are darker. relief: how deeply
    they are sunk. blisters: how much the blade puckers between them. hairs: pale specks. back_paleness: how much paler
    the underside is.

    The other arguments are those of `Material`. Values are rounded to a few steps, and each texture is made only once.
    """
    pattern = _pattern(venation, int(variant) % VARIANTS, pairs, aspect, midrib)
    blisters = _in_steps(blisters, 2)
    return Material(
        _leaf_color(*pattern, _in_steps(veins, 5, lowest=-1), _in_steps(hairs, 2), blisters > 0),
        gloss,
        shininess,
        translucency,
        relief=_leaf_relief(*pattern, blisters) if relief > 0 else None,
        relief_strength=relief,
        back_tint=back_tint(back_paleness),
        cutout=cutout,
    )


@lru_cache(maxsize=256)
def _pattern(venation: str, variant: int, pairs: int | None, aspect: float, midrib: float) -> tuple:
    """The nearest arguments of `lay_veins` that are ever made."""
    if venation not in VENATIONS:
        raise SynthplantsError(f"A leaf's venation is one of {', '.join(VENATIONS)}, not {venation!r}.")
    if not aspect > 0:
        raise SynthplantsError(f"A leaf's aspect is its length over its width, so it must be above 0, not {aspect}.")
    pairs = int(_nearest(_PAIRS, _USUAL_PAIRS[venation] if pairs is None else pairs))
    aspect = _ASPECTS[-1] if venation == "parallel" else _nearest(_ASPECTS, aspect)
    return venation, variant, pairs, aspect, _nearest(_MIDRIBS, midrib)


def back_tint(paleness: float = 0.5) -> tuple[float, float, float]:
    """A `Material.back_tint` for a leaf's underside, from its paleness, 0 to 1."""
    red, green, blue = _BACK_TINT
    return 1 + paleness * red, 1 + paleness * green, 1 + paleness * blue


def veined_relief(heights: np.ndarray, stretch: float, veins: np.ndarray) -> Texture:
    """`Texture.from_heights`, which also keeps veins (H, W), from 0 to 1, for `vein_strength`."""
    relief = Texture.from_heights(heights, stretch)
    relief.pixels[..., _VEIN_CHANNEL] = 255 * veins
    return relief


def vein_strength(material: Material) -> np.ndarray | None:
    """uint8 (H, W): where a `leaf_material` has its veins, up to 255 on the largest. None if it has no relief."""
    return None if material.relief is None else material.relief.pixels[..., _VEIN_CHANNEL]


def _in_steps(share: float, steps: int, lowest: float = 0.0) -> float:
    return round(min(max(share, lowest), 1.0) * steps) / steps


def _nearest(steps: tuple[float, ...], value: float) -> float:
    return min(steps, key=lambda step: abs(step - value))


@banked
def _leaf_color(
    venation: str, variant: int, pairs: int, aspect: float, midrib: float, veins: float, hairs: float, puckered: bool
) -> Texture:
    rng = np.random.default_rng([variant, pairs, 1])
    lines = lay_veins(venation, variant, pairs, aspect, midrib)
    major = np.maximum(lines.midrib, (0.3 if venation == "parallel" else 0.62) * lines.major)
    # Tissue pales gradually towards a large vein.
    paler = veins * (np.maximum(major, 0.17 * lines.minor) + 0.5 * _spread(major, 4, aspect))
    paler += 0.45 * hairs * step(cloud(rng, SIZE, 5, 4, 0), 2.2, 0.8)
    mottling = 0.03 * cloud(rng, SIZE, 200, 12, 1.6) + 0.015 * cloud(rng, SIZE, 8, 2)
    # The furrow that a vein lies in sees less of the sky, and this shows in light too flat to show the relief.
    furrows = _spread(np.maximum(0.5 * lines.midrib, lines.major) + 0.25 * lines.minor, 5, aspect)
    furrows -= 0.6 * major  # the vein itself has little pigment, and stays light
    mottling -= _FURROW_SHADE * (furrows - furrows.mean())
    if venation != "parallel":
        swelling = _swelling(_heights(venation, variant, pairs, aspect, midrib, 0.5), aspect)
        mottling += (_PUCKERED_SWELLING if puckered else _SMOOTH_SWELLING) * swelling
    # The veins take their share from the rest, so that the blade as a whole keeps its colour.
    return Texture.from_gain(1 + mottling[..., None] + (paler - 0.7 * paler.mean())[..., None] * _VEIN_TINT)


def _swelling(heights: np.ndarray, aspect: float) -> np.ndarray:
    """The light and shade of a blade's broad swellings, with a standard deviation of 1.

    The renderers' sky is even, so without this a blade would look flat wherever the lamp is weak or overhead.
    Crests are lighter than hollows, and slopes that face the tip, away from the plant, than those that face the base.
    """
    broad = _spread(heights, 3, aspect)
    crests, to_tip = broad - _spread(broad, 16, aspect), -np.gradient(broad, axis=0)
    shade = 0.7 * crests / crests.std() + to_tip / to_tip.std()
    return (shade - shade.mean()) / shade.std()


@banked
def _leaf_relief(venation: str, variant: int, pairs: int, aspect: float, midrib: float, blisters: float) -> Texture:
    lines = lay_veins(venation, variant, pairs, aspect, midrib)
    veins = np.maximum(np.maximum(lines.midrib, lines.major), 0.4 * lines.minor)
    return veined_relief(_heights(venation, variant, pairs, aspect, midrib, blisters), aspect, veins)


@lru_cache(maxsize=8)
def _heights(venation: str, variant: int, pairs: int, aspect: float, midrib: float, blisters: float) -> np.ndarray:
    """The blade is a sheet that its veins hold down. Heights are in texels."""
    rng = np.random.default_rng([variant, pairs, 2])
    lines = lay_veins(venation, variant, pairs, aspect, midrib)
    if venation == "parallel":
        # Fine ribs run along a grass's blade, and slow ripples across it.
        ripples = np.repeat(cloud(rng, SIZE, 30, 12)[:, : SIZE // 4], 4, axis=1)
        heights = -14 * _spread(lines.midrib, 5, aspect) - 9 * _spread(lines.major, 4, aspect) - 0.4 * lines.minor
        heights += (0.6 + 2 * blisters) * _spread(ripples, 4, aspect)
    else:
        reach = 0.5 * TEXELS_IN_WIDTH / (pairs + 3)
        heights = -5.5 * reach * _spread(np.maximum(0.4 * lines.midrib, lines.major), reach, aspect)
        heights -= (3 + 14 * blisters) * _spread(lines.minor, 4, aspect)
        heights += (0.7 + 1.1 * blisters) * cloud(rng, SIZE, 80, 36, 1.5)
    return heights


def _spread(picture: np.ndarray, texels: float, aspect: float) -> np.ndarray:
    """Blurs over about this many texels' widths, but keeps a crease along each line, as a stretched sheet does."""
    frequency = np.hypot(np.fft.fftfreq(SIZE)[:, None] / aspect, np.fft.rfftfreq(SIZE))
    return np.fft.irfft2(np.fft.rfft2(picture) / (1 + (2 * np.pi * texels * frequency) ** 2), picture.shape)
