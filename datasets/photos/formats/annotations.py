"""From any tool's label files to each photograph's organs: pairs, chooses the class, checks, and joins pieces."""

import os
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Protocol, TypeVar

import numpy as np

from synthplants.datasets.photos.classes import choose_classes
from synthplants.datasets.photos.formats import LabelFormat
from synthplants.datasets.photos.formats.pairing import PhotoFinder, warn_of_lone_files
from synthplants.datasets.photos.messages import refuse, warn_of_files
from synthplants.datasets.photos.shapes.checking import check_geometry
from synthplants.datasets.photos.shapes.painting import box_of_runs
from synthplants.datasets.photos.shapes.record import (
    UNNAMED,
    Geometry,
    ImageLabels,
    LabelSet,
    Marks,
    Shape,
    boxes_round,
    corners_of,
)
from synthplants.datasets.photos.titles import LabelRequest
from synthplants.errors import SynthplantsError
from synthplants.runtime.heap import collector_paused

_Organ = list[Shape]  # its pieces
# What warnings say of the photographs that they list.
_POINTS_AMONG_AREAS = (
    "points or lines lie among outlines or boxes; of those, only a point outside every box is an organ"
)
_NO_MASK = "some organs have only a box, so these have no mask"
_FILLED_BOXES = "some organs have only a box, which is filled in the mask"
_CROWDS = "their counts lack the organs in crowds"
_NO_SHAPES = "listed with no shape, so counted as 0; remove any that are not labelled yet"


class _FromFile(Protocol):
    @property
    def source(self) -> Path: ...


_Label = TypeVar("_Label", bound=_FromFile)


def read_annotations(
    form: LabelFormat, files: Sequence[Path], folder: Path, finder: PhotoFinder, wanted: LabelRequest
) -> dict[Path, Marks]:
    """files: of this format, under folder. A photograph that they list with no shape has no organs."""
    if form.needs_photo:
        has_photo = {file: bool(finder.named_like(file, file.stem, folder)) for file in files}
        warn_of_lone_files(folder, [file for file in files if not has_photo[file]])
        files = [file for file in files if has_photo[file]]
    if not files:
        return {}
    with collector_paused():
        return merged(_marks_of_set(labels, form, folder, finder, wanted) for labels in form.read(files))


def merged(parts: Iterable[Mapping[Path, _Label]]) -> dict[Path, _Label]:
    """The labels of several files, no two of which may label one photograph."""
    together: dict[Path, _Label] = {}
    for part in parts:
        for photo, label in part.items():
            if together.setdefault(photo, label) is not label:
                raise SynthplantsError(
                    f"{photo} is in both {together[photo].source} and {label.source}. Name one as the labels."
                )
    return together


def _marks_of_set(
    labels: LabelSet, form: LabelFormat, folder: Path, finder: PhotoFinder, wanted: LabelRequest
) -> dict[Path, Marks]:
    paired = finder.pair(labels.images, folder)
    if not paired:
        return {}
    source = Path(
        os.path.commonpath([own.file if own.own_name is None else own.file.parent for own in paired.values()])
    )
    used = {shape.label for image in labels.images for shape in image.shapes if shape.label is not None}
    classes = choose_classes(source, labels.classes, used, wanted)
    taken = {
        photo: [shape for shape in image.shapes if shape.label is None or shape.label in classes]
        for photo, image in paired.items()
    }
    refuse([problem for photo, shapes in taken.items() for problem in _problems(paired[photo], shapes)])

    drawn = [shape.geometry for shapes in taken.values() for shape in shapes if not shape.is_crowd]
    has_areas = not drawn or any(geometry.is_area for geometry in drawn)
    has_outlines = any(geometry.is_outline for geometry in drawn)
    names = tuple(name for name in dict.fromkeys(classes.values()) if name != UNNAMED)
    marks, notes = {}, defaultdict(list)
    for photo, shapes in taken.items():
        organs = _organs(shapes)
        if has_areas and not all(map(_has_area, organs)):
            notes[_POINTS_AMONG_AREAS].append(photo)
            organs = _without_stray_marks(organs)
        are_areas = has_areas and all(map(_has_area, organs))
        outlines = _outlines(organs, form.fills_boxes) if are_areas and has_outlines else None
        if are_areas and has_outlines and not all(map(_has_outline, organs)):
            notes[_NO_MASK if outlines is None else _FILLED_BOXES].append(photo)
        crowds = [_corners([shape]) for shape in shapes if shape.is_crowd and shape.geometry.is_area]
        if crowds:
            notes[_CROWDS].append(photo)
        if form.lists_unlabelled and not paired[photo].shapes:
            notes[_NO_SHAPES].append(photo)
        marks[photo] = Marks(
            source,
            names,
            paired[photo].canvas,
            corners=np.reshape([_corners(organ) for organ in organs], (-1, 4, 2)) if are_areas else None,
            points=None if are_areas else np.reshape([_middle(organ) for organ in organs], (-1, 2)),
            outlines=outlines,
            crowds=np.reshape(crowds, (-1, 4, 2)),
            has_other_classes=len(shapes) < len(paired[photo].shapes),
        )
    for note, photos in notes.items():
        warn_of_files(finder.root, note, photos)
    return marks


