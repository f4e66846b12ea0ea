"""Whole samples a second on one core."""

import io

import numpy as np
from measuring import PLAIN, interleave, per_item, table, whole_samples
from PIL import Image

from synthplants import Pipeline
from synthplants.datasets.formats.arrays import encode_arrays

# Each config, and the samples in one round.
CONFIGS = {
    "plant=rosette size=256": 32,
    "plant=medicago plant.day=40 size=256": 16,
    "plant=spike plant.rows=six size=256": 16,
    "plant=wheat size=256": 16,
    "plant=soybean_roots size=512": 6,
    "plant=soybean_field size=512": 4,
    "scene=tray size=1024x768": 4,
    "plant=rosette size=640": 8,
    "plant=apple camera=canopy size=640": 32,
}


def samples(quick):
    """Default rosettes against plain pyrender use and PNG decoding."""
    block, rounds = (8, 3) if quick else (32, 5)
    rows = []
    for side in (128, 256):
        size = f"size={side}"
        seconds = interleave(
            {
                "`renderer=raster`": per_item(whole_samples(size), block, 1000),
                "`renderer=pyrender`": per_item(whole_samples(size, "renderer=pyrender"), block, 2 * block),
                "Plain pyrender": per_item(whole_samples(size, PLAIN), block, block),
                "Decoding its PNG files": per_item(_decoder(size, block * rounds), block, 0),
            },
            rounds,
        )
        for name, each in seconds.items():
            ratio = seconds["Plain pyrender"] / each
            rows.append([side, name, f"{1000 * each:.2f}", f"{1 / each:.0f}", f"{ratio:.1f}"])
    return table("Rosettes", ["Size", "Source", "ms", "Samples/s", "Times plain"], rows)


def species(quick):
    """Other species and scenes."""
    contenders = {config: per_item(whole_samples(*config.split()), block, block) for config, block in CONFIGS.items()}
    seconds = interleave(contenders, 1 if quick else 5)
    rows = [[f"`{config}`", f"{1000 * each:.1f}", f"{1 / each:.0f}"] for config, each in seconds.items()]
    return table("Species", ["Config", "ms", "Samples/s"], rows)


def _decoder(size, count):
    samples = map(Pipeline([size]).sample, range(count))
    stored = [[data for _, _, data in encode_arrays(sample)] for sample in samples]
    return lambda index: [np.asarray(Image.open(io.BytesIO(data))) for data in stored[index]]
