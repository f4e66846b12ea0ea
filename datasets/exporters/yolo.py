"""Ultralytics YOLO, with polygons or with boxes: images/SPLIT, labels/SPLIT and data.yaml."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from synthplants.datasets.exporters.seams import Joined, join_pieces
from synthplants.datasets.exporters.source import Picture, Source
from synthplants.datasets.storage.reader import SPLITS


@dataclass
class _Nearness:
    """Sums over the organs, of how Ultralytics draws their polygons at the image's own size."""

    organs: int = 0
    cut_organs: int = 0
    pixels: int = 0
    added: int = 0
    lost: int = 0
    iou: float = 0.0

    def add(self, area: int, joined: Joined) -> None:
        self.organs += 1
        self.cut_organs += joined.lost > 0
        self.pixels += area
        self.added += joined.added
        self.lost += joined.lost
        self.iou += (area - joined.lost) / (area + joined.added)

    def describe(self) -> str:
        if not self.organs:
            return "No organ is labelled."
        text = (
            f"As Ultralytics draws them, the polygons meet the masks with a mean IoU of {self.iou / self.organs:.3f}. "
            f"Seams between an organ's pieces add {self.added / self.pixels:.1%} to the pixels."
        )
        if self.lost:
            text += (
                f" Far pieces, {self.lost / self.pixels:.1%} of the pixels, are left out of {self.cut_organs:,} of "
                f"{self.organs:,} organs, which can shrink their boxes; --pieces all keeps them."
            )
        return text


def write(source: Source, out: Path, pieces: str = "near") -> None:
    """For segmentation: a polygon for each object."""
    nearness = _Nearness()

    def polygon(picture: Picture, organ: dict[str, Any]) -> np.ndarray:
        joined = join_pieces(picture.crop(organ), keep_all=pieces == "all")
        nearness.add(organ["area"], joined)
        return joined.polygon + organ["bbox"][:2]

    present = _write_pictures(source, out, polygon)
    source.notes.append(nearness.describe())
    _write_description(source, out, present)


def write_boxes(source: Source, out: Path) -> None:
    """For detection: the centre and the size of each object's box."""

    def box(_: Picture, organ: dict[str, Any]) -> np.ndarray:
        x, y, width, height = organ["bbox"]
        return np.array([(x + width / 2, y + height / 2), (width, height)])

    _write_description(source, out, _write_pictures(source, out, box))


def _write_pictures(source: Source, out: Path, shape_of: Callable[[Picture, dict[str, Any]], np.ndarray]) -> set[str]:
    """shape_of: an object's (n, 2) pairs in pixels, along x and y. Gives the splits that have pictures."""
    present: set[str] = set()
    for picture in source:
        split, name = picture.labels["split"], f"{picture.labels['index']:06d}"
        if split not in present:
            present.add(split)
            (out / "images" / split).mkdir(parents=True)
            (out / "labels" / split).mkdir(parents=True)
        (out / f"images/{split}/{name}.png").write_bytes(picture.png)
        source.write_maps(picture, out, f"{split}/{name}.png")
        rows = []
        for place, organ in picture.objects(source.kinds):
            shares = shape_of(picture, organ) / picture.instances.shape[::-1]
            rows.append(str(place) + " %.6f" * shares.size % tuple(shares.ravel().tolist()) + "\n")
        (out / f"labels/{split}/{name}.txt").write_text("".join(rows))
    return present


def _write_description(source: Source, out: Path, present: set[str]) -> None:
    # With no `path` key, the folders are found beside data.yaml wherever it is moved.
    data: dict[str, Any] = {**_folders(present, source.notes), "names": dict(enumerate(source.kinds))}
    if "species" in source.maps:
        data["species_names"] = source.species_names
    (out / "images/train").mkdir(exist_ok=True)
    comments = "".join(f"# {note}\n" for note in source.notes)
    (out / "data.yaml").write_text(comments + yaml.safe_dump(data, sort_keys=False))


def _folders(present: set[str], notes: list[str]) -> dict[str, str]:
    """Each split's folder. Ultralytics demands both train and val, and cannot train while either is empty."""
    folders = {split: f"images/{split}" for split in SPLITS if split in present or split != "test"}
    if "train" not in present:
        notes.append("Warning: the train split is empty, so this export can score a network but not train one.")
    if "val" not in present:
        lender = "train" if "train" in present else "test"
        folders["val"] = folders[lender]
        notes.append(
            f"Warning: the val split is empty, so data.yaml validates on the {lender} images. For scores on images "
            "of their own, export all splits of a dataset with a larger n or splits.val."
        )
    return folders
