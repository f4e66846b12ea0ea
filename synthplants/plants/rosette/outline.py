"""The shape of each leaf, as if pressed flat."""

from dataclasses import dataclass
from math import pi

import numpy as np

from synthplants.config.drawing import between, draw_rows, scatter
from synthplants.plants.rosette.development import Leaf
from synthplants.plants.rosette.settings import RosetteSettings
from synthplants.runtime.jit import in_place_kernel, inlined, least, most

# The nearly round first leaves, from which the adult outline departs.
_JUVENILE_WIDEST, _JUVENILE_BASE_TAPER, _JUVENILE_TIP_TAPER = 0.5, 0.62, 0.48
_WIDEST_FLARE = 0.36  # of the blade's width


@dataclass(frozen=True)
class _LeafOutline:
    """How one leaf differs from the rule. Those that scatter are for an irregularity of 1."""

    width: float = scatter(0.07, "Log of a factor on the blade's width")
    widest: float = scatter(0.04, "Shift of its widest place, as a share of its length")
    base_taper: float = scatter(0.1, "Its size is added to the base's taper")
    tip_taper: float = scatter(0.06, "Its size is added to the tip's taper")
    notch: float = scatter(0.15, "Log of a factor on a cotyledon's notch")
    heart: float = between(-0.6, 0.5, "A cotyledon's basal lobes over its notch; below 0 its base is a wedge")
    lobes: float = between(0.6, 1, "Its share of the plant's depth of lobes")
    phase: float = between(0, 2 * pi, "Of the margin's unevenness and ripple")


_LEAF_OUTLINE = _LeafOutline()


def outline_leaves(leaves: np.ndarray, blades: np.ndarray, drawn: RosetteSettings, rng: np.random.Generator) -> None:
    """Fills in the outline of each row of `Blade`, and the width of each leaf's petiole."""
    _outline(drawn.row, draw_rows(_LEAF_OUTLINE, rng, drawn.leaf_count), leaves, blades)


@in_place_kernel
def _outline(settings: np.ndarray, draws: np.ndarray, leaves: np.ndarray, blades: np.ndarray) -> None:
    drawn: RosetteSettings = settings[0]
    broadest, irregularity = 0.0, drawn.irregularity
    for i in range(len(leaves)):
        blades[i].width = leaves[i].blade_mm / _aspect(drawn, leaves[i]) * np.exp(draws[i].width * irregularity)
        broadest = most(broadest, blades[i].width)

    for i in range(len(leaves)):
        leaf, blade, own = leaves[i], blades[i], draws[i]
        # Small leaves have stouter petioles for their size.
        girth = least(0.6 * blade.width + 0.4 * np.sqrt(blade.width * broadest), 1.6 * leaf.blade_mm)
        stalk = drawn.petiole_width * (1 + 1.2 * drawn.dwarfing) * girth * (1 - 0.45 * leaf.withered)
        blade.length, blade.width = leaf.blade_mm, blade.width * (1 - 0.85 * leaf.withered)
        leaf.stalk_mm = least(stalk, 0.6 * blade.width)
        flared = leaf.stalk_mm * (1 + drawn.petiole_flare * (0.4 + 0.6 * leaf.adult))
        sessile = drawn.young_base * blade.width * (1 - leaf.grown) if leaf.rank else 0.0
        blade.neck = most(most(leaf.stalk_mm, least(flared, _WIDEST_FLARE * blade.width)), sessile)

        shaped = 0.35 + 0.65 * leaf.adult if leaf.rank else 0.0  # how much of the adult outline it has
        widest = _JUVENILE_WIDEST + (drawn.widest - _JUVENILE_WIDEST) * shaped if leaf.rank else drawn.cotyledon_widest
        blade.widest = least(most(widest + own.widest * irregularity, 0.2), 0.8)
        spatulate = (drawn.base_taper - _JUVENILE_BASE_TAPER) * shaped * (0.4 + 0.6 * leaf.grown) * leaf.expanded
        blade.base_taper = _JUVENILE_BASE_TAPER + spatulate + abs(own.base_taper) * irregularity
        pointed = (drawn.tip_taper - _JUVENILE_TIP_TAPER) * shaped
        blade.tip_taper = _JUVENILE_TIP_TAPER + pointed + abs(own.tip_taper) * irregularity
        blade.teeth, blade.wave, blade.phase = drawn.teeth * shaped, drawn.wave * shaped * leaf.grown, own.phase
        # The first pair of leaves is smooth even in a lobed plant.
        blade.side_lobes = drawn.lobes * own.lobes * least(1.5 * leaf.adult, 1)
        blade.side_lobe_count = drawn.lobe_count * (0.6 + 0.4 * leaf.adult)
        blade.ragged = (drawn.ragged * irregularity + 0.2 * leaf.withered) * (1 if leaf.rank else 0.5)

        blade.round_lobes = True
        if leaf.rank:
            blade.heart = drawn.heart * leaf.grown
        elif drawn.cotyledon_notch:
            blade.notch = drawn.cotyledon_notch * np.exp(own.notch * irregularity)
            blade.heart = blade.notch * most(own.heart, 0)
            blade.base_taper, blade.tip_taper = 0.5 - 0.4 * least(own.heart, 0), 0.5


@inlined
def _aspect(drawn: RosetteSettings, leaf: Leaf) -> float:
    """A blade's length over its width."""
    if not leaf.rank:
        return drawn.cotyledon_aspect
    elongated = leaf.adult**1.7 * (0.45 + 0.55 * leaf.grown) * leaf.expanded * (1 - 0.5 * drawn.dwarfing)
    aspect = drawn.first_aspect + (drawn.adult_aspect - drawn.first_aspect) * elongated
    return aspect * (1 + (drawn.young_aspect - 1) * (1 - leaf.grown) ** 2)
