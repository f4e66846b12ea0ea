"""Leaves: a petiole and an ovate, folded blade on each of this year's metamers."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from synthplants.config.drawing import between, scatter
from synthplants.core.mesh import COLOR, NORMAL, VERTEX_COLUMNS, Mesh, merge
from synthplants.core.parts import Part
from synthplants.core.plant import Organs
from synthplants.imaging.colors import blend, hsv
from synthplants.organs import blade_tips, blades, tubes
from synthplants.plants.apple import season
from synthplants.plants.apple.canopy import UP, Canopy, unit_vectors
from synthplants.plants.apple.individuals import Stream, draw_organs
from synthplants.plants.apple.mechanics import Shape
from synthplants.plants.apple.numbering import Ids
from synthplants.plants.apple.settings import AppleSettings
from synthplants.runtime.jit import kernel
from synthplants.textures.leaf_surface import leaf_material

_WIDEST, _BASE_TAPER, _TIP_TAPER = 0.44, 0.55, 0.9
_OUTLINE_SHARE = 0.726  # of the rectangle round it, for that outline
_GRID_SHARE = 0.975  # of that outline, which the finest grid's straight edges enclose
_MEAN_FROM_MIDRIB = 0.21  # of its points, in widths
_RIPPLE_SLOPE = 3.6  # its root mean square along the blade, for a `wave` and an aspect of 1
_TWIST_SLOPE = 0.25  # the same for a twist of 1 radian
_USUAL_LENGTH_MM = 55
_PETIOLE_SHARE = 0.4  # of the blade's length
_FRUIT_CLEARANCE = 0.3  # between a midrib and a fruit, over the blade's length: room for its width and droop
_GREENING_DAYS, _YELLOWING_DAYS = 28, 22
_CLEARLY_TURNED = 0.25  # share of the way from green to yellow or red
_CLEARLY_DEAD = 0.5  # share of the way to brown
_YOUNG, _AUTUMN, _DEAD = hsv(78, 0.66, 0.62), hsv(50, 0.72, 0.82), hsv(24, 0.55, 0.48)
_CRIMSON, _RUST = hsv(352, 0.62, 0.55), hsv(20, 0.7, 0.7)
_PETIOLE, _FELT, _SKY = hsv(58, 0.45, 0.6), hsv(82, 0.24, 0.74), hsv(170, 0.1, 0.86)
# By the pixels that a blade spans: from how many, and its vertices along and across.
_GRIDS = ((0, 3, 3), (8, 4, 3), (11, 5, 3), (13, 6, 3), (30, 7, 5), (70, 10, 5))


@dataclass(frozen=True)
class Leaf:
    """What sets one leaf apart from the next."""

    point_x: np.ndarray = scatter(0.3, "Added to the unit vector along its midrib")
    point_y: np.ndarray = scatter(0.3, "Likewise")
    point_z: np.ndarray = scatter(0.3, "Likewise")
    face_x: np.ndarray = scatter(0.5, "Added to the vector that its upper side faces")
    face_y: np.ndarray = scatter(0.5, "Likewise")
    face_z: np.ndarray = scatter(0.4, "Likewise")
    slenderness: np.ndarray = scatter(0.1, "Logarithm of a factor on its length over width")
    droop: np.ndarray = scatter(0.3, "Radians along the midrib")
    fold: np.ndarray = scatter(0.18, "Radians that each half rises")
    twist: np.ndarray = scatter(0.3, "Radians about the midrib")
    sway: np.ndarray = scatter(0.35, "Radians that the midrib bends sideways, at leaf_curl=1")
    roll: np.ndarray = scatter(0.9, "Radians that the margins roll down, at leaf_curl=1", mean=-0.2)
    ripple: np.ndarray = between(0.02, 0.13, "Height of the margin's waves over the width, at leaf_curl=1")
    phase: np.ndarray = between(0, 2 * np.pi, "Of those waves")
    brightness: np.ndarray = scatter(0.19, "Logarithm of a factor on its colour")
    youth: np.ndarray = scatter(0.14, "Added to its share of a young leaf's colour")
    health: np.ndarray = between(0, 1, "It is yellow if this is within `yellow_leaves` of 0, red if `red_leaves` of 1")
    yellowing: np.ndarray = between(0.3, 1, "How far, if so")
    rust: np.ndarray = between(0, 1, "A red leaf's colour, from crimson to rust")
    browning: np.ndarray = between(-1, 1.5, "How far that yellow has gone brown: not at all below 0, wholly above 1")


def build_leaves(
    shape: Shape, canopy: Canopy, ids: Ids, drawn: AppleSettings, scale: float, fruit: np.ndarray
) -> tuple[Mesh, Organs]:
    """scale: pixels per mm. fruit: (n, 4), the centre and radius of each, in mm."""
    units, metamers = shape.tree.units, shape.tree.metamers
    rows = np.flatnonzero(shape.sizes.leaf_area)
    this_year = units.year[metamers.unit] == units.year[-1]
    leaf = draw_organs(Leaf(), shape.tree, Stream.LEAVES, shape.sizes.leaf_area[this_year] > 0)
    area, organ, node = shape.sizes.leaf_area[rows], ids.leaf[rows], shape.end[rows]
    grown = np.minimum((shape.time - metamers.birth[rows]) / season.LEAF_EXPANSION, 1)
    aspect = drawn.leaf_aspect * np.exp(drawn.variation * leaf.slenderness)
    length = np.sqrt(area * aspect / _OUTLINE_SHARE)

    stalk, direction, facing = _poses(shape, canopy, rows, grown, leaf, drawn)
    base = node + stalk * (_PETIOLE_SHARE * length + shape.sizes.radius[rows])[:, None]
    direction = _turned_from_fruit(base, direction, length, fruit[np.argsort(fruit[:, 0])])
    pixels = _USUAL_LENGTH_MM * scale
    _, along, across = max(grid for grid in _GRIDS if grid[0] <= pixels)
    colors, ageing = _pigments(shape, rows, leaf, drawn)
    bends = _bends(grown, leaf, drawn)
    mesh = blades(
        base,
        direction,
        facing,
        length,
        length / aspect,
        color=colors,
        organ=organ,
        part=Part.BLADE,
        widest=_WIDEST,
        base_taper=_BASE_TAPER,
        tip_taper=_TIP_TAPER,
        **bends,
        phase=leaf.phase,
        rows=along,
        columns=across,
        material=leaf_material(
            aspect=1.7,
            midrib=0.03,
            veins=0.4,
            relief=0.6,
            blisters=0.5,
            back_paleness=0,  # `_paint_light` gives it a felted underside
            gloss=drawn.gloss,
            shininess=14,
            translucency=drawn.translucency,
        ),
    )
    _paint_light(mesh.vertices.reshape(len(rows), along * across, VERTEX_COLUMNS), canopy, rows, drawn)
    tip = blade_tips(mesh, along, across)
    if along > 5:
        paths, color = np.stack([node, base], axis=1), _PETIOLE * canopy.shade(rows)
        petioles = tubes(paths, 0.8, color=color, organ=organ, part=Part.PETIOLE, sides=3 if along > 7 else 2)
        mesh = merge([mesh, petioles])

    unit, rank = metamers.unit[rows], metamers.rank[rows]
    areas = {"area_mm2": area, "blade_area_mm2": area * _stretch(aspect, bends)}
    return mesh, Organs(
        "leaf",
        organ,
        ids.unit[unit],
        node,
        tip,
        lambda: [f"U{u}-L{r}" for u, r in zip(unit + 1, rank, strict=True)],
        {"rank": rank, "length_mm": length, "width_mm": length / aspect, **areas, **ageing},
        blade_base=base,
    )


def _bends(grown: np.ndarray, leaf: Leaf, drawn: AppleSettings) -> dict[str, Any]:
    """Arguments of `blades`."""
    return {
        "droop": (0.55 * grown + leaf.droop) * (1 + drawn.leaf_curl),
        "fold": np.clip(1.1 - 0.65 * grown + leaf.fold, 0, 1.3),
        "twist": leaf.twist * (1 + 1.5 * drawn.leaf_curl),
        "sway": leaf.sway * drawn.leaf_curl,
        "curl": leaf.roll * drawn.leaf_curl,
        "wave": leaf.ripple * drawn.leaf_curl,
    }


def _stretch(aspect: np.ndarray, bends: dict[str, Any]) -> np.ndarray:
    """The area of each bent blade on the finest grid, over that of its flat outline.

    A tree has too many leaves to build each again for measuring. Ripples and twist add area by their mean squared
    slopes, and droop stretches the halves that a fold has raised above the midrib.
    """
    squared_slope = (_RIPPLE_SLOPE * bends["wave"] / aspect) ** 2 + (_TWIST_SLOPE * bends["twist"] / aspect) ** 2
    raised = _MEAN_FROM_MIDRIB * np.sin(bends["fold"] - bends["curl"] / 3) / aspect
    return _GRID_SHARE * np.sqrt(1 + squared_slope) * (1 + bends["droop"] * raised)


def _poses(
    shape: Shape, canopy: Canopy, rows: np.ndarray, grown: np.ndarray, leaf: Leaf, drawn: AppleSettings
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Vectors (n, 3) along the petiole and the midrib, and the way that the upper side faces.

    A leaf starts along its shoot, then spreads, and its blade turns to the light.
    """
    outward = canopy.outward[rows]
    stalk = unit_vectors(shape.side[rows] * (0.4 + grown[:, None]) + 0.8 * shape.heading[rows] + 0.35 * UP)
    astray = np.column_stack([leaf.point_x, leaf.point_y, leaf.point_z])
    settled = stalk * (1, 1, 0.35) + astray + 0.2 * outward - drawn.leaf_hang * UP
    facing = UP + 0.65 * outward + np.column_stack([leaf.face_x, leaf.face_y, leaf.face_z])
    return stalk, unit_vectors(blend(stalk, settled, grown)), facing


