"""Pairs a folder's photographs with their counts, boxes and masks."""

import logging
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeVar

from synthplants.datasets.photos.coco import is_coco, read_coco
from synthplants.datasets.photos.columns import unsure
from synthplants.datasets.photos.counts import Entry, read_counts, sheet_with_counts
from synthplants.datasets.photos.discovery import find_tables
from synthplants.datasets.photos.marks import Marks
from synthplants.datasets.photos.masks import read_leaf_mask
from synthplants.datasets.photos.names import PhotoIndex, index_for
from synthplants.datasets.photos.organ_table import lists_organs, read_organ_table
from synthplants.datasets.photos.pictures import Pictures, sort_pictures, warn_of_unreadable
from synthplants.datasets.photos.problems import warn_of_files
from synthplants.datasets.photos.rendered import rendered_labels
from synthplants.datasets.photos.table import Table, read_tables, refuse
from synthplants.datasets.photos.titles import LabelRequest
from synthplants.datasets.photos.walking import is_rendered, walk, without
from synthplants.datasets.photos.yolo import find_yolo_files, read_yolo, yolo_files
from synthplants.errors import SynthplantsError
from synthplants.imaging.images import File

_Label = TypeVar("_Label", Entry, Marks)
_log = logging.getLogger("synthplants")


@dataclass(frozen=True)
class LabelledPhoto:
    """name: its path within the folder. source: the table, boxes or mask that gave the count.

    columns: the other things known of it, such as its table's cells by their titles. column: the
    title, or number from 1, of the table's column that gave the count. marks: its boxes or points,
    which `read_boxes`, `read_points` and `read_instances` give as arrays.
    """

    path: Path
    name: str
    count: int
    mask_path: Path | None = None
    source: Path | None = None
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    column: str | None = None
    marks: Marks | None = field(default=None, compare=False, repr=False)


def labelled_photos(
    folder: File,
    labels: File | None = None,
    *,
    kind: str | None = None,
    column: str | int | None = None,
    ignore: File | None = None,
) -> list[LabelledPhoto]:
    """A folder's photographs with their true counts, sorted by name.

    The counts come from `labels` (a table, a COCO file or a folder of YOLO files), else from a table
    in the folder, else from its boxes or points, else from its leaf masks.
    kind: what is counted; by default leaves, or the only other kind that is labelled. column: the
    table's column of counts, by title or number from 1; or the classes of boxes, with commas between.
    ignore: a file or folder of predictions.
    """
    root, wanted = Path(folder), LabelRequest(kind, None if column is None else str(column))
    if labels is None and is_rendered(root):
        return [_labelled(root, path, entry, mask, marks) for path, entry, mask, marks in rendered_labels(root, wanted)]
    every_file = list(walk(root))
    files = without(every_file, ignore, root)
    named = None if labels is None else Path(labels)
    try:
        return _label(root, files, named, wanted)
    except _NoLabels:
        if files == every_file:
            raise
    photos = _label(root, every_file, named, wanted)
    _log.warning("%s holds the only labels in %s, so it is taken as the truth too.", ignore, root)
    return photos


class _NoLabels(SynthplantsError):
    pass


def _label(root: Path, files: Sequence[Path], labels: Path | None, wanted: LabelRequest) -> list[LabelledPhoto]:
    pictures = sort_pictures(files, root)
    warn_of_unreadable(root, pictures)
    if not pictures.photos:
        raise SynthplantsError(f"{root} holds no photographs.")
    if labels is None:
        entries, marks = _found_labels(root, files, pictures, wanted)
    else:
        entries, marks = _named_labels(labels, root, files, pictures, wanted)
    unlabelled = [photo for photo in pictures.photos if photo not in entries]
    warn_of_files(root, f"left out of {len(pictures.photos)} for want of a label", unlabelled)
    return [
        _labelled(root, photo, entries[photo], pictures.masks.get(photo), marks.get(photo))
        for photo in pictures.photos
        if photo in entries
    ]


def _labelled(root: Path, path: Path, entry: Entry, mask: Path | None, marks: Marks | None) -> LabelledPhoto:
    name = path.relative_to(root).as_posix()
    return LabelledPhoto(path, name, entry.count, mask, entry.source, entry.cells, entry.column, marks)


