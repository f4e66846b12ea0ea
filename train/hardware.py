"""Chooses the precision and how the cores are shared."""

import torch

from synthplants.datasets.executors.local import usable_cores
from synthplants.errors import ConfigError
from synthplants.runtime.precision import AUTOCAST_DEVICES, has_bfloat16


def choose_dtype(name: str, device: torch.device) -> torch.dtype:
    if name == "bfloat16" and device.type not in AUTOCAST_DEVICES:
        raise ConfigError(f"precision=bfloat16 is not allowed on device={device.type}. Allowed: auto, float32.")
    if name != "auto":
        return getattr(torch, name)
    return torch.bfloat16 if has_bfloat16(device) else torch.float32


def share_cores(workers: int | None, threads: int | None, device: torch.device) -> tuple[int, int]:
    """Loader processes and network threads."""
    cores = usable_cores()
    if workers is None:
        workers = (cores + 1) // 3 if device.type == "cpu" else min(cores - 1, 16)
    return workers, threads or max(cores - workers, 1)
