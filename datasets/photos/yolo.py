"""Reads YOLO labels: a text file for each photograph, with a row for each organ, in shares of its width and height.

class x y width height      an upright box, by its centre
class x y x y x y x y       a rotated box
class x y x y x y ...       an outline
"""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from synthplants.datasets.photos.cells import as_number, read_text
from synthplants.datasets.photos.marks import SHARES, Marks, boxes_round, choose_classes, corners_of
from synthplants.datasets.photos.names import PhotoIndex
from synthplants.datasets.photos.problems import warn_of_files
from synthplants.datasets.photos.roles import fold
from synthplants.datasets.photos.table import refuse
from synthplants.datasets.photos.titles import LabelRequest
from synthplants.datasets.photos.walking import walk
from synthplants.errors import SynthplantsError

_BOX, _ROTATED_BOX, _LEAST_OUTLINE = 4, 8, 6  # numbers after the class
_FARTHEST = 2  # a box may overhang the frame, but a share past this is surely in pixels
_DESCRIPTIONS = ("data.yaml", "dataset.yaml", "classes.txt", "obj.names")
_LEVELS_UP = 3  # from labels/train/ to the folder with data.yaml


@dataclass(frozen=True)
class _Organ:
    class_id: str
    numbers: np.ndarray


def find_yolo_files(root: Path, files: Sequence[Path]) -> tuple[Path, list[Path]]:
    """A folder and the YOLO files in it: root's own, or, if root is an `images` folder, those of its twin `labels`."""
    if found := yolo_files(files):
        return root, found
    parts = Path(os.path.abspath(root)).parts
    for level in (len(parts) - 1, len(parts) - 2):  # images/ or images/train/
        twin = Path(*parts[:level], "labels", *parts[level + 1 :])
        if level >= 0 and fold(parts[level]) == "images" and twin.is_dir():
            return twin, yolo_files(list(walk(twin)))
    return root, []


def yolo_files(files: Sequence[Path]) -> list[Path]:
    """The text files that hold organs. If there are any, empty files and those beside them in `labels` too."""
    texts = {
        file: read_text(file)
        for file in files
        if file.suffix.lower() == ".txt" and fold(file.name) not in _DESCRIPTIONS
    }
    sure = {file for file, text in texts.items() if any(map(_looks_like_an_organ, text.splitlines()))}
    folders = {file.parent for file in sure if "labels" in map(fold, file.parts[-3:-1])}
    return [
        file for file, text in texts.items() if sure and (file in sure or file.parent in folders or not text.strip())
    ]


def read_yolo(folder: Path, files: Sequence[Path], index: PhotoIndex, wanted: LabelRequest) -> dict[Path, Marks]:
    """files: under folder. An empty file marks no organs; a photograph without a file is unlabelled."""
    paired = _pair(folder, files, index)
    if not paired:
        return {}
    source = Path(os.path.commonpath([file.parent for file in paired.values()]))
    names, has_keypoints = _description(source)
    problems: list[str] = []
    organs = {photo: _read_file(file, has_keypoints, problems) for photo, file in paired.items()}
    refuse(problems)
    every = [organ for own in organs.values() for organ in own]
    classes = choose_classes(source, names, {organ.class_id for organ in every}, wanted)
    # Four corners are a rotated box, unless they stand among outlines.
    outlined = any(len(organ.numbers) not in (_BOX, _ROTATED_BOX) for organ in every)
    marks = {}
    for photo, own in organs.items():
        rows = [organ.numbers for organ in own if organ.class_id in classes]
        corners = np.array([_corners(row, outlined) for row in rows]).reshape(-1, 4, 2)
        outlines = [[row] for row in rows] if outlined and all(len(row) != _BOX for row in rows) else None
        marks[photo] = Marks(source, tuple(classes.values()), SHARES, corners, outlines=outlines)
    return marks


