"""Chooses where a folder's labels come from: what the user named, else a table, else a tool's files, else masks."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from synthplants.datasets.photos.classes import SeveralClasses
from synthplants.datasets.photos.cross_checks import compare_counts
from synthplants.datasets.photos.finding.file_names import describe
from synthplants.datasets.photos.finding.headers import SEGMENT_SOFTWARE, written_by
from synthplants.datasets.photos.finding.pictures import Pictures, sort_pictures, with_certain_photos
from synthplants.datasets.photos.finding.walking import walk, without
from synthplants.datasets.photos.formats import COCO, FORMATS, YOLO, LabelFormat, yolo
from synthplants.datasets.photos.formats.annotations import merged, read_annotations
from synthplants.datasets.photos.formats.documents import load_json, load_xml
from synthplants.datasets.photos.formats.pairing import PhotoFinder
from synthplants.datasets.photos.masks.truth import counts_in_masks
from synthplants.datasets.photos.messages import refuse, warn_of_files
from synthplants.datasets.photos.shapes.record import Marks
from synthplants.datasets.photos.tables.counts import Entry, read_counts, sheet_with_counts, unsure
from synthplants.datasets.photos.tables.discovery import find_tables
from synthplants.datasets.photos.tables.organ_table import lists_organs, read_organ_table
from synthplants.datasets.photos.tables.table import Table, read_tables
from synthplants.datasets.photos.text import fold
from synthplants.datasets.photos.titles import LabelRequest
from synthplants.errors import SynthplantsError

_DOCUMENTS_TRIED = 5
_ADVICE_BY_ENDING = {
    "_seg.npy": "is a pickle, which can run code, so it is not opened. In Cellpose, save the masks as PNG or TIFF",
    ".h5": "is in HDF5, which is not read. In ilastik, export Object Identities as PNG or TIFF",
    ".ilp": "is an ilastik project. Export its Object Identities as PNG or TIFF",
    ".zip": "is an archive. Unpack it; or, if it holds ImageJ's regions, put its photograph's name in front",
}
_TOOLS = ", ".join(form.name for form in FORMATS if not form.name.endswith("masks"))
_log = logging.getLogger("synthplants")


class NoLabels(SynthplantsError):
    pass


class OnlyOtherTables(SynthplantsError):
    """A table names the photographs, but none of its columns is surely a count."""


@dataclass(frozen=True)
class FoundLabels:
    """photos: all of them, labelled or not. The rest are by photograph."""

    photos: Sequence[Path]
    counts: Mapping[Path, Entry]
    masks: Mapping[Path, Path]
    marks: Mapping[Path, Marks] = field(default_factory=dict)


@dataclass(frozen=True)
class _Folder:
    """own_masks: those that `segment` wrote, which `pictures` leaves out."""

    root: Path
    files: Sequence[Path]
    pictures: Pictures
    finder: PhotoFinder
    own_masks: list[Path]


def find_labels(root: Path, files: Sequence[Path], labels: Path | None, wanted: LabelRequest) -> FoundLabels:
    """files: those under root. labels: the file or folder that the user named."""
    if labels is not None and labels.is_dir():
        return _in_named_folder(root, files, labels, wanted)
    folder = _sorted(root, files)
    found = _in_folder(folder, wanted) if labels is None else _in_named_file(folder, labels, wanted)
    warn_of_files(root, "written by segment, so not taken for the truth", folder.own_masks)
    return found


def _sorted(root: Path, files: Sequence[Path]) -> _Folder:
    pictures = sort_pictures(files, root)
    own_masks: list[Path] = []
    # With those gone, a lab's own mask of the same photograph may come to light.
    while own := {
        mask for mask in (*pictures.masks.values(), *pictures.lone_masks) if written_by(mask) == SEGMENT_SOFTWARE
    }:
        own_masks += sorted(own)
        files = [file for file in files if file not in own]
        pictures = sort_pictures(files, root)
    pictures = with_certain_photos(pictures, root)
    if not pictures.photos:
        raise SynthplantsError(f"{root} holds no photographs.")
    return _Folder(root, files, pictures, PhotoFinder(pictures.photos, root), own_masks)


def _in_named_file(folder: _Folder, file: Path, wanted: LabelRequest) -> FoundLabels:
    form = next((form for form in FORMATS if form is not YOLO and form.find([file])), None)
    if form is None and file.suffix.lower() == ".xml":
        raise SynthplantsError(f"{file} is not a label file of Pascal VOC or CVAT.")
    if form is None and file.suffix.lower() == ".zip":
        raise SynthplantsError(f"{file} holds no ImageJ regions. Unpack it, and name the labels in it.")
    if form is not None or file.suffix.lower() == ".json":  # COCO's reader says what an unknown JSON file lacks
        marks = read_annotations(form or COCO, [file], file.parent, folder.finder, wanted)
    elif lists_organs((sheets := read_tables(file, folder.finder.index_for(folder.root)))[0]):
        marks = read_organ_table(sheets[0], wanted)
    else:
        return _with_counts(folder, read_counts(sheet_with_counts(sheets, wanted), wanted), [], wanted)
    if not marks:
        raise SynthplantsError(f"{file} holds no boxes or points for the photographs in {folder.root}.")
    return FoundLabels(folder.pictures.photos, _counts_of(marks), folder.pictures.masks, marks)


def _in_named_folder(root: Path, files: Sequence[Path], labels: Path, wanted: LabelRequest) -> FoundLabels:
    named = list(walk(labels))
    has_tools_files = any(form.find(named) for form in FORMATS)
    # Masks that have their photographs' very names would pass for photographs, so their folder is left out.
    others = files if has_tools_files else without(files, labels, root)
    folder = _sorted(root, others if sort_pictures(others, root).photos else files)
    photos = folder.pictures.photos
    if marks := _first_marks(FORMATS, named, labels, folder.finder, wanted):
        return FoundLabels(photos, _counts_of(marks), folder.pictures.masks, marks)
    masks, problems = match_masks(labels, named, folder.finder)
    if masks:
        refuse(problems)
        own_masks = [mask for mask in masks.values() if written_by(mask) == SEGMENT_SOFTWARE]
        warn_of_files(labels, "written by segment, and taken for the truth only because you named them", own_masks)
        return FoundLabels(photos, _counts_in(masks, labels), masks)
    raise SynthplantsError(f"{labels} holds no masks, and no labels of {_TOOLS}, for the photographs in {root}.")


def match_masks(labels: Path, files: Sequence[Path], finder: PhotoFinder) -> tuple[dict[Path, Path], list[str]]:
    """Each photograph's mask among the files of the folder `labels`, and what is wrong with the other masks.

    Files that are named as masks are preferred. One with just its photograph's name serves too.
    """
    pictures = sort_pictures(files, labels)
    photos = {photo.resolve() for photo in finder.photos}
    plain = [file for file in pictures.photos if file not in pictures.masks and file.resolve() not in photos]
    masks: dict[Path, Path] = {}
    problems = []
    for file in sorted({*pictures.masks.values(), *pictures.lone_masks, *plain}):
        found = finder.named_like(file, file.stem.removesuffix("_label"), labels)
        found = found or finder.named_like(file, describe(file.relative_to(labels))[0][-1], labels)
        if len(found) != 1:
            problems.append(f"{file} is named after {'several photographs' if found else 'no photograph'}.")
        elif masks.setdefault(found[0], file) != file:
            problems.append(f"{file} and {masks[found[0]]} are both masks of {found[0].name}.")
    return masks, problems


def _in_folder(folder: _Folder, wanted: LabelRequest) -> FoundLabels:
    root, pictures = folder.root, folder.pictures
    tables = find_tables(folder.files, folder.finder, wanted)
    if tables.counts:
        return _with_counts(
            folder, merged(read_counts(table, wanted) for table in tables.counts), tables.organs, wanted
        )
    try:
        marks = _found_marks(folder, tables.organs, wanted)
    except SynthplantsError as error:
        # Masks may stand in for boxes that cannot be read. VOC's hold every class, so they cannot choose one.
        of_voc = any(fold(mask.parent.name) == "segmentationobject" for mask in pictures.masks.values())
        if not pictures.masks or wanted.column is not None or (of_voc and isinstance(error, SeveralClasses)):
            raise
        _log.warning("The boxes in %s are not used. %s", root, error)
        marks = {}
    if not marks and wanted.column is not None:
        for table in tables.others:
            read_counts(table, wanted)  # refuses, and lists the columns that it has
        raise SynthplantsError(f"{root} has no table with a column {wanted.column}, and no boxes of such a class.")
    if not marks and not pictures.masks:
        if tables.others:
            raise OnlyOtherTables(str(unsure(tables.others[0], wanted)))
        raise NoLabels(_why_no_labels(root, folder.files, folder.own_masks))
    warn_of_files(root, "not used, since no column is titled as a count", [table.file for table in tables.others])
    if not marks:
        refuse(_mask_problems(pictures))
        return FoundLabels(pictures.photos, _counts_in(pictures.masks, root), pictures.masks)
    return FoundLabels(pictures.photos, _counts_beside_marks(folder, marks) | _counts_of(marks), pictures.masks, marks)


def _with_counts(
    folder: _Folder, counts: Mapping[Path, Entry], organ_tables: Sequence[Table], wanted: LabelRequest
) -> FoundLabels:
    """Where a table gives the counts, boxes that cannot be read must not cost those."""
    try:
        marks = _found_marks(folder, organ_tables, replace(wanted, column=None))
    except SynthplantsError as error:
        _log.warning("The boxes in %s are not used. %s", folder.root, error)
        marks = {}
    compare_counts(counts, marks, folder.pictures.masks, wanted)
    return FoundLabels(folder.pictures.photos, counts, folder.pictures.masks, marks)


def _found_marks(folder: _Folder, organ_tables: Sequence[Table], wanted: LabelRequest) -> dict[Path, Marks]:
    """From the first of these that the folder has: COCO files, YOLO files, tables of organs, the other tools' files."""
    root, files, finder = folder.root, folder.files, folder.finder
    marks = _first_marks((COCO, YOLO), files, root, finder, wanted)
    if not marks and (twin := yolo.twin_folder(root)) is not None:
        marks = _first_marks((YOLO,), list(walk(twin)), twin, finder, wanted)
    return (
        marks
        or merged(read_organ_table(table, wanted) for table in organ_tables)
        or _first_marks([form for form in FORMATS if form not in (COCO, YOLO)], files, root, finder, wanted)
    )


