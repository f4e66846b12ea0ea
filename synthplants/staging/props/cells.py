"""The joined cells of a moulded tray, and the soil in cells and pots."""

import math
from dataclasses import dataclass, replace

import numpy as np

from synthplants.config.drawing import between, chance, draw, draw_each, scatter, varies
from synthplants.core.material import Material
from synthplants.core.mesh import COLOR, MATERIAL, UV, VERTEX_COLUMNS, Mesh
from synthplants.imaging.colors import hsv
from synthplants.staging.props.furniture import pot_color
from synthplants.staging.props.shapes import SHARP, lathe
from synthplants.textures.ground import ground_texture
from synthplants.textures.wear import worn

_SIDES = 20  # an odd number to a quarter, so that a vertex falls on each corner of the square that a cell fills
_STAINS_SPAN = 1.7  # cells after which the stains on the plastic repeat
_SOIL = ((0, 0, 1), (0.45, 0, 1), (0.8, 0, 1), (1, 0, 0.75))
_FILM = np.array([-0.35, 0.22, -0.45])  # what a film of algae adds to the soil's red, green and blue, as shares


@dataclass(frozen=True)
class Moulding:
    """One make of tray."""

    opening: float = between(0.39, 0.475, "Half a cell's opening, over the distance between cells")
    squareness: float = between(0.65, 1, "Of square cells: how tight their corners are")
    plastic: float = between(0, 1, "Picks a usual colour")
    is_bright: bool = chance(0.12, "It has a strong colour instead")
    bright_hue: float = between(0, 360, "Degrees")
    shade: float = varies("loguniform(0.75, 1.35)", "Factor on the colour")
    lip: float = between(0.9, 1.5, "Brightness of the edge of an opening")
    seam: float = between(0.75, 1.1, "Brightness of the line where two cells meet")
    gloss: float = between(0, 0.12, "Strength of the highlight")
    flange: float = between(0.02, 0.12, "Width of the tray's outer edge, over the distance between cells")
    marks: float = between(0, 1, "Picks its stains")

    def surface(self, dirt: float) -> tuple[Material, np.ndarray]:
        """Its material and vertex colour (3,), for dirt from 0 to 1."""
        color = hsv(self.bright_hue, 0.7, 0.6) if self.is_bright else pot_color(self.plastic)
        return worn(np.minimum(color * self.shade, 0.95), dirt, self.marks, self.gloss)


@dataclass(frozen=True)
class _Filling:
    wetness: np.ndarray = scatter(0.1, "Logarithm of its brightness")
    turn: np.ndarray = between(0, 2 * math.pi, "Radians that its texture is turned")
    shift_u: np.ndarray = between(0, 1, "Where in the texture it lies")
    shift_v: np.ndarray = between(0, 1, "The same, along the other axis")
    film_x: np.ndarray = between(-0.8, 0.8, "The middle of its film of algae, in radii")
    film_y: np.ndarray = between(-0.8, 0.8, "The same, along y")
    film_width: np.ndarray = between(0.3, 0.9, "The film's radius, in radii")
    film: np.ndarray = between(0.3, 1.2, "The film's strength")
    overgrown: np.ndarray = between(0, 1, "Below the share of cells with algae it has a film; below half, blotches")


@dataclass(frozen=True)
class _Growth:
    is_moss: bool = chance(0.3, "Moss, not algae, grows on this tray")
    texture: float = between(0, 1, "Picks its texture")


MOULDING, _FILLING, _GROWTH = Moulding(), _Filling(), _Growth()


def moulded_cells(soil: np.ndarray, rim: float, pitch: float, square: bool, make: Moulding, dirt: float) -> Mesh:
    """Cells `pitch` mm wide, whose walls rise from their soil's middles (n, 3) to one sheet at the height `rim`."""
    profile = ((0.93, -1, 0.35), (1, 0, 0.9), (1.02, 0, make.lip), (1.05, 0, 1), (1.1, 0, make.seam))
    centre = np.column_stack([soil[:, :2], np.full(len(soil), rim)])
    material, color = make.surface(dirt)
    cells = lathe(
        centre,
        make.opening * pitch,
        rim - soil[:, 2],
        profile,
        color=color,
        material=material,
        squareness=make.squareness if square else 0.0,
        sides=_SIDES,
    )
    # The outermost ring is pushed out to a square, where it meets the next cell's.
    outermost = cells.vertices.reshape(len(soil), len(profile), _SIDES + 1, VERTEX_COLUMNS)[:, -1, :, :2]
    outline = outermost[0] - soil[0, :2]
    outermost[:] = soil[:, None, :2] + outline * (0.501 * pitch / np.abs(outline).max(axis=1, keepdims=True))
    cells.vertices[:, UV] = cells.positions[:, :2] / (_STAINS_SPAN * pitch)
    return cells


def flange(centre: np.ndarray, half_size: np.ndarray, depth: float, pitch: float, make: Moulding, dirt: float) -> Mesh:
    """The edge and outer wall of a tray whose cells span half_size (2,) round centre (3,), at the rim's height."""
    outer = 1 + make.flange * pitch / half_size.max()
    profile = ((1, 0, 1), (outer, 0, 1.05), (outer + 0.004, -0.05, make.lip), (outer + 0.004, -0.1, 0.6), (1, -1, 0.5))
    material, color = make.surface(dirt)
    return lathe(
        centre[None],
        half_size[0],
        depth,
        profile,
        color=color,
        material=material,
        tile=_STAINS_SPAN * pitch,
        aspect=half_size[1] / half_size[0],
        squareness=SHARP,
        sides=4,
    )


def fillings(
    centre: np.ndarray,
    radius: float,
    squareness: float,
    sides: int,
    ground: tuple[Material, np.ndarray],
    tile: float,
    algae: float,
    rng: np.random.Generator,
) -> Mesh:
    """The soil of n cells or pots at centre (n, 3), each with its own patch of the texture and its own wetness.

    ground: material and vertex colour. tile: mm that the texture spans. algae: the share that have turned green.
    """
    count, (material, color) = len(centre), ground
    each = draw_each(_FILLING, rng, count)
    soil = lathe(centre, radius, 0, _SOIL, color=color, material=material, squareness=squareness, sides=sides)
    vertices = soil.vertices.reshape(count, -1, VERTEX_COLUMNS)
    across = vertices[0, :, :2] - centre[0, :2]
    place = across[:, 0] + 1j * across[:, 1]  # as complex numbers, a turn is a product
    uv = place / tile * np.exp(1j * each.turn)[:, None] + (each.shift_u + 1j * each.shift_v)[:, None]
    vertices[:, :, UV] = np.stack([uv.real, uv.imag], axis=2)
    vertices[:, :, COLOR] *= np.exp(each.wetness)[:, None, None]
    if not algae:
        return soil
    from_film = np.abs(place / radius - (each.film_x + 1j * each.film_y)[:, None]) / each.film_width[:, None]
    film = np.exp(-(from_film**2)) * (each.film * (each.overgrown < algae))[:, None]
    vertices[:, :, COLOR] *= 1 + film[..., None] * _FILM
    growth = draw(_GROWTH, rng)
    blotched = Material(ground_texture("moss" if growth.is_moss else "algae", growth.texture))
    soil.faces[:, MATERIAL] = np.repeat(each.overgrown < algae / 2, len(soil.faces) // count)
    return replace(soil, materials=(material, blotched))