def _problems(image: ImageLabels, shapes: Sequence[Shape]) -> list[str]:
    problems = []
    for shape in shapes:
        try:
            check_geometry(shape.geometry, image.canvas)
        except ValueError as error:
            problems.append(f"{image.file}, {shape.place}: {error}.")
    return problems


def _organs(shapes: Sequence[Shape]) -> list[_Organ]:
    """In the order of their first pieces. A point that shares a group with an area is a keypoint, and is dropped."""
    groups: dict[object, _Organ] = defaultdict(list)
    for number, shape in enumerate(shapes):
        if not shape.is_crowd:
            groups[number if shape.group is None else (shape.label, shape.group)].append(shape)
    return [[piece for piece in pieces if piece.geometry.is_area] or pieces for pieces in groups.values()]


def _without_stray_marks(organs: list[_Organ]) -> list[_Organ]:
    """Among areas, a line is a measurement or a midrib, and a point in an organ's box marks that same organ."""
    areas = np.reshape([_corners(organ) for organ in organs if _has_area(organ)], (-1, 4, 2))
    if not len(areas):
        return organs
    low, high = areas.min(axis=1), areas.max(axis=1)

    def is_another_organ(organ: _Organ) -> bool:
        middle = _middle(organ)
        return organ[0].geometry.line is None and not ((low <= middle) & (middle <= high)).all(axis=1).any()

    return [organ for organ in organs if _has_area(organ) or is_another_organ(organ)]


def _outlines(organs: list[_Organ], fills_boxes: bool) -> list[_Organ] | None:
    """The pieces to paint, or None if an organ has only a box and boxes are not filled."""
    if not all(map(_has_outline, organs)) and not fills_boxes:
        return None
    return [[piece for piece in organ if not _is_box_round_others(piece, organ)] for organ in organs]


def _is_box_round_others(piece: Shape, organ: _Organ) -> bool:
    """People group an organ's box with its outline. A rectangle that lies elsewhere is a piece of the organ."""
    if piece.geometry.is_outline or not _has_outline(organ):
        return False
    box, middle = _corners([piece]), _middle([other for other in organ if other.geometry.is_outline])
    return bool((box.min(axis=0) <= middle).all() and (middle <= box.max(axis=0)).all())


def _has_area(organ: _Organ) -> bool:
    return organ[0].geometry.is_area


def _has_outline(organ: _Organ) -> bool:
    return any(piece.geometry.is_outline for piece in organ)


def _corners(organ: _Organ) -> np.ndarray:
    """(4, 2): its own box, upright or rotated, else the upright one round all its pieces."""
    first = organ[0].geometry
    if len(organ) == 1 and (first.box is not None or first.corners is not None):
        return _extent(first)
    return corners_of(boxes_round(np.concatenate([_extent(piece.geometry) for piece in organ])[None]))[0]


def _middle(organ: _Organ) -> np.ndarray:
    return _corners(organ).mean(axis=0)


def _extent(geometry: Geometry) -> np.ndarray:
    """(n, 2): points that span it."""
    if geometry.box is not None:
        return corners_of(geometry.box)[0]
    if geometry.runs is not None:
        return corners_of(box_of_runs(geometry.runs))[0]
    drawn = (geometry.corners, geometry.point, geometry.line, *geometry.polygons)
    return np.vstack([own for own in drawn if own is not None])
