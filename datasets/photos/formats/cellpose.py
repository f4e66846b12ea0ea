"""Cellpose's `NAME_cp_outlines.txt`: a line of x,y,x,y for each organ, through the middles of its outermost pixels.

Its masks are read as any others. Its `NAME_seg.npy` is a pickle, which can run code, and is never opened.
"""

from collections.abc import Iterator, Sequence
from pathlib import Path

from synthplants.datasets.photos.formats.documents import reading
from synthplants.datasets.photos.shapes import figures
from synthplants.datasets.photos.shapes.record import UNNAMED, ImageLabels, LabelSet, Shape, at, points
from synthplants.datasets.photos.text import read_text

_ENDING = "_cp_outlines"


def find(files: Sequence[Path]) -> list[Path]:
    return without_those_of_masks([file for file in files if file.name.endswith(f"{_ENDING}.txt")], _ENDING, files)


def without_those_of_masks(outlines: Sequence[Path], ending: str, files: Sequence[Path]) -> list[Path]:
    """Cellpose traces its outlines from its mask, which is the more exact where it was saved too."""
    masks = {file.stem.removesuffix("_cp_masks") for file in files if file.stem.endswith("_cp_masks")}
    return [file for file in outlines if not (file.stem.endswith(ending) and file.stem.removesuffix(ending) in masks)]


def read(files: Sequence[Path]) -> Iterator[LabelSet]:
    yield LabelSet([_read_file(file) for file in files])


def _read_file(file: Path) -> ImageLabels:
    shapes = []
    with reading(file, "Cellpose"):
        for number, line in enumerate(read_text(file).splitlines(), 1):
            if line.strip():
                with at(f"line {number}") as place:
                    shapes.append(Shape(place, UNNAMED, figures.polygon(points(line.split(",")) + 0.5)))
    return ImageLabels(file, shapes, own_name=file.stem.removesuffix(_ENDING))
