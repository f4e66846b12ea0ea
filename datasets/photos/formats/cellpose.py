"""Cellpose's `NAME_cp_outlines.txt`: a line of x,y,x,y for each organ, which lists its outermost pixels.

Its masks are read as any others. Its `NAME_seg.npy` is a pickle, which can run code, and is never opened.
"""

from collections.abc import Sequence
from pathlib import Path

from synthplants.datasets.photos.formats.documents import at
from synthplants.datasets.photos.shapes import figures
from synthplants.datasets.photos.shapes.figures import points
from synthplants.datasets.photos.shapes.record import UNNAMED, ImageLabels, Shape
from synthplants.datasets.photos.text import read_text

_ENDING = "_cp_outlines"


def find(files: Sequence[Path]) -> list[Path]:
    return without_those_of_masks([file for file in files if file.name.endswith(f"{_ENDING}.txt")], _ENDING, files)


def without_those_of_masks(outlines: Sequence[Path], ending: str, files: Sequence[Path]) -> list[Path]:
    """Cellpose traces its outlines from its mask, which is the more exact where it was saved too."""
    masks = {file.stem.removesuffix("_cp_masks") for file in files if file.stem.endswith("_cp_masks")}
    return [file for file in outlines if not (file.stem.endswith(ending) and file.stem.removesuffix(ending) in masks)]


def read_file(file: Path) -> ImageLabels:
    shapes = []
    for number, line in enumerate(read_text(file).splitlines(), 1):
        if line.strip():
            with at(f"line {number}") as place:
                shapes.append(Shape(place, UNNAMED, figures.pixels_within(points(line.split(",")))))
    return ImageLabels(file, shapes, own_name=file.stem.removesuffix(_ENDING))
