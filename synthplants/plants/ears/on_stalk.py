"""What a whole plant asks of a model of its ear."""

import copy
from dataclasses import dataclass
from typing import Protocol, TypeVar

import numpy as np

from synthplants.core.mesh import Mesh

Drawn = TypeVar("Drawn")


@dataclass(frozen=True, eq=False)
class EarShape:
    """An ear with its collar at the origin, rising along z.

    tip: (3,), its end, without the awns. extremities: (n, 3), the ends of its husks, awns or branches, from which a
    plant's height is found. Neither depends on how finely the mesh is built.
    """

    mesh: Mesh
    tip: np.ndarray
    extremities: np.ndarray


class EarModel(Protocol):
    KIND_ON_STALK: str  # the kind of organ that the whole ear is

    def on_stalk(self, rng: np.random.Generator, ripeness: float, pixels_per_mm: float) -> EarShape:
        """Called on a draw of the model's settings. ripeness: 0 to 1; it replaces any of the model's own."""


def for_stalk(drawn: Drawn, ripeness: float, **others: float) -> Drawn:
    """A draw of an ear model's settings, with the plant's ripeness, and with no stalk of its own to speak of."""
    changed = copy.copy(drawn)  # `replace` would check these values as if they were ranges
    vars(changed).update(ripeness=ripeness, peduncle_mm=1.0, **others)
    return changed
