"""Reads what anyone's model predicted: a table of counts or of organs, masks, or both. Needs no torch."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from synthplants.datasets.photos import LabelledPhoto, read_leaf_mask
from synthplants.datasets.photos.finding.pictures import sort_pictures
from synthplants.datasets.photos.finding.walking import walk, without
from synthplants.datasets.photos.formats.pairing import PhotoFinder
from synthplants.datasets.photos.messages import refuse, warn_of_files
from synthplants.datasets.photos.shapes.record import Marks, boxes_round
from synthplants.datasets.photos.sources import match_masks
from synthplants.datasets.photos.tables.counts import read_counts, sheet_with_counts
from synthplants.datasets.photos.tables.organ_table import (
    check_whole_boxes,
    classes_in,
    has_scores,
    lists_organs,
    read_organ_table,
)
from synthplants.datasets.photos.tables.table import Table, read_tables
from synthplants.datasets.photos.titles import KINDS, LabelRequest, kinds_counted, names_kind
from synthplants.errors import SynthplantsError
from synthplants.inference.scoring import Prediction
from synthplants.inference.tables import ORGANS_NAME

_log = logging.getLogger("synthplants")


@dataclass(frozen=True)
class PredictionFiles:
    """path: as the user gave it. sheets: its table's, if it has one. masks: by photograph."""

    path: Path
    root: Path
    sheets: Sequence[Table]
    masks: Mapping[Path, Path]

    @property
    def kind(self) -> str | None:
        """The organ that the table says it is of, if it names just one."""
        kinds = set()
        for table in self.sheets:
            if lists_organs(table):
                kinds |= {next((k for k in sorted(KINDS) if names_kind(name, k)), None) for name in classes_in(table)}
            else:
                kinds |= set(kinds_counted(table.header))
        return kinds.pop() if len(kinds) == 1 else None


def open_predictions(path: Path, root: Path) -> PredictionFiles:
    """path: a table, a folder of masks, or a folder that `segment` wrote. root: the photographs' folder."""
    finder = PhotoFinder(sort_pictures(without(list(walk(root)), path, root), root).photos, root)
    table = path / ORGANS_NAME if path.is_dir() else path
    sheets = read_tables(table, finder.index_for(root)) if table == path or table.is_file() else []
    masks, problems = match_masks(path, list(walk(path)), finder) if path.is_dir() else ({}, [])
    refuse(problems)
    return PredictionFiles(path, root, sheets, masks)


def read_predictions(
    files: PredictionFiles, photos: Sequence[LabelledPhoto], kind: str | None
) -> Iterator[tuple[LabelledPhoto, Prediction]]:
    """Each photograph with its prediction. The files may hold those of unlabelled photographs too."""
    wanted = LabelRequest(kind, predicted=True)
    from_table: dict[Path, Prediction] = {}
    if files.sheets and lists_organs(files.sheets[0]):
        from_table = _from_organs(files, photos, wanted)
    elif files.sheets:
        from_table = _from_counts(sheet_with_counts(files.sheets, wanted), photos, wanted)

    missing = [photo.path for photo in photos if photo.path not in files.masks]
    has_masks = len(missing) < len(photos)
    if not has_masks and not files.sheets:
        raise SynthplantsError(f"{files.path} holds no mask that is named after a labelled photograph.")
    if has_masks:
        warn_of_files(files.root, f"no mask in {files.path}, so scored as blank", missing)
    for photo in photos:
        prediction = from_table.get(photo.path)
        if has_masks:
            mask = read_leaf_mask(files.masks[photo.path]) if photo.path in files.masks else np.zeros((1, 1), np.int32)
            prediction = replace(prediction or Prediction(int(mask.max())), instances=mask)
        assert prediction is not None
        yield photo, prediction


def _from_counts(table: Table, photos: Sequence[LabelledPhoto], wanted: LabelRequest) -> dict[Path, Prediction]:
    names = [row.cell(table.name_column) for row in table.rows]
    if has_scores(table) and len(set(names)) < len(names):  # meant as a table of organs
        check_whole_boxes(table, wanted)
    entries = read_counts(table, wanted, max((photo.count for photo in photos), default=0))
    refuse([f"{table.place} has no prediction for {photo.name}." for photo in photos if photo.path not in entries])
    return {photo: Prediction(entry.count) for photo, entry in entries.items()}


def _from_organs(
    files: PredictionFiles, photos: Sequence[LabelledPhoto], wanted: LabelRequest
) -> dict[Path, Prediction]:
    """A photograph in which nothing was found has no row."""
    table = files.sheets[0]
    marks = read_organ_table(table, wanted, also=[photo.path for photo in photos])
    if not has_scores(table) and any(own.corners is not None for own in marks.values()):
        _log.warning("%s has no column titled score or confidence, so its boxes get no AP.", table.place)
    listed = {table.photo_of(row) for row in table.rows}
    silent = [photo.path for photo in photos if photo.path not in listed and photo.path not in files.masks]
    warn_of_files(files.root, f"no row in {table.place}, so scored as having no organs", silent)
    return {photo: _as_prediction(own) for photo, own in marks.items()}


def _as_prediction(marks: Marks) -> Prediction:
    boxes = None if marks.corners is None else boxes_round(marks.corners)
    return Prediction(marks.count, boxes=boxes, scores=marks.scores, points=marks.points)
