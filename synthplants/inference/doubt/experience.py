"""What a model's training images were like, and how much it therefore doubts a photograph."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import torch

from synthplants.inference.doubt.describing import MEASURES, Description

PREFIX = "experience/"  # of its tensors in a weights file
DOUBTFUL = 0.5  # the doubt of a photograph at the edge of what the model has seen
NO_PLANT, OTHER_KIND, UNSURE = "no_plant", "other_kind", "unsure"
# The differences that have a name: the measure, and whether it is a low or a high one.
_DIFFERENCES = {
    "dark": ("brightness", -1),
    "flat": ("contrast", -1),
    "grey": ("colour", -1),
    "vivid": ("colour", 1),
    "blurred": ("sharpness", -1),
    "small": ("organ_width", -1),
    "crowded": ("count", 1),
}
# The edge of a measure is where this share of the training images lie beyond it, plus a slack in its own unit.
_TAIL_SHARE = 0.02
_LOG_MEASURE_SLACK = 0.15
_STRANGENESS_SLACK = 0.05
# How fast doubt rises with the distance from the usual image, in units of the edge's distance.
_SLOPE = 8.0
# Low scores go with errors even among the training images, so their edge is nearer, and doubt rises more gently.
_CONFIDENCE_TAIL_SHARE = 0.05
_CONFIDENCE_SLACK = 0.02
_CONFIDENCE_SLOPE = 2.5
# A photograph's strangeness is its mean distance from this many nearest training images.
_NEIGHBOURS = 3
_NO_PLANT_DOUBT = 0.99


@dataclass(frozen=True, eq=False)
class Experience:
    """The `Description` of n training images. measures: float32 (n, MEASURES). embeddings: float16 (n, features)."""

    measures: np.ndarray
    embeddings: np.ndarray

    @classmethod
    def of(cls, descriptions: Sequence[Description]) -> "Experience":
        embeddings = np.stack([description.embedding for description in descriptions])
        limit = float(np.finfo(np.float16).max)
        measures = np.stack([description.measures for description in descriptions])
        return cls(measures, embeddings.clip(-limit, limit).astype(np.float16))

    @classmethod
    def from_tensors(cls, tensors: Mapping[str, torch.Tensor]) -> "Experience | None":
        if f"{PREFIX}measures" not in tensors:
            return None
        measures, known, embeddings = (tensors[PREFIX + name].numpy() for name in ("measures", "known", "embeddings"))
        return cls(np.where(known, measures, np.float32("nan")), embeddings)

    def as_tensors(self) -> dict[str, torch.Tensor]:
        """Without NaN, which in a weights file is a sign of damage."""
        arrays = {"measures": np.nan_to_num(self.measures), "known": ~np.isnan(self.measures)}
        return {
            PREFIX + name: torch.tensor(array) for name, array in (arrays | {"embeddings": self.embeddings}).items()
        }

    def judge(self, seen: Description, lacks_plant: bool) -> tuple[float, tuple[str, ...]]:
        """The doubt, 0 to 1, and the names of the differences that are beyond the edge."""
        doubts = {NO_PLANT: _NO_PLANT_DOUBT * lacks_plant}
        for name, (measure, side) in _DIFFERENCES.items():
            value, in_training = side * seen.measure(measure), side * self._column(measure)
            doubts[name] = _doubt(value, in_training, _TAIL_SHARE, _LOG_MEASURE_SLACK, _SLOPE)
        value, in_training = -seen.measure("confidence"), -self._column("confidence")
        doubts[UNSURE] = _doubt(value, in_training, _CONFIDENCE_TAIL_SHARE, _CONFIDENCE_SLACK, _CONFIDENCE_SLOPE)
        strangeness = self._strangeness(seen.embedding, is_own=False)
        doubts[OTHER_KIND] = _doubt(strangeness, self._own_strangeness, _TAIL_SHARE, _STRANGENESS_SLACK, _SLOPE)
        return max(doubts.values()), tuple(name for name, doubt in doubts.items() if doubt > DOUBTFUL)

    def _column(self, measure: str) -> np.ndarray:
        column = self.measures[:, MEASURES.index(measure)]
        return column[~np.isnan(column)]

    def _strangeness(self, embedding: np.ndarray, is_own: bool) -> float:
        """The logarithm of the mean distance to the nearest training images. is_own: it is one of them."""
        distances = np.sort(np.linalg.norm((self.embeddings - embedding.astype(np.float32)) / self._spread, axis=1))
        return math.log(distances[is_own : is_own + _NEIGHBOURS].mean() + 1e-6)

    @cached_property
    def _spread(self) -> np.ndarray:
        """Of each feature. One that hardly varies in training must not outweigh the rest."""
        spread = self.embeddings.astype(np.float32).std(axis=0)
        return spread + 0.1 * spread.mean() + 1e-6

    @cached_property
    def _own_strangeness(self) -> np.ndarray:
        return np.array([self._strangeness(embedding, is_own=True) for embedding in self.embeddings])


def _doubt(value: float, in_training: np.ndarray, tail: float, slack: float, slope: float) -> float:
    """For a measure whose high values are the odd ones; 0 if it is unknown."""
    if math.isnan(value) or not len(in_training):
        return 0.0
    usual, edge = np.quantile(in_training, (0.5, 1 - tail))
    distance = (value - usual) / (edge + slack - usual)
    return (1 + math.tanh(slope * (distance - 1) / 2)) / 2
