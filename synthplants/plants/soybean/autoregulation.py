"""Autoregulation of nodulation: Q rises from primordia, leaves answer with SDI, and SDI stops new ones.

Both signals move one segment a step. Q adds up where roots join, and a signal's level passes
unchanged into each branch, so segments equally far from the collar act alike. The plant is
therefore kept as one line of segments, from its deepest nodule site to its highest leaf.
"""

import math
from dataclasses import dataclass

import numpy as np

from synthplants.config.settings import constant, flag, number, option
from synthplants.plants.soybean.nodules import Nodules
from synthplants.plants.soybean.shoot import COTYLEDON, Shoot
from synthplants.plants.soybean.tables import DAYS, LEAF_MG
from synthplants.plants.soybean.timeline import from_sowing, on_day
from synthplants.runtime.jit import exact_kernel


@dataclass(frozen=True)
class Signals:
    cotyledons: bool = flag("Whether cotyledons make SDI, as leaves do")
    q_rate: float = number(1, 2000, "Speed of Q towards the leaves, mm a day")
    sdi_rate: float = number(1, 2000, "Speed of SDI towards the roots, mm a day")
    ratio: float = number(0, 1000, "A primordium's output of Q over the level of SDI that inhibits")
    response_mg: float = number(1, 100_000, "Dry weight of leaf that answers a unit of Q with a unit of SDI")
    emission_days: float = number(0.1, 16, "How long a nodule makes Q, from its initiation")
    unit_mm: float = constant(0.25, 10, "Length of a segment: the paper's UNIT")
    divisions: int = constant(1, 240, "Time sections in a day: the paper's DIV", integer=True)
    show: str = option(("none", "q", "sdi"), "Colour the plant by this signal's level", default="none")


@dataclass(frozen=True, eq=False)
class History:
    """All that the signals did over 16 days.

    formed, sites, due: (n,), whether each nodule formed, its segment and its time section. collar: the lowest
    segment of the shoot. leaves, response: (sections, 6), each leaf's segment and its SDI for a unit of Q.
    q, sdi: the stores of `_signal`. What has left its source never changes, so they hold every day's levels.
    """

    signals: Signals
    formed: np.ndarray
    sites: np.ndarray
    due: np.ndarray
    collar: int
    leaves: np.ndarray
    response: np.ndarray
    q: np.ndarray
    sdi: np.ndarray

    def q_from(self, nodule: np.ndarray | int, depth_mm: np.ndarray, day: float) -> np.ndarray:
        """bool: whether that nodule's Q is passing points that lie on its way to the collar."""
        steps, _, emission = _clock(self.signals)
        travelled = self.collar - 1 - self._segments(depth_mm) - self.sites[nodule]
        sent = self._sections(day) * steps - travelled - self.due[nodule] * steps
        return self.formed[nodule] & (sent > 0) & (sent <= emission * steps)

    def q_in_shoot(self, height_mm: np.ndarray, day: float) -> np.ndarray:
        return self._q_at(self.collar + self._segments(height_mm), day)

    def sdi_by_leaf(self, height_mm: np.ndarray, day: float) -> np.ndarray:
        """(6, n): each leaf's SDI at heights (n,). It means something only below that leaf."""
        return self._sdi_at(self.collar + self._segments(height_mm), day)

    def sdi_in_roots(self, depth_mm: np.ndarray, day: float) -> np.ndarray:
        return self._sdi_at(self.collar - 1 - self._segments(depth_mm), day).sum(axis=0)

    def at_leaves(self, day: float) -> tuple[np.ndarray, np.ndarray]:
        """(6,) each: the Q that reaches each leaf, and the SDI that it answers with."""
        section = max(self._sections(day) - 1, 0)
        q = self._q_at(self.leaves[section], day)
        return q, q * self.response[section]

    def _q_at(self, segments: np.ndarray, day: float) -> np.ndarray:
        start = (len(self.leaves) - self._sections(day)) * _clock(self.signals)[0]
        return self.q.take(start + segments, mode="clip")  # the store's far end is from before sowing, and empty

    def _sdi_at(self, segments: np.ndarray, day: float) -> np.ndarray:
        return self.sdi.take(self._sections(day) * _clock(self.signals)[1] + segments, axis=1, mode="clip")

    def _sections(self, day: float) -> int:
        """Time sections that have ended."""
        return int(day * self.signals.divisions + 1e-9)

    def _segments(self, distance_mm: np.ndarray) -> np.ndarray:
        return (distance_mm / self.signals.unit_mm).astype(np.int64)


