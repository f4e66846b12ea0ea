"""Which process this is: its rank in a distributed job, and its number among a DataLoader's workers."""

import os
from typing import Any

from torch import distributed
from torch.utils.data import get_worker_info

from synthplants.datasets.arguments import whole_number
from synthplants.errors import ConfigError

# The variables in which launchers give a process its rank and the number of ranks. Those that may
# run inside another come first.
_LAUNCHERS = (
    ("RANK", "WORLD_SIZE"),  # torchrun
    ("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"),  # Open MPI
    ("PMI_RANK", "PMI_SIZE"),  # MPICH and Intel MPI
    ("SLURM_PROCID", "SLURM_STEP_NUM_TASKS"),  # srun
    ("SLURM_PROCID", "SLURM_NTASKS"),
)


def worker_place() -> tuple[int, int, int]:
    """This worker's number, the number of workers, and a seed that they share. All 0 outside a worker."""
    info = get_worker_info()
    return (info.id, info.num_workers, info.seed - info.id) if info else (0, 0, 0)


def group_place() -> tuple[int, int] | None:
    """The rank and the number of ranks that torch.distributed gives; None outside a process group."""
    if distributed.is_available() and distributed.is_initialized():
        return distributed.get_rank(), distributed.get_world_size()
    return None


def launcher_place() -> tuple[int, int]:
    """The rank and the number of ranks that the environment gives; rank 0 of 1 without a launcher."""
    for names in _LAUNCHERS:
        rank, world_size = (os.environ.get(name, "") for name in names)
        if rank.isdecimal() and world_size.isdecimal():
            return checked_place(int(rank), int(world_size))
    return 0, 1


def checked_place(rank: Any, world_size: Any) -> tuple[int, int]:
    place = whole_number("rank", rank, 0), whole_number("world_size", world_size, 1)
    if place[0] >= place[1]:
        raise ConfigError(f"rank={rank} is not allowed with world_size={world_size}. Allowed: 0 to {place[1] - 1}.")
    return place
