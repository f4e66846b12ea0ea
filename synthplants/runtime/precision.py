"""Which number format a network runs in.

Nothing here calls `torch.autocast` for Apple's GPUs, where it raises in torch 2.4 even when it is switched off.
"""

from contextlib import AbstractContextManager, nullcontext

import torch

AUTOCAST_DEVICES = ("cpu", "cuda")


def has_bfloat16(device: torch.device) -> bool:
    """Whether the hardware has it. Emulated bfloat16 is many times slower than float32."""
    if device.type == "cuda":
        return torch.cuda.is_bf16_supported(including_emulation=False)
    # torch has no public function that asks a CPU.
    return device.type == "cpu" and getattr(torch.cpu, "_is_avx512_bf16_supported", lambda: False)()


def autocast(device: torch.device, bfloat16: bool) -> AbstractContextManager:
    """Runs the block's layers in bfloat16, or else in float32, whatever an outer block chose."""
    if device.type not in AUTOCAST_DEVICES:
        return nullcontext()
    return torch.autocast(device.type, torch.bfloat16) if bfloat16 else torch.autocast(device.type, enabled=False)
