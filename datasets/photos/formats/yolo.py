"""YOLO: a text file for each photograph, with a row for each organ, in shares of its width and height.

class x y width height              an upright box, by its centre
class x y width height x y v ...    the same with keypoints, each with or without its visibility v
class x y x y x y x y               a rotated box
class x y x y x y ...               an outline
"""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.datasets.photos.messages import refuse
from synthplants.datasets.photos.shapes.record import SHARES, Geometry, ImageLabels, LabelSet, Shape
from synthplants.datasets.photos.text import as_number, fold, read_text
from synthplants.errors import SynthplantsError
from synthplants.runtime.parsing import parse_yaml

_BOX, _ROTATED_BOX, _LEAST_OUTLINE = 4, 8, 6  # numbers after the class
_FARTHEST = 2  # a box may overhang the frame, but a share past this is surely in pixels
_DESCRIPTIONS = ("data.yaml", "dataset.yaml", "data.yml", "dataset.yml", "classes.txt", "obj.names")
_YAML = (".yaml", ".yml")
_LEVELS_UP = 3  # from labels/train/ to the folder with data.yaml
_KEYPOINT_REACH = 0.75  # how far from its box's centre a keypoint may lie, in widths and heights of the box


@dataclass(frozen=True)
class _Row:
    line: int
    class_id: str
    numbers: np.ndarray


def twin_folder(root: Path) -> Path | None:
    """If root is an `images` folder, its twin `labels`."""
    parts = Path(os.path.abspath(root)).parts
    for level in (len(parts) - 1, len(parts) - 2):  # images/ or images/train/
        twin = Path(*parts[:level], "labels", *parts[level + 1 :])
        if level >= 0 and fold(parts[level]) == "images" and twin.is_dir():
            return twin
    return None


def find(files: Sequence[Path]) -> list[Path]:
    """The text files that hold organs. If there are any, empty files and those beside them in `labels` too."""
    texts = {
        file: read_text(file)
        for file in files
        if file.suffix.lower() == ".txt"
        and fold(file.name) not in _DESCRIPTIONS
        and not fold(file.stem).endswith("_cp_outlines")  # Cellpose's, which are rows of numbers too
    }
    sure = {file for file, text in texts.items() if any(map(_looks_like_an_organ, text.splitlines()))}
    folders = {file.parent for file in sure if "labels" in map(fold, file.parts[-3:-1])}
    return [
        file for file, text in texts.items() if sure and (file in sure or file.parent in folders or not text.strip())
    ]


def read(files: Sequence[Path]) -> Iterator[LabelSet]:
    """An empty file marks no organs."""
    folder = Path(os.path.commonpath([file.parent for file in files]))
    names, task = _description(folder)
    problems: list[str] = []
    rows = {file: _read_file(file, task == "pose", problems) for file in files}
    refuse(problems)
    long_rows = [row.numbers for own in rows.values() for row in own if len(row.numbers) > _BOX]
    has_keypoints = task not in ("segment", "obb") and _end_in_keypoints(long_rows, folder)
    # Four corners are a rotated box, unless they stand among outlines.
    outlined = task == "segment" or any(len(numbers) != _ROTATED_BOX for numbers in long_rows)

    images = []
    for file, own in rows.items():
        shapes = []
        for row in own:
            try:
                geometry = _geometry(row.numbers[:_BOX] if has_keypoints else row.numbers, outlined)
                shapes.append(Shape(f"line {row.line}", row.class_id, geometry))
            except ValueError as error:
                problems.append(f"{file}, line {row.line}: {error}.")
        images.append(ImageLabels(file, shapes, canvas=SHARES, own_name=file.stem))
    refuse(problems)
    yield LabelSet(images, names)


def _cells(line: str) -> list[str]:
    """Spaces or tabs part the numbers, whose point may be a comma; without those, commas or semicolons do."""
    cells = [cell.rstrip(",") for cell in re.split(r"[\s;]+", line.strip())]
    return cells if len(cells) > 1 else line.strip().split(",")


def _looks_like_an_organ(line: str) -> bool:
    cells = _cells(line)
    return len(cells) > _BOX and all(as_number(cell) is not None for cell in cells)


def _read_file(file: Path, only_boxes: bool, problems: list[str]) -> list[_Row]:
    rows = []
    for number, line in enumerate(read_text(file).splitlines(), 1):
        if line.strip() and not line.lstrip().startswith("#"):
            try:
                rows.append(_read_row(number, _cells(line)[: 1 + _BOX if only_boxes else None]))
            except ValueError as error:
                problems.append(f"{file}, line {number}: {error}.")
    return rows


