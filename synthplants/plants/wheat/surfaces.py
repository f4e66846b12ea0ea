"""Turns a laid-out ear of wheat into triangles."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw, draw_each, scatter
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, Mesh, merge
from synthplants.core.parts import Part
from synthplants.organs import tubes
from synthplants.plants.ears.awns import BRISTLE, awn_mesh, awn_paths
from synthplants.plants.ears.axis import PEDUNCLE_ID, turned
from synthplants.plants.wheat.husk_textures import MARGINS, VEININGS, husk_texture
from synthplants.plants.wheat.husks import Husks
from synthplants.plants.wheat.layout import Ear
from synthplants.plants.wheat.looks import Palette, palette, weather_husks
from synthplants.plants.wheat.settings import WheatSettings

# A husk's outline from base to tip: share of its length, share of its width.
_STATIONS = (0, 0.05, 0.16, 0.36, 0.6, 0.82, 1)
_POINTED_GLUME = np.array([0.1, 0.58, 0.9, 1, 0.86, 0.5, 0.08])
_SQUARE_GLUME = np.array([0.2, 0.62, 0.88, 1, 1, 0.86, 0.42])
_FLORET_OUTLINE = np.array([0.1, 0.55, 0.88, 1, 0.93, 0.56, 0.1])
# For each level of detail: where a husk's rings stand, its sides, and where an awn's points stand.
_LEVEL_PIXELS = (10, 20, 48)  # a floret's length at which the next level starts
_RINGS = ((0, 0.15, 0.6, 1), (0, 0.1, 0.36, 0.7, 1), (0, 0.08, 0.28, 0.56, 0.8, 1), _STATIONS)
_SIDES = (4, 5, 6, 10)
_AWN_POINTS = ((0, 0.5, 1), (0, 0.1, 0.55, 1), (0, 0.06, 0.35, 0.68, 1), (0, 0.05, 0.2, 0.4, 0.6, 0.8, 1))
_BRISTLE_ROOT = 0.12  # an awn or a beak starts this share of its husk's length inside the tip


@dataclass(frozen=True)
class _Finish:
    veining: float = between(0, len(VEININGS), "Which of the husks' textures, rounded down")
    margins: float = between(0, len(MARGINS), "Which of the glumes' pale margins, rounded down")
    shininess: float = between(6, 24, "Larger makes the sheen tighter")
    rachis_width: float = between(0.55, 0.85, "The rachis seen edge on, as a share of the stalk's diameter")
    collar: float = between(0.95, 1.18, "The collar's diameter, likewise")
    awn_drift: float = scatter(0.06, "Radians that all the awns are swept towards +x")
    awn_fan: float = between(0.2, 0.8, "Share of its floret's spread in the fan that an awn keeps")


@dataclass(frozen=True)
class _Awn:
    outwards: np.ndarray = scatter(0.075, "Radians further from the rachis")
    sideways: np.ndarray = scatter(0.06, "Radians further out in the fan")
    bend: np.ndarray = scatter(0.16, "Radians more that it bends outwards")
    sway: np.ndarray = scatter(0.12, "Radians that it bends sideways")
    wave: np.ndarray = scatter(0.008, "Height of an S-shaped wave along it, as a share of its length")
    darkness: np.ndarray = scatter(0.35, "How much deeper its colour is")
    stray: np.ndarray = between(0, 1, "Below `_STRAYS`, it was knocked well out of line")


@dataclass(frozen=True)
class _Hair:
    along: np.ndarray = between(0.25, 0.9, "Share of the way up its glume")
    round: np.ndarray = scatter(1.1, "Radians round the glume from its keel")
    length: np.ndarray = scatter(0.3, "Log of a factor on its length")


_FINISH, _AWN, _HAIR = _Finish(), _Awn(), _Hair()
_HAIRS = 14  # on a glume; each stands for a tuft
_STRAYS, _STRAY_FACTOR = 0.07, 3.5


def build_mesh(
    ear: Ear, glumes: Husks, florets: Husks, drawn: WheatSettings, rng: np.random.Generator, detail: float
) -> Mesh:
    # A scene may frame the ear alone, so its awns and stalk do not count towards the span.
    floret_pixels = detail * drawn.floret_mm / (drawn.spikelets * drawn.internode_mm + drawn.floret_mm)
    level = sum(floret_pixels > limit for limit in _LEVEL_PIXELS)
    colors, finish = palette(ear, drawn, rng), draw(_FINISH, rng)
    awns = _awns(ear, florets, drawn, finish, colors, level, rng)  # before the draws that depend on the level
    hairs = [_hairs(ear, glumes, drawn, colors, rng)] if drawn.hair_mm else []
    veining, margin = VEININGS[int(finish.veining)], MARGINS[int(finish.margins)]
    glume_chaff, floret_chaff = (
        Material(texture, drawn.gloss, finish.shininess, translucency=0.3)
        for texture in (husk_texture(veining, margin, round(2 * drawn.keel) / 2), husk_texture(veining, 0, 0))
    )
    glume_mesh = _glumes(ear, glumes, drawn, colors, glume_chaff, level)
    floret_mesh = _florets(ear, florets, colors, floret_chaff, level)
    weather_husks(glume_mesh, glumes, ear, colors, drawn, rng)
    weather_husks(floret_mesh, florets, ear, colors, drawn, rng)
    straw = Material(gloss=drawn.gloss, shininess=finish.shininess, translucency=0.4)
    axis = [_rachis(ear, drawn, finish, colors, straw), _peduncle(ear, drawn, finish, colors, straw, level)]
    return merge([glume_mesh, floret_mesh, _beaks(ear, glumes, colors), *hairs, *awns, *axis])


def _hulls(husks: Husks, outline: np.ndarray, level: int) -> tuple[np.ndarray, np.ndarray]:
    """The centre lines (m, k, 3) and radii (m, k) of boat-shaped husks."""
    along = np.array(_RINGS[level])
    paths = husks.base[:, None] + (husks.direction * husks.length[:, None])[:, None] * along[:, None]
    paths += (husks.bow * husks.width[:, None])[:, None] * (4 * along * (1 - along))[:, None]
    return paths, husks.width[:, None] * np.interp(along, _STATIONS, outline) * (0.55, 0.55, 0.53, 0.51)[level]


def _glume_outline(drawn: WheatSettings) -> np.ndarray:
    return _POINTED_GLUME + drawn.shoulder * (_SQUARE_GLUME - _POINTED_GLUME)


def _glumes(ear: Ear, glumes: Husks, drawn: WheatSettings, colors: Palette, material: Material, level: int) -> Mesh:
    return tubes(
        *_hulls(glumes, _glume_outline(drawn), level),
        color=colors.glume_base[glumes.spikelet],
        tip_color=colors.glume[glumes.spikelet],
        organ=ear.ids[glumes.spikelet],
        part=Part.GLUME,
        flatten=0.62 + 0.25 * drawn.keel,
        up=glumes.keel,
        sides=_SIDES[level],
        material=material,
    )


def _florets(ear: Ear, florets: Husks, colors: Palette, material: Material, level: int) -> Mesh:
    """Lemma, palea and grain as one body."""
    row = florets.spikelet
    return tubes(
        *_hulls(florets, _FLORET_OUTLINE, level),
        color=colors.floret[row] * np.exp(-0.3 * colors.shade),
        tip_color=(colors.floret[row] + colors.husk_tip[row]) / 2,
        organ=ear.ids[row],
        part=np.where(ear.fertile[row], Part.GRAIN, Part.STERILE_FLORET),
        flatten=0.8,
        up=florets.keel,
        sides=_SIDES[level],
        material=material,
    )


def _beaks(ear: Ear, glumes: Husks, colors: Palette) -> Mesh:
    """The keel of each glume runs out into a point."""
    root = glumes.tip - glumes.direction * (_BRISTLE_ROOT * glumes.length)[:, None]
    point = glumes.tip + (glumes.direction - 0.3 * ear.back[glumes.spikelet]) * glumes.bristle[:, None]
    return tubes(
        np.stack([root, glumes.tip, point], axis=1),
        glumes.width[:, None] * (0.12, 0.075, 0.02),
        color=colors.glume[glumes.spikelet],
        tip_color=colors.husk_tip[glumes.spikelet],
        organ=ear.ids[glumes.spikelet],
        part=Part.GLUME,
        up=glumes.keel,
        sides=2,
        material=BRISTLE,
    )


def _hairs(ear: Ear, glumes: Husks, drawn: WheatSettings, colors: Palette, rng: np.random.Generator) -> Mesh:
    """Pale hairs that slant up from the glumes' backs, and blur their outlines."""
    glume = np.repeat(np.arange(len(glumes.length)), _HAIRS)
    own, direction, keel = draw_each(_HAIR, rng, len(glume)), glumes.direction[glume], glumes.keel[glume]
    outward, _ = turned(keel, np.cross(direction, keel), own.round)
    radius = 0.5 * glumes.width[glume] * np.interp(own.along, _STATIONS, _glume_outline(drawn))
    root = glumes.base[glume] + direction * (glumes.length[glume] * own.along)[:, None] + outward * radius[:, None]
    tip = root + (0.8 * direction + 0.6 * outward) * (drawn.hair_mm * np.exp(own.length))[:, None]
    row = glumes.spikelet[glume]
    return tubes(
        np.stack([root, tip], axis=1),
        (0.11, 0.02),
        color=colors.hair,
        organ=ear.ids[row],
        part=Part.GLUME,
        up=keel,
        sides=2,
        material=BRISTLE,
    )


