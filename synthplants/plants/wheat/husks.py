"""The fan of a wheat spikelet: two glumes, and florets to left and right in turn between them."""

from dataclasses import dataclass

import numpy as np

from synthplants.config.drawing import between, draw, draw_each, scatter
from synthplants.plants.ears.axis import turned
from synthplants.plants.wheat.layout import Ear
from synthplants.plants.wheat.settings import WheatSettings

# The places in a fan. `rise` is up the spikelet and `aside` out from its middle, both in floret lengths.
# `fan`, `length`, `width` and `awn` are shares of the spikelet's own.
_PLACES = np.array(
    [
        (1, -0.05, 0.12, 1.25, 1.0, 1.0, 0.0),  # the glumes
        (-1, -0.04, 0.12, 1.25, 1.0, 1.0, 0.0),
        (1, 0.05, 0.04, 0.95, 1.0, 1.0, 0.95),  # the first floret
        (-1, 0.1, 0.04, 0.9, 1.0, 1.0, 1.0),
        (1, 0.36, 0.02, 0.35, 0.88, 0.95, 0.45),
        (-1, 0.46, 0.02, 0.35, 0.76, 0.82, 0.08),
        (1, 0.6, 0.0, 0.05, 0.52, 0.5, 0.0),
    ],
    dtype=[(name, float) for name in ("hand", "rise", "aside", "fan", "length", "width", "awn")],
)
_GLUMES = 2
_USUAL_TILT = 0.4  # radians between a spikelet and the axis, at which its glumes splay as drawn
_BELLY = 0.14  # how far a husk's middle swells towards its keel, in widths
_TIP_AWNS = 0.25  # a tipped ear's longest awns, as a share of `awn_mm`
_NARROW_GLUME = 0.8  # below this `glume_width`, a glume no longer wraps its floret but lies on it as a strip
_STRIP_LIFT = 0.12  # floret widths by which the narrowest glume is moved out, so as not to sink into its floret


@dataclass(frozen=True)
class _Habit:
    glume_splay: float = between(-0.02, 0.2, "Radians that the glumes lean further from the rachis than the florets")
    strip_splay: float = between(-0.15, 0.25, "The same for the narrowest glumes")
    strip_inset: float = between(0, 0.07, "Floret lengths by which they start nearer to the middle of the rachis")
    strip_bow: float = between(-0.7, -0.15, "Their `glume_bow`: they run up the rachis, and then curve outwards")
    inner_lean: float = between(-0.55, -0.05, "The same for the inner florets, for each floret length that they rise")
    glume_bow: float = between(-0.05, 0.16, "How far a glume's middle swells away from the rachis, in widths")
    floret_bow: float = between(-0.15, 0.12, "The same for a floret")
    full_awns_from: float = between(0.2, 0.65, "Share of the ear's height at which the awns reach their length")
    awnlets: float = between(0.04, 0.22, "A tipped ear's lowest awns, as a share of its longest")
    tip_crowding: float = between(2, 7, "The larger, the nearer to its tip a tipped ear's awns begin to lengthen")
    blunt_beak_mm: float = between(0.4, 1.4, "The point on the glumes of an ear that is not awned")


@dataclass(frozen=True)
class _Husk:
    length: np.ndarray = scatter(0.04, "Log of a factor on its length")
    width: np.ndarray = scatter(0.06, "Log of a factor on its width")
    fan: np.ndarray = scatter(0.04, "Radians further out in the fan")
    lean: np.ndarray = scatter(0.055, "Radians further from the rachis")
    bow: np.ndarray = scatter(0.04, "Widths more that its middle swells away from the rachis")
    roll: np.ndarray = scatter(0.2, "Radians about its own length")
    bristle: np.ndarray = scatter(0.16, "Log of a factor on its awn or beak")
    frailty: np.ndarray = between(0, 1, "Its awn has snapped if this is below `broken_awns`")
    stump: np.ndarray = between(0.03, 0.6, "Share of a snapped awn that is left")


_HABIT, _HUSK = _Habit(), _Husk()


