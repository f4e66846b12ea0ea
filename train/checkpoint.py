"""A run's whole state, so that it can go on as if it had never stopped."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import torch
from torch import nn

from synthplants.inference.storage import read_tensors, write_tensors


@dataclass(frozen=True, eq=False)
class Checkpoint:
    """version: of the package that began the run.

    history: float32 (steps done, 2), each step's loss and count error.
    photos_checksum: of the photographs and labels that it was trained on; None if the file does not say.
    """

    recipe: dict[str, Any]
    version: str
    history: torch.Tensor
    tensors: dict[str, torch.Tensor]
    photos_checksum: str | None

    def restore(self, network: nn.Module, optimizers: Sequence[torch.optim.Optimizer]) -> None:
        network.load_state_dict(self._under("network/"))
        for number, optimizer in enumerate(optimizers):
            state: dict[int, dict[str, torch.Tensor]] = {}
            for key, tensor in self._under(f"optimizer{number}/").items():
                weight, name = key.split("/")
                # Files hold tensors row by row; the network keeps its kernels with channels last.
                layout = torch.channels_last if tensor.ndim == 4 else torch.contiguous_format
                state.setdefault(int(weight), {})[name] = tensor.contiguous(memory_format=layout)
            optimizer.load_state_dict({**optimizer.state_dict(), "state": state})

    def _under(self, prefix: str) -> dict[str, torch.Tensor]:
        return {key.removeprefix(prefix): tensor for key, tensor in self.tensors.items() if key.startswith(prefix)}


def save_checkpoint(
    path: Path,
    network: nn.Module,
    optimizers: Sequence[torch.optim.Optimizer],
    history: Sequence[Sequence[float]],
    recipe: Mapping[str, Any],
    photos_checksum: str,
    version: str,
) -> None:
    tensors = {f"network/{name}": tensor for name, tensor in network.state_dict().items()}
    for number, optimizer in enumerate(optimizers):
        for weight, state in optimizer.state_dict()["state"].items():
            tensors.update({f"optimizer{number}/{weight}/{name}": tensor for name, tensor in state.items()})
    description = {"recipe": recipe, "photos_checksum": photos_checksum, "begun_by": version}
    write_tensors(path, "checkpoint", {**tensors, "history": torch.tensor(history)}, description)


def load_checkpoint(path: Path) -> Checkpoint:
    tensors, header = read_tensors(path, "checkpoint")
    history, version = tensors.pop("history"), header.get("begun_by", header["package_version"])
    return Checkpoint(header["recipe"], version, history, tensors, header.get("photos_checksum"))
