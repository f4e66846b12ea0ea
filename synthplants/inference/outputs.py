"""The files that `synthplants segment` writes: a label image for each photograph, and one table."""

import csv
from collections.abc import Iterable, Iterator
from pathlib import Path

import numpy as np
from PIL import Image, PngImagePlugin

from synthplants.datasets.photos.names import as_text_cell
from synthplants.errors import SynthplantsError
from synthplants.inference.results import Segmentation
from synthplants.runtime.files import replacing

TABLE_NAME, LABEL_END = "organs.csv", "_label.png"
_COLUMNS = ("file", "plant", "organ", "kind", "score", "x", "y", "width", "height", "area_px", "row", "column")
_MAKER = "synthplants segment"  # in a label image's metadata


def refuse_to_overwrite(table: Path, labels: Iterable[Path]) -> None:
    """A lab's own masks have the very names that ours do. Only what `segment` wrote may be replaced."""
    theirs = [path for path in labels if path.exists() and not _is_ours(path)]
    if table.exists() and not table.read_bytes().startswith(",".join(_COLUMNS).encode()):
        theirs.append(table)
    if theirs:
        raise SynthplantsError(f"{theirs[0]} was not written by segment, and would be lost. Choose another --out.")


def _is_ours(path: Path) -> bool:
    try:
        with Image.open(path, formats=["PNG"]) as image:
            return image.info.get("Software") == _MAKER
    except (OSError, Image.DecompressionBombError):
        return False


def write_labels(path: Path, labels: np.ndarray) -> None:
    """labels: uint16 (H, W)."""
    notes = PngImagePlugin.PngInfo()
    notes.add_text("Software", _MAKER)
    path.parent.mkdir(parents=True, exist_ok=True)
    with replacing(path, durable=False) as draft:
        Image.fromarray(labels).save(draft, pnginfo=notes, compress_level=3)


def write_table(path: Path, photos: Iterator[tuple[str, Segmentation]], mm_per_px: float | None) -> None:
    """photos: each one's name and organs. The table appears when the last has come."""
    with replacing(path) as draft, draft.open("w", encoding="utf-8", errors="surrogateescape", newline="") as file:
        table = csv.writer(file, lineterminator="\n")
        table.writerow([*_COLUMNS, *(["area_mm2"] if mm_per_px else [])])
        for name, found in photos:
            for organ in found.organs:
                plant = found.plants[organ.plant - 1]
                row = [as_text_cell(name), organ.plant, organ.id, as_text_cell(organ.kind), f"{organ.score:.3f}"]
                row += [*organ.box, organ.area_px, plant.row, plant.column]
                table.writerow([*row, *([f"{organ.area_px * mm_per_px**2:.6g}"] if mm_per_px else [])])
