"""Write sick leaves with their masks and severities: python examples/lesion_masks.py OUT [N]

A mask is 0 for no plant, 1 for healthy, 2 for a lesion, 3 for yellowed and 4 for dead.
"""

import csv
import sys
from pathlib import Path

from PIL import Image

from synthplants import Pipeline

LESION = 2


def main(out: Path, n: int) -> None:
    pipeline = Pipeline(["task=lesions", "size=320"])
    out.mkdir(parents=True)
    with open(out / "severities.csv", "w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["file", "lesion_share_of_what_shows"])
        for index in range(n):
            sample = pipeline.sample(index)
            mask = sample.layers["health"]
            Image.fromarray(sample.image).save(out / f"{index:04}.png")
            Image.fromarray(mask).save(out / f"{index:04}_health.png")
            table.writerow([f"{index:04}.png", f"{(mask == LESION).sum() / max((mask > 0).sum(), 1):.4f}"])


if __name__ == "__main__":
    main(Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 20)