def _pair(folder: Path, files: Sequence[Path], index: PhotoIndex) -> dict[Path, Path]:
    paired: dict[Path, Path] = {}
    problems, lone = [], []
    for file in files:
        found = index.find(file.relative_to(folder).with_suffix("").as_posix())
        if not found:
            lone.append(file)
        elif len(found) > 1:
            problems.append(f"{file} could belong to {found[0]} or {found[1]}.")
        elif paired.setdefault(found[0], file) != file:
            problems.append(f"{file} and {paired[found[0]]} both label {found[0].name}.")
    refuse(problems)
    warn_of_files(folder, "labels without a photograph, left out", lone)
    return paired


def _cells(line: str) -> list[str]:
    """Spaces or tabs part the numbers, whose point may be a comma; without those, commas or semicolons do."""
    cells = [cell.rstrip(",") for cell in re.split(r"[\s;]+", line.strip())]
    return cells if len(cells) > 1 else line.strip().split(",")


def _looks_like_an_organ(line: str) -> bool:
    cells = _cells(line)
    return len(cells) > _BOX and all(as_number(cell) is not None for cell in cells)


def _read_file(file: Path, has_keypoints: bool, problems: list[str]) -> list[_Organ]:
    organs = []
    for number, line in enumerate(read_text(file).splitlines(), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            try:
                organs.append(_read_row(_cells(line), has_keypoints))
            except ValueError as error:
                problems.append(f"{file}, line {number}: {error}.")
    return organs


def _read_row(cells: list[str], has_keypoints: bool) -> _Organ:
    values = [as_number(cell) for cell in (cells[: 1 + _BOX] if has_keypoints else cells)]
    if None in values:
        raise ValueError(f"{cells[values.index(None)][:40]!r} is not a number")
    class_id, *numbers = np.array(values, float).tolist()
    if class_id < 0 or not class_id.is_integer():
        raise ValueError(f"the class {cells[0]} is not a whole number from 0")
    if len(numbers) != _BOX and (len(numbers) < _LEAST_OUTLINE or len(numbers) % 2):
        raise ValueError(
            f"{len(numbers)} numbers follow the class, but a box has 4, a rotated box 8 and an outline pairs"
        )
    if max(map(abs, numbers)) > _FARTHEST:
        raise ValueError("its numbers look like pixels, but YOLO's are shares of the width and height, from 0 to 1")
    if len(numbers) == _BOX and min(numbers[2:]) < 0:
        raise ValueError("the box has a negative width or height")
    return _Organ(str(int(class_id)), np.array(numbers))


def _corners(numbers: np.ndarray, outlined: bool) -> np.ndarray:
    if len(numbers) == _BOX:
        centre, size = numbers[:2], numbers[2:]
        return corners_of([*(centre - size / 2), *size])[0]
    points = numbers.reshape(-1, 2)
    return corners_of(boxes_round(points[None]))[0] if outlined else points


def _description(labels: Path) -> tuple[dict[str, str], bool]:
    """The classes' names by id, from the nearest file that gives them, and whether rows end in keypoints."""
    start = Path(os.path.abspath(labels))
    for folder in (start, *start.parents)[:_LEVELS_UP]:
        for file in filter(Path.is_file, (folder / name for name in _DESCRIPTIONS)):
            data = _read_yaml(file) if file.suffix == ".yaml" else {"names": read_text(file).strip().splitlines()}
            names = data.get("names") or []
            if not isinstance(names, dict):
                names = dict(enumerate(names if isinstance(names, list) else [names]))
            return {str(key): str(name).strip() for key, name in names.items()}, "kpt_shape" in data
    return {}, False


def _read_yaml(file: Path) -> dict[str, Any]:
    try:
        data = yaml.safe_load(read_text(file))
    except yaml.YAMLError as error:
        raise SynthplantsError(f"{file} is not valid YAML: {error}") from None
    return data if isinstance(data, dict) else {}
