"""Whole samples a second on one core."""

import io
import statistics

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
# Each config of `costs`, what it is compared with, the size of both, and the samples in one round.
ROSETTE = "plant=rosette"
MAIZE = "plant=maize scene=cabinet"
COMPARED = (
    (MAIZE, ROSETTE, 256, 32),
    ("task=maize_leaf_count", ROSETTE, 256, 32),
    ("task=leaf_count", ROSETTE, 256, 32),
    ("task=plant_cover", ROSETTE, 256, 16),
    ("task=crop_weed", ROSETTE, 256, 16),
    ("task=wheat_heads", ROSETTE, 256, 8),
    ("task=lesions", ROSETTE, 256, 16),
    ("task=roots", ROSETTE, 256, 16),
    (f"{ROSETTE} health=any", ROSETTE, 256, 32),
    (f"{MAIZE} health=any", MAIZE, 256, 32),
    ("plant=apple camera=canopy", ROSETTE, 640, 8),
)
LEAST_WARM_UP = 64  # samples, which load most of a config's textures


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


def costs(quick):
    """Tasks beside a default rosette, and sick plants beside healthy ones.

    The two of a row take turns in short rounds, so that both meet the same noise. A task's samples differ widely in
    cost, so a time is the mean of all rounds. A plot's pool of plants is first filled by other samples.
    """
    rounds = 3 if quick else 12
    rows, baselines = [], {}
    for config, baseline, side, block in COMPARED:
        if (baseline, side) not in baselines:
            baselines[baseline, side] = _warm(baseline, side, block, rounds)
        contenders = {config: _warm(config, side, block, rounds), baseline: baselines[baseline, side]}
        seconds = interleave(contenders, rounds, statistics.mean)
        ratio = seconds[config] / seconds[baseline]
        rows.append([f"`{config}`", side, f"{1000 * seconds[config]:.1f}", f"{ratio:.2f}", f"`{baseline}`"])
    return table("Costs", ["Config", "Size", "ms", "Times the cost", "Of"], rows)


def _warm(config, side, block, rounds):
    return per_item(whole_samples(*config.split(), f"size={side}"), block, max(block * rounds, LEAST_WARM_UP))


def _decoder(size, count):
    samples = map(Pipeline([size]).sample, range(count))
    stored = [[data for _, _, data in encode_arrays(sample)] for sample in samples]
    return lambda index: [np.asarray(Image.open(io.BytesIO(data))) for data in stored[index]]
