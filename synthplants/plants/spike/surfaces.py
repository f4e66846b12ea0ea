"""Turns a laid-out ear into triangles."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from synthplants.core.material import Material
from synthplants.core.mesh import Mesh, merge
from synthplants.core.parts import Part
from synthplants.organs import tubes
from synthplants.plants.ears.awns import BRISTLE, awn_mesh, awn_paths
from synthplants.plants.ears.axis import PEDUNCLE_ID, turned
from synthplants.plants.spike.layout import Ear
from synthplants.plants.spike.looks import Palette, husk_texture, palette
from synthplants.plants.spike.settings import SpikeSettings

_STRAW = Material(gloss=0.05, shininess=12, translucency=0.5)
# A floret's outline from base to tip: share of its length, share of its width.
_OUTLINE = ((0, 0.07, 0.2, 0.4, 0.6, 0.78, 0.9, 1), (0.3, 0.58, 0.86, 1, 0.93, 0.64, 0.36, 0))
# For each level of detail: where a floret's rings stand, and where an awn's points do.
_LEVEL_PIXELS = (8, 16, 40)  # a grain's length at which the next level starts
_RINGS = ((0, 0.22, 0.66, 1), (0, 0.18, 0.45, 0.74, 1), (0, 0.12, 0.36, 0.6, 0.8, 1), _OUTLINE[0])
_AWN_POINTS = ((0, 0.5, 1), (0, 0.35, 0.7, 1), (0, 0.06, 0.3, 0.55, 0.8, 1), tuple(np.linspace(0, 1, 9) ** 1.5))
_AWN_ROOT = 0.14  # an awn starts this share of the floret's length inside its tip


def span_mm(ear: Ear, drawn: SpikeSettings) -> float:
    """About its length, from the cut to the awns' tips."""
    return drawn.peduncle_mm + drawn.nodes * drawn.internode_mm + 0.8 * ear.awn.max() + drawn.grain_mm


def build_mesh(ear: Ear, drawn: SpikeSettings, detail: float) -> Mesh:
    grain_pixels = detail * drawn.grain_mm / span_mm(ear, drawn)
    level = sum(grain_pixels > limit for limit in _LEVEL_PIXELS)
    colors = palette(ear, drawn)
    appendages = _hoods(ear, colors, level) if drawn.awn == "hooded" else [_awns(ear, drawn, colors, level)]
    return merge(
        [_florets(ear, colors, level), _glumes(ear, drawn, colors), *appendages, *_axis(ear, drawn, colors, level)]
    )


@cache
def _rings(level: int) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Where a floret's rings stand, their radii in widths, and how far they bulge outwards in widths."""
    along = np.array(_RINGS[level])
    return along, np.interp(along, *_OUTLINE) * (0.58, 0.55, 0.53, 0.51)[level], 0.56 * along * (1 - along)


def _florets(ear: Ear, colors: Palette, level: int) -> Mesh:
    """Lemma, palea and grain as one body, as in the paper."""
    along, radius, bulge = _rings(level)
    paths = ear.base[:, None] + (ear.direction * ear.length[:, None])[:, None] * along[:, None]
    paths += (ear.back * ear.width[:, None])[:, None] * bulge[:, None]
    return tubes(
        paths,
        ear.width[:, None] * radius,
        color=colors.husk,
        tip_color=colors.husk_tip,
        organ=ear.ids,
        part=np.where(ear.fertile, Part.GRAIN, Part.STERILE_FLORET),
        flatten=np.where(ear.fertile, 0.86, 0.6),
        up=ear.back,
        sides=(4, 4, 6, 10)[level],
        material=Material(husk_texture(ear.ripeness > 0.7), gloss=0.07, shininess=14, translucency=0.25),
    )


def _glumes(ear: Ear, drawn: SpikeSettings, colors: Palette) -> Mesh:
    """Two narrow strips on each spikelet's back, each drawn out into a bristle."""
    angle = math.radians(drawn.glume_angle)
    hand = np.array([-1.0, 1.0])[:, None, None]
    outward = 0.75 * ear.back + 0.66 * hand * ear.across
    heading = math.cos(angle) * ear.direction + math.sin(angle) * outward
    # They rise over the floret's shoulder, so that a small angle does not bury them in it.
    shoulder = outward * ear.width[:, None] + 0.2 * ear.back * ear.width[:, None]
    paths = ear.base[:, None] + (heading * ear.glume[:, None])[:, :, None] * np.array([0, 0.22, 0.5, 1])[:, None]
    paths += shoulder[:, :, None] * np.array([0.15, 0.45, 0.45, 0.3])[:, None]
    return tubes(
        paths.reshape(-1, 4, 3),
        drawn.grain_mm * np.array([0.03, 0.042, 0.016, 0.003]),
        color=np.concatenate([colors.glume] * 2),
        organ=np.concatenate([ear.ids] * 2),
        part=Part.GLUME,
        up=outward.reshape(-1, 3),
        sides=2,
        material=BRISTLE,
    )


