"""Links one plant's leaves from frame to frame, though the pot may be turned and the picture scaled between them.

It is a beam search: several accounts of the series are kept, so that a later frame can choose among them.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np
from scipy.optimize import linear_sum_assignment

from synthplants.inference.tracking.matching import Known, birth_costs, match_costs, miss_costs, plant_growth
from synthplants.inference.tracking.observations import Observation

# The search keeps this many accounts, and drops any that costs this much more than the best.
_BEAM_WIDTH = 5
_BEAM_MARGIN = 8.0
# To find how far the pot was turned, we try each rotation that lines up a large leaf with a leaf of the last frame.
_LARGEST_LEAVES_TRIED = 2
_TRACKED_LEAVES_TRIED = 6
# A pot that is left alone turns by about this many radians.
_SMALL_TURN = 0.1
# How often a pot is turned is learnt from the series. This is the chance before the first step.
_FIRST_CHANCE_OF_TURNING = 0.3
# The picture is taken to be scaled only if the plant's radius changes by more than this factor, and at this cost.
_SUSPECT_SCALING = 1.2
_SCALING_COST = 6.0
# A leaf's vigour is how many times as fast as the whole plant it grows. New leaves grow fastest.
_NEW_LEAF_VIGOUR = 3.0
_MOST_VIGOUR = 5.0
# A leaf's earlier vigour weighs as much as a step in which the logarithm of the plant's width grows by this.
_EARLIER_VIGOUR_WEIGHT = 0.2
# A leaf's code is a running mean over about this many sightings.
_SIGHTINGS_IN_A_CODE = 4
# A hidden leaf is forgotten after this many frames, unless it was seen often enough to be surely real.
_FRAMES_BEFORE_FORGETTING = 6
_SIGHTINGS_OF_A_SURE_LEAF = 3
_MOST_HIDDEN_LEAVES = 128


@dataclass(frozen=True, eq=False)
class _Account:
    """history: for each frame so far, the track of each of its leaves.

    turn, scale: of the plant in the latest frame, from the first. large_turns: how often the pot was turned.
    """

    cost: float
    known: Known
    history: list[np.ndarray]
    track_count: int
    turn: float
    scale: float
    large_turns: int


@dataclass(frozen=True, eq=False)
class _Step:
    """One way to go on from an account. partners: (n,), the known leaf that each new one is, or -1."""

    cost: float
    account: _Account
    turn: float
    scale: float
    partners: np.ndarray


def link(series: Sequence[Observation]) -> list[np.ndarray]:
    """For each observation, the track of each of its leaves: a number from 0 that the leaf keeps."""
    first = series[0]
    tracks = np.arange(len(first.ids))
    beam = [_Account(0.0, _as_known(first, tracks, 0.0, 1.0, 1.0), [tracks], len(tracks), 0.0, 1.0, 0)]
    for seen in series[1:]:
        steps = sorted((step for account in beam for step in _steps(account, seen)), key=lambda step: step.cost)
        distinct: dict[bytes, _Step] = {}
        for step in steps:
            if step.cost < steps[0].cost + _BEAM_MARGIN and len(distinct) < _BEAM_WIDTH:
                distinct.setdefault(_tracks_of(step).tobytes() + step.account.history[-1].tobytes(), step)
        beam = [_taken(step, seen) for step in distinct.values()]
    return beam[0].history


def _steps(account: _Account, seen: Observation) -> Iterator[_Step]:
    known = account.known
    anchors = seen.positions[np.argsort(-seen.areas)[:_LARGEST_LEAVES_TRIED]]
    partners = known.positions[np.argsort(-known.widths)[:_TRACKED_LEAVES_TRIED]]
    turns = np.append(account.turn, np.angle(anchors * partners.conj()[:, None]))
    chance_of_turning = (account.large_turns + _FIRST_CHANCE_OF_TURNING) / len(account.history)
    misses = miss_costs(known)
    for scale, scale_cost in _scales(account, seen):
        births = birth_costs(known, seen, scale)
        # What each match saves, beside missing the known leaf and taking the seen one for new.
        tried: set[bytes] = set()
        for savings in misses[:, None] + births - match_costs(known, seen, turns, scale):
            old, new = _best_pairs(savings)
            if (key := old.tobytes() + new.tobytes()) in tried:
                continue
            tried.add(key)
            weighted = seen.positions[new] * known.positions[old].conj()
            turn = float(np.angle(weighted.sum())) if len(old) else account.turn
            savings = misses[:, None] + births - match_costs(known, seen, np.array([turn]), scale)[0]
            old, new = _best_pairs(savings)
            cost = misses.sum() + births.sum() - savings[old, new].sum() + scale_cost
            cost += _turn_cost(turn - account.turn, chance_of_turning)
            partner_of = np.full(len(seen.ids), -1)
            partner_of[new] = old
            yield _Step(account.cost + float(cost), account, turn, scale, partner_of)


def _best_pairs(savings: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    old, new = linear_sum_assignment(savings.clip(min=0), maximize=True)
    worthwhile = savings[old, new] > 0
    return old[worthwhile], new[worthwhile]


def _scales(account: _Account, seen: Observation) -> list[tuple[float, float]]:
    """The scales to try, each with its cost."""
    unchanged = (account.scale, 0.0)
    alike = seen.radius / float(account.known.reaches[account.known.unseen == 0].max())
    is_suspect = abs(math.log(alike / account.scale)) > math.log(_SUSPECT_SCALING)
    return [unchanged, (alike, _SCALING_COST)] if is_suspect else [unchanged]


def _turn_cost(turn: float, chance_of_turning: float) -> float:
    left_alone = math.exp(-0.5 * (math.remainder(turn, math.tau) / _SMALL_TURN) ** 2)
    at_random = _SMALL_TURN / math.sqrt(math.tau)
    return -math.log((1 - chance_of_turning) * left_alone + chance_of_turning * at_random)


def _tracks_of(step: _Step) -> np.ndarray:
    is_new = step.partners < 0
    return np.where(is_new, step.account.track_count + is_new.cumsum() - 1, step.account.known.tracks[step.partners])


def _taken(step: _Step, seen: Observation) -> _Account:
    account, before, tracks = step.account, step.account.known, _tracks_of(step)
    now = _as_known(seen, tracks, step.turn, step.scale, _NEW_LEAF_VIGOUR)
    new = np.flatnonzero(step.partners >= 0)
    old = step.partners[new]
    # The more the plant has grown, the more this step says of a leaf's vigour.
    growth = plant_growth(before, seen, step.scale)[old]
    own_growth = np.log(now.reaches[new] / before.reaches[old])
    earlier_growth = _EARLIER_VIGOUR_WEIGHT * before.vigours[old]
    now.vigours[new] = ((earlier_growth + own_growth) / (_EARLIER_VIGOUR_WEIGHT + growth)).clip(0, _MOST_VIGOUR)
    now.sightings[new] += before.sightings[old]
    newest_share = 1 / np.minimum(now.sightings[new], _SIGHTINGS_IN_A_CODE)[:, None]
    now.codes[new] += (before.codes[old] - now.codes[new]) * (1 - newest_share)

    hidden = np.setdiff1d(np.arange(len(before.tracks)), old)
    is_sure = before.sightings[hidden] >= _SIGHTINGS_OF_A_SURE_LEAF
    hidden = hidden[is_sure | (before.unseen[hidden] < _FRAMES_BEFORE_FORGETTING)]
    hidden = hidden[np.argsort(before.unseen[hidden], kind="stable")][:_MOST_HIDDEN_LEAVES]
    columns = {f.name: np.concatenate([getattr(now, f.name), getattr(before, f.name)[hidden]]) for f in fields(Known)}
    columns["unseen"][len(tracks) :] += 1
    was_turned = abs(math.remainder(step.turn - account.turn, math.tau)) > 3 * _SMALL_TURN
    return _Account(
        step.cost,
        Known(**columns),
        [*account.history, tracks],
        account.track_count + len(tracks) - len(new),
        step.turn,
        step.scale,
        account.large_turns + was_turned,
    )


def _as_known(seen: Observation, tracks: np.ndarray, turn: float, scale: float, vigour: float) -> Known:
    count = len(tracks)
    return Known(
        tracks=tracks,
        positions=seen.positions * np.exp(-1j * turn) / scale,
        reaches=seen.reaches / scale,
        widths=np.sqrt(seen.areas) / scale,
        plant_widths=np.full(count, np.sqrt(seen.areas.sum()) / scale),
        vigours=np.full(count, vigour),
        unseen=np.zeros(count, int),
        sightings=np.ones(count, int),
        codes=np.exp(seen.code_scores.astype(np.float32)),
    )
