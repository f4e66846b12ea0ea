"""Train a small network to tell crop, weeds and soil apart: python examples/crop_weed_segmenter.py [STEPS] [CROP]

It learns from fresh plots, and is scored on plots of another seed. For use in a field, give it larger images, a
larger network and many more steps.
"""

import sys
from itertools import islice

import torch
from torch import nn
from torch.nn import functional
from torch.utils.data import DataLoader

from synthplants.datasets import SyntheticDataset, SyntheticStream

CLASSES = ("soil", "crop", "weed")  # the values of the `roles` layer
CLASS_WEIGHTS = torch.tensor([1.0, 2.0, 3.0])  # soil fills most of each picture


def block(inputs: int, outputs: int, stride: int = 1) -> nn.Module:
    return nn.Sequential(nn.Conv2d(inputs, outputs, 3, stride, 1), nn.BatchNorm2d(outputs), nn.ReLU())


class Segmenter(nn.Module):
    """Fine features find the edges of leaves, and coarse ones see enough of a plant to say which it is."""

    def __init__(self) -> None:
        super().__init__()
        self.fine = nn.Sequential(nn.InstanceNorm2d(3), block(3, 16, 2))
        self.coarse = nn.Sequential(block(16, 32, 2), block(32, 48, 2), block(48, 48), nn.Conv2d(48, 16, 1))
        self.head = nn.Sequential(block(32, 16), nn.Conv2d(16, len(CLASSES), 1))

    def forward(self, images: torch.Tensor) -> torch.Tensor:
        fine = self.fine(images)
        coarse = functional.interpolate(self.coarse(fine), fine.shape[-2:], mode="bilinear")
        return functional.interpolate(self.head(torch.cat([fine, coarse], dim=1)), images.shape[-2:], mode="bilinear")


def main(steps: int, crop: str) -> None:
    config = ["task=crop_weed", f"plant={crop}", "size=128"]
    torch.manual_seed(0)
    torch.set_num_threads(1)  # leaves a core for the loader
    network = Segmenter()
    optimizer = torch.optim.Adam(network.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 0.01, total_steps=steps)

    stream = SyntheticStream(config, targets=["roles"])
    for batch in islice(DataLoader(stream, batch_size=8, num_workers=1), steps):
        loss = functional.cross_entropy(network(batch["image"]), batch["roles"], CLASS_WEIGHTS)
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
        schedule.step()

    held_out = next(iter(DataLoader(SyntheticDataset([*config, "seed=1"], 48, targets=["roles"]), batch_size=48)))
    with torch.no_grad():
        found, true = network.eval()(held_out["image"]).argmax(dim=1), held_out["roles"]
    for value, name in enumerate(CLASSES):
        both, either = (found == value) & (true == value), (found == value) | (true == value)
        print(f"IoU of {name}: {both.sum() / either.sum():.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 400, sys.argv[2] if len(sys.argv) > 2 else "sugar_beet")
