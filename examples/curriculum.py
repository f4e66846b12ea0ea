"""A curriculum: easy rosettes first, then more and more crowded ones: python examples/curriculum.py [STEPS]"""

import sys
from itertools import islice

from torch.utils.data import DataLoader

from synthplants.datasets import SyntheticStream

EASY = {"plant.leaf_count": "cycle(4,8)", "scene": "black", "camera": "clean", "size": 64}
HARD = ["plant.leaf_count=cycle(9,20)"]  # an entry starts from the defaults, so it has every ground and camera effect
HARD_SHARES = (0.125, 0.5, 0.875)
BATCH_SIZE = 8


def main(steps_per_stage: int) -> None:
    position = 0
    for share in HARD_SHARES:
        config = {**EASY, "mix": {"hard": {"overrides": HARD, "share": share}}}
        # Each stage starts where the last one ended, so no plant is seen twice.
        stream = SyntheticStream(config, start=position, targets=["source"])
        sources, counts = [], []
        for batch in islice(DataLoader(stream, BATCH_SIZE), steps_per_stage):
            # Your training step goes here, with batch["image"] and batch["count"].
            sources += batch["source"]
            counts += batch["count"].tolist()
        position = stream.position
        print(f"{sources.count('hard')} of {len(sources)} hard, {sum(counts) / len(counts):.1f} leaves on average")


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 10)
