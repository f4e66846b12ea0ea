"""Write what a root segmenter or tracer learns from: python examples/root_tracings.py OUT [COUNT]

Each sample gives an image, a mask of its roots, and the image again with the centre lines drawn in, a colour for each
order. roots.csv has a row for every root that shows.
"""

import csv
import sys
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw

from synthplants import Pipeline
from synthplants.extend import Part

ORDER_COLORS = ("gold", "deepskyblue", "hotpink")
COLUMNS = ("id", "parent", "order", "length_mm", "diameter_mm", "area")


def main(out: Path, count: int) -> None:
    out.mkdir(parents=True)
    pipeline = Pipeline(["task=roots", "size=256"])
    with open(out / "roots.csv", "w", newline="") as file:
        table = csv.writer(file)
        table.writerow(["image", *COLUMNS])
        for index in range(count):
            sample, name = pipeline.sample(index), f"{index:05}"
            picture = Image.fromarray(sample.image)
            picture.save(out / f"{name}.png")
            mask = np.isin(sample.classes, (Part.PRIMARY_ROOT, Part.LATERAL_ROOT))
            Image.fromarray(mask).save(out / f"{name}_mask.png")
            for organ in sample.organs:
                if organ["kind"].endswith("_root") and organ["area"]:
                    table.writerow([name, *(organ[column] for column in COLUMNS)])
                    ImageDraw.Draw(picture).line(organ["centre_line"], ORDER_COLORS[organ["order"]])
            picture.save(out / f"{name}_traced.png")


if __name__ == "__main__":
    if len(sys.argv) < 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), int(sys.argv[2]) if len(sys.argv) > 2 else 20)
