"""The colours and materials of a shoot."""

from dataclasses import dataclass, replace

import numpy as np

from synthplants.core.material import Material
from synthplants.imaging.colors import blend, hsv
from synthplants.organs.laminas import FRONT_WIDTH
from synthplants.plants.shoot.development import Leaves
from synthplants.plants.shoot.ranks import at_rank
from synthplants.plants.shoot.settings import ShootSettings
from synthplants.textures.leaf_surface import leaf_material

COTYLEDON_MATERIAL = 2  # true leaves take the two before it in turn
# Changes to red, green and blue, as shares, at a setting of 1.
_YOUNG_TINT = np.array([0.7, 0.45, 0.05])
_PALE_TINT = np.array([0.6, 0.4, 0.4])
_WARMER = np.array([1.0, 0.0, -1.0])
_RED_BACK = np.array([0.15, -0.6, -0.15])
_WAX = np.array([0.86, 1.12, 1.04])  # times the leaf's brightness
_STEM_WAX = np.array([0.56, 0.67, 0.7])
_MEAL = np.array([0.68, 0.76, 0.7])
_STRAW = np.array([0.8, 0.68, 0.42])
_BROWN = np.array([0.55, 0.35, 0.15])
_RED_FOOT = 14  # a grass's stem is red for about this many of its widths from the soil
_USUAL_RANK = 5  # the leaf whose shape chooses the pattern of veins


@dataclass(frozen=True, eq=False)
class Palette:
    """Colours (3,)."""

    blade: np.ndarray
    stem: np.ndarray
    red: np.ndarray
    yellow: np.ndarray


def choose_palette(drawn: ShootSettings) -> Palette:
    surface = drawn.surface
    green = hsv(surface.hue, surface.saturation, surface.brightness)
    green += 0.75 * surface.bloom * (_WAX * surface.brightness - green)
    red = hsv(346, 0.55, min(0.03 + 1.25 * surface.brightness, 0.75))
    stem = np.minimum(green * (1 + surface.stem_paleness * _PALE_TINT), 0.9)
    return Palette(
        blade=green + surface.redness * (0.6 * red - green),
        stem=stem + surface.stem_bloom * (_STEM_WAX - stem),
        red=red,
        yellow=hsv(54, 0.68, min(0.28 + surface.brightness, 0.82)),
    )


def color_blades(forms: np.ndarray, leaves: Leaves, palette: Palette, drawn: ShootSettings) -> None:
    """Fills in the colours of each leaf's row of `laminas.Form`."""
    surface, own, true_leaf = drawn.surface, leaves.quirks, leaves.rank > 0
    shade = np.exp(drawn.irregularity * (own.brightness[:, None] + own.warmth[:, None] * _WARMER))
    youth = (surface.young_paleness * (1 - leaves.opened))[:, None] * _YOUNG_TINT
    color = palette.blade * shade
    if surface.young_bloom:
        color = blend(color, _MEAL, surface.young_bloom * (1 - leaves.grown) * true_leaf)
    forms["color"], forms["base_color"] = (
        np.minimum(color * (1 + 0.7 * youth), 1),
        np.minimum(color * (1 + 1.3 * youth), 1),
    )
    forms["yellow"], forms["dead"] = (
        palette.yellow * shade,
        blend(_STRAW, _BROWN, (surface.browning + own.browning).clip(0, 1)) * shade,
    )
    # Two fronts run from the tip to the base: yellow, and dead behind it. At rest they lie just beyond the tip.
    beyond_tip, way = 1 + FRONT_WIDTH, 1 + 2 * FRONT_WIDTH
    scorched = surface.dry_tips * np.maximum(own.scorch, 0) * leaves.grown**4 * true_leaf
    forms["yellow_from"] = beyond_tip - way * np.maximum(1.6 * leaves.senescence, 1.7 * scorched)
    forms["dead_from"] = beyond_tip - way * np.maximum(1.4 * leaves.senescence - 0.4, scorched)
    forms["material"] = np.where(true_leaf, leaves.rows % COTYLEDON_MATERIAL, COTYLEDON_MATERIAL)


def petiole_colors(leaves: Leaves, palette: Palette, drawn: ShootSettings) -> tuple[np.ndarray, np.ndarray]:
    """(n, 3) at each petiole's base, and at its tip."""
    tip = blend(palette.stem, _STRAW, leaves.senescence**2)
    redness = drawn.surface.stem_redness
    return tip + 0.8 * redness * (palette.red - tip), tip + 0.3 * redness * (palette.red - tip)


def stem_colors(widths_up: np.ndarray, ripeness: float, palette: Palette, drawn: ShootSettings) -> np.ndarray:
    """(..., 3) for points that are widths_up (...) of the stem's own widths from the base of their axis."""
    redness = drawn.surface.stem_redness * np.exp(-widths_up / (_RED_FOOT * (1 if drawn.is_grass else 6)))
    living = blend(palette.stem, palette.red, redness)
    return living + min(max(2 * ripeness - 0.8, 0), 1) * (_STRAW - living)


def blade_materials(drawn: ShootSettings) -> tuple[Material, ...]:
    """Two for true leaves, and a plainer one for cotyledons."""
    surface = drawn.surface
    gloss, shininess = 0.16 * surface.gloss, 8 + 30 * surface.gloss
    materials = [
        leaf_material(
            surface.venation,
            variant=variant,
            aspect=1 / at_rank(drawn.leaf.width_ratio, _USUAL_RANK),
            midrib=surface.midrib,
            veins=surface.veins,
            relief=surface.relief,
            blisters=surface.blisters,
            hairs=surface.hairs,
            gloss=gloss,
            shininess=shininess,
        )
        for variant in range(COTYLEDON_MATERIAL)
    ]
    if not drawn.is_grass:
        materials.append(leaf_material(pairs=0, veins=0.2, relief=0.15, gloss=gloss, shininess=shininess))
    if surface.back_redness:
        red, green, blue = (materials[0].back_tint * (1 + surface.back_redness * _RED_BACK)).tolist()
        materials = [replace(material, back_tint=(red, green, blue)) for material in materials]
    return tuple(materials)


def stem_material(drawn: ShootSettings) -> Material:
    return Material(gloss=0.1 * drawn.surface.gloss, shininess=12, translucency=0.25)