def _named_labels(
    labels: Path, root: Path, files: Sequence[Path], pictures: Pictures, wanted: LabelRequest
) -> tuple[dict[Path, Entry], dict[Path, Marks]]:
    index = PhotoIndex(pictures.photos, root)
    if labels.is_dir():
        marks = read_yolo(labels, yolo_files(list(walk(labels))), index, wanted)
    elif labels.suffix.lower() == ".json":
        marks = read_coco(labels, index, wanted)
    elif lists_organs((sheets := read_tables(labels, index))[0]):
        marks = read_organ_table(sheets[0], wanted)
    else:
        entries = read_counts(sheet_with_counts(sheets, wanted), wanted)
        return entries, _marks_beside_counts(root, files, pictures, [], wanted)
    if not marks:
        raise SynthplantsError(f"{labels} holds no boxes or points for the photographs in {root}.")
    return _counts_of(marks), marks


def _found_labels(
    root: Path, files: Sequence[Path], pictures: Pictures, wanted: LabelRequest
) -> tuple[dict[Path, Entry], dict[Path, Marks]]:
    tables = find_tables(root, files, pictures.photos, wanted)
    if tables.counts:
        entries = _merged(read_counts(table, wanted) for table in tables.counts)
        return entries, _marks_beside_counts(root, files, pictures, tables.organs, wanted)
    if pictures.masks and wanted.column is None:
        marks = _marks_beside_counts(root, files, pictures, tables.organs, wanted)
    else:
        marks = _found_marks(root, files, pictures, tables.organs, wanted)
    if not marks and wanted.column is not None:
        for table in tables.others:
            read_counts(table, wanted)  # refuses, and lists the columns that it has
        raise SynthplantsError(f"{root} has no table with a column {wanted.column}, and no boxes of such a class.")
    if not marks and not pictures.masks:
        if tables.others:
            raise unsure(tables.others[0], wanted)
        raise _NoLabels(
            f"{root} has no labels: no table of file,count that names its photographs, no YOLO or COCO files, and "
            "no leaf masks such as NAME_label.png. Add one of these, or name a table as the labels."
        )
    warn_of_files(root, "not used, since no column is titled as a count", [table.file for table in tables.others])
    return _counts_of(marks) or _counts_in_masks(root, pictures), marks


def _found_marks(
    root: Path, files: Sequence[Path], pictures: Pictures, organ_tables: Sequence[Table], wanted: LabelRequest
) -> dict[Path, Marks]:
    """From the first of these that the folder has: COCO files, YOLO files, tables of organs."""
    photos = pictures.photos
    return (
        _merged(read_coco(file, index_for(file.parent, photos, root), wanted) for file in filter(is_coco, files))
        or read_yolo(*find_yolo_files(root, files), PhotoIndex(photos, root), wanted)
        or _merged(read_organ_table(table, wanted) for table in organ_tables)
    )


def _marks_beside_counts(
    root: Path, files: Sequence[Path], pictures: Pictures, organ_tables: Sequence[Table], wanted: LabelRequest
) -> dict[Path, Marks]:
    """Where something else gives the counts, boxes that cannot be read must not cost those."""
    try:
        return _found_marks(root, files, pictures, organ_tables, replace(wanted, column=None))
    except SynthplantsError as error:
        _log.warning("The boxes in %s are not used. %s", root, error)
        return {}


def _merged(parts: Iterable[Mapping[Path, _Label]]) -> dict[Path, _Label]:
    merged: dict[Path, _Label] = {}
    for part in parts:
        for photo, label in part.items():
            if merged.setdefault(photo, label) is not label:
                raise SynthplantsError(
                    f"{photo} is in both {merged[photo].source} and {label.source}. Name one as the labels."
                )
    return merged


def _counts_of(marks: Mapping[Path, Marks]) -> dict[Path, Entry]:
    return {photo: Entry(own.count, own.source) for photo, own in marks.items()}


def _counts_in_masks(root: Path, pictures: Pictures) -> dict[Path, Entry]:
    problems = [f"{mask}: its photograph is missing." for mask in pictures.lone_masks]
    owners: dict[Path, Path] = {}
    for photo, mask in pictures.masks.items():
        if owners.setdefault(mask, photo) != photo:
            problems.append(f"{mask} could belong to {owners[mask].name} or {photo.name}.")
    refuse(problems)
    counts = {mask: int(read_leaf_mask(mask).max()) for mask in owners}
    if len(counts) > 1 and max(counts.values()) == 1:
        raise SynthplantsError(f"The masks in {root} mark whole plants, not each leaf. Add a table of file,count.")
    return {photo: Entry(counts[mask], mask) for mask, photo in owners.items()}