def _awns(
    ear: Ear,
    florets: Husks,
    drawn: WheatSettings,
    finish: _Finish,
    colors: Palette,
    level: int,
    rng: np.random.Generator,
) -> list[Mesh]:
    has = florets.bristle > 0
    if not has.any():
        return []
    row, length, direction, keel = (
        florets.spikelet[has],
        florets.bristle[has],
        florets.direction[has],
        florets.keel[has],
    )
    own = draw_each(_AWN, rng, len(row))
    disorder = drawn.awn_disorder * np.where(own.stray < _STRAYS, _STRAY_FACTOR, 1)
    # They flare most at the ear's base. The terminal spikelet has no tilt, and its awns do not flare.
    flare = math.radians(drawn.awn_angle) * (1.3 - 0.7 * ear.height[row]) * (ear.tilt[row] > 0)
    heading, outward = turned(ear.direction[row], ear.back[row], flare - ear.tilt[row] + disorder * own.outwards)
    across = ear.across[row]
    spread = finish.awn_fan * (direction * across).sum(axis=1) + disorder * own.sideways
    heading += across * spread[:, None]
    heading[:, 0] += drawn.awn_disorder * finish.awn_drift
    bend = math.radians(drawn.awn_curve) + disorder * own.bend
    curl = outward * bend[:, None] + across * (disorder * own.sway)[:, None]

    along = np.array(_AWN_POINTS[level])
    paths = awn_paths(heading, curl, length, along)
    paths += (outward * (disorder * own.wave * length)[:, None])[:, None] * np.sin(2 * np.pi * along)[:, None]
    paths[:, 0] = -direction * (_BRISTLE_ROOT * florets.length[has, None])
    paths += florets.tip[has, None]
    radius = drawn.awn_width_mm * (0.58 - 0.36 * along + 0.3 * (along == 0))
    color = colors.awn[row] * np.exp(-np.abs(drawn.irregularity * own.darkness)[:, None] * colors.shade)
    return [awn_mesh(paths, radius, (color, color), ear.ids[row], keel)]


