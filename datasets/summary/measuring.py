"""Measures a stored dataset from its lines of labels, one at a time, and labelled photographs in the same way."""

import logging
from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from synthplants.datasets.photos import LabelledPhoto, labelled_photos, read_boxes
from synthplants.datasets.photos.titles import KINDS, kinds_counted, names_kind
from synthplants.datasets.storage.paths import LABELS
from synthplants.datasets.storage.reader import SPLITS, Labels, Reader, ids_by_kind
from synthplants.datasets.summary.histograms import Measures, histograms
from synthplants.errors import SynthplantsError, suggest
from synthplants.imaging.images import photo_size
from synthplants.labels.choosing import is_countable
from synthplants.runtime.progress import with_progress

# What photographs are taken to count when their labels do not say: the first of these that the dataset shows.
_USUALLY_COUNTED = ("spikelet", "nodule", "fruit", "leaf")
_log = logging.getLogger("synthplants")


@dataclass(frozen=True)
class Photographs:
    """The arguments of `labelled_photos`."""

    folder: Path
    labels: Path | None = None
    column: str | None = None


def summarise(folder: Path, against: Photographs | None = None, kind: str | None = None) -> dict[str, Any]:
    """What `synthplants summary --json` prints. kind: the only kind of organ to show; by default all that occur."""
    reader = Reader(folder)
    photos = (
        [] if against is None else labelled_photos(against.folder, against.labels, kind=kind, column=against.column)
    )
    totals, by_kind = _measure_dataset(reader)
    if kind is not None and kind not in by_kind:
        raise SynthplantsError(f"--target {kind}: {folder} has no such count. {suggest(kind, by_kind)}")
    present = [name for name, own in by_kind.items() if own.tallies["hidden_organs_percent"]]
    kinds = {name: histograms([by_kind[name]])[0] for name in ([kind] if kind else present or by_kind)}
    of_photos = None
    if against is not None:
        kind = kind or _kind_labelled(photos[0], list(kinds), against.folder)
        kinds[kind], measured = histograms([by_kind[kind], _measure_photos(photos)])
        of_photos = {"folder": str(against.folder), "photographs": len(photos), "kinds": {kind: measured}}
    return {"folder": str(folder), **totals, "kinds": kinds, "against": of_photos}


def _measure_dataset(reader: Reader) -> tuple[dict[str, Any], dict[str, Measures]]:
    """The numbers of samples and plants, in all and by split and source; and each kind's measures."""

    def no_samples() -> dict[str, int]:
        return {"samples": 0, "plants": 0}

    total, splits = no_samples(), {split: no_samples() for split in SPLITS}
    sources: dict[str, dict[str, int]] = defaultdict(no_samples)
    by_kind: dict[str, Measures] = defaultdict(Measures)
    last_plants: dict[str, int] = {}  # by source. A plant's views follow each other, so no set of plants is kept
    for labels in with_progress("Reading the labels", reader, reader.manifest["n"]):
        source = str(labels.get("source", "main"))
        is_new_plant = last_plants.get(source) != labels["plant_index"]
        last_plants[source] = labels["plant_index"]
        for numbers in (total, splits[labels["split"]], sources[source]):
            numbers["samples"] += 1
            numbers["plants"] += is_new_plant
        try:
            _measure_sample(labels, by_kind)
        except (KeyError, TypeError, ValueError, ArithmeticError):
            raise SynthplantsError(
                f"{reader.folder / LABELS} is damaged in the line of sample {labels['index']}."
            ) from None
    return {**total, "splits": splits, "sources": dict(sources)}, dict(by_kind)


def _measure_sample(labels: Labels, by_kind: dict[str, Measures]) -> None:
    organs_by_id, ids = {organ["id"]: organ for organ in labels["organs"]}, ids_by_kind(labels)
    for kind, count in labels["counts"].items():
        measures, visible = by_kind[kind], labels["visible_counts"][kind]
        organs = sorted((organs_by_id[own] for own in ids.get(kind, ())), key=lambda organ: -organ["area"])
        measures.add("count", [visible])
        # The visible ones are the largest: a count leaves out those that show fewer than `min_area` pixels.
        sides = [max(organ["bbox"][2:]) for organ in list(filter(is_countable, organs))[:visible]]
        measures.add_sizes(sides, (labels["camera"]["width"], labels["camera"]["height"]))
        if count:
            measures.add("hidden_organs_percent", [100 * (1 - visible / count)])
        in_frame = (organ for organ in organs if organ.get("amodal_area"))  # only the amodal layer gives this
        measures.add("hidden_area_percent", (max(100 * (1 - organ["visible_fraction"]), 0) for organ in in_frame))


def _measure_photos(photos: Sequence[LabelledPhoto]) -> Measures:
    measures = Measures()
    for photo in photos:
        measures.add("count", [photo.count])
        corners = read_boxes(photo)
        marks_whole_plant = corners is not None and len(corners) == 1 < photo.count
        if corners is not None and not marks_whole_plant:
            measures.add_sizes(np.ptp(corners, axis=1).max(axis=1).tolist(), photo_size(photo.path))
    return measures


def _kind_labelled(photo: LabelledPhoto, kinds: Collection[str], folder: Path) -> str:
    """Which of the dataset's kinds the photographs are labelled for, by the title of their column or class."""
    classes = () if photo.marks is None else photo.marks.classes
    named = kinds_counted([photo.column]) if photo.column else []
    named = named or [kind for kind in sorted(KINDS) if any(names_kind(name, kind) for name in classes)]
    if named:
        if len(named) > 1 or named[0] not in kinds:
            raise SynthplantsError(
                f"{folder} is labelled for {' and '.join(named)}, and the dataset has {', '.join(kinds)}. "
                "Choose what to compare with --target and --column."
            )
        return named[0]
    kind = next((kind for kind in _USUALLY_COUNTED if kind in kinds), next(iter(kinds)))
    if len(kinds) > 1:
        _log.warning("The labels in %s name no organ, so they are taken as %s. --target chooses another.", folder, kind)
    return kind
