"""What a whole plant asks of a model of its ear."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from synthplants.core.mesh import Mesh


@dataclass(frozen=True, eq=False)
class EarShape:
    """An ear with its collar at the origin, rising along z. tip: (3,), its end, without the awns."""

    mesh: Mesh
    tip: np.ndarray


class EarModel(Protocol):
    KIND_ON_STALK: str  # the kind of organ that the whole ear is

    def on_stalk(self, rng: np.random.Generator, ripeness: float, pixels_per_mm: float) -> EarShape:
        """Called on a draw of the model's settings. ripeness: 0 to 1; it replaces any of the model's own."""