def _first_marks(
    forms: Sequence[LabelFormat], files: Sequence[Path], folder: Path, finder: PhotoFinder, wanted: LabelRequest
) -> dict[Path, Marks]:
    """From the first format that labels any photograph."""
    each = (read_annotations(form, form.find(files), folder, finder, wanted) for form in forms)
    return next(filter(None, each), {})


def _counts_of(marks: Mapping[Path, Marks]) -> dict[Path, Entry]:
    return {photo: Entry(own.count, own.source) for photo, own in marks.items()}


def _counts_in(masks: Mapping[Path, Path], root: Path) -> dict[Path, Entry]:
    return {photo: Entry(count, masks[photo]) for photo, count in counts_in_masks(masks, root).items()}


def _counts_beside_marks(folder: _Folder, marks: Mapping[Path, Marks]) -> dict[Path, Entry]:
    """The masks' counts for photographs that have nothing else, if masks label more of the folder than the marks do."""
    masks = folder.pictures.masks
    rest = {photo: mask for photo, mask in masks.items() if photo not in marks}
    if len(rest) <= len(marks):
        return {}
    try:
        refuse(_mask_problems(folder.pictures))
        return _counts_in(rest, folder.root)
    except SynthplantsError as error:
        _log.warning("The masks in %s give no counts. %s", folder.root, error)
        return {}