@kernel
def _turned_from_fruit(base: np.ndarray, direction: np.ndarray, length: np.ndarray, fruit: np.ndarray) -> np.ndarray:
    """Unit vectors (n, 3) along the midribs, once those that would pierce a fruit have swung aside to pass it.

    fruit: (m, 4), centres and radii, in order of x.
    """
    turned, widest = direction.copy(), 0.0
    for f in range(len(fruit)):
        widest = max(widest, fruit[f, 3])
    for leaf in range(len(base)):
        reach = length[leaf] + widest
        first, last = 0, len(fruit)
        while first < last:  # bisect for the first fruit within reach along x
            middle = (first + last) // 2
            first, last = (middle + 1, last) if fruit[middle, 0] < base[leaf, 0] - reach else (first, middle)
        for f in range(first, len(fruit)):
            x, y, z = fruit[f, 0] - base[leaf, 0], fruit[f, 1] - base[leaf, 1], fruit[f, 2] - base[leaf, 2]
            if x > reach:
                break
            if x * x + y * y + z * z > (length[leaf] + fruit[f, 3]) ** 2:
                continue
            distance = np.sqrt(x * x + y * y + z * z) + 1e-9
            # Of the angle between the midrib and the line to the fruit's centre: as it is, and as it must be to pass.
            cosine = (x * turned[leaf, 0] + y * turned[leaf, 1] + z * turned[leaf, 2]) / distance
            passing_sine = min((fruit[f, 3] + _FRUIT_CLEARANCE * length[leaf]) / distance, 1.0)
            passing_cosine = np.sqrt(1 - passing_sine**2)
            if passing_cosine < cosine < 1 - 1e-9:
                aside = passing_sine / np.sqrt(1 - cosine**2)
                for axis, gap in enumerate((x, y, z)):
                    turned[leaf, axis] = aside * turned[leaf, axis] + (passing_cosine - aside * cosine) * gap / distance
    return turned


