"""A barley ear for a whole plant, with far fewer triangles when it is small."""

import math

import numpy as np

from synthplants.core.mesh import Mesh, merge
from synthplants.plants.ears.axis import turned
from synthplants.plants.ears.on_stalk import EarShape
from synthplants.plants.ears.small import FLORETS_FROM_PX, FULL_FROM_PX, small_awns, small_husks
from synthplants.plants.spike.layout import Ear, lay_out
from synthplants.plants.spike.looks import palette
from synthplants.plants.spike.settings import SpikeSettings
from synthplants.plants.spike.surfaces import build_mesh, span_mm

_CREASE = 0.68  # factor on the colour of a grain's base, which lies under the grain below


def ear_on_stalk(drawn: SpikeSettings, rng: np.random.Generator, pixels_per_mm: float) -> EarShape:
    ear = lay_out(drawn, rng, 1.0)
    awn_starts = ear.base + ear.direction * (0.9 * ear.length[:, None])
    awn_headings, _ = turned(ear.direction, ear.back, -math.radians(drawn.awn_angle) - ear.quirks.awn_inwards)
    if drawn.grain_mm * pixels_per_mm > FULL_FROM_PX:
        mesh = build_mesh(ear, drawn, pixels_per_mm * span_mm(ear, drawn))
    else:
        mesh = _small_mesh(ear, awn_starts, awn_headings, drawn, pixels_per_mm)
    tip = ear.base[-2] + ear.direction[-2] * ear.length[-2]  # of the top node's central spikelet
    return EarShape(mesh, tip, np.concatenate([awn_starts, awn_starts + awn_headings * ear.awn[:, None]]))


def _small_mesh(
    ear: Ear, awn_starts: np.ndarray, awn_headings: np.ndarray, drawn: SpikeSettings, pixels_per_mm: float
) -> Mesh:
    colors = palette(ear, drawn)
    at = np.flatnonzero(ear.fertile | (drawn.grain_mm * pixels_per_mm > 2 * FLORETS_FROM_PX))
    place, size = (ear.base[at], ear.direction[at], ear.back[at]), (ear.length[at] + ear.hood[at], ear.width[at])
    husks = small_husks(*place, *size, (_CREASE * colors.husk[at], colors.husk_tip[at]), ear.fertile[at])
    at = np.flatnonzero(ear.awn)
    if not len(at):
        return husks
    color = (colors.husk_tip[at] + colors.awn_tip[at]) / 2
    return merge([husks, small_awns(awn_starts[at], awn_headings[at], ear.awn[at], 0.8 * drawn.awn_width_mm, color)])
