"""What every network offers. How each is trained is in `train/tasks/`."""

import numpy as np
import torch
from torch import nn
from torch.nn import functional

from synthplants.inference.results import Box, Counted


class Network(nn.Module):
    def count(self, image: np.ndarray) -> Counted:
        """image: uint8 (H, W, 3)."""
        raise NotImplementedError

    def locate(self, image: np.ndarray) -> Box | None:
        """The region that `count` looks at; None if it sees no plant."""
        return 0, 0, image.shape[1], image.shape[0]

    def embed(self, view: np.ndarray) -> np.ndarray:
        """float32 (n,): its inner features, averaged over a view (S, S, 3) whose side is a multiple of 16."""
        raise NotImplementedError

    @property
    def device(self) -> torch.device:
        return next(self.parameters()).device

    def as_input(self, array: np.ndarray) -> torch.Tensor:
        return torch.tensor(np.ascontiguousarray(array), device=self.device)


def peaks(heat: torch.Tensor, threshold: float | torch.Tensor, most: int) -> tuple[torch.Tensor, torch.Tensor]:
    """The rows and columns of a heat map's (H, W) local maxima above a threshold, the highest first."""
    highest = functional.max_pool2d(heat[None], 3, 1, 1)[0] == heat
    rows, columns = (highest & (heat > threshold)).nonzero().T
    order = heat[rows, columns].argsort(descending=True, stable=True)[:most]
    return rows[order], columns[order]


def log_density(logits: torch.Tensor) -> torch.Tensor:
    """The logarithm of the density, in organs per cell.

    The density is exp(logits) up to 1, and linear above that, so it cannot overflow and still has a gradient.
    """
    return logits.clamp(max=0) + logits.relu().log1p()
