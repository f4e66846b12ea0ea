"""One pictured blade, ready to be used."""

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np

from synthplants.core.material import Texture


@dataclass(frozen=True, eq=False)
class LeafPicture:
    """A blade on its sheet: the rectangle round it, with the midrib down the middle.

    u runs from 0 to 1 across the sheet, and v from 0 to 1 towards the tip.
    """

    CELLS: ClassVar[int] = 96

    texture: Texture
    inside: np.ndarray  # (CELLS + 1, CELLS + 1), by v then u: distance to the margin, positive on the blade
    base: float  # v where the midrib starts; lobes may reach back past it
    tip: float  # v where it ends
    widest: float  # v where the blade is widest
    aspect: float  # the sheet's length over its width
    width_share: float  # the blade's width over the sheet's
    color: np.ndarray  # (3,): the blade's mean, 0 to 1
    stalk_color: np.ndarray | None  # the same of the stalk, if the picture has one

    @cached_property
    def filled_share(self) -> float:
        """The blade's area over the sheet's."""
        return np.count_nonzero(self.inside > 0) / self.CELLS**2
