"""Apples: how they hang, their shape, and a peel that colours from the side that sees the sun."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw, scatter
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, NORMAL, POSITION, UV, VERTEX_COLUMNS, Mesh, merge
from synthplants.core.parts import Part
from synthplants.core.plant import Organs
from synthplants.imaging.colors import blend, hsv
from synthplants.organs import tubes
from synthplants.organs.grid import grid_faces
from synthplants.plants.apple import season
from synthplants.plants.apple.canopy import UP, Canopy, unit_vectors
from synthplants.plants.apple.cultivars import CULTIVARS, Peel
from synthplants.plants.apple.individuals import Stream, draw_organs, stream_of
from synthplants.plants.apple.mechanics import Shape
from synthplants.plants.apple.numbering import Ids
from synthplants.plants.apple.settings import AppleSettings
from synthplants.runtime.jit import kernel
from synthplants.textures.orchard import RUSSET_STEPS, STRIPE_STEPS, peel_texture

_G_PER_MM3 = 0.84e-3
_STALK_MM = 20.0
_HALF_HANGING_G = 12.0  # a fruit of this mass has bent its stalk half way down
_RIPENING_DAYS = 70
_FULLNESS = 0.88  # exponent of the outline; 1 is an ellipse
_DENT, _DENT_WIDTH = 0.12, 0.36  # of the cavities at the poles: depth over the height, and radians
_RUSSET, _CALYX, _STALK = hsv(52, 0.6, 0.42), hsv(35, 0.5, 0.16), hsv(35, 0.5, 0.33)
_WAX = hsv(265, 0.08, 0.9)
# Tessellation: from how many pixels per mm, the rings from shoulder to shoulder, the sides, and the rings that line
# each cavity, in radians from its pole.
_GRIDS = (
    (0, 4, 7, (0.15,)),
    (0.13, 5, 10, (0.15,)),
    (0.22, 6, 12, (0.15,)),
    (0.4, 8, 15, (0.1, 0.24)),
    (0.65, 11, 20, (0.1, 0.24)),
    (1.1, 15, 30, (0.06, 0.12, 0.2, 0.32)),
)
_SHOULDER_RING = 0.45  # radians from a pole


@dataclass(frozen=True)
class Fruit:
    """What sets one apple apart from the next."""

    swing_x: np.ndarray = scatter(0.3, "Added to the vector along its stalk")
    swing_y: np.ndarray = scatter(0.3, "Likewise")
    tilt_x: np.ndarray = scatter(0.45, "Added to the unit vector from its stalk to its calyx")
    tilt_y: np.ndarray = scatter(0.45, "Likewise")
    turn: np.ndarray = between(0, 2 * np.pi, "Radians about that axis")
    height: np.ndarray = scatter(0.04, "Added to the cultivar's height over diameter")
    lopsided: np.ndarray = scatter(0.06, "How much taller one side is")
    ribs: np.ndarray = between(0, 0.03, "Depth of the five ribs near the calyx, over the radius")
    days_ahead: np.ndarray = scatter(9, "Of the tree's other fruit, in ripening")
    cheek_x: np.ndarray = scatter(0.5, "Added to the vector towards its sunny side")
    cheek_y: np.ndarray = scatter(0.5, "Likewise")
    cheek_z: np.ndarray = scatter(0.4, "Likewise")
    redness: np.ndarray = scatter(0.22, "Added to its share of red")
    brightness: np.ndarray = scatter(0.1, "Logarithm of a factor on its colour")
    wax: np.ndarray = between(0.4, 1.3, "Factor on its bloom")
    stalk_russet: np.ndarray = between(0.15, 0.42, "Radians from the stalk that the brown of its cavity reaches")
    pattern: np.ndarray = between(0, 1, "Where its streaks and lenticels start in the texture")


def build_fruit(
    shape: Shape, canopy: Canopy, ids: Ids, drawn: AppleSettings, scale: float
) -> tuple[Mesh, Organs, np.ndarray]:
    """Also gives (n, 4): each fruit's centre and radius in mm. scale: pixels per mm."""
    units, masses = shape.tree.units, shape.sizes.each_fruit
    unit, place = np.nonzero(masses)
    fruit = draw_organs(Fruit(), shape.tree, Stream.FRUIT, masses[units.year == units.year[-1]] > 0)
    peel = draw(CULTIVARS[drawn.cultivar], stream_of(shape.tree, Stream.PEEL))
    node, mass, organ = units.last[unit], masses[unit, place], ids.fruit[unit, place]
    height = peel.height + fruit.height
    diameter = np.cbrt(mass / _G_PER_MM3 / (height * _unit_volume(peel.taper)))
    spur = shape.end[node]
    centre, axis = _hang(spur, shape.heading[node], canopy.outward[node], mass, diameter, fruit)

    _, body_rings, sides, cavity = max(grid for grid in _GRIDS if grid[0] <= scale)
    body = np.linspace(_SHOULDER_RING, np.pi - _SHOULDER_RING, body_rings)
    rings = np.r_[0, cavity, body, np.pi - np.flip(cavity), np.pi]
    vertices = _bodies(centre, axis, diameter, height, rings, sides, peel, fruit)
    day = season.date_of(shape.time)[1]
    ripeness = np.clip((day - drawn.ripening_day + fruit.days_ahead) / _RIPENING_DAYS, 0, 1)
    red = _paint(vertices, canopy, node, ripeness, peel, fruit, drawn)
    _paint_cavities(vertices, rings, fruit)
    texture = peel_texture(round(STRIPE_STEPS * peel.stripes * red), round(RUSSET_STEPS * peel.russet))
    skin = Material(texture, _gloss(peel, drawn), peel.shininess)
    faces = grid_faces(len(unit), len(rings), sides + 1, organ, Part.FRUIT, 0)
    mesh = Mesh(vertices.reshape(-1, VERTEX_COLUMNS), faces, (skin,))

    to_pole = axis * (diameter * height * (0.5 - _DENT))[:, None]
    paths = np.stack([spur, centre - 1.35 * to_pole, centre - 0.9 * to_pole], axis=1)
    stalks = tubes(paths, 1.1, color=_STALK, organ=organ, part=Part.PEDUNCLE, sides=max(sides // 5, 3))
    organs = Organs(
        "fruit",
        organ,
        ids.unit[unit],
        spur,
        centre + to_pole,
        lambda: [f"U{u + 1}-A{k + 1 if k else ''}" for u, k in zip(unit, place, strict=True)],
        {"mass_g": mass, "diameter_mm": diameter, "ripeness": ripeness},
    )
    return merge([mesh, stalks]), organs, np.column_stack([centre, diameter / 2])


def _gloss(peel: Peel, drawn: AppleSettings) -> float:
    """A little russet leaves the gloss as it is, and much of it dulls the fruit."""
    return drawn.fruit_gloss * min(1.5 - 1.3 * peel.russet, 1)


def _hang(
    spur: np.ndarray, heading: np.ndarray, outward: np.ndarray, mass: np.ndarray, diameter: np.ndarray, fruit: Fruit
) -> tuple[np.ndarray, np.ndarray]:
    """Centres and unit axes, (n, 3). A fruitlet stands out from its spur; a heavier one hangs."""
    level = np.zeros(len(mass))
    weight = (1.6 * mass / (mass + _HALF_HANGING_G))[:, None]
    stalk = unit_vectors(0.5 * heading + np.column_stack([fruit.swing_x, fruit.swing_y, level]) - UP * weight)
    centre = _parted(spur, spur + stalk * (_STALK_MM + 0.3 * diameter)[:, None], diameter / 2)
    centre[:, 2] = np.maximum(centre[:, 2], diameter / 2)
    tilt = np.column_stack([fruit.tilt_x, fruit.tilt_y, level]) + 0.1 * outward
    return centre, unit_vectors(unit_vectors(centre - spur) + tilt)


def _outline(angle: np.ndarray, taper: float) -> tuple[np.ndarray, np.ndarray]:
    """Radius over the diameter and place along the axis over the height, at radians from the stalk."""
    radius = np.abs(np.sin(angle)) ** _FULLNESS * (1 + taper * np.cos(angle)) / 2
    dents = np.exp(-((angle / _DENT_WIDTH) ** 2)) - np.exp(-(((np.pi - angle) / _DENT_WIDTH) ** 2))
    return radius, -np.cos(angle) / 2 + _DENT * dents


def _unit_volume(taper: float) -> float:
    """Of a fruit whose diameter and height are 1."""
    radius, along = _outline(np.linspace(0, np.pi, 65), taper)
    return float(np.trapezoid(np.pi * radius**2, along))


def _bodies(
    centre: np.ndarray,
    axis: np.ndarray,
    diameter: np.ndarray,
    height: np.ndarray,
    rings: np.ndarray,
    sides: int,
    peel: Peel,
    fruit: Fruit,
) -> np.ndarray:
    """Unpainted vertices (n, rings, sides + 1, columns). rings: radians from the stalk."""
    radius, along = _outline(rings, peel.taper)
    first = unit_vectors(np.cross(axis, (0.6, 0.8, 0.01)))
    around = np.linspace(0, 2 * np.pi, sides + 1)
    turn = (around + fruit.turn[:, None])[..., None]
    spoke = (np.cos(turn) * first[:, None] + np.sin(turn) * np.cross(axis, first)[:, None])[:, None]
    pole = axis[:, None, None]

    reach = radius[:, None] * (1 + fruit.ribs[:, None, None] * (rings / np.pi)[:, None] * np.cos(5 * around))
    rise = along[:, None] * (1 + 2 * fruit.lopsided[:, None, None] * radius[:, None] * np.cos(around))
    offset = reach[..., None] * spoke + (height[:, None, None] * rise)[..., None] * pole
    # The outline's normal, from its slope.
    ahead, behind = _outline(np.minimum(rings + 0.05, np.pi), peel.taper), _outline(np.abs(rings - 0.05), peel.taper)
    widening, advance = (ahead[0] - behind[0])[:, None, None], (ahead[1] - behind[1])[:, None, None]
    widening[0], advance[[0, -1]] = 1, 0

    vertices = np.empty((len(centre), len(rings), sides + 1, VERTEX_COLUMNS), np.float32)
    vertices[..., POSITION] = centre[:, None, None] + diameter[:, None, None, None] * offset
    vertices[..., NORMAL] = unit_vectors(peel.height * advance * spoke - widening * pole)
    uv = vertices[..., UV]
    uv[..., 0] = fruit.pattern[:, None, None] + around / (2 * np.pi)
    uv[..., 1] = 7 * fruit.pattern[:, None, None] + rings[:, None] / (2 * np.pi)
    return vertices


def _paint(
    vertices: np.ndarray,
    canopy: Canopy,
    node: np.ndarray,
    ripeness: np.ndarray,
    peel: Peel,
    fruit: Fruit,
    drawn: AppleSettings,
) -> float:
    """Colours the vertices of `_bodies`, and gives how red the crop is, 0 to 1."""

    def each(values: np.ndarray) -> np.ndarray:
        return values[:, None, None]

    normal = vertices[..., NORMAL]
    unripe = hsv(peel.unripe_hue, peel.unripe_saturation, peel.unripe_brightness)
    ground = blend(unripe, hsv(peel.ground_hue, peel.ground_saturation, peel.ground_brightness), ripeness)

    astray = np.column_stack([fruit.cheek_x, fruit.cheek_y, fruit.cheek_z])
    sunny = np.einsum("nrsi,ni->nrs", normal, unit_vectors(canopy.outward[node] + 0.6 * UP + astray))
    cover = drawn.blush * peel.cover * np.sqrt(ripeness)
    exposure = fruit.redness + 0.4 * (canopy.sky[node] - 0.5)
    flush = np.clip(0.55 * sunny + each(1.6 * cover + exposure - 0.35), 0, 1) * each(np.minimum(3 * cover, 1))
    color = blend(ground[:, None, None], hsv(peel.cover_hue, peel.cover_saturation, peel.cover_brightness), flush)

    color *= 1 - (0.1 * flush * sunny)[..., None] * np.array([0.6, 2, 1.2])  # the red deepens where most sun falls

    upward = normal[..., 2]
    color = blend(color, _WAX, each(drawn.bloom * peel.wax * fruit.wax) * (0.7 + 0.5 * upward) * (0.5 + 0.5 * flush))
    # Renderers draw only the sun's highlight, but glossy peel mirrors the sky in the shade too.
    to_sky = np.einsum("nrsi,ni->nrs", normal, unit_vectors(canopy.outward[node] + 0.7 * UP + 0.5 * astray))
    color = blend(color, _WAX, np.minimum(1.2 * _gloss(peel, drawn), 0.7) * np.maximum(to_sky, 0) ** 10)
    # Leaves and the ground give less light from below than renderers allow for.
    light = (1.03 + 0.22 * upward) * each(np.exp(fruit.brightness) * canopy.shade(node)[:, 0] ** 0.35)
    vertices[..., COLOR] = color * light[..., None]
    return float(np.minimum(1.5 * flush.mean(), 1)) if flush.size else 0.0


def _paint_cavities(vertices: np.ndarray, rings: np.ndarray, fruit: Fruit) -> None:
    """Rays of russet round the stalk, a star of dry sepals at the calyx, and shade in both hollows."""
    around = np.linspace(0, 2 * np.pi, vertices.shape[2])
    top, bottom = rings <= _SHOULDER_RING, rings >= np.pi - _SHOULDER_RING
    from_stalk, from_calyx = rings[top, None], np.pi - rings[bottom, None]
    color = vertices[..., COLOR]

    rays = fruit.stalk_russet[:, None, None] * (1 + 0.25 * np.cos(7 * around) + 0.15 * np.sin(3 * around))
    color[:, top] = blend(color[:, top], _RUSSET, np.exp(-((from_stalk / rays) ** 2)))
    color[:, top] *= 1 - 0.45 * np.exp(-((from_stalk[..., None] / 0.16) ** 2))
    sepals = 0.115 + 0.04 * np.cos(5 * around)
    color[:, bottom] = blend(color[:, bottom], _CALYX, np.exp(-((from_calyx / sepals) ** 4)))
    color[:, bottom] *= 1 - 0.25 * np.exp(-((from_calyx[..., None] / 0.25) ** 2))


@kernel
def _parted(spur: np.ndarray, wanted: np.ndarray, radius: np.ndarray) -> np.ndarray:
    """Centres (n, 3) after fruit that overlap have pushed each other aside, each swinging on its stalk."""
    centre = wanted.copy()
    for _ in range(12):
        for i in range(len(centre)):
            for j in range(i):
                room = radius[i] + radius[j]
                x, y, z = centre[i, 0] - centre[j, 0], centre[i, 1] - centre[j, 1], centre[i, 2] - centre[j, 2]
                if x * x + y * y + z * z < room * room:
                    push = (room / np.sqrt(x * x + y * y + z * z + 1e-9) - 1) / 2
                    for c, gap in enumerate((x, y, z)):
                        centre[i, c] += push * gap
                        centre[j, c] -= push * gap
        for i in range(len(centre)):
            now = reach = 1e-9
            for c in range(3):
                now += (centre[i, c] - spur[i, c]) ** 2
                reach += (wanted[i, c] - spur[i, c]) ** 2
            for c in range(3):
                centre[i, c] = spur[i, c] + (centre[i, c] - spur[i, c]) * np.sqrt(reach / now)
    return centre
