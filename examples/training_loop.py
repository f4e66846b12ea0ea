"""Your own network and loop, fed fresh rosettes: python examples/training_loop.py [STEPS]

The network predicts a density map whose sum is the count. The exact masks say where each leaf is, and a tiny network
learns much sooner from that than from the count alone.
"""

import sys
from itertools import islice

import torch
from torch import nn
from torch.nn import functional
from torch.utils.data import DataLoader

from synthplants.datasets import SyntheticDataset, SyntheticStream

CONFIG = ["plant=arabidopsis", "size=64", "camera.fill=0.9"]
CELL = 8  # pixels along the side of a cell of the density map


def prepare(item: dict) -> dict:
    """Greenness and brightness as the input, and a density map in which each leaf's pixels add up to 1."""
    red, green, blue = item["image"]
    greenness = (2 * green - red - blue) / (red + green + blue + 0.05)
    ids = item["instances"]
    per_pixel = (ids > 0) / torch.bincount(ids.flatten())[ids]
    density = functional.avg_pool2d(per_pixel[None], CELL, divisor_override=1)
    return {"input": torch.stack([greenness, green]), "density": density, "count": float(item["count"])}


def make_network() -> nn.Module:
    def block(inputs: int, outputs: int, stride: int) -> nn.Module:
        return nn.Sequential(nn.Conv2d(inputs, outputs, 3, stride, 1), nn.BatchNorm2d(outputs), nn.ReLU())

    blocks = block(2, 16, 2), block(16, 32, 2), block(32, 32, 2), block(32, 32, 1), block(32, 32, 1)
    head = nn.Conv2d(32, 1, 1)
    nn.init.constant_(head.bias, -1.5)  # the first guess is then about a dozen leaves
    return nn.Sequential(nn.InstanceNorm2d(2), *blocks, head, nn.Softplus())


def main(steps: int) -> None:
    torch.manual_seed(0)
    torch.set_num_threads(1)  # leaves a core for the loader
    network = make_network()
    optimizer = torch.optim.Adam(network.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, 0.01, total_steps=steps)

    stream = SyntheticStream(CONFIG, targets=["instances"], transform=prepare)
    for batch in islice(DataLoader(stream, batch_size=16, num_workers=1), steps):
        density = network(batch["input"])
        where = functional.poisson_nll_loss(density, batch["density"], log_input=False)
        how_many = (density.sum((1, 2, 3)) - batch["count"]).abs().mean()
        optimizer.zero_grad()
        (where + 0.005 * how_many).backward()
        optimizer.step()
        schedule.step()

    validation = SyntheticDataset([*CONFIG, "seed=1"], length=200, targets=["instances"], transform=prepare)
    held_out = next(iter(DataLoader(validation, batch_size=200)))
    true = held_out["count"]
    with torch.no_grad():
        error = (network.eval()(held_out["input"]).sum((1, 2, 3)) - true).abs().mean()
    print(f"Mean absolute error {error:.2f}; guessing the median gives {(true - true.median()).abs().mean():.2f}")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 300)
