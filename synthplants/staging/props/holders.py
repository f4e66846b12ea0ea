"""The clip and the pins that hold a specimen by its cut stalk. They have their real sizes in mm, and no labels."""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, chance, draw, scatter
from synthplants.core.material import Material
from synthplants.core.mesh import CORNERS, ORGAN, Mesh
from synthplants.core.plant import Plant
from synthplants.imaging.colors import hsv
from synthplants.organs import ellipsoids, tubes
from synthplants.staging.props.specimen import Props

_SHINY = Material(gloss=0.45, shininess=30)
_STEEL = np.array([0.55, 0.56, 0.58])
_UP = np.array([0.0, 0.0, 1.0])
_COLLAR_MM = 3.0  # the top of a stalk, which is too short to tell its direction
# A crocodile clip from its jaws to its handle: mm along it, and share of its half width.
_CLIP_ALONG, _CLIP_OUTLINE = np.array([0, 0.3, 12, 18, 45, 45.3]), np.array([0, 0.75, 0.9, 1.15, 1.25, 0])


@dataclass(frozen=True)
class _Clip:
    gap_mm: float = between(2.5, 12, "Of stalk that shows above it")
    half_width_mm: float = between(2.2, 5, "Of its jaws")
    askew: float = scatter(0.12, "Radians between it and the stalk")
    black: bool = chance(0.6, "It is black")
    steel: bool = chance(0.5, "If not black, it is bare steel")
    hue: float = between(0, 360, "Degrees, if it is neither")


@dataclass(frozen=True)
class _Pin:
    below_mm: float = between(8, 25, "From the top of the stalk down to where the pin crosses it")
    askew: float = scatter(0.25, "Radians from square across the stalk")
    leftwards: bool = chance(0.5, "The side on which its head lies")
    length_mm: float = between(5, 14, "From the stalk to its head")
    head_mm: float = between(2.5, 4.5, "Its head's diameter")
    hue: float = between(0, 360, "Its head's, in degrees")
    saturation: float = between(0, 1, "Its head's")


_CLIP, _PIN = _Clip(), _Pin()


def hold_stalk(drawn: Props, plant: Plant, rng: np.random.Generator) -> list[Mesh]:
    """The clip and pins of a plant that lies on its side. A plant with no cut stalk gets none."""
    clipped = rng.random() < drawn.clip
    if not (clipped or drawn.pins) or (stalk := _top_of_stalk(plant)) is None:
        return []
    held = [_clip(*stalk, rng)] if clipped else []
    return held + [part for _ in range(drawn.pins) for part in _pin(*stalk, rng)]


def _top_of_stalk(plant: Plant) -> tuple[np.ndarray, float] | None:
    """Where the cut stalk ends (3,), and its heading on the table from there towards the cut, in radians."""
    tips = [group.tip[group.ids == plant.cut_stalk] for group in plant.organs if plant.cut_stalk in group.ids]
    if not tips:
        return None
    top, faces = tips[0][0], plant.mesh.faces
    offsets = plant.mesh.positions[faces[faces[:, ORGAN] == plant.cut_stalk, CORNERS].ravel(), :2] - top[:2]
    distance = np.hypot(*offsets.T)
    below_collar = distance[distance > _COLLAR_MM]
    if not len(below_collar):
        return None
    x, y = offsets[distance < below_collar.min() + 20].mean(axis=0)
    return top, math.atan2(y, x)


def _level(heading: float) -> np.ndarray:
    return np.array([math.cos(heading), math.sin(heading), 0])


def _clip(top: np.ndarray, heading: float, rng: np.random.Generator) -> Mesh:
    clip = draw(_CLIP, rng)
    path = top + clip.gap_mm * _level(heading) + _CLIP_ALONG[:, None] * _level(heading + clip.askew)
    color = np.full(3, 0.05) if clip.black else _STEEL if clip.steel else hsv(clip.hue, 0.75, 0.6)
    return tubes(path[None], clip.half_width_mm * _CLIP_OUTLINE, color=color, sides=6, material=_SHINY)


def _pin(top: np.ndarray, heading: float, rng: np.random.Generator) -> list[Mesh]:
    """Its shaft, which slants across the stalk, and its head."""
    pin = draw(_PIN, rng)
    across = _level(heading + pin.askew + (math.pi / 2 if pin.leftwards else -math.pi / 2))
    crossing = top + pin.below_mm * _level(heading) + 2 * _UP
    head = crossing + pin.length_mm * across + _UP
    shaft = tubes(np.array([[crossing - 5 * across - _UP, head]]), 0.3, color=_STEEL, sides=3, material=_SHINY)
    color = hsv(pin.hue, pin.saturation, 0.8)
    return [shaft, ellipsoids(head[None], across, pin.head_mm, pin.head_mm, color=color, material=_SHINY)]
