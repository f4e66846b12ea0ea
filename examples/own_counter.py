"""How many labelled photographs are synthetic images worth, to a network of your own?

python examples/own_counter.py PHOTOS runs/mine --group plant_id --sizes 5 20 80
"""

import argparse

import torch
from torch import nn
from torch.utils.data import ConcatDataset, DataLoader, WeightedRandomSampler

from synthplants.train import compare

BATCH_SIZE = 16


def new_network():
    """A small VGG that regresses the count. Put your own here, such as torchvision's resnet18(num_classes=1)."""
    layers = []
    for before, after in ((3, 16), (16, 32), (32, 64), (64, 128)):
        layers += [nn.Conv2d(before, after, 3, padding=1), nn.BatchNorm2d(after), nn.ReLU(), nn.MaxPool2d(2)]
    return nn.Sequential(*layers, nn.AdaptiveAvgPool2d(1), nn.Flatten(), nn.Linear(128, 1))


def fit(real, synthetic):
    """Trains a new counter for the same number of steps, whatever it is given. Either dataset may be None."""
    datasets = [dataset for dataset in (real, synthetic) if dataset is not None]
    # Each dataset gets an equal share of the draws, or a few photographs would be lost among the synthetic images.
    weights = [1 / len(dataset) for dataset in datasets for _ in range(len(dataset))]
    sampler = WeightedRandomSampler(weights, args.steps * BATCH_SIZE)
    network = new_network()
    optimizer = torch.optim.AdamW(network.parameters())
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimizer, max_lr=0.01, total_steps=args.steps)
    for batch in DataLoader(ConcatDataset(datasets), BATCH_SIZE, sampler=sampler):
        images = batch["image"].rot90(int(torch.randint(4, ())), (2, 3))
        loss = nn.functional.smooth_l1_loss(network(images)[:, 0], batch["count"].float())
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
        schedule.step()
    return network.eval()


parser = argparse.ArgumentParser()
parser.add_argument("photos")
parser.add_argument("out")
parser.add_argument("overrides", nargs="*", help="such as plant=brassica")
parser.add_argument("--group", help="the column, or a regular expression on the name, that tells the plant")
parser.add_argument("--sizes", type=int, nargs="+", default=[5, 20])
parser.add_argument("--seeds", type=int, default=3)
parser.add_argument("--steps", type=int, default=1000)
args = parser.parse_args()

overrides = ["size=96", *args.overrides]
results = compare(fit, args.photos, overrides, real_sizes=args.sizes, seeds=args.seeds, group=args.group, out=args.out)
curve = results["curve"]["held_out"]
print(f"Synthetic images alone: count error {curve['synthetic']['synthetic']['mean']:.2f}")
for size, alone, both in zip(curve["sizes"], curve["real"], curve["mixed"], strict=True):
    print(f"{size} photographs: {alone['mean']:.2f} alone, {both['mean']:.2f} with synthetic images")
