"""The layout of the CVPPP leaf segmentation and counting challenges."""

from pathlib import Path
from typing import Any

import numpy as np

from synthplants.datasets.exporters.source import Picture, Source
from synthplants.datasets.formats.png import PALETTE, encode_png
from synthplants.errors import ConfigError
from synthplants.labels.objects import LESION, PLANT_KINDS, box_of


def write(source: Source, out: Path) -> None:
    if not source.asked and "leaf" not in source.present:
        raise ConfigError(
            "CVPPP labels leaves, and this dataset has none. "
            f"Name what to label with --kinds, from: {', '.join(sorted(source.counted))}."
        )
    families = {"plants" if kind in PLANT_KINDS else kind if kind == LESION else "organs" for kind in source.asked}
    if len(families) > 1:
        raise ConfigError(
            f"CVPPP gives each pixel one label, and {' and '.join(source.asked)} lie on the same pixels. "
            "Name only organs, only whole plants or only lesions with --kinds."
        )
    with open(out / "Leaf_counts.csv", "w") as counts:
        for picture in source:
            name = f"plant{picture.labels['index']:06d}"
            leaves = [organ for _, organ in picture.objects(source.asked or ["leaf"])]
            (out / f"{name}_rgb.png").write_bytes(picture.png)
            (out / f"{name}_label.png").write_bytes(_label(picture, leaves))
            (out / f"{name}_fg.png").write_bytes(encode_png((picture.instances > 0) * np.uint8(255)))
            (out / f"{name}_centers.png").write_bytes(encode_png(_centers(picture, leaves)))
            source.write_maps(picture, out, f"{name}.png")
            counts.write(f"{name}_rgb.png,{len(leaves)}\n")


def _label(picture: Picture, leaves: list[dict[str, Any]]) -> bytes:
    """Leaves numbered from 1 without gaps: a palette image, or 16 bit past 255 leaves."""
    label = np.zeros(picture.instances.shape, np.uint16)
    for number, leaf in enumerate(leaves, 1):
        label[box_of(leaf)][picture.crop(leaf)] = number
    return encode_png(label.astype(np.uint8), PALETTE) if len(leaves) < len(PALETTE) else encode_png(label)


def _centers(picture: Picture, leaves: list[dict[str, Any]]) -> np.ndarray:
    """One white pixel on each leaf: its own pixel that is nearest to its centroid."""
    centers = np.zeros(picture.instances.shape, np.uint8)
    for leaf in leaves:
        rows, columns = np.nonzero(picture.crop(leaf))
        nearest = np.argmin((rows - rows.mean()) ** 2 + (columns - columns.mean()) ** 2)
        centers[leaf["bbox"][1] + rows[nearest], leaf["bbox"][0] + columns[nearest]] = 255
    return centers