def _mask_problems(pictures: Pictures) -> list[str]:
    problems = [f"{mask}: its photograph is missing." for mask in pictures.lone_masks]
    owners: dict[Path, Path] = {}
    for photo, mask in pictures.masks.items():
        if owners.setdefault(mask, photo) != photo:
            problems.append(f"{mask} could belong to {owners[mask].name} or {photo.name}.")
    return problems


def _why_no_labels(root: Path, files: Sequence[Path], own_masks: Sequence[Path]) -> str:
    """own_masks: those that `segment` wrote."""
    if own_masks:
        return (
            f"{root} has no labels but the masks that segment wrote, such as {own_masks[0]}, and a model's output is "
            "no truth. If you have checked them, name their folder with --labels (labels=)."
        )
    lines = [
        f"{root} has no labels: no table of file,count that names its photographs, no leaf masks such as "
        f"NAME_label.png, and no files of {_TOOLS}. Add one of these, or name the labels with --labels (labels=)."
    ]
    for ending, advice in _ADVICE_BY_ENDING.items():
        lines += [f"{file} {advice}." for file in files if file.name.lower().endswith(ending)][:1]
    loaders = {".json": load_json, ".xml": load_xml}
    for file in [file for file in files if file.suffix.lower() in loaders][:_DOCUMENTS_TRIED]:
        try:
            loaders[file.suffix.lower()](file)
        except ValueError as error:
            lines.append(f"{file} cannot be read: {error}.")
    return "\n".join(lines)