@dataclass(frozen=True, eq=False)
class Husks:
    """m glumes, or m florets. Lengths are in mm."""

    spikelet: np.ndarray  # (m,): the row of its spikelet in the ear
    base: np.ndarray  # (m, 3), like the next three
    direction: np.ndarray
    keel: np.ndarray  # out of its back, towards the edge of the fan
    bow: np.ndarray  # the way that its middle swells from a straight line, in widths
    length: np.ndarray  # (m,), like the rest
    width: np.ndarray
    bristle: np.ndarray  # length of a floret's awn or a glume's beak; 0 for none

    @property
    def tip(self) -> np.ndarray:
        return self.base + self.direction * self.length[:, None]


def arrange_husks(ear: Ear, drawn: WheatSettings, rng: np.random.Generator) -> tuple[Husks, Husks]:
    """The ear's glumes and its florets."""
    slot, row = np.nonzero(np.arange(len(_PLACES))[:, None] < _GLUMES + ear.florets)
    place, glume, uneven = _PLACES[slot], slot < _GLUMES, drawn.irregularity
    habit, own = draw(_HABIT, rng), draw_each(_HUSK, rng, len(row))
    hand = place["hand"] * (1 - 2 * (row % 2))  # the first floret lies to the same side of the ear in both rows
    size, aside = ear.floret_length[row], ear.across[row] * hand[:, None]
    slimness = ear.floret_width[row] / (size * drawn.plumpness)

    strip = min(max(2 * (_NARROW_GLUME - drawn.glume_width), 0), 1)  # 0 for a wrapping glume, 1 for the narrowest
    glume_splay = habit.glume_splay + strip * (habit.strip_splay - habit.glume_splay)
    glume_bow = habit.glume_bow + strip * (habit.strip_bow - habit.glume_bow)
    in_fan = glume | (ear.florets[row] > 1)  # a single floret stands in the middle

    lean = np.where(glume, glume_splay * ear.tilt[row] / _USUAL_TILT, habit.inner_lean * place["rise"])
    lean = lean * ear.fertile[row] + uneven * own.lean
    upright, back = turned(ear.direction[row], ear.back[row], lean)
    direction, keel = turned(upright, aside, ear.fan[row] * place["fan"] * in_fan + uneven * own.fan)
    keel, _ = turned(keel, back, uneven * own.roll)
    bow = _BELLY * keel * in_fan[:, None]
    bow += back * (np.where(glume, glume_bow, habit.floret_bow) + uneven * own.bow)[:, None]
    off_middle = (place["aside"] * in_fan + glume * strip * _STRIP_LIFT * drawn.plumpness) * slimness
    seat = upright * place["rise"][:, None] + aside * off_middle[:, None]
    seat -= back * (glume * strip * habit.strip_inset)[:, None]
    length = size * place["length"] * np.where(glume, drawn.glume_size, 1) * np.exp(uneven * own.length)
    width = ear.floret_width[row] * place["width"] * np.where(glume, drawn.glume_width, 1) * np.exp(uneven * own.width)

    awn = _awn_lengths(ear, drawn, habit)[row] * place["awn"]
    awn *= np.where(own.frailty < drawn.broken_awns, own.stump, 1)
    beak = (drawn.beak_mm if drawn.awns == "awned" else habit.blunt_beak_mm) * (0.4 + ear.height[row]) * slimness
    bristle = np.where(glume, beak, awn) * np.exp(uneven * own.bristle)

    columns = (row, ear.base[row] + seat * size[:, None], direction, keel, bow, length, width, bristle)
    first_floret = _GLUMES * len(ear.ids)
    return Husks(*(c[:first_floret] for c in columns)), Husks(*(c[first_floret:] for c in columns))


def _awn_lengths(ear: Ear, drawn: WheatSettings, habit: _Habit) -> np.ndarray:
    """(n,): mm for each spikelet. Awns are short at the ear's base, and sterile spikelets have none."""
    if drawn.awns == "awnless":
        return np.zeros(len(ear.ids))
    if drawn.awns == "tipped":
        share = _TIP_AWNS * (habit.awnlets + (1 - habit.awnlets) * ear.height**habit.tip_crowding)
    else:
        share = np.minimum(0.08 + ear.height / habit.full_awns_from, 1) * (1 - 0.25 * ear.height**3)
    return drawn.awn_mm * share * ear.fertile
