"""The one compound leaf: where the leaflets of a trifoliate, pinnate or palmate leaf stand, and the lobes of those.

It gives places and lengths, and no surfaces: pass them to `blades` or to `laminas`.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from synthplants.config.drawing import draw_rows, scatter
from synthplants.core.records import Triple, filled_rows, row_type
from synthplants.organs import triples
from synthplants.runtime.jit import in_place_kernel, inlined, least, most, subroutine

MOST_LOBE_PAIRS = 4  # on one piece of a divided leaflet

_QUIRKS = 61  # rows of chance that the pieces of a plant take in turn; a prime, so that no pattern repeats with them
_TOP_PAIR_ANGLE = 0.65  # on a rachis, the top pair's angle as a share of the lowest pair's
_LOBE_ANGLE = 0.72  # radians between a lobe and the strip that bears it
_LOWEST_LOBE = 0.47  # its length over that of the piece that it is cut from
_BARE_STRIP = 0.24  # share of a divided piece that lies below its lowest lobes


@dataclass
class Piece:
    """A row of what `compound_leaves` gives: a leaflet, a lobe of a divided leaflet, or the strip that bears lobes.

    leaf: its row among the leaves. leaflet: 0 for the terminal one, then 1 (left), 2 (right), 3 ... up the rachis; a
    lobe has its leaflet's. joint: where its leaflet's stalk leaves the rachis. span: the length that it had before it
    was cut into lobes. x, y, turn: its base and its angle on its leaflet pressed flat, in mm to the right and ahead.
    """

    leaf: int
    leaflet: int
    depth: int  # 0 for a leaflet, 1 for its lobes, 2 for theirs
    is_strip: bool
    length: float
    span: float
    leaflet_length: float
    x: float
    y: float
    turn: float
    joint: Triple
    base: Triple
    direction: Triple
    up: Triple


@dataclass
class _Leaf:
    base: Triple
    direction: Triple
    up: Triple
    length: float
    pairs: int
    rachis: float
    stalk: float
    terminal_stalk: float
    angle: float
    lift: float
    lowest: float
    highest: float
    interjected: float
    droop: float
    divisions: int
    finest: float
    disorder: float
    first_quirk: int


@dataclass(frozen=True)
class _Quirk:
    """How one piece differs from the rule, at a disorder of 1."""

    length: float = scatter(0.08, "Log of a factor on its length")
    angle: float = scatter(0.11, "Radians further from what bears it")
    lift: float = scatter(0.16, "Radians further up out of the leaf's plane")
    roll: float = scatter(0.2, "Radians about its own midrib")


_QUIRK = _Quirk()


def compound_leaves(
    base: np.ndarray,
    direction: ArrayLike,
    up: ArrayLike,
    length: ArrayLike,
    *,
    pairs: ArrayLike,
    rachis: ArrayLike,
    angle: ArrayLike,
    lowest: ArrayLike,
    rng: np.random.Generator,
    highest: ArrayLike | None = None,
    stalk: ArrayLike = 0.0,
    terminal_stalk: ArrayLike = 0.0,
    lift: ArrayLike = 0.0,
    interjected: ArrayLike = 0.0,
    droop: ArrayLike = 0.0,
    divisions: ArrayLike = 1,
    finest: ArrayLike = 0.15,
    disorder: ArrayLike = 1.0,
    number: ArrayLike | None = None,
) -> np.ndarray:
    """Rows of `Piece` for leaves whose blades start at base (n, 3), along unit `direction` with unit `up` across it.

    The rows go leaf by leaf, and each leaf's first is its terminal leaflet. length: from the base to that leaflet's
    tip. pairs: of side leaflets; 0 gives a simple leaf, as one piece, and 1 a trifoliate one.

    As shares of `length`. rachis: from the lowest pair to the terminal leaflet; 0 makes a palmate leaf. lowest,
    highest: the lengths of those pairs of leaflets. interjected: that of small leaflets between the pairs, 0 for none.
    stalk, terminal_stalk: the leaflets' own stalks. finest: a piece longer than this is cut into lobes, as long as
    `divisions` allows: 1 leaves the leaflets whole, 2 makes a leaf twice pinnate and 3 three times.

    In radians. angle: of the lowest pair from the rachis. lift: of side leaflets out of the leaf's plane. droop: of the
    rachis over the leaf's length.

    disorder: how much the pieces differ from the rule. number: a whole number for each leaf, which picks its share of
    chance; give one that stays the same as the plant grows. `rng` is used alike whatever the leaves.
    """
    count = len(base)
    leaves = filled_rows(
        _Leaf,
        count,
        base=base,
        direction=direction,
        up=up,
        length=length,
        pairs=pairs,
        rachis=rachis,
        stalk=stalk,
        terminal_stalk=terminal_stalk,
        angle=angle,
        lift=lift,
        lowest=lowest,
        highest=lowest if highest is None else highest,
        interjected=interjected,
        droop=droop,
        divisions=divisions,
        finest=finest,
        disorder=disorder,
        first_quirk=np.arange(count) if number is None else number,
    )
    room = count * most_pieces(int(leaves["pairs"].max(initial=0)), int(leaves["divisions"].max(initial=1)))
    pieces = np.empty(room, row_type(Piece))
    return pieces[: _divide(leaves, draw_rows(_QUIRK, rng, _QUIRKS), pieces)]


def most_leaflets(pairs: np.ndarray) -> np.ndarray:
    """A bound on the leaflets of each leaf, with the interjected ones."""
    return np.maximum(4 * pairs - 1, 1)


def most_pieces(pairs: int, divisions: int) -> int:
    """A bound on the pieces of one leaf."""
    return max(4 * pairs - 1, 1) * sum((2 * MOST_LOBE_PAIRS + 1) ** depth for depth in range(divisions))


@in_place_kernel
def _divide(leaves: np.ndarray, quirks: np.ndarray, pieces: np.ndarray) -> np.int64:
    """Gives how many of `pieces` it filled."""
    end = np.int64(0)
    for i in range(len(leaves)):
        leaf, first = leaves[i], end
        end = _leaflets(leaf, i, quirks, pieces, first)
        # Lobes are added behind the leaflets, so this loop comes to them in turn.
        next_piece = first
        while next_piece < end and leaf.pairs > 0:
            piece = pieces[next_piece]
            if piece.depth + 1 < leaf.divisions and piece.length > leaf.finest * leaf.length:
                end = _cut_into_lobes(leaf, quirks, pieces, next_piece, first, end)
            next_piece += 1
    return end


@inlined
def _leaflets(leaf: _Leaf, row: int, quirks: np.ndarray, pieces: np.ndarray, first: int) -> np.int64:
    pairs = np.int64(leaf.pairs)
    places = 2 * pairs - 1 if leaf.interjected > 0 else pairs  # along the rachis
    for number in range(1 + 2 * most(places, 0)):
        piece = pieces[first + number]
        place = (number - 1) // 2
        rank = place * pairs / places if places == pairs and pairs else place / 2  # interjected places lie between
        if number == 0:
            along, stalk = (leaf.rachis, leaf.terminal_stalk) if pairs else (0.0, 0.0)
            share, angle, lift = 1 - along - stalk, 0.0, 0.0
        else:
            height = rank / pairs
            along, stalk, lift = leaf.rachis * height * (1.25 - 0.25 * height), leaf.stalk, leaf.lift
            share = leaf.lowest + (leaf.highest - leaf.lowest) * rank / most(pairs - 1, 1)
            if rank != np.floor(rank):
                share, stalk = leaf.interjected, 0.4 * stalk
            angle = leaf.angle * (1 - height * (1 - _TOP_PAIR_ANGLE if leaf.rachis > 0 else 1))
            angle *= 1 if number % 2 else -1

        # The rachis is an arc of a circle.
        ahead, top, bend = triples.read(leaf.direction), triples.read(leaf.up), leaf.droop + 1e-6
        chord = triples.mix(ahead, np.sin(bend * along) / bend, top, (np.cos(bend * along) - 1) / bend)
        joint = triples.mix(triples.read(leaf.base), 1.0, chord, leaf.length)
        ahead, top = triples.turned(ahead, top, -bend * along)
        disorder = leaf.disorder if pairs else 0.0
        own = quirks[(17 * np.int64(leaf.first_quirk) + number) % len(quirks)]
        _set_out(piece, ahead, top, angle, lift, own, disorder)
        triples.write(piece.joint, joint)
        triples.write(piece.base, triples.mix(joint, 1.0, triples.read(piece.direction), stalk * leaf.length))
        piece.length = leaf.length * share * (np.exp(disorder * own.length) if number else 1.0)
        piece.span = piece.leaflet_length = piece.length
        piece.leaf, piece.leaflet, piece.depth, piece.is_strip = row, number, 0, False
        piece.x = piece.y = piece.turn = 0.0
    return first + 1 + 2 * most(places, 0)


@inlined
def _cut_into_lobes(leaf: _Leaf, quirks: np.ndarray, pieces: np.ndarray, row: int, first: int, end: int) -> int:
    """The piece in `row` becomes a strip, and its lobes are added at `end`. Gives the new end."""
    strip = pieces[row]
    span, ahead, top = strip.length, triples.read(strip.direction), triples.read(strip.up)
    pairs = least(most(np.int64(0.9 * span / (leaf.finest * leaf.length)), 1), MOST_LOBE_PAIRS)
    terminal = 1.15 / (pairs + 1.3)
    strip.is_strip, strip.length = True, span * (1 - terminal)
    for number in range(1 + 2 * pairs):
        lobe = pieces[end + number]
        height = ((number - 1) // 2) / pairs if number else 1.0
        along = span * (_BARE_STRIP + (1 - terminal - _BARE_STRIP) * height)
        angle = _LOBE_ANGLE * (1 - 0.25 * height) * (0 if number == 0 else 1 if number % 2 else -1)
        own = quirks[(17 * np.int64(leaf.first_quirk) + end + number - first) % len(quirks)]
        angle = _set_out(lobe, ahead, top, angle, 0.5 * leaf.lift if number else 0.0, own, leaf.disorder)
        triples.write(lobe.joint, triples.read(strip.joint))
        triples.write(lobe.base, triples.mix(triples.read(strip.base), 1.0, ahead, along))
        share = _LOWEST_LOBE + (0.65 * terminal - _LOWEST_LOBE) * height if number else terminal
        lobe.length = lobe.span = span * share * np.exp(leaf.disorder * own.length)
        lobe.leaf, lobe.leaflet, lobe.leaflet_length = strip.leaf, strip.leaflet, strip.leaflet_length
        lobe.depth, lobe.is_strip, lobe.turn = strip.depth + 1, False, strip.turn + angle
        lobe.x, lobe.y = strip.x - along * np.sin(strip.turn), strip.y + along * np.cos(strip.turn)
    return end + 1 + 2 * pairs


@subroutine
def _set_out(piece: Piece, ahead: tuple, top: tuple, angle: float, lift: float, own: _Quirk, disorder: float) -> float:
    """Points a piece `angle` to the left of `ahead`, and raises it by `lift`. Gives the angle with its scatter."""
    angle += disorder * own.angle
    left = triples.cross(top, ahead)
    if lift != 0:  # each half of the leaf rises about the rachis
        left, top = triples.turned(left, top, lift if angle > 0 else -lift)
    ahead, left = triples.turned(ahead, left, angle)
    ahead, top = triples.turned(ahead, top, disorder * own.lift)
    top, left = triples.turned(top, left, disorder * own.roll)
    triples.write(piece.direction, ahead)
    triples.write(piece.up, top)
    return angle
