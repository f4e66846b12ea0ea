"""The training task of `model=ubbens`."""

from dataclasses import dataclass

import numpy as np
import torch
from torch.nn import functional

from synthplants.config.drawing import between, chance, draw
from synthplants.inference.models.flips import Flip
from synthplants.inference.models.ubbens import SIZE, Ubbens, UbbensNetwork, resized
from synthplants.train.tasks.base import Batch, Row
from synthplants.train.tasks.labelled import LabelledImage


@dataclass(frozen=True)
class Augmentation:
    """The augmentation of Deep Plant Phenomics's leaf counter."""

    mirrored: bool = chance(0.5, "Left to right")
    upside_down: bool = chance(0.5, "Top to bottom")
    brightness: float = between(-63, 63, "Added to 8-bit values")
    contrast: float = between(0.2, 1.8, "Factor on the differences from the mean")


AUGMENTATION = Augmentation()


def example(settings: Ubbens, labelled: LabelledImage, rng: np.random.Generator) -> Row:
    left, top = rng.integers(SIZE - settings.side + 1, size=2).tolist()
    image = resized(labelled.image)[top : top + settings.side, left : left + settings.side]
    if settings.augment:
        drawn = draw(AUGMENTATION, rng)
        image = Flip(drawn.mirrored, drawn.upside_down).apply(image)
        mean = image.mean(axis=(0, 1), dtype=np.float32)
        image = np.clip(drawn.contrast * (image - mean) + mean + drawn.brightness, 0, 255).astype(np.uint8)
    return {"image": image, "count": np.array(labelled.count, np.float32)}


def loss(network: UbbensNetwork, batch: Batch) -> tuple[torch.Tensor, torch.Tensor]:
    counts = network(batch["image"])
    return functional.mse_loss(counts, batch["count"]), counts