def _pigments(
    shape: Shape, rows: np.ndarray, leaf: Leaf, drawn: AppleSettings
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """Colours (n, 3): light green while young, yellow before it falls, and yellow or red when it ails.

    Then the label's `yellow_from` and `dead_from`, which are 0 or 1, since a leaf turns all over at once.
    """
    metamers = shape.tree.metamers
    age, fall = shape.time - metamers.birth[rows], metamers.leaf_fall[rows]
    days_left = np.where(fall % season.YEAR < season.LEAF_FALL, np.inf, fall - shape.time)  # early ones drop green
    color = hsv(drawn.leaf_hue, drawn.leaf_saturation, drawn.leaf_brightness)
    color = blend(color, _YOUNG, np.clip(0.95 * np.exp(-age / _GREENING_DAYS) + leaf.youth, 0, 1))
    ailing = (leaf.health < drawn.yellow_leaves) * leaf.yellowing * np.minimum(age / _GREENING_DAYS, 1)
    faded = blend(_AUTUMN, _DEAD, np.clip(leaf.browning, 0, 1))
    fading = np.maximum(1 - days_left / _YELLOWING_DAYS, ailing)
    color = blend(color, faded, fading)
    reddened = (leaf.health > 1 - drawn.red_leaves) * np.sqrt(leaf.yellowing)
    color = blend(color, blend(_CRIMSON, _RUST, leaf.rust), reddened)
    has_turned = np.maximum(fading, reddened) > _CLEARLY_TURNED
    is_dead = fading * np.clip(leaf.browning, 0, 1) * (1 - reddened) > _CLEARLY_DEAD
    return color * np.exp(leaf.brightness)[:, None], {"yellow_from": 1.0 - has_turned, "dead_from": 1.0 - is_dead}


def _paint_light(vertices: np.ndarray, canopy: Canopy, rows: np.ndarray, drawn: AppleSettings) -> None:
    """Paints what renderers leave out on vertices (n, k, columns): two sides, the mirrored sky, and depth.

    A face has one colour, so it takes that of the side that is seen from outside the crown.
    """
    normal, color = vertices[..., NORMAL], vertices[..., COLOR].copy()
    to_viewer = (canopy.outward[rows] + 0.35 * UP).astype(np.float32)
    turned_away = np.clip(-2.5 * (normal @ to_viewer[:, :, None]), 0, 1)
    color += (_FELT.astype(np.float32) - color) * (drawn.undersides * turned_away)
    mirrored = np.maximum(normal[..., 2:], 0) ** 2 * (drawn.sheen * canopy.sky[rows, None, None]).astype(np.float32)
    color += (_SKY.astype(np.float32) - color) * mirrored
    vertices[..., COLOR] = color * canopy.shade(rows)[:, None].astype(np.float32)