def steps_per_section(mm_per_day: float, unit_mm: float, divisions: int) -> int:
    """The paper's multi-rate clock: how many of a time section's steps an event takes part in."""
    return math.ceil(mm_per_day / (unit_mm * divisions) - 1e-9)


def _clock(signals: Signals) -> tuple[int, int, int]:
    """Steps of Q and of SDI in a time section, and the sections for which a nodule makes Q."""
    return (
        steps_per_section(signals.q_rate, signals.unit_mm, signals.divisions),
        steps_per_section(signals.sdi_rate, signals.unit_mm, signals.divisions),
        max(round(signals.emission_days * signals.divisions), 1),
    )


def run_signals(nodules: Nodules, shoot: Shoot, signals: Signals) -> History:
    """signals: a draw of `Signals`."""
    unit, divisions = signals.unit_mm, signals.divisions
    days = np.arange(DAYS[-1] * divisions) / divisions
    depth = (nodules.depth_mm / unit).astype(np.int64)
    collar = int(depth.max(initial=0)) + 1
    leaves = collar + (on_day(shoot.leaf_distances(), days) / unit).astype(np.int64)
    response = on_day(from_sowing(np.array(LEAF_MG)), days) * signals.ratio / signals.response_mg
    if not signals.cotyledons:
        response[COTYLEDON] = 0
    sites, due = collar - 1 - depth, (nodules.initiated * divisions).astype(np.int64)
    leaves, response = np.ascontiguousarray(leaves.T), np.ascontiguousarray(response.T)
    formed, q, sdi = _signal(sites, due, leaves, response, *_clock(signals))
    return History(signals, formed, sites, due, collar, leaves, response, q, sdi)


@exact_kernel
def _signal(
    sites: np.ndarray,
    due: np.ndarray,
    leaves: np.ndarray,
    response: np.ndarray,
    q_steps: int,
    sdi_steps: int,
    emission: int,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Which nodules form, the store of Q, and a store of SDI for each leaf. Q counts primordia; SDI inhibits from 1."""
    size, sections = leaves.max() + 1, len(leaves)
    # A window slides over each store, which moves a whole signal by one segment without copying it.
    q, q_start = np.zeros(size + sections * q_steps), sections * q_steps
    sdi, sdi_start = np.zeros((leaves.shape[1], size + sections * sdi_steps)), 0
    formed = np.zeros(len(sites), np.bool_)
    fed = leaves[0].copy()
    for section in range(sections):
        for n in range(len(sites)):
            if due[n] == section:
                formed[n] = sdi[:, sdi_start + sites[n]].sum() < 1
        emitting = sites[formed & (section < due + emission)]
        for step in range(max(q_steps, sdi_steps)):
            if step < q_steps:
                q_start -= 1
                for site in emitting:
                    q[q_start + site] += 1
            if step < sdi_steps:
                sdi_start += 1
                for leaf in range(leaves.shape[1]):
                    at = leaves[section, leaf]
                    # Segments that growth has just put below the leaf fill too, or the stream would have gaps.
                    for segment in range(fed[leaf], at + 1):
                        sdi[leaf, sdi_start + segment] += q[q_start + at] * response[section, leaf]
                    fed[leaf] = at
    return formed, q, sdi
