"""A regression baseline: four convolutions and one output.

It follows the leaf counter of Deep Plant Phenomics, the library of Ubbens and Stavness.
"""

from dataclasses import dataclass

import numpy as np
import torch
from PIL import Image
from torch import nn

from synthplants.config.settings import constant, flag
from synthplants.inference.models.base import Network
from synthplants.inference.results import Counted

SIZE = 128  # pixels that a photograph is resized to, before it is cropped
_CONVOLUTIONS = ((5, 32), (5, 64), (3, 64), (3, 64))  # side and filters
_USUAL_MEAN = 110.0  # of 8-bit values
_USUAL_SD = 64


@dataclass(frozen=True)
class Ubbens:
    crop: float = constant(0.25, 1, "Share of each side that is seen: anywhere in training, else the middle", default=1)
    augment: bool = flag("Vary flips, brightness and contrast in training, and standardise every image", default=False)

    @property
    def side(self) -> int:
        """Pixels of the network's input."""
        return 16 * round(SIZE * self.crop / 16)


class UbbensNetwork(Network):
    def __init__(self, settings: Ubbens) -> None:
        super().__init__()
        self.settings = settings
        layers: list[nn.Module] = []
        channels = 3
        for side, filters in _CONVOLUTIONS:
            # Pooling before tanh gives the same numbers as after it, for a quarter of the work.
            layers += [nn.Conv2d(channels, filters, side, padding=side // 2), nn.MaxPool2d(3, 2, 1), nn.Tanh()]
            channels = filters
        self.features = nn.Sequential(*layers)
        self.output = nn.Linear(channels * (settings.side // 16) ** 2, 1)

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        """Counts (B,) of uint8 images (B, side, side, 3)."""
        return self.output(self.features(self._planes(images)).flatten(1)).float().squeeze(1)

    def embed(self, view: np.ndarray) -> np.ndarray:
        return self.features(self._planes(self.as_input(view[None]))).mean((2, 3))[0].cpu().numpy()

    def _planes(self, images: torch.Tensor) -> torch.Tensor:
        planes = images.permute(0, 3, 1, 2).float()
        if self.settings.augment:
            sd, mean = torch.std_mean(planes, (1, 2, 3), keepdim=True)
            return (planes - mean) / sd.clamp(min=1)
        return (planes - _USUAL_MEAN) / _USUAL_SD

    def count(self, image: np.ndarray) -> Counted:
        margin = (SIZE - self.settings.side) // 2
        middle = resized(image)[None, margin : SIZE - margin, margin : SIZE - margin]
        return Counted(max(round(self(self.as_input(middle)).item()), 0))


def resized(image: np.ndarray) -> np.ndarray:
    return np.asarray(Image.fromarray(image).resize((SIZE, SIZE), Image.Resampling.BILINEAR))
