"""What training needs to know of a model."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import torch

from synthplants.core.plant import SpeciesFacts
from synthplants.train.tasks.labelled import LabelledImage

Batch = dict[str, torch.Tensor]
Row = dict[str, np.ndarray]
ROSETTE_ZOOM = 1.6  # the magnification of a crop's middle, where a rosette's smallest leaves are


@dataclass(frozen=True)
class Task:
    """example(settings, image, rng): one row of a batch, with a `count`. It runs in loader processes.

    loss(network, batch): the loss, and the predicted counts (B,).
    for_species(settings, facts): the settings, with a value that suits the species for each one that is null or auto.
    """

    example: Callable[[Any, LabelledImage, np.random.Generator], Row]
    loss: Callable[[Any, Batch], tuple[torch.Tensor, torch.Tensor]]
    for_species: Callable[[Any, SpeciesFacts], Any]
