"""A cabinet's pot, the carrier that holds it, and the stakes and cage that hold its plant. The soil is at z = 0."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw, draw_each, scatter, varies
from synthplants.core.material import Material
from synthplants.core.mesh import Mesh
from synthplants.imaging.colors import hsv
from synthplants.organs import tubes
from synthplants.staging.props import furniture
from synthplants.staging.props.shapes import lathe

# Hue, saturation and value.
POT_COLORS = {
    "white": (35, 0.07, 0.93),
    "black": (0, 0, 0.1),
    "grey": (230, 0.05, 0.45),
    "blue": (215, 0.7, 0.6),
    "terracotta": (18, 0.7, 0.65),
}
_SUPPORT_COLORS = (
    (0.15, 0.35, 0.75),
    (0.66, 0.55, 0.33),
    (0.16, 0.17, 0.15),
    (0.7, 0.7, 0.7),
)  # blue, cane, dark, zinc
_PLASTIC = Material(gloss=0.08, shininess=12)
_CARRIER_RISE = 0.45  # from the floor to the pot's base, in radii of the pot
_PLATE = ((0, 1, 1), (0.95, 1, 1), (1, 0.9, 1.3), (1, 0.3, 0.8))  # a profile for `lathe`
_SIDES = 20
_TURN = np.linspace(0, 2 * np.pi, _SIDES + 1)
_RING = np.stack([np.cos(_TURN), np.sin(_TURN), 0 * _TURN], axis=1)


@dataclass(frozen=True)
class Pot:
    radius_mm: float
    depth_mm: float
    color: str
    is_square: bool
    has_carrier: bool

    @property
    def floor_mm(self) -> float:
        """The height of the floor that it, or its carrier, stands on."""
        return -self.depth_mm - _CARRIER_RISE * self.radius_mm * self.has_carrier


@dataclass(frozen=True)
class _PotLook:
    shade: float = between(0.8, 1.05, "Factor on its colour")
    taper: float = between(0.72, 0.92, "Its base's width over its rim's")
    headroom: float = between(0.01, 0.06, "From the soil up to the rim, in its radii")
    turn: float = between(0, 2 * math.pi, "Radians about the vertical, of it and its carrier")
    carrier_grey: float = varies("weighted(0.07=3, 0.25=1, 0.6=1)", "The carrier's brightness")
    carrier_top: float = between(0.3, 0.65, "How far its posts end below the soil, as a share of the pot's depth")


@dataclass(frozen=True)
class _Supports:
    color: float = between(0, 1, "Picks their colour")
    radius_mm: float = between(1.5, 4, "Of a stake; a cage's wire is half as thick")
    turn: float = between(0, 2 * math.pi, "Radians round the pot of the cage's first leg")
    flare: float = between(1, 1.7, "The cage's width at its top over that at the soil")
    rings: float = between(2, 6, "How many the cage has, rounded down")


@dataclass(frozen=True)
class _Stake:
    bearing: np.ndarray = between(0, 2 * math.pi, "Radians round the pot")
    distance: np.ndarray = between(0.1, 0.8, "From the plant, in radii of the pot")
    lean: np.ndarray = scatter(0.04, "Outwards, as a share of its height")
    height: np.ndarray = between(0.8, 1, "As a share of `support_mm`")


_POT_LOOK, _SUPPORTS, _STAKE = _PotLook(), _Supports(), _Stake()


def pot_meshes(pot: Pot, ground: tuple[Material, np.ndarray], rng: np.random.Generator) -> list[Mesh]:
    """ground: the material and vertex colour of what fills it."""
    look, centre, radius = draw(_POT_LOOK, rng), np.zeros((1, 3)), pot.radius_mm
    rim = look.headroom * radius / pot.depth_mm
    profile = (
        (0.93, 0, 0.7),
        (0.94, rim, 0.9),
        (1, rim, 1.05),
        (1, rim - 0.04, 0.95),
        (0.95, rim - 0.045, 0.75),
        (0.945, rim - 0.08, 1),
        (0.95 * look.taper, -1, 0.9),
    )
    squareness, color = 0.8 * pot.is_square, hsv(*POT_COLORS[pot.color]) * look.shade

    def turned(across: float, height: float, outline: tuple, material: Material, tint: np.ndarray) -> Mesh:
        return lathe(
            centre,
            across,
            height,
            outline,
            color=tint,
            material=material,
            squareness=squareness,
            angle=look.turn,
            tile=250,
            sides=_SIDES,
        )

    meshes = [
        turned(radius, pot.depth_mm, profile, _PLASTIC, color),
        turned(0.935 * radius, 0, furniture.DISC, *ground),
    ]
    return meshes + _carrier(pot, look) if pot.has_carrier else meshes


def _carrier(pot: Pot, look: _PotLook) -> list[Mesh]:
    """A plate on the belts, with four posts and a frame that keep the pot upright."""
    radius, top = pot.radius_mm, -look.carrier_top * pot.depth_mm
    bearings = look.turn + np.pi / 4 + np.pi / 2 * np.arange(5)
    corners = 1.38 * radius * np.stack([np.cos(bearings), np.sin(bearings), 0 * bearings], axis=1) + (0, 0, top)
    feet = corners[:4] * (1, 1, 0) + (0, 0, -pot.depth_mm)
    bars = np.stack([np.concatenate([corners[:4], corners[:4]]), np.concatenate([corners[1:], feet])], axis=1)
    color = np.full(3, look.carrier_grey)
    plate = lathe(
        np.array([[0, 0, pot.floor_mm]]),
        1.15 * radius,
        _CARRIER_RISE * radius,
        _PLATE,
        color=color,
        material=_PLASTIC,
        squareness=1,
        angle=look.turn,
        sides=8,
    )
    return [plate, tubes(bars, 0.06 * radius, color=color, sides=4, material=_PLASTIC)]


def supports(pot: Pot, stakes: int, has_cage: bool, height_mm: float, rng: np.random.Generator) -> list[Mesh]:
    if not stakes and not has_cage:
        return []
    look, meshes = draw(_SUPPORTS, rng), []
    color = _SUPPORT_COLORS[int(look.color * len(_SUPPORT_COLORS))]
    if stakes:
        stake = draw_each(_STAKE, rng, stakes)
        foot = stake.distance * pot.radius_mm
        rods = _rods(stake.bearing, foot, foot + stake.lean * height_mm, stake.height * height_mm)
        meshes.append(tubes(rods, look.radius_mm, color=color, material=_PLASTIC))
    if has_cage:
        foot_mm, wire_mm = 0.85 * pot.radius_mm, look.radius_mm / 2
        legs = _rods(look.turn + np.pi / 2 * np.arange(4), foot_mm, foot_mm * look.flare, height_mm)
        rise = np.linspace(0, 1, int(look.rings) + 1)[1:, None, None]
        rings = _RING * foot_mm * (1 + (look.flare - 1) * rise) + rise * (0, 0, height_mm)
        meshes += [tubes(wires, wire_mm, color=color, sides=4, material=_PLASTIC) for wires in (legs, rings)]
    return meshes


def _rods(
    bearing: np.ndarray, foot_mm: np.ndarray | float, top_mm: np.ndarray | float, height_mm: np.ndarray | float
) -> np.ndarray:
    """(n, 2, 3): lines up from the soil at bearings (n,), whose ends are these distances from the pot's axis."""
    cos, sin, level = np.cos(bearing), np.sin(bearing), np.zeros_like(bearing)
    ends = [(foot_mm * cos, foot_mm * sin, level), (top_mm * cos, top_mm * sin, level + height_mm)]
    return np.array(ends).transpose(2, 0, 1)
