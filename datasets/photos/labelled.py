"""Pairs a folder's photographs with their counts, boxes and masks."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from synthplants.datasets.photos.cross_checks import warn_of_misplaced_labels
from synthplants.datasets.photos.finding.walking import is_rendered, walk, without
from synthplants.datasets.photos.messages import several_kinds, warn_of_files
from synthplants.datasets.photos.shapes.record import Marks, corners_of
from synthplants.datasets.photos.sources import NoLabels, find_labels
from synthplants.datasets.photos.tables.counts import Entry
from synthplants.datasets.photos.titles import LabelRequest
from synthplants.errors import SynthplantsError, suggest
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
        return [
            _labelled(root, path, entry, mask, marks) for path, entry, mask, marks in _rendered_labels(root, wanted)
        ]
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


def _rendered_labels(root: Path, wanted: LabelRequest) -> Iterator[tuple[Path, Entry, Path | None, Marks | None]]:
    """Each image, its visible count, its mask if that shows just what is counted, and the counted organs."""
    # Imported late: reading real photographs needs none of the pipeline.
    from synthplants.datasets.storage.paths import inside
    from synthplants.datasets.storage.reader import Reader, ids_by_kind

    def checked(name: str) -> Path:
        inside(root, name)
        return root / name

    reader, source = Reader(root), root / "labels.jsonl"
    if reader.manifest["layout"] != "folder":
        raise SynthplantsError(f"{root} keeps its images in tar files. Render it with format=folder.")
    for labels in reader:
        kind = _rendered_kind(root, labels["visible_counts"], wanted)
        count, ids = labels["visible_counts"][kind], set(ids_by_kind(labels).get(kind, ()))
        shown = [organ for organ in labels["organs"] if organ["area"]]
        largest = sorted((organ for organ in shown if organ["id"] in ids), key=lambda organ: -organ["area"])
        counted = sorted(largest[:count], key=lambda organ: organ["id"])  # those that reach `min_area`
        mask, marks = checked(labels["instances"]), None
        if len(counted) == count:
            corners = corners_of([organ["bbox"] for organ in counted])
            marks = Marks(source, (kind,), corners=corners, id_mask=(mask, [organ["id"] for organ in counted]))
        entry = Entry(count, source, cells={"plant": str(labels["plant_index"])})
        yield checked(labels["image"]), entry, mask if len(shown) == len(counted) == count else None, marks


def _rendered_kind(root: Path, counts: Mapping[str, int], wanted: LabelRequest) -> str:
    kind = wanted.column or wanted.kind
    if kind is None and "leaf" not in counts and len(counts) > 1:
        raise several_kinds(root, sorted(counts))
    kind = kind or ("leaf" if "leaf" in counts else next(iter(counts), "leaf"))
    if kind not in counts:
        raise SynthplantsError(f"{root} has no {kind} counts. {suggest(kind, counts)}")
    return kind
