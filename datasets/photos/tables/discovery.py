"""Finds the tables that hold a folder's labels, among those that hold other things."""

import logging
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path

from synthplants.datasets.photos.finding.file_names import split_role
from synthplants.datasets.photos.finding.photo_index import PhotoIndex
from synthplants.datasets.photos.formats import via
from synthplants.datasets.photos.formats.pairing import PhotoFinder
from synthplants.datasets.photos.tables.counts import holds_only_classes, plainly_holds_counts, sheet_with_counts
from synthplants.datasets.photos.tables.organ_table import has_scores, lists_organs
from synthplants.datasets.photos.tables.table import Table, read_tables
from synthplants.datasets.photos.text import fold
from synthplants.datasets.photos.titles import LabelRequest
from synthplants.errors import SynthplantsError

_USUAL_NAMES = ("leaf_counts", "leafcounts", "counts", "labels")
_OTHER_TABLE_WORDS = ("bbox", "metadata", "predict")
_log = logging.getLogger("synthplants")


@dataclass(frozen=True)
class Tables:
    """counts: a row for each photograph. organs: a row for each organ. others: not plainly either."""

    counts: list[Table] = field(default_factory=list)
    organs: list[Table] = field(default_factory=list)
    others: list[Table] = field(default_factory=list)


def find_tables(files: Sequence[Path], finder: PhotoFinder, wanted: LabelRequest) -> Tables:
    """At most one table of counts and one of organs for each set: the topmost folders that have one."""
    stems = {split_role(fold(photo.stem))[0] for photo in finder.photos}  # a table so named is of one photograph
    candidates = [file for file in files if _may_be_a_table(file) and split_role(fold(file.stem))[0] not in stems]
    of_via = set(via.find_tables(candidates))  # their region_count would pass for a count
    by_folder = defaultdict(list)
    for file in candidates:
        if file not in of_via:
            by_folder[file.parent].append(file)
    found = Tables()
    counted: set[Path] = set()
    for folder in sorted(by_folder, key=lambda path: (len(path.parts), path)):
        if not counted.isdisjoint(folder.parents):
            continue
        here = _sort_tables(by_folder[folder], finder.index_for(folder), wanted)
        if here.counts:
            counted.add(folder)
        usual = [table for table in here.counts if _has_usual_name(table.file)]
        found.counts.extend(_at_most_one(usual or here.counts, folder))
        found.organs.extend(here.organs)
        found.others.extend(here.others)
    return found


def _sort_tables(files: Sequence[Path], index: PhotoIndex, wanted: LabelRequest) -> Tables:
    tables = Tables()
    for file in files:
        usual = _has_usual_name(file)
        try:
            sheets = read_tables(file, index)
        except SynthplantsError as error:
            if usual:
                raise
            _log.warning("%s", error)
            continue
        if not (usual or sheets[0].names_photos):
            continue
        if lists_organs(sheets[0]):
            if not has_scores(sheets[0]):  # a model's output is no truth, unless the user names it
                tables.organs.append(sheets[0])
        elif (usual and not holds_only_classes(sheets[0], wanted)) or any(
            plainly_holds_counts(sheet, wanted) for sheet in sheets
        ):
            tables.counts.append(sheets[0] if len(sheets) == 1 else sheet_with_counts(sheets, wanted))
        else:
            tables.others.append(sheets[0])
    return tables


def _at_most_one(tables: list[Table], folder: Path) -> list[Table]:
    """A text table wins over a workbook, from which it was most likely saved."""
    tables = [table for table in tables if table.file.suffix.lower() != ".xlsx"] or tables
    if len(tables) > 1:
        names = " or ".join(table.file.name for table in tables)
        raise SynthplantsError(f"The counts in {folder} could be in {names}. Name one as the labels.")
    return tables


def _may_be_a_table(file: Path) -> bool:
    suffix, stem = file.suffix.lower(), fold(file.stem)
    if file.name == "plants.csv" and file.with_name("organs.csv").exists():  # what `segment` or `track` counted
        return False
    if suffix == ".txt":
        return _has_usual_name(file)
    return suffix in (".csv", ".tsv", ".xlsx") and not any(word in stem for word in _OTHER_TABLE_WORDS)


def _has_usual_name(file: Path) -> bool:
    return fold(file.stem) in (*_USUAL_NAMES, fold(file.absolute().parent.name))
