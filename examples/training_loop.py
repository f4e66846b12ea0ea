"""Teaches an ordinary pretrained network to count leaves from synthetic images alone, and scores it on photographs.

    python examples/training_loop.py PHOTOS [STEPS]

PHOTOS is a folder of photographs with a table of counts or with masks. It needs the `large` extra, for `transformers`.
"""

import sys
from itertools import islice

import torch
from torch import nn
from torch.utils.data import DataLoader
from transformers import AutoModel

from synthplants.datasets import PhotoDataset, SyntheticStream

SIZE, BATCH_SIZE = 160, 32


class Counter(nn.Module):
    def __init__(self) -> None:
        super().__init__()
        self.encoder = AutoModel.from_pretrained("microsoft/resnet-18")
        self.head = nn.Linear(self.encoder.config.hidden_sizes[-1], 1)

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        """From images (B, 3, H, W), 0 to 1, to counts (B,). The first guess is about ten leaves."""
        features = self.encoder((images - 0.45) / 0.225).pooler_output.flatten(1)
        return 10 + 5 * self.head(features)[:, 0]


def main(folder: str, steps: int) -> None:
    photos = PhotoDataset(folder, size=SIZE)  # first, so that a wrong folder is reported at once
    torch.manual_seed(0)
    network = Counter().to(memory_format=torch.channels_last).train()
    optimizer = torch.optim.AdamW(network.parameters(), weight_decay=0.05)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 1e-3, total_steps=steps, pct_start=0.15)

    # The task holds all the variety that the network needs, so there is no augmentation.
    stream = SyntheticStream(["task=leaf_count", f"size={SIZE}"])
    for step, batch in enumerate(islice(DataLoader(stream, batch_size=BATCH_SIZE), steps), 1):
        loss = nn.functional.smooth_l1_loss(network(batch["image"]), batch["count"].float())
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
        schedule.step()
        if step % 50 == 0:
            print(f"step {step} of {steps}", flush=True)

    network.eval().requires_grad_(False)
    pairs = [(network(batch["image"]).round(), batch["count"]) for batch in DataLoader(photos, batch_size=BATCH_SIZE)]
    found, true = (torch.cat(column).float() for column in zip(*pairs, strict=True))
    error, guessing = (found - true).abs().mean(), (true - true.median()).abs().mean()
    print(f"Mean absolute error {error:.2f}; guessing the median gives {guessing:.2f}")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 600)
