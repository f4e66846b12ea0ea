"""A wheat ear for a whole plant, with far fewer triangles when it is small."""

import math

import numpy as np

from synthplants.core.mesh import Mesh, merge
from synthplants.imaging.colors import blend
from synthplants.plants.ears.on_stalk import EarShape
from synthplants.plants.ears.small import FLORETS_FROM_PX, FULL_FROM_PX, small_awns, small_core, small_husks
from synthplants.plants.wheat.husks import Husks, arrange_husks
from synthplants.plants.wheat.layout import Ear, lay_out
from synthplants.plants.wheat.looks import palette
from synthplants.plants.wheat.settings import WheatSettings
from synthplants.plants.wheat.surfaces import build_mesh

_SHOWN_FLORETS = 3  # of each spikelet; the rest are hidden between those
_SHORTEST_AWN_PX = 2
_CORE_RADIUS = 0.85  # in widths of a floret


def ear_on_stalk(drawn: WheatSettings, rng: np.random.Generator, pixels_per_mm: float) -> EarShape:
    ear = lay_out(drawn, rng, 1.0)
    glumes, florets = arrange_husks(ear, drawn, rng)
    awn_headings = _awn_headings(ear, florets, drawn)
    floret_px = drawn.floret_mm * pixels_per_mm
    if floret_px > FULL_FROM_PX:
        detail = pixels_per_mm * (drawn.spikelets * drawn.internode_mm + drawn.floret_mm)
        mesh = build_mesh(ear, glumes, florets, drawn, rng, detail)
    else:
        mesh = _small_mesh(ear, florets, awn_headings, drawn, rng, pixels_per_mm)
    tip = ear.base[-1] + ear.direction[-1] * ear.floret_length[-1]
    return EarShape(mesh, tip, np.concatenate([florets.tip, florets.tip + awn_headings * florets.bristle[:, None]]))


def _awn_headings(ear: Ear, florets: Husks, drawn: WheatSettings) -> np.ndarray:
    """Unit (n, 3): the way that each floret's awn points, if it is taken to be straight."""
    row = florets.spikelet
    flare = math.radians(drawn.awn_angle) * (1.3 - 0.7 * ear.height[row, None])
    heading = 0.6 * ear.along[row] + 0.4 * florets.direction + flare * ear.back[row]
    return heading / np.linalg.norm(heading, axis=1, keepdims=True)


def _small_mesh(
    ear: Ear,
    florets: Husks,
    awn_headings: np.ndarray,
    drawn: WheatSettings,
    rng: np.random.Generator,
    pixels_per_mm: float,
) -> Mesh:
    colors, count = palette(ear, drawn, rng), len(ear.ids)
    coated = blend(colors.glume, colors.coat, np.array(0.55 * colors.coat_cover))
    # Light reaches a husk's tip, but not its base, which lies in the crease under the husk below.
    base_color, tip_color = coated * np.exp(-0.8 * colors.shade), np.minimum(0.6 * (coated + colors.husk_tip), 1)
    if drawn.floret_mm * pixels_per_mm < FLORETS_FROM_PX:
        shown, breadth = np.arange(count), 1 + 0.35 * (drawn.florets - 1)
        size = 1.15 * ear.floret_length, breadth * ear.floret_width
        husks = small_husks(
            ear.base, ear.direction, ear.back, *size, (base_color, tip_color), ear.fertile, 1.1 / breadth
        )
    else:
        shown = np.arange(min(_SHOWN_FLORETS * count, len(florets.length)))  # the first floret of each, and so on
        row = florets.spikelet[shown]
        place = florets.base[shown], florets.direction[shown], florets.keel[shown]
        size = florets.length[shown], 1.1 * florets.width[shown]
        husks = small_husks(*place, *size, (base_color[row], tip_color[row]), ear.fertile[row], 1.1)
        radii = _CORE_RADIUS * ear.floret_width * np.where(ear.fertile & (ear.height < 1), 1, 0.3)
        middles = ear.axis.joints[1:] + ear.along * ear.floret_length[:, None] / 2
        husks = merge([husks, small_core(middles, radii, np.median(base_color, axis=0))])

    awned = shown[florets.bristle[shown] * pixels_per_mm > _SHORTEST_AWN_PX]
    if not len(awned):
        return husks
    color = colors.awn[florets.spikelet[awned]]
    awns = small_awns(florets.tip[awned], awn_headings[awned], florets.bristle[awned], drawn.awn_width_mm, color)
    return merge([husks, awns])
