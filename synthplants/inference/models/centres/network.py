"""A counter: find the plant, crop it, and map where its organs' centres are."""

from dataclasses import dataclass

import numpy as np
import torch
from PIL import Image

from synthplants.config.settings import constant
from synthplants.errors import ConfigError
from synthplants.inference.models.base import Network, log_density, peaks
from synthplants.inference.models.centres.finder import find_plant, finder_network
from synthplants.inference.models.flips import ALL_FLIPS, flipped_back, flipped_copies
from synthplants.inference.models.unet import UNet
from synthplants.inference.models.windows import Window
from synthplants.inference.results import Box, Counted

DENSITY, CENTRE, MASK, EDGE = range(4)  # the maps that it gives
_MARGINS = (1.0, 1.07, 1.14)  # the sides of the crops whose counts are averaged, over the plant's span
_WORKING_SIDE = 2048  # larger photographs are reduced first
_PEAK_THRESHOLD = 0.05  # as a share of the highest


@dataclass(frozen=True)
class Centres:
    DEFAULTS = "model/centres"

    size: int = constant(32, 512, "Side of the crop that is counted, a multiple of 16", integer=True)
    width: int = constant(8, 128, "Channels of the first layer; later ones have up to 8 times as many", integer=True)
    zoom: float | None = constant(
        1, 3, "Magnification of the crop's middle; null is 1.6 for rosettes, else 1", optional=True
    )
    least_size: float | None = constant(
        0,
        0.2,
        "Organs below this share of the plant's span are left out; null is 0.04 for rosettes, else 0",
        optional=True,
    )

    def __post_init__(self) -> None:
        if self.size % 16:
            raise ConfigError(f"model.size={self.size} is not allowed. Allowed: a multiple of 16.")


class CentresNetwork(Network):
    masks_seen: torch.Tensor

    def __init__(self, settings: Centres) -> None:
        super().__init__()
        self.settings = settings
        self.finder = finder_network()
        self.counter = UNet([settings.width * k for k in (1, 3, 6, 8)], priors=(-6.0, -3.0, -1.0, -3.0))
        self.register_buffer("masks_seen", torch.zeros(()))

    def locate(self, image: np.ndarray) -> Box | None:
        if not self.masks_seen:
            return super().locate(image)
        return find_plant(self.finder, image, self.masks_seen.item())

    def embed(self, view: np.ndarray) -> np.ndarray:
        return self.counter.mean_features(UNet.planes(self.as_input(view[None])))[0].cpu().numpy()

    def count(self, image: np.ndarray) -> Counted:
        factor = -(-max(image.shape[:2]) // _WORKING_SIDE)
        if factor > 1:
            image = np.array(Image.fromarray(image).reduce(factor))
        box = self.locate(image)
        if box is None:
            return Counted(0)
        windows = [Window.around(box, margin, self.settings.zoom or 1) for margin in _MARGINS]
        crops = [self.as_input(window.image(image, self.settings.size)) for window in windows]
        maps = [self.counter(flipped_copies(crop, ALL_FLIPS)) for crop in crops]
        count = round(log_density(torch.cat(maps)[:, DENSITY]).exp().sum((1, 2)).mean().item())
        shares = _peaks(flipped_back(maps[1][:, CENTRE].sigmoid(), ALL_FLIPS).mean(0).cpu(), count)
        points = np.stack(windows[1].to_picture(shares[:, 0], shares[:, 1]), axis=1)
        return Counted(count, (box[0] * factor, box[1] * factor, box[2] * factor, box[3] * factor), points * factor)


def _peaks(centres: torch.Tensor, count: int) -> np.ndarray:
    """(n, 2): x and y, 0 to 1, of the `count` highest peaks of a map (S, S), or of as many as stand out."""
    rows, columns = peaks(centres, _PEAK_THRESHOLD * centres.max(), count)
    return (torch.stack([columns, rows], dim=1).numpy() + 0.5) / len(centres)
