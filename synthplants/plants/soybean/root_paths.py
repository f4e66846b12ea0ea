"""The centre lines that a seedling's roots grow along. They are fixed for an individual; age says how far it is."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw_each
from synthplants.plants.roots.paths import (
    Paths,
    across,
    angle_in_plane,
    drawn_into_locks,
    follow,
    in_plane,
    midpoints,
    wander,
)
from synthplants.plants.soybean.roots import FineRoots, Roots
from synthplants.plants.soybean.settings import SoybeanSettings

_PRIMARY_STEPS, _LATERAL_STEPS, _FINE_STEPS = 128, 64, 4
# Waves, as length in mm and height in radians at a waviness of 1.
_PRIMARY_WAVES = ((170, 0.14), (60, 0.11), (19, 0.1), (9, 0.06))
_PRIMARY_DEPTH_WAVES = ((120, 0.1), (30, 0.08))
_LATERAL_WAVES = ((130, 0.3), (45, 0.24), (17, 0.2), (8, 0.16))
_AZIMUTH_WAVES = ((110, 0.3), (25, 0.2))
_LOCK_WAVES = ((11, 0.18),)
_HANGING_MM = 130.0  # by about this length a lateral has turned to hang straight down
_REST_MM = np.array([-0.2, 0.5, -0.2, -0.9])  # by side, R, U, L and D: how far behind the primary a laid lateral lies


@dataclass(frozen=True)
class _LateralPose:
    leaving: np.ndarray = between(1.05, 1.55, "Radians from the primary root at which it emerges")
    settled: np.ndarray = between(0.1, 1.6, "Radians from the vertical that it turns towards, at a spread of 1")
    turning_mm: np.ndarray = between(0, 45, "Length over which it turns, at a spread of 1")
    azimuth: np.ndarray = between(-0.25, 0.25, "Radians that it strays from its side, if upright")
    falls: np.ndarray = between(-1, 1, "A laid U or D lateral falls to the right if this is positive")
    rest_mm: np.ndarray = between(-0.4, 0.4, "How far a laid one lies behind others of its side")
    looseness: np.ndarray = between(0, 1, "It joins a wet lock if `clumping` is above this")


_LATERAL_POSE = _LateralPose()


def root_paths(
    roots: Roots, fine: FineRoots, drawn: SoybeanSettings, laid: bool, rng: np.random.Generator
) -> tuple[Paths, Paths, Paths]:
    """Of the primary root, the laterals and the fine roots."""
    primary = _primary(roots, drawn, laid, rng)
    laterals = _laterals(roots, primary, drawn, laid, rng)
    return primary, laterals, _fine(fine, laterals, drawn, laid, rng)


def _primary(roots: Roots, drawn: SoybeanSettings, laid: bool, rng: np.random.Generator) -> Paths:
    length = roots.primary_mm[-1:]
    along = midpoints(length, _PRIMARY_STEPS)
    angle = drawn.waviness * wander(along, _PRIMARY_WAVES, rng) * np.minimum(along / 25, 1)
    if laid:  # the limp lower part is curled round to fit the tray
        curls_from_mm = rng.uniform(0.35, 0.65) * length
        curl = np.radians(drawn.curl) * (1 if rng.random() < 0.5 else -1)
        angle += curl * np.maximum(along - curls_from_mm, 0) / (length - curls_from_mm)
    heading = in_plane(angle)
    if not laid:
        heading[..., 1] = drawn.waviness * wander(along, _PRIMARY_DEPTH_WAVES, rng)
    return follow(np.zeros((1, 3)), heading, length)


def _laterals(roots: Roots, primary: Paths, drawn: SoybeanSettings, laid: bool, rng: np.random.Generator) -> Paths:
    length, count = roots.lateral_mm[:, -1], len(roots.side)
    along = midpoints(length, _LATERAL_STEPS)
    start, axis = primary.at(np.zeros(count, np.intp), roots.position_mm)
    pose = draw_each(_LATERAL_POSE, rng, count)
    over_or_under = roots.side % 2 == 1
    angle = _angles_from_vertical(along, pose.leaving - 0.35 * (laid & over_or_under), pose, drawn, rng)
    if not laid:
        azimuth = (np.pi / 2 * roots.side + pose.azimuth)[:, None] + wander(along, _AZIMUTH_WAVES, rng)
        outwards = np.sin(angle)
        heading = np.stack([outwards * np.cos(azimuth), outwards * np.sin(azimuth), -np.cos(angle)], axis=-1)
        return follow(start, heading, length)
    # R falls to the right and L to the left; U and D fall to either side, under and over the others.
    right = np.where(over_or_under, pose.falls > 0, roots.side == 0)
    apart = follow(start, in_plane(np.where(right, 1, -1)[:, None] * angle + angle_in_plane(axis)[:, None]), length)
    heading = drawn_into_locks(apart, roots.position_mm, right, pose.looseness < drawn.clumping, rng)
    # Roots in a lock keep kinks of their own.
    heading += drawn.waviness * wander(along, _LOCK_WAVES, rng)[..., None] * heading[..., ::-1] * (1, 0, -1)
    heading[..., 1] = (_REST_MM[roots.side] + pose.rest_mm)[:, None] / 4 * np.exp(-along / 4)
    return follow(start, heading, length)


def _angles_from_vertical(
    along: np.ndarray, leaving: np.ndarray, pose: _LateralPose, drawn: SoybeanSettings, rng: np.random.Generator
) -> np.ndarray:
    """(n, K): each lateral leaves the primary nearly square to it, then turns towards an angle of its own."""
    settled = drawn.spread * pose.settled[:, None] * np.exp(-np.square(along / _HANGING_MM))
    angle = settled + (leaving[:, None] - settled) * np.exp(-along / (4 + drawn.spread * pose.turning_mm[:, None]))
    bends = wander(along, _LATERAL_WAVES, rng) + 0.08 * rng.standard_normal(along.shape, np.float32)
    return angle + drawn.waviness * bends * np.minimum(along / 8, 1)


def _fine(fine: FineRoots, laterals: Paths, drawn: SoybeanSettings, laid: bool, rng: np.random.Generator) -> Paths:
    start, axis = laterals.at(fine.lateral, fine.position_mm)
    around = np.pi * rng.integers(0, 2, len(start)) if laid else rng.uniform(0, 2 * np.pi, len(start))
    leaving = rng.uniform(0.9, 1.5, (len(start), 1))
    # Water sweeps them along the root that bears them.
    bends = 0.3 * drawn.waviness * rng.standard_normal((len(start), _FINE_STEPS)) - 0.35 * drawn.clumping * laid
    angle = (leaving + np.cumsum(bends, axis=1))[..., None]
    return follow(start, axis[:, None] * np.cos(angle) + across(axis, around)[:, None] * np.sin(angle), fine.final_mm)
