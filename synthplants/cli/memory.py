"""What to say when memory runs out."""

import errno

_SMALLER_PICTURES = "Lower `size` or `workers`, or ask for fewer `layers`."
_SMALLER_BATCHES = "Lower `batch_size`, `size` or `workers`."
_SMALLER_PHOTOGRAPHS = "Use smaller photographs, or a machine with more."
_REMEDIES = {
    "render": f"{_SMALLER_PICTURES} With only `workers` changed, the same command goes on where it stopped.",
    "probe": "Lower `size` or `-n`.",
    "grow": "Lower `size` or `frames`.",
    "train": _SMALLER_BATCHES,
    "benchmark": _SMALLER_BATCHES,
    "count": _SMALLER_PHOTOGRAPHS,
    "segment": _SMALLER_PHOTOGRAPHS,
    "evaluate": _SMALLER_PHOTOGRAPHS,
    "export": "Name fewer `--kinds`, or render the dataset at a lower `size`.",
}
# torch, its loader's workers and the system's library loader raise no MemoryError.
_SIGNS = (
    "can't allocate memory",
    "cannot allocate memory",
    "not enough memory",
    "out of memory",
    "bad_alloc",
    "unable to allocate",
    "killed by signal: killed",
    "failed to map segment",
)


def lacks_memory(error: BaseException) -> bool:
    if isinstance(error, MemoryError) or getattr(error, "errno", None) == errno.ENOMEM:
        return True
    said = isinstance(error, RuntimeError | ImportError | OSError) and any(s in str(error).lower() for s in _SIGNS)
    return said or (error.__cause__ is not None and lacks_memory(error.__cause__))


def memory_advice(command: str) -> str:
    return f"Out of memory. {_REMEDIES.get(command, 'Free some, or use a machine with more.')}"
