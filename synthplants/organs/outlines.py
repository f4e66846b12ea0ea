"""The outline of a blade pressed flat: its shape, and the lobes and teeth that are cut into it.

A place on the margin is given by p, from 0 at the base to 1 at the tip. Flat coordinates are x, from 0 on the midrib to
1 at the greatest half width, and y, from 0 at the base to 1 at the tip.
"""

from dataclasses import dataclass

import numpy as np

from synthplants.runtime.jit import inlined, least, most, subroutine

_AREA_STEPS = 24
_BROAD_BASE = 0.4  # a blade whose base is wider than this share of its width needs no close rows at its ends


@dataclass
class Outline:
    """widest: where, along the midrib. base_taper, tip_taper: 0.5 is elliptic, 1 pointed and 2 drawn out.

    base_width: as a share of the greatest. heart, notch: how far lobes pass the base and the tip, as shares of the
    length. lobes, teeth: how many there are on each margin. lobe_depth, tooth_depth: as shares of the way to the
    midrib. end_lobe: the share of the length that the lobe at the tip takes. sweep: 0 cuts lobes and teeth square to
    the midrib, 1 towards the base as in a palmate leaf, and below 0 towards the tip.
    """

    widest: float
    base_taper: float
    tip_taper: float
    base_width: float
    heart: float
    notch: float
    lobes: float
    lobe_depth: float
    lobe_points: float
    end_lobe: float
    teeth: float
    tooth_depth: float
    sweep: float


@inlined
def lobe_steps(outline: Outline) -> np.int64:
    """Steps along a margin that meet every lobe's tip and every gap; 1 for a blade without lobes."""
    return 2 * np.int64(outline.lobes + 0.5) + 1 if outline.lobe_depth > 0 else np.int64(1)


@inlined
def tooth_steps(outline: Outline) -> np.int64:
    """Steps along a margin that meet every tooth as well; 0 for a blade without teeth."""
    if outline.tooth_depth <= 0 or outline.teeth < 0.5:
        return np.int64(0)
    return 2 * lobe_steps(outline) * most(np.int64(outline.teeth / lobe_steps(outline) + 0.5), 1)


@inlined
def _along_midrib(outline: Outline, p: float) -> float:
    """The share of the length at which p lies. Even steps of p fall closer together where the margin turns sharply."""
    if outline.lobe_depth > 0:
        last_gap = 1 - 1 / lobe_steps(outline)
        if p < last_gap:
            return (1 - outline.end_lobe) * (p / last_gap) ** 1.2
        return 1 - outline.end_lobe * most((1 - p) / (1 - last_gap), 0.0) ** 1.4
    closeness = 0.1 if outline.base_width > _BROAD_BASE else 0.8
    return p + closeness * ((1 - np.cos(np.pi * p)) / 2 - p)


@subroutine
def margin(outline: Outline, p: float, lobed: bool, toothed: bool) -> tuple[float, float, float]:
    """x and y of the margin at p, and the y of the point on the midrib that it is joined to.

    lobed, toothed: whether to cut those. If not, the margin runs half way down them.
    """
    t = _along_midrib(outline, p)
    if t < outline.widest:
        share = most(1 - (1 - t / outline.widest) ** 2, 0.0) ** outline.base_taper
        x = outline.base_width + (1 - outline.base_width) * share
        y = t - outline.heart * 5 * share * (1 - share)
    else:
        x = most(1 - ((t - outline.widest) / (1 - outline.widest)) ** 2, 0.0) ** outline.tip_taper
        y = t + outline.notch * 9.5 * x * (1 - x) ** 3
    anchor = t * (1 - outline.sweep) if outline.sweep >= 0 else t - outline.sweep * t * (1 - t)
    kept = 1.0
    if outline.lobe_depth > 0:
        from_crest = abs((p * lobe_steps(outline)) % 2 - 1)  # 0 at a lobe's tip, 1 in a gap
        if p * lobe_steps(outline) > lobe_steps(outline) - 1:
            from_crest **= 6  # the end lobe is soon at its full width
        rounded, pointed = from_crest**2.4, from_crest * (2 - from_crest)
        gap = rounded + outline.lobe_points * (pointed - rounded)
        if not lobed:
            gap = (0.3 + 0.37 * outline.lobe_points) * (p < 1)
        kept -= outline.lobe_depth * gap * least(6 * p, 1.0)
    if tooth_steps(outline):
        gap = 1 - abs((p * tooth_steps(outline)) % 2 - 1) if toothed else 0.5 * (p < 1)
        kept *= 1 - outline.tooth_depth * gap * least(3 * p, 1.0)
    return x * kept, anchor + (y - anchor) * kept, anchor


@subroutine
def area_share(outline: Outline) -> float:
    """The blade's area over its length times its width."""
    least_steps = most(tooth_steps(outline), lobe_steps(outline))
    steps = least_steps * (most(_AREA_STEPS, 3 * lobe_steps(outline)) // least_steps + 1)
    area, last_x, last_y = 0.0, 0.0, 0.0
    for k in range(steps + 1):
        x, y, _ = margin(outline, k / steps, True, True)
        area += (x + last_x) / 2 * (y - last_y)
        last_x, last_y = x, y
    return area