def _read_row(line: int, cells: list[str]) -> _Row:
    values = [as_number(cell) for cell in cells]
    if None in values:
        raise ValueError(f"{cells[values.index(None)][:40]!r} is not a number")
    class_id, *numbers = np.array(values, float).tolist()
    if class_id < 0 or not class_id.is_integer():
        raise ValueError(f"the class {cells[0]} is not a whole number from 0")
    return _Row(line, str(int(class_id)), np.array(numbers))


def _geometry(numbers: np.ndarray, outlined: bool) -> Geometry:
    if len(numbers) != _BOX and (len(numbers) < _LEAST_OUTLINE or len(numbers) % 2):
        raise ValueError(
            f"{len(numbers)} numbers follow the class, but a box has 4, a rotated box 8 and an outline pairs"
        )
    if np.abs(numbers).max() > _FARTHEST:
        raise ValueError("its numbers look like pixels, but YOLO's are shares of the width and height, from 0 to 1")
    if len(numbers) == _BOX:
        centre, size = numbers[:2], numbers[2:]
        return Geometry(box=np.hstack([centre - size / 2, size]))
    corners = numbers.reshape(-1, 2)
    return Geometry(polygons=[corners]) if outlined else Geometry(corners=corners)


def _end_in_keypoints(rows: Sequence[np.ndarray], folder: Path) -> bool:
    """Whether rows that are longer than a box are a box and keypoints, though no data.yaml says so."""
    if rows and all((len(row) - _BOX) % 3 == 0 for row in rows):
        visibilities = np.concatenate([row[_BOX + 2 :: 3] for row in rows])
        # An outline's corners may lie on the frame, at 0 or 1, but not at 2, and it has an even count of numbers.
        is_no_outline = 2 in visibilities or any(len(row) % 2 for row in rows)
        if np.isin(visibilities, (0, 1, 2)).all() and (is_no_outline or _mostly_fit_their_boxes(rows, 3)):
            return True
    if len({len(row) for row in rows}) == 1 and any(_mostly_fit_their_boxes(rows, step) for step in (2, 3)):
        raise SynthplantsError(
            f"The rows in {folder} look like boxes with keypoints, not outlines. If they are, put their data.yaml "
            "there, with kpt_shape. If they are not, put one there with `task: segment` or `task: obb`."
        )
    return False


def _mostly_fit_their_boxes(rows: Sequence[np.ndarray], step: int) -> bool:
    """step: the numbers of one keypoint. Keypoints lie in the row's box, and far from its size read as a corner."""

    def fits(row: np.ndarray) -> bool:
        if (len(row) - _BOX) % step:
            return False
        centre, size, keypoints = row[:2], row[2:_BOX], row[_BOX:].reshape(-1, step)[:, :2]
        placed = keypoints[keypoints.any(axis=1)]  # an unlabelled one is at 0, 0
        reach = _KEYPOINT_REACH * size
        return bool((np.abs(placed - centre) <= reach).all() and (np.abs(size - centre) > reach).any())

    return sum(map(fits, rows)) > len(rows) / 2


def _description(labels: Path) -> tuple[dict[str, str], str | None]:
    """The classes' names by id, from the nearest file that gives them, and the task if a file states it."""
    start = Path(os.path.abspath(labels))
    files = [folder / name for folder in (start, *start.parents)[:_LEVELS_UP] for name in _DESCRIPTIONS]
    files = [file for file in files if file.is_file()]
    # The nearest may be a list of names, which says nothing of keypoints; then the next YAML file is heard too.
    files = files[:1] + [file for file in files if file.suffix in _YAML][:1]
    descriptions = [_read_description(file) for file in dict.fromkeys(files)] or [{}]
    names = descriptions[0].get("names") or []
    if not isinstance(names, dict):
        names = dict(enumerate(names if isinstance(names, list) else [names]))
    task = "pose" if "kpt_shape" in descriptions[-1] else descriptions[-1].get("task")
    return {str(key): str(name).strip() for key, name in names.items()}, task


def _read_description(file: Path) -> dict[str, Any]:
    if file.suffix not in _YAML:
        return {"names": read_text(file).strip().splitlines()}
    try:
        data = parse_yaml(read_text(file))
    except ValueError as error:
        raise SynthplantsError(f"{file} is not valid YAML: {error}.") from None
    return data if isinstance(data, dict) else {}
