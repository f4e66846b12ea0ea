"""Where a wheat ear's spikelets stand, and how large they are.

Each is a flat fan that turns its broad face to the rachis, so from y ("the side") both rows show
edge on, and from x ("the face") one row hides the other. The terminal spikelet is turned by 90 degrees.
"""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, chance, draw, draw_each, scatter, varies
from synthplants.plants.ears.axis import PEDUNCLE_ID, STALK_POINTS, Axis, bearings, centre_line, distances, turned
from synthplants.plants.ears.ripening import grain_filling
from synthplants.plants.wheat.settings import WheatSettings

_ZIGZAG = 0.03  # how far a node stands off the axis, in floret lengths
_FIRST_SEGMENT = 0.2  # the lowest spikelet sits just above the collar: its segment's share of a usual one


@dataclass(frozen=True)
class _Habit:
    starts_left: bool = chance(0.5, "The lowest spikelet is in the row at -x")
    basal_stretch: float = between(-0.15, 0.3, "How much longer the lowest segments are")
    basal_reach: float = varies("triangular(0.04, 0.06, 0.3)", "Share of the ear over which spikelets reach full size")
    sterile_width: float = between(0.42, 0.9, "A sterile spikelet's plumpness over that of a fertile one")
    sterile_zigzag: float = between(0.8, 2.2, "Factor on the rachis's zigzag among the sterile spikelets")
    sterile_seat: float = between(0.05, 0.17, "Their `standoff`")
    sterile_opening: float = varies("triangular(0, 0.25, 0.8)", "Their angles, as a share of a fertile spikelet's")
    last_segment: float = between(0.45, 1, "Factor on the segment below the terminal spikelet")
    tip_thinning: float = varies("triangular(0, 0, 0.45)", "Share of their plumpness that the top spikelets lack")
    closing: float = between(0.05, 0.6, "Share of their angle that the spikelets lose towards the tip")
    basal_closing: float = between(0, 0.35, "The same towards the base, beyond what `base_taper` takes")
    neck: float = scatter(0.11, "Radians that the ear bends at its lowest nodes")
    snake: float = scatter(0.05, "Radians of an S-shaped bend along the ear")
    terminal_fan: float = between(0.2, 0.7, "Factor on the spread of the terminal spikelet's florets")
    terminal_turn: float = scatter(0.5, "Radians between the terminal spikelet and the rows", mean=math.pi / 2)


@dataclass(frozen=True)
class _Spikelet:
    segment: np.ndarray = scatter(0.06, "Log of a factor on the rachis segment below it")
    size: np.ndarray = scatter(0.04, "Log of a factor on its size")
    plumpness: np.ndarray = scatter(0.05, "Log of a factor on its florets' width")
    tilt: np.ndarray = scatter(0.11, "Log of a factor on its angle to the axis")
    azimuth: np.ndarray = scatter(0.07, "Radians round the axis")
    fan: np.ndarray = scatter(0.1, "Log of a factor on its florets' spread")
    florets: np.ndarray = scatter(0.3, "Florets more than its place would give")


_HABIT, _SPIKELET = _Habit(), _Spikelet()


@dataclass(frozen=True, eq=False)
class Ear:
    """n spikelets, from the base. Lengths are in mm, angles in radians and directions are unit vectors."""

    ripeness: float
    axis: Axis
    ids: np.ndarray  # (n,), like all that are not marked
    height: np.ndarray  # 0 at the collar, 1 at the tip
    fertile: np.ndarray
    florets: np.ndarray
    base: np.ndarray  # (n, 3), like the next four
    along: np.ndarray  # up the rachis
    direction: np.ndarray
    back: np.ndarray  # out of its broad face, away from the rachis
    across: np.ndarray  # the way its florets fan out
    tilt: np.ndarray
    fan: np.ndarray
    floret_length: np.ndarray
    floret_width: np.ndarray


