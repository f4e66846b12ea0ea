"""The loss of a map whose sum is the count."""

import torch
from torch.nn import functional

from synthplants.inference.models.base import log_density

_COUNT_WEIGHT = 0.7


def density_loss(
    logits: torch.Tensor, density: torch.Tensor, count: torch.Tensor, has_mask: torch.Tensor
) -> tuple[torch.Tensor, torch.Tensor]:
    """Each row's loss and predicted count (B,). logits, density: (B, H, W). With no mask, only the sum counts."""
    logs = log_density(logits)
    counts = logs.exp().sum((1, 2))
    # Poisson likelihood, whose best answer sums to the expected count.
    placement = counts - (density * logs).sum((1, 2))
    total = functional.smooth_l1_loss(counts, count, reduction="none", beta=0.3)
    weight = (count + 4).rsqrt()  # or the plants with the most organs would dominate the loss
    return weight * (placement * has_mask + _COUNT_WEIGHT * total), counts
