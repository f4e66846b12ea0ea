"""A tassel or panicle: a central spike, and side branches from its lower part."""

from dataclasses import dataclass
from math import pi, radians

import numpy as np

from synthplants.config.drawing import between, draw_each, scatter
from synthplants.config.settings import number
from synthplants.core.material import Material
from synthplants.core.parts import Part
from synthplants.imaging.colors import blend, hsv
from synthplants.organs import arcs, tubes
from synthplants.plants.ears.on_stalk import EarShape

_GOLDEN_ANGLE = radians(137.5)
_SPIKELET_MM = 9.0  # the branches are beaded with spikelets of about this length, if they show
_CHAFF = Material(gloss=0.02, translucency=0.4)


@dataclass(frozen=True)
class _Branch:
    length: np.ndarray = scatter(0.15, "Log of a factor on its length")
    angle: np.ndarray = scatter(0.25, "Log of a factor on its angle")
    turn: np.ndarray = scatter(0.4, "Radians from its place in the spiral")
    droop: np.ndarray = between(0.3, 1.7, "Factor on its droop")
    brightness: np.ndarray = scatter(0.08, "Log of a factor on its colour")


_BRANCH = _Branch()


@dataclass(frozen=True)
class Tassel:
    KIND_ON_STALK = "tassel"

    length_mm: float = number(5, 1000, "From its lowest branch to its tip", default=[280, 400])
    branches: int = number(0, 200, "Side branches", integer=True, default=[4, 16])
    branching_share: float = number(0.05, 0.95, "Share of its length that bears them", default=0.3)
    branch_mm: float = number(1, 600, "Length of the lowest ones", default=[160, 240])
    angle: float = number(0, 100, "Degrees between those and the central spike", default=[15, 55])
    droop: float = number(-60, 150, "Degrees that a branch bends down", default=[10, 60])
    width_mm: float = number(0.3, 40, "Thickness of a branch with its spikelets", default=[4.5, 6.5])
    ripe_hue: float = number(-60, 70, "Hue when ripe, in degrees: 0 red, 45 straw", default=[25, 50])

    def on_stalk(self, rng: np.random.Generator, ripeness: float, pixels_per_mm: float) -> EarShape:
        count = self.branches + 1  # the first is the central spike
        own, height = draw_each(_BRANCH, rng, count), np.arange(-1, count - 1) / max(self.branches, 1)
        start = np.outer(np.maximum(height, 0) * self.branching_share * self.length_mm, (0, 0, 1))
        length = self.branch_mm * (1 - 0.45 * height**2) * np.exp(own.length)
        angle = radians(self.angle) * (1 - 0.4 * height) * np.exp(own.angle)
        droop = radians(self.droop) * own.droop
        length[0], angle[0], droop[0] = self.length_mm, 0, 0.15 * droop[0]

        beaded = _SPIKELET_MM * pixels_per_mm > 2.5
        points = 2 * min(int(self.branch_mm / _SPIKELET_MM), 12) + 5 if beaded else 5
        azimuth = _GOLDEN_ANGLE * np.arange(count) + own.turn
        paths = arcs(start, azimuth, pi / 2 - angle, length, droop=droop, points=points)
        along = np.linspace(0, 1, points)
        profile = np.interp(along, (0, 0.25, 0.8, 1), (0.35, 1, 0.95, 0.2))
        if beaded:
            profile *= 1 + 0.35 * (-1) ** np.arange(points)
        green, ripe = hsv(72, 0.55, 0.6), hsv(self.ripe_hue, 0.55, 0.62)
        color = blend(green, ripe, np.array(min(0.2 + 1.2 * ripeness, 1))) * np.exp(own.brightness)[:, None]
        sides = 3 if self.width_mm * pixels_per_mm < 4 else 5
        radius = self.width_mm / 2 * profile
        mesh = tubes(paths, radius, color=0.85 * color, tip_color=color, part=Part.FLOWER, sides=sides, material=_CHAFF)
        return EarShape(mesh, paths[0, -1], paths[:, [0, points // 2, -1]].reshape(-1, 3))