def lay_out(drawn: WheatSettings, rng: np.random.Generator, progress: float) -> Ear:
    count, uneven = drawn.spikelets, drawn.irregularity
    habit, own = draw(_HABIT, rng), draw_each(_SPIKELET, rng, count)
    ripeness = drawn.ripeness * progress
    filled = grain_filling(ripeness)
    rank = np.arange(count)
    height, terminal = rank / (count - 1), rank == count - 1
    sterile = min(drawn.sterile, count - 1)
    fertile = rank >= sterile
    above_sterile = np.maximum(rank - sterile, 0) / count
    near_base = np.exp(-above_sterile / habit.basal_reach)  # 1 up to the lowest fertile spikelet
    near_tip = height**2.5

    internode = (1 - drawn.crowding * (height - 0.5)) * (1 + habit.basal_stretch * near_base)
    internode *= np.exp(uneven * own.segment)
    internode[0] *= _FIRST_SEGMENT
    internode[-1] *= habit.last_segment
    internode *= drawn.internode_mm / internode.mean()
    distance = distances(drawn.peduncle_mm, internode)
    lean = _lean(distance, drawn, habit)
    line = centre_line(distance, lean)

    azimuth = np.pi * (rank + habit.starts_left) + math.radians(drawn.twist) * (height - 0.5)
    azimuth += uneven * own.azimuth + habit.terminal_turn * terminal
    along, outward, across = bearings(lean[STALK_POINTS:], azimuth)
    off_axis = outward * (drawn.floret_mm * ~terminal)[:, None]
    joints = line[STALK_POINTS - 1 :].copy()
    joints[1:] += _ZIGZAG * off_axis * np.where(fertile, 1, habit.sterile_zigzag)[:, None]
    base = joints[1:] + drawn.plumpness * off_axis * np.where(fertile, drawn.standoff, habit.sterile_seat)[:, None]
    joints[1] = line[STALK_POINTS]  # the short first segment runs straight on from the stalk

    size = (1 - drawn.base_taper * near_base) * (1 - drawn.taper * near_tip)
    largest_sterile = min(0.85, 1 - drawn.base_taper)
    rudiment = drawn.sterile_size + (largest_sterile - drawn.sterile_size) * rank / max(sterile, 1)
    length = drawn.floret_mm * np.where(fertile, size, rudiment) * np.exp(uneven * own.size)
    plump = np.where(fertile, (0.72 + 0.28 * filled) * (1 - habit.tip_thinning * near_tip), habit.sterile_width)
    plump *= np.exp(uneven * own.plumpness)

    # Swelling grains push the florets apart and the spikelet away from the rachis.
    opened = np.where(fertile, 0.7 + 0.3 * filled, habit.sterile_opening)
    tilt = math.radians(drawn.spikelet_angle) * opened * (1 - habit.closing * near_tip) * ~terminal
    tilt *= (1 - (habit.basal_closing + drawn.base_taper) * near_base) * np.exp(uneven * own.tilt)
    direction, back = turned(along, outward, tilt)
    florets = _floret_counts(drawn.florets, np.maximum(0.6 * near_base, 0.55 * near_tip), uneven * own.florets, fertile)
    fan = math.radians(drawn.fan_angle) * opened * (0.62 + 0.11 * florets) * np.exp(uneven * own.fan)
    fan[-1] *= habit.terminal_fan

    node_ids = PEDUNCLE_ID + 1 + 2 * rank
    return Ear(
        ripeness=ripeness,
        axis=Axis(line[:STALK_POINTS], drawn.peduncle_mm, joints, internode, node_ids),
        ids=node_ids + 1,
        height=height,
        fertile=fertile,
        florets=florets,
        base=base,
        along=along,
        direction=direction,
        back=back,
        across=across,
        tilt=tilt,
        fan=fan,
        floret_length=length,
        floret_width=length * drawn.plumpness * plump,
    )


def _floret_counts(mean: float, near_end: np.ndarray, scatter: np.ndarray, fertile: np.ndarray) -> np.ndarray:
    """(n,): fewer towards the ear's ends. Only a mean below 2 gives single florets, and a mean of 1 nothing else."""
    fewest = min(int(mean), 2)
    florets = mean - (mean - fewest) * near_end + scatter * min(mean - 1, 1)
    return np.where(fertile, np.rint(florets).clip(fewest, 5), fewest).astype(int)


def _lean(distance: np.ndarray, drawn: WheatSettings, habit: _Habit) -> np.ndarray:
    """Radians from the vertical at each distance from the cut."""
    up_stalk = np.minimum(distance / drawn.peduncle_mm, 1)
    up_ear = np.maximum(distance - drawn.peduncle_mm, 0) / (distance[-1] - drawn.peduncle_mm)
    wander = habit.neck * np.minimum(8 * up_ear, 1) + habit.snake * np.sin(2 * np.pi * up_ear)
    bent = up_ear + drawn.nod_shift * up_ear * (up_ear - 1)  # the share of the nod that is done by there
    return math.radians(drawn.stalk_bend) * up_stalk + math.radians(drawn.nod) * bent + drawn.irregularity * wander
