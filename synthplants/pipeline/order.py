"""Which sample is to be made, and the random streams that it draws from."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from synthplants.pipeline.settings import PipelineSettings


class Stream(IntEnum):
    """Each part of a sample has its own, so that changing the light or the size keeps the plant. Only append."""

    PLANT = 1
    SCENE = 2
    CAMERA = 3
    CROP = 4
    VIEW = 5
    CLIP = 6
    FRAME = 7
    GRAIN = 8
    SOWING = 9
    DISEASE = 10
    SYMPTOMS = 11


@dataclass(frozen=True, eq=False)
class Order:
    """All that one sample depends on.

    settings: those of its source, with each cycle at its value. plant_index: among all plants. view: from 0.
    frame: its place in its clip, or None if it is of none. progress: the share of the plant's age to show.
    bare: whether the plant is taken out of the picture.
    """

    settings: PipelineSettings
    index: int
    plant_index: int
    view: int = 0
    frame: int | None = None
    progress: float = 1.0
    bare: bool = False

    def rng(self, stream: Stream, number: int = 0) -> np.random.Generator:
        """A new generator at the start of a stream. number: of the plant, view or frame that draws from it."""
        # Words of fixed width: a list of large ints could spell the same key in two ways.
        key = np.array([self.settings.seed, self.plant_index, stream << 32 | number], np.uint64)
        return np.random.default_rng(key.view(np.uint32))
