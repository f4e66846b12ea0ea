"""What holds an orchard's trees up: posts, wires and stakes. Rows run along x."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, chance, draw, scatter
from synthplants.core.material import Material
from synthplants.core.mesh import UV, Mesh
from synthplants.imaging.colors import hsv
from synthplants.organs import tubes
from synthplants.textures.orchard import bark_texture

_TREES_BETWEEN_POSTS = 2
_WIRE_COLOR = (0.6, 0.6, 0.63)
_WIRE_RADIUS = 0.04  # over the post's


@dataclass(frozen=True)
class _Post:
    top: float = between(0.75, 0.95, "Over the plant's height")
    radius: float = between(0.011, 0.016, "Over the plant's height")
    hue: float = between(25, 45, "Degrees")
    saturation: float = between(0.05, 0.35, "Concrete to timber")
    brightness: float = between(0.42, 0.8, "Timber to concrete")
    shifted: bool = chance(0.5, "The posts stand one tree further along")


@dataclass(frozen=True)
class _Stake:
    radius: float = between(0.003, 0.009, "Over the plant's height")
    lean_x: float = scatter(0.04, "Radians")
    lean_y: float = scatter(0.04, "Radians")
    hue: float = between(24, 44, "Degrees")
    saturation: float = between(0, 0.55, "Weathered wood to new bamboo")
    brightness: float = between(0.55, 0.92, "Of either")


_POST, _STAKE = _Post(), _Stake()


@dataclass(frozen=True, eq=False)
class Trellis:
    """A post on the origin, and the wires that run `span` mm to the next. first: trees from the origin to a post."""

    post: Mesh
    wires: Mesh
    thickness: float
    span: float
    first: float

    def places(self, trees_each_side: int) -> np.ndarray:
        """The x of the posts of a row."""
        bays = trees_each_side // _TREES_BETWEEN_POSTS + 1
        return (self.first / _TREES_BETWEEN_POSTS + np.arange(-bays, bays + 1)) * self.span


def build(height: float, spacing: float, wires: int, rng: np.random.Generator) -> Trellis:
    """For plants of this height and spacing, in mm."""
    look = draw(_POST, rng)
    top, radius, span = height * look.top, height * look.radius, _TREES_BETWEEN_POSTS * spacing
    post = _pole(np.array([0, 0, top]), radius, hsv(look.hue, look.saturation, look.brightness))
    paths = np.zeros((wires, 2, 3))
    paths[:, 1, 0], paths[:, :, 2] = span, top * np.linspace(0.95, 0.25, wires)[:, None]
    strung = tubes(paths, _WIRE_RADIUS * radius, color=_WIRE_COLOR, sides=3, material=Material(casts_shadow=False))
    return Trellis(post, strung, radius, span, 0.5 if look.shifted else -0.5)


def stake(height: float, rng: np.random.Generator) -> Mesh:
    """On the origin, for a plant of this height."""
    look = draw(_STAKE, rng)
    top = height * np.array([look.lean_x, look.lean_y, 0.9])
    return _pole(top, height * look.radius, hsv(look.hue, look.saturation, look.brightness))


def _pole(top: np.ndarray, radius: float, color: np.ndarray) -> Mesh:
    path = np.array([-0.01, 0.98, 1, 1])[None, :, None] * top
    pole = tubes(path, radius * np.array([1, 0.9, 0.9, 0]), color=color, sides=8, material=Material(bark_texture()))
    pole.vertices[:, UV][:, 1] *= 6
    return pole
