"""Pairs a folder's photographs with their counts, boxes and masks."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from synthplants.datasets.photos.counts import Entry
from synthplants.datasets.photos.doubts import warn_of_misplaced_labels
from synthplants.datasets.photos.marks import Marks
from synthplants.datasets.photos.problems import warn_of_files
from synthplants.datasets.photos.rendered import rendered_labels
from synthplants.datasets.photos.sources import NoLabels, find_labels
from synthplants.datasets.photos.titles import LabelRequest
from synthplants.datasets.photos.walking import is_rendered, walk, without
from synthplants.imaging.images import File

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

    The counts come from `labels` (a table, a labelling tool's file, or a folder of such files or of masks),
    else from a table in the folder, else from its outlines, boxes or points, else from its leaf masks.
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
    except NoLabels:
        if files == every_file:
            raise
    photos = _label(root, every_file, named, wanted)
    _log.warning("%s holds the only labels in %s, so it is taken as the truth too.", ignore, root)
    return photos


def labelled_among(root: Path, labels: Path | None, kind: str, column: str | None) -> list[LabelledPhoto]:
    """As `labelled_photos`, for a folder in which photographs without a label are expected."""
    if labels is None and is_rendered(root):
        return labelled_photos(root, kind=kind, column=column)
    return _label(root, list(walk(root)), labels, LabelRequest(kind, column), warn_of_unlabelled=False)


def _label(
    root: Path, files: Sequence[Path], labels: Path | None, wanted: LabelRequest, warn_of_unlabelled: bool = True
) -> list[LabelledPhoto]:
    found = find_labels(root, files, labels, wanted)
    unlabelled = [photo for photo in found.photos if warn_of_unlabelled and photo not in found.counts]
    warn_of_files(root, f"left out of {len(found.photos)} for want of a label", unlabelled)
    masks = {photo: mask for photo, mask in found.masks.items() if photo in found.counts}
    warn_of_misplaced_labels(root, found.marks, masks)
    return [
        _labelled(root, photo, found.counts[photo], masks.get(photo), found.marks.get(photo))
        for photo in found.photos
        if photo in found.counts
    ]


def _labelled(root: Path, path: Path, entry: Entry, mask: Path | None, marks: Marks | None) -> LabelledPhoto:
    name = path.relative_to(root).as_posix()
    return LabelledPhoto(path, name, entry.count, mask, entry.source, entry.cells, entry.column, marks)
