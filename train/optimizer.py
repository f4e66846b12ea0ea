"""Muon for inner layers and AdamW for the rest: it learns more from each sample than AdamW alone.

torch's own Muon takes matrices only, and needs a newer torch than this package does.
"""

from collections.abc import Iterable
from typing import Any

import torch
from torch import nn

_NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)  # Jordan et al. (2024)
_MOMENTUM = 0.9
_WEIGHT_DECAY = 0.05


class Muon(torch.optim.Optimizer):
    """Momentum whose step for each weight is made near orthogonal, and scaled to AdamW's usual size."""

    def __init__(self, weights: Iterable[torch.Tensor], lr: float, dtype: torch.dtype) -> None:
        super().__init__(weights, {"lr": lr})
        self._dtype = dtype

    @torch.no_grad()
    def step(self, closure: Any = None) -> Any:
        group = self.param_groups[0]
        for weight in group["params"]:
            if weight.grad is None:
                continue
            momentum = self.state[weight].setdefault("momentum", torch.zeros_like(weight))
            momentum.lerp_(weight.grad, 1 - _MOMENTUM)
            update = weight.grad.lerp(momentum, _MOMENTUM).flatten(1)
            update = _orthogonalised(update.to(self._dtype)).to(weight.dtype) * 0.2 * max(update.shape) ** 0.5
            weight.mul_(1 - group["lr"] * _WEIGHT_DECAY).sub_(update.view(weight.shape), alpha=group["lr"])


def make_optimizers(network: nn.Module, rate: float, dtype: torch.dtype) -> list[torch.optim.Optimizer]:
    inner = {n: p for n, p in network.named_parameters() if _is_inner(n, p)}
    rest = [p for name, p in network.named_parameters() if name not in inner]
    adam = torch.optim.AdamW(rest, rate, betas=(0.9, 0.98), weight_decay=0.0, foreach=True)
    return [Muon(inner.values(), rate, dtype), adam]


def _is_inner(name: str, weight: torch.Tensor) -> bool:
    """A convolution or a matrix of the code reader's transformer, but neither a first layer nor a last one."""
    is_layer = weight.ndim == 4 or (weight.ndim == 2 and "code_reader.layers" in name)
    return is_layer and weight.shape[1] > 3 and "output" not in name


def rate_share(step: int, steps: int) -> float:
    """Of the peak learning rate: a short warm-up, then a straight line to nothing."""
    return min((step + 1) / min(100, 0.1 * steps + 1), 1.0) * (1 - step / steps)


def _orthogonalised(matrix: torch.Tensor) -> torch.Tensor:
    a, b, c = _NEWTON_SCHULZ
    matrix = matrix / (matrix.norm() + 1e-12)
    for _ in range(5):
        gram = matrix @ matrix.T
        matrix = torch.addmm(matrix, torch.addmm(gram, gram, gram, beta=b, alpha=c), matrix, beta=a)
    return matrix