def _rachis(ear: Ear, drawn: WheatSettings, finish: _Finish, colors: Palette, material: Material) -> Mesh:
    """Flat segments, each widening to the ledge that its spikelet sits on. The lowest is nearly round."""
    below, above = ear.axis.joints[:-1, None], ear.axis.joints[1:, None]
    breadth = drawn.stalk_mm * (0.5 + 0.15 * np.minimum(5 * ear.height, 1))
    thickness = drawn.stalk_mm / 2 * finish.rachis_width * (1 - 0.25 * ear.height)
    thickness[0] = 0.42 * drawn.stalk_mm
    shaded = np.append(False, ear.fertile[:-1]) * (1 - 0.6 * ear.height)  # by the spikelet at its foot
    return tubes(
        below + (above - below) * np.array([-0.05, 0.45, 0.9, 1.15])[:, None],
        breadth[:, None] * (0.9, 0.95, 1.12, 0.8),
        color=colors.stalk * np.exp(-drawn.crease_depth * shaded[:, None] * colors.shade),
        tip_color=colors.stalk,
        organ=ear.axis.node_ids,
        part=Part.RACHIS,
        flatten=thickness / breadth,
        up=ear.back,
        sides=6,
        material=material,
    )


def _peduncle(ear: Ear, drawn: WheatSettings, finish: _Finish, colors: Palette, material: Material, level: int) -> Mesh:
    """The stalk, which ends in a collar with a dark rim."""
    stalk = ear.axis.stalk
    last = (stalk[-2] - stalk[-1]) / max(drawn.peduncle_mm / 4, 4)  # a mm back down the stalk, or less if it is short
    path = np.concatenate([stalk[:-1], stalk[-1] + last * np.array([2.5, 0.5, 0.15, 0])[:, None]])
    widths = np.array([1.05, 1, 0.98, 0.95, 0.95, finish.collar, finish.collar, 0.6])
    mesh = tubes(
        path[None],
        drawn.stalk_mm / 2 * widths,
        color=colors.stalk,
        organ=PEDUNCLE_ID,
        part=Part.PEDUNCLE,
        up=(0, 1, 0),
        sides=_SIDES[level] + 2,
        material=material,
    )
    rings = mesh.vertices.reshape(len(path), -1, mesh.vertices.shape[1])
    rings[-2:, :, COLOR] *= np.exp(-drawn.crease_depth * colors.shade)
    return mesh