def _awns(ear: Ear, drawn: SpikeSettings, colors: Palette, level: int) -> Mesh:
    has, quirks = ear.fertile, ear.quirks
    direction, back, across, spread = ear.direction[has], ear.back[has], ear.across[has], ear.spread[has]
    inwards = math.radians(drawn.awn_angle) * np.sqrt(spread) + quirks.awn_inwards[has]
    heading, outward = turned(direction, back, -inwards)
    bend = math.radians(drawn.awn_curve) * spread + quirks.awn_bend[has]
    along = np.array(_AWN_POINTS[level])
    paths = awn_paths(
        heading=heading + quirks.awn_sideways[has, None] * across,
        curl=bend[:, None] * outward + quirks.awn_sway[has, None] * across,
        length=ear.awn[has],
        along=along,
    )
    paths[:, 0] = 0.07 * ear.width[has, None] * back - _AWN_ROOT * ear.length[has, None] * direction
    paths += (ear.base[has] + direction * ear.length[has, None])[:, None]
    radius = drawn.awn_width_mm * (0.52 - 0.4 * along + 0.12 * (along == 0))
    return awn_mesh(paths, radius, (colors.husk_tip[has], colors.awn_tip[has]), ear.ids[has], back)


def _hoods(ear: Ear, colors: Palette, level: int) -> list[Mesh]:
    """A small reversed floret on a neck, between two pointed wings."""
    has = ear.fertile
    direction, back, across, quirks = ear.direction[has], ear.back[has], ear.across[has], ear.quirks
    length, ids, color, tip_color = ear.hood[has, None], ear.ids[has], colors.husk_tip[has], colors.glume[has]
    start = ear.base[has] + direction * ((1 - _AWN_ROOT) * ear.length[has, None])
    outwards, sideways = 0.1 + quirks.hood_outwards[has, None], quirks.hood_sideways[has, None]
    heading = (direction + outwards * back + sideways * across) * length
    along = np.array([0, 0.3, 0.55, 0.82, 1])[:, None]
    paths = start[:, None] + heading[:, None] * along - (0.22 * length * back)[:, None] * along**3
    cowls = tubes(
        paths,
        length * (0.075, 0.07, 0.135, 0.11, 0),
        color=color,
        tip_color=tip_color,
        organ=ids,
        part=Part.HOOD,
        flatten=0.8,
        up=back,
        sides=(3, 4, 5, 8)[level],
        material=replace(_STRAW, texture=husk_texture(False)),
    )
    hand = np.array([-1.0, 1.0])[:, None, None]
    reach = (0.34 * hand * across + (0.2 + quirks.wing_lift[has, None]) * back - 0.1 * direction) * length
    paths = (start + 0.42 * heading)[:, None] + reach[:, :, None] * np.array([0, 1.0])[:, None]
    wings = tubes(
        paths.reshape(-1, 2, 3),
        np.concatenate([length] * 2) * (0.13, 0),
        color=np.concatenate([tip_color] * 2),
        organ=np.concatenate([ids] * 2),
        part=Part.HOOD,
        up=(back - 0.6 * hand * across).reshape(-1, 3),
        sides=2,
        material=BRISTLE,
    )
    return [cowls, wings]


def _axis(ear: Ear, drawn: SpikeSettings, colors: Palette, level: int) -> list[Mesh]:
    """The flat segments of the rachis, and the peduncle with the collar at its top."""
    stalk, joints = ear.axis.stalk, ear.axis.joints
    radius = 0.085 * drawn.grain_mm
    rachis = tubes(
        np.stack([joints[:-1], joints[1:]], axis=1),
        (radius, 1.35 * radius),
        color=0.85 * colors.stalk,
        organ=ear.axis.node_ids,
        part=Part.RACHIS,
        flatten=0.7,
        up=ear.back[1::3],
        sides=4,
        material=_STRAW,
    )
    below_collar = stalk[-1] + (stalk[-2] - stalk[-1]) * min(4 / drawn.peduncle_mm, 0.5)
    peduncle = tubes(
        np.concatenate([stalk[:-1], [below_collar], stalk[-1:]])[None],
        radius * np.array([1, 1, 0.97, 0.93, 0.88, 1.4]),
        color=colors.stalk,
        organ=PEDUNCLE_ID,
        part=Part.PEDUNCLE,
        up=(0, 1, 0),
        sides=(4, 6, 6, 10)[level],
        material=_STRAW,
    )
    return [rachis, peduncle]
